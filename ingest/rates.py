"""Drafts to rates: the path that describes each, and the typed fields that the path gives."""

import re
from decimal import Decimal
from functools import cache

from ingest.layout.outline.nodes import Node, is_heading
from ingest.layout.services import find_service, is_structural
from ingest.model import Kind, Qualifier, Rate
from ingest.notation.amounts import MONEY
from ingest.notation.charges import (
    PER_USE,
    find_position,
    find_unit,
    implied_kind,
    is_labour,
    is_only_kind,
    is_only_position,
    is_standing_charge,
    stated_kind,
)
from ingest.notation.dates import find_dates
from ingest.notation.qualifiers import read_qualifiers
from ingest.notation.terms import TERM, Term, find_term, is_only_term
from ingest.prose.language import sentences
from ingest.tables.drafts import Draft
from ingest.tables.headings import Column, column_kind

LONGEST_DESCRIPTION = 900
LONGEST_STEP = 220
JOIN = " > "
_HEADING_FILLER = re.compile(
    r"\b(?:(?:non-? ?)?recurring|monthly|one[- ]time|installation|rates?|charges?|fees?|prices?|amount|MRC|NRC|S ?& ?E|term"
    r"|contract|first|initial|additional|add'?l?|subsequent|each|or|fraction|thereof|per month|plan [A-Z]|by \w+|minutes?|seconds?"
    r"|per|half|hour|payments?|plans?)\b|[\W\d_]+",
    re.IGNORECASE,
)
_SERIES = re.compile(r"\b(rate (?:group|band|class)|zone|band|tier)s?\b", re.IGNORECASE)
_STARTS_PER_USE = re.compile(r"(?:^|, | )(?=[Pp]er )")


class RateBuilder:
    def __init__(self) -> None:
        self._service = cache(_service)
        self._step = cache(_step)

    def service_of(self, node: Node) -> Node | None:
        while node.parent and node.in_table and not node.section_depth:
            node = node.parent
        return self._service(node)

    def build(self, draft: Draft) -> Rate:
        node, value, column = draft.node, draft.value, draft.column
        service = self.service_of(node)
        nodes = node.path[node.path.index(service) :] if service else node.path
        # A sentence's own clause stands for the paragraph that holds it.
        steps = [(above.name or "") if draft.clause and above is node else self._step(above) for above in nodes]
        steps = [step for at, step in enumerate(steps) if step and step not in steps[:at]]
        own = [self._step(above) for above in nodes if above is not service and (above.in_table or is_heading(above.text))]
        headings = column.parts if column else []
        tail = [*headings, value.words] if not draft.clause else [draft.clause]
        rate = Rate(
            place=draft.place,
            printed=value.printed,
            amount=value.amount,
            no_figure=value.no_figure,
            description=_describe([*steps, *filter(None, tail)]),
            element="",
            element_path=[],
            service=service.name if service else None,
            citation=node.citation,
            sheet=draft.sheet,
            usocs=list(dict.fromkeys(draft.codes)),
            change_symbol=value.symbol,
            footnotes=sorted({index for index, _ in draft.footnotes}),
            status="review" if draft.doubted else "ok",
            origin=draft.origin,
            ocr_confidence=draft.confidence,
        )
        if draft.position:
            rate.table, rate.row, rate.column = draft.position
            rate.row_label, rate.column_heading = node.text or None, column.text or None if column else None
        term = column.term if column else None
        term = term or next(filter(None, (_label_term(text) for text in reversed(own))), None)
        rate.term_min, rate.term_max = term or (None, None)
        rate.position = column.position if column else None
        if not rate.position and not draft.clause:
            pieces = [node.text, *node.text.split(", ")[1:], *own[-2:-1]]
            rate.position = next((find_position(piece) for piece in pieces if is_only_position(piece)), None)
        rate.qualifiers = _qualifiers(draft, own)
        rate.kind = "nonrecurring" if _is_timed_labour(rate, steps) else _kind(draft, steps, term)
        near = [value.words, *reversed(headings), *reversed(steps[-3:] if not draft.clause else [])]
        rate.unit = next(filter(None, map(find_unit, near)), None)
        if increment := next((each for each in rate.qualifiers if each.name == "increment"), None):
            rate.unit = _increment_unit(increment, rate.kind) or rate.unit
        _name_element(rate, draft, steps)
        _date_by_heading(rate, [*headings, node.text if not draft.clause else ""])
        return rate


def _service(node: Node) -> Node | None:
    return find_service([above for above in node.path if not above.in_table or above.section_depth])


