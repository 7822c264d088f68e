"""The marks that a rate bears wherever it appears."""

from typing import NamedTuple

from tariffdb.site.wording import day


class Mark(NamedTuple):
    word: str
    tone: str  # its class in the stylesheet
    meaning: str


class Standing(NamedTuple):
    """What decides a rate's marks."""

    status: str
    closed_to_new: str | None = None
    effective_from: str | None = None
    effective_to: str | None = None
    superseded: bool = False
    closed_undated: bool = False
    closed_in_part: bool = False


_DOUBTFUL = Mark("doubtful", "doubt", "Under review: its amount, label or column may be misread. It is never quoted.")
_CORRECTED = Mark("corrected", "mended", "A person corrected what the parsers read.")


def marks_of(standing: Standing, on: str) -> list[Mark]:
    """The marks as of the ISO date `on`."""
    status = {"review": _DOUBTFUL, "corrected": _CORRECTED}.get(standing.status)
    return [mark for mark in (status, _availability(standing, on), _tense(standing, on)) if mark]


def _availability(standing: Standing, on: str) -> Mark | None:
    if closed := standing.closed_to_new:
        if closed <= on:
            return Mark("grandfathered", "closed", f"Closed to new customers since {day(closed)}.")
        return Mark(f"closes {day(closed)}", "closed", f"Closed to new customers from {day(closed)}.")
    if standing.closed_undated:
        return Mark("grandfathered", "closed", "Closed to new customers. The tariff does not say since when.")
    if standing.closed_in_part:
        return Mark("partly closed", "closed", "Closed to some customers, or for some terms.")
    return None


def _tense(standing: Standing, on: str) -> Mark | None:
    if standing.superseded:
        return Mark("superseded", "past", "It never took effect, or was replaced on an unknown day.")
    if standing.effective_to and standing.effective_to <= on:
        return Mark(f"ended {day(standing.effective_to)}", "past", "It no longer applies.")
    if standing.effective_from and standing.effective_from > on:
        return Mark(f"from {day(standing.effective_from)}", "past", "It does not apply yet.")
    return None
