"""The cells of a row that are not prices, sorted into its codes, its label and the words after its prices."""

import re

from ingest.layout.outline.nodes import shape_of
from ingest.model import Cell
from ingest.notation.charges import is_only_kind
from ingest.notation.codes import LONGEST_CODE, looks_like_codes, read_codes
from ingest.notation.labels import split_label
from ingest.notation.marks import split_marks
from ingest.notation.vocabulary import Vocabulary
from ingest.tables.columns import Layout
from ingest.tables.headings import Column
from ingest.tables.labels import join_label, split_numbers
from ingest.tables.rows import Row, Slot
from ingest.tables.spans import overlap
from ingest.tables.values import Value

_A_UNIT = re.compile(r"per\b|/|each\b", re.IGNORECASE)
_ONLY_A_NUMBER = re.compile(r"[\d,]*\.?\d+|[A-Z]|[IVX]{2,4}")


def take_codes(row: Row, layout: Layout) -> tuple[list[Cell], list[str]]:
    """A row's other text cells, and its codes."""
    coded = [column for column in layout.columns if column.holds_codes]
    texts, codes = [], []
    for cell in row.texts:
        column = layout.column_of(cell)
        if not _holds_codes(cell, column, row, coded):
            texts.append(cell)
        elif not _gives_way(column, coded):
            codes += read_codes(cell.text)
    for slot in row.slots:
        if layout.column_of(slot.cell) in coded and slot.cell.text.isdigit():
            codes += read_codes(slot.cell.text)
    return texts, codes


def _holds_codes(cell: Cell, column: Column | None, row: Row, coded: list[Column]) -> bool:
    if not row.slots and not row.line.columns and not looks_like_codes(cell.text):
        return False  # a heading that only happens to stand under the last table's codes
    if not row.slots and cell is row.texts[0] and split_label(row.text)[0]:
        return False
    spans = row.line.columns and cell.right - cell.left > 1
    under_heading = column.holds_codes if column else not spans and any(overlap(cell, each) > 0 for each in coded)
    if under_heading and (read_codes(cell.text) or len(cell.text) < 14 and row.slots):
        return True
    if not looks_like_codes(cell.text):
        return False
    if cell.text.startswith("/"):
        return True
    if not row.slots:
        return bool(coded) and cell is row.texts[-1] and len(cell.text) == LONGEST_CODE
    return cell.left > row.slots[-1].cell.left and bool(coded or not (column and column.parts))


def _gives_way(column: Column | None, coded: list[Column]) -> bool:
    """Beside a column of USOCs, another column of codes holds something else."""
    return (
        column in coded and any("USOC" in each.text for each in coded) and "USOC" not in (column.text if column else "")
    )


class LabelCells:
    """Reads the labels of one table, row after row."""

    def __init__(self, layout: Layout, vocabulary: Vocabulary) -> None:
        self.layout, self.vocabulary = layout, vocabulary
        self.repeats_above = False  # whether the last label took a cell from the row above
        self._above: dict[Column, str] = {}

    def read(self, row: Row, texts: list[Cell], prices: list[Slot]) -> tuple[str, str]:
        """The label, and any words to the right of the prices. Words in a price's place are added to `prices`."""
        edge = prices[0].cell.left if prices else float("inf")
        cells: list[Cell] = []
        words = []
        for cell in texts:
            if self._stands_for_price(cell, row, edge, bool(cells)):
                if re.search(r"[A-Za-z]{3}", cell.text) and "$" not in cell.text:
                    text, marks = split_marks(cell.text.replace("\n", " "))
                    prices.append(Slot(cell, [Value(text, no_figure="see_note", marks=marks)]))
            elif cell.left > edge and (_A_UNIT.match(cell.text) or is_only_kind(cell.text)):
                words.append(cell.text)
            else:
                cells.append(cell)
        prices.sort(key=lambda slot: slot.cell.left)
        counts = (slot for slot in row.slots if self.layout.role_of(slot.cell) in ("quantity", "limit"))
        cells += [slot.cell for slot in counts if slot.cell.left < edge and slot.values[0].amount is not None]
        cells.sort(key=lambda cell: cell.left)
        named = [(self.layout.column_of(cell), self._named(cell)) for cell in cells]
        return join_label(self._with_dittos(named), self.vocabulary, bool(row.line.columns)), " ".join(words)

    def _stands_for_price(self, cell: Cell, row: Row, edge: float, labelled: bool) -> bool:
        if self.layout.role_of(cell) != "price" or cell.text[0].islower():
            return False
        return bool(row.line.columns) or labelled

    def _named(self, cell: Cell) -> str:
        """A label that is only a number takes its column's heading: "Rate Group 2"."""
        column = self.layout.column_of(cell)
        if not column or not column.parts or not _ONLY_A_NUMBER.fullmatch(cell.text):
            return cell.text
        if period := re.search(r"(?i)\b(month|year)s\b", column.text):
            return f"{cell.text} {period[0]}"
        return f"{column.text} {cell.text}" if len(column.text) < 40 else cell.text

    def _with_dittos(self, cells: list[tuple[Column | None, str]]) -> list[str]:
        """Under headed label columns, a blank cell repeats the one above. So does one left of a term or band."""
        layout = self.layout
        headed = [each for each in layout.columns if each.parts and not each.holds_codes and each not in layout.priced]
        if len(headed) == 1 and cells and cells[-1][0] is headed[0] and shape_of(cells[-1][1]) != "name":
            headed[:0] = [each for each in layout.columns[:1] if each.stub and not each.parts]
        own = {column: text for column, text in cells if column}
        texts = [text for _, text in cells]
        self.repeats_above = False
        if len(headed) < 2 or not cells or len(own) < len(cells):
            return texts
        start = next((at for at, column in enumerate(headed) if column in own), 0)
        repeated = {column: self._above[column] for column in headed[:start] if column in self._above}
        self._above, self.repeats_above = repeated | own, bool(repeated)
        listed = [text if split_numbers(text)[0] else f"{text}," for text in texts[:-1]]
        return [*(f"{text}," for text in repeated.values()), *listed, texts[-1]]
