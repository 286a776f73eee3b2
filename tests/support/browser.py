"""Headless Chromium, for the tests of the pages."""

import shutil
from contextlib import contextmanager
from itertools import combinations

import pytest

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextmanager
def chromium():
    if not (program := next(filter(None, map(shutil.which, BROWSERS)), None)):
        pytest.skip("there is no Chromium or Chrome on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


def overlaps(page):
    """The pairs of markers and labels that hide each other, or that a control hides."""
    boxes = page.locator(".tag:visible, .leaflet-control").evaluate_all(
        "nodes => nodes.map(node => [node.className, node.getBoundingClientRect().toJSON()])"
    )
    return [
        (name, other_name)
        for (name, a), (other_name, b) in combinations(boxes, 2)
        if min(a["right"], b["right"]) > max(a["left"], b["left"])
        and min(a["bottom"], b["bottom"]) > max(a["top"], b["top"])
        and "tag" in name + other_name
    ]
