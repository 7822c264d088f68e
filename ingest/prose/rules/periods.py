"""Rate periods, calls that cross them, their discounts, and holidays."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Literal

from msgspec.structs import replace

from ingest.model.rules import Holidays, Hours, PeriodCrossing, PeriodDiscount, RatePeriod, Scope
from ingest.prose.rules.passages import Found, Passage
from ingest.prose.rules.quantities import Quantity
from ingest.prose.rules.wording import Sentence, Wording

_SCREEN = ("evening", "night", "peak", "daytime", "period", "holiday", "day", "in effect", "in force", "hours")
_MIGHT_BE = re.compile(r"\d ?[ap]\.?m\b|\d:\d\d|noon|night|evening|peak|weekend|holiday|christmas|call|increment")
_NOT_CALLS = re.compile(r"technician|overtime|labor\b(?! day)|working hours|maintenance|office hours|repair")
_NOT_THE_PERIOD = "".join(
    f"(?<!{word} )"
    for word in ["all", "every", "each", "business", "working", "same", "next", "of", "per", "that", "a", "one"]
)
_ONE_PERIOD = (
    rf"(?:{_NOT_THE_PERIOD}day(?:time)?|evenings?|nights?|weekends?|(?:off|non)[- ]?peak|(?:on[- ])?peak"
    r"|(?-i:(?!(?:The|All|Rate|Other|These|Th[ai][st]|Call|Each|Any|Time|Billing|Our|Its|Same|Different|Usage)\b)"
    r"[A-Z][a-z]+(?:-[A-Z][a-z]+)?)(?= (?:rate period|period|hours|rates? (?:appl|run|is|are))))"  # Economy hours
)
_PERIOD = re.compile(rf"\b{_ONE_PERIOD}(?:(?: ?[/&] ?| and )(?:night|weekend|holiday)s?\b)*\b", re.I)
_DAY_NAMES = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAY = r"(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:days?)?\b\.?"
_DAYS = re.compile(
    rf"\b(?:(?P<first>{_DAY})(?: ?(?:through|thru|to|[-–]) ?(?P<last>{_DAY}))?|(?P<week>weekdays?|business days)"
    r"|(?P<end>(?<=on )weekends?|(?<=all )weekend|(?<=day )weekends?)"
    r"|(?P<all>every ?day|daily|each day|all days|(?:seven|7) days"
    r"|every night|nightly))|(?P<whole>all day|24 hours|all hours(?! other| not))",
    re.IGNORECASE,
)
_UNTIL = re.compile(
    r"[\s,*]*(?:up )?(?:to|until|till|through|thru|and(?: (?:ends|runs|lasts|continues) (?:at|to|until))?"
    r"|[-–—])?[\s,*]*(?:\(?but not including\)?,?)?\s*",
    re.I,
)
_HOLIDAYS = {
    "New Year's Day": r"new year|january 1\b",
    "Martin Luther King Jr. Day": r"luther king|\bmlk\b",
    "Washington's Birthday": r"washington|president",
    "Memorial Day": r"memorial",
    "Juneteenth National Independence Day": r"juneteenth",
    "Independence Day": r"independence|july 4|(?:fourth|4th) of july",
    "Labor Day": r"labor day",
    "Columbus Day": r"columbus",
    "Veterans Day": r"veteran",
    "Thanksgiving Day": r"(?<!after )thanksgiving",
    "Christmas Day": r"christmas(?! eve)|december 25",
}
_OTHER_HOLIDAY = re.compile(r"\beve\b|after thanksgiving|good friday|easter")
_ALL_OTHER = Wording(
    "all|every|any other|remaining hour|hours|time|times|<time>|periods",
    "remaining|other hours",
    "all hours|times not|outside",
    "any|all|every other call|calls",
    "rest|remainder|balance of the week|time|hours",
    "otherwise",
    "everything|anything else",
    "all others",
)
_CROSSES = Wording(
    "cross|crosses|crossing|span|spans|spanning|straddles|overlaps|extends|continues|runs ... <number>? rate?"
    " period|periods|boundary",
    "begins|starts|originates|beginning in one",
    "ends in another",
    "more than <number> rate? period",
    "<number> or? more? rate periods",
)
_BY_INCREMENT = Wording(
    "each|every .. <time>|increment|portion|part|segment",
    "increment|<time> by increment|<time>",
    "portion|portions|part|parts|minutes ... in|within|during each|that",
    "prorated|split|divided|apportioned",
)
_BY_START = Wording(
    "entire|whole call|message|duration", "throughout|entirely",
    "call|calls|connection is|was? begins|starts|began|started|originates|established|placed",
    "start|beginning|origination of the|a call",
)  # fmt: skip


def read_periods(passages: list[Passage]) -> Iterator[Found]:
    for passage in passages:
        yield from _read_heading_note(passage)
        if not any(word in passage.lower for word in _SCREEN) or not _MIGHT_BE.search(passage.lower):
            continue
        if _NOT_CALLS.search(passage.context):
            continue
        if any(word in passage.lower for word in ("holiday", "christmas", "december 25")):
            yield from _read_holidays(passage)
        for sentence in passage.fresh_sentences():
            if _holidays_in(sentence.lower) or sentence.mentions(r"^(?:on|for|during) .{0,30}holidays"):
                continue
            yield from _read_hours(sentence, passage)
            yield from _read_discounts(sentence, passage)
            if crossing := _crossing(sentence):
                yield passage.rule(PeriodCrossing(by=crossing, scope=passage.scope()), sentence)


def _read_heading_note(passage: Passage) -> Iterator[Found]:
    """A note on one period's column may give only its hours. Of two periods, the other has the rest."""
    if passage.footnote is None or not re.search(r"\d ?[ap]\.?m\b", passage.lower) or _names(passage.blocks[0][0]):
        return
    rates = passage.noted_rates
    noted = {next((q.text for q in rate.qualifiers if q.name == "time_of_day"), "") for rate in rates}
    if len(noted) != 1 or not all(noted) or not rates[0].citation or len(passage.sentences) != 1:
        return
    sentence, scope = passage.sentences[0], Scope(sections=(rates[0].citation,))
    hours = () if sentence.mentions("holiday") else _hours(sentence, _shared_days(sentence))
    if not hours:
        yield passage.unread("usage", sentence)
        return
    beside = (rate for rate in passage.document.rates if rate.table == rates[0].table)
    others = {q.text for rate in beside for q in rate.qualifiers if q.name == "time_of_day"} - noted
    yield passage.rule(RatePeriod(name=noted.pop(), hours=hours, scope=scope), sentence)
    if len(others) == 1:
        yield passage.rule(RatePeriod(name=others.pop(), scope=scope), sentence)


