"""Search by USOC or words, over rates, footnotes and paragraphs.

The work is bounded whatever the database's size: the index is read in its own order until there are enough
matches, and only those are ranked.
"""

import itertools
import re
import sqlite3
from dataclasses import dataclass
from typing import Any

from tariffdb.site.grids import lay_out
from tariffdb.site.rates import load_rates
from tariffdb.site.visit import Page, Problem, Visit
from tariffdb.site.wording import KINDS
from tariffdb.store.lookup import similar_usocs
from tariffdb.store.search import words_to_query
from tariffdb.store.views import in_force

_MOST = {"rate": 1000, "footnote": 200, "paragraph": 200}
_MOST_EXAMINED = 20_000
_RATES_A_PAGE = 100
_PASSAGES_A_PAGE = 20
_PASSAGES_IN_PREVIEW = 3
_START, _END = "\ue000", "\ue001"  # stand around a matched word until the text has been escaped

_ROUGH_COLUMNS = {
    "rate": "rate.rate_id, rate.document_id, rate.table_index, rate.element, rate.usocs",
    "footnote": "footnote.tariff_id, footnote.text",
    "paragraph": "paragraph.heading",
}


@dataclass(frozen=True)
class Filters:
    tariff: sqlite3.Row | None
    kind: str
    term: int | None
    on: str | None

    @property
    def any(self) -> bool:
        return bool(self.tariff or self.kind or self.term is not None or self.on)


@dataclass(frozen=True)
class Matches:
    rows: list[sqlite3.Row]
    complete: bool = True

    @property
    def count(self) -> str:
        return f"{len(self.rows):,}{'' if self.complete else '+'}"


def show(visit: Visit) -> Page:
    typed = visit.text("q")
    filters = Filters(
        visit.chosen_tariff(), visit.text("kind"), visit.number("term"), visit.day("on") or visit.day("date")
    )
    if filters.kind not in ("", *KINDS):
        raise Problem(400, f"“{filters.kind}” is not a kind of charge", f"Choose among {', '.join(KINDS)}.")
    query = words_to_query(typed)
    found = {table: Matches([]) for table in _MOST}
    if query:
        found = {table: _matches(visit, table, query, filters) for table in _MOST}
        found["footnote"] = _once_each(found["footnote"])
    elif filters.any and not typed:
        found["rate"] = _matches(visit, "rate", None, filters)
    tab = visit.text("in") if visit.text("in") in found else next((name for name in found if found[name].rows), "rate")
    code = _code_typed(visit, typed)
    context: dict[str, Any] = {"typed": typed, "filters": filters, "found": found, "tab": tab, "code": code}
    context["is_amount"] = bool(re.fullmatch(r"\$[\d,]*\.?\d+|[\d,]*\.\d\d+", typed))
    context["similar"] = [] if code or found["rate"].rows else _codes_like(visit, typed)
    return Page("search", context | _results(visit, found, tab, typed, filters))


def _results(visit: Visit, found: dict[str, Matches], tab: str, typed: str, filters: Filters) -> dict[str, Any]:
    if tab != "rate":
        paging = visit.paging(len(found[tab].rows), _PASSAGES_A_PAGE)
        ranked = _best_passages_first(found[tab].rows, tab, typed)
        return {"paging": paging, "grids": [], "passages": {tab: _passages(visit, tab, paging.of(ranked), typed)}}
    pages = _pages_of_rates(found["rate"].rows, typed)
    paging = visit.paging(len(pages), 1)
    rate_ids = [rate_id for page in paging.of(pages) for rate_id in page]
    previews = {
        table: _passages(
            visit, table, _best_passages_first(found[table].rows, table, typed)[:_PASSAGES_IN_PREVIEW], typed
        )
        for table in ("footnote", "paragraph")
        if found[table].rows and paging.number == 1
    }
    return {"paging": paging, "grids": lay_out(load_rates(visit, rate_ids, filters.on)), "passages": previews}


def _matches(visit: Visit, table: str, query: str | None, filters: Filters) -> Matches:
    parameters: dict[str, Any] = {"query": query, "kind": filters.kind, "term": filters.term}
    parameters |= {"day": filters.on or visit.today, **_id_range(visit, table, filters.tariff)}
    indexed = f"{table}_fts WHERE {table}_fts MATCH :query AND" if query else f"{table} WHERE"
    candidates = f"SELECT rowid AS id FROM {indexed} rowid BETWEEN :low AND :high LIMIT {_MOST_EXAMINED}"
    rows = visit.rows(
        f"SELECT {table}.id, {_ROUGH_COLUMNS[table]} FROM ({candidates}) AS candidate"
        f" CROSS JOIN {table} ON {table}.id = candidate.id LEFT JOIN sheet ON sheet.id = {table}.sheet_id"
        f" WHERE {' AND '.join(_conditions(table, filters))} LIMIT {_MOST[table] + 1}",
        **parameters,
    )
    if len(rows) > _MOST[table]:
        return Matches(rows[:-1], complete=False)
    return Matches(rows, visit.column(f"SELECT count(*) FROM ({candidates})", **parameters)[0] < _MOST_EXAMINED)


