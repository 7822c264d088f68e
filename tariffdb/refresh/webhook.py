"""Telling a webhook of the changes. They wait in the database until it has received them."""

import sqlite3

from tariffdb.refresh.ledger import now
from tariffdb.refresh.report import Report
from tariffdb.store.rows import to_json


def queue(report: Report, live: sqlite3.Connection, run_id: int) -> None:
    message = {
        "run": run_id,
        "published_at": now(),
        "text": f"tariffdb {report.command}: {report.summary}",
        "tariffs": report.tariffs,
        "changes": [change for change in report.changes if change.priced],
        "other_changes": [change for change in report.changes if not change.priced],
    }
    live.execute("UPDATE run SET unsent = ? WHERE id = ?", [to_json(message), run_id])


def send_queued(live: sqlite3.Connection, url: str) -> list[str]:
    """Send what is waiting, oldest first. Returns the error, if there is one."""
    waiting = live.execute(
        "SELECT id, unsent FROM run WHERE unsent IS NOT NULL AND undone_by IS NULL ORDER BY id"
    ).fetchall()
    if not waiting:
        return []
    from tariffdb.refresh.web import Web, WebError

    web = Web()
    try:
        for run_id, message in waiting:
            web.post(url, message)
            live.execute("UPDATE run SET unsent = NULL WHERE id = ?", [run_id])
    except WebError as error:
        return [f"The webhook did not get the changes: {error.cause}. The next refresh sends them again."]
    finally:
        web.close()
    return []