def _names(text: str) -> list[re.Match[str]]:
    days = [found.span() for found in _DAYS.finditer(text)]
    return [found for found in _PERIOD.finditer(text) if not any(start <= found.start() < end for start, end in days)]


def _clauses(sentence: Sentence) -> Iterator[tuple[str, Sentence]]:
    """Each period that the sentence names, with the words that are about it."""
    names = [next(same) for _, same in groupby(_names(sentence.text), lambda found: found[0].lower())]
    cuts = [0]
    for one, other in zip(names, names[1:], strict=False):
        breaks = list(re.compile(r"[;,] (?:and )?| and ").finditer(sentence.text, one.end(), other.start()))
        figures = sentence.all("clock", "share")
        name_leads = not figures or names[0].start() < figures[0].start
        cuts.append(other.start() if not breaks else breaks[-1 if name_leads else 0].end())
    for name, start, end in zip(names, cuts, [*cuts[1:], None], strict=False):
        yield name[0], sentence.part(start, end)


def _read_hours(sentence: Sentence, passage: Passage) -> Iterator[Found]:
    if not sentence.mentions(
        r"\d ?[ap]\.?m\b|\d:\d\d|noon|midnight|other|else|remain|rest of|all (?:day|hours|times)|saturday"
    ):
        return
    for name, clause in _clauses(sentence):
        if _ALL_OTHER.is_in(clause):
            yield passage.rule(RatePeriod(name=name, scope=passage.scope()), sentence)
        elif clause.all("clock") or _DAYS.search(clause.text):
            hours = _hours(clause, _shared_days(sentence))
            terms = RatePeriod(name=name, hours=hours, scope=passage.scope())
            yield passage.rule(terms, sentence) if hours else passage.unread("usage", sentence)


