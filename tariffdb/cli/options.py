"""Options that several commands take."""

from pathlib import Path

import click

database_option = click.option(
    "--db",
    "database",
    type=click.Path(dir_okay=False, path_type=Path),
    default="tariffs.db",
    show_default=True,
    help="The tariff database.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, with money as decimal strings.")
