"""Writes api.md from the docstrings. Run it as `python docs/make_api.py`."""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import stacy_neo

PAGE = Path(__file__).with_name("api.md")
RETURNED = (
    "model.routes.Leg",
    "model.routes.Stats",
    "model.places.NamedPlace",
    "model.info.NetworkInfo",
    "catchment.choice.Choice",
    "model.closures.Closure",
    "tables.layers.LayerInfo",
    "edit.report.Report",
    "edit.report.UpdateReport",
)
"""Classes that users get from a method and have no need to import."""
_FIRST = ("connect", "Database", "Network", "Answer", "Route", "Stop", "Path")
_INTERNAL = "For this package's own use"
_INTRODUCTION = """# API reference

Made from the docstrings by `python docs/make_api.py`. [Queries](queries.md) and
[the example notebook](example.ipynb) show these names in use.
"""


class Function(NamedTuple):
    name: str
    node: ast.FunctionDef

    @property
    def parameters(self) -> list[str]:
        arguments = self.node.args
        listed = [*arguments.args, arguments.vararg, *arguments.kwonlyargs, arguments.kwarg]
        return [each.arg for each in listed if each and each.arg not in ("self", "cls")]

    @property
    def is_property(self) -> bool:
        return any("property" in ast.unparse(each) for each in self.node.decorator_list)

    @property
    def text(self) -> str:
        """The docstring without its parameters."""
        return re.sub(r"\n+Args:\n( .*\n?)+", "\n", ast.get_docstring(self.node) or "").strip()

    @property
    def meanings(self) -> dict[str, str]:
        section = re.search(r"\nArgs:\n((?: .*\n?)+)", ast.get_docstring(self.node) or "")
        parts = re.split(r"^    \**(\w+): ", section[1] if section else "", flags=re.MULTILINE)
        return dict(zip(parts[1::2], parts[2::2], strict=True))


def public_objects() -> Iterator[Any]:
    names = dict.fromkeys([*_FIRST, *stacy_neo.__all__])
    named = [getattr(stacy_neo, name) for name in names if not name.startswith("_")]
    homes = (path.rpartition(".") for path in RETURNED)
    returned = [getattr(import_module(f"stacy_neo.{home}"), name) for home, _, name in homes]
    yield from dict.fromkeys([*named, *returned])


def functions_of(thing: Any) -> Iterator[Function]:
    """The function itself, or the public methods and properties of a class."""
    for node in _body_of(thing) if inspect.isclass(thing) else [_parsed(thing)]:
        if isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
            owner = thing.__name__ if inspect.isclass(thing) else "stacy_neo"
            function = Function(f"{owner}.{node.name}", node)
            if not function.text.startswith(_INTERNAL):
                yield function


def _parsed(thing: Any) -> Any:
    return ast.parse(textwrap.dedent(inspect.getsource(thing))).body[0]


def _body_of(kind: type) -> list[ast.stmt]:
    """With that of its bases, but for those that have a section of their own."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("stacy_neo")]
    shown = [base for base in ours if base is kind or base.__name__ not in stacy_neo.__all__]
    return [node for base in shown for node in _parsed(base).body]


def _class_section(kind: type) -> Iterator[str]:
    bases = [base.__name__ for base in kind.__bases__ if base.__name__ in stacy_neo.__all__]
    yield f"## {kind.__name__}"
    yield (inspect.getdoc(kind) or "") + "".join(f"\n\nIt is a `{base}`." for base in bases)
    rows = []
    for node, after in pairwise([*_body_of(kind), None]):
        if isinstance(node, ast.AnnAssign) and (name := ast.unparse(node.target))[0] != "_":
            meaning = ast.literal_eval(after.value) if isinstance(after, ast.Expr) else ""
            rows.append((f"`{name}`", _code(node.annotation), meaning))
    for each in functions_of(kind):
        if each.is_property:
            rows.append((f"`{each.node.name}`", _code(each.node.returns), each.text))
    if rows:
        yield _table(("Attribute", "Type", "Meaning"), rows)
    for each in functions_of(kind):
        if not each.is_property:
            yield from _function_section(each, "###")


def _function_section(function: Function, level: str) -> Iterator[str]:
    arguments = function.node.args
    for each in ast.walk(arguments):
        if isinstance(each, ast.arg):
            each.annotation = None
    listed = re.sub(r"^(self|cls)(, )?", "", ast.unparse(arguments))
    call = f"{function.node.name}({listed}) -> {_code(function.node.returns).strip('`')}"
    yield f"{level} {function.name}"
    yield "```python\n" + textwrap.fill(call, 100, subsequent_indent="    ") + "\n```"
    yield function.text
    if rows := [(f"`{name}`", meaning) for name, meaning in function.meanings.items()]:
        yield _table(("Parameter", "Meaning"), rows)


def _code(annotation: ast.expr | None) -> str:
    if isinstance(annotation, ast.Constant):
        return f"`{annotation.value}`"
    return f"`{ast.unparse(annotation)}`" if annotation else ""


def _table(header: tuple[str, ...], rows: list[Any]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    cells = ([" ".join(cell.split()).replace("|", "\\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def page() -> str:
    parts = [_INTRODUCTION.strip()]
    for thing in public_objects():
        if inspect.isclass(thing):
            parts += _class_section(thing)
        else:
            parts += _function_section(next(functions_of(thing)), "##")
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
