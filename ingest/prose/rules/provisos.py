"""Footnotes and sentences that add to a price or make it conditional, in ways that an order cannot show."""

import re
from collections.abc import Iterator

from ingest.model.rules import Proviso, Scope
from ingest.prose.rules.conditions import CIRCUMSTANCE
from ingest.prose.rules.passages import Found, Passage
from ingest.prose.rules.wording import Sentence, Wording

_SCREEN = re.compile(r"addition|also|plus|those|separately|other|appl|bill|charged|only|waive|omit|\bmade\b|free")
_ADDS = Wording(
    "in addition to ... rate|rates|charge|charges",
    "in addition , ... charge|charges|rate|rates|usage",
    "rates|charges|charge ... also apply|applies",
    "rates|charges|charge ... apply|applies in addition",
    "additional|other .. charges may|will? apply",
    "plus ... applicable ... charges|rates",
    "charges will be those",
    "billed|charged|priced|quoted separately",
    "connection|ordering charges apply",
)
_CONDITIONAL = Wording(
    "not be? billed|charged|assessed",
    "waived",
    "is|are|be completed|furnished|provided? free",
    "does|do not apply",
    "charge|charges|fee|fees .. not apply|applicable",
    "charge|charges|fee|fees .. waived|omitted",
    "charge|charges|fee|fees|rate|rates is|are? applicable|applies|apply|available only",
    "charge|charges|fee|fees|rate|rates is|are? only applicable|applies|apply|available",
    "only ... billed|charged",
    "billed|charged for? no|not less|fewer than",
    "billed|charged for? at least",
    "maximum of <number> .. applies|apply",
    "installation|nonrecurring|setup charge|charges applies|apply once? per|once",
)
_EXCUSED = Wording(
    "charge|charges|fee|fees .. waived|omitted when|if|where",
    "charge|charges|fee|fees .. not be? apply|applicable|billed|charged|made|assessed when|if|where",
)


def read_provisos(passages: list[Passage], rules: list[Found]) -> Iterator[Found]:
    """A condition is a proviso only where none of the `rules` was read from its sentence."""
    read = {(rule.place, rule.text) for rule in rules}
    for passage in passages:
        is_note = passage.footnote is not None and passage.scope().noted
        if is_note or re.search(r"waived|omitted|not (?:be )?(?:appl|billed|charged|made|assessed)", passage.lower):
            for sentence in passage.sentences:
                is_new = (sentence.place, sentence.text) not in read
                if _SCREEN.search(sentence.lower) and (scope := _scope(sentence, passage, is_note, is_new)):
                    is_monthly = sentence.mentions(r"^(?:the )?month.to.month (?:rate|charge)")
                    yield passage.rule(Proviso(about="charges", month_to_month=is_monthly, scope=scope), sentence)


def _scope(sentence: Sentence, passage: Passage, is_note: bool, is_new: bool) -> Scope | None:
    if is_note:
        return passage.scope() if _ADDS.is_in(sentence) or is_new and _CONDITIONAL.is_in(sentence) else None
    if not (is_new and passage.paragraph.service and _EXCUSED.is_in(sentence)):
        return None
    # The rates may be in the next paragraph, unless the sentence is about some other kind of order.
    nearby = [passage.paragraph, *passage.ancestors[: not sentence.mentions(rf"{CIRCUMSTANCE}|terminat")]]
    for citation in (each.citation for each in nearby):
        if citation and passage.offerings.has_table_within(passage.paragraph.service, citation):
            return Scope(sections=(citation,))
    return None
