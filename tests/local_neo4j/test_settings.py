"""The user's settings.conf."""

import pytest

from stacy_neo.errors import InputError
from stacy_neo.local_neo4j.settings import TEMPLATE, read_settings


def read(tmp_path, text, encoding="utf-8", store_gib=0, memory_gib=16):
    path = tmp_path / "settings.conf"
    path.write_bytes(text.encode(encoding))
    return read_settings(path, store_gib * 1024**3, memory_gib * 1024**3)


@pytest.mark.parametrize(
    ("store_gib", "memory_gib", "text", "heap", "page_cache"),
    [
        (0, 16, TEMPLATE, "2048m", "4096m"),
        (0, 2, "", "1024m", "512m"),
        (4, 16, "", "2048m", "5120m"),
        (12, 16, "", "3072m", "6656m"),
        (12, 16, "server.memory.heap.max_size=14g", "14336m", "1024m"),
        (0, 16, "server.memory.heap.initial_size=3g", "3072m", "4096m"),
        (12, 16, TEMPLATE.replace("#server", "server"), "4096m", "8g"),
    ],
)
def test_memory_follows_the_store_and_the_machine_unless_the_user_sets_it(
    tmp_path, store_gib, memory_gib, text, heap, page_cache
):
    settings = read(tmp_path, text, store_gib=store_gib, memory_gib=memory_gib)
    assert settings.jvm_flags[0] == f"-Xmx{heap}"
    assert settings.values["server.memory.pagecache.size"] == page_cache


def test_checkpoints_go_by_volume_unless_the_user_gives_an_interval(tmp_path):
    assert read(tmp_path, "").values["db.checkpoint"] == "VOLUME"
    assert "db.checkpoint" not in read(tmp_path, "db.checkpoint.interval.time=1m").values


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_memory_and_java_flags_are_read_from_a_file_as_editors_save_it(tmp_path, encoding):
    lines = [
        "server.memory.heap.max_size = 1.5 GiB  # für Berlin",
        "",
        '  server.memory.pagecache.size="4g" ',
        "server.jvm.additional=-Da=1",
        "server.jvm.additional=-Db=2",
    ]
    settings = read(tmp_path, "\r\n".join(lines), encoding)
    assert settings.jvm_flags == ["-Xmx1536m", "-Da=1", "-Db=2"]
    assert "\nserver.memory.pagecache.size=4g\n" in settings.conf_text(1, 2)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("server.default_listen_address=0.0.0.0", "cannot be changed"),
        ("server.bolt.additional_listen_addresses=:7000", "cannot be changed"),
        ("dbms.usage_report.enabled=true", "cannot be changed"),
        ("dbms.security.auth_enabled=false", "cannot be changed"),
        ("server.memory.heap.max_size=4", "'4' is not a size"),
        ("server.directories.data=/big", "STACY_HOME moves the data"),
        ("more memory", "expected NAME=VALUE"),
    ],
)
def test_a_refused_line_is_named_with_its_cause(tmp_path, line, cause):
    with pytest.raises(InputError, match=rf"settings\.conf, line 2: .*{cause}"):
        read(tmp_path, f"# mine\n{line}\n")
