"""Cells centred from top to bottom: a label beside a run of rows, or prices between the lines of their label."""

from itertools import pairwise

from ingest.layout.blocks import ends_open
from ingest.layout.outline.nodes import shape_of
from ingest.model import Cell
from ingest.notation.codes import looks_like_codes
from ingest.notation.labels import split_label
from ingest.notation.marks import split_marks
from ingest.tables.rows import Row
from ingest.tables.segments import Table
from ingest.tables.spans import overlap


def raise_centred_labels(rows: list[Row], tables: list[Table]) -> list[Row]:
    """Returns the rows without the lines that held nothing but a piece of such a label."""
    index = {id(row): at for at, row in enumerate(rows)}
    emptied: set[int] = set()
    for table in tables:
        runs = _runs(table)
        spans = [rows[index[id(run[0])] : index[id(run[-1])] + 1] for run in runs]
        if spans and all(_is_centred(span, run) for span, run in zip(spans, runs, strict=True)):
            for span in spans:
                _raise_label(span)
                emptied.update(id(row) for row in span if not row.cells)
    in_tables = {id(row) for table in tables for row in [*table.headings, *table.rows]}
    for above, row, below, after in zip(rows, rows[1:], rows[2:], [*rows[3:], None], strict=False):
        free = not any(id(each) in in_tables or id(each) in emptied for each in (above, below))
        if free and id(row) in in_tables and _stands_between(above, row, below, after):
            first, last = above.cells[0], below.cells[0]
            row.texts.insert(0, Cell(f"{first.text} {last.text}", first.left, max(first.right, last.right), first.box))
            emptied.update((id(above), id(below)))
    return [row for row in rows if id(row) not in emptied]


def _stands_between(above: Row, row: Row, below: Row, after: Row | None) -> bool:
    if not _is_unlabelled(row) or row.line.gap or below.line.gap or below.line.bullet:
        return False
    if any(len(each.cells) != 1 or each.line.columns or each.line.whole for each in (above, below)):
        return False
    first, last = above.cells[0], below.cells[0]
    if abs(first.left - last.left) > 3 or max(first.right, last.right) > row.cells[0].left or split_label(last.text)[0]:
        return False
    heads_next_prices = after is not None and _is_unlabelled(after)
    return ends_open(first.text) or last.text[0].islower() and not heads_next_prices


def _is_unlabelled(row: Row) -> bool:
    placed = bool(row.slots) and not row.line.columns and not row.flattened
    return placed and all(looks_like_codes(cell.text) for cell in row.texts)


def _variant(row: Row) -> Cell | None:
    """The term or band that stands just before the row's prices."""
    before = [cell for cell in row.texts if cell.left < row.first_price.left and not looks_like_codes(cell.text)]
    return before[-1] if before and shape_of(split_marks(before[-1].text)[0]) != "name" else None


def _runs(table: Table) -> list[list[Row]]:
    """The rows in runs that each start again with the first term or band."""
    first = table.rows[0]
    if first.line.columns or first.flattened or not first.texts or _variant(first) is not first.texts[0]:
        return []
    variants = [_variant(row) for row in table.rows]
    if not all(variants):
        return []
    starts = [at for at, cell in enumerate(variants) if cell and cell.text == first.texts[0].text]
    return [table.rows[start:end] for start, end in pairwise([*starts, len(table.rows)])]


def _label_cells(row: Row, variant: Cell) -> list[Cell]:
    return [cell for cell in row.texts if cell.right < variant.left]


def _is_centred(span: list[Row], run: list[Row]) -> bool:
    variant = run[0].texts[0]
    if len(run) < 2 or _variant(run[0]) is not variant or any(row.line.gap > 1 for row in span[1:]):
        return False
    labelled = [at for at, row in enumerate(span) if _label_cells(row, variant)]
    between = (row for row in span if not row.slots)
    is_midway = bool(labelled) and abs(labelled[0] + labelled[-1] - len(span) + 1) <= 1
    return is_midway and all(_label_cells(row, variant) == row.cells for row in between)


def _raise_label(span: list[Row]) -> None:
    variant = span[0].texts[0]
    label: list[Cell] = []
    for row in span[1:]:
        for cell in _label_cells(row, variant):
            row.texts.remove(cell)
            at = next((at for at, other in enumerate(label) if overlap(other, cell) > 0), None)
            if at is None:
                label.append(cell)
            else:
                above = label[at]
                label[at] = Cell(f"{above.text} {cell.text}", above.left, max(above.right, cell.right), above.box)
    span[0].texts[:0] = sorted(label, key=lambda cell: cell.left)
