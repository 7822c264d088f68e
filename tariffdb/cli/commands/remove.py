from pathlib import Path

import click

from tariffdb.cli.options import database_option, json_option
from tariffdb.cli.reports import conclude, shown_progress


@click.command()
@click.argument("name", metavar="FILE_OR_TARIFF")
@click.option("--tariff", metavar="SLUG", help="The tariff to take the file out of, where several have one so named.")
@database_option
@json_option
def command(name: str, tariff: str | None, database: Path, as_json: bool) -> None:
    """Take out a tariff, or every version of one file, that was ingested by mistake.

    The file itself is not touched. `refresh` passes over it from then on; `rollback` or `ingest` brings it back.

    \b
    Examples:
      tariffdb remove draft-sheets.pdf
      tariffdb remove larkmoor-private-line
    """
    from tariffdb.refresh import remove

    with shown_progress(logged=False) as progress:
        report = remove(name, database, tariff, progress=progress)
    conclude(report, as_json)
