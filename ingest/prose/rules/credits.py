"""Credits for interruptions of service."""

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from msgspec.structs import replace

from ingest.model import FigureTable
from ingest.model.rules import CreditCap, CreditMinimum, OutageCredit, Proviso
from ingest.prose.rules.offerings import capitalized_names
from ingest.prose.rules.passages import Found, Passage
from ingest.prose.rules.quantities import Quantity, to_decimal
from ingest.prose.rules.wording import Sentence, Wording

_OUTAGE = re.compile(
    r"interrupt|outage|out of (?:service|order)|unusable|inoperative|unavailab|\bis (?:down|out)\b|downtime"
    r"|\bfails\b|(?:does not|fails to) work|credit allowance|service credit"
)
_CREDIT = re.compile(r"credit|allowance|refund|adjust|rebate|\boff\b(?!-)|deduct|is reduced")
_HEADING = re.compile(r"interruption|outage", re.IGNORECASE)
_SCREEN = ("credit", "allowance", "refund", "adjust", "rebate", "minute", "hour")
_OTHER_CREDIT = r"nonrecurring|non-recurring|installation|due date|deposit|liabilit|damages|per k[wv]|\bfirm\b|curtail"
_OF_NOTE = r"month|minute|hour|second|\bdays?\b|%|percent|\$|720|\bmrc|pro[ -]?rat|proportion"
_DAY = 86400

_HARMLESS = Wording(
    "considered|deemed|assumed|taken|treated to? have|be|contain|consist|as of|having? <time>",
    "<time> month|notice|written",
    "month has|is|contains|of <time>",
)
_WITHIN = Wording("within <time>")
_NOT_RESTORED = Wording(
    "not|fails|fail|unable ... restore|restored|repair|repaired|cleared|clear|fixed ... within <time>"
)
_RANGE = Wording(
    "<time> up? to|through|thru|and ,? but? not? including|less|over|more? than? <time>",
    "<time> ,? but|and not|no? less|more|longer|under|over|exceeding than? <time>",
    "<time> <time>",
)
_BELOW = Wording("less|shorter|fewer than <time>", "under|below <time>", "not including <time>")
_UP_TO = Wording(
    "<time> or less|shorter|fewer", "up to and? including? <time>", "not|no more|longer|exceeding|over than? <time>"
)
_AT_LEAST = Wording("<time> or|and more|over|longer|greater|above", "least|reaches <time>", "minimum of <time>")
_ABOVE = Wording(
    "more|greater|longer than <time>",
    "over|above|exceeding|exceeds|exceed|beyond|after <time>",
    "excess of <time>",
    "restore|restored|repair|repaired|cleared|clear|fixed ... within <time>",
)
_PER = Wording(
    "each|every|per full|whole|complete|completed|successive|continuous|consecutive? period? of? <time>",
    "<time> multiples|increments",
    "rate|charge|charges an|a <time>",
    "part|fraction|portion of an|a? <time>",
    "multiples|increments|periods of <time>",
)
_MAJOR = Wording("major|greater|larger fraction|portion|part|fractions", "more than <share> of? a|the|such period")
_HALF_COUNTS = Wording("<time>|<share> or more counts|is counted|treated? as an|a|one? full|whole? <time>")
_REMAINDER = Wording("more|longer than <time> ... counts|counted|treated|considered as ... <time>")
_ANY_PART = Wording(
    "or any|a? fraction|part|portion|fractional|partial",
    "fraction|part|portion thereof",
    "begun|started|commenced",
    "part|fraction|partial|portion of? an|a? <time> counts|is counted|treated|credited? as ... <time>",
    "<time> on|in|during which",
    "each|every|per <time> affected|interrupted|touched",
)
_NO_CREDIT = Wording(
    "no ... credit|credits|allowance|allowances|adjustment|refund",
    "not be? receive|earn|qualify|credited|eligible|allowed|given|issued|granted",
    "none",
)
_TOO_SMALL = Wording("less|smaller than <money>", "under|below <money>")
_LARGE_ENOUGH = Wording("unless|only ... least <money>", "unless|only ... <money> or more")
_PROPORTION = Wording("proportionate|proportional|proportionally|proportionately|prorated|prorata", "pro rata|rated")
_WHOLE_MONTH = Wording(
    "full|entire|whole monthly|month ... credited|refunded|waived",
    "equal|equals|credited|credit|receives|refund to|of|with? an? amount? equal? to? the|a|one"
    " total|full|entire|whole? "
    "of? all? the? monthly|month",
)
_CAP = Wording(
    "not|never|cannot ... exceed",
    "no|not more than",
    "limited|capped to|at",
    "maximum",
    "at most",
    "never .. more than",
    "up to the|one|a whole|full|entire? monthly",
    "up to <share>",
    "no event|case",
)
_DAYS_WORTH = Wording(
    "<time> of? credit|charge|charges|service|billing", "credit|credited|allowance of|for|is|with? <time>"
)
_FORMULA = re.compile(r"\b(?:a|hours?[\w ]{0,20}) ?(?:/|÷|divided by) ?720\b")
_CHARGE_OF = re.compile(r"\bof the (.{3,60}?) monthly")
_BREAK = re.compile(r"; |, (?:and|or|but) | and |, ")


