"""The length of a month, part months, and the minimum period of service."""

import re
from collections.abc import Iterator

from ingest.model.rules import MinimumPeriod, MonthLength, PartMonth
from ingest.prose.rules.conditions import CIRCUMSTANCE
from ingest.prose.rules.offerings import listed_names
from ingest.prose.rules.passages import Found, Passage
from ingest.prose.rules.wording import Sentence, Wording

_SCREEN = re.compile(
    r"(?:30|thirty)\)?[ -]days?\b|720|1/30|thirtieth|pro-? ?rat|minimum|shortest|at least|proportion|by 30|by thirty"
    r"|initial|less than"
)
_DAY = 86400

_MONTH_LENGTH = Wording(
    "month|months ... considered|deemed|assumed|taken|treated|counted|counts|presumed ... <time>",
    "month has|is|contains|of|means|equals|having <time>",
    "<time> billing? month",
    "<time> in|to|per every|each|the|a? month",
)
_PART = Wording(
    "part|parts|fraction|fractions|portion of a|the|any billing? month",
    "partial|fractional|part|broken billing? month|months",
    "less than a full? month",
    "less than <months>",
    "mid month",
    "monthly charges|rates|charge|rate is|are|will be? prorated",
    "starts|begins|ends|installed|disconnected|stops ... during|middle ... month",
)
_BY_THE_DAY = Wording(
    "prorated|prorate|prorates|proration|prorata|proportion|proportionate|proportionally|proportionately|proportional",
    "pro rata|rated|rate",
    "<share> of ... each|per|every|a? <time>",
    "number of days",
    "by the day",
    "daily|diem basis",
    "<time> ... <share> of",
    "days ... divided by <number>",
)
_CALENDAR = Wording("days in|of the|that ... month", "actual|calendar days in")
_ONE_MONTH_CHARGED = Wording("minimum charge ... <months>")
_MINIMUM = Wording(
    "minimum|shortest initial? service|charge|subscription|billing|contract? period|term ... <months>",
    "<months> minimum service|billing? period|term",
    "initial service period is|of <months>",
    "not be? furnished|provided|offered|sold for less than <months>",
    "furnished|provided|offered|taken|kept|retained for at least <months>",
    "furnished|provided|offered|taken|kept|retained for a minimum of <months>",
)
_SUBJECT_AND_LEAST = re.compile(r"(?:^|and )([\w -]+?) (?:are \w+ |is \w+ )?for at least")


def read_months(passages: list[Passage]) -> Iterator[Found]:
    for passage in passages:
        if ("month" in passage.lower or "year" in passage.lower) and _SCREEN.search(passage.lower):
            sentences = [
                each for each in passage.fresh_sentences() if _SCREEN.search(each.lower) or "days" in each.lower
            ]
            for sentence in sentences:
                yield from _read_length(sentence, passage)
                yield from _read_part(sentence, passage)
                yield from _read_minimum(sentence, passage)


def _read_length(sentence: Sentence, passage: Passage) -> Iterator[Found]:
    if "month" not in sentence.lower:
        return
    for hit in _MONTH_LENGTH.find(sentence)[:1]:
        if (days := hit.quantities[0].value / _DAY) in (28, 30, 31):
            for_credits = bool(re.search(r"interrupt|outage", passage.context))
            yield passage.rule(MonthLength(days=int(days), for_credits=for_credits, scope=passage.scope()), sentence)


def _read_part(sentence: Sentence, passage: Passage) -> Iterator[Found]:
    if sentence.mentions(r"\bnot (?:be )?pro|interrupt|outage|deferr|allowance|k[wv]") or "month" not in sentence.lower:
        return
    if not _BY_THE_DAY.is_in(sentence) or not (
        _PART.is_in(sentence)
        or re.search(r"partial|part of a|fractional|prorat", (passage.paragraph.heading or "").lower())
    ):
        return
    thirtieths = [each for each in sentence.all("share") if each.value * 30 == 1]
    thirty = [each for each in sentence.all("time") if each.value == 30 * _DAY] + thirtieths
    thirty += [each for each in sentence.all("number") if each.value == 30]
    sentence.use(*thirty)
    if sentence.unused("share", "time", "money"):
        yield passage.unread("part_month", sentence)
        return
    minimum = next((each for each in passage.sentences if _ONE_MONTH_CHARGED.is_in(each)), None)
    terms = PartMonth(
        days=30 if thirty else None,
        calendar=not thirty and _CALENDAR.is_in(sentence),
        minimum_month=minimum is not None,
        scope=passage.scope(),
    )
    yield passage.rule(terms, *filter(None, [minimum, sentence]))


def _read_minimum(sentence: Sentence, passage: Passage) -> Iterator[Found]:
    if not sentence.mentions(r"minimum|shortest|at least|initial service period|less than") or sentence.mentions(
        rf"{CIRCUMSTANCE}|equals/|whichever|k[wv]"
    ):
        return
    months = sentence.take(_MINIMUM)
    if months is None or months.high is not None:
        return
    if not sentence.unused("months"):
        yield passage.rule(MinimumPeriod(months=int(months.value), scope=passage.scope()), sentence)
        return
    # "Analog channels are furnished for at least one month and digital channels for at least three."
    periods = sentence.all("months")
    subjects = [subject.split()[:1] for subject in _SUBJECT_AND_LEAST.findall(sentence.text)]
    services = [
        list(filter(None, map(passage.offerings.service_named, names))) for names in subjects or _objects(sentence)
    ]
    if len(services) == len(periods) and all(services):
        for named, period in zip(services, periods, strict=True):
            yield from (passage.rule(MinimumPeriod(months=int(period.value)), sentence, service=each) for each in named)
    else:
        yield passage.unread("termination", sentence)


def _objects(sentence: Sentence) -> list[list[str]]:
    """The names after each period: "six months for Basic service and two years for Ring and Mesh services"."""
    periods = sentence.all("months")
    ends = [*(each.start for each in periods[1:]), None]
    after = (sentence.text[period.end : end].strip() for period, end in zip(periods, ends, strict=True))
    return [
        list(listed_names(text[3:].removesuffix(" and"), None)) if text.startswith(("for ", "on ")) else []
        for text in after
    ]
