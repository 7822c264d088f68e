from pathlib import Path

import click

from tariffdb.cli.answers import order_argument, print_answer
from tariffdb.cli.options import database_option, json_option


@click.command()
@order_argument
@click.option(
    "--after-months", type=click.IntRange(min=0), required=True, metavar="N", help="The months of service so far."
)
@database_option
@json_option
def command(order: Path, after_months: int, database: Path, as_json: bool) -> None:
    """Work out the liability for disconnecting an order early.

    The order's date is that of the contract.

    \b
    Example:
      tariffdb terminate order.toml --after-months 24
    """
    from tariffdb.rating import terminate

    print_answer(terminate(database, order, after_months=after_months), as_json, "Termination liability")