Span = tuple[int, int]


def _shared_days(sentence: Sentence) -> list[int]:
    """The days of a clause that names none: those that open or close the sentence, or else all seven."""
    named = [found for found in _DAYS.finditer(sentence.text) if not found["whole"]]
    clocks = sentence.all("clock")
    is_shared = len(named) == 1 and clocks and (named[0].end() < clocks[0].start or named[0].start() > clocks[-1].end)
    return _days(named[0]) if is_shared else list(range(7))


def _hours(clause: Sentence, shared_days: list[int]) -> tuple[Hours, ...]:
    """Spans of the clock paired with days, whichever of the two is said first."""
    clocks = clause.all("clock")
    if excepted := re.search(r"(?i),? (?:except|excluding|other than|but not on)\b(.*)", clause.text):
        left_out = {day for found in _DAYS.finditer(excepted[1]) if not found["whole"] for day in _days(found)}
        if clocks and clocks[-1].start > excepted.start() or not (left_out or "holiday" in excepted[1].lower()):
            return ()
        whole = _hours(clause.part(0, excepted.start()), shared_days if not left_out else list(range(7)))
        return tuple(replace(each, days=tuple(day for day in each.days if day not in left_out)) for each in whole)
    if len(clocks) % 2:
        return ()
    if weekend := re.search(r"(?i),? (?:and|plus) (?:all|throughout the) weekend\b", clause.text):
        return (*_hours(clause.part(0, weekend.start()), shared_days), Hours(days=(5, 6)))
    marks: list[tuple[int, Span | list[int]]] = []
    for start, end in zip(clocks[::2], clocks[1::2], strict=True):
        if not _UNTIL.fullmatch(clause.text, start.end, end.start):
            return _across_days(clause, clocks)
        marks.append((start.start, _span(start, end)))
    marks += [(found.start(), (0, 1440) if found["whole"] else _days(found)) for found in _DAYS.finditer(clause.text)]
    runs = [
        [mark for _, mark in run]
        for _, run in groupby(sorted(marks, key=lambda mark: mark[0]), lambda mark: type(mark[1]))
    ]
    if len(runs) == 1:
        runs.append([shared_days] if isinstance(runs[0][0], tuple) else [(0, 1440)])
    if len(runs) % 2:
        if len(runs[-2]) > 1 and isinstance(runs[-1][0], tuple):
            runs.insert(-1, [runs[-2].pop()])  # "... all day Saturday, and Sunday from 8 AM to 5 PM"
        elif isinstance(runs[-1][0], list):
            runs.append([(0, 1440)])
        else:
            return ()
    hours = []
    for one, other in zip(runs[::2], runs[1::2], strict=True):
        days = tuple(sorted({day for mark in one + other if isinstance(mark, list) for day in mark}))
        hours += [Hours(days=days, start=mark[0], end=mark[1]) for mark in one + other if isinstance(mark, tuple)]
    return tuple(hours)


def _across_days(clause: Sentence, clocks: list[Quantity]) -> tuple[Hours, ...]:
    """ "From 11 PM Friday to 5 PM Sunday"."""
    days = [_days(found) for found in _DAYS.finditer(clause.text) if not found["whole"]]
    if len(clocks) != 2 or [len(each) for each in days] != [1, 1]:
        return ()
    (start, end), first, last = _span(*clocks), days[0][0], days[1][0]
    between = tuple(_from_to(first, last)[1:-1])
    return (
        Hours(days=(first,), start=start),
        *([Hours(days=between)] if between else []),
        Hours(days=(last,), end=end),
    )


