"""Drafts to rates: the path that describes each, and the typed fields that the path gives."""

import re
from datetime import timedelta
from functools import cache

from ingest.layout.outline.nodes import Node, is_heading
from ingest.layout.services import find_service
from ingest.model import Position, Rate
from ingest.notation.charges import find_position, find_unit, is_only_position
from ingest.notation.dates import find_dates
from ingest.notation.terms import Term, find_term
from ingest.rates.kinds import find_kind
from ingest.rates.paths import describe, name_element, step_of
from ingest.rates.qualifiers import find_qualifiers, increment_unit
from ingest.tables.drafts import Draft

_BEFORE_A_DATE = re.compile(
    r"(?:[\w ]*\b(?:effective|eff\.|beginning|starting|as of|from)"
    r"|(?:rates? )?(?:on (?:or|and) after|(?P<through>through)|(?P<before>before|prior to|until)))?[ :(]*",
    re.IGNORECASE,
)
_DAY = timedelta(days=1)


class RateBuilder:
    def __init__(self) -> None:
        self._service = cache(_service)
        self._step = cache(step_of)

    def service_of(self, node: Node) -> Node | None:
        while node.parent and (node.in_table and not node.section_depth or not node.name and len(node.path) > 2):
            node = node.parent
        return self._service(node)

    def build(self, draft: Draft) -> Rate:
        node, value = draft.node, draft.value
        service = self.service_of(node)
        nodes = node.path[node.path.index(service) :] if service else node.path
        # A sentence's own clause stands for the paragraph that holds it.
        steps = [(above.name or "") if draft.clause and above is node else self._step(above) for above in nodes]
        steps = list(dict.fromkeys(filter(None, steps)))
        labels = [
            self._step(each) for each in nodes if each is not service and (each.in_table or is_heading(each.text))
        ]
        headings = draft.column.parts if draft.column else []
        clause = draft.clause.removeprefix(f"{node.name}:").removeprefix(f"{node.name}.").strip()
        tail = [clause] if draft.clause else [*headings, value.words]
        rate = _as_printed(draft, describe([*steps, *filter(None, tail)]))
        rate.service = service.name if service else None
        rate.term_min, rate.term_max = _term(draft, labels) or (None, None)
        rate.position = _position(draft, labels)
        rate.qualifiers = find_qualifiers(draft, labels)
        rate.kind = find_kind(rate, draft, steps)
        near = [value.words, *reversed(headings), *reversed([] if draft.clause else steps[-3:])]
        rate.unit = increment_unit(rate.qualifiers) or next(filter(None, map(find_unit, near)), None)
        name_element(rate, draft, steps)
        _date_by_heading(rate, [] if draft.clause else [*headings, node.text])
        return rate


def _service(node: Node) -> Node | None:
    return find_service([above for above in node.path if not above.in_table or above.section_depth])


def _as_printed(draft: Draft, description: str) -> Rate:
    value = draft.value
    rate = Rate(
        place=draft.place,
        printed=value.printed,
        amount=value.amount,
        no_figure=value.no_figure,
        description=description,
        element="",
        element_path=[],
        citation=draft.node.citation,
        sheet=draft.sheet,
        usocs=list(dict.fromkeys(draft.codes)),
        change_symbol=value.symbol,
        footnotes=sorted({link.footnote for link in draft.footnotes}),
        status="review" if draft.doubted else "ok",
        origin=draft.origin,
        ocr_confidence=draft.confidence,
    )
    if draft.position and draft.column:
        rate.table, rate.row, rate.column = draft.position
        rate.row_label, rate.column_heading = draft.node.text or None, draft.column.text or None
    return rate


def _term(draft: Draft, labels: list[str]) -> Term | None:
    named = (find_term(label) for label in reversed(labels) if len(label) < 120)
    return (draft.column.term if draft.column else None) or next(filter(None, named), None)


def _position(draft: Draft, labels: list[str]) -> Position | None:
    if draft.column is None:
        return None
    pieces = [draft.node.text, *draft.node.text.split(", ")[1:], *labels[-2:-1]]
    return draft.column.position or next((find_position(piece) for piece in pieces if is_only_position(piece)), None)


def _date_by_heading(rate: Rate, texts: list[str]) -> None:
    """A column or row that is dated itself: "Effective 7/1/2015", "1/1/2014 through 6/30/2015"."""
    for text in texts:
        dates = list(find_dates(text))
        words = _BEFORE_A_DATE.fullmatch(text[: dates[0].start].strip()) if dates else None
        if not words:
            continue
        first, last = dates[0].date, dates[-1].date
        if words["through"] or words["before"]:
            rate.effective_to = first + _DAY if words["through"] else first
        else:
            rate.effective_from, rate.effective_to = first, last + _DAY if last > first else None
        return
