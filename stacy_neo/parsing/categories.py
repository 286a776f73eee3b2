"""From people's words for a kind of place to the stored categories, which are OpenStreetMap's."""

import re
from collections.abc import Collection, Iterator
from functools import cache, lru_cache
from itertools import chain

from stacy_neo.errors import InputError, hint_for, unknown_name
from stacy_neo.model.limits import MAX_NAMES
from stacy_neo.model.notes import Note
from stacy_neo.parsing.needs import NEEDS, Need
from stacy_neo.parsing.quantities import quantities_in
from stacy_neo.parsing.spelling import joined, slips_between, words_of

_WORDS_FOR = {
    "cafe": "coffee, coffee house, coffee bar, espresso, tea, tea room, kaffee",
    "atm": "cash, cash machine, cashpoint, cash dispenser, money, bankomat, bancomat, geldautomat",
    "pharmacy": "chemist, drugstore, pharmacist, medicine, prescription, apotheke, farmacia",
    "chemist": "toiletries, drogerie",
    "supermarket": "supermarkt, supermercato, supermercado",
    "convenience": "corner shop, corner store, mini market, minimart",
    "greengrocer": "fruit, vegetable, fruit and veg",
    "bakery": "baker, bread, bäcker, bäckerei, boulangerie",
    "butcher": "meat, butchery",
    "seafood": "fish, fishmonger",
    "restaurant fast_food": "food, lunch, dinner, meal, eat, something to eat",
    "restaurant": "diner",
    "fast_food": "takeaway, takeout, snack",
    "ice_cream": "gelato, gelateria",
    "pub bar": "beer, drink",
    "alcohol beverages wine": "liquor, off licence, bottle shop",
    "toilets": "toilet, restroom, bathroom, wc, loo, lavatory, public toilet",
    "drinking_water": "water, water fountain, drinking fountain, tap water, water tap, "
    "water refill, bottle refill, refill, trinkwasser",
    "bench": "seat, somewhere to sit, park bench, sitzbank",
    "shelter": "rain shelter, somewhere dry, cover, schutzhütte",
    "bicycle_repair_station": "repair stand, repair station, bike repair stand, "
    "bicycle repair stand, bike repair station, bike stand with tools, bike tools, fixit",
    "bicycle_repair_station bicycle": "bike repair, bicycle repair, cycle repair, puncture",
    "compressed_air": "air, air pump, tyre pump, tire pump",
    "bicycle_parking": "bike parking, cycle parking, bike rack, bicycle rack, bike stand",
    "bicycle_rental": "bike rental, bike hire, bicycle hire, cycle hire, bike share, city bike",
    "waste_basket": "bin, litter bin, rubbish bin, trash can",
    "parking": "car park, parking lot, parking garage, car parking, parkplatz, parkhaus",
    "car_repair": "mechanic, garage, auto repair",
    "car_rental": "car hire, rental car",
    "tyres": "tire",
    "post_office": "post, stamps",
    "post_box": "mailbox, letterbox",
    "parcel_locker": "parcel, package locker, packstation",
    "doctors": "doctor, gp, physician",
    "hospital": "emergency room",
    "veterinary": "vet, veterinarian",
    "optician": "glasses, optometrist",
    "hairdresser": "barber, haircut, hair salon",
    "florist": "flower",
    "doityourself hardware": "diy, home improvement, ironmonger",
    "garden_centre": "garden center",
    "newsagent": "newspaper, newsstand",
    "books": "book",
    "clothes": "clothing",
    "shoes": "shoe",
    "toys": "toy",
    "bicycle": "bike, cycle",
    "mobile_phone": "phone, cell phone",
    "laundry": "launderette, laundromat",
    "dry_cleaning": "dry cleaner",
    "mall": "shopping centre, shopping center, shopping mall",
    "marketplace": "market",
    "kindergarten childcare": "nursery, daycare, preschool",
    "cinema": "movie, movie theater",
    "theatre": "theater",
    "recycling": "bottle bank, recycling centre, recycling center",
    "bureau_de_change": "currency exchange, money exchange",
    "townhall": "city hall",
}
"""Categories, and the words that mean any of them. `NEEDS` has those with a filter."""

_TRAPS = {
    "coffee": ("a shop that sells beans", "cafe"),
    "tea": ("a shop that sells leaves", "cafe"),
    "gas": ("a depot for gas bottles", "fuel"),
    "chemist": ("a shop for toiletries, with no prescriptions", "pharmacy"),
    "water": ("a shop that sells water", "drinking_water"),
    "food": ("a food shop of no stated kind", "restaurant"),
    "grocery": ("a small shop for dry goods", "supermarket"),
    "letter_box": ("a box for incoming mail", "post_box"),
}
"""What a category is in OpenStreetMap, and the one that people mostly mean by that word."""

_OTHER_KINDS = (
    "hotel hostel motel camping park garden playground zoo museum gallery castle church airport "
    "station stadium gym fitness sport pool beach golf club school university library bank shop "
    "store office centre center house city"
)
"""With these many names begin. "Hotel Europa" is a bar, and no answer to "hotel"."""

