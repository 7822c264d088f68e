"""`status`."""

import contextlib
from dataclasses import dataclass
from typing import Any

from tariffdb.refresh.sources import read_settings
from tariffdb.refresh.workspace import database_path
from tariffdb.store.connection import StrPath, open_database

_RUNS_SHOWN = 10


@dataclass
class Status:
    sources: list[dict[str, Any]]  # each with its `source`, `last_success`, `last_error` and whether it is `failing`
    tariffs: list[dict[str, Any]]
    runs: list[dict[str, Any]]  # the latest first
    unapplied_corrections: list[dict[str, Any]]


def status(database: StrPath = "tariffs.db") -> Status:
    """How each source last fared, what is held, and the latest runs."""
    database = database_path(database)
    with contextlib.closing(open_database(database)) as connection:
        connection.execute("BEGIN")

        def rows(query: str, *values: object) -> list[dict[str, Any]]:
            return [dict(row) for row in connection.execute(query, values)]

        states = {row.pop("source_key"): row for row in rows("SELECT * FROM source_state")}
        never = {"last_success": None, "last_error_at": None, "last_error": None, "failing": 0}
        sources = [
            {"source": source.name, "tariff": source.tariff, **state, "failing": bool(state["failing"])}
            for source in read_settings(database).source
            for state in [states.get(source.key(database.parent), never)]
        ]
        tariffs = rows("""
            SELECT slug, carrier, jurisdiction, last_effective, rate_count AS rates,
                (SELECT count(*) FROM document WHERE tariff_id = tariff.id) AS files,
                (SELECT count(DISTINCT finding_id) FROM finding WHERE tariff_id = tariff.id AND correction_id IS NULL)
                    AS to_review
            FROM tariff ORDER BY slug""")
        runs = rows(
            "SELECT id, command, finished_at, outcome, summary, undone_by FROM run ORDER BY id DESC LIMIT ?",
            _RUNS_SHOWN,
        )
        unapplied = rows("""
            SELECT slug AS tariff, kind, reason, problem FROM correction JOIN tariff ON tariff.id = tariff_id
            WHERE problem IS NOT NULL""")
    return Status(sources, tariffs, runs, unapplied)
