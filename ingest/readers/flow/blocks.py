"""What a flowing document is made of."""

import re
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ingest.readers.characters import mark_raised_digits, plain_characters, with_superscript

_WHOLE_DOLLARS = re.compile(r"\$ ?[\d,]{1,9}\.?$")
# Price lists raise the cents, as in $19⁹⁹. Without a point, a low number is likelier to be a footnote's.
_RAISED_CENTS = re.compile(r"\.\d\d|0\d|2[5-9]|[3-9]\d")


class TabStop(NamedTuple):
    at: float  # in points from the left margin
    alignment: Literal["left", "centre", "right", "decimal"] = "left"


@dataclass
class Paragraph:
    """Its text may hold line breaks, tabs and `^{1}` superscripts."""

    text: str
    heading: bool = False
    level: int = 0
    bullet: bool = False
    gap: int = 0
    indent: float = 0  # of its first line, in points
    size: float = 10
    stops: list[TabStop] = field(default_factory=list)


@dataclass
class Preformatted:
    """Lines in a font of one width, as in a text file."""

    text: str


@dataclass
class PageBreak:
    pass


@dataclass
class TableCell:
    blocks: list["Block"] = field(default_factory=list)
    columns: int = 1
    rows: int = 1


@dataclass
class Table:
    rows: list[list[TableCell]] = field(default_factory=list)


Block = Paragraph | Preformatted | PageBreak | Table


class Inline:
    """Gathers the runs of one paragraph."""

    def __init__(self) -> None:
        self.is_bold, self.is_blank = True, True
        self._parts: list[str] = []
        self._raised: list[str] = []

    def add(self, text: str, *, raised: bool = False, bold: bool = False) -> None:
        self.is_blank = self.is_blank and not text.strip()
        if raised and text.strip():
            self._raised.append(text)
            return
        self._lower()
        self._parts.append(text)
        self.is_bold = self.is_bold and (bold or not any(map(str.isalnum, text)))

    def text(self) -> str:
        self._lower()
        return mark_raised_digits(plain_characters("".join(self._parts)))

    def _lower(self) -> None:
        if not self._raised:
            return
        raised, self._raised = "".join(self._raised), []
        before = "".join(self._parts[-3:])
        cents = raised.strip() if not before.endswith(".") else f".{raised.strip()}"
        if _WHOLE_DOLLARS.search(before[-12:]) and _RAISED_CENTS.fullmatch(cents):
            self._parts.append(("" if before.endswith(".") else ".") + cents.lstrip("."))
        elif self._parts:
            self._parts[-1] = with_superscript(self._parts[-1], raised)
        else:
            self._parts.append(with_superscript("", raised))
        if raised[-1].isspace():
            self._parts.append(" ")
