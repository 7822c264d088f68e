"""The rows of each table to drafts of rates, and tables without prices to figure tables."""

import re
from dataclasses import dataclass, field
from typing import Any

from ingest.layout.blocks import ends_open
from ingest.layout.footnotes import Footnotes
from ingest.layout.outline import Node, Outline, shape_of
from ingest.model import Cell, Figure, FigureRow, FigureTable, Finding, Place
from ingest.notation.amounts import MONEY
from ingest.notation.charges import is_only_kind, is_only_position
from ingest.notation.codes import looks_like_codes, read_codes, split_codes
from ingest.notation.labels import Label
from ingest.notation.marks import split_continued, split_marks
from ingest.notation.vocabulary import Vocabulary
from ingest.tables.columns import FACTOR, Layout, assign_roles, carry_columns, place_cells
from ingest.tables.drafts import Draft
from ingest.tables.headings import Column, overlap, read_columns
from ingest.tables.labels import is_mangled, is_spliced, join_label, split_numbers
from ingest.tables.packed import split_rows, split_slid_heading
from ingest.tables.repair import check_headings
from ingest.tables.rows import HEADING_WORD, Row, Slot
from ingest.tables.segments import Table
from ingest.tables.values import Value

_ABOUT_PRICES = re.compile(r"[$¢]|\b(?:rates?|charges?|pric(?:es?|ing)|fees?|surcharges?|cents)\b", re.IGNORECASE)
_IN_CENTS = re.compile(r"¢|\bcents\b", re.IGNORECASE)
_ALLOWANCE = re.compile(r"\b(?:includes?|allowance)\b", re.IGNORECASE)
_OVERAGE = re.compile(r"\b(?:in excess of|overage|beyond)\b", re.IGNORECASE)


@dataclass
class Found:
    """Everything that the walk through a document collects."""

    drafts: list[Draft] = field(default_factory=list)
    figures: list[tuple[Figure, Node, int]] = field(default_factory=list)
    figure_tables: list[tuple[FigureTable, Node, int]] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