_KINDS_OF_PLACE = ("station", "shop", "store")
"""Last words that may be left out: a "petrol station" is "petrol"."""

_POWER = re.compile(r"(?:>=?|≥|\bat least|\bwith)?\s*(?<![\w.,])(\d[\d.,]*\s*[km]?w)\b\+?")
_OF_A_NEED = re.compile(r"(?<=\S)\s+(chargers?|charging( station| point)?s?|plugs?|pumps?)$")


def parts_in(text: str, stored: Collection[str]) -> list[str]:
    """Those of "petrol,cash". The comma of "3,7 kW" parts nothing."""
    if text.lower() in stored:
        return [text]
    parts = re.split(r"(?<!\d),|,(?!\d+\s*[km]?w\b)", text, flags=re.IGNORECASE)
    found = list(dict.fromkeys(part.strip() for part in parts if part.strip())) or [text]
    if sum(part.lower() not in stored for part in found) > MAX_NAMES:
        raise InputError(f"There are too many words for one stop: the limit is {MAX_NAMES}.")
    return found


def categories_of(word: str, stored: Collection[str]) -> frozenset[str]:
    """The stored categories that "Cafés" or "petrol" means. Empty if it is no known word."""
    spelled = {_key(category): [category] for category in reversed(list(stored))}
    forms, stems = _forms_and_stems(word)
    # A "coffee shop" is not the category coffee, though a "pet shop" is the category pet.
    # Nor are "groceries" the trap grocery.
    safe = {key: own for key, own in spelled.items() if key == forms[0] or own[0] not in _TRAPS}
    tries = ((forms, safe), (forms, _meanings()), (stems, _meanings()), (forms + stems, spelled))
    meant = next((table[key] for keys, table in tries for key in keys if key in table), [])
    if not meant and (need := need_of(word)):  # last, since a user may have a category "lpg"
        meant = need.categories.split()
    if meant and not any(category in stored for category in meant):
        said = f"Unknown category {word!r}: it means {meant[0]!r}, and the network has none."
        raise InputError(Note(said, f"This map has no place of the kind “{word}”."))
    return frozenset(category for category in meant if category in stored)


def need_of(word: str) -> Need | None:
    """What "diesel" or "CCS charger 50 kW" asks of a place beyond its category."""
    word = " ".join(word.split())
    power = _POWER.search(word)
    rest = _POWER.sub(" ", word, count=1).strip() or ("charger" if power else "")
    keys = chain(*_forms_and_stems(rest), *_forms_and_stems(_OF_A_NEED.sub("", rest)))
    need = next((_needs()[key] for key in keys if key in _needs()), None)
    if need is None or power is None:
        return need
    least = quantities_in(power[1], "")
    is_charger = need.categories == "charging_station"
    return need.with_power(least[0].number) if least and is_charger else None


def trap_notes(found: Collection[str], others: Collection[str]) -> list[str]:
    """A note for each of these categories by which people mostly mean one of the others."""
    return [
        f"In OpenStreetMap the category {category!r} is {what}. You may mean {likely!r}."
        for category, (what, likely) in sorted(_TRAPS.items())
        if category in found and likely in others
    ]


def seems_a_kind(text: str, stored: Collection[str]) -> bool:
    """Whether it is rather a kind of place than a brand: one that is misspelt, or not imported."""
    typed = joined(words_of(text))
    kinds = (*stored, *_OTHER_KINDS.split(), *" ".join(_WORDS_FOR).split())
    return any(slips_between(typed, joined(words_of(kind))) is not None for kind in kinds)


def any_in_words(categories: Collection[str]) -> str:
    """Such as "cafe or fast food"."""
    return " or ".join(sorted(categories)).replace("_", " ")


def unknown_category(text: str, stored: Collection[str]) -> InputError:
    hint = hint_for(text, [category.replace("_", " ") for category in stored])
    plain = f"This map knows no kind of place called “{text}”. {hint}"
    return InputError(Note(str(unknown_name("category", text, stored)), plain))


def _forms_and_stems(word: str) -> tuple[list[str], list[str]]:
    forms = list(_forms(_key(word)))
    return forms, [form.removesuffix(kind) for form in forms for kind in _KINDS_OF_PLACE]


def _forms(key: str) -> Iterator[str]:
    """The word, and what it may be the plural or the singular of."""
    yield from (key, key.removesuffix("s"), key.removesuffix("es"), key + "s")
    if key.endswith("ies"):
        yield key.removesuffix("ies") + "y"


@cache
def _meanings() -> dict[str, list[str]]:
    return {
        _key(word): categories.split()
        for categories, words in _WORDS_FOR.items()
        for word in words.split(", ")
    } | {key: need.categories.split() for key, need in _needs().items() if not need.is_scarce}


@cache
def _needs() -> dict[str, Need]:
    return {_key(word): need for need in NEEDS for word in need.words.split(", ")}


@lru_cache(maxsize=4096)
def _key(text: str) -> str:
    return joined(words_of(text)).plain or text