def read_credits(passages: list[Passage]) -> Iterator[Found]:
    for passage in passages:
        might_be = passage.tables or any(word in passage.lower for word in _SCREEN)
        if might_be and _CREDIT.search(passage.context) and _OUTAGE.search(passage.context):
            yield from list(_read_paragraph(passage)) or passage.unread_under(_HEADING, "credit")


def _read_paragraph(passage: Passage) -> Iterator[Found]:
    sentences = passage.fresh_sentences()
    service = passage.service_for(sentences[0]) if sentences else None
    credits: list[tuple[OutageCredit, Sentence]] = []
    worded = {" ".join(row.cells): _row_in_words(row.cells, table) for table in passage.tables for row in table.rows}
    for sentence in (Sentence(worded.get(each.text, each.text), each.place) for each in sentences):
        if not sentence.mentions(_OF_NOTE) or sentence.mentions(_OTHER_CREDIT) and not sentence.mentions(r"month"):
            continue
        if sentence.mentions(
            r"(?:two|2) or more (?:\w+ )?(?:interruptions|outages)|as (?:one|a single) (?:interruption|outage)"
            r"|liabilit|damages"
        ):
            continue
        for clause in _clauses(sentence):
            terms = _read_clause(clause, passage)
            if _is_unread(clause, terms):
                yield passage.unread("credit", sentence, service)
            elif isinstance(terms, OutageCredit):
                credits.append((terms, sentence))
            elif terms:
                yield passage.rule(terms, sentence, service=service)
    stated = [terms for terms, _ in credits if terms.share != 0]
    for terms, sentence in credits:
        if len(stated) > 1 and terms == OutageCredit(share=Decimal(1), scope=terms.scope):
            # Beside a credit by length, a whole month is for some graver failure.
            yield passage.rule(Proviso(about="credit", scope=terms.scope), sentence, service=service)
        elif len(stated) == 1 or terms != OutageCredit(scope=terms.scope):
            yield passage.rule(terms, sentence, service=service)


def _row_in_words(cells: list[str], table: FigureTable) -> str:
    """A row's figures with the units that its headings give them."""
    length, credit = cells[0], " ".join(cells[1:])
    unit = re.search(r"(?i)hours|minutes|days", table.headings[0])
    if unit and not re.search(r"(?i)hour|hr|min|day", length):
        length = re.sub(r"(\d)(\+?)(?!.*\d)", rf"\1 {unit[0].lower()}\2", length)
    return (
        f"{re.sub(r'[+]$', ' or more', length)} {credit}{'%' * (table.role == 'percentage' and credit[-1:].isdigit())}"
    )


def _clauses(sentence: Sentence) -> list[Sentence]:
    """One clause for each credit: "10% for up to four hours, and 25% for longer"."""
    cuts = {
        found.end()
        for found in re.finditer(
            r"; |, (?:but|however|up to (?:a max|the|one month|\d+ ?%)|not to exceed|to a max|capped|subject to a)",
            sentence.text,
        )
    }
    cuts = {cut if sentence.text[cut - 2] == ";" else sentence.text.rindex(",", 0, cut) for cut in cuts}
    cuts -= {found.start() for found in re.finditer(r", but (?:not|less|no more|under)", sentence.text)}
    for one, other in pairwise(sentence.all("share")):
        breaks = [found.end() for found in _BREAK.finditer(sentence.text, one.end, other.start)]
        if not any(one.end <= cut <= other.start for cut in cuts):
            cuts.add(breaks[-1] if breaks else other.start)
    return [sentence.part(start, end) for start, end in pairwise([0, *sorted(cuts), len(sentence.text)])]


