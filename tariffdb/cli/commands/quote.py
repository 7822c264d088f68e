from pathlib import Path

import click

from tariffdb.cli.answers import order_argument, print_answer
from tariffdb.cli.options import database_option, json_option


@click.command()
@order_argument
@click.option(
    "--defer-months", type=click.IntRange(min=1), metavar="N", help="Spread the one-time charges over N months."
)
@click.option("--days", type=click.IntRange(min=1), metavar="N", help="Also price the monthly charges for N days.")
@database_option
@json_option
def command(order: Path, defer_months: int | None, days: int | None, database: Path, as_json: bool) -> None:
    """Price an order: monthly, one-time and over its term.

    \b
    ORDER is a TOML file such as:
      tariff = "larkmoor-private-line"
      term_months = 36
      item = [{ usoc = "LCT15", quantity = 2 }]

    \b
    Examples:
      tariffdb quote order.toml
      tariffdb quote order.toml --defer-months 12 --json
    """
    from tariffdb.rating import quote

    print_answer(quote(database, order, defer_months=defer_months, days=days), as_json)
