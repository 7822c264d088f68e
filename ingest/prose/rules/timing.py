"""How calls are timed, and how their time and their charges are rounded."""

import re
from collections.abc import Iterator

from ingest.model.rules import CallRounding, CallTiming, MonthlyRounding, Scope
from ingest.prose.rules.offerings import listed_names
from ingest.prose.rules.passages import Found, Passage
from ingest.prose.rules.quantities import Quantity
from ingest.prose.rules.wording import Sentence, Wording

_CALLS = re.compile(r"\bcalls?\b|usage|\bminutes\b|conversation|messages?\b|timing|long distance|\btoll\b")
_TIMED = (
    r"round|increment|fraction|minimum|steps?\b|\btimed\b|initial|partial|raised|interval|\bunits\b|blocks?\b"
    r"|\bbill(?:s|ed)?\b|part of|or less|measured|charged"
)
_NOT_CALLS = re.compile(r"interrupt|outage|technician|labor|demand|k[wv]|\bmeter(?:s|ing)?\b|middle of a call")
_INITIAL = Wording(
    "initial|first|minimum billing|billed|call|usage|chargeable? period|increment|duration|length|charge|time? of?"
    " <time>",
    "minimum|initial ... is|be|of <time>",
    "<time> minimum|initial",
    "initial|first <time> period|increment",
    "first period|increment is <time>",
    "least <time>",
    "<time> at the? least|minimum",
    "shorter|less|under than? <time> ... as|for a? full? <time>",
    "minimum|initial .. : <time>",
)
_STEP = "increments|increment|steps|step|intervals|units|blocks|periods"
_INCREMENT = Wording(
    f"<time> billing? {_STEP}",
    f"{_STEP} of|is|are <time>",
    "additional|subsequent|further|succeeding <time>",
    "additional|subsequent .. : <time>",
    "billed|charged|timed|taken to the next|nearest full|whole? <time>",
    "whole|full <time> after|thereafter",
    "additional|subsequent|further period|increment is|of <time>",
    "every|each <time> or|thereafter|after",
    "round|rounds|rounded|rounding|raised|increased ... to ... <time>",
    "<time> ,? or any|a? fraction|part|portion|less",
    "fraction|part|partial ... <time> counts|is counted|treated|billed|charged|considered? as ... <time>",
    "fraction|fractions|fractional|partial|part ... counts|counted|treated|billed|charged|considered as ... <time>",
    "billed|charged|timed|measured by|per|to|in the? whole|full? <time>",
)
_FOR_THE_MONTH = Wording(
    "total|totaled|totalled|accumulated|summed|added|aggregate|aggregated|sum ... billing|month|monthly",
    "monthly|month|billing ... total|sum",
    "for a|each|the billing period|cycle|month",
)
_CHARGE_ROUNDED = Wording("round|rounds|rounded|rounding ... cent|penny|<money>", "cent|cents ... round|rounded")
_PRICE_PER = Wording("<money> per|a|each|for? each? <time>", "rate|rates|prices|quoted|stated|shown is|are? per <time>")
_WHOSE_CALLS = re.compile(
    r"^For (?:all )?(.{3,120}?) calls\b|\b(?:each|for an?) ((?:[A-Z][\w+-]* ){1,6})call\b"
    r"|^((?:[A-Z][\w-]* ){2,5})[Cc]alls are"
)


def read_timing(passages: list[Passage]) -> Iterator[Found]:
    for passage in passages:
        lower = passage.lower
        if not ("minute" in lower or "second" in lower or "round" in lower and ("cent" in lower or "penny" in lower)):
            continue
        if (
            not _CALLS.search(f"{passage.context} {passage.service}".lower())
            or _NOT_CALLS.search(lower)
            or not re.search(_TIMED, lower)
        ):
            continue
        scope, block = passage.scope(), 0
        for sentence in passage.fresh_sentences():
            if sentence.block != block:
                scope, block = passage.scope(), sentence.block
            if named := _WHOSE_CALLS.search(sentence.text):
                elements = listed_names(named[named.lastindex or 0], passage.service)
                scope = passage.scope(elements) if elements else scope
            if sentence.mentions(_TIMED) and _is_sentence(sentence):
                yield from _read_sentence(sentence, passage, scope)


