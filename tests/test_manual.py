"""The API reference is whole and current, and the example notebook runs."""

import ast
import json
from pathlib import Path

import pytest

from docs import make_api

NOTEBOOK = Path(make_api.__file__).with_name("example.ipynb")


def test_the_reference_is_current():
    assert make_api.PAGE.read_text("utf-8") == make_api.page(), "Run python docs/make_api.py."


@pytest.mark.parametrize("thing", list(make_api.public_objects()), ids=lambda each: each.__name__)
def test_every_public_name_has_a_docstring_with_its_parameters(thing):
    # A dataclass with no docstring is given its signature for one.
    assert thing.__doc__ and not thing.__doc__.startswith(f"{thing.__name__}(")
    functions = list(make_api.functions_of(thing))
    assert [each.name for each in functions if not each.text] == []
    assert [each.name for each in functions if set(each.meanings) != set(each.parameters)] == []


def shown_by(code, names):
    """Runs a cell, and renders its last expression as a notebook does."""
    *statements, last = ast.parse(code).body
    if not isinstance(last, ast.Expr):
        exec(code, names)
        return ""
    exec(compile(ast.Module(statements, []), "cell", "exec"), names)
    value = eval(ast.unparse(last), names)
    return value._repr_html_() if hasattr(value, "_repr_html_") else repr(value)


def test_the_notebook_runs(stacy, new_name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = new_name()
    assert stacy("demo", "--network", name)[0] == 0
    cells = json.loads(NOTEBOOK.read_text("utf-8"))["cells"]
    codes = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    names = {}
    shown = "".join(shown_by(code.replace('"helsinki"', repr(name)), names) for code in codes)
    assert all(part in shown for part in ("NamedPlace", "<iframe", "<table"))
    assert all(names[each] for each in ("answer", "lidl", "errands", "fallbacks"))
    assert names["found"].ranking["chosen"].sum() == 3 > names["found"].ranking["chosen"][:3].sum()
    assert 0 < names["new"].choice.weight < names["found"].choice.weight
    assert "<trk>" in (tmp_path / "routes.gpx").read_text("utf-8")
