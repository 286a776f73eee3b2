"""One progress bar for all long work."""

from typing import TYPE_CHECKING, NoReturn

if TYPE_CHECKING:
    from tqdm import tqdm


def progress_bar(label: str, total: int | None, unit: str, show: bool = True) -> "tqdm[NoReturn]":
    """A bar on standard error. It redraws seldom where that is a log and not a terminal."""
    import sys

    from tqdm import tqdm

    return tqdm(
        desc=label,
        total=total,
        unit=unit,
        unit_scale=total is None or total >= 10_000,
        disable=not show,
        mininterval=0.1 if sys.stderr.isatty() else 5.0,
    )
