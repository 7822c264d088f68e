"""Writes small tariffs for the tests of the database. The carrier, codes and prices are invented."""

import contextlib

from tariffdb.store.connection import open_database

FEATURES = [
    ("Call Holding, per line", "4.00", "12.00", "HLD1X"),
    ("Distinctive Chime, per line", "5.50", "12.00", "CHM2X"),
    ("Night Routing, per group", "18.00", "40.00", "NGT3X"),
    ("Remote Paging, per zone", "9.25", "30.00", "PGR4X"),
]
TRUNKS = [
    ("Inward Trunk, each", "31.00", "55.00", "TKN5X"),
    ("Outward Trunk, each", "28.00", "50.00", "TKT6X"),
]
_REVISIONS = ["Original", "1st Revised", "2nd Revised", "3rd Revised", *(f"{n}th Revised" for n in range(4, 20))]


def priced(rows, **monthly):
    """The rows, with the monthly cells of the named codes replaced."""
    return [(label, monthly.get(code, rate), once, code) for label, rate, once, code in rows]


def table(rows):
    """A row is a label, a monthly cell, a nonrecurring cell and a code; or a margin symbol alone."""
    lines = [f"{'':56}{'Monthly':>14}{'Nonrecurring':>18}", f"{'':56}{'Rate':>14}{'Charge':>18}    USOC"]
    for number, row in enumerate(rows, 1):
        if isinstance(row, str):
            lines.append(f"{'':101}{row}")
        else:
            label, monthly, once, code = row
            monthly, _, symbol = monthly.partition(" (")
            symbol = f"    ({symbol}" if symbol else ""
            lines.append(
                f"          {number}.  {label:42}{_dollars(monthly):>14}{_dollars(once):>18}    {code:5}{symbol}"
            )
    return "\n".join(lines)


def _dollars(cell):
    return f"${cell}" if cell[:1].isdigit() else cell


def sheet(
    number, rows=(), *, revision=0, effective="March 1, 2020", cancels=None, body=None, after="",
    service="3.    OFFICE FEATURE SERVICE", carrier="WRENFIELD TELEPHONE COMPANY", tariff="Idaho P.U.C. Tariff No. 7",
):  # fmt: skip
    """One sheet. With no number it has no header, and with no date no footer."""
    cancels = cancels or revision and f"{_REVISIONS[revision - 1]} Sheet {number}"
    header = [f"{carrier:60}{tariff:>40}", f"{f'{_REVISIONS[revision]} Sheet {number}':>100}"] if number else []
    header += [f"{f'Cancels {cancels}':>100}"] if cancels else []
    section = service.partition(".")[0]
    body = body or f"{service}\n\n{section}.2   Rates and Charges\n\n      A.  Options\n\n{table(rows)}"
    footer = [f"{'Issued: January 2, 2020':60}{f'Effective: {effective}':>40}"] if effective else []
    return "\n".join([*header, "", body, "", after, "", *footer]) + "\n"


def trunk_sheet(number=2, rows=TRUNKS, **options):
    return sheet(number, rows, service="4.    EXCHANGE TRUNK SERVICE", **options)


def unnumbered(rows, effective=None, **options):
    return sheet(None, rows, effective=effective, **options)


def check_sheet(listed, **options):
    rows = "\n".join(f"              {number:12}{_REVISIONS[revision]}" for number, revision in listed.items())
    return sheet("0.1", body=f"{'CHECK SHEET':^100}\n\n              Sheet       Revision\n{rows}", **options)


def filing(*sheets):
    return "\f".join(sheets)


ORIGINAL = filing(sheet(1, FEATURES), trunk_sheet())
REVISED = sheet(1, priced(FEATURES, HLD1X="4.50 (I)"), revision=1, effective="June 1, 2021")


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def select(database, query, *values):
    """Rows as tuples, or bare values where there is one column."""
    with contextlib.closing(open_database(database)) as connection:
        return [row[0] if len(row) == 1 else tuple(row) for row in connection.execute(query, values)]


def monthly(database, code):
    return select(database, "SELECT amount_exact FROM current_rates WHERE usocs = ? AND kind = 'recurring'", code)


def published(database):
    """What a reader sees, apart from when it was learned."""
    rates = "SELECT rate_id, tariff, description, amount_exact, effective_from, effective_to, status FROM rate_sheet"
    queries = [rates, "SELECT change_id FROM change_log", "SELECT finding_id, message FROM review_queue"]
    return [sorted(select(database, query), key=repr) for query in queries]