class TableReader:
    def __init__(self, outline: Outline, notes: Footnotes, vocabulary: Vocabulary, found: Found) -> None:
        self.outline, self.notes, self.vocabulary, self.found = outline, notes, vocabulary, found
        self.sheet = 0
        self.layout = Layout([])
        self.last_row: Node | None = None
        self._earlier: tuple[Layout, Node | None, int] | None = None
        self._table_number = self._row_number = 0
        self._links: dict[Column, list[tuple[int, bool]]] = {}
        self._in_cents = self._adrift = False
        self._held_over = self._last_label = ""
        self._last_cells: dict[Column | None, str] = {}

    def new_node(self, text: str, place: Place, label: Label | None = None, **traits: Any) -> Node:
        text, marks = split_marks(split_continued(text)[0], self.notes.markers(self.sheet))
        text = " ".join(text.split()).replace(" ,", ",")
        links = self.notes.cite(marks, self.sheet, place, text)
        announced = traits.get("in_table") and any(each.announces_codes for each in self.layout.columns)
        text, codes = split_codes(text, bool(announced))
        return Node(text, label, footnotes=links, codes=codes, **traits)

    def lay_out(self, table: Table, context: str) -> Layout:
        """Work out the table's columns. `context` is the text that leads up to it."""
        columns = read_columns(table, self.notes.markers(self.sheet), self.vocabulary)
        earlier = self._earlier[0] if self._earlier and self._earlier[2] >= self.sheet - 1 else None
        carried = None
        if not table.headings and earlier and self._earlier and self._earlier[1] is self._section():
            carried = carry_columns(table, earlier, columns)
        layout = place_cells(table, carried or columns)
        headed = any(HEADING_WORD.search(row.text) for row in table.headings)
        bare = not headed and not any(value.sign for row in table.rows for slot in row.slots for value in slot.values)
        path = " ".join(node.name or "" for node in self.outline.stack[-2 if bare else 0 :])
        stubs = " ".join(column.text for column in layout.columns if column.stub)
        labels = " ".join(cell.text for row in table.rows for cell in row.texts)
        assign_roles(table, layout, f"{context} {stubs}", bool(carried or _ABOUT_PRICES.search(f"{path} {context} {labels}")))
        factors = [FACTOR.search(row.text) and not re.search(r"(?i)power factor|charge", row.text) for row in table.rows]
        if all(factors) or bare and factors[0]:
            layout.roles = dict.fromkeys(layout.roles, "factor")
        check_headings(layout, earlier)
        return layout

    def open_table(self, table: Table, layout: Layout, context: str) -> None:
        self.layout, self._row_number = layout, 0
        self._table_number += 1
        self._last_cells = {}
        place = (table.headings or table.rows)[0].line.place()
        self._links = {column: self.notes.cite(column.marks, self.sheet, place, column.text) for column in layout.columns}
        self._in_cents = bool(_IN_CENTS.search(MONEY.sub("", context)))
        self._adrift, self._last_label = False, ""
        if any(column.parts for column in layout.priced):
            self._earlier = (layout, self._section(), self.sheet)
        if garbled := [column for column in layout.priced if column.garbled]:
            self._report_headings(garbled, table, place)

    def _section(self) -> Node | None:
        stack = self.outline.stack
        sections = [node for node in stack if node.section_depth]
        return sections[-1] if sections else next((node for node in stack if node.label), None)

    def _report_headings(self, columns: list[Column], table: Table, place: Place) -> None:
        printed = ", ".join(dict.fromkeys(f'"{column.garbled}"' for column in columns))
        cause = f"{place.page} {place.line} {self._table_number}"
        if all(column.repaired for column in columns):
            read = ", ".join(f'"{column.text}"' for column in columns if column.garbled not in column.text or "Month" in column.text)
            message = f"The column heading {printed} is damaged." + (f" It is read as {read}." if read else "")
            self.found.findings.append(Finding("garbled_heading", message, place, cause, "info"))
            return
        if table.headings:
            message = f"The column headings do not tell the prices apart: {printed}."
            self.found.findings.append(Finding("garbled_heading", message, place, cause))
        for row in table.rows:
            message = f'The column heading {printed} does not say what these amounts are: "{row.text[:200]}".'
            self.found.findings.append(Finding("garbled_heading", message, row.line.place(), cause))

    def keep_figures(self, table: Table, layout: Layout, node: Node, example: bool) -> None:
        roles = [role for role in layout.roles.values() if role in ("percentage", "factor", "coordinate")]
        role: Any = "coordinate" if "coordinate" in roles else "example" if example else roles[0] if roles else "other"
        columns = [column for column in layout.columns if column in layout.roles]
        rows = []
        for row in table.rows:
            cells = {layout.column_of(slot.cell): slot.cell.text for slot in row.slots}
            label = split_marks(" ".join(cell.text for cell in row.texts))[0].replace("\n", " ")
            rows.append(FigureRow([label, *(cells.get(column, "") for column in columns)], row.line.place()))
            for slot in row.slots:
                column = layout.column_of(slot.cell)
                self._keep(slot, "example" if example else layout.roles.get(column) if column else None, row, node)
        stub = " ".join(column.text for column in layout.columns if column not in layout.roles).strip()
        if table.headings or role != "other" and len(rows) > 1:
            self.found.figure_tables.append((FigureTable(role, [stub, *(c.text for c in columns)], rows), node, self.sheet))

    def _keep(self, slot: Slot, role: Any, row: Row, node: Node) -> None:
        """An amount of unknown meaning is left out here, for the final count of amounts to report."""
        for value in slot.values:
            if value.amount is not None and value.certain and role not in (None, "unknown"):
                self.found.figures.append((Figure(value.printed, role, row.line.place(slot.cell)), node, self.sheet))

    def split_codes(self, row: Row) -> tuple[list[Cell], list[str]]:
        """A row's other text cells, and its codes."""
        texts, codes = [], []
        coded = [column for column in self.layout.columns if column.holds_codes]
        edge = row.slots[-1].cell.left if row.slots else None
        for cell in row.texts:
            column = self.layout.column_of(cell)
            under = column.holds_codes if column else _is_under(cell, coded, row)
            trailing = edge is not None and cell.left > edge and not (column and column.parts)
            unplaced = cell.text.startswith("/") or trailing or coded and (not row.slots and cell is row.texts[-1] and len(cell.text) == 5 or edge is not None and cell.left > edge)
            if under and (read_codes(cell.text) or len(cell.text) < 14 and row.slots) or unplaced and looks_like_codes(cell.text):
                codes += read_codes(cell.text) if not _gives_way(column, coded) else []
            else:
                texts.append(cell)
        for slot in row.slots:
            if (column := self.layout.column_of(slot.cell)) and column.holds_codes and slot.values[0].amount is not None:
                codes += read_codes(slot.cell.text)
        return texts, codes

    def read_row(self, row: Row, before: str = "", after: str = "", following: Row | None = None) -> None:
        """`before` and `after` are the other lines of a wrapped label."""
        layout, place = self.layout, row.line.place()
        texts, codes = self.split_codes(row)
        slots = [slot for slot in row.slots if layout.roles.get(layout.column_of(slot.cell)) == "price"]  # type: ignore[arg-type]
        label, words = self._label(row, texts, slots)
        label = " ".join(filter(None, (self._held_over, before, label, after))).removeprefix("- ")
        self._held_over = ""
        for slot in row.slots:
            if slot not in slots:
                self._keep(slot, layout.roles.get(layout.column_of(slot.cell)), row, self.outline.top)  # type: ignore[arg-type]
        for amount in MONEY.finditer(label):
            self.found.figures.append((Figure(amount[0], "mention", place), self.outline.top, self.sheet))
        for slot in slots:
            slot.values[-1].words = slot.values[-1].words or words
        count = max((len(slot.values) for slot in slots if any(v.amount is not None for v in slot.values)), default=1)
        if count > 1:
            self._read_packed(row, label, slots, codes, count, following)
        else:
            node, doubt = self._open_row(label, row, codes)
            self._draft(row, node, [(slot, slot.values[0]) for slot in slots], doubt)
            self._report_missing(row, slots)

    def _label(self, row: Row, texts: list[Cell], slots: list[Slot]) -> tuple[str, str]:
        """The label, and any words to the right of the prices. Words in a price column become values."""
        layout = self.layout
        first = min((column.left for column in layout.priced), default=0) if row.line.columns else None
        edge = slots[0].cell.left if slots else float("inf")
        cells, words = [], []
        for cell in texts:
            column = layout.column_of(cell)
            in_price_column = column in layout.priced and (first is not None or cell.left > edge or cell is not texts[0])
            if in_price_column and not cell.text[0].islower() and (cells or first is not None):
                if re.search(r"[A-Za-z]{3}", cell.text) and "$" not in cell.text:
                    text, marks = split_marks(cell.text.replace("\n", " "))
                    slots.append(Slot(cell, [Value(text, no_figure="see_note", marks=marks)]))
            elif cell.left > edge and (re.match(r"per\b|/|each\b", cell.text, re.I) or is_only_kind(cell.text)):
                words.append(cell.text)
            else:
                cells.append(cell)
        for slot in row.slots:
            column = layout.column_of(slot.cell)
            if column and layout.roles.get(column) == "quantity" and slot.cell.left < edge and slot.values[0].amount is not None:
                cells.append(slot.cell)
        slots.sort(key=lambda slot: slot.cell.left)
        cells = [self._named(cell) for cell in sorted(cells, key=lambda cell: cell.left)]
        return join_label(self._with_dittos(cells), self.vocabulary, bool(row.line.columns)), " ".join(words)

    def _named(self, cell: Cell) -> Cell:
        """A label that is only a number takes its column's heading: "Rate Group 2"."""
        column = self.layout.column_of(cell)
        if not column or not column.parts or not re.fullmatch(r"[\d,.]*\d|[A-Z]|[IVX]{2,4}", cell.text):
            return cell
        if period := re.search(r"(?i)\b(month|year)s\b", column.text):
            text = f"{cell.text} {period[0]}"
        else:
            text = f"{column.text} {cell.text}" if len(column.text) < 40 else cell.text
        named = Cell(text, cell.left, cell.right)
        self.layout.placed[id(named)] = column
        return named

    def _with_dittos(self, cells: list[Cell]) -> list[Cell]:
        """Under headed label columns, a blank cell repeats the one above."""
        headed = [column for column in self.layout.columns if column.parts and not column.holds_codes and column not in self.layout.priced]
        own = {self.layout.column_of(cell): cell for cell in cells}
        if len(headed) < 2 or not cells or None in own or len(own) < len(cells):
            return cells
        start = next((at for at, column in enumerate(headed) if column in own), 0)
        repeated = [Cell(self._last_cells[column] + ",") for column in headed[:start] if column in self._last_cells]
        self._last_cells = {column: self._last_cells[column] for column in headed[:start] if column in self._last_cells}
        self._last_cells.update({column: cell.text for column, cell in own.items()})
        self._ditto = bool(repeated)
        return repeated + [Cell(cell.text + ",") if cell is not cells[-1] and not split_numbers(cell.text)[0] else cell for cell in cells]

    def _read_packed(self, row: Row, label: str, slots: list[Slot], codes: list[str], count: int, following: Row | None) -> None:
        numbers, rest = split_numbers(label)
        bunched = len(numbers) > 1 and numbers[0].style == numbers[1].style
        outer = numbers[:1] if numbers and not bunched and not re.search(r"\s\(?\w[.)] ", rest) else []
        text = rest if outer else label
        legible = (len(numbers) < 2 or bunched) and not is_spliced(label, self.vocabulary)
        parts = split_rows(text, count) if legible else None
        uneven = any(len(slot.values) != count for slot in slots)
        if uneven and (self._adrift or len(re.findall(r"\(\w\)|\b\d\.(?!\d)", label)) > count):
            parts, self._adrift = None, True
        lines = text.split("\n")
        if parts is None and len(lines) == count + 1 and following and re.match(r"\(\w{3}|[a-z]", following.text):
            parts, self._held_over = ([], lines[:-1], []), lines[-1]
        if parts is None:
            told_apart = all(len({value.words for value in slot.values}) == len(slot.values) for slot in slots)
            node, doubt = self._open_row(label.replace("\n", " "), row, codes if told_apart else [])
            self._adrift = not told_apart
            doubt = doubt if told_apart else "Several rows are packed into these cells, and their labels cannot be told apart"
            self._draft(row, node, [(slot, value) for slot in slots for value in slot.values], doubt)
            return
        above, labels, below = parts
        start = self.outline.settle()
        if outer:
            self.outline.open_numbered(self.new_node(above.pop() if above else "", row.line.place(), outer[0], in_table=True))
        for heading in above:
            start = self.open_group(heading, row).parent or start
        paired = len(codes) == count
        for at, own in enumerate(labels):
            node, doubt = self._open_row(own, row, codes[at : at + 1] if paired else codes)
            self._draft(row, node, [(slot, slot.values[at]) for slot in slots if len(slot.values) == count], doubt)
        short = [(slot, value) for slot in slots if len(slot.values) != count for value in slot.values if value.amount is not None]
        self._draft(row, node, short, "Several rows are packed into these cells, and this amount could be any row's")
        if above:
            self.outline.top = start
        for heading in below:
            self.open_group(heading, row)

    def open_group(self, text: str, row: Row) -> Node:
        numbers, rest = split_numbers(text)
        node = self.new_node(rest, row.line.place(), numbers[-1] if numbers else None, in_table=True)
        return self.outline.open_numbered(node) if numbers else self.outline.open_groups([node])

    def overage_parent(self, text: str) -> Node | None:
        """Rates for use beyond an allowance belong under the row that grants it."""
        row = self.last_row
        fits = row and not row.bullet and row.parent is self.outline.top and _ALLOWANCE.search(row.text)
        return row if fits and _OVERAGE.search(text) and not _ALLOWANCE.match(text) and " Includes" not in text else None

    def _open_row(self, label: str, row: Row, codes: list[str]) -> tuple[Node, str]:
        outline, place = self.outline, row.line.place()
        if inner := re.search(r"\n(?=[a-z]\. [A-Z])", label if label[:1].islower() and not split_numbers(label)[0] else ""):
            label = label[inner.end() :]  # the lines above it finish the row before
        numbers, text = split_numbers(label.replace("\n", " "))
        if numbers and numbers[0].style == "section" and not outline.accepts_section(numbers[0], False):
            numbers, text = [], label
        doubt = self._label_doubt(label, numbers, text) if row.line.columns else ""
        indent = _indent(row)
        self._regroup(text, place, indent)
        self._last_label = text
        if not text and not numbers:
            return self._unlabelled_row(row, codes, doubt)
        slid = ""
        if len(numbers) == 2 and numbers[0].style != numbers[1].style and numbers[0].value > 1:
            sibling = next((node.text for node in outline.stack if node.label and node.label.style == numbers[0].style), "")
            text, slid = split_slid_heading(text, sibling)
        elif numbers and (inner := re.search(r"\s(?=\(\d\d?\) [A-Z])", text)) and numbers[-1].style == "(a)":
            text, slid = text[: inner.start()], text[inner.end() :]
        node = self.new_node(text, place, numbers[-1] if numbers else None, in_table=True, indent=indent, bullet=row.line.bullet)
        node.codes = codes or node.codes
        if numbers:
            for outer in numbers[:-1] if not slid else []:
                outline.open_numbered(Node("", outer, in_table=True))
            outline.open_numbered(node)
        else:
            node.priced = True
            outline.open_row(node)
        self._inherit_codes(node)
        node.priced, self.last_row = True, node
        if slid:
            self._slid = (f"{numbers[0].printed}{'' if numbers[0].printed.endswith(')') else '.'} {slid}" if len(numbers) == 2 else slid, row)
        return node, doubt

    def _label_doubt(self, label: str, numbers: list[Label], text: str) -> str:
        """Converters cut a grid's rows a line too high or low, which leaves each label partly in the next row."""
        stacked = "\n" in label
        follows_cut = stacked and (ends_open(self._last_label) or text.startswith("(") and bool(numbers))
        self._adrift = follows_cut or stacked and is_mangled(label, self.vocabulary) or self._adrift and not numbers
        if len(numbers) > 1 and numbers[0].style == numbers[1].style:
            return "Several rows are packed into these cells, and this amount could be any row's"
        return "The label is cut apart" if self._adrift or is_spliced(label, self.vocabulary) else ""

    def _regroup(self, text: str, place: Place, indent: float | None) -> None:
        """After "Data Service, each B Channel", a row "each D Channel" is a Data Service too."""
        above = self.last_row
        stem = re.match(r"(.{4,}?)(?: [-–] |: )", self._last_label)
        if stem and above and above.parent and indent is not None and above.indent is not None and indent > above.indent + 4:
            self.outline.top = above.parent
            self.outline.open_groups([self.new_node(stem[1], place, in_table=True, indent=above.indent)])
            return
        head = re.match(r"([A-Z].*?) ?, (?:each|per) ", self._last_label)
        if head and re.match(r"(?:each|per) ", text) and self.last_row and self.last_row.parent is self.outline.top:
            group = self.new_node(head[1], place, in_table=True, bullet=True)
            self.outline.open_groups([group]).bullet = False

    _slid: tuple[str, Row] | None = None
    _ditto = False

    def _unlabelled_row(self, row: Row, codes: list[str], doubt: str) -> tuple[Node, str]:
        """Prices on a line of their own belong to the heading above, if that has no prices yet."""
        top = self.outline.settle()
        told_apart = all(value.words or value.marks for slot in row.slots for value in slot.values)
        if told_apart and self._row_number and self.last_row and self.last_row.text and not row.line.whole:
            return self.last_row, doubt
        node = Node("", parent=top, in_table=True, codes=codes or top.codes)
        alone = len(row.cells) == 1 and row.line.whole and not row.flattened
        if alone or top.priced and top.label or top.row_shapes and row.line.columns or len(top.text) < 3 or top.in_table and row.line.columns and ends_open(top.text):
            return node, "These amounts have no label"
        if row.line.columns and not top.label and top.parent and top.in_table:
            self.outline.top = top.parent
        top.row_shapes.append("name")
        self.last_row = node
        return node, doubt

    def _inherit_codes(self, node: Node) -> None:
        """A code covers its element's rows until the next code."""
        before, parent = self.last_row, node.parent
        varies = shape_of(node.text) != "name" or is_only_kind(node.text) or is_only_position(node.text)
        if node.codes or parent is None:
            return
        if before and before.parent is parent and before.codes and (self._ditto or varies and not node.label and shape_of(node.text) == shape_of(before.text)):
            node.codes = before.codes
        else:
            node.codes = next((above.codes for above in reversed(parent.path) if above.codes and above.in_table and not above.priced), [])

    def _draft(self, row: Row, node: Node, cells: list[tuple[Slot, Value]], doubt: str) -> None:
        layout = self.layout
        self._row_number += 1
        self._ditto = False
        inherited = [link for above in node.path for link in above.footnotes]
        stubs = [column for column in layout.columns if column.stub]
        inherited += [link for column in stubs for link in self._links.get(column, [])]
        figures = [value for _, value in cells if value.amount is not None or value.misread]
        termed = [column for column in layout.priced if column.term]
        if doubt and figures:
            message = f'{doubt}: "{row.text[:300]}".'.replace("\n", " ")
            self.found.findings.append(Finding("doubtful_label", message, row.line.place(), f"table {self._table_number}"))
        for slot, value in cells:
            column = layout.column_of(slot.cell)
            if column is None or doubt and value not in figures:
                continue
            place = row.line.place(slot.cell)
            value.symbol = value.symbol or row.symbol
            if value.amount is not None and not value.sign and (_IN_CENTS.search(column.text) or self._in_cents and "$" not in column.text + node.text or _IN_CENTS.search(node.text)):
                value.amount = value.amount.scaleb(-2)
            links = inherited + self._links.get(column, []) + self.notes.cite(value.marks, self.sheet, place, slot.cell.text)
            draft = Draft(value, node, place, self.sheet, links, column=column, neighbours=layout.priced)
            draft.position = (self._table_number, self._row_number, layout.priced.index(column) + 1)
            one_a_term = column in termed and len(node.codes) == len(termed) > 1
            draft.codes = [node.codes[termed.index(column)]] if one_a_term else node.codes
            draft.stub, draft.alone_in_row = " ".join(stub.text for stub in stubs), len(figures) == 1
            draft.doubted = bool(doubt) or bool(column.garbled and not column.repaired) or self._is_doubtful(row, slot, value, figures)
            confidences = [cell.confidence for cell in [slot.cell] if cell.confidence is not None]
            draft.confidence = min(confidences, default=None)
            self.found.drafts.append(draft)
        if self._slid:
            (heading, source), self._slid = self._slid, None
            self.open_group(heading, source)

    def _is_doubtful(self, row: Row, slot: Slot, value: Value, figures: list[Value]) -> bool:
        place = row.line.place(slot.cell)
        cut_short = value.amount == 0 and value.decimals == 1 and any(other.decimals > 1 for other in figures)
        if value.misread or cut_short:
            problem = "is cut short" if cut_short else "is not a legible amount"
            self.found.findings.append(Finding("misread_amount", f'"{value.printed}" {problem}, in "{row.text[:160]}".'.replace("\n", " "), place))
            return True
        if id(slot.cell) in self.layout.unsure:
            message = f'"{value.printed}" could stand in more than one column, in "{row.text[:160]}".'
            self.found.findings.append(Finding("missing_cell", message, place, f"table {self._table_number}"))
            return True
        return False

    def _report_missing(self, row: Row, slots: list[Slot]) -> None:
        """A blank among full rows, in a table that writes a dash or a price everywhere else."""
        layout = self.layout
        filled = {layout.column_of(slot.cell) for slot in slots}
        blank = [column for column in layout.priced if column not in filled]
        amounts = [slot for slot in slots if slot.values[0].amount is not None]
        if len(blank) == 1 and len(amounts) == len(slots) >= 3 and row.line.columns:
            message = f'The row has nothing under "{blank[0].text}": "{row.text[:200]}".'
            self.found.findings.append(Finding("missing_cell", message, row.line.place(), f"table {self._table_number}"))


def _is_under(cell: Cell, columns: list[Column], row: Row) -> bool:
    spans = row.line.columns and cell.right - cell.left > 1
    return not spans and any(overlap(cell, column) > 0 for column in columns)


def _gives_way(column: Column | None, coded: list[Column]) -> bool:
    """Beside a column of USOCs, another column of codes holds something else."""
    return bool(column and column.holds_codes and "USOC" not in column.text and any("USOC" in each.text for each in coded))


def _indent(row: Row) -> float | None:
    """How far in the label is set. Numbers are aligned on the right, so theirs says nothing."""
    placed = not (row.line.columns or row.flattened or row.line.whole)
    return row.texts[0].left if placed and row.texts and row.texts[0] is row.cells[0] and not row.text[:1].isdigit() else None
