"""A line's cells sorted into labels, values and the margin's change symbol."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from ingest.model import Cell, Line
from ingest.notation.charges import is_only_kind, stated_kind
from ingest.notation.codes import is_code_heading, looks_like_codes
from ingest.notation.labels import split_label
from ingest.notation.marks import split_symbol
from ingest.tables.crowded import part_values
from ingest.tables.values import Value, read_values

HEADING_WORD = re.compile(
    r"\b(?:(?:non-? ?)?recurring|nonrec\w*|month(?:ly|s)?|rates?|charges?|prices?|fees?|amount|cost|USOCs?|code|MRC|NRC"
    r"|one-time|first|initial|additional|add'?l|subsequent|installation|minimum|maximum|current|residen\w+|business"
    r"|years?|term|zone|fixed|minutes?|day|evening|discount|S ?& ?E|total)\b",
    re.IGNORECASE,
)
_SPILL = re.compile(r"[a-z]{1,4}|[^\w$(]")
_MARGIN_LETTERS = re.compile(r"[CDIMNRT](?:[/ ,][CDIMNRT]){0,5}|[|x]")
_MONEY_BAND = re.compile(
    r"\$ ?[\d,.]+ ?(?:(?:[-–]|to) ?\$? ?[\d,.]+|\+|(?:and|or) (?:over|more|above|up|greater|less))", re.I
)
MOST_CELLS = 200  # a line of more is no row of a tariff
NEAR = 3  # a symbol closer than this to an amount is that amount's own


@dataclass
class Slot:
    """A cell that holds values."""

    cell: Cell
    values: list[Value]


@dataclass
class Row:
    line: Line
    texts: list[Cell] = field(default_factory=list)
    slots: list[Slot] = field(default_factory=list)
    symbol: str | None = None
    flattened: bool = False  # its cells were cut from running text, so only their order counts

    @property
    def certain(self) -> bool:
        return any(value.certain for slot in self.slots for value in slot.values)

    @property
    def states_own_kind(self) -> bool:
        """Whether it is one price with a label such as "Monthly Rate, per circuit", and so needs no column."""
        label = self.texts[0].text if len(self.slots) == 1 and self.texts else ""
        return is_only_kind(label.split(",")[0]) or label.endswith(":") and stated_kind(label) is not None

    @property
    def first_price(self) -> Cell:
        """The leftmost cell of values, passing over whole numbers in a grid's labels."""
        certain = (slot.cell for slot in self.slots if any(value.certain for value in slot.values))
        first = next(certain, self.slots[0].cell)
        label_edge = max((cell.left for cell in self.texts if cell.left < first.left), default=-1)
        return next(slot.cell for slot in self.slots if slot.cell.left > label_edge or not self.line.columns)

    @property
    def cells(self) -> list[Cell]:
        return sorted([*self.texts, *(slot.cell for slot in self.slots)], key=lambda cell: cell.left)

    @property
    def text(self) -> str:
        return " ".join(cell.text for cell in self.cells)


def line_to_rows(line: Line, known: Collection[str], symbols: Collection[str], margin: float) -> list[Row]:
    """Usually one row. Column headings that were run into a row's cells come out as a row above it."""
    row = Row(line)
    if len(line.cells) > MOST_CELLS:
        return [Row(line, list(line.cells))]
    cells = _join_dollars(line.cells)
    if not line.columns and cells[-1].left > margin and _MARGIN_LETTERS.fullmatch(cells[-1].text):
        row.symbol, cells = cells[-1].text[0].strip("|x") or None, cells[:-1]
    band = cells[:1] if len(cells) > 1 and _MONEY_BAND.fullmatch(cells[0].text) else []
    cells = band + part_values(cells[len(band) :], line, known)
    if len(cells) == 1 and not line.columns:
        text, symbol = split_symbol(cells[0].text, symbols)
        row.symbol = symbol or row.symbol
        values = read_values(text, known) if len(text) < 24 else []
        if len(values) == 1 and values[0].certain and not values[0].words and not values[0].no_figure:
            row.slots.append(Slot(cells[0], values))
        elif text:
            row.texts.append(_with_text(cells[0], text))
        return [row]
    headings = _headings_in_cells(cells, known) if line.columns else {}
    for at, cell in enumerate(cells):
        text = cell.text[len(headings.get(at, "")) :].strip()
        rest, symbol = split_symbol(text, symbols)
        last = at == len(cells) - 1
        if not text:
            continue
        if last and at and _MARGIN_LETTERS.fullmatch(text) and (row.certain or len(cells[0].text) > 50):
            row.symbol = row.symbol or text[0].strip("|x") or None
        elif symbol and not rest and (at or len(cells) == 1 or not split_label(text)[0]):
            own = row.slots and row.slots[-1].cell is cells[at - 1]
            is_near = not line.columns and cell.left - cells[at - 1].right < NEAR
            if own and (not last or is_near and not row.slots[-1].values[-1].no_figure):
                row.slots[-1].values[-1].symbol = symbol
            else:
                row.symbol = symbol
        elif values := _cell_values(text, at, line, known):
            row.slots.append(Slot(cell, values))
        else:
            row.texts.append(_with_text(cell, rest if rest and last else text))
            row.symbol = symbol if symbol and rest and last else row.symbol
    if not headings:
        return [row]
    above = [_with_text(cells[at], words) for at, words in headings.items()]
    return [Row(Line(above, line.page, line.number, line.columns, line.gap), above), row]


