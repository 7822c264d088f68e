"""Waivers, caps, minimums, and how tiers are counted."""

import re
from collections.abc import Iterator
from typing import Literal

from ingest.model.rules import DecliningBlocks, Limit, MinimumQuantity, PooledTiers, Proviso, Scope, Waiver, name_words
from ingest.prose.rules.conditions import CIRCUMSTANCE, take_term
from ingest.prose.rules.offerings import listed_names
from ingest.prose.rules.passages import Found, Passage
from ingest.prose.rules.wording import Sentence, Wording

_ONE_TIME = re.compile(r"non-?recurring|installation|establishment|one-time|\bnrcs?\b|set-?up|connection charge")
_WAIVED = Wording(
    "waived|waive|waives|forgiven",
    "not be? apply|applicable|charged|billed|assessed",
    "no nonrecurring|installation|non|one|setup ... applies|apply|charged|billed|due|charge|charges",
)
_ANY_TERM = Wording(
    "under|on|with|signs|sign a|any? contract|term plan|agreement|plans|agreements|commitment|contract",
    "other than month to month",
    "under contract",
)
_SOME_ORDERS = r"\blit\b|on-net|\bwhere (?:facilities|fiber)|\b(?:new|first-time|qualifying) (?:customer|subscriber)"
_WAIVED_SUBJECT = re.compile(r"(?:^|, )([^,]+?(?:[Cc]harges?|[Ff]ees?)) (?:will|shall|do|does|is|are)\b")
_WAIVED_OBJECT = re.compile(r"\b(?:waives?|no) ([\w -]{3,60}? (?:[Cc]harges?|[Ff]ees?))\b")
_CONDITION = re.compile(
    r"\b(?:terms?|contracts?|months?|years?|customers?|subscribers?|orders|plans?)\b", re.IGNORECASE
)
_WAIVED_FOR = re.compile(
    r"\b(?:apply|applicable|waived|charges?) (?:for|to|on) (?:the establishment of )?(.+?)"
    r"(?: rate element| when| if| provided| furnished| ordered| is| are|[.,]|$)"
)
_MAXIMUM = Wording(
    "maximum|cap ... <money>",
    "capped|limited at|to <money>",
    "not|never ... exceed <money>",
    "no|not ... more than <money>",
)
_MINIMUM = Wording(
    "minimum ... <money>",
    "<money> monthly|usage? minimum",
    "billed|pays|charged at least <money>",
    "less than <money> ... difference",
    "no|not|never be? less than <money>",
)
_NOT_A_CHARGE = r"liab|damage|deposit|credit|defer|terminat|late |construction|balance|check|above the allowance"
_LEAST_COUNT = Wording("minimum of <number>", "must ... at least <number>")
_COUNTED = re.compile(
    r"(?:minimum of|at least) \S+(?: \(\d+\))? ((?:[\w-]+ ){0,2}?(?:lines|seats|trunks|channels|ports|stations|paths"
    r"|users|circuits|sessions|mailboxes))\b"
)
_DECLINING = Wording(
    "declining block|blocks",
    "tiers|blocks|rates are graduated|cumulative|incremental",
    "each block|tier|band ... applies|apply only to",
    "rate|rates ... applies|apply only to ... within|in that|the|each block|tier|band",
)
_POOLED = re.compile(
    r"(?:total|combined) (?:number|quantity) of (.+?)(?: at | in | on | will| is | determines).*"
    r"(?:determine|select|set)s? the (?:discount|rate|price|tier|volume)"
)


def read_charges(passages: list[Passage]) -> Iterator[Found]:
    for passage in passages:
        lower = passage.lower
        has_term = "term" in lower or "contract" in lower or "year" in lower or "month" in lower
        readers = [
            reader
            for reader, might_be in (
                (
                    _read_waiver,
                    has_term and ("waive" in lower or "not " in lower or "no " in lower) and _ONE_TIME.search(lower),
                ),
                (
                    _read_limit,
                    "$" in lower and any(w in lower for w in ("imum", "exceed", " cap", " than", "least")),
                ),
                (_read_least_count, "minimum of" in lower or "at least" in lower),
                (_read_tiers, "block" in lower or "tier" in lower or "number of" in lower and "determine" in lower),
            )
            if might_be
        ]
        if readers:
            yield from (
                found for sentence in passage.fresh_sentences() for read in readers for found in read(sentence, passage)
            )


