"""Where the pieces of a paragraph's line stand, when tabs, spaces or dot leaders part them."""

import re

from ingest.model import Cell
from ingest.readers.flow.blocks import Paragraph, TabStop
from ingest.readers.geometry.cells import POINTS_A_CHARACTER

_DEFAULT_TAB = 36  # points
_LEADER = r"\.{4,}+(?=\d)|(?: ?\.){4,}(?!\d)|…[….]*|_{4,}"
_PARTING = re.compile(rf"( {{3,}}|{_LEADER}|(?<=\S)  (?=[$(]?\.?\d))")
_NARROW, _WIDE = frozenset(" .,:;'!|()[]/-fijlrtI"), frozenset("mwMW%&")


def tab_columns(text: str) -> list[str]:
    return [" ".join(re.sub(_LEADER, " ", piece).split()) for piece in text.split("\t")]


def placed_cells(text: str, paragraph: Paragraph) -> list[Cell]:
    cells, at = [], paragraph.indent
    for index, piece in enumerate(text.split("\t")):
        if index:
            at = _after_tab(at, piece, paragraph)
        for position, part in enumerate(_PARTING.split(piece)):
            width = _width(part, paragraph.size)
            if position % 2 == 0 and (words := " ".join(part.split())):
                cells.append(
                    Cell(words, round(at / POINTS_A_CHARACTER, 2), round((at + width) / POINTS_A_CHARACTER, 2))
                )
            at += width
    return cells


def _after_tab(at: float, piece: str, paragraph: Paragraph) -> float:
    default = TabStop((at // _DEFAULT_TAB + 1) * _DEFAULT_TAB)
    stop = next((stop for stop in paragraph.stops if stop.at > at), default)
    width, whole = _width(piece, paragraph.size), _width(piece.partition(".")[0], paragraph.size)
    before_stop = {"left": 0, "centre": width / 2, "right": width, "decimal": whole}[stop.alignment]
    return max(at + 1, stop.at - before_stop)


def _width(text: str, size: float) -> float:
    """In points, going by the proportions that the usual text faces share."""
    ems = sum(0.28 if c in _NARROW else 0.8 if c in _WIDE else 0.66 if c.isupper() else 0.5 for c in text)
    return ems * size
