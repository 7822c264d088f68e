"""Which column each cell of a table is in, and which columns hold prices."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from ingest.model import Cell
from ingest.notation.charges import implied_kind
from ingest.notation.codes import looks_like_codes
from ingest.tables.headings import Column, overlap
from ingest.tables.rows import Row, Slot
from ingest.tables.segments import Table

Role = Literal["price", "percentage", "factor", "coordinate", "quantity", "unknown"]

_MONEY_HEADING = re.compile(r"[$¢]|\b(?:rates?(?! (?:band|group|class|mile|cent|per[i]))|charges?|prices?|fees?|cost|amount|cents|dollars|surcharge|credit)\b", re.I)
_PERCENTAGE = re.compile(r"%|\bpercent(?:ages?)?\b|\bdiscount\b(?! (?:rate|price|plan))", re.IGNORECASE)
FACTOR = re.compile(r"\b(?:factors?|multipliers?|ratios?|coefficient|loss(?:es)?)\b", re.IGNORECASE)
_COORDINATE = re.compile(r"^[VHН]$|\bcoordinates?\b|^(?:vertical|horizontal)$", re.IGNORECASE)
_QUANTITY = re.compile(
    r"(?<!per )(?<!/)\b(?:watts?|wattage|lumens?|kw|kwh|kva|therms|hours|miles|mileage|minutes|speed|[kmg]bps|number|no\.|quantity"
    r"|qty|page|sheet|npa|nxx|days|feet|size|capacity|band|group|zone|volts?|voltage|year|btu|lines|channels|section|item)\b",
    re.IGNORECASE,
)
FARTHEST_FROM_HEADING = 12


@dataclass
class Layout:
    """A table's columns, and for each row the column of each slot."""

    columns: list[Column]
    placed: dict[int, Column] = field(default_factory=dict)  # by id of the cell
    unsure: set[int] = field(default_factory=set)  # cells whose column is a guess
    roles: dict[Column, Role] = field(default_factory=dict)

    def column_of(self, cell: Cell) -> Column | None:
        return self.placed.get(id(cell))

    @property
    def priced(self) -> list[Column]:
        return [column for column in self.columns if self.roles.get(column) == "price"]


def place_cells(table: Table, columns: list[Column]) -> Layout:
    layout = Layout(list(columns))
    for row in table.rows:
        if row.flattened:
            _place_in_order(row, layout)
        elif row.line.columns:
            for cell in row.cells:
                layout.placed[id(cell)] = next((column for column in columns if overlap(column, cell) > 0), columns[-1])
        else:
            _place_by_distance(row, layout)
    layout.columns.sort(key=lambda column: column.left)
    return layout


def carry_columns(table: Table, earlier: Layout, blank: list[Column]) -> list[Column] | None:
    """The columns of the table before, for a table that has no headings of its own but has their shape."""
    priced = earlier.priced
    codes = [column for column in earlier.columns if column.holds_codes]
    first = table.rows[0]
    if not priced or not any(column.parts for column in priced):
        return None
    widest = max(len(row.slots) for row in table.rows)
    if first.flattened:
        return priced + codes if len(priced) - 1 <= widest <= len(priced) else None
    if not first.line.columns:
        slots = [slot.cell for row in table.rows for slot in row.slots]
        aligned = all(any(overlap(cell, column) > -3 for column in priced) for cell in slots)
        return earlier.columns if len(first.cells) > 1 and (aligned or widest == len(priced) > 1) else None
    valued = {slot.cell.left for row in table.rows for slot in row.slots if slot.values[0].printed != "NA"}
    own = [column for column in blank if column.left in valued]
    if len(own) != len(priced):
        return None
    coded = {cell.left for row in table.rows for cell in row.texts[1:] if looks_like_codes(cell.text)}
    for column, model in [*zip(own, priced, strict=True), *zip((c for c in blank if c.left in coded), codes, strict=False)]:
        column.parts, column.marks = model.parts, model.marks
    return blank


def _place_in_order(row: Row, layout: Layout) -> None:
    columns = [column for column in layout.columns if not column.holds_codes]
    while len(columns) < len(row.slots):
        columns.append(Column(len(columns) + 1, len(columns) + 2))
        layout.columns.append(columns[-1])
    if len(row.slots) < len(columns):
        # A blank cell leaves no trace. The terms are all priced or none is, so the blank is the other charge.
        terms = [column for column in columns if column.term]
        if len(terms) == len(row.slots):
            columns = terms
        else:
            layout.unsure.update(id(slot.cell) for slot in row.slots)
    layout.placed.update({id(slot.cell): column for slot, column in zip(row.slots, columns, strict=False)})


def _gap(cell: Cell, column: Column) -> float:
    return max(0, -overlap(cell, column)) + abs((cell.left + cell.right) / 2 - column.centre) / 100


