from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of real tariffs and labels, which is kept outside the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "tariffs").is_dir():
        pytest.skip("the corpus in ../shared is absent")
    return folder
