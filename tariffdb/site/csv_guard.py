"""Keeps text in Datasette's own CSV from running as a formula."""

import re
from typing import Any

from datasette.utils import tilde_decode

from tariffdb.site.databases import tariff_databases
from tariffdb.spreadsheets import defuse

# A quoted field, or else a bare one. The csv module would refuse a field as long as some paragraphs are.
_FIELD = re.compile(r'"((?:[^"]++|"")*+)"|[^,\r\n]+')
_SMALL_FLOAT = re.compile(r"-\d(?:\.\d+)?e[+-]\d+")  # as Python writes -0.00005


def guarded(app: Any, datasette: Any) -> Any:
    """Wraps Datasette's ASGI app, which sends each CSV row whole in a message of its own."""

    async def guard(scope: dict[str, Any], receive: Any, send: Any) -> None:
        if scope["type"] != "http" or not _is_tariff_csv(scope["path"], datasette):
            return await app(scope, receive, send)
        is_csv = False

        async def send_defused(message: dict[str, Any]) -> None:
            nonlocal is_csv
            if message["type"] == "http.response.start":
                content_type = dict(message["headers"]).get(b"content-type", b"")
                is_csv = message["status"] == 200 and content_type.startswith((b"text/csv", b"text/plain"))
            elif is_csv and message.get("body"):
                message = {**message, "body": defuse_rows(message["body"].decode()).encode()}
            await send(message)

        await app(scope, receive, send_defused)

    return guard


def defuse_rows(rows: str) -> str:
    return _FIELD.sub(_defuse_field, rows)


def _defuse_field(field: re.Match[str]) -> str:
    if field[1] is not None:
        return f'"{defuse(field[1])}"'
    return field[0] if _SMALL_FLOAT.fullmatch(field[0]) else defuse(field[0])


def _is_tariff_csv(path: str, datasette: Any) -> bool:
    if not path.endswith(".csv") or "/-/" in path:
        return False
    inside = path.removeprefix(datasette.setting("base_url")).lstrip("/").removesuffix(".csv")
    route = tilde_decode(inside.partition("/")[0])
    joins_all = datasette.crossdb and route == "_memory"
    return joins_all or any(datasette.databases[name].route == route for name in tariff_databases(datasette))
