"""Invented bills, calls and orders, as spreadsheets, switches and editors save them."""

import datetime
from decimal import Decimal

import openpyxl
import pytest

from tariffdb.api import Refusal, audit, quote, usage
from tariffdb.samples import FOLDER

LARKMOOR = "larkmoor-private-line"
PLAN = FOLDER / "usage-order.toml"
BILL = "date,usoc,quantity,amount\n2025-10-01,LCT15,6,1190.00\n2025-10-01,FUSF1,1,-5.00\n"
CALLS = "start,seconds\n2025-09-02 16:58:00,290\n"
ORDER = 'tariff = "larkmoor-private-line"\ndate = 2025-09-01\nitem = [{ usoc = "LCT15", quantity = 2 }]\n'

ENCODINGS = {
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
}
LAYOUTS = ENCODINGS | {
    "UTF-16 with no mark": lambda text: text.encode("utf-16-le"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "padding": lambda text: text.replace(",", " , "),
    "capitals": str.upper,
    "small letters": str.lower,
    "a title in a Windows code page": lambda text: f"Café Nord – October\n\n{text}".encode("cp1252"),
    "blank rows": lambda text: text.replace("\n", "\n,,\n\n"),
    "a repeated header": lambda text: text + text.partition("\n")[0],
}


def assert_is_the_bill(found):
    assert [line.verdict for line in found.lines] == ["overcharged", "cannot_verify"]
    assert (found.totals["overcharged"], found.totals["unverified"]) == (2, -5)
    assert found.lines[0].date == datetime.date(2025, 10, 1)


def workbook(path, *rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("form", LAYOUTS)
def test_a_table_in_any_layout(database, saved, form):
    assert_is_the_bill(audit(database, saved(LAYOUTS[form](BILL)), tariff=LARKMOOR))
    assert usage(database, PLAN, saved(LAYOUTS[form](CALLS))).totals["total"] == Decimal("0.55")


@pytest.mark.parametrize("form", ENCODINGS)
def test_an_order_in_any_encoding(database, saved, form):
    assert quote(database, saved(ENCODINGS[form](ORDER), "order.toml")).totals["monthly"] == 396


@pytest.mark.parametrize(
    "bill",
    [
        'Bill Date,USOC Code,Qty,Billed Amount\n10/1/2025, lct15 ,6.0,"$1,190.00"\n10/01/25,FUSF1,1,(5.00)\n',
        'date,usoc,quantity,amount\n"Oct 1, 2025",/LCT15/,6,1190\n2025-10-01 00:00:00,FUSF1,,5.00 CR\n',
        "date;usoc;quantity;amount\n2025-10-01;LCT15;6;1.190,00\n2025-10-01;FUSF1;1;-5,00\n",
        BILL.replace("1190.00", "1.19E+03").replace("5.00", "５．００"),
        BILL.replace("amount\n", "amount\n,,#,$\n") + "```\n",
        BILL + ",Total,,1185.00\n",
    ],
)
def test_a_bills_cells_in_other_forms(database, saved, bill):
    assert_is_the_bill(audit(database, saved(bill), tariff=LARKMOOR))


@pytest.mark.parametrize(
    "calls",
    [
        "Call Date,Time,Duration\n9/2/2025,4:58 PM,0:04:50\n",
        "Timestamp,billsec\n2025-09-02T16:58:00,290.0\n",
        "start,minutes\n2025-09-02 16:58,4.8\n",
        CALLS + "Total,290\n",
    ],
)
def test_a_calls_cells_in_other_forms(database, saved, calls):
    assert usage(database, PLAN, saved(calls)).totals["total"] == Decimal("0.55")


def test_workbooks(database, tmp_path):
    day = datetime.date(2025, 10, 1)
    rows = ["October"], ["Date", "USOC", "Qty", "Amount"], [day, "LCT15", 6, 1190.0], [day, "FUSF1", 1, -5]
    assert_is_the_bill(audit(database, workbook(tmp_path / "bill.xlsx", *rows), tariff=LARKMOOR))
    call = [datetime.datetime(2025, 9, 2, 16, 58), datetime.timedelta(seconds=290)]
    calls = workbook(tmp_path / "calls.xlsx", ["Start", "Duration"], call)
    assert usage(database, PLAN, calls).totals["total"] == Decimal("0.55")


def test_a_skipped_total_and_a_misspelt_heading_are_named(database, saved):
    found = audit(database, saved("usoc,quantty,amount\nLPCNM,1,60\nTotal,,60\n"), tariff=LARKMOOR)
    assert 'input.csv: the column "quantty" was ignored. Is it quantity?' in found.warnings
    assert "input.csv: totals or remarks were skipped, on line 3." in found.warnings


@pytest.mark.parametrize(("later", "is_warned"), [("9/3/2025", True), ("9/13/2025", False)])
def test_dates_that_could_put_the_day_first_are_named(database, saved, later, is_warned):
    bill = audit(database, saved(f"date,usoc,amount\n9/2/2025,LPCNM,60\n{later},LPCNM,60\n"), tariff=LARKMOOR)
    calls = usage(database, PLAN, saved(f"start,seconds\n9/2/2025 10:00,60\n{later} 10:00,60\n"))
    warning = "input.csv: dates such as 9/2/2025 were read with the month first."
    assert bill.warnings == calls.warnings == [warning] * is_warned


def test_a_point_in_a_file_with_semicolons_may_be_for_thousands(database, saved):
    with pytest.raises(Refusal, match="line 2: .* thousands or a decimal"):
        usage(database, PLAN, saved("start;seconds\n2025-09-02 10:00;1.260\n"))
    with pytest.raises(Refusal, match="line 2: .* thousands or a decimal"):
        audit(database, saved("usoc;amount\nLPR23;1.245\n"), tariff=LARKMOOR)


def test_an_empty_value_in_an_order_file_is_not_taken_for_the_default(database, saved):
    with pytest.raises(Refusal, match="term_months is empty"):
        quote(database, saved(ORDER + 'term_months = ""\n', "order.toml"))


def test_an_unquoted_comma_does_not_cut_an_amount_short(database, saved):
    [line] = audit(database, saved("usoc,quantity,amount\nLCT15,6,1,190.00\n"), tariff=LARKMOOR).lines
    assert (line.verdict, line.amount) == ("cannot_verify", None)


@pytest.mark.parametrize(
    ("bill", "reason"),
    [
        ("", "it is empty"),
        ("usoc,quantity\nLCT15,1\n", "heading for amount"),
        ("usoc,charge,total\nLCT15,1,2\n", "each of which may be the amount"),
        ("date,usoc,amount\n30/09/2025,LCT15,198\n", "line 2: .* day first"),
        ("usoc;amount\nLCT15;198,00\nLPR23;1.245\n", "line 3: .* thousands or a decimal"),
        ('usoc,description,amount\nLCT15,"open,198\nLPR23,shut,415\nLPCNM,shut,60\n', "line 2: a quotation mark"),
        (b"\xd0\xcf\x11\xe0" + bytes(60), "old or protected Excel file"),
        (b"PK\x03\x04 cut short", "not a sound XLSX workbook"),
    ],
)
def test_an_ambiguous_or_damaged_file_is_refused_with_its_cause(database, saved, bill, reason):
    with pytest.raises(Refusal, match=reason):
        audit(database, saved(bill), tariff=LARKMOOR)
