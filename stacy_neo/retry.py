"""Trying again, with pauses that grow."""

import math
import random
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

_LONGEST_PAUSE_S = 2.0


def retry(
    attempt: Callable[[], T],
    may_help: Callable[[Exception], bool],
    *,
    tries: int,
    pause_s: float = 0.01,
    within_s: float = math.inf,
) -> T:
    """The result of the first attempt that works, or the error of the last.

    Args:
        attempt: What to try.
        may_help: Whether to go on after this error. It may prepare the next attempt.
        tries: The most attempts.
        pause_s: The pause before the third attempt; the second follows at once. It then doubles.
        within_s: After this long, no third or later attempt is made.
    """
    deadline = time.monotonic() + within_s
    for failures in range(tries - 1):
        try:
            return attempt()
        except Exception as error:
            if (failures and time.monotonic() > deadline) or not may_help(error):
                raise
        if failures:
            # Uneven, so that two clients that have met do not meet again.
            longest_s = min(pause_s * 2 ** (failures - 1), _LONGEST_PAUSE_S)
            time.sleep(longest_s * random.uniform(0.5, 1.0))
    return attempt()
