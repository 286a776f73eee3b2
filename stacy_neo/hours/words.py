"""Opening hours as mappers type them, brought to one spelling."""

import re

WEEKDAYS = ("mo", "tu", "we", "th", "fr", "sa", "su")
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
REMARK = '"'
"""Stands for a whole remark, whose words do not count."""

_OTHER_SPELLINGS = {
    "mo": "mon monday mondays montag",
    "tu": "tue tues tuesday tuesdays dienstag",
    "we": "wed weds wednesday wednesdays mi mittwoch",
    "th": "thu thur thurs thursday thursdays donnerstag",
    "fr": "fri friday fridays freitag",
    "sa": "sat saturday saturdays samstag",
    "su": "sun sunday sundays so sonntag",
    "mo-su": "daily everyday täglich",
    "mo-fr": "weekdays",
    "sa-su": "weekend weekends",
    "ph": "holidays feiertag feiertage feiertags",
    "jan": "january januar",
    "feb": "february februar",
    "mar": "march mär märz",
    "apr": "april",
    "may": "mai",
    "jun": "june juni",
    "jul": "july juli",
    "aug": "august",
    "sep": "sept september",
    "oct": "october okt oktober",
    "nov": "november",
    "dec": "december dez dezember",
    "off": "closed geschlossen ruhetag",
    "-": "to bis",
    ",": "and und",
    "": "h uhr",
}
_WORDS = {word: plain for plain, words in _OTHER_SPELLINGS.items() for word in words.split()}
# In French and Spanish, these two are Sunday.
_GERMAN_WORDS = _WORDS | {"di": "tu", "do": "th"}
_SIGNS = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212~", "-")
    | dict.fromkeys("\u201c\u201d\u201e", '"')
    | {"&": ",", "\n": ";", "\uff1a": ":", "\uff0c": ",", "\uff1b": ";"}
)
_DAY = f"(?:{'|'.join(WEEKDAYS)}|ph)"
_BEFORE_WORDS = (
    (r'"[^"]*"', f" {REMARK} "),
    (r"\b24 ?(?:/ ?7|h(?:ours|rs)?)\b(?<![-:]24h)(?! ?-)", " 00:00-24:00 "),
    (r"(?<![\d.])(\d\d?)[.h](\d\d)(?![\d.])", r"\1:\2"),
)
_AFTER_WORDS = (
    (r"\s+", " "),
    (rf"(?<={_DAY})(?:\.? ?[+/] ?|\.)(?={_DAY})", ","),
    (r"(?<=[a-z])\.", ""),
    (r" ?([-+,;]|\|\|) ?", r"\1"),
    (r",,+", ","),
    (r"[,;]*;[,;]*", ";"),
)


def plain_spelling(text: str, german: bool) -> str:
    """Lower case, the tag's own words, and no spaces around signs."""
    words = _GERMAN_WORDS if german else _WORDS
    text = text.translate(_SIGNS).lower()
    if text.count('"') % 2:
        raise ValueError("a remark does not end")
    for pattern, plain in _BEFORE_WORDS:
        text = re.sub(pattern, plain, text)
    text = re.sub(r"[^\W\d]+", lambda word: words.get(word[0], word[0]), text)
    for pattern, plain in _AFTER_WORDS:
        text = re.sub(pattern, plain, text)
    return text.strip(" ,;")
