"""A page's rows grouped into tables: each a run of rows under one set of column headings."""

import re
from dataclasses import dataclass, field

from ingest.model import Cell
from ingest.notation.charges import is_only_kind
from ingest.notation.codes import is_code_heading, looks_like_codes
from ingest.notation.labels import split_label
from ingest.tables.rows import HEADING_WORD, Row
from ingest.tables.spans import overlap

TALLEST_HEADING = 7
FARTHEST_ROW = 8  # lines of row groups that may stand between a heading and its first row


@dataclass(eq=False)
class Table:
    headings: list[Row] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)


def find_tables(rows: list[Row]) -> list[Table]:
    tables: list[Table] = []
    last = -1
    for at, row in enumerate(rows):
        if not _is_row(rows, at, last):
            continue
        between = rows[max(last + 1, at - TALLEST_HEADING - FARTHEST_ROW) : at]
        goes_on = last >= 0 and _same_table(rows[last], rows[last + 1 : at + 1])
        headings = _headings_among(between, row, goes_on)
        if headings or not goes_on:
            tables.append(Table(headings))
        tables[-1].rows.append(row)
        last = at
    return tables


def _is_row(rows: list[Row], at: int, last: int) -> bool:
    row = rows[at]
    if not row.slots:
        return False
    if row.certain:
        return not _heads_columns(row)
    labelled = bool(row.texts) and row.texts[0].left < row.slots[0].cell.left
    if not labelled or all(value.amount is None for slot in row.slots for value in slot.values):
        return labelled and (bool(row.line.columns) or 0 <= at - last <= 4 and last >= 0 or _under_heading(rows, at))
    # Whole numbers over a row of money are its column headings.
    below = next((other for other in rows[at + 1 : at + 4] if other.certain), None)
    if below is None or split_label(row.texts[0].text)[0]:
        return True
    if any(is_code_heading(cell.text) and len(cell.text) < 16 for cell in row.texts[1:]):
        return False
    follows_row = last >= 0 and at - last == 1
    return follows_row or row.texts[0].left < below.slots[0].cell.left and _under_heading(rows, at) and _is_named(row)


def _is_named(row: Row) -> bool:
    return not all(HEADING_WORD.search(cell.text) and len(cell.text) < 20 or len(cell.text) < 3 for cell in row.texts)


def _heads_columns(row: Row) -> bool:
    """A stray "NA" among column headings does not make them a row."""
    worded = all(value.amount is None and not value.misread for slot in row.slots for value in slot.values)
    return worded and any(is_code_heading(cell.text) and len(cell.text) < 16 for cell in row.texts[1:])


def _under_heading(rows: list[Row], at: int) -> bool:
    edge = rows[at].slots[0].cell.left
    return any(cell.right > edge and HEADING_WORD.search(cell.text) and len(cell.text) < 40
               for row in rows[max(0, at - 3) : at] for cell in row.texts)  # fmt: skip


def _same_table(above: Row, following: list[Row]) -> bool:
    row = following[-1]
    if above.flattened or row.flattened:
        return above.flattened and row.flattened and above.line is row.line
    if above.line.columns or row.line.columns:
        return all(each.line.columns == above.line.columns and not each.line.gap for each in following)
    if len(above.cells) == 1 or len(row.cells) == 1:
        alike = len(above.cells) == len(row.cells) or bool(row.slots[0].values[0].words and not row.texts)
        return len(following) == 1 and alike
    if (len(following) > 1 or row.line.gap) and len(above.slots) > 1 and row.states_own_kind:
        return False
    if len(row.slots) < len(above.slots) and any(map(_is_numbered_title, following[:-1])):
        return False
    starts_section = any(map(_has_section_number, following[:-1])) and not _has_section_number(above)
    return len(following) <= FARTHEST_ROW and not starts_section


def _is_numbered_title(row: Row) -> bool:
    label, title = split_label(row.text)
    return label is not None and title.isupper() and " " in title


def _has_section_number(row: Row) -> bool:
    label = split_label(row.text)[0]
    return label is not None and label.style == "section"


def _headings_among(between: list[Row], row: Row, mid_table: bool) -> list[Row]:
    if row.flattened:
        return [each for each in between[-4:] if each.flattened and not each.slots]
    if len(row.cells) == 1 and not row.line.columns and row.line.whole:
        return []
    if row.line.columns:
        start = len(between)
        while start and between[start - 1].line.columns == row.line.columns:
            start -= 1
            if between[start].line.gap:
                break
        block = [] if row.line.gap and not (between and between[-1].line.number == row.line.number) else between[start:]
        return [each for each in block if _is_grid_heading(each, row, mid_table, each is block[0])]
    headings: list[Row] = []
    for skipped, each in enumerate(reversed(between)):
        higher = between[-skipped - 2] if skipped + 1 < len(between) else None
        if _is_placed_heading(each, row, bool(headings)) or headings and _is_centred_stub(each, higher, headings, row):
            headings.insert(0, each)
        elif headings or each.line.columns or skipped >= FARTHEST_ROW:
            break
    return headings[-TALLEST_HEADING:]


