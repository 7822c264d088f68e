"""A Datasette instance set up for one tariff database."""

import os
import sqlite3
from pathlib import Path
from typing import Any

from datasette.app import Datasette, DatasetteClient
from datasette.database import Database
from datasette.plugins import pm
from datasette.utils import BadMetadataError, parse_metadata

from tariffdb.errors import Refusal
from tariffdb.store.connection import StrPath, open_database

_SETTINGS = {
    "default_cache_ttl": 0,  # so that a browser shows a refresh at once
    "sql_time_limit_ms": 10_000,
    "facet_time_limit_ms": 1_000,
    "suggest_facets": False,  # it tries every column of a wide view
    "max_csv_mb": 0,
}


def make_site(database: StrPath, metadata: dict[str, Any] | None = None) -> Datasette:
    open_database(database).close()
    site = _Site(metadata=metadata, settings=_SETTINGS, secret=os.environ.get("DATASETTE_SECRET"))
    site.remove_database("_memory")
    site.add_database(_File(site, str(Path(database).absolute())))
    site.client = DatasetteClient(site)  # the first was routed before there was a tariff database
    # Where it finds rich, Datasette prints a traceback with every local value for each 404.
    pm.get_plugin("datasette.handle_exception").rich = None
    return site


class _Site(Datasette):
    def _connected_databases(self) -> list[dict[str, Any]]:
        """What /-/databases shows."""
        return [{**each, "path": each["path"] and Path(each["path"]).name} for each in super()._connected_databases()]


class _File(Database):
    def connect(self, write: bool = False) -> sqlite3.Connection:
        """Datasette's own fails on a path with a # or a ?, and in a folder that it cannot write to."""
        return open_database(self.path)


def read_metadata(path: Path) -> dict[str, Any]:
    try:
        metadata = parse_metadata(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise Refusal(f"Cannot read {path}: {error.strerror}. Check the name given to --metadata.") from error
    except (BadMetadataError, UnicodeError):
        metadata = None
    if not isinstance(metadata, dict):
        raise Refusal(f"{path} is not Datasette metadata. Write it as JSON or YAML, in UTF-8.")
    return metadata
