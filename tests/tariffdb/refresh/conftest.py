import shutil

import pytest

from tariffdb.refresh import ingest
from tests.invented_filings import ORIGINAL, write


@pytest.fixture(scope="session")
def first_ingest(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    write(folder / "filings" / "wrenfield.txt", ORIGINAL)
    assert ingest(folder / "filings", folder / "tariffs.db", jobs=1).ok
    return folder


@pytest.fixture
def database(first_ingest, tmp_path):
    """A database that holds filings/wrenfield.txt, with that folder beside it as its one source."""
    shutil.copytree(first_ingest, tmp_path, dirs_exist_ok=True)
    return tmp_path / "tariffs.db"


@pytest.fixture
def filings(database):
    return database.parent / "filings"
