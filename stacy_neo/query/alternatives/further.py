"""What a table or a page adds to an answer: an open door, and places that are as good.

Both come from asking the same query again over fewer POIs, so all its options hold for them.
"""

import math
import time
from collections.abc import Callable

from stacy_neo.errors import DatabaseError, StacyError
from stacy_neo.model.routes import BaseAnswer, Further
from stacy_neo.query.alternatives.as_good import add_as_good
from stacy_neo.query.alternatives.asking_again import Ask, Asker, OutOfTimeError
from stacy_neo.query.alternatives.open_door import add_open_door
from stacy_neo.query.options import Query

OPEN_DOOR_S = 10.0
AS_GOOD_S = 2.0
"""How long each of the two may take, unless the query's own time limit leaves less."""


def further_of(
    ask: Ask,
    has_hours: Callable[[frozenset[str]], bool],
    query: Query,
    answer: BaseAnswer,
    in_full: bool,
) -> Further:
    """Unless `in_full`, only the open door is looked for, and not when the first one opens."""
    limit_s = math.inf if query.time_limit_s is None else query.time_limit_s
    deadline = time.monotonic() + limit_s - answer.stats.elapsed_s
    further = Further()
    if not answer:
        return further
    asker = Asker(ask, query, answer)
    try:
        asker.deadline = min(deadline, time.monotonic() + OPEN_DOOR_S)
        add_open_door(asker, has_hours, in_full, further)
    except OutOfTimeError:
        further.notes.append("The search for a place that is known to be open ran out of time.")
    except StacyError as error:
        further.notes.append(_excuse(error))
        return further
    if in_full:
        asker.deadline = min(deadline, time.monotonic() + AS_GOOD_S)
        try:
            add_as_good(asker, further)
        except OutOfTimeError:
            pass  # those that were found stand, and nothing claims that they are all
        except StacyError as error:
            further.notes.append(_excuse(error))
    return further


def _excuse(error: StacyError) -> str:
    if isinstance(error, DatabaseError):
        return "The database is out of reach, so no further places were looked for."
    return "The map has changed since this answer. Ask again to see further places."
