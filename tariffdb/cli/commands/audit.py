from pathlib import Path

import click

from tariffdb.cli.answers import cited, print_totals, print_warnings
from tariffdb.cli.options import database_option, json_option
from tariffdb.cli.tables import print_json, print_table, print_text
from tariffdb.errors import Refusal

_TOTALS = {
    "billed": "Billed",
    "expected": "Expected, on the lines verified",
    "overcharged": "Overcharged",
    "undercharged": "Undercharged",
    "unverified": "Cannot be verified",
}


@click.command()
@click.argument("bill", type=click.Path(path_type=Path))
@click.option("--tariff", required=True, metavar="SLUG", help="The tariff that the bill is checked against.")
@click.option(
    "--out", type=click.Path(dir_okay=False, path_type=Path), help="Also write the lines to this .csv or .xlsx."
)
@database_option
@json_option
def command(bill: Path, tariff: str, out: Path | None, database: Path, as_json: bool) -> None:
    """Check each line of a bill against the tariff.

    BILL is a CSV or XLSX file with the columns usoc, quantity and amount, and optionally account, date, term_months,
    miles, description, service, kind, from and to. The exit code is 0 whatever the audit finds.

    \b
    Example:
      tariffdb audit bill.csv --tariff larkmoor-private-line --out dispute.xlsx
    """
    from tariffdb.rating import audit

    if out and out.exists() and bill.exists() and out.samefile(bill):
        raise Refusal(f"--out would overwrite the bill, {bill}. Give another name.")
    found = audit(database, bill, tariff=tariff)
    if out:
        found.write(out)
    if as_json:
        return print_json(found.to_json())
    print_table(
        ["Line", "USOC", "Description", "Billed", "Expected", "Difference", "Verdict", "Citation"],
        (
            [each.line, each.usoc, each.description, each.amount, each.expected, each.difference or None]
            + [each.verdict.replace("_", " "), cited(each, with_file=False)]
            for each in found.lines
        ),
        ["Line", "Billed", "Expected", "Difference"],
    )
    print_text("")
    for each in found.lines:
        if each.cause:
            print_text(
                f"Line {each.line}: {each.cause}" + (f" Expected: {each.arithmetic}." if each.arithmetic else "")
            )
    print_totals({_TOTALS[name]: amount for name, amount in found.totals.items()})
    print_warnings(found.warnings)
    if out:
        print_text(f"Wrote {out}.")
