"""Conditions that several kinds of rule share: the contract's term, its date, and those that no order can show."""

import datetime

from ingest.prose.rules.quantities import Quantity
from ingest.prose.rules.wording import Sentence, Wording

TermRange = tuple[int, int | None]

_CONTRACT = "term|terms|contract|contracts|agreement|agreements|plan|plans|commitment|commitments|period|periods"
_TERM_AT_LEAST = Wording(
    "<months> or|and more|longer|greater|over|above",
    "least <months>",
    "minimum term|period|commitment? of <months>",
)
_TERM_ABOVE = Wording("more|longer|greater than <months>", "over|exceeding <months>")
_TERM_AT_MOST = Wording("<months> or less|shorter|fewer")
_TERM = Wording(
    f"<months> service|payment|pricing? {_CONTRACT}",
    f"{_CONTRACT} of|for <months>",
    "signs|sign|commits|commit|committing|signing|subscribes ... for|to <months>",
)
_SIGNED = "signed|executed|entered|established|ordered|initiated|dated|made|begun|starting|beginning|commencing|placed"
_SIGNED_FROM = Wording(f"{_SIGNED} ... on or after <date>", f"{_SIGNED} ... since|from <date>")
_SIGNED_UNTIL = Wording(f"{_SIGNED} ... on or before|prior to? <date>", f"{_SIGNED} ... through|by|until <date>")
_SIGNED_AFTER = Wording(f"{_SIGNED} ... after <date>")
_SIGNED_BEFORE = Wording(f"{_SIGNED} ... before|prior to? <date>")
_GRANDFATHERED = Wording("application|provision|regulation|rule|paragraph|method ... grandfathered ... <date>")
_DAY = datetime.timedelta(1)

# Events and kinds of customer that an order says nothing of.
CIRCUMSTANCE = (
    r"\b(?:conver[ts]|upgrad|migrat|mov(?:e|es|ed|ing)\b|relocat|replac|renegotiat|renew|extension period"
    r"|term extension"
    r"|promotion|competiti|win.?back|school|librar|government|non-?profit|disab|lifeline|senior|employee|discretion"
    r"|for cause|breach|change[sd]? (?:to|from|of service|in jurisdiction)|higher order|rate increase)"
)


def take_term(sentence: Sentence) -> TermRange | None:
    """The contract terms that a sentence is about."""
    if least := sentence.take(_TERM_AT_LEAST):
        return int(least.value), None
    if above := sentence.take(_TERM_ABOVE):
        return int(above.value) + 1, None
    if most := sentence.take(_TERM_AT_MOST):
        return 1, int(most.value)
    named: list[Quantity] = []
    while term := sentence.take(_TERM):
        named.append(term)
    return (int(min(each.value for each in named)), int(max(each.top for each in named))) if named else None


def take_signing_dates(sentence: Sentence) -> tuple[datetime.date | None, datetime.date | None]:
    """The first and the last day on which a contract was signed, for the sentence to govern it."""
    first = last = None
    if day := sentence.take(_SIGNED_FROM):
        first = day.date
    if day := sentence.take(_SIGNED_UNTIL) or sentence.take(_GRANDFATHERED):
        last = day.date
    if day := sentence.take(_SIGNED_AFTER):
        first = day.date + _DAY
    if day := sentence.take(_SIGNED_BEFORE):
        last = day.date - _DAY
    return first, last
