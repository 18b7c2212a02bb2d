import pytest


@pytest.fixture(scope="session")
def session_cache(tmp_path_factory):
    return tmp_path_factory.mktemp("verilog-a-cache")


@pytest.fixture(autouse=True)
def cache(session_cache, monkeypatch):
    """Models are compiled once for all tests, and never into the real cache."""
    monkeypatch.setenv("ISLANDGA_CACHE", str(session_cache))
    return session_cache