def _is_unread(clause: Sentence, terms: object) -> bool:
    if terms is not None:
        return bool(clause.unused("share", "time", "money")) or clause.mentions(
            r"(?:beyond|after|past) the (?:first|initial)"
        )
    if clause.mentions(_CREDIT.pattern) and clause.unused("share", "money"):
        return True
    if clause.unused("time") and clause.mentions(r"\bthe first\b") and _NO_CREDIT.is_in(clause):
        return True
    return bool(clause.unused("time")) and clause.mentions(
        r"\bcount(?:s|ed)\b|round|credit\w* (?:begins|starts|accrues)"
    )


def _is_half_or_more(sentence: Sentence, other: Sentence) -> bool:
    """ "More than 15 minutes counts as a half hour" is the major fraction of the period that `other` names."""
    periods = {hit.quantities[0].value for hit in _PER.find(other)}
    return any(
        part.value * 2 == whole.value and whole.value in periods
        for part, whole in (hit.quantities for hit in _REMAINDER.find(sentence))
    )


def _read_clause(clause: Sentence, passage: Passage) -> OutageCredit | CreditCap | CreditMinimum | None:
    while clause.take(_HARMLESS) or not _NOT_RESTORED.is_in(clause) and clause.take(_WITHIN):
        pass
    if _REMAINDER.is_in(clause) and any(_is_half_or_more(clause, each) for each in passage.sentences):
        clause.use(*clause.quantities)
        return None
    if _FORMULA.search(clause.lower):
        clause.use(*clause.quantities)
        return OutageCredit(
            share=Decimal(1), divisor=720, per_minutes=Decimal(60), scope=passage.scope(), **_part(clause, passage)
        )
    if not clause.all("time", "share") and clause.mentions(_CREDIT.pattern):
        least = clause.take(_LARGE_ENOUGH) or (clause.take(_TOO_SMALL) if _NO_CREDIT.is_in(clause) else None)
        if least:
            return CreditMinimum(amount=least.decimal, scope=passage.scope())
    if cap := _cap(clause):
        return replace(cap, scope=passage.scope())
    period = _period(clause)
    bounds = _bounds(clause)
    amount = _amount(clause, bool(period or bounds))
    if amount is None:
        return _threshold(clause, bounds, passage) if not period else None
    named = _CHARGE_OF.search(clause.text)
    elements = capitalized_names(named[1], passage.service) if named else ()
    if period:
        amount |= {"per_minutes": _minutes(period.value), **_part(clause, passage)}
    return OutageCredit(scope=passage.scope(elements), **bounds, **amount)


def _cap(clause: Sentence) -> CreditCap | None:
    if not _CAP.is_in(clause) or clause.mentions(
        r"(?:interruptions?|outages?) (?:of|lasting|that|not)|than one credit|\bonce\b(?!.*exceed)"
    ):
        return None
    days = [each for each in clause.all("time") if each.value == _DAY]
    if len(days) > 1:
        clause.use(*days)
        return CreditCap(daily=True)
    shares = clause.all("share")
    if not clause.mentions(r"monthly|month['’]s|recurring|\bmrc|charges? for (?:the|that) month") or clause.unused(
        "time"
    ):
        return None
    clause.use(*shares[:1])
    return CreditCap(share=shares[0].decimal) if shares else CreditCap()


def _period(clause: Sentence) -> Quantity | None:
    """ "In half-hour multiples for each half-hour" names one period twice."""
    period = clause.take(_PER)
    for hit in _PER.find(clause):
        if period and hit.quantities[0].value == period.value:
            clause.use(*hit.quantities)
    return period


