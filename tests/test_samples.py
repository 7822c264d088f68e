import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from tariffdb.cli import main

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    database = tmp_path_factory.mktemp("demo") / "new folder" / "tariffs.db"
    result = CliRunner().invoke(main, ["demo", "--no-serve", "--db", str(database)])
    assert result.exit_code == 0, result.output
    return database


def test_the_repositorys_extracted_folder_is_current(demo):
    written = {path.name: path.read_bytes() for path in (demo.parent / "extracted").iterdir()}
    stale = [name for name, data in written.items() if not (ROOT / "extracted" / name).is_file()]
    stale += [name for name in written.keys() - stale if (ROOT / "extracted" / name).read_bytes() != written[name]]
    assert len(written) == 4
    assert stale == [], "run `make extracted`"


def test_the_samples_are_read_as_labelled(demo, shared):
    labels = ROOT / "tests" / "samples" / "labels"
    score = [sys.executable, shared / "bench" / "score.py", demo, "--labels", labels, "-v"]
    done = subprocess.run(score, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_a_second_demo_changes_nothing_and_keeps_an_edited_order(demo):
    order = demo.parent / "samples" / "usage-order.toml"
    order.write_text(order.read_text() + "# mine\n")
    result = CliRunner().invoke(main, ["demo", "--no-serve", "--db", str(demo)])
    assert result.exit_code == 0
    assert "Published" not in result.output
    assert order.read_text().endswith("# mine\n")


def test_the_samples_stay_out_of_a_database_of_real_tariffs(tmp_path):
    (tmp_path / "mine.txt").write_text("4.1 Harbor Line Service\n\tMonthly Rate\nAccess line\t$21.00\n")
    options = ["--no-serve", "--db", str(tmp_path / "tariffs.db")]
    assert CliRunner().invoke(main, ["demo", str(tmp_path / "mine.txt"), *options]).exit_code == 0
    result = CliRunner().invoke(main, ["demo", *options])
    assert result.exit_code == 1
    assert "holds your own tariffs" in result.output
    assert not (tmp_path / "samples").exists()