def change_symbols(rows: list[Row]) -> list[str]:
    """One entry for each symbol of each row."""
    marked = ({row.symbol, *(value.symbol for slot in row.slots for value in slot.values)} for row in rows)
    return sorted(symbol for symbols in marked for symbol in symbols if symbol)


def demote_section_numbers(rows: list[Row]) -> None:
    """A bare "3.07" before words is a paragraph's number, unless it goes on with a list that began with a sign."""
    in_list = False
    for row in rows:
        leads = bool(row.slots and row.texts) and row.slots[0].cell.left < row.texts[0].left
        in_list = leads and (in_list or bool(row.slots[0].values[0].sign))
        if leads and not in_list and split_label(row.text, heading=True)[0]:
            row.texts.insert(0, row.slots.pop(0).cell)


def align_lone_values(rows: list[Row], known: Collection[str]) -> None:
    """An amount and its words, alone on a line and set under another row's amount, are a row too."""
    for above, row in zip(rows, rows[1:], strict=False):
        if len(row.texts) == 1 and not row.slots and above.texts + above.slots and not row.line.columns:
            cell = row.texts[0]
            aligned = any(abs(slot.cell.left - cell.left) < 1.5 and slot.values[0].words for slot in above.slots)
            values = read_values(cell.text, known) if aligned and cell.text.startswith("$") else []
            if len(values) == 1:
                row.texts, row.slots = [], [Slot(cell, values)]


def _with_text(cell: Cell, text: str) -> Cell:
    return cell if text == cell.text else Cell(text, cell.left, cell.right, cell.box, cell.confidence)


def _join_dollars(cells: list[Cell]) -> list[Cell]:
    if not any(cell.text in ("$", "¢") for cell in cells):
        return cells
    joined: list[Cell] = []
    for cell in cells:
        if joined and (joined[-1].text == "$" or cell.text == "¢"):
            before = joined.pop()
            left = cell.left if before.text == "$" else before.left
            cell = Cell(before.text + cell.text, left, cell.right, cell.box, cell.confidence)
        joined.append(cell)
    return joined


def _cell_values(text: str, at: int, line: Line, known: Collection[str]) -> list[Value]:
    values = read_values(text, known)
    if at == 0 and (not line.columns or line.cells[0].left == 0):
        if _MONEY_BAND.fullmatch(text):
            return []
        priced = values and values[0].amount is not None and values[0].certain and len(values[0].words) < 30
        return values if priced and not (split_label(text)[0] and not values[0].sign) else []
    if values and values[0].no_figure == "see_note" and split_label(text)[0] and _before_label(at, line):
        return []
    if not values and line.cells[at if at < len(line.cells) else -1].left > 0 and (at or line.columns):
        values = _named_values(text, known)
    if not values and line.columns and at:
        # The tail of a long label can spill into the first cell of figures.
        spill, _, rest = text.partition(" ")
        return read_values(rest, known) if _SPILL.fullmatch(spill) and rest else _after_words(text, known)
    return values


def _before_label(at: int, line: Line) -> bool:
    return (
        not any(re.search(r"[A-Za-z]{3}", cell.text) for cell in line.cells[:at])
        or not line.columns
        and at < len(line.cells) - 1
    )


def _named_values(text: str, known: Collection[str]) -> list[Value]:
    """Amounts that each follow a name of their own: "Monthly: $42.00; Installation: $110.00"."""
    values = []
    for part in re.split(r"\n|; |, (?=[A-Z])", text) if ": $" in text else []:
        name, _, amount = part.partition(": ")
        own = read_values(amount, known) if len(name) < 40 and "$" not in name else []
        if len(own) != 1:
            return []
        own[0].words = f"{name} {own[0].words}".strip()
        values += own
    return values


def _after_words(text: str, known: Collection[str]) -> list[Value]:
    """ "Included\\n$2.00" is two rows' values; a label with an amount in it is none."""
    first, _, rest = text.partition("\n")
    values = read_values(rest, known) if "$" in rest else []
    return [*read_values(first, known), *values] if values else []


def _headings_in_cells(cells: list[Cell], known: Collection[str]) -> dict[int, str]:
    headings, priced = {}, 0
    for at, cell in enumerate(cells):
        if not at or " " not in cell.text:
            continue
        first, _, rest = cell.text.partition(" ")
        if is_code_heading(first) and (looks_like_codes(rest) or rest == "NA"):
            headings[at] = first
            continue
        for found in _candidates(cell.text):
            if HEADING_WORD.search(found) and "$" not in found and read_values(cell.text[len(found) :].strip(), known):
                headings[at] = found
                priced += 1
                break
    if not priced or len(headings) < 2:
        return {}
    bare = {at: cell.text for at, cell in enumerate(cells) if at > min(headings) and HEADING_WORD.search(cell.text)}
    return dict(sorted({**bare, **headings}.items()))


def _candidates(text: str) -> list[str]:
    starts = re.finditer(r" (?=\$|[\d,]*\.\d|-$|- [-\d$]*\.)", text[:90])
    return [text[: start.start()] for start in starts]
