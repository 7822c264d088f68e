"""Paying nonrecurring charges by the month, at an annuity factor."""

import re
from collections.abc import Iterator
from decimal import Decimal

from ingest.model import FigureTable
from ingest.model.rules import Deferral
from ingest.prose.rules.passages import Found, Passage
from ingest.prose.rules.wording import Sentence, Wording

_DEFERRING = re.compile(r"annuity|defer|install?ments?\b|spread|amortiz|financ")
_FACTOR = re.compile(r"\$? ?(0?\.\d{3,8})")
_PERIOD = re.compile(r"(\d{1,3})(?:[ -]?(?:(y)(?:ea)?rs?|months?|mos?)\.?)?\)?$", re.IGNORECASE)
_WITHIN_TERM = Wording("not ... exceed|longer|beyond ... term|contract|<months>", "no longer than ... term|contract")
_PAYMENTS = Wording("<months>", "<number> equal? monthly installments|payments|instalments")


def read_deferral(passages: list[Passage]) -> Iterator[Found]:
    for passage in passages:
        might_be = passage.tables or any(
            word in passage.lower for word in ("factor", "defer", "multipl", "installment")
        )
        if not might_be or not _DEFERRING.search(passage.context):
            continue
        if not re.search(r"non-?recurring|installation|one-time|connection|annuity|deferred payment", passage.context):
            continue
        sentences = passage.fresh_sentences()
        within_term = any(
            _WITHIN_TERM.is_in(each) for each in sentences if "term" in each.lower or "contract" in each.lower
        )
        tabled = [(table, factors) for table in passage.tables if (factors := _table_factors(table))]
        for table, factors in tabled:
            yield passage.table_rule(Deferral(factors=factors, within_term=within_term, scope=passage.scope()), table)
        for sentence in [] if tabled else sentences:
            if factors := _stated_factors(sentence, passage):
                yield passage.rule(Deferral(factors=factors, within_term=within_term, scope=passage.scope()), sentence)
            elif _factors_in(sentence) or "defer" in sentence.lower and sentence.mentions(r"interest.*(?:%|percent)"):
                yield passage.unread("deferral", sentence)


def _table_factors(table: FigureTable) -> dict[int, Decimal]:
    """The periods may run down the side or along the top."""
    down = [(row.cells[0], row.cells[-1]) for row in table.rows if len(row.cells) == 2]
    across = list(zip(table.headings[1:], table.rows[0].cells[1:], strict=False)) if len(table.rows) == 1 else []
    in_years = bool(re.search(r"years", " ".join(table.headings[:2]), re.IGNORECASE))
    for pairs in (down, across):
        read = [(_PERIOD.search(period), _FACTOR.fullmatch(factor)) for period, factor in pairs]
        factors = {int(p[1]) * (12 if p[2] or in_years else 1): Decimal(f[1]) for p, f in read if p and f}
        if factors and len(factors) == len(pairs) and _are_plausible(factors):
            return factors
    return {}


def _factors_in(sentence: Sentence) -> list[Decimal]:
    if sentence.mentions(r"(?:installment|payment)s? (?:is|are|equals?|of) .* of the (?:amount|total)"):
        return [each.decimal for each in sentence.all("share")]
    return (
        [Decimal(each) for each in _FACTOR.findall(sentence.text)] if sentence.mentions("factor|multipl|times") else []
    )


def _stated_factors(sentence: Sentence, passage: Passage) -> dict[int, Decimal]:
    factors = _factors_in(sentence)
    if (
        not factors
        and sentence.mentions(r"\bequal\b")
        and re.search(r"(?:without|no|free of) interest|interest.free", passage.lower)
    ):
        return {months: Decimal(1) / months for months in _periods(sentence) if months}
    if not factors:
        return {}
    periods = _periods(sentence)
    if not periods:
        periods = list(dict.fromkeys(months for each in passage.sentences for months in _periods(each)))
    if len(factors) == 1:
        periods = list(dict.fromkeys(periods))
    stated = dict(zip(periods, factors, strict=True)) if len(periods) == len(factors) else {}
    return stated if _are_plausible(stated) else {}


def _periods(sentence: Sentence) -> list[int]:
    counted = (hit.quantities[0] for hit in _PAYMENTS.find(sentence))
    return [int(each.value) for each in counted if each.high is None]


def _are_plausible(factors: dict[int, Decimal]) -> bool:
    """The payments must come to at least the amount deferred, and to less than twice it."""
    return all(Decimal("0.99") <= months * factor < 2 for months, factor in factors.items())
