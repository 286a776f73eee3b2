"""One street with many places, to see which of them a query keeps."""

import warnings
from dataclasses import replace

import pandas as pd

from stacy_neo import StacyWarning
from tests.support.networks import draw, ids

PATH = ids("sabcd")
_COLUMNS = ("name", "brand", "opening_hours")


def street_with(store, **categories):
    """Each category has the tags of its places by their ids. All lie at the end of a side road."""
    tables = draw("    k\ns a b c d", {"s-a-b-c-d": 100, "b-k": 10}, {})
    rows = [
        {"id": id_, "category": category, "junction": ord("k")}
        | {key: tags.get(key) for key in _COLUMNS}
        | {"tags": {key: value for key, value in tags.items() if key not in _COLUMNS} or None}
        for category, places in categories.items()
        for id_, tags in places.items()
    ]
    return store(replace(tables, pois=pd.DataFrame(rows)))


def found(street, visit, **options):
    """The ids of all the places that count."""
    with warnings.catch_warnings(action="ignore", category=StacyWarning):
        return {route.stops[0].id for route in street.nearest(PATH, visit, 100, **options)}
