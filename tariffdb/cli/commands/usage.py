from pathlib import Path

import click

from tariffdb.cli.answers import order_argument, print_answer
from tariffdb.cli.options import database_option, json_option


@click.command()
@order_argument
@click.argument("calls", type=click.Path(path_type=Path))
@database_option
@json_option
def command(order: Path, calls: Path, database: Path, as_json: bool) -> None:
    """Price a file of calls on an order's usage plan.

    CALLS is a CSV or XLSX file with the columns start and seconds, and kbps, zone or miles where the plan needs them.
    The plan's monthly rate is not included.

    \b
    Example:
      tariffdb usage usage-order.toml calls.csv
    """
    from tariffdb.rating import usage

    print_answer(usage(database, order, calls), as_json, "Usage")
