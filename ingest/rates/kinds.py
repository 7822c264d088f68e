"""Whether a price is recurring, nonrecurring or for usage. The words nearest the amount decide."""

import re

from ingest.layout.services import is_structural
from ingest.model import Kind, Rate
from ingest.notation.charges import (
    PER_USE,
    column_kind,
    implied_kind,
    is_labour,
    is_only_kind,
    is_standing_charge,
    stated_kind,
)
from ingest.notation.terms import TERM, is_only_term
from ingest.prose.language import sentences
from ingest.tables.drafts import Draft
from ingest.tables.headings import Column

NEAR_STEPS = 4
SHORTEST_LABOUR = 600  # seconds
_STARTS_PER_USE = re.compile(r"(?:^|, | )(?=[Pp]er )")
_FOR_BEING_SERVED = re.compile(r"\b(?:customer|basic(?: service)?|demand) charge\b", re.IGNORECASE)
_ON_AN_EVENT = re.compile(r"\b(?:when(?:ever)?|if|each time|upon|for each \w+(?:ion|al|ment))\b", re.IGNORECASE)
_BY_THE_HOUR = re.compile(r"\b(?:per|each) (?:\w+ ){0,3}(?<!kilowatt )hour\b", re.IGNORECASE)
_OF_USE = re.compile(r"\b(?:use|usage|calling)\b", re.IGNORECASE)
_LONG_INCREMENT = re.compile(r"\b(?:15|30|fifteen|thirty)[ -]minute", re.IGNORECASE)
_FINE_AMOUNT = re.compile(r"\.\d{4}")
_FOR_CAPACITY = re.compile(r"(?:per |/)k(?:w|va|var)\b(?!h)|\bdemand charge|customer charge", re.IGNORECASE)


def find_kind(rate: Rate, draft: Draft, steps: list[str]) -> Kind | None:
    if _is_timed_labour(rate, draft, steps):
        return "nonrecurring"
    if _is_hourly_use(draft, steps[-NEAR_STEPS:]):
        return "usage"
    own = draft.kind if draft.clause else _by_words(draft.value.words) or _by_column(draft, steps)
    return (
        own
        or _by_headings(draft, steps)
        or _by_neighbours(draft)
        or ("recurring" if _FOR_BEING_SERVED.search(draft.node.text) and not draft.clause else None)
        or _by_paragraph(draft)
        or _by_far_headings(draft, steps[:-NEAR_STEPS])
        or _by_nature(rate, draft, steps[-NEAR_STEPS:])
    )


def _is_hourly_use(draft: Draft, steps: list[str]) -> bool:
    """A charge by the hour is for labour, unless it is hours of use."""
    words = " ".join([*steps, draft.column.text if draft.column else "", draft.value.words])
    stated = draft.clause or draft.column and draft.column.kind or stated_kind(draft.node.text)
    return not stated and bool(_BY_THE_HOUR.search(words) and _OF_USE.search(words)) and not is_labour(words)


def _is_timed_labour(rate: Rate, draft: Draft, steps: list[str]) -> bool:
    if draft.clause and _LONG_INCREMENT.search(draft.clause):
        return is_labour(f"{draft.node.text} {draft.clause}")
    seconds = (each.low or 0 for each in rate.qualifiers if each.name == "increment" and each.unit == "second")
    return max(seconds, default=0) >= SHORTEST_LABOUR and any(map(is_labour, steps))


def _by_words(words: str) -> Kind | None:
    brief = len(words.split()) < 3
    return stated_kind(words) or (column_kind(words) or implied_kind(words) if brief else None)


def _by_column(draft: Draft, steps: list[str]) -> Kind | None:
    column, label = draft.column, draft.node.text
    if column is None:
        return None
    if column.term and not column_kind(TERM.sub("", column.text)) and (kind := _over_terms(draft, steps)):
        return kind
    if column.kind:
        return "usage" if column.kind == "recurring" and _is_misfiled_usage(draft) else column.kind
    if column.term:
        return "recurring"
    return implied_kind(column.text) or _by_contrast(column, draft.neighbours, label)


def _over_terms(draft: Draft, steps: list[str]) -> Kind | None:
    """Prices by term recur, unless their row or a heading right over the table says otherwise."""
    if kind := stated_kind(draft.node.text) or _named_kind(draft.node.text):
        return kind
    if any(other.kind == "nonrecurring" for other in draft.neighbours):
        return None
    named = (stated_kind(step) or _named_kind(step) for step in reversed(steps[-NEAR_STEPS:]) if len(step) < 50)
    return next(filter(None, named), None)


def _is_misfiled_usage(draft: Draft) -> bool:
    """A charge for each use is sometimes set in the monthly column for want of another."""
    label = draft.node.text
    if not draft.alone_in_row or any(other.kind == "usage" for other in draft.neighbours):
        return False
    unit = _STARTS_PER_USE.search(label)
    return bool(unit and PER_USE.match(label[unit.end() :]) and not re.search(r"(?i)per month|monthly", label))


def _by_contrast(column: Column, neighbours: list[Column], label: str) -> Kind | None:
    """ "Rate" beside "Nonrecurring" recurs, and "First" beside "Monthly" does not."""
    if column.text.lower() == "rate" and {other.kind for other in neighbours} == {None, "nonrecurring"}:
        return stated_kind(label) or "recurring"
    monthly = any(other.kind == "recurring" or other.term for other in neighbours)
    return "nonrecurring" if column.position and monthly and "mile" not in column.text.lower() else None


def _named_kind(label: str) -> Kind | None:
    return column_kind(label) if is_only_kind(label) else None


def _by_headings(draft: Draft, steps: list[str]) -> Kind | None:
    for step in reversed([step for step in steps if not is_only_term(step)][-NEAR_STEPS:]):
        if kind := stated_kind(step) or _named_kind(step):
            return "recurring" if kind == "usage" and _FOR_CAPACITY.search(draft.node.text) else kind
        kind = None if is_structural(step) else implied_kind(step)
        if kind and not (kind == "usage" and _FOR_CAPACITY.search(" ".join([*steps[-2:], draft.value.words]))):
            return kind
    return None


def _by_neighbours(draft: Draft) -> Kind | None:
    kinds = {other.kind for other in draft.neighbours} - {None}
    positioned = draft.column is not None and draft.column.position is not None
    return kinds.pop() if len(kinds) == 1 and not (positioned and kinds == {"recurring"}) else None


def _by_paragraph(draft: Draft) -> Kind | None:
    for above in reversed(draft.node.path[-3:]):
        text = " ".join(block.text for block in above.blocks[:4])
        stated = {stated_kind(sentence) for sentence in sentences(text[:2000])} - {None}
        if len(stated) == 1:
            return stated.pop()
    return None


def _by_far_headings(draft: Draft, steps: list[str]) -> Kind | None:
    if kind := next(filter(None, map(stated_kind, reversed(steps))), None):
        return kind
    return "nonrecurring" if draft.origin == "table" and "nonrecurring" in map(implied_kind, steps[1:]) else None


def _by_nature(rate: Rate, draft: Draft, steps: list[str]) -> Kind | None:
    words = " ".join([*steps, rate.column_heading or "", draft.value.words, draft.clause])
    if rate.term_min is not None or is_standing_charge(words) or re.search(r"(?i)\bdemand\b", words):
        return "recurring"
    if _FINE_AMOUNT.search(draft.value.printed) and -1 < (draft.value.amount or 0) < 1:
        return "usage"  # only use is priced in hundredths of a cent
    return "nonrecurring" if re.search(r"(?i)\bfees?\b", words) or _ON_AN_EVENT.search(draft.clause) else None
