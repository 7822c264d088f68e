from pathlib import Path

import click

from tariffdb.cli.answers import order_argument, print_answer
from tariffdb.cli.options import database_option, json_option


@click.command()
@order_argument
@click.option(
    "--after",
    required=True,
    metavar="MILESTONE",
    help="The last one completed: its abbreviation, or words of its name.",
)
@database_option
@json_option
def command(order: Path, after: str, database: Path, as_json: bool) -> None:
    """Work out the charge for cancelling an order before installation.

    \b
    Example:
      tariffdb cancel order.toml --after DI
    """
    from tariffdb.rating import cancel

    print_answer(cancel(database, order, after=after), as_json, "Cancellation charge")