def _step(node: Node) -> str:
    """What a node adds to a path: its heading, its label, or the first sentence of its text."""
    text = node.text.strip(" :")
    if not node.in_table and not is_heading(node.text):
        text = node.name or sentences(text)[0]
    text = re.sub(r" ?\((?:DELETED|Deleted)\)", "", text).rstrip(":.- ") if len(text) > 4 else text
    return text if len(text) <= LONGEST_STEP else text[:LONGEST_STEP].rpartition(" ")[0] + "…"


def _describe(steps: list[str]) -> str:
    limit = LONGEST_STEP * 2
    while len(description := JOIN.join(steps)) > LONGEST_DESCRIPTION and limit > 10:
        limit -= 20
        steps = [*(step if len(step) <= limit else step[:limit] + "…" for step in steps[:-1]), steps[-1]]
    return description[:LONGEST_DESCRIPTION]


def _label_term(text: str) -> Term | None:
    return find_term(text) if len(text) < 120 else None


def _qualifiers(draft: Draft, labels: list[str]) -> list[Qualifier]:
    """Of two qualifiers of one name, the nearer to the amount counts."""
    found: dict[str, Qualifier] = {}
    for label in labels:
        for piece in dict.fromkeys([label, *label.split(", ")]) if draft.stub else [label]:
            found.update({each.name: each for each in read_qualifiers(piece, draft.stub)[0] if each.name not in found or piece is label})
    rest = []
    for part in _named_parts(draft.column) if draft.column else []:
        own = read_qualifiers(part, draft.column.text if draft.column else "", heading=True)[0]
        found.update({each.name: each for each in own})
        for each in own:
            part = re.sub(re.escape(each.text), "", part, flags=re.IGNORECASE) if each.name not in ("bound", "customer_class") else ""
        if _HEADING_FILLER.sub("", TERM.sub("", part)) or re.fullmatch(r"[\d()/ ]+", part) or re.search(r"(?i)per mile", part):
            rest.append(part.strip())
    if rest and draft.column and _has_twin(draft.column, draft.neighbours):
        found["column"] = Qualifier("column", " ".join(rest))
    return list(found.values())


def _named_parts(column: Column) -> list[str]:
    """A bare "II" under "By Rate Group" is "Rate Group II"."""
    series = _SERIES.search(" ".join(column.parts[:-1]))
    if series and re.fullmatch(r"\d\d?|[A-Z]|[IVX]+", column.parts[-1]):
        return [f"{series[1].title()} {column.parts[-1]}"]
    return column.parts


def _has_twin(column: Column, columns: list[Column]) -> bool:
    """Whether another column has the same kind, term and position, so that only its words tell it apart."""
    traits = column.kind, column.term, column.position
    return any(other is not column and (other.kind, other.term, other.position) == traits for other in columns)


def _increment_unit(increment: Qualifier, kind: Kind | None) -> str | None:
    if increment.unit == "mile":
        parts = {Decimal(1): "mile", Decimal("0.5"): "half mile", Decimal("0.25"): "quarter mile", Decimal("0.1"): "tenth mile"}
        return parts.get(increment.low or Decimal(0))
    seconds = int(increment.low or 0)
    named = {60: "minute", 1800: "half hour", 3600: "hour"}.get(seconds)
    return named or (f"{seconds // 60} minutes" if seconds % 60 == 0 else f"{seconds} seconds")


def _kind(draft: Draft, steps: list[str], term: Term | None) -> Kind | None:
    """From the cell outwards: its own words, its column, its row, the headings above, the paragraph's text."""
    column, label = draft.column, draft.node.text
    if draft.clause:
        if draft.kind:
            return draft.kind
    elif kind := stated_kind(draft.value.words) or _column_kind(draft, column, label):
        return kind
    for step in reversed([step for step in steps if not is_only_term(step)][-4:]):
        if kind := stated_kind(step):
            return "recurring" if kind == "usage" and _is_demand(label) else kind
        if kind := column_kind(step) if is_only_kind(step) else None:
            return kind
        if (kind := implied_kind(step)) and not is_structural(step) and not (kind == "usage" and _is_demand(" ".join(steps[-2:]) + draft.value.words)):
            return kind
    kinds = {other.kind for other in draft.neighbours} - {None}
    if len(kinds) == 1 and not (column and column.position and kinds == {"recurring"}):
        return kinds.pop()
    near = " ".join([*steps[-4:], column.text if column else "", draft.value.words, draft.clause])
    for above in reversed(draft.node.path[-3:]):
        text = " ".join(block.text for block in above.blocks[:4])
        stated = {stated_kind(sentence) for sentence in sentences(text[:2000])} - {None}
        if len(stated) == 1:
            return stated.pop()
    if kind := next(filter(None, map(stated_kind, reversed(steps[:-4]))), None):
        return kind
    if draft.origin == "table" and "nonrecurring" in map(implied_kind, steps[1:-4]):
        return "nonrecurring"
    if term or is_standing_charge(near) or re.search(r"(?i)\bdemand\b", near):
        return "recurring"
    if draft.value.decimals > 3 and abs(draft.value.amount or 0) < 1:
        return "usage"  # only use is priced in hundredths of a cent
    return "nonrecurring" if re.search(r"\bfees?\b", near, re.IGNORECASE) else None


