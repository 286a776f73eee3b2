"""Small networks whose skylines are known from exhaustive search, as (travel_s, detour_s)."""

from typing import NamedTuple

from tests.support.networks import draw, ids


class Case(NamedTuple):
    name: str
    tables: object
    path: list
    depart: str
    dwell_s: float
    linear: list
    pareto: list
    with_shortcuts: list


def _case(name, picture, roads, path, pois, linear, *, depart="01:00:00", dwell_s=0, **others):
    tables = draw(picture, roads, dict.fromkeys(pois, "poi"))
    pareto, with_shortcuts = others.get("pareto", linear), others.get("with_shortcuts", linear)
    return Case(name, tables, ids(path), depart, dwell_s, linear, pareto, with_shortcuts)


CASES = [
    _case(
        "trade-off",  # p and q are corners, r is only on the Pareto front, and x is beaten
        """
           p r x
        s  a   b  d
             q
        """,
        {"s>a>b>d": 100, "a-p": 30, "s>q>d": 140, "a>r": 70, "r>b": 80, "b-x": 90},
        "sabd",
        "pqrx",
        [(360, 60), (280, 280)],
        pareto=[(360, 60), (350, 150), (280, 280)],
    ),
    _case(
        "slot-ends-in-mid-road",  # a cost that jumped at 19:00 would give 1140 s
        "s  d",
        {"s>d": 600},
        "sd",
        "d",
        [(874.737, 0)],
        depart="18:55:00",
    ),
    _case(
        "past-midnight",
        """
           p
        s  a  d
        """,
        {"s>a>d": 300, "a-p": 120},
        "sad",
        "p",
        [(878.182, 248.182)],
        depart="23:53:00",
    ),
    _case(
        "poi-on-the-path",
        """
        p
        s  a  d
        """,
        {"s>a>d": 100, "s-p": 20},
        "sad",
        "ap",
        [(200, 0)],
    ),
    _case(
        "shortcut-through-a-poi",
        """
           p
        s  a  d
        """,
        {"s>a>d": 100, "s>p>d": 60},
        "sad",
        "ap",
        [(200, 0), (120, 120)],
    ),
    _case(
        "rejoin-behind",  # the one-way loop from b comes back at a
        """
            p
        s  a b  d
            q
        """,
        {"s>a": 100, "a>b": 20, "b>d": 100, "b>p>a": 30, "s>q>d": 200},
        "sabd",
        "pq",
        [(300, 60)],
    ),
    _case(
        "detour-crosses-the-path",  # it passes a without rejoining
        """
         p
        s  a  b  d
              x
        """,
        {"s>a>b>d": 100, "s>p>a": 30, "a>x>d": 40},
        "sabd",
        "p",
        [(260, 60), (140, 140)],
    ),
    _case(
        "fastest-needs-two-detours",  # its 100 s of detour would wrongly rule out q
        """
         p     x
        s  a b  d
            q
        """,
        {"s>a": 200, "a>b": 20, "b>d": 200, "s>p>a": 25, "b>x>d": 25, "s>q>d": 100},
        "sabd",
        "pq",
        [(270, 50), (200, 200)],
        with_shortcuts=[(270, 50), (120, 100)],
    ),
    _case(
        "stop-later",  # pass a, and drive the long road before the rush
        "s a    b d",
        {"s>a": 60, "a>b": 300, "b>d": 60},
        "sabd",
        "ab",
        [(462, 0)],
        depart="07:50:00",
        dwell_s=1200,
    ),
    _case("no-way-back", "p s  d", {"s>d": 100, "s>p": 10}, "sd", "p", []),
    _case(
        "earlier-is-not-always-better",  # the label from s leads at v, yet meets more of the rush
        """
         v   p
        s a     d
        """,
        {"s>a": 200, "a>d": 2000, "s>v": 10, "a>v": 12, "v>p>d": 300},
        "sad",
        "p",
        [(1245.074, 865.074), (982.474, 982.474)],
        depart="18:50:00",
    ),
    _case(
        "algorithm-5-drops-a-route",  # the route by p is first at b and last at d
        """
         p     x
        s a b c   d
          q
        """,
        {"s>a": 100, "a>b>c": 20, "c>d": 300, "s>p>a": 20, "s>q>b": 40, "b>x>d": 50},
        "sabcd",
        "pq",
        [(380, 40), (180, 180)],
        with_shortcuts=[(380, 40), (160, 140)],
    ),
]
