"""Which page answers which address, and how its answer is sent."""

import asyncio
import re
from collections.abc import Callable
from contextlib import closing
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, unquote, urlsplit

from datasette import Response
from datasette.utils import tilde_decode, tilde_encode
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from tariffdb.errors import Refusal
from tariffdb.site import wording
from tariffdb.site.databases import serves_only_tariffs, tariff_databases
from tariffdb.site.links import NAVIGATION, Links
from tariffdb.site.pages import changes, home, quote, rate, review, search, source, tariff, usoc, validation
from tariffdb.site.visit import Page, Problem, Visit
from tariffdb.store.connection import open_database

Answer = Callable[..., Any]  # takes a Visit and the address's named parts; gives a Page or a Response

_SOURCE = "source/(?P<sha256>[0-9a-f]{64})"
_PAGES: dict[str, Answer] = {
    "tariffs": home.show,
    "search": search.show,
    "tariff/(?P<slug>[^/]+)": tariff.show_rates,
    "tariff/(?P<slug>[^/]+)/text": tariff.show_text,
    "tariff/(?P<slug>[^/]+)/sheets": tariff.show_sheets,
    r"tariff/(?P<slug>[^/]+)/rates\.(?P<ending>csv|xlsx)": tariff.download,
    "rate/(?P<rate_id>[^/]+)": rate.show,
    "usoc/(?P<code>[^/]+)": usoc.show,
    "quote": quote.show,
    "changes": changes.show,
    r"changes\.atom": changes.feed,
    "review": review.show,
    "validation": validation.show,
    _SOURCE: source.show,
    f"{_SOURCE}/original": source.download,
    rf"{_SOURCE}/(?P<page>\d{{1,6}})\.png": source.picture,
}
_HEADERS = {
    "content-security-policy": "default-src 'self'; base-uri 'none'; form-action 'self'",
    "x-content-type-options": "nosniff",
    "cache-control": "no-cache",
}


def routes(datasette: Any) -> list[tuple[str, Callable[..., Any]]]:
    names = "|".join(re.escape(tilde_encode(datasette.databases[name].route)) for name in tariff_databases(datasette))
    found = [(f"^(?:/(?P<route>{names}))?/-/{path}$", _view(answer)) for path, answer in _PAGES.items()]
    return [("^/$", _view(home.show)), *found] if serves_only_tariffs(datasette) else found


def _view(answer: Answer) -> Callable[..., Any]:
    async def view(datasette: Any, request: Any) -> Response:
        route = request.url_vars.get("route")
        name = (
            datasette.get_database(route=tilde_decode(route)).name if route else next(iter(tariff_databases(datasette)))
        )
        await datasette.ensure_permissions(request.actor, [("view-database", name), "view-instance"])
        if request.method not in ("GET", "HEAD"):
            return Response.text("This site is read-only.", status=405, headers={"allow": "GET, HEAD"})
        response = await asyncio.to_thread(_respond, answer, datasette, name, request)
        response.headers = {**_HEADERS, **response.headers}
        return response

    return view


def _respond(answer: Answer, datasette: Any, name: str, request: Any) -> Response:
    """Each request has its own connection and one transaction, so a page never mixes two publishes."""
    database, links = tariff_databases(datasette)[name].path, Links(datasette, name)
    frame = {"links": links, "signed_in": bool(request.actor) and "ds_actor" in request.cookies}
    try:
        connection = open_database(database)
    except Refusal:  # its message names a local path
        problem = Problem(503, "The database cannot be opened", "Run `tariffdb status` on the server to see why.")
        return _render(Page("problem", {"problem": problem}, problem.status), frame)
    with closing(connection):
        connection.execute("BEGIN")
        address = urlsplit(datasette.absolute_url(request, "/"))
        path = datasette.urls.path(request.scope.get("route_path", request.path))
        query = parse_qs(request.query_string, keep_blank_values=True)
        visit = Visit(connection, database, links, f"{address.scheme}://{address.netloc}", str(path), query)
        try:
            result = answer(visit, **{key: unquote(part) for key, part in request.url_vars.items() if key != "route"})
        except Problem as problem:
            result = Page("problem", {"problem": problem}, problem.status)
        return _render(result, {**frame, "visit": visit}) if isinstance(result, Page) else result


def _render(page: Page, frame: dict[str, Any]) -> Response:
    template = _templates().get_template(f"{page.template}.html")
    return Response.html(template.render({**frame, **page.context}), status=page.status)


@cache
def _templates() -> Environment:
    """An environment of our own, so that Datasette's templates and filters stay as they are."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates" / "tariffdb"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(wording=wording, navigation=NAVIGATION)
    environment.filters.update(money=wording.money, day=wording.day, moment=wording.moment, counted=wording.counted)
    return environment
