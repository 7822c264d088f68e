from pathlib import Path

import click

from tariffdb.cli.options import database_option, json_option
from tariffdb.cli.tables import print_json, print_table, print_text


@click.command()
@database_option
@json_option
def command(database: Path, as_json: bool) -> None:
    """Show each source's last success and error, the tariffs held, and the latest runs. Times are UTC.

    \b
    Example:
      tariffdb status --json
    """
    from tariffdb.refresh import status

    state = status(database)
    if as_json:
        return print_json(state)
    sources = [
        [
            each["source"],
            "FAILING" if each["failing"] else "ok" if each["last_success"] else "not read yet",
            each["last_success"],
            each["last_error"] and f"{each['last_error_at']} {each['last_error']}",
        ]
        for each in state.sources
    ]
    runs = [
        [
            run["id"],
            run["finished_at"],
            run["command"],
            "undone" if run["undone_by"] else run["outcome"],
            run["summary"],
        ]
        for run in state.runs
    ]
    tables = [
        (["Source", "State", "Last success", "Last error"], sources),
        (
            ["Tariff", "Carrier", "Jurisdiction", "Latest sheet", "Rates", "Files", "To review"],
            [[*each.values()] for each in state.tariffs],
        ),
        (
            ["Tariff", "Correction", "Reason", "Not applied because"],
            [[*each.values()] for each in state.unapplied_corrections],
        ),
        (["Run", "Finished", "Command", "Outcome", "Summary"], runs),
    ]
    for headings, rows in tables:
        if rows:
            print_table(headings, rows, right=["Rates", "Files", "To review", "Run"])
            print_text("")
