"""Taking sources into a database and keeping it current. Importing this loads none of the heavy libraries."""

from tariffdb.refresh.correcting import correct
from tariffdb.refresh.report import FileReport, Progress, Report
from tariffdb.refresh.running import ingest, refresh
from tariffdb.refresh.status import Status, status
from tariffdb.refresh.undoing import remove, rollback
from tariffdb.refresh.validating import validate
from tariffdb.refresh.watching import watch

__all__ = [
    "FileReport", "Progress", "Report", "Status", "correct", "ingest", "refresh", "remove", "rollback", "status",
    "validate", "watch",
]  # fmt: skip
