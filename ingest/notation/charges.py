"""The words that say what kind of charge an amount is, what it buys, and whether it is the first."""

import re
from functools import lru_cache
from typing import cast

from ingest.model import Kind, Position


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.IGNORECASE)


_PER = r"(?:per[ -]|each |/ ?|p/)"
_USAGE_UNIT = (
    r"min(?:ute)?s?|mou|sec(?:ond)?s?|calls?(?! (?:path|appearance|type|center|handling|group|block))|messages?|msg"
    r"|quer(?:y|ies)|inquir(?:y|ies)|activations?|uses?|attempts?|traces?|dips?|lookups?|set[ -]?ups?"
    r"|(?:kilo)?segments?|kilopackets?|[kmg]wh|kilowatt[ -]?hours?"
    r"|(?:deka)?therms?|dth|[cm]cf|barrels?|gallons?|[gm]b|(?:giga|mega)bytes?"
)
_BETWEEN = r"(?:(?!per |for )[\w,'’./-]+ ){0,3}?"
PER_USE = _words(rf"{_PER}{_BETWEEN}(?:{_USAGE_UNIT})")
_ONCE = _words(r"non[- ]?re?curring|NRCs?|one[- ]time|^once$|S ?& ?E|service (?:and|&) equipment")
_EVERY_MONTH = _words(
    r"(?<!non-)(?<!non )recurring|MRCs?|monthly(?! (?:\w+ )?(?:commitment|volume|spend|revenue)s?$)"
    r"|(?:per|a|each|every) (?:billing )?(?:month|mo|year|annum|day|quarter(?! ))"
    r"|/ ?(?:month|mo|yr|year|day)|annual(?:ly)?|month[ -]to[ -]month"
)
_PER_EVENT = _words(
    rf"{_PER}{_BETWEEN}(?:orders?|occurrences?|occasions?|requests?|visits?|events?|changes?|reports?|hours?"
    r"|checks?|cheques?"
    r"|transfers?|moves?|incidents?|trips?|dispatch(?:es)?|installations?|cop(?:y|ies))|half[ -]hour|hourly"
    r"|(?:first|additional) (?:\S+ )?hour"
)
_WORK = _words(
    r"install(?:ation|ed(?! (?:prior|before|after|on or))|s)?|(?:re|dis)?connect(?:ion)? (?:charge|fee)s?"
    r"|reconnect\w*|establishment|to (?:establish|open|initiate)|order(?:ing|s)?"
    r"|setting up|(?:is|be) replaced|resett?(?:ing|s)?|tests"
    r"|set[ -]?up|activation (?:charge|fee)s?|restor(?:al|ation|e)"
    r"|mov(?:e[sd]?|ing)|changes?|rearrangements?|visits?|labou?r"
    r"|processing (?:charge|fee)|(?:charge|fee) for (?:plac|suspend|restor|chang|connect|install|process)ing"
    r"|cancell?ation|expedite[d]?|returned|dishonou?red|conversion|downgrade|upgrade|overtime|construction|deposit"
    r"|transfer (?:charge|fee)|technician|repair|late (?:payment|fee|charge)|duplicate|service (?:connection )?charges"
)
_LABOUR = _words(
    r"labou?r|technician|repairs?|premises (?:work|visit)|maintenance|(?:over|basic |premium )time|time and materials?"
    r"|engineering|testing|wiring|work|stand ?by|dispatch|training|consult\w+"
)
_USAGE = _words(
    r"usage|(?:initial|first|additional|add'?l\.?) (?:\S+ )?(?:minutes?|min|seconds?|secs?|period)|energy|commodity"
    r"|(?:minutes|pages|calls|messages) (?:beyond|over|in excess)"
    r"|overage|directory assistance|operator"
)
_STANDING = _words(
    rf"{_PER}{_BETWEEN}(?:lines?|trunks?|channels?|numbers?|ports?|circuits?|miles?|k[wv]a?r?|rkva|lamps?|meters?"
    r"|customers?|listings?|stations?|fixtures?|poles?)|(?:customer|demand|basic(?: service)?|minimum"
    r"|facilities) charge"
)

