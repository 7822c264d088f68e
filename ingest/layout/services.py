"""Which heading of a path names the offering."""

import re
from collections.abc import Sequence
from typing import Protocol

_RULES = (
    r"general|regulations?|rules?|terms?|conditions?|definitions?|descriptions?|undertaking|obligations?|liability"
    r"|limitations?|responsibilit(?:y|ies)|provisions?|availability|applicab(?:le|ility)|application|scope|information"
    r"|payment|arrangements|credit|allowances?|use|using|this|guide|tariff|company|telephone|customer|introduction"
    r"|overview|explanation|symbols|territory|character|special|technical|specifications"
)
_PRICES = r"rates?|charges?|prices?|pricing|fees?|schedules?|amounts|monthly|(?:non-?)?recurring|list|current|standard"
_GLUE = r"and|of|the|for|to|&|services?"
_STRUCTURAL = re.compile(rf"(?:(?:{_RULES}|{_PRICES}|{_GLUE})\b[\s,:/&-]*)+", re.IGNORECASE)
_ABOUT_PRICES = re.compile(rf"(?:{_PRICES})\b", re.IGNORECASE)
_OWN_SECTION = re.compile(r"general|(?:service )?description|regulations|rates?\b|prices?\b|availability|applicab", re.I)
_OFFERING = re.compile(
    r"\b(?:services?|bundles?|packages?|offerings?|(?<!payment )(?<!discount )plan)\b(?: ?\([^()]*\))?(?: ?[-–—:].*)?$"
    r"|^(?:\w+ )?schedule (?:no\. )?(?-i:[A-Z]{1,5}\b|\d)|^(?-i:RATE|Rate) (?-i:[A-Z\d]{1,5}\b)|^service classification|^rider\b",
    re.IGNORECASE,
)
_SERVICE_AS_OBJECT = re.compile(r"\b(?:of|for|to|in|on|from|with|by)(?: a| the| \w+ing)? services?\b", re.IGNORECASE)


class Heading(Protocol):
    @property
    def name(self) -> str | None: ...
    @property
    def section_depth(self) -> int | None: ...
    @property
    def child_names(self) -> list[str]: ...


def is_structural(heading: str) -> bool:
    """Whether any offering could have this heading: "General", "Rates and Charges"."""
    return bool(_STRUCTURAL.fullmatch(heading))


def names_offering(heading: str) -> bool:
    return (
        len(heading) < 120
        and bool(_OFFERING.search(heading))
        and not is_structural(heading)
        and not _SERVICE_AS_OBJECT.search(heading)
    )


def find_service(path: Sequence[Heading]) -> int | None:
    """The index of the service's heading.

    An offering has its own "General" or "Rates" under it, or calls itself a service. The parts of an offering
    often do the latter too, so a heading that only does that counts in the top two levels.
    """
    named = [(at, heading) for at, heading in enumerate(path) if heading.name and not is_structural(heading.name)]
    under_rules = bool(path) and _is_rules_section(path)
    upper = [(at, heading) for at, heading in named if heading.section_depth is not None or at < 2]
    for at, heading in reversed(upper):
        own = [name for name in heading.child_names if is_structural(name) and _OWN_SECTION.match(name)]
        if under_rules:
            own = [name for name in own if _ABOUT_PRICES.match(name)]
        deeper = [later for later, inner in upper if later > at and (inner.section_depth or 9) <= 2]
        if own and not any(names_offering(path[later].name or "") for later in deeper):
            return at
    offerings = [at for at, heading in named if names_offering(heading.name or "")]
    top = [at for at in offerings if (path[at].section_depth or 0) <= 2 and (path[at].section_depth is not None or at < 2)]
    if top or offerings and not under_rules:
        return top[-1] if top else offerings[0]
    return upper[0][0] if upper and not under_rules else None


def _is_rules_section(path: Sequence[Heading]) -> bool:
    name = next((heading.name for heading in path if heading.section_depth != 0), None) or ""
    return is_structural(name) and not _ABOUT_PRICES.search(name) and "service" not in name.lower()
