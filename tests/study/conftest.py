import pytest

from ridepool.study.jobs import SUPERVISOR


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty current folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(SUPERVISOR, "")  # a session sets it, and this restores it
    return tmp_path