def _is_sentence(sentence: Sentence) -> bool:
    """Column headings and row labels name increments too, and the rates under them carry those."""
    return sentence.mentions(r"\b(?:is|are|be|apply|applies|bills?|rounds?|counts?|has|have|carries)\b|:")


def _read_sentence(sentence: Sentence, passage: Passage, scope: Scope) -> Iterator[Found]:
    if _CHARGE_ROUNDED.is_in(sentence) and sentence.mentions(r"(?:each|per|every|a|the) call|call['’]s"):
        is_up, is_down = sentence.mentions(r"\bup\b|next|higher"), sentence.mentions(r"\bdown\b|lower")
        yield passage.rule(
            CallRounding(direction="down" if is_down else "up" if is_up else "nearest", scope=scope), sentence
        )
    if (
        sentence.mentions("allowance|includ|free|covers")
        or sentence.all("money")
        and not sentence.mentions("increment|steps|round")
    ):
        return
    for price in _PRICE_PER.find(sentence):
        sentence.use(*price.quantities)
    is_of_total = sentence.mentions(r"\b(?:the|that|this) (?:total|sum)\b") and any(
        map(_FOR_THE_MONTH.is_in, passage.sentences)
    )
    if (is_of_total or _FOR_THE_MONTH.is_in(sentence)) and not sentence.mentions(r"(?:each|per|every) call"):
        if step := sentence.mentions("round|raised") and _take(sentence, _INCREMENT):
            yield passage.rule(MonthlyRounding(seconds=int(step.value), scope=scope), sentence)
        return
    initial = _take_first_of_pair(sentence) or _take(sentence, _INITIAL)
    increment = _take(sentence, _INCREMENT)
    if not increment and (
        unit := re.search(r"whole number of (minutes)|(?:exact|actual) \w+ in seconds", sentence.lower)
    ):
        yield passage.rule(CallTiming(increment_seconds=60 if unit[1] else 1, scope=scope), sentence)
        return
    if not initial and not increment:
        is_short = any(each.value <= 60 and "sec" in each.printed.lower() for each in sentence.unused("time"))
        if is_short or sentence.mentions(r"increment|round|\btimed\b") and sentence.unused("time"):
            yield passage.unread("usage", sentence)
        return
    said = {each.value for each in (initial, increment) if each}
    sentence.use(*(each for each in sentence.all("time") if each.value in said))
    if sentence.unused("time", "share") or sentence.mentions(r"round\w* down"):
        yield passage.unread("usage", sentence)
        return
    is_nearest = sentence.mentions("nearest") and not sentence.mentions(r"\bup\b|higher|next")
    terms = CallTiming(
        initial_seconds=int(initial.value) if initial else None,
        increment_seconds=int(increment.value) if increment else None,
        direction="nearest" if is_nearest else "up",
        scope=scope,
    )
    yield passage.rule(terms, sentence)


def _take_first_of_pair(sentence: Sentence) -> Quantity | None:
    """The trade writes the two increments as "18/6"."""
    first = next((each for each in sentence.all("time") if each.printed.endswith("/")), None)
    sentence.use(*filter(None, [first]))
    return first


def _take(sentence: Sentence, wording: Wording) -> Quantity | None:
    """The length of time in the wording: a whole number of seconds, and one with a figure before one without."""
    fitting = [
        hit.quantities[-1]
        for hit in wording.find(sentence)
        if hit.quantities[-1].value.denominator == 1 and 0 < hit.quantities[-1].value <= 600
    ]
    free = [each for each in fitting if each in sentence.unused("time")]
    taken = next(iter(free or [each for each in fitting if each.bare and not sentence.has_used(each)]), None)
    if taken:
        sentence.use(taken)
    return taken
