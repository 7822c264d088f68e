import csv
import datetime

import openpyxl
import pytest
from click.testing import CliRunner

from tariffdb.cli import main
from tariffdb.errors import Refusal
from tariffdb.export import export
from tests.invented_filings import select
from tests.tariffdb.site import databases


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    return databases.samples(tmp_path_factory)


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def xlsx_rows(path):
    headings, *rows = openpyxl.load_workbook(path).active.rows
    return [{heading.value: cell for heading, cell in zip(headings, row, strict=True)} for row in rows]


def test_csv_holds_todays_rates_each_with_its_citation_and_place(samples, tmp_path):
    count = export(samples, tmp_path / "rates.csv")
    rows = csv_rows(tmp_path / "rates.csv")
    assert [row["rate_id"] for row in rows] == select(samples, "SELECT rate_id FROM current_rates ORDER BY id")
    assert count == len(rows)
    assert all(row["citation"] and row["source_file"] and (row["source_page"] or row["source_line"]) for row in rows)
    assert "0.190" in {row["amount"] for row in rows}
    assert {(row["amount"], row["printed"]) for row in rows if row["usocs"] == "LSR9X"} == {("", "ICB")}
    assert "(1) Requires at least two interfaces at the same premises." in {row["footnotes"] for row in rows}


@pytest.mark.parametrize(
    ("options", "amounts"), [([], ["60.00"]), (["--on", "2025-06-30"], ["85.00"]), (["--history"], ["85.00", "60.00"])]
)
def test_the_command_exports_one_day_or_every_version(samples, tmp_path, options, amounts):
    out = tmp_path / "rates.csv"
    arguments = ["export", str(out), "--db", str(samples), "--tariff", "larkmoor-private-line", *options]
    result = CliRunner().invoke(main, arguments)
    rows = csv_rows(out)
    assert result.output.startswith(f"Wrote {len(rows)} rates")
    assert {row["tariff"] for row in rows} == {"larkmoor-private-line"}
    assert [row["amount"] for row in rows if (row["usocs"], row["kind"]) == ("LPCNM", "recurring")] == amounts


def test_xlsx_has_numbers_at_the_tariffs_precision_and_real_dates(samples, tmp_path):
    export(samples, tmp_path / "rates.xlsx")
    (row,) = (row for row in xlsx_rows(tmp_path / "rates.xlsx") if row["printed"].value == "$0.190")
    assert (row["amount"].value, row["amount"].number_format) == (0.19, "#,##0.000")
    assert isinstance(row["effective_from"].value, datetime.date)


def test_xlsx_keeps_formulas_as_text_and_credits_as_numbers(tmp_path_factory, tmp_path):
    export(databases.hostile(tmp_path_factory), tmp_path / "rates.xlsx")
    rows = xlsx_rows(tmp_path / "rates.xlsx")
    assert set(databases.FORMULAS) <= {row["element"].value for row in rows}
    assert "f" not in {cell.data_type for row in rows for cell in row.values()}
    assert -2.5 in {row["amount"].value for row in rows}


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("rates.pdf", {}, "must end in .csv or .xlsx"),
        ("absent/rates.csv", {}, "Cannot write"),
        ("rates.csv", {"tariff": "nothing"}, "nothing"),
        ("rates.csv", {"on": "soon"}, "is not a date"),
        ("rates.csv", {"on": "2025-06-30", "history": True}, "not both"),
    ],
)
def test_a_refused_export_writes_nothing(samples, tmp_path, name, options, message):
    with pytest.raises(Refusal, match=message):
        export(samples, tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []
