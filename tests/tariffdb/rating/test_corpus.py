"""The worked cases in ../shared, run through the command on the tariffs as ingested."""

import os
import subprocess
import sys
import sysconfig

import pytest

from tariffdb.api import ingest


@pytest.fixture(scope="module")
def corpus(shared, tmp_path_factory):
    database = tmp_path_factory.mktemp("corpus") / "tariffs.db"
    assert ingest([shared / "tariffs", shared / "house-styles" / "clec.md"], database).ok
    return database


@pytest.mark.parametrize("cases", ["rating.toml", "rating-clec.toml"])
def test_every_worked_case_holds(shared, corpus, cases):
    bench = shared / "bench"
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])  # the script runs `tariffdb`
    command = [sys.executable, bench / "check_rating.py", corpus, "--cases", bench / cases]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PATH": path})
    assert done.returncode == 0, done.stdout + done.stderr
