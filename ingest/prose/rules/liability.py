"""One clause on leaving early: what it says is owed, up to how much, and on which conditions."""

import re
from decimal import Decimal
from typing import Any

from ingest.model.rules import Termination
from ingest.prose.rules.conditions import CIRCUMSTANCE, take_signing_dates, take_term
from ingest.prose.rules.passages import Passage
from ingest.prose.rules.wording import Sentence, Wording

OF_A_TERM = re.compile(r"\bterm\b|contract|agreement|commitment|\bearly\b|termination (?:charge|fee|liab)|period")
CHARGE_NAME = r"(?:terminat\w+|disconnection|cancell?ation|liability) (?:liability )?(?:charge|fee|liabilit|penalt)"
_RATE = r"month|recurring|\bmrcs?\b|\brates?\b|revenue|charges|payments|fees|price|billing|\bpaid\b|to pay"
_MONTHLY_RATE = (
    r"monthly|(?<!non)(?<!non-)recurring|\bmrcs?\b|remaining (?:charges|payments)|\brates?\b.*\b(?:times|multiplied)"
    r"|(?:charges|rates?) for the (?:rem|unex|bal|rest)|(?:times|multipl).*\brates?\b"
)
NOT_LIABILITY = (
    r"principal|deferr|\bcosts\b.*incur|\bcost of|deposit|equal to or|or equal to|equals/exceeds|greater than the"
)
_OTHER_TERM = (
    r"shorter|month.to.month|would(?: have|'ve).*(?:term|contract|plan)|(?:completed|expired|actual\w*|longest).*"
    r"\b(?:term|plan)\b|\b(?:term|plan|period)\b.*(?:completed|actually|served|fulfilled)"
    r"|\d.(?:month|year) (?:\w+ )?(?:rate|price)\b.*months (?:in service|served|used|elapsed)"
)
_VAGUE = (
    r"percentage|portion of the (?:monthly|recurring|charges)|a (?:portion|part|share) of|\bshare\b|prorated|pro.rata"
)
_PAST = (
    r"served|complete|in service|\bused\b|received|already|elapsed|so far|\bhad\b|billed to date|was in place|discount"
)
_NOT_IN_FULL = rf"{CIRCUMSTANCE}|{_VAGUE}|coterm|\bformer\b|\bnot?\b(?! yet| to exceed| more)"