def _span(start: Quantity, end: Quantity) -> Span:
    """ "8:00 to 4:59" and "8:01 to 5:00" both leave no minute out."""
    first, last = int(start.value), int(end.value)
    if first % 30 == 1:
        first -= 1
    return first, (last + (last % 30 == 29)) or 1440


def _days(found: re.Match[str]) -> list[int]:
    if not found["first"]:
        return [5, 6] if found["end"] else list(range(5 if found["week"] else 7))
    first, last = (_DAY_NAMES.index(name[:3].lower()) for name in (found["first"], found["last"] or found["first"]))
    return _from_to(first, last)


def _from_to(first: int, last: int) -> list[int]:
    return [(first + step) % 7 for step in range((last - first) % 7 + 1)]


def _crossing(sentence: Sentence) -> Literal["call", "increment"] | None:
    if not sentence.mentions(r"period|in effect|in force") or not sentence.mentions(
        r"\bcalls?\b|minute|increment|message"
    ):
        return None
    is_about_when = sentence.mentions(r"(?:period|effect|force) (?:in which|when|at the|at its|where)")
    if not sentence.mentions(r"\brate[sd]?\b|priced|billed|charged") or not (is_about_when or _CROSSES.is_in(sentence)):
        return None
    is_by_increment = _BY_INCREMENT.is_in(sentence) or sentence.mentions(
        r"(?:rate|price) (?:changes|switches)|new (?:period's )?rate"
    )
    if is_by_increment and not sentence.mentions(r"(?:entire|whole) call"):
        return "increment"
    return (
        "call"
        if _BY_START.is_in(sentence)
        or sentence.mentions(r"(?:which|when) it (?:begin|start|began|orig|(?:is|was) (?:answer|connect|placed|made))")
        else None
    )


def _read_discounts(sentence: Sentence, passage: Passage) -> Iterator[Found]:
    if not sentence.mentions(r"%|percent") or not re.search(
        r"discount|\boff\b(?!.peak)|reduc|less than", passage.context
    ):
        return
    base = re.sub(r"(?i)(?:from|off|of|than|to) the (?:full )?(?:day(?:time)?|peak|standard) rates?", "", sentence.text)
    for name, clause in _clauses(Sentence(base, sentence.place)):
        shares = clause.all("share")
        if len(shares) == 1 and shares[0].value <= 1:
            yield passage.rule(PeriodDiscount(period=name, share=shares[0].decimal, scope=passage.scope()), sentence)
        elif shares:
            yield passage.unread("usage", sentence)


def _holidays_in(text: str) -> tuple[str, ...]:
    return tuple(name for name, pattern in _HOLIDAYS.items() if re.search(pattern, text))


def _read_holidays(passage: Passage) -> Iterator[Found]:
    about = [
        each
        for each in passage.sentences
        if " " in each.text and (each.mentions(r"holiday|th[eo]se days") or _holidays_in(each.lower))
    ]
    names = _holidays_in(passage.lower)
    for sentence in about:
        priced = re.search(
            rf"({_PERIOD.pattern}) (?:period |calling )?(?:rates?|prices?|period|discounts?)", sentence.text, re.I
        )
        priced = priced or re.search(
            rf"(?:rated|billed|priced|treated|charged|counts?) as ({_PERIOD.pattern})", sentence.text, re.I
        )
        if not priced or not names and sentence.all("clock") and not sentence.mentions(r"^(?:on|for|during) "):
            continue
        clocks = sentence.all("clock")
        if not names or len(clocks) not in (0, 2) or _OTHER_HOLIDAY.search(passage.lower):
            yield passage.unread("usage", sentence)
            return
        start, end = _span(*clocks) if clocks else (0, 1440)
        terms = Holidays(
            names=names,
            period=priced[1],
            unless_lower=bool(re.search(r"lower|cheaper|less expensive", passage.lower)),
            observed=bool(
                re.search(r"(?:legally|federally|nationally|as|is|are) (?:observed|celebrated)", passage.lower)
            ),
            start=start,
            end=end,
            scope=passage.scope(),
        )
        yield passage.rule(terms, *about)
        return
