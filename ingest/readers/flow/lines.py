"""Blocks into numbered lines: one for each line of a paragraph, and one for each row of a table."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from ingest import limits
from ingest.model import Cell, Line, UnreadableFile
from ingest.readers.characters import BULLETS
from ingest.readers.flow.blocks import Block, PageBreak, Paragraph, Preformatted, Table
from ingest.readers.flow.tables import WideTable, read_table
from ingest.readers.flow.tabs import placed_cells, tab_columns
from ingest.readers.flow.typed import with_typed_text
from ingest.readers.text import text_to_lines

_FIGURE = re.compile(r"[$(]{0,2} ?\.?\d")
_TYPED_BULLET = re.compile(rf"\s*[{''.join(BULLETS)}]\s+")


def blocks_to_lines(blocks: list[Block], name: str) -> list[Line]:
    lines: list[Line] = []
    new_page = False
    try:
        for part in _lines_and_breaks(with_typed_text(blocks)):
            if isinstance(part, PageBreak):
                new_page = bool(lines)
            elif part.cells:
                part.number, part.new_page = len(lines) + 1, part.new_page or new_page
                lines.append(part)
                new_page = False
    except WideTable:
        cause = f"it has a table of more than {limits.TABLE_COLUMNS} columns, which is the limit"
        raise UnreadableFile(name, cause, "Take that table out") from None
    return lines


def _lines_and_breaks(blocks: Iterable[Block]) -> Iterator[Line | PageBreak]:
    for is_tabbed, run in groupby(_without_tables(blocks), _is_tabbed):
        parts = list(run)
        columns = _columns([part for part in parts if isinstance(part, Paragraph)]) if is_tabbed else 0
        for part in parts:
            if isinstance(part, Paragraph):
                yield from _paragraph_lines(part, columns)
            elif isinstance(part, Preformatted):
                yield from text_to_lines(part.text)
            else:
                yield part


def _without_tables(blocks: Iterable[Block | Line]) -> Iterator[Line | Paragraph | Preformatted | PageBreak]:
    for block in blocks:
        if isinstance(block, Table):
            yield from _without_tables(read_table(block))
        else:
            yield block


def _is_tabbed(part: object) -> bool:
    return isinstance(part, Paragraph) and "\t" in part.text and not part.stops


def _columns(paragraphs: list[Paragraph]) -> int:
    """The columns of a table typed with one tab between cells, however they line up; 0 for other uses of tabs."""
    rows = [tab_columns(text) for paragraph in paragraphs for text in paragraph.text.split("\n")]
    widths = {len(row) for row in rows if any(_FIGURE.match(text) for text in row[1:])}
    return widths.pop() if len(widths) == 1 and max(map(len, rows)) in widths else 0


def _paragraph_lines(paragraph: Paragraph, columns: int) -> Iterator[Line]:
    gap, bullet = paragraph.gap, paragraph.bullet
    for text in paragraph.text.split("\n"):
        if not text.strip():
            gap += 1
            continue
        if typed := _TYPED_BULLET.match(text):
            text, bullet = text[typed.end() :], True
        in_grid = columns > 0 and text.count("\t") + 1 == columns
        if in_grid:
            cells = [Cell(piece, at, at + 1) for at, piece in enumerate(tab_columns(text)) if piece]
        else:
            cells = placed_cells(text, paragraph)
        heading, level = paragraph.heading, paragraph.level
        yield Line(cells, columns=columns * in_grid, gap=gap, heading=heading, level=level, bullet=bullet, whole=True)
        gap, bullet = 0, False
