from pathlib import Path

import click

from tariffdb.cli.answers import order_argument, print_answer
from tariffdb.cli.options import database_option, json_option


@click.command()
@order_argument
@click.option(
    "--outage-minutes", type=click.FloatRange(min=0), required=True, metavar="N", help="How long the service was out."
)
@database_option
@json_option
def command(order: Path, outage_minutes: float, database: Path, as_json: bool) -> None:
    """Work out the credit that is due for an outage.

    \b
    Example:
      tariffdb credit order.toml --outage-minutes 1440
    """
    from tariffdb.rating import credit

    print_answer(credit(database, order, outage_minutes=outage_minutes), as_json, "Credit due")
