from contextlib import closing

import pytest

from tariffdb.site.instance import make_site
from tests.tariffdb.site import databases
from tests.tariffdb.site.visiting import Visitor


@pytest.fixture(scope="session")
def samples(tmp_path_factory):
    return databases.samples(tmp_path_factory)


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    return databases.hostile(tmp_path_factory)


@pytest.fixture(scope="session")
def site(samples):
    with closing(Visitor(make_site(samples))) as visitor:
        yield visitor


@pytest.fixture(scope="session")
def hostile_site(hostile):
    with closing(Visitor(make_site(hostile))) as visitor:
        yield visitor
