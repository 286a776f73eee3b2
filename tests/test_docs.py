"""The manual's examples run, and its links lead somewhere."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]


def test_the_first_python_examples_run(stacy, new_name, tmp_path, capsys):
    name = new_name()
    status, shown, _ = stacy("demo", "--network", name, "--map", tmp_path / "demo.html")
    assert status == 0
    table = re.search(r"```\n(#  Stop.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)
    assert set(table[1].splitlines()) <= set(shown.splitlines())
    for page, printed in (
        ("README.md", r"Apteekki: \+\d+ s"),
        ("docs/queries.md", " (open|unknown) "),
    ):
        code = re.search(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)[1]
        dated = re.sub(r'depart="[^"]*"', 'depart="2026-03-03T16:30"', code)
        exec(dated.replace('"helsinki"', repr(name)), {})
        assert re.search(printed, capsys.readouterr().out)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        file = page.parent / target if target else page
        assert file.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", each).replace(" ", "-").lower() for each in headings
            ]
