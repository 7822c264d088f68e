"""The corpus in ../shared, ingested and then scored by its own scripts."""

import re
import shutil
import subprocess
import sys

import pytest

from tariffdb.api import ingest, open_database


def check(shared, script, *arguments):
    done = subprocess.run([sys.executable, shared / "bench" / script, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(
    "patterns, script",
    [
        (["tariffs/*.txt"], "score.py"),
        (["house-styles/*.txt", "house-styles/*.md"], "score.py"),
        (["house-styles/*.pdf"], "score.py"),
        (["pdfs/books/*.pdf", "pdfs/schedules/*.pdf"], "check_pdfs.py"),
    ],
    ids=["real telephone tariffs", "house styles as text", "house styles as PDF", "real PDFs"],
)
def test_the_targets_are_met(shared, tmp_path, patterns, script):
    database = tmp_path / "tariffs.db"
    assert ingest([path for pattern in patterns for path in sorted(shared.glob(pattern))], database).ok
    check(shared, script, database)


def test_tables_of_statistics_yield_no_prices(shared, tmp_path):
    trouble = shared / "pdfs" / "trouble"
    files = [trouble / f"{name}.pdf" for name in ("rotated-page", "sideways-table", "superscripts")]
    ingest(files, tmp_path / "tariffs.db")
    assert open_database(tmp_path / "tariffs.db").execute("SELECT count(*) FROM rate_sheet").fetchone()[0] == 0


def test_the_score_holds_under_other_names(shared, tmp_path):
    """Codes have their letters rotated, and each brand, known by its inner capital, is spelled another way."""
    labels = shutil.copytree(shared / "bench" / "labels", tmp_path / "labels", copy_function=shutil.copyfile)
    labels.chmod(0o755)
    capitals, small = str.maketrans("BFGJKPQZ", "FGJKPQZB"), str.maketrans("bgkvlr", "gkvbrl")
    sources, renamed_in_all = [], 0
    for number, source in enumerate(sorted((shared / "tariffs").glob("*.txt"))):
        text, rates = source.read_text(), (labels / f"{source.name}.rates.csv").read_text()
        codes = {code for row in rates.splitlines()[1:] for code in row.split(",")[3].split() if len(code) > 3}
        names = {code: code.translate(capitals) for code in codes}
        for brand in re.findall(r"\b[A-Z][a-z]{3,}[A-Z][a-z]{3,}\b", text):
            other = brand.translate(small)
            names |= {brand: other, brand.upper(): other.upper(), brand.capitalize(): other.capitalize()}
        named = re.compile(r"(?<![A-Za-z\d])(?:" + "|".join(["(?!)", *map(re.escape, names)]) + r")(?![A-Za-z\d])")
        sources.append(tmp_path / f"filing-{number}.txt")
        sources[-1].write_text(named.sub(lambda found, names=names: names[found[0]], text))
        renamed_in_all += len(names)
        for part in ("rates", "footnotes", "dates"):
            original = (labels / f"{source.name}.{part}.csv").read_text()
            renamed = named.sub(lambda found, names=names: names[found[0]], original)
            (labels / f"filing-{number}.txt.{part}.csv").write_text(renamed)
    assert renamed_in_all > 200
    assert ingest(sources, tmp_path / "tariffs.db").ok
    check(shared, "score.py", tmp_path / "tariffs.db", "--labels", labels)
