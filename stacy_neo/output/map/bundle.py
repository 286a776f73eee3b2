"""Joins ES modules into one script, so that a page is one file and its users need no Node.

It takes the two forms that ESLint lets our modules use: `import { a, b } from "./file.mjs";`,
and `export` before a `const`, a function or a class.
"""

import posixpath
import re
from functools import cache
from graphlib import TopologicalSorter
from importlib.resources import files

_IMPORT = re.compile(r'^import (\{[\w\s,]+\}) from "([^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|class|(?:async )?function\*?) (\w+))", re.MULTILINE)


@cache
def bundle(entry: str) -> str:
    """`entry` is a path within the package. Each module keeps a scope of its own."""
    imports: dict[str, list[str]] = {}
    texts: dict[str, str] = {}
    waiting = [entry]
    while waiting:
        if (path := waiting.pop()) not in texts:
            texts[path], imports[path] = _scoped(path)
            waiting += imports[path]
    in_order = (texts[path] for path in TopologicalSorter(imports).static_order())
    return "\n".join(["const modules = {};", *in_order])


def _scoped(path: str) -> tuple[str, list[str]]:
    """The module as a statement that fills its entry of `modules`, and the paths it imports."""
    source = files("stacy_neo").joinpath(*path.split("/")).read_text(encoding="utf-8")
    imported = []

    def lookup(found: re.Match[str]) -> str:
        imported.append(posixpath.normpath(posixpath.join(posixpath.dirname(path), found[2])))
        return f'const {found[1]} = modules["{imported[-1]}"];'

    names = ", ".join(_EXPORT.findall(source))
    body = _EXPORT.sub("", _IMPORT.sub(lookup, source))
    return f'modules["{path}"] = (() => {{\n{body}\nreturn {{ {names} }};\n}})();', imported
