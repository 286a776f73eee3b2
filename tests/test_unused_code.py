"""Code that only the tests call looks alive, and a check among it guards nothing."""

from pathlib import Path

from vulture import Vulture

import stacy_neo.py2neo
from docs import make_api

ROOT = Path(__file__).parents[1]
FOLDERS = ("stacy_neo", "loaders", "benchmarks", "docs")
# These hand a function to FastAPI or to Numba.
REGISTERING = ["@*.get", "@*.post", "@*.api_route", "@infer_getattr", "@lower_*", "@type_callable"]
CALLED_BY_NAME = [
    "__call__",
    "__dir__",
    "__getattr__",
    "_from_factorized",  # pandas
    "_get_common_dtype",  # pandas
    "_reduce",  # pandas
    "_repr_html_",  # Jupyter
    "construct_array_type",  # pandas
    "generic_resolve",  # Numba
    "health",  # Jobs._do
]


def public_names():
    functions = (each for kind in make_api.public_objects() for each in make_api.functions_of(kind))
    return [*stacy_neo.py2neo.__all__, *(each.node.name for each in functions)]


def is_a_field(item):
    """Tables, tuples and libraries read fields in ways that no scan of names can see."""
    return item.typ == "attribute" or (item.typ == "variable" and not item.name.isupper())


def test_every_function_class_and_constant_is_public_or_used_outside_the_tests():
    known = CALLED_BY_NAME + public_names()
    scan = Vulture(ignore_names=known, ignore_decorators=REGISTERING)
    scan.scavenge([ROOT / folder for folder in FOLDERS])
    unused = [item.get_report() for item in scan.get_unused_code() if not is_a_field(item)]
    assert not unused, "\n".join(unused)
