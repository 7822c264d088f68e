"""The cells of a figure table: bands and percentages."""

import re
from decimal import Decimal
from typing import NamedTuple

from ingest.notation.amounts import NUMBER, to_decimal

_NOTHING = re.compile(r"none|no (?:charge|discount|credit)|[-–—]", re.IGNORECASE)
_PERCENT = re.compile(rf"({NUMBER}) ?(?:%|percent)?", re.IGNORECASE)
_ABOVE = re.compile(r"\b(?:over|more than|greater than|above|after|exceeding) \D{0,8}\d|> ?\$?\d", re.IGNORECASE)
_OPEN = re.compile(r"\+|\b(?:or|and|&) (?:more|over|above|up|greater|later|longer|after|beyond|thereafter)", re.I)
_UP_TO = re.compile(r"\b(?:up to|first|within|(?P<under>under|less than|fewer than)) |or (?:less|fewer)", re.I)


class Band(NamedTuple):
    low: Decimal
    high: Decimal | None
    above: bool = False  # `low` itself is outside it

    @property
    def least(self) -> Decimal:
        """The least whole count, or the least sum of money, that is inside it."""
        return self.low + self.above


def band_of(label: str) -> Band | None:
    """ "6 to 10", "More than 15", "47 or more", "$100.00 - $499.99", "Year 2"."""
    numbers = [to_decimal(number) for number in re.findall(NUMBER, label)]
    if len(numbers) == 2:
        return Band(numbers[0], numbers[1], bool(_ABOVE.search(label))) if numbers[0] <= numbers[1] else None
    if len(numbers) != 1:
        return None
    if _OPEN.search(label) or _ABOVE.search(label):
        return Band(numbers[0], None, not _OPEN.search(label))
    if up_to := _UP_TO.search(label):
        return Band(Decimal(0), numbers[0] - (Decimal("0.01") if "$" in label else 1) * bool(up_to["under"]))
    return Band(numbers[0], numbers[0])


def share_of(cell: str) -> Decimal | None:
    """A cell of a table of percentages, as a fraction of one."""
    if _NOTHING.fullmatch(cell):
        return Decimal(0)
    found = _PERCENT.fullmatch(cell)
    return to_decimal(found[1]) / 100 if found and to_decimal(found[1]) <= 100 else None