def _id_range(visit: Visit, table: str, tariff: sqlite3.Row | None) -> dict[str, int | None]:
    """The ids between which a tariff's rows lie, so that the index can skip the other tariffs."""
    if not tariff:
        return {"low": 0, "high": 2**62, "tariff": None}
    low, high = (
        visit.column(f"SELECT {end}(id) FROM {table} WHERE tariff_id = :id", id=tariff["id"])[0] or 0
        for end in ("min", "max")
    )
    return {"low": low, "high": high, "tariff": tariff["id"]}


def _conditions(table: str, filters: Filters) -> list[str]:
    conditions = [f"{table}.tariff_id = :tariff"] if filters.tariff else []
    if table != "rate":
        not_replaced = "sheet.superseded = 0 AND (sheet.effective_to IS NULL OR sheet.effective_to > :day)"
        return [*conditions, f"(sheet.id IS NULL OR {in_force('sheet', ':day') if filters.on else not_replaced})"]
    conditions.append(f"({in_force('rate', ':day')}{'' if filters.on else ' OR rate.latest = 1'})")
    if filters.kind:
        conditions.append("rate.kind = :kind")
    if filters.term is not None:
        conditions.append("coalesce(rate.term_min, 0) <= :term AND coalesce(rate.term_max, :term) >= :term")
    return conditions


def _once_each(footnotes: Matches) -> Matches:
    """A tariff repeats a footnote on every sheet that needs it."""
    firsts = {(row["tariff_id"], row["text"]): row for row in reversed(footnotes.rows)}
    return Matches(sorted(firsts.values(), key=lambda row: row["id"]), footnotes.complete)


def _pages_of_rates(rows: list[sqlite3.Row], typed: str) -> list[list[str]]:
    """Tables stay together, and those whose own rows bear the words come before those under a heading that does."""
    words = _stems(typed)
    tables = [list(run) for _, run in itertools.groupby(rows, lambda row: (row["document_id"], row["table_index"]))]
    tables.sort(key=lambda table: _fit(words, table), reverse=True)
    pages: list[list[str]] = []
    for table in tables:
        if not pages or len(pages[-1]) >= _RATES_A_PAGE:
            pages.append([])
        pages[-1] += [row["rate_id"] for row in table]
    return pages


def _fit(words: list[str], table: list[sqlite3.Row]) -> tuple[int, float]:
    shares = [_share(words, f"{row['element']} {row['usocs'] or ''}") for row in table]
    return max(shares), sum(shares) / len(shares)


def _best_passages_first(rows: list[sqlite3.Row], table: str, typed: str) -> list[sqlite3.Row]:
    words = _stems(typed)
    return sorted(rows, key=lambda row: -_share(words, row["heading"] or "")) if table == "paragraph" else rows


def _stems(typed: str) -> list[str]:
    return [word.removesuffix("s") for word in re.findall(r"[^\W_]+", typed.casefold())]


def _share(words: list[str], text: str) -> int:
    folded = text.casefold()
    return sum(word in folded for word in words)


def _passages(visit: Visit, table: str, rows: Any, typed: str) -> list[dict[str, Any]]:
    own = "footnote.marker" if table == "footnote" else "paragraph.citation, paragraph.heading"
    text_column = 0 if table == "footnote" else 1
    sql = (
        f"SELECT {table}.id, {own}, {table}.source_page, {table}.source_line, tariff.slug AS tariff, document.sha256,"
        f" document.source_file, snippet({table}_fts, {text_column}, '{_START}', '{_END}', '…', 48) AS snippet"
        f" FROM {table}_fts CROSS JOIN {table} ON {table}.id = {table}_fts.rowid"
        f" JOIN tariff ON tariff.id = {table}.tariff_id JOIN document ON document.id = {table}.document_id"
        f" WHERE {table}_fts MATCH :query AND {table}_fts.rowid = :id"
    )
    found = [dict(each) for row in rows for each in visit.rows(sql, query=words_to_query(typed), id=row["id"])]
    return [passage | {"pieces": re.split(f"[{_START}{_END}]", passage["snippet"])} for passage in found]


def _code_typed(visit: Visit, typed: str) -> str | None:
    code = typed.strip("/")
    return next(iter(visit.column("SELECT code FROM usoc WHERE code IN (:code, upper(:code))", code=code)), None)


def _codes_like(visit: Visit, typed: str) -> list[str]:
    if not re.fullmatch(r"[\w+]{2,7}", typed):
        return []
    longer = visit.column(
        "SELECT code FROM usoc WHERE code > upper(:start) AND code < upper(:start) || '~' LIMIT 12", start=typed
    )
    return list(dict.fromkeys([*similar_usocs(visit.connection, typed), *longer]))
