"""A table's rows as grid lines, and the rows that only arrange the page as the blocks that they hold."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, zip_longest

from ingest import limits
from ingest.model import Cell, Line
from ingest.readers.flow.blocks import Block, Paragraph, Preformatted, Table, TableCell

_AMOUNT = re.compile(r"[$¢] ?\(?-?\.?\d|\d ?¢|^\(?-?[\d,]{0,12}\.\d{2,10}(?![\d.])(?! ?[A-Za-z%])")
_OUTLINE_LABEL = re.compile(
    r"\(\w{1,4}\)|[A-Z]{0,2}\d{1,3}(?:\.\d{1,3}){0,5}\.?|[A-Za-z]{1,4}\.|\^\{.{1,4}\}|[*#†‡•]{1,3}"
)
_CLOSERS = (")", "%", ")%", "¢")
_LONGEST_PRICE = 60  # characters
_SHORTEST_PROSE = 120
_CHARACTERS_A_COLUMN = 45


class WideTable(Exception):
    """A table with more columns than the limit."""


@dataclass
class _Slot:
    """A table cell at its column. One that spans rows has a slot in each of them."""

    cell: TableCell
    column: int
    text: str
    repeated: bool = False

    @property
    def is_price(self) -> bool:
        first = self.text.partition("\n")[0]
        return len(first) <= _LONGEST_PRICE and bool(_AMOUNT.search(first)) and not _holds_table(self.cell)


def read_table(table: Table) -> Iterator[Block | Line]:
    rows = [row for row in _slots(table) if any(not slot.repeated for slot in row)]
    is_single_column = len({slot.column for row in rows for slot in row}) < 2
    for arranges, run in groupby(rows, lambda row: is_single_column or _arranges_blocks(row)):
        if arranges:
            yield from (block for row in run for slot in row if not slot.repeated for block in slot.cell.blocks)
        else:
            lines = _rows_to_lines(list(run))
            lines[0].gap = 1
            yield from lines


def _slots(table: Table) -> Iterator[list[_Slot]]:
    """Each row's filled cells, with those that reach down into it from above."""
    hanging: list[tuple[_Slot, int]] = []  # each with the last row that it covers
    for number, cells in enumerate(table.rows):
        hanging = sorted((each for each in hanging if each[1] >= number), key=lambda each: each[0].column)
        above = [slot for slot, _ in hanging]
        row, column, passed = [replace(slot, repeated=True) for slot in above], 0, 0
        for cell in cells:
            while passed < len(above) and above[passed].column <= column:
                column = max(column, above[passed].column + above[passed].cell.columns)
                passed += 1
            row.append(_Slot(cell, column, _cell_text(cell)))
            if cell.rows > 1:
                hanging.append((row[-1], number + cell.rows - 1))
            column += cell.columns
        if len(row) > limits.TABLE_COLUMNS:
            raise WideTable
        yield sorted((slot for slot in row if slot.text), key=lambda slot: slot.column)


def _cell_text(cell: TableCell) -> str:
    lines: list[str] = []
    for block in cell.blocks:
        if isinstance(block, Table):
            lines += [" ".join(_cell_text(inner).replace("\n", " ") for inner in row) for row in block.rows]
        elif isinstance(block, Paragraph | Preformatted):
            lines += block.text.split("\n")
    return "\n".join(filter(None, (" ".join(line.split()) for line in lines)))


def _holds_table(cell: TableCell) -> bool:
    return any(isinstance(block, Preformatted) or _is_whole_table(block) for block in cell.blocks)


def _is_whole_table(block: Block) -> bool:
    """A table of one short row is only a way to set out a cell's text."""
    return isinstance(block, Table) and (
        len(block.rows) > 1 or any(_holds_table(cell) or len(cell.blocks) > 2 for row in block.rows for cell in row)
    )


def _arranges_blocks(row: list[_Slot]) -> bool:
    if any(_holds_table(slot.cell) for slot in row):
        return True
    if len(row) > 1 and any(slot.is_price for slot in row):
        return False
    return any(len(slot.cell.blocks) > 2 and len(slot.text) > 2 * _SHORTEST_PROSE for slot in row)


def _rows_to_lines(rows: list[list[_Slot]]) -> list[Line]:
    first_priced = next((at for at, row in enumerate(rows) if any(slot.is_price for slot in row[1:] or row)), None)
    if first_priced is None and all(map(_is_numbered_text, rows)):
        return [line for row in rows for line in _paragraph_lines(row)]
    if first_priced is None and len(rows) <= 3 and not any(slot.text.isdigit() for row in rows for slot in row[1:]):
        return [line for row in rows for line in _side_by_side(row)]
    edges = sorted({slot.column for row in rows for slot in row})
    if len(edges) > limits.TABLE_COLUMNS:
        raise WideTable
    # A label that spans rows belongs to each of them; a column heading that does is still said once.
    body = 2 if first_priced is None else first_priced
    return [_grid_line([slot for slot in row if at >= body or not slot.repeated], edges) for at, row in enumerate(rows)]


def _is_numbered_text(row: list[_Slot]) -> bool:
    if len(row) == 1:
        return True
    is_labelled = bool(_OUTLINE_LABEL.fullmatch(row[0].text)) and bool(re.search("[A-Za-z]{3}", row[1].text))
    return is_labelled and all(len(slot.text) <= 4 and slot.text.startswith("(") for slot in row[2:])


def _paragraph_lines(row: list[_Slot]) -> list[Line]:
    texts = " ".join(slot.text for slot in row).split("\n")
    return [Line([Cell(text, 0, len(text))], gap=1, heading=_is_bold(row), whole=True) for text in texts]


def _side_by_side(row: list[_Slot]) -> list[Line]:
    """A sheet's header or footer is often a small table, and is read across like a printed one."""
    slots, lines = [slot for slot in row if not slot.repeated], []
    for texts in zip_longest(*(slot.text.split("\n") for slot in slots), fillvalue=""):
        cells, left = [], 0
        for slot, text in zip(slots, texts, strict=True):
            left = max(left, slot.column * _CHARACTERS_A_COLUMN)
            cells += [Cell(text, left, left + len(text))] if text else []
            left += len(text) + 4
        lines.append(Line(cells, heading=_is_bold(row), whole=True))
    return lines


def _grid_line(row: list[_Slot], edges: list[int]) -> Line:
    cells: list[Cell] = []
    for slot in row:
        if cells and slot.text in _CLOSERS and cells[-1].text[-1].isdigit():
            cells[-1].text += slot.text
        else:
            left, right = bisect_left(edges, slot.column), bisect_left(edges, slot.column + slot.cell.columns)
            cells.append(Cell(slot.text, left, right))
    if len(cells) == 1 and cells[0].left == 0:
        cells[0].right = 1  # a row group's name, across the table, heads no column
    return Line(cells, columns=len(edges), heading=_is_bold(row))


def _is_bold(row: list[_Slot]) -> bool:
    return all(isinstance(block, Paragraph) and block.heading for slot in row for block in slot.cell.blocks)
