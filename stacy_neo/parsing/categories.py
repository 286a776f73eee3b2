"""From people's words for a kind of place to the stored categories, which are OpenStreetMap's."""

from collections.abc import Collection, Iterator
from functools import cache, lru_cache

from stacy_neo.errors import InputError, hint_for, unknown_name
from stacy_neo.model.notes import Note
from stacy_neo.model.routes import Remark
from stacy_neo.parsing.spelling import joined, words_of

_WORDS_FOR = {
    "fuel": "petrol, gas, gasoline, diesel, filling, fuelling, fueling, service station, servo, "
    "petrol pump, gas pump, tankstelle, benzinaio, gasolinera",
    "charging_station": "charger, charging, charge point, charging point, ev, ev charger, "
    "ev charging, car charger, electric car charger, electric vehicle charging, ladesäule",
    "cafe": "coffee, coffee house, coffee bar, espresso, tea, tea room, kaffee",
    "atm": "cash, cash machine, cashpoint, cash dispenser, money, bankomat, bancomat, geldautomat",
    "pharmacy": "chemist, drugstore, pharmacist, medicine, prescription, apotheke, farmacia",
    "chemist": "toiletries, drogerie",
    "supermarket": "supermarkt, supermercato, supermercado",
    "supermarket convenience grocery": "grocery, grocer, food shop, food store",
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
    "drinking_water": "water, water fountain, drinking fountain",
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
"""Categories, and the words that mean any of them."""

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

_KINDS_OF_PLACE = ("station", "shop", "store")
"""Last words that may be left out: a "petrol station" is "petrol"."""


def categories_of(text: str, stored: Collection[str], notes: list[str]) -> frozenset[str]:
    """The stored categories that "cafe" or "petrol,cash" means. How, is added to `notes`."""
    whole = text.strip().lower()
    parts = [whole] if whole in stored else [part.strip() for part in whole.split(",")]
    found: set[str] = set()
    for part in [part for part in parts if part] or [whole]:
        if part in stored:
            meant = [part]
        else:
            meant = _meant_by(part, stored)
            notes.append(Remark(f"Took {part!r} as the category {' or '.join(meant)}.", ""))
        found.update(meant)
    for category in sorted(found & _TRAPS.keys()):
        what, likely = _TRAPS[category]
        if likely in stored and likely not in found:
            notes.append(
                f"In OpenStreetMap the category {category!r} is {what}. You may mean {likely!r}."
            )
    return frozenset(found)


def _meant_by(text: str, stored: Collection[str]) -> list[str]:
    spelled = {_key(category): [category] for category in reversed(list(stored))}
    forms = list(_forms(_key(text)))
    stems = [form.removesuffix(kind) for form in forms for kind in _KINDS_OF_PLACE]
    # A "coffee shop" is not the category coffee, though a "pet shop" is the category pet.
    # Nor are "groceries" the trap grocery.
    safe = {key: own for key, own in spelled.items() if key == forms[0] or own[0] not in _TRAPS}
    tries = ((forms, safe), (forms, _meanings()), (stems, _meanings()), (forms + stems, spelled))
    meant = next((table[key] for keys, table in tries for key in keys if key in table), None)
    if meant is None:
        hint = hint_for(text, [category.replace("_", " ") for category in stored])
        plain = f"This map knows no kind of place called “{text}”. {hint}"
        raise InputError(Note(str(unknown_name("category", text, stored)), plain))
    if present := [category for category in meant if category in stored]:
        return present
    said = f"Unknown category {text!r}: it means {meant[0]!r}, and the network has none."
    raise InputError(Note(said, f"This map has no place of the kind “{text}”."))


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
    }


@lru_cache(maxsize=4096)
def _key(text: str) -> str:
    return joined(words_of(text)).plain or text
