import shutil

import pytest

from ridepool.store.database import Database
from tests.store.samples import filled_database


@pytest.fixture(scope="session")
def _filled_file(tmp_path_factory):
    return filled_database(tmp_path_factory.mktemp("filled") / "ridepool.sqlite").path


@pytest.fixture
def filled(_filled_file, tmp_path):
    """A database of this test's own, with rows in every table."""
    return Database(shutil.copy(_filled_file, tmp_path), write=True)


@pytest.fixture
def empty(tmp_path):
    return Database(tmp_path / "new" / "empty.sqlite", write=True)
