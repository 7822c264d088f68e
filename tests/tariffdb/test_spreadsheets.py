import csv
from decimal import Decimal

import openpyxl
import pytest

from tariffdb.errors import Refusal
from tariffdb.spreadsheets import write_spreadsheet

FORMULAS = ["=1+1", "+2", "@SUM(A1)", "-3 lines", "\t=1", "  =cmd|x", "-1+1"]


def test_csv_text_never_starts_a_formula_and_negative_amounts_stay_numbers(tmp_path):
    path = tmp_path / "out.csv"
    assert write_spreadsheet(path, ["=text", "amount"], [[text, Decimal("-5.00")] for text in FORMULAS]) == 7
    rows = list(csv.reader(path.open(encoding="utf-8-sig", newline="")))
    assert rows == [["'=text", "amount"], *(["'" + text, "-5.00"] for text in FORMULAS)]


def test_csv_keeps_small_amounts_out_of_exponent_form(tmp_path):
    write_spreadsheet(tmp_path / "out.csv", ["amount"], [[Decimal("0.00000012")]])
    assert "0.00000012" in (tmp_path / "out.csv").read_text()


def test_xlsx_text_cells_are_text(tmp_path):
    path = tmp_path / "OUT.XLSX"
    write_spreadsheet(path, ["text", "amount"], [[text + "\x07", Decimal("-5.00")] for text in FORMULAS])
    rows = list(openpyxl.load_workbook(path).active.iter_rows(min_row=2))
    assert [(text.data_type, text.value, amount.value) for text, amount in rows] == [
        ("s", text + " ", -5) for text in FORMULAS
    ]


@pytest.mark.parametrize(("name", "cause"), [("out.pdf", ".csv or .xlsx"), ("nowhere/out.xlsx", "No such file")])
def test_a_place_that_cannot_be_written_is_refused(tmp_path, name, cause):
    with pytest.raises(Refusal, match=cause):
        write_spreadsheet(tmp_path / name, ["a"], [])


def test_a_failed_write_leaves_the_old_file(tmp_path):
    def rows():
        yield ["new"]
        raise OSError(28, "No space left on device")

    path = tmp_path / "out.csv"
    path.write_text("old")
    with pytest.raises(Refusal, match="No space"):
        write_spreadsheet(path, ["a"], rows())
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
