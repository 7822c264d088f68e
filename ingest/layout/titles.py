"""The centred lines at the head of a sheet, which name what the sheet is about."""

import re
from statistics import median

from ingest.layout.blocks import Block
from ingest.layout.services import names_offering
from ingest.model import Cell, Line
from ingest.notation.amounts import BARE_DECIMAL, MONEY
from ingest.notation.charges import is_only_kind
from ingest.notation.labels import split_label
from ingest.notation.marks import split_continued

OFF_CENTRE = 5
LEAST_INSET = 8
MOST_TITLES = 3
_BOOK = re.compile(r"(?:tariff|price list|guidebook|catalog)$", re.IGNORECASE)
_DESIGNATOR = re.compile(r"(?:\w+ )?(?:rate|rider|schedule)(?: no\.)? [\w.-]{1,8}(?: [-–])?", re.IGNORECASE)


class Measure:
    """Where the middle of a page is."""

    def __init__(self, lines: list[Line]) -> None:
        cells = [cell for line in lines if not line.columns and not line.whole for cell in line.cells]
        cells = [cell for cell in cells if len(cell.text) > 6]
        self.left = min((cell.left for cell in cells), default=0)
        # Stamps can stand outside the margins, and the running text can be short of them.
        self.middles = [(self.left + max((cell.right for cell in cells), default=0)) / 2]
        if running := [cell for cell in cells if len(cell.text) > 60]:
            self.middles.append(median((cell.left + cell.right) / 2 for cell in running))

    def centred_cell(self, line: Line) -> Cell | None:
        if line.columns or line.whole:
            return None
        inset = (cell for cell in line.cells if cell.left >= self.left + LEAST_INSET)
        return next((cell for cell in inset if self._is_centred(cell)), None)

    def _is_centred(self, cell: Cell) -> bool:
        # Text made from a page in proportional type shifts a centred line further.
        plainly_a_title = cell.text.isupper() and names_offering(cell.text) and cell.left > self.left + 2 * LEAST_INSET
        slack = OFF_CENTRE * (2.5 if plainly_a_title else 1)
        return any(abs((cell.left + cell.right) / 2 - middle) <= slack for middle in self.middles)


def read_titles(lines: list[Line], measure: Measure) -> tuple[list[Block], int]:
    """The titles that the lines begin with, from the outermost inwards, and how many lines they take."""
    titles: list[Block] = []
    taken = 0
    for at, line in enumerate(lines):
        cell = measure.centred_cell(line)
        if cell is None or not _may_be_title(line, cell):
            if at == 0 and _is_corner_label(line, lines[1:2]):
                continue
            break
        text = split_continued(cell.text)[0]
        if (
            text
            and titles
            and (not line.gap and not _BOOK.search(titles[-1].text) or _DESIGNATOR.fullmatch(titles[-1].text))
        ):
            titles[-1].add(text, line)
        elif text and len(titles) == MOST_TITLES:
            break
        elif text:
            titles.append(Block().add(text, line))
        taken = at + 1
    return titles, taken


def _may_be_title(line: Line, cell: Cell) -> bool:
    others = [other for other in line.cells if other is not cell and len(other.text) > 3]
    is_sentence = cell.text.endswith((".", ":", " for", " of", " to")) and not cell.text.isupper()
    if split_label(line.text, line.heading)[0] or MONEY.search(line.text) or is_sentence or cell.text[0].islower():
        return False
    if is_only_kind(cell.text) and not cell.text.isupper() or BARE_DECIMAL.fullmatch(cell.text):
        return False
    return not others or line.heading and len(others) == 1 and others[0].right < cell.left


def _is_corner_label(line: Line, below: list[Line]) -> bool:
    """A few words such as "Standard Rate" can stand at the left, just over the title."""
    unnumbered = not split_label(line.text, line.heading)[0]
    return line.heading and unnumbered and len(line.text) < 24 and bool(below) and not below[0].gap