def _is_centred_stub(each: Row, higher: Row | None, lower: list[Row], row: Row) -> bool:
    """The labels' headings can stand on a line of their own, midway between two lines of the prices' headings."""
    if higher is None or each.line.gap or lower[0].line.gap or each.slots or split_label(each.text)[0]:
        return False
    is_clear = all(overlap(cell, other) <= 0 for cell in each.cells for other in [*higher.cells, *lower[0].cells])
    return is_clear and all(len(cell.text) < 30 for cell in each.cells) and _is_placed_heading(higher, row, True)


def _over_values(each: Row, row: Row) -> list[Cell]:
    first = row.first_price
    return [cell for cell in each.cells if cell.right > first.left - (0 if row.line.columns else 4)]


def _holds_only_codes(cells: list[Cell]) -> bool:
    return len(cells) == 1 and looks_like_codes(cells[0].text) and not HEADING_WORD.search(cells[0].text)


def _is_grid_heading(each: Row, row: Row, mid_table: bool, first: bool) -> bool:
    cells = _over_values(each, row)
    if len(each.cells) == 1 and row.texts and each.cells[0].left <= row.texts[0].left < row.slots[0].cell.left:
        cells = []  # a cell across the labels too is a row group
    if any(is_code_heading(cell.text) and len(cell.text) < 20 for cell in each.cells[1:]):
        return not (mid_table and len(cells) == 1 and cells[0].left > row.slots[-1].cell.left)
    if not cells or _holds_only_codes(cells) or not re.search(r"[\w$¢%]", "".join(cell.text for cell in cells)):
        return False
    worded = sum(bool(HEADING_WORD.search(cell.text)) and len(cell.text) < 60 for cell in cells)
    stub = [cell for cell in each.cells if cell not in cells]
    if not mid_table:
        return not stub or first and not split_label(stub[0].text)[0] or worded > 0 or not _is_sliced(each.cells)
    if not stub:
        return any(re.search(r"[A-Za-z]{3}|\d\d", cell.text) and cell.text.isascii() for cell in cells)
    whole = all(cell.text[0].isupper() or cell.text[0].isdigit() for cell in cells)
    return (
        whole
        and any(re.search("[A-Za-z]", cell.text) for cell in cells)
        and (worded * 2 >= len(cells) or len(cells) == len(row.slots) > 1 and not split_label(stub[0].text)[0])
    )


def _is_sliced(cells: list[Cell]) -> bool:
    return any(cell.text[0].islower() for cell in cells[1:]) or bool(split_label(cells[0].text)[0])


def _heads_blank_cell(each: Row, row: Row) -> bool:
    """A kind of charge, over the gap between the row's label and its first price."""
    before = [cell.right for cell in row.texts if cell.left < row.first_price.left]
    if not before or each.line.columns or each.slots or len(each.cells) != 1:
        return False
    return max(before) + 2 < each.cells[0].left < row.first_price.left and is_only_kind(each.text)


def _is_placed_heading(each: Row, row: Row, stacked: bool) -> bool:
    if _heads_blank_cell(each, row):
        return True
    cells = _over_values(each, row)
    if not cells or each.line.columns or each.line.bullet or each.certain or _holds_only_codes(cells) and not stacked:
        return False
    if any(len(cell.text) > 48 or "$" in cell.text and re.search(r"\$ ?[\d.]", cell.text) for cell in cells):
        return False
    edge = row.slots[0].cell.left
    labelled = bool(row.texts) and row.texts[0].left < edge
    if len(each.cells) > 1:
        first, second = each.cells[:2]
        is_item = split_label(first.text)[0] or first.text in ("-", "–", "•")
        if is_item and not labelled and cells[0] is first:
            return False  # a paragraph's number, over prices that stand before their labels
        runs_on = second.left < edge - 20 or len(each.cells) == 2 and second.left < first.right + 6
        return not (is_item and cells[0] is second and runs_on)
    cell = cells[0]
    if split_label(cell.text)[0] or cell.text.endswith((":", ".")) and not re.search(r"\b\w{1,4}\.$", cell.text):
        return False
    if not labelled:
        return stacked and cell.left > edge - 6 or abs(cell.left - edge) < 6 and len(cell.text) < 24
    return cell.left > max(row.texts[0].left + 8, edge - 22) and (cell.right > edge or stacked or cell.left > edge - 12)


def rows_inside(rows: list[Row], tables: list[Table]) -> set[int]:
    """The ids of the rows between a table's headings and its last row."""
    index = {id(row): at for at, row in enumerate(rows)}
    spans = (rows[index[id(table.headings[0])] : index[id(table.rows[-1])]] for table in tables if table.headings)
    return {id(row) for span in spans for row in span}