_LEFT = "remaining|left|remain|remains|unexpired|unpaid|outstanding|unfulfilled|unused"
REMAINING = Wording(
    "months|month|charges|mrcs|payments|amounts|fees|rates .. remaining|left|remain|remains",
    "remaining|unexpired|unfulfilled|unused .. months|month|monthly|term|recurring|revenue|revenues|mrc|mrcs|contract"
    "|portion|period|life|charges|payments",
    "unpaid|outstanding monthly|recurring|months|mrcs",
    f"{_LEFT} <months>",
    "remainder|balance|rest of ... term|contract|agreement|period|commitment|plan|<months>",
    "through|until|till the? end|expiration|expiry ... term|contract|agreement|period|commitment",
    "months|month still|yet? to reach|go|run|come|be",
    "not yet|been? fallen|served|due|billed|paid|elapsed|used|run",
    "would otherwise? have paid|owed|been ... term|contract|agreement|plan",
    "future|unserved|unbilled .. months|month|charges|payments|mrcs",
    "remainder|rest of its|the|your monthly|recurring",
    "months|month short of",
    "left|still|yet to pay",
    "less|minus ... number of months",
)
_BY_THE_MONTH = Wording("each|every|number .. month|months", "still|yet to be|come")
_IN_FULL = Wording(
    "times|multiplied|multiplying|x|×|all|full|entire|total|sum",
    "pay|pays|owe|owes|liable|responsible|billed|charged|due|payable|equal|equals|is",
)
_DIFFERENCE = Wording(
    "difference between|in",
    "retroactively|retroactive",
    "rate|rates less|minus the .. rate|rates",
    "rerated|repriced|recalculated|recomputed|rebilled",
    "re rated|priced|billed",
    "bill|bills|billed|charge|charged back",
)
_DISCOUNTS_BACK = Wording("repay|repays|refund|refunds|repayment|forfeits|forfeit|back ... discount|discounts|savings")
WAIVED = Wording(
    "nonrecurring|recurring|installation|time|nrcs|setup ... waived",
    "waived ... nonrecurring|recurring|installation|time|nrcs|setup",
    "disconnection|termination charge|fee equal to ... establishment|installation|nonrecurring",
)
_FIXED_MONTHS = Wording(
    "<months> of? the|its|your? monthly|recurring|service? charges|rates|billing|fees|mrc|mrcs|rate"
)
_TIMES_MONTHLY = Wording("<number> times the|its|your monthly")
_MOST_MONTHS = re.compile(r"(?!['’]s?| (?:of|monthly|recurring|charges|billing|rates?|fees|mrcs?)\b)", re.IGNORECASE)
_FLAT = Wording("fee|charge|penalty|liability of|is <money>", "<money> early? termination|cancellation|disconnection")
_CAP = Wording(
    "exceed|exceeding|maximum|capped|limited|most|lesser ... <months>|<money>",
    "no|not more than <months>|<money>",
    "up to <money>|<months>",
    "lesser|lower|smaller ... ... or ... <months>|<money>",
    "or <months>|<money> ... whichever is less|lower|smaller",
)
_THROUGH = Wording(
    f"{_LEFT}|remainder|balance|rest|month|months in|of|within the first|initial? <months>",
    f"{_LEFT}|remainder|balance|rest ... in|of|within the first|initial <months>",
    "to reach <months>",
    "<months> minimum",
)
_WINDOW = Wording(f"{_LEFT}|month|charges|rate|mrc in|of|for months <number> through|to|thru? <number>")
_FROM = Wording(f"{_LEFT}|month|months after|beyond|following the? first|initial? <months>")
_SERVED_BELOW = Wording(
    "within|during|in|before|inside the|its|your first|initial <months>",
    "within|before <months>",
    "prior to completing? the? first? <months>",
    "before completing <months>",
    "less|fewer than <months>",
)
_SERVED_FROM = Wording("after|beyond completing? the|its|your? first|initial? <months>")
_SERVED_IN = Wording("in|during|within the? <months>", "in|during months <number> through|to <number>")
_AT_TERM = Wording(
    "<months> term|line|seat|channel|contract|plan? rate|rates|price", "paid|billed ... on|under|at a|the <months>"
)
_OTHER_TERMS_CHARGE = Wording("the <months> term|plan|contract? termination? liability|charge")


def difference_owed(clause: Sentence) -> Termination | None:
    if clause.all("share"):
        return None
    if clause.mentions(_OTHER_TERM) and _DIFFERENCE.is_in(clause):
        at_term = clause.take(_AT_TERM)
        monthly = 0 if clause.mentions(r"month.to.month") and not clause.mentions(r"shorter|longest") else None
        return Termination(basis="shorter_term", at_term=int(at_term.value) if at_term else monthly)
    return Termination(basis="shorter_term", at_term=0) if _DISCOUNTS_BACK.is_in(clause) else None


def is_share_of_remaining(sentence: Sentence) -> bool:
    if REMAINING.is_in(sentence) and sentence.mentions(_RATE):
        return True
    # With no word of the months gone by, only those to come can be meant.
    return sentence.mentions(r"monthly|\bmrc") and _BY_THE_MONTH.is_in(sentence) and not sentence.mentions(_PAST)


def is_all_of_remaining(clause: Sentence, passage: Passage) -> bool:
    """Whether the remaining charges are owed in full, since no share of them is named."""
    if clause.mentions(_NOT_IN_FULL) or clause.all("money", "share"):
        return False
    if clause.mentions(r"minimum (?:service |billing )?period") and not clause.all("months"):
        return False  # which the minimum period says by itself
    if any(table.role == "percentage" for table in passage.tables) or not OF_A_TERM.search(passage.context):
        return False
    return clause.mentions(_MONTHLY_RATE) and _IN_FULL.is_in(clause)


