import shutil
import sqlite3
import zipfile
from contextlib import closing

import pytest

from ingest.model import json_to_document
from tariffdb.errors import Refusal
from tariffdb.refresh import ingest, refresh, remove
from tests.invented_filings import (
    FEATURES,
    ORIGINAL,
    REVISED,
    monthly,
    priced,
    published,
    select,
    sheet,
    unnumbered,
    write,
)


def slugs(database):
    return select(database, "SELECT slug FROM tariff ORDER BY slug")


def test_a_file_is_published_with_its_copy_and_its_extraction(database, filings):
    assert select(
        database, "SELECT tariff, usocs, amount, sheet, source_file FROM current_rates ORDER BY id LIMIT 1"
    ) == [("wrenfield", "HLD1X", 4.0, "1", "wrenfield.txt")]
    assert select(database, "SELECT content FROM source_copy") == [(filings / "wrenfield.txt").read_bytes()]
    (extracted,) = database.with_name("extracted").iterdir()
    assert len(json_to_document(extracted.read_bytes(), extracted.name).rates) == 12


def test_ingesting_twice_changes_nothing(database, filings):
    before = database.read_bytes(), database.with_name("sources.toml").read_bytes()
    report = ingest(filings, database)
    assert (report.ok, report.published, [file.outcome for file in report.files]) == (True, False, ["unchanged"])
    assert (database.read_bytes(), database.with_name("sources.toml").read_bytes()) == before


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "no such file"), (b"", "empty"), (bytes(range(256)) * 9, "binary"), (b"%PDF-1.7\n1 0 obj", "truncated")],
)
def test_a_bad_file_is_refused_by_name_with_the_database_untouched(database, tmp_path, content, cause):
    if content is not None:
        (tmp_path / "bad.pdf").write_bytes(content)
    before = database.read_bytes()
    for target in (database, tmp_path / "new.db"):
        report = ingest(tmp_path / "bad.pdf", target, jobs=1)
        assert not report.ok
        assert "bad.pdf" in report.files[0].notes[0] and cause in report.files[0].notes[0]
    assert database.read_bytes() == before
    assert not (tmp_path / "new.db").exists()
    assert "bad.pdf" not in database.with_name("sources.toml").read_text()


def test_a_bad_file_does_not_stop_the_good_ones_in_a_zip(database, tmp_path):
    with zipfile.ZipFile(tmp_path / "filing.zip", "w") as archive:
        archive.writestr("a-empty.txt", "")
        archive.writestr("b-sheet.txt", REVISED)
        archive.writestr("c-letter.txt", "We enclose one revised sheet.\n")
    report = ingest(tmp_path / "filing.zip", database, jobs=1)
    assert ([file.outcome for file in report.files], report.ok) == (["refused", "added", "added"], False)
    assert "Joined the tariff wrenfield" in report.files[1].notes[0]
    assert report.files[2].notes == ["No rates were found in it."]
    assert monthly(database, "HLD1X") == ["4.50"]
    assert len(remove(str(tmp_path / "filing.zip"), database).files) == 2
    assert refresh(database, jobs=1).published is False


def test_a_filing_in_doubt_stays_apart_until_it_is_given_its_tariff(database, tmp_path):
    path = write(tmp_path / "later.txt", REVISED.replace("Idaho P.U.C. Tariff No. 7", ""))
    report = ingest(path, database, jobs=1)
    assert "--tariff wrenfield" in report.files[0].notes[0]
    assert slugs(database) == ["later", "wrenfield"]
    assert ingest(path, database, "Wrenfield").files[0].outcome == "moved"
    assert (slugs(database), monthly(database, "HLD1X")) == (["wrenfield"], ["4.50"])


def test_another_carriers_file_of_the_same_name_is_another_tariff(database, tmp_path):
    other = write(tmp_path / "other" / "wrenfield.txt", sheet(1, FEATURES, carrier="OSPREY TELEPHONE COMPANY"))
    ingest(other, database, jobs=1)
    assert slugs(database) == ["wrenfield", "wrenfield-2"]


def test_filings_in_either_order_give_the_same_database(database, tmp_path):
    revised, other = write(tmp_path / "revised.txt", REVISED), tmp_path / "other.db"
    ingest(revised, database, jobs=1)
    ingest(revised, other, "wrenfield", jobs=1)
    ingest(tmp_path / "filings", other, jobs=1)
    assert published(other) == published(database)


def test_a_moved_undated_file_is_still_followed(tmp_path):
    database, first = tmp_path / "tariffs.db", write(tmp_path / "a" / "list.txt", unnumbered(FEATURES))
    ingest(first, database, jobs=1)
    shutil.move(first.parent, tmp_path / "b")
    assert ingest(tmp_path / "b", database).files[0].outcome == "unchanged"
    for price in ("4.50", "4.00"):
        write(tmp_path / "b" / "list.txt", unnumbered(priced(FEATURES, HLD1X=price)))
        assert [str(change.new) for change in refresh(database, jobs=1).changes] == [price]
        assert monthly(database, "HLD1X") == [price]


def test_databases_in_one_folder_keep_their_own_sources(database, tmp_path):
    ingest(write(tmp_path / "revised.txt", REVISED), tmp_path / "other.db", jobs=1)
    assert not refresh(database).published


def test_the_databases_own_files_are_not_sources(database, tmp_path):
    assert [file.name for file in ingest(tmp_path, database).files] == ["wrenfield.txt"]


@pytest.mark.parametrize(
    ("statement", "cause"),
    [("PRAGMA application_id = 7", "did not make"), ("UPDATE alembic_version SET version_num = '9999'", "newer")],
)
def test_a_foreign_or_newer_database_is_refused_untouched(database, tmp_path, statement, cause):
    with closing(sqlite3.connect(database, isolation_level=None)) as connection:
        connection.execute(statement)
    before = database.read_bytes()
    with pytest.raises(Refusal, match=cause):
        ingest(write(tmp_path / "revised.txt", REVISED), database)
    assert database.read_bytes() == before


def test_a_file_that_is_no_database_is_refused_untouched(filings):
    with pytest.raises(Refusal, match="not a database"):
        ingest(filings, filings / "wrenfield.txt")
    assert (filings / "wrenfield.txt").read_text() == ORIGINAL


def test_a_slug_must_be_fit_for_a_link(database, filings):
    with pytest.raises(Refusal, match="my-tariff"):
        ingest(filings, database, "my/tariff")


def test_the_database_holds_no_local_path(database, first_ingest, tmp_path):
    shutil.rmtree(tmp_path / "filings")
    refresh(database)
    assert tmp_path.name.encode() not in database.read_bytes()
    assert str(first_ingest).encode() not in database.read_bytes()