def _read_waiver(sentence: Sentence, passage: Passage) -> Iterator[Found]:
    if not _ONE_TIME.search(sentence.lower) or sentence.mentions(
        rf"{CIRCUMSTANCE}|terminat|disconnect|\bmay\b|\bfull\b|reappl|deferr"
    ):
        return
    if not sentence.mentions(r"term|contract|year|month") or not _WAIVED.is_in(sentence):
        return
    term = take_term(sentence) or ((1, None) if _ANY_TERM.is_in(sentence) else None)
    if term is None:
        return
    if sentence.mentions(_SOME_ORDERS):
        yield passage.rule(Proviso(about="charges", scope=passage.scope()), sentence)
        return
    if sentence.unused("share", "months", "money", "date"):
        yield passage.unread("charges", sentence)
        return
    named = (
        _WAIVED_SUBJECT.search(sentence.text) or _WAIVED_OBJECT.search(sentence.text),
        _WAIVED_FOR.search(sentence.text),
    )
    subject, purpose = (
        listed_names(found[1], passage.service) if found and not _CONDITION.search(found[1]) else () for found in named
    )
    is_general = all(name_words(name) <= {"installation", "setup", "connection"} for name in subject)
    elements = purpose or subject if is_general else subject
    yield passage.rule(Waiver(term_min=term[0], term_max=term[1], scope=passage.scope(elements)), sentence)


def _read_limit(sentence: Sentence, passage: Passage) -> Iterator[Found]:
    if "$" not in sentence.text or sentence.mentions(_NOT_A_CHARGE):
        return
    charge = _limited_charge(sentence)
    if charge == "recurring" and {rate.kind for rate in passage.noted_rates} == {"usage"}:
        charge = "usage"
        sentence.use(*(each for each in sentence.all("months") if each.value == 1 and not each.nth))
    bound: Literal["minimum", "maximum"]
    for bound, wording in (("maximum", _MAXIMUM), ("minimum", _MINIMUM)):
        if charge and (amount := sentence.take(wording)):
            scope = passage.scope()
            if charge in ("recurring", "nonrecurring") and not scope.noted:
                scope = Scope(sections=(passage.paragraph.citation,)) if sentence.unused("money") else scope
            if (
                sentence.unused("share", "months")
                or charge == "recurring"
                and sentence.mentions(r"\b(?:per|each) (?!month|account|bill)")
            ):
                yield passage.rule(Proviso(about="charges", scope=scope), sentence)
            else:
                yield passage.rule(Limit(bound=bound, amount=amount.decimal, charge=charge, scope=scope), sentence)


def _limited_charge(sentence: Sentence) -> Literal["usage", "call", "recurring", "nonrecurring"] | None:
    if sentence.mentions(r"(?:per|each|a|any|single|one|no) call\b") and not sentence.mentions("month"):
        return "call"
    if sentence.mentions(r"usage|\bcalls\b|calling|\btoll\b"):
        return "usage"
    if _ONE_TIME.search(sentence.lower):
        return "nonrecurring"
    return "recurring" if sentence.mentions("month") else None


def _read_least_count(sentence: Sentence, passage: Passage) -> Iterator[Found]:
    counted = _COUNTED.search(sentence.text)
    if counted and not sentence.mentions(r"\b(?:if|qualify|for \d)\b") and (least := sentence.take(_LEAST_COUNT)):
        yield passage.rule(MinimumQuantity(count=int(least.value), of=counted[1], scope=passage.scope()), sentence)


def _read_tiers(sentence: Sentence, passage: Passage) -> Iterator[Found]:
    if sentence.mentions(r"block|tier") and _DECLINING.is_in(sentence):
        yield passage.rule(DecliningBlocks(scope=passage.scope()), sentence)
    elif (pooled := _POOLED.search(sentence.text)) and (counted := listed_names(pooled[1], passage.service)):
        yield passage.rule(PooledTiers(counted=counted, scope=passage.scope()), sentence)