def _part(clause: Sentence, passage: Passage) -> dict[str, Any]:
    if any(_HALF_COUNTS.is_in(each) for each in passage.sentences if each.mentions(r"30 minutes or more|half")):
        return {"fraction": "half"}
    for sentence in (clause, *(each for each in passage.sentences if not each.mentions(r"month|credit of"))):
        if _MAJOR.is_in(sentence) or _is_half_or_more(sentence, clause):
            return {"fraction": "major"}
        if _ANY_PART.is_in(sentence) and (sentence is clause or sentence.mentions(r"hour|minute")):
            return {"fraction": "any"}
    return {"fraction": "half"} if clause.mentions("nearest") else {}


def _bounds(clause: Sentence) -> dict[str, Any]:
    above = {hit.quantities[0] for hit in _ABOVE.find(clause)} - {hit.quantities[0] for hit in _UP_TO.find(clause)}
    below = {hit.quantities[0] for hit in _BELOW.find(clause)}
    free = clause.unused("time")
    ranges = [(each, each) for each in free if each.high is not None]
    ranges += [
        (hit.quantities[0], hit.quantities[1]) for hit in _RANGE.find(clause) if set(hit.quantities) <= set(free)
    ]
    for low, high in ranges:
        is_credit_column = high.printed.lower().endswith(("day", "days")) and high is free[-1] and high is not low
        if low.value < high.top and not is_credit_column:
            clause.use(low, high)
            is_below = high in below or clause.mentions(r"less than|not including")
            ends = {"from_minutes": _minutes(low.value), "to_minutes": _minutes(high.top)}
            return {**ends, "above": low in above, "below": is_below}
    bounds: dict[str, Any] = {}
    if high_end := clause.take(_BELOW) or clause.take(_UP_TO):
        bounds |= {"to_minutes": _minutes(high_end.value), "below": high_end in below}
    if low_end := clause.take(_AT_LEAST) or clause.take(_ABOVE):
        bounds |= {"from_minutes": _minutes(low_end.value), "above": low_end in above}
    return bounds


def _amount(clause: Sentence, has_length: bool) -> dict[str, Any] | None:
    if shares := clause.unused("share"):
        share = shares[0]
        clause.use(share, *(each for each in clause.all("time") if each.value == _DAY and share.value * 30 == 1))
        if share.printed[0].isdigit() and (ratio := re.match(r"(\d+)/(\d+)", share.printed)):
            return {"share": Decimal(ratio[1]), "divisor": int(ratio[2])}
        is_decimal = 10**6 % share.value.denominator == 0
        return (
            {"share": share.decimal}
            if is_decimal
            else {"share": Decimal(share.value.numerator), "divisor": share.value.denominator}
        )
    days = [each for each in clause.unused("time") if "day" in each.printed.lower()]
    if days and has_length and (not clause.text.endswith(".") or _DAYS_WORTH.is_in(clause)):
        clause.use(days[-1])
        return {"days": to_decimal(days[-1].value / _DAY)}
    if _NO_CREDIT.is_in(clause):
        return None
    if _PROPORTION.is_in(clause) and clause.mentions(_CREDIT.pattern):
        return {}
    months = [each for each in clause.all("months") if each.value == 1 and not each.nth]
    is_whole = months and has_length or _WHOLE_MONTH.is_in(clause)
    return {"share": Decimal(1)} if is_whole and (has_length or clause.mentions("credit")) else None


def _threshold(clause: Sentence, bounds: dict[str, Any], passage: Passage) -> OutageCredit | None:
    """ "No credit under 30 minutes" and "credit is given for 30 minutes or more" are one rule."""
    nothing = OutageCredit(share=Decimal(0), scope=passage.scope())
    is_denial = _NO_CREDIT.is_in(clause)
    if "to_minutes" in bounds:
        return replace(nothing, **bounds) if is_denial else None
    if "from_minutes" in bounds and clause.mentions(r"counts? as"):
        return None
    if "from_minutes" in bounds and clause.mentions(
        r"unless|until" if is_denial else rf"{_CREDIT.pattern}|qualif|must|eligib"
    ):
        return replace(nothing, to_minutes=bounds["from_minutes"], below=not bounds["above"])
    return None


def _minutes(seconds: Fraction) -> Decimal:
    return to_decimal(seconds / 60)
