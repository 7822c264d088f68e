"""Files that are renamed, copied, shortened or cut short between refreshes."""

import shutil
import zipfile

import pytest

from tariffdb.refresh import ingest, refresh, remove
from tariffdb.refresh.remarks import broken_off
from tests.invented_filings import FEATURES, TRUNKS, monthly, priced, select, sheet, unnumbered, write

LIST = unnumbered(FEATURES)


def at_price(price):
    return unnumbered(priced(FEATURES, HLD1X=price))


@pytest.fixture
def price_list(tmp_path):
    """An undated file that names no carrier, so that only its place says what it revises."""
    path = write(tmp_path / "lists" / "list.txt", LIST)
    ingest(path.parent, tmp_path / "tariffs.db", jobs=1)
    return path


def test_a_renamed_file_still_revises_its_tariff(price_list, tmp_path):
    database, path = tmp_path / "tariffs.db", price_list
    for name, price in [("prices.txt", "4.50"), ("list.txt", "4.75")]:
        path = path.rename(path.with_name(name))
        assert not refresh(database).published
        write(path, at_price(price))
        assert [file.outcome for file in refresh(database, jobs=1).files] == ["revised"]
        assert monthly(database, "HLD1X") == [price]
    assert len(remove(str(path), database).files) == 1
    assert select(database, "SELECT count(*) FROM rate") == [0]


def test_a_renamed_zip_still_revises_its_tariff(tmp_path):
    def pack(name, text):
        with zipfile.ZipFile(folder / name, "w") as archive:
            archive.writestr("list.txt", text)

    database, folder = tmp_path / "tariffs.db", tmp_path / "zips"
    folder.mkdir()
    pack("a.zip", LIST)
    ingest(folder, database, jobs=1)
    (folder / "a.zip").rename(folder / "b.zip")
    refresh(database)
    pack("b.zip", at_price("4.50"))
    refresh(database, jobs=1)
    assert monthly(database, "HLD1X") == ["4.50"]


def test_an_edited_copy_stays_apart_and_the_tariff_that_it_is_like_is_suggested(price_list, tmp_path):
    database, copy = tmp_path / "tariffs.db", shutil.copy(price_list, price_list.with_name("copy.txt"))
    refresh(database)
    write(copy, at_price("4.50"))
    write(price_list.with_name("trunks.txt"), unnumbered(TRUNKS))
    notes = {file.tariff: file.notes for file in refresh(database, jobs=1).files if file.outcome == "added"}
    assert "--tariff list" in notes["copy"][0] and notes["trunks"] == []
    assert sorted(monthly(database, "HLD1X")) == ["4.00", "4.50"]


def test_a_file_that_stops_inside_its_last_price_is_held(price_list, tmp_path):
    database = tmp_path / "tariffs.db"
    write(price_list, LIST[: LIST.index("$30.00") + len("$3")])
    (file,) = refresh(database, jobs=1).files
    assert file.outcome == "held" and "cut short" in file.notes[0]
    assert select(database, "SELECT amount FROM current_rates WHERE usocs = 'PGR4X' ORDER BY 1") == [9.25, 30]
    assert refresh(database, jobs=1, accept=True).published


@pytest.mark.parametrize(
    ("text", "is_cut"),
    [
        ("Port 2.50\r\nLine 1", True),
        ("Port 2.75\nLine 14.", True),
        ("Port 2.50\nLine 14.00", False),
        ("Port 2.50\nLine 15.00", False),
        ("Port 2.50", False),
        ("Port 2.50\nLine 14\n", False),
    ],
)
def test_only_a_last_line_that_breaks_off_is_a_cut(text, is_cut):
    assert bool(broken_off(text.encode(), b"Port 2.50\nLine 14.00\n", "list.txt")) == is_cut


def test_a_sheet_left_out_of_its_file_stands_and_the_report_says_so(database, filings):
    write(filings / "wrenfield.txt", sheet(1, FEATURES))
    (file,) = refresh(database, jobs=1).files
    assert file.notes == ["Sheets that it no longer prints stand until they are revised: 2."]
    assert monthly(database, "TKN5X") == ["31.00"]
