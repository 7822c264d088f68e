from pathlib import Path

import click

from tariffdb.cli.options import database_option, json_option
from tariffdb.cli.reports import conclude, shown_progress


@click.command()
@database_option
@json_option
def command(database: Path, as_json: bool) -> None:
    """Return to the state before the last publish. Run it again to go back further.

    `refresh` then passes over the versions that were rolled back; `ingest` takes them in again.

    \b
    Example:
      tariffdb rollback --db tariffs.db
    """
    from tariffdb.refresh import rollback

    with shown_progress(logged=False) as progress:
        report = rollback(database, progress=progress)
    conclude(report, as_json)
