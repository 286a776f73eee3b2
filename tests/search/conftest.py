import pytest

from stacy_neo.search import engine


@pytest.fixture
def interpreted(monkeypatch):
    """The kernel runs as Python, and an index that is out of range raises."""
    monkeypatch.setattr(engine, "load_kernel", lambda: None)


@pytest.fixture(params=["compiled", pytest.param("interpreted", marks=pytest.mark.extended)])
def kernel(request):
    """Runs a test with both kernels."""
    if request.param == "interpreted":
        request.getfixturevalue("interpreted")
