"""Two lists of prices set side by side, put one under the other."""

import re
from collections import Counter
from itertools import groupby

from msgspec.structs import replace

from ingest.model import Cell, Line

FEWEST_PAIRED_LINES = 2
_PRICE = re.compile(r"\$ ?[\d.]|[\d,]*\.\d\d|[\d.]+ ?¢")
_LABEL = re.compile(r"(?!(?i:per|each|monthly|one[- ]time|none|no charge|included|waived|see|n/?a)\b)[A-Z].*[a-z]{2}")


def stack_columns(lines: list[Line]) -> list[Line]:
    starts = Counter(round(cell.left) for line in lines if len(line.cells) > 3 and (cell := _second_label(line)))
    if not starts:
        return lines
    commonest = starts.most_common(1)[0][0]
    grid = any(line.columns and _second_label(line) for line in lines)
    gutter = commonest - (0.5 if grid else 1.5)
    stacked: list[Line] = []
    for clear, group in groupby(lines, lambda line: bool(line.columns) == grid and not _crosses(line, gutter)):
        run = list(group)
        paired = sum(1 for line in run if (cell := _second_label(line)) and abs(cell.left - commonest) < 1.5)
        two_lists = clear and paired >= FEWEST_PAIRED_LINES and not any(_reaches_over(line, gutter) for line in run)
        stacked += _side(run, gutter, right=False) + _side(run, gutter, right=True) if two_lists else run
    return stacked


def _second_label(line: Line) -> Cell | None:
    """The label of a second row on the line: label, prices, label, prices."""
    shape = "".join("P" if _PRICE.match(cell.text) else "L" if _LABEL.match(cell.text) else "-" for cell in line.cells)
    found = re.match(r"-?L[-L]*P[-P]*(L)-*P", shape)
    return line.cells[found.start(1)] if found else None


def _crosses(line: Line, gutter: float) -> bool:
    edge = gutter + 0.5 if line.columns else gutter
    return any(cell.left < edge < cell.right for cell in line.cells)


def _reaches_over(line: Line, gutter: float) -> bool:
    """A price at the right whose label is at the left shows that the lines are one table."""
    right = [cell for cell in line.cells if cell.left > gutter]
    inset = 0 if line.columns else 6
    return (
        bool(right)
        and len(right) < len(line.cells)
        and right[0].left > gutter + inset
        and bool(_PRICE.match(right[0].text))
    )


def _side(run: list[Line], gutter: float, right: bool) -> list[Line]:
    side, gap = [], int(right)
    margin = min(cell.left for line in run for cell in line.cells)
    shift = min(cell.left for line in run for cell in line.cells if cell.left > gutter) - margin if right else 0
    for line in run:
        cells = [cell for cell in line.cells if (cell.left > gutter) == right]
        if cells:
            moved = [replace(cell, left=cell.left - shift, right=cell.right - shift) for cell in cells]
            side.append(replace(line, cells=moved, gap=max(gap, line.gap)))
        gap = int(not cells)
    return side