def remaining_owed(clause: Sentence) -> Termination:
    shares = clause.all("share")
    clause.use(*shares[:1])
    window: dict[str, Any] = {"share": shares[0].decimal if shares else Decimal(1), **take_caps(clause)}
    for name, wording in (("through_month", _THROUGH), ("from_month", _FROM), ("at_term", _AT_TERM)):
        if months := clause.take(wording):
            window[name] = int(months.top)
            if months.nth and name == "through_month":
                window["from_month"] = int(months.value)
    for hit in _WINDOW.find(clause)[:1]:
        first, last = hit.quantities
        clause.use(first, last)
        window |= {"from_month": int(first.value) - 1, "through_month": int(last.value)}
    return Termination(basis="remaining", **window)


def fixed_sum_owed(clause: Sentence, sentence: Sentence) -> Termination | None:
    """So many months' charges, or so many dollars, however much of the term is left."""
    if clause.all("share") or clause.mentions(r"exceed|maximum|more than|capped"):
        return None
    if not sentence.mentions(rf"{CHARGE_NAME}|\bearly\b|(?:before|prior to) the (?:end|expir|term)"):
        return None
    if months := clause.take(_FIXED_MONTHS) or clause.take(_TIMES_MONTHLY):
        return Termination(basis="months", months=int(months.value))
    is_once = clause.mentions(r"\bearly\b|terminat|\bterm\b") and not clause.mentions(
        r"(?:per|each|every|a) (?:\w+ )?month"
    )
    if is_once and (amount := clause.take(_FLAT)):
        per_unit = clause.mentions(r"\b(?:per|each) (?!account|order|customer|contract|agreement)")
        return Termination(basis="flat", amount=amount.decimal, per_unit=per_unit)
    return None


def other_terms_charge(clause: Sentence, earlier: list[Termination]) -> Termination | None:
    """A longer term may owe "the 12-month term's charge": that rule, at that term's rate."""
    for hit in _OTHER_TERMS_CHARGE.find(clause)[:1]:
        months = int(hit.quantities[0].value)
        for other in reversed(earlier):
            if other.basis == "remaining" and other.term_min == other.term_max == months:
                clause.use(*hit.quantities)
                return Termination(basis="remaining", share=other.share, through_month=months, at_term=months)
    return None


def repays_waived(clause: Sentence) -> bool:
    if not WAIVED.is_in(clause) or clause.mentions(r"exclud|except|other than"):
        return False
    if not clause.mentions(r"monthly|(?<!non)(?<!non-)recurring|remain"):
        clause.use(*(share for share in clause.all("share") if share.value == 1))
    return True


def take_caps(sentence: Sentence) -> dict[str, Any]:
    cap = sentence.take(_CAP)
    if cap is None:
        return {}
    if cap.measure == "money":
        return {"cap_amount": cap.decimal}
    is_count = _MOST_MONTHS.match(sentence.text, cap.end) and not cap.printed.endswith(("'", "’", "'s", "’s"))
    return {"most_months" if is_count else "cap_months": int(cap.value)}


def take_dates(sentence: Sentence) -> dict[str, Any]:
    dates = zip(("signed_from", "signed_until"), take_signing_dates(sentence), strict=True)
    return {name: day for name, day in dates if day}


def take_conditions(clause: Sentence) -> dict[str, Any]:
    found = take_dates(clause)
    for hit in _SERVED_IN.find(clause):
        first, last = hit.quantities[0], hit.quantities[-1]
        if clause.has_used(first):
            continue
        if first.nth or first.measure == "number":
            clause.use(*hit.quantities)
            found |= {"served_from": int(first.value) - (not first.nth), "served_below": int(last.top)}
    if below := clause.take(_SERVED_BELOW):
        found["served_below"] = int(below.top)
    if served := clause.take(_SERVED_FROM):
        found["served_from"] = int(served.top)
    if term := take_term(clause):
        found |= {"term_min": term[0], "term_max": term[1]}
    return found
