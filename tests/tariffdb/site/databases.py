"""The databases that the tests of the site and the export read. Every tariff in them is invented."""

from click.testing import CliRunner

from tariffdb.cli import main
from tariffdb.refresh import ingest
from tests.invented_filings import FEATURES, priced, sheet, write

MARKUP = "<img src=x onerror=alert(1)>"
FORMULAS = ["=SUM(A1:A9) relay", "@cmd relay", "+A1 relay"]
_ROWS = [
    (f"Relay {MARKUP} (Note 1)", "7.00", "10.00", "RLY1X"),
    *((label, "8.00", "11.00", f"FRM{number}X") for number, label in enumerate(FORMULAS)),
    ("Loyalty credit, per line", "-$2.50", "None", "CRD1X"),
    ("Smudged option, per line", "¢10.00", "9.00", "SMG1X"),
    *FEATURES,
]
_SHEET = {
    "service": "3.    RELAY </TITLE><SCRIPT>ALERT(1)</SCRIPT> SERVICE",
    "after": f'      B.  Conditions\n\n          A relay {MARKUP} is "leased" & never sold.\n\n'
    f'Note 1:  =HYPERLINK("x") A relay {MARKUP} needs power ]]> on site.',
}
_CORRECTIONS = """
[[rate]]
tariff = "hostile"
file = "second & last.txt"
line = {line}
printed = "$18.00"
set.amount = "19.00"
reason = "Confirmed {markup}"
"""


def samples(tmp_path_factory):
    """Built once, by whichever test needs it first."""
    database = tmp_path_factory.getbasetemp() / "site samples #1" / "tariffs.db"
    if not database.exists():
        result = CliRunner().invoke(main, ["demo", "--no-serve", "--db", str(database)])
        assert result.exit_code == 0, result.output
    return database


def hostile(tmp_path_factory):
    """Its text is markup and formulas. It has a doubtful, a corrected, a negative and a revised rate."""
    database = tmp_path_factory.getbasetemp() / "site hostile" / "hostile.db"
    if not database.exists():
        revised = sheet(1, priced(_ROWS, RLY1X="7.70 (I)"), revision=1, effective="June 1, 2021", **_SHEET)
        files = [write(database.with_name("first.txt"), sheet(1, _ROWS, **_SHEET))]
        files.append(write(database.with_name("second & last.txt"), revised))
        line = revised[: revised.index("NGT3X")].count("\n") + 1
        write(database.with_name("corrections.toml"), _CORRECTIONS.format(line=line, markup=MARKUP))
        assert ingest(files, database, "hostile", jobs=1).published
    return database