_POSITION = _words(r"(first|1st)|(initial|init)|(additional|add'?t?'?l|addit|add(?=\.?$))|(subsequent|subseq)")
_POSITIONS = ("first", "initial", "additional", "subsequent")
_MEASURE = r"(?:[\d/.]+|(?:one[ -])?(?:half|quarter|tenth)|\w+teen|six|ten|thirty|sixty)"
_ONLY_POSITION = re.compile(
    rf"(?:(?:per|each|ea\.?) )?(?:first|1st|initial|additional|add'?l\.?|subsequent)(?: {_MEASURE})?"
    r"(?:[ -](?:air(?:line)? )?(?:miles?|minutes?|min\.?|seconds?|hours?|units?"
    r"|period))?(?:,? or fraction(?: thereof)?)?",
    re.IGNORECASE,
)
_ONLY_KIND = re.compile(
    r"(?:(?:monthly|(?:non-? ?)?recurring|one[- ]time|installation|MRC|NRC|rates?|charges?|fees?|prices?"
    r"|per month|once|annual(?:ly)?|usage)"
    r"[ ,:()]*)+",
    re.IGNORECASE,
)
_ENDS_A_UNIT = (
    r"per|for|in|of(?! \d)|or|and|to|that|which|when|where|if|with|on|at|as|the|from|by|is|are|will|shall|may"
    r"|appl(?:y|ies)"
    r"|able|(?:us|add|chang|order|provid|install|request|bill|charg|equipp)ed|after|over|beyond|above|under|plus"
)
_UNIT = re.compile(
    r"(?:\bper[ -]|\beach (?:additional )?|\bp/|(?:(?<=[$¢])|(?<=\.\d\d))/|^/)(?:each )?"
    rf"(?P<unit>[\w\"'/+.-]*\w\"?(?: (?!(?:{_ENDS_A_UNIT})\b)"
    r"[\w\"/+-]*\w\"?){0,3})",
    re.IGNORECASE,
)
_NO_UNIT = re.compile(r"(?:per )?(?:month|mo)|additional|first|[\d\W]+|\w|.* (?:an?|has|been|not|via|charge|rates)\b.*")
_SPELLINGS = {unit.lower(): unit for unit in ("kWh", "MWh", "kW", "kVA", "kVAR")}
_MILE_PART = re.compile(r"(?:(1/2|half)|(1/4|quarter)|(1/10|tenth))[ -](?:air(?:line)? )?mile|\bmile\b", re.I)


def stated_kind(text: str) -> Kind | None:
    """The kind that a heading or label gives outright."""
    if _ONCE.search(text):
        return "nonrecurring"
    if PER_USE.search(text):
        return "usage"
    if _EVERY_MONTH.search(text):
        return "recurring"
    return None


@lru_cache(maxsize=4096)
def column_kind(heading: str) -> Kind | None:
    """A column can also be headed by the work that its one-time charge is for."""
    if kind := stated_kind(heading):
        return kind
    named = re.search(
        r"\b(?:install\w*|establishment|connection|set-?up|service charge|(?<!per )activation)\b",
        heading,
        re.IGNORECASE,
    )
    return "nonrecurring" if named else None


def implied_kind(text: str) -> Kind | None:
    """The kind that a unit or the name of the work implies."""
    if _PER_EVENT.search(text):
        return "nonrecurring"
    if _USAGE.search(text):
        return "usage"
    return "nonrecurring" if _WORK.search(text) else None


def is_labour(text: str) -> bool:
    return bool(_LABOUR.search(text))


def is_standing_charge(text: str) -> bool:
    """Whether it is charged for having something. The weakest sign of a recurring charge."""
    return bool(_STANDING.search(text))


def find_position(heading: str) -> Position | None:
    found = _POSITION.search(heading.replace("’", "'"))
    return cast(Position, _POSITIONS[found.lastindex - 1]) if found and found.lastindex else None


def is_only_position(label: str) -> bool:
    return bool(_ONLY_POSITION.fullmatch(label))


def is_only_kind(label: str) -> bool:
    return bool(_ONLY_KIND.fullmatch(label))


def find_unit(text: str) -> str | None:
    """What one amount buys. A month is the kind's business, so it is the unit only when there is no other."""
    units = [found["unit"].lower() for found in _UNIT.finditer(text)]
    for unit in [*units, *([text] if is_only_position(text) else [])]:
        if mile := _MILE_PART.search(unit):
            return ("mile", "half mile", "quarter mile", "tenth mile")[mile.lastindex or 0]
        if re.match(r"(?:access |conversation |billed )?(?:min(?:ute)?|mou)\b", unit):
            return "minute"
    units = [re.sub(r"/(?:month|mo)$| (?:[\d-]+ miles|basis)$", "", unit) for unit in units]
    others = [unit for unit in units if not _NO_UNIT.fullmatch(unit)]
    return _SPELLINGS.get(others[0], others[0]) if others else None