def _is_timed_labour(rate: Rate, steps: list[str]) -> bool:
    timed = any(each.name == "increment" and each.unit == "second" and (each.low or 0) >= 600 for each in rate.qualifiers)
    return timed and any(map(is_labour, steps))


def _is_demand(text: str) -> bool:
    return bool(re.search(r"(?:per |/)k(?:w|va|var)\b(?!h)|\bdemand charge|customer charge", text, re.IGNORECASE))


def _column_kind(draft: Draft, column: Column | None, label: str) -> Kind | None:
    if column is None:
        return None
    kind = column.kind
    if kind == "recurring" and draft.alone_in_row and not any(other.kind == "usage" for other in draft.neighbours):
        # A charge for each use is sometimes set in the monthly column for want of another.
        units = [label[found.end() :] for found in _STARTS_PER_USE.finditer(label)]
        if units and PER_USE.match(units[0]) and not re.search(r"(?i)per month|monthly", label):
            return "usage"
    if kind:
        return kind
    if column.term:
        return stated_kind(label) or (column_kind(label) if is_only_kind(label) else None) or "recurring"
    if kind := implied_kind(column.text):
        return kind
    if column.text.lower() == "rate" and {other.kind for other in draft.neighbours} == {None, "nonrecurring"}:
        return stated_kind(label) or "recurring"
    monthly = any(other.kind == "recurring" or other.term for other in draft.neighbours)
    return "nonrecurring" if column.position and monthly and not re.search(r"(?i)mile", column.text) else None


def _varies_element(step: str, stub: str) -> bool:
    """Whether a label only picks among the rates of one element."""
    return is_only_term(step) or is_only_kind(step) or read_qualifiers(step, stub)[1]


def _name_element(rate: Rate, draft: Draft, steps: list[str]) -> None:
    path = []
    for step in steps:
        pieces = step.split(", ")
        if len(pieces) > 1 and is_only_term(pieces[-1]):
            step = ", ".join(pieces[:-1])
        if not _varies_element(step, draft.stub):
            path.append(step)
    named_column = next((each for each in rate.qualifiers if each.name == "column"), None)
    if named_column and is_only_kind(draft.node.text):  # a transposed table
        path.append(named_column.text)
        rate.qualifiers.remove(named_column)
    if draft.clause:
        path.append(" ".join(MONEY.sub("", draft.clause).split()))
    rate.element_path = path = path or steps[-1:] or [rate.description or rate.printed]
    named = [step for step in path if not is_structural(step)] or path
    if draft.clause:
        rate.element = draft.node.name if draft.node.name in named[1:] and draft.origin == "prose" else draft.clause
    elif len(named) > 2 and re.match(r"(?i)(?:per|each|fixed|first|for)\b", named[-1]):
        rate.element = f"{named[-2]}, {named[-1]}"
    else:
        rate.element = named[-1]


def _date_by_heading(rate: Rate, texts: list[str]) -> None:
    """A column or row that is dated itself: "Effective 7/1/2015", "1/1/2014 through 6/30/2015"."""
    for text in texts:
        dates = list(find_dates(text))
        before = text[: dates[0].start].strip().lower() if dates else ""
        if not dates or not re.fullmatch(r"(?:[\w ]*\b(?:effective|eff\.|beginning|starting|as of|from)|(?:rates? )?(?:on (?:or|and) after|through|before|prior to|until))?[ :(]*", before):
            continue
        first, last = dates[0].date, dates[-1].date
        if re.search(r"through|before|prior|until", before):
            rate.effective_to = first.fromordinal(first.toordinal() + ("through" in before))
        else:
            rate.effective_from = first
            rate.effective_to = last.fromordinal(last.toordinal() + 1) if last > first else None
        return
