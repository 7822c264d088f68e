"""The path that describes a rate, and the part of it that names the rate element."""

import re

from ingest.layout.outline.nodes import Node, is_heading
from ingest.layout.services import is_structural
from ingest.model import Rate
from ingest.notation.amounts import MONEY
from ingest.notation.charges import is_only_kind
from ingest.notation.qualifiers import read_qualifiers
from ingest.notation.terms import is_only_term
from ingest.prose.language import sentences
from ingest.tables.drafts import Draft

LONGEST_DESCRIPTION = 900
LONGEST_STEP = 220
JOIN = " > "
_LEANS_ON_PARENT = re.compile(r"(?:per|each|fixed|first|for)\b", re.IGNORECASE)


def step_of(node: Node) -> str:
    """What a node adds to a path: its heading, its label, or the first sentence of its text."""
    text = node.text.strip(" :")
    if not node.in_table and not is_heading(node.text):
        text = node.name or sentences(text)[0]
    text = re.sub(r" ?\((?:DELETED|Deleted)\)", "", text).rstrip(":.- ") if len(text) > 4 else text
    return text if len(text) <= LONGEST_STEP else text[:LONGEST_STEP].rpartition(" ")[0] + "…"


def describe(steps: list[str]) -> str:
    limit = LONGEST_STEP * 2
    while len(description := JOIN.join(steps)) > LONGEST_DESCRIPTION and limit > 10:
        limit -= 20
        steps = [*(step if len(step) <= limit else step[:limit] + "…" for step in steps[:-1]), steps[-1]]
    return description[:LONGEST_DESCRIPTION]


def name_element(rate: Rate, draft: Draft, steps: list[str]) -> None:
    path = [step for step in map(_without_term, steps) if not _only_picks_a_rate(step, draft.stub)]
    named_column = next((each for each in rate.qualifiers if each.name == "column"), None)
    if named_column and is_only_kind(draft.node.text):  # a transposed table
        path.append(named_column.text)
        rate.qualifiers.remove(named_column)
    if draft.clause:
        path.append(" ".join(MONEY.sub("", draft.clause).split()))
    rate.element_path = path = path or steps[-1:] or [rate.description or rate.printed]
    named = [step for step in path if not is_structural(step)] or path
    if draft.clause:
        heading = draft.node.name if draft.origin == "prose" else None
        rate.element = heading if heading and heading in named[1:] else draft.clause
    elif len(named) > 2 and _LEANS_ON_PARENT.match(named[-1]):
        rate.element = f"{named[-2]}, {named[-1]}"
    else:
        rate.element = named[-1]


def _without_term(step: str) -> str:
    head, comma, last = step.rpartition(", ")
    return head if comma and is_only_term(last) else step


def _only_picks_a_rate(step: str, stub: str) -> bool:
    return is_only_term(step) or is_only_kind(step) or read_qualifiers(step, stub)[1]
