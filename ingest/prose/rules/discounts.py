"""Term and volume discounts, from tables of percentages and from sentences."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Literal

from msgspec.structs import replace

from ingest.layout.services import is_structural
from ingest.model import FigureTable
from ingest.model.rules import Discount, DiscountStep, Proviso, Scope, Unread
from ingest.notation.terms import find_term
from ingest.prose.rules.conditions import CIRCUMSTANCE, take_term
from ingest.prose.rules.figures import band_of, share_of
from ingest.prose.rules.offerings import listed_names, own_name
from ingest.prose.rules.passages import Found, Passage
from ingest.prose.rules.wording import Sentence, Wording, split_at

_DISCOUNT = re.compile(r"discount|\breduced (?:by|as)|deducted|(?:%|percent) (?:off|reduction|less|lower)")
_NOT_OURS = re.compile(r"evening|night|peak|prompt|suspen|vacation|outage|interrupt")
_HEADING = re.compile("discount", re.IGNORECASE)
_STUB = re.compile(
    r"^(?:(?:total |minimum )?(?:number|no\.|quantity) of |total )|(?: in service| per account| ordered)$", re.I
)
_SPEND = re.compile(r"\$|billing|spend|revenue|usage|charges|volume|dollar", re.IGNORECASE)
_SECTIONS = re.compile(
    r"\b(?:in|under|of) (?:sections?|paragraphs?)? ?((?:(?:\([A-Za-z\d]\)|[A-Z]?\d+(?:\.\w+)+)(?:,? and |, | or )?)+)",
    re.I,
)
_APPLIES_TO = (
    re.compile(r"(?:rates?|charges?|MRCs?) (?:for|of) (.{3,90}?)(?:[.;]| when| if| by| are| is|$)"),
    re.compile(r"\b(?:to|on|off(?: of)?) ((?:(?!to |on )[\w/-]+ ){1,7}?)(?:monthly |recurring )*(?:rates?|charges?)"),
)
_AT_LEAST = Wording("<number> or more", "least <number>", "minimum of <number>")
_ABOVE = Wording("more than <number>", "over <number>")
_BETWEEN = Wording("<number> to|through|and? <number>")
_COUNTED = re.compile(
    r"(?:or more|least \S+|than \S+|over \S+|minimum of \S+|\d+ (?:to|through) \d+) "
    r"((?:(?!are |is )[\w-]+ ){0,2}?[\w-]{2,}s)\b"
)
_SPEND_FROM = Wording("<money> or more", "least|exceeds|exceed|over|above|exceeding <money>", "more than <money>")
_BREAK = re.compile(r"[;,] (?:and |or )?| and | or (?!more|longer)")


def read_discounts(passages: list[Passage]) -> Iterator[Found]:
    for passage in passages:
        if not passage.tables and "%" not in passage.lower and "percent" not in passage.lower:
            continue
        if not _DISCOUNT.search(passage.context) or _NOT_OURS.search(passage.context):
            continue
        tables = [table for table in passage.tables if table.role == "percentage"]
        if re.search(r"remain|terminat(?:e|ion (?:charge|liab|fee))", passage.lower) and not re.search(
            "discount", " ".join(h for t in tables for h in t.headings), re.I
        ):
            continue
        for table in tables:
            yield passage.table_rule(_read_table(table, passage), table)
        if not tables:
            yield from list(_read_sentences(passage)) or passage.unread_under(_HEADING, "charges")


def _read_table(table: FigureTable, passage: Passage) -> Discount | Proviso | Unread:
    scope, stub = _scope(passage), table.headings[0]
    if re.search(CIRCUMSTANCE.replace("|renew", ""), passage.context):
        return Proviso(about="charges", scope=scope)
    steps = []
    by_spend = any("$" in row.cells[0] for row in table.rows)
    for row in table.rows:
        for heading, cell in zip(table.headings[1:], row.cells[1:], strict=True):
            step = _step(share_of(cell), row.cells[0], heading, stub)
            if step is None and cell.upper() not in ("", "N/A"):
                return Unread(about="charges", scope=scope)
            steps += [step] if step else []
    if len({(step.low, step.term_min) for step in steps}) < len(steps):
        return Unread(about="charges", scope=scope)
    if by_spend or not any(step.low or step.high for step in steps):
        return Discount(steps=tuple(steps), charge=_charge(passage.context + stub.lower()), scope=scope)
    counted = next((each for each in (stub, table.headings[1]) if not re.search(r"term|commit", each, re.I)), stub)
    counted = own_name(_STUB.sub("", re.sub(r"[\d+].*", "", counted) or "lines"), passage.service).strip()
    if re.search(r"minute|hour|call", counted, re.IGNORECASE):
        return Unread(about="usage", scope=scope)
    return Discount(steps=tuple(steps), counted=counted or "lines", scope=scope)


def _step(share: Decimal | None, label: str, heading: str, stub: str) -> DiscountStep | None:
    """One of the row and the column gives the term, or the volume, or each gives one."""
    if label.isdigit() and (unit := re.search(r"month|year", stub, re.IGNORECASE)) and not _SPEND.search(stub):
        label += " " + unit[0]
    term = find_term(label, heading=True)
    band = band_of(heading if term else label)
    term = term or find_term(heading, heading=True)
    if share is None or term is None and band is None:
        return None
    step = DiscountStep(share=share, term_min=term[0], term_max=term[1]) if term else DiscountStep(share=share)
    if band is None:
        return step
    low = band.low + Decimal("0.01") * band.above if "$" in label + heading else band.least
    return replace(step, low=low, high=band.high)


def _charge(text: str) -> Literal["recurring", "usage"]:
    is_usage = re.search(r"usage|\bcalls\b|calling charges|\btoll\b", text) and not re.search(
        r"monthly (?:recurring|rate)|mrc", text
    )
    return "usage" if is_usage else "recurring"


def _scope(passage: Passage, only: Sentence | None = None) -> Scope:
    """What the text, or the paragraph above it, says the discount is taken off; and the option it stands under."""
    above = "" if passage.footnote is not None else "".join(each.text for each in passage.ancestors[:1])
    own = [each.text for each in ([only] if only else passage.sentences) if not each.mentions(r"\b(?:not|never)\b")]
    service = passage.service
    for text in [*own, above]:
        if cited := _SECTIONS.search(text):
            parent = passage.ancestors[0].citation + "." if passage.ancestors else ""
            cites = re.findall(r"\(\w\)|\w+(?:\.\w+)+", cited[1])
            return Scope(sections=tuple(parent + cite if cite[0] == "(" else cite for cite in cites))
    named = (found[1] for text in [*own, above] for pattern in _APPLIES_TO for found in pattern.finditer(text))
    elements = next(filter(None, (listed_names(names, service) for names in named)), ())
    label = passage.blocks[0][0] if passage.blocks else ""
    is_option = len(label) < 60 and not _DISCOUNT.search(label.lower()) and not is_structural(label)
    if elements and is_option and not any(pattern.search(text) for text in own for pattern in _APPLIES_TO):
        elements = tuple(f"{element}, {label}" for element in elements)
    return passage.scope(elements)


def _read_sentences(passage: Passage) -> Iterator[Found]:
    """Sentences that give further steps of one discount make one rule."""
    schedules: dict[Discount, list[tuple[DiscountStep, Sentence]]] = {}
    for sentence in passage.fresh_sentences():
        if not sentence.all("share") or not (schedules or sentence.mentions(rf"{_DISCOUNT.pattern}|\bsaves?\b")):
            continue
        scope = _scope(passage, sentence)
        if sentence.mentions(rf"{CIRCUMSTANCE}|\bmay\b|non-?recurring|installation|up to \S+ ?(?:%|percent)"):
            yield passage.rule(Proviso(about="charges", scope=scope), sentence)
            continue
        steps = [_stated_step(clause) for clause in split_at(sentence, _BREAK, "share")]
        named = _COUNTED.search(sentence.text)
        by_count = not sentence.all("money") and any(step and step.low for step in steps)
        what = named[1] if named else next(iter(scope.elements), None)
        terms = Discount(steps=(), counted=what if by_count else None, charge=_charge(sentence.lower), scope=scope)
        terms = next((each for each in schedules if _continues(terms, each, by_count)), terms)
        if None in steps or by_count and not terms.counted:
            yield passage.unread("usage" if terms.charge == "usage" else "charges", sentence)
        else:
            schedules.setdefault(terms, []).extend((step, sentence) for step in steps if step)
    for terms, stated in schedules.items():
        yield passage.rule(replace(terms, steps=tuple(step for step, _ in stated)), *(said for _, said in stated))


def _continues(terms: Discount, earlier: Discount, by_count: bool) -> bool:
    is_same_scope = terms.scope == earlier.scope or not terms.scope.elements
    return is_same_scope and by_count == bool(earlier.counted) and terms.counted in (None, earlier.counted)


def _stated_step(clause: Sentence) -> DiscountStep | None:
    step = plain = DiscountStep(share=clause.all("share")[0].decimal)
    term = take_term(clause)
    if term is None and len(months := clause.unused("months")) == 1 and not clause.mentions(r"first|initial|after"):
        clause.use(*months)
        term = int(months[0].value), int(months[0].top)
    if term:
        step = replace(step, term_min=term[0], term_max=term[1])
    if between := _BETWEEN.find(clause):
        low, high = between[0].quantities
        clause.use(low, high)
        step = replace(step, low=low.decimal, high=high.decimal)
    elif least := clause.take(_AT_LEAST) or clause.take(_SPEND_FROM):
        is_above = least.measure == "money" and not clause.mentions(r"or more|least")
        step = replace(step, low=least.decimal + (Decimal("0.01") if is_above else 0))
    elif above := clause.take(_ABOVE):
        step = replace(step, low=above.decimal + 1)
    return None if step == plain or clause.unused("months", "money", "number", "date", "time") else step
