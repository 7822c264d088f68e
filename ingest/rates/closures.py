"""Which rates a closing sentence concerns, and the dates that it gives them."""

import re
from dataclasses import dataclass

from ingest.layout.outline.nodes import Node
from ingest.layout.services import is_structural
from ingest.model import Rate
from ingest.prose.availability import Closing, telling_words
from ingest.tables.drafts import Draft


@dataclass
class PlacedClosing:
    closing: Closing
    node: Node
    service: Node | None
    footnote: int | None = None


def apply_closings(closings: list[PlacedClosing], rates: list[Rate], drafts: list[Draft]) -> None:
    by_footnote: dict[int | None, list[int]] = {}
    for index, placed in enumerate(closings):
        by_footnote.setdefault(placed.footnote, []).append(index)
    by_scope: dict[Node, list[int]] = {}
    for index in by_footnote.get(None, []):
        if scope := _scope(closings[index]):
            by_scope.setdefault(scope, []).append(index)
    for rate, draft in zip(rates, drafts, strict=True):
        noted = [index for note, partial in draft.footnotes if not partial for index in by_footnote.get(note, [])]
        noted = [index for index in noted if not _ends_something_else(closings[index].closing, rate)]
        stated = [
            index for node in draft.node.path for index in by_scope.get(node, []) if _names(closings[index], rate)
        ]
        for index in sorted({*noted, *stated}):
            _apply(closings[index].closing, index, rate)


def _scope(placed: PlacedClosing) -> Node | None:
    """A sentence that names what it closes reaches its whole service; one that does not, its own paragraph."""
    closing, node = placed.closing, placed.node
    if placed.service and (closing.subject or closing.terms or closing.whole_service):
        return placed.service
    while node.parent and node is not placed.service and (not node.label and not node.name or is_structural(node.text)):
        node = node.parent
    return node if node.parent else None


def _names(placed: PlacedClosing, rate: Rate) -> bool:
    words = telling_words(rate.description)
    return all(word in words or re.sub("s$", "", word) in words for word in placed.closing.subject)


def _ends_something_else(closing: Closing, rate: Rate) -> bool:
    """A note on a row can tell of another offering's end, as of two-party lines beside the one-party rates."""
    if closing.kind != "discontinued" or closing.whole_service:
        return False
    words = telling_words(rate.description)
    shared = sum(word in words or word.removesuffix("s") in words for word in closing.subject)
    return bool(closing.subject) and shared * 2 <= len(closing.subject)


def _apply(closing: Closing, index: int, rate: Rate) -> None:
    whole = closing.customer_class is None
    if closing.terms:
        low, high = closing.terms
        top = rate.term_max if rate.term_max is not None else float("inf")
        if rate.term_min is not None and (top < low or high is not None and rate.term_min > high):
            return
        whole = whole and rate.term_min is not None and rate.term_min >= low and (high is None or top <= high)
    rate.closures.append(index)
    if whole and closing.date and closing.kind == "closed":
        rate.closed_to_new = min(closing.date, rate.closed_to_new or closing.date)
    elif whole and closing.date:
        rate.effective_to = min(closing.date, rate.effective_to or closing.date)
