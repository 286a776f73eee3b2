"""Profiles, and the paper's setting."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from stacy_neo.errors import InputError
from stacy_neo.formats.profile import read_profile
from stacy_neo.formats.tables.read_frames import tables_from_frames
from stacy_neo.traffic.paper_setting import paper_traffic, random_pois
from stacy_neo.traffic.profiles import PAPER_PROFILE, apply_profile
from tests.support.networks import grid


def chain(count, **columns):
    ids = np.arange(count + 1)
    roads = {"source": ids[:-1], "target": ids[1:], "length_m": 1000, "cost_0000": 100, **columns}
    junctions = pd.DataFrame({"id": ids, "lat": 50, "lon": ids / 1000})
    return tables_from_frames(junctions, pd.DataFrame(roads))


def costs_at(tables, day, hour):
    return tables.costs_s()[:, tables.slots.index_at((day * 24 + hour) * 3600)].tolist()


def test_the_papers_factors_by_hour():
    tables = apply_profile(chain(1), PAPER_PROFILE)
    by_hour = [100] * 8 + [170] * 2 + [140] * 6 + [190] * 3 + [130] * 4 + [110]
    assert [costs_at(tables, 0, hour)[0] for hour in range(24)] == pytest.approx(by_hour)
    assert tables.traffic.startswith("modelled")


def test_profiles_do_not_compound():
    slow = apply_profile(chain(1), read_profile({"00:00": 3}))
    assert apply_profile(slow, read_profile({"6": 2, "8 pm": 4})).costs_s().tolist() == [[200, 400]]


def test_a_week_by_road_class(tmp_path):
    path = tmp_path / "week.csv"
    path.write_text(
        "days,start,highway,factor\n,00:00,,1\n,07:00,,1.5\n,09:30,,1.25\nSunday,00:00,,1\n"
        "weekdays,00:00,motorway,1\nweekdays,06:00,motorway,3\nsat,00:00,runway,9\n"
    )
    roads = chain(4, highway=["motorway", "motorway_link", "primary", None])
    tables = apply_profile(roads, read_profile(path))
    assert costs_at(tables, 4, 6.5) == [300, 300, 100, 100]
    assert costs_at(tables, 0, 10) == [300, 300, 125, 125]
    assert costs_at(tables, 5, 8) == [150] * 4
    assert costs_at(tables, 6, 8) == [100] * 4
    assert "runway" in tables.notes[0]


def test_a_mapping_names_days_and_classes():
    profile = read_profile({"primary": {"mon-fri 07:00": 2, "mon-fri 10:00": 1.5}})
    tables = apply_profile(chain(2, highway=["primary", "service"]), profile)
    assert costs_at(tables, 1, 8) == [200, 100]
    assert costs_at(tables, 1, 3) == [150, 100]
    assert costs_at(tables, 6, 8) == [100, 100]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (",08:00,0", "line 2: factor is 0"),
        (",25:00,1", "line 2: the start '25:00'"),
        ("funday,08:00,1", "line 2: 'funday' is not a day"),
        (",08:00,1\n,8:00,2", "line 3: an earlier row"),
        ("weekdays,08:00,2\nsun,00:00,1", "no row for sat"),
        ("\n".join(f"mon-sun,{m // 60}:{m % 60:02},1" for m in range(97)), "limit is 672"),
    ],
    ids=["factor", "start", "day", "twice", "gap", "slots"],
)
def test_a_bad_profile_is_named(tmp_path, rows, message):
    (tmp_path / "profile.csv").write_text(f"days,start,factor\n{rows}\n")
    with pytest.raises(InputError, match=message):
        read_profile(tmp_path / "profile.csv")


def test_sampled_speeds_follow_the_clamped_normal():
    """Limits of 20 and 100 km/h give the fast roads a mean of 60 and a deviation of 15."""
    tables = paper_traffic(chain(20_001, speed_kph=[20] + [100] * 20_000), seed=1)
    speeds_kph = 3600 / tables.roads["cost_0000"][1:]
    shares = [0.1, 0.5, 0.9]
    assert speeds_kph.quantile(shares).tolist() == pytest.approx(norm.ppf(shares, 60, 15), abs=0.6)
    assert (speeds_kph.min(), speeds_kph.max()) == pytest.approx((15, 100))
    assert np.allclose(tables.roads["cost_1600"], 1.9 * tables.roads["cost_0000"])


def test_the_seed_alone_decides_the_speeds():
    once = paper_traffic(chain(50, length_m=[0] + [1000] * 49), seed=1)
    assert once.roads["cost_0000"][0] == 100
    assert np.array_equal(paper_traffic(once, seed=1).costs_s(), once.costs_s())
    assert not np.array_equal(paper_traffic(once, seed=2).costs_s(), once.costs_s())


def test_random_pois_keep_off_private_roads_and_scraps():
    tables = grid(3)
    roads = tables.roads
    apart = roads.assign(private=roads["target"] == 0, scrap=roads["target"] == 8)
    assert set(random_pois(replace(tables, roads=apart), 1, 0).pois["junction"]) == set(range(1, 8))


def test_random_pois_are_nested_for_one_seed():
    tables = chain(999)
    few, many, other = (
        set(random_pois(tables, density, seed).pois["junction"])
        for density, seed in [(0.01, 3), (0.05, 3), (0.05, 4)]
    )
    assert (len(few), len(many)) == (10, 50)
    assert few < many != other
    with pytest.raises(InputError, match=r"0\.02 for 2%"):
        random_pois(tables, 2, 0)
