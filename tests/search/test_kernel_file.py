"""The compiled search is kept in a file, which may be damaged or impossible to write."""

import sys

import pytest

from stacy_neo.search.native import build, load


@pytest.fixture
def compiled(monkeypatch):
    """Counts the compilations, which take too long to repeat."""
    calls = []
    monkeypatch.setattr(build, "compile_kernel", lambda *_: calls.append(1) or b"code")
    return calls


def test_it_is_compiled_once_and_again_if_it_is_cut_short(compiled, tmp_path):
    file = tmp_path / "cache" / "search.o"
    assert load._read(file) is None
    assert load._compile(file) == load._compile(file) == load._read(file) == b"code"
    assert len(compiled) == 1
    file.write_bytes(file.read_bytes()[:-1])
    assert load._read(file) is None
    assert load._compile(file) == load._read(file) == b"code"


def test_it_works_with_no_cache_folder(compiled, tmp_path):
    (tmp_path / "cache").write_text("a file in the folder's place")
    assert load._compile(tmp_path / "cache" / "search.o") == b"code"


def test_each_version_of_numba_has_a_file_of_its_own(tmp_path, monkeypatch):
    (tmp_path / "numba").mkdir()
    (tmp_path / "numba" / "__init__.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "numba")

    def file_for(version):
        (tmp_path / "numba" / "_version.py").write_text(f"version = {version!r}")
        return load.kernel_file()

    assert file_for("0.68.0") == file_for("0.68.0") != file_for("0.68.1")
