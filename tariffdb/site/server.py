"""Running Datasette on one tariff database."""

import errno
import os
import socket
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import uvicorn
from datasette.app import Datasette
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


def serve(
    database: StrPath = "tariffs.db",
    *,
    port: int = 8001,
    host: str = "127.0.0.1",
    metadata: StrPath | None = None,
    on_ready: Callable[[str], object] | None = None,
) -> None:
    """Serves the site until interrupted. `on_ready` is given its address once it accepts connections.

    `metadata` is a Datasette metadata file. Port 0 takes any free port.
    Raises Refusal where the database cannot be used or the port cannot be had.
    """
    site = make_site(database, _read_metadata(Path(metadata)) if metadata else None)
    # Where it finds rich, Datasette prints a traceback with every local value for each 404.
    pm.get_plugin("datasette.handle_exception").rich = None
    with closing(_listen(host, port)) as listener, suppress(KeyboardInterrupt):
        server = uvicorn.Server(uvicorn.Config(site.app(), log_level="warning", timeout_graceful_shutdown=2))
        if on_ready:
            on_ready(f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/")
        server.run([listener])


def make_site(database: StrPath, metadata: dict[str, Any] | None = None) -> Datasette:
    open_database(database).close()
    site = _Site(metadata=metadata, settings=_SETTINGS, secret=os.environ.get("DATASETTE_SECRET"))
    site.remove_database("_memory")
    site.add_database(_File(site, str(Path(database).absolute())))
    return site


class _Site(Datasette):
    def _connected_databases(self) -> list[dict[str, Any]]:
        """What /-/databases shows."""
        return [{**each, "path": each["path"] and Path(each["path"]).name} for each in super()._connected_databases()]


class _File(Database):
    def connect(self, write: bool = False) -> sqlite3.Connection:
        """Datasette's own fails on a path with a # or a ?, and in a folder that it cannot write to."""
        return open_database(self.path)


def _read_metadata(path: Path) -> dict[str, Any]:
    try:
        metadata = parse_metadata(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise Refusal(f"Cannot read {path}: {error.strerror}. Check the name given to --metadata.") from error
    except (BadMetadataError, UnicodeError):
        metadata = None
    if not isinstance(metadata, dict):
        raise Refusal(f"{path} is not Datasette metadata. Write it as JSON or YAML, in UTF-8.")
    return metadata


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise Refusal(
                f"Port {port} is in use, perhaps by another `tariffdb serve`. Stop that, or choose another with --port."
            ) from error
        raise Refusal(f"Cannot listen on {host}, port {port}: {error.strerror}. Check --host and --port.") from error
