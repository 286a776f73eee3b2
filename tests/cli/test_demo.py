"""`stacy demo`, on the extract that comes with the package."""

import re
import shlex

from tests.support.town import town


def test_the_demo_answers_beside_a_users_network_and_its_command_agrees(
    stacy, db, store, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    own = store(town())
    own_revision = own.info.revision

    status, out, err = stacy("demo", "--network", own.name)
    assert status == 0 and "Importing" in err
    assert own.info.revision == own_revision
    assert int(re.search(r"(\d+) routes with a stop", out)[1]) >= 2
    assert "Traffic: modelled" in out and "© OpenStreetMap contributors" in out
    assert "OpenStreetMap contributors" in (tmp_path / "stacy-demo.html").read_text("utf-8")

    assert out.endswith("\n  stacy serve --browser\n")
    program, *arguments = shlex.split(re.search("stacy query .*", out)[0])
    status, table, _ = stacy(*arguments)
    assert (program, status) == ("stacy", 0)
    assert "least detour" in table and table in out

    revision = db.network(f"{own.name}-2").info.revision
    assert stacy("demo", "--network", own.name) == (0, out, "")
    assert db.network(f"{own.name}-2").info.revision == revision