def _place_by_distance(row: Row, layout: Layout) -> None:
    for cell in row.texts:
        over = [column for column in layout.columns if overlap(cell, column) > -2]
        if over:
            layout.placed[id(cell)] = min(over, key=lambda column: _gap(cell, column))
    coded = any((column := layout.column_of(cell)) and column.holds_codes for cell in row.texts)
    columns = sorted((c for c in layout.columns if not c.stub and not (coded and c.holds_codes)), key=lambda c: c.left)
    valued = [column for column in columns if not column.holds_codes and column.parts]
    nearest = [min(columns, key=lambda column: _gap(slot.cell, column)) for slot in row.slots] if columns else []
    close = all(_gap(slot.cell, column) < 1 for slot, column in zip(row.slots, nearest, strict=False))
    if len(valued) == len(row.slots) and not (close and len(set(nearest)) == len(nearest)):
        layout.placed.update({id(slot.cell): column for slot, column in zip(row.slots, valued, strict=True)})
        return
    for at, slot in enumerate(row.slots):
        column = nearest[at] if nearest else None
        rivals = [other for other, its in zip(row.slots, nearest, strict=False) if its is column]
        reach = FARTHEST_FROM_HEADING if column and column.parts else 4
        if not column or _gap(slot.cell, column) > reach or min(rivals, key=lambda s: _gap(s.cell, column)) is not slot:
            shared = column if column and overlap(slot.cell, column) > -4 else None
            column = Column(slot.cell.left, slot.cell.right, list(shared.parts) if shared else [])
            layout.columns.append(column)
        elif column.parts and _is_between(slot, column, valued):
            layout.unsure.add(id(slot.cell))
        layout.placed[id(slot.cell)] = column


def _is_between(slot: Slot, column: Column, columns: list[Column]) -> bool:
    gap = _gap(slot.cell, column)
    return gap > 1 and any(other is not column and _gap(slot.cell, other) < gap + 1 for other in columns)


def assign_roles(table: Table, layout: Layout, context: str, among_prices: bool) -> None:
    """`context` is the text that introduces the table. `among_prices` says that it speaks of rates or charges."""
    values: dict[Column, list] = {}
    for row in table.rows:
        for slot in row.slots:
            if (column := layout.column_of(slot.cell)) and not column.holds_codes:
                values.setdefault(column, []).extend(slot.values)
    signs = {value.sign for found in values.values() for value in found}
    wordy = Counter(layout.column_of(cell) for row in table.rows for cell in row.texts)
    for column, found in values.items():
        if wordy[column] > len(found) and not any(value.amount is not None for value in found) and not column.kind:
            continue
        own = {value.sign for value in found}
        heading = column.text
        fractional = any(value.decimals > 1 or value.misread for value in found)
        worded = all(value.amount is None and not value.misread for value in found)
        charged = bool(column.kind or _MONEY_HEADING.search(heading) or column.position and implied_kind(heading))
        charged = charged or among_prices and bool(re.match(r"(?i)per[ -]", heading))
        counted = _QUANTITY.search(heading) and not _MONEY_HEADING.search(heading)
        if own & {"$", "¢"}:
            role: Role = "factor" if FACTOR.search(heading) and not _MONEY_HEADING.search(heading) and "$" not in own else "price"
        elif column.stub and not fractional:
            role = "quantity"
        elif "%" in own or _PERCENTAGE.search(heading):
            role = "percentage"
        elif _COORDINATE.search(heading):
            role = "coordinate"
        elif FACTOR.search(heading) and not _MONEY_HEADING.search(heading):
            role = "factor"
        elif counted and not (fractional and (column.term or column.position or column.kind and not re.search(r"(?i)\bkwh? per", heading))) and not worded:
            role = "quantity"
        elif not fractional and re.search(r"(?i)percentages?\b", context) or "%" in signs and not signs & {"$", "¢"} and not charged:
            role = "percentage"
        elif (charged or column.term and (fractional or among_prices)) and (among_prices or column.kind or "$" in signs or fractional and charged):
            role = "price"
        elif fractional or worded:
            if FACTOR.search(context) and not signs & {"$", "¢"} and not re.search(r"(?i)[$¢]|cents|power factor", context):
                role = "factor"
            else:
                role = "price" if signs & {"$", "¢"} or among_prices and fractional else "unknown"
        else:
            role = "quantity"
        layout.roles[column] = role
    if any(role == "price" for role in layout.roles.values()):
        first = min(column.left for column in layout.priced)
        for column, role in layout.roles.items():
            beside_prices = not column.stub and (column.left > first and not _QUANTITY.search(column.text) or column.term)
            if role == "unknown" or role == "quantity" and beside_prices:
                layout.roles[column] = "price"
