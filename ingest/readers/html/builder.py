"""The parser's events into blocks. No tree is built, so tags that are never closed cost nothing."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from ingest import limits
from ingest.readers.flow.blocks import Block, Inline, PageBreak, Paragraph, Preformatted, Table, TableCell
from ingest.readers.flow.numerals import Numeral, numeral
from ingest.readers.html.elements import Look, Part, list_numeral, look_of, part_of, whole_number
from ingest.readers.html.styles import Declarations, StyleSheet, breaks_page

_WHITESPACE = re.compile(r"[ \t\r\n\f]+")
_ROW_GROUPS = ("thead", "tbody", "tfoot")
_TO_THE_END = 10**9  # rows
_INDENT = 20  # points for each level of a list


class DeepNesting(Exception):
    """Says what is nested past its limit."""


@dataclass
class _List:
    form: Numeral | Literal["bullet", "none"]
    next: int


@dataclass
class _OpenTable:
    table: Table = field(default_factory=Table)
    cell: TableCell | None = None
    row_is_open: bool = False
    group_start: int = 0
    foot: list[list[TableCell]] = field(default_factory=list)


@dataclass
class _Element:
    tag: str
    part: Part
    look: Look
    style: Declarations


class BlockBuilder:
    """An lxml parser target."""

    def __init__(self, sheet: StyleSheet) -> None:
        self.blocks: list[Block] = []
        self.title: list[str] = []
        self.hidden: list[str] = []
        self._sheet = sheet
        self._open = [_Element("", "block", Look(), {})]
        self._tables: list[_OpenTable] = []
        self._lists: list[_List] = []
        self._links: list[str] = []  # since the last text
        self._note_marks: dict[str, str] = {}  # by the id that a raised link points to
        self._inline, self._label, self._level, self._gap, self._spaced = Inline(), "", 0, 0, True

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if len(self._open) > limits.TAG_NESTING:
            raise DeepNesting(f"tags nested more than {limits.TAG_NESTING:,} deep")
        style = self._sheet.of(tag, attributes)
        look, part = look_of(tag, attributes, style, self._open[-1].look), part_of(tag, attributes, style)
        keeps_place = part in ("cell", "row", "table") and "hidden" not in attributes and style.get("display") != "none"
        if self._open[-1].look.hidden or ((look.hidden or look.dropped) and not keeps_place):
            part = "inline"
        elif part == "table" and len(self._tables) == limits.TABLE_NESTING:
            raise DeepNesting(f"tables nested more than {limits.TABLE_NESTING} deep")
        elif part in ("row", "cell") and not self._tables:
            part = "block"
        if part not in ("inline", "break") or breaks_page(style, "before"):
            self._end_paragraph()
        if breaks_page(style, "before"):
            self._add(PageBreak())
        self._open.append(_Element(tag, part, replace(look, preformatted=True) if part == "pre" else look, style))
        if tag == "a" and attributes.get("href", "").startswith("#"):
            self._links.append(attributes["href"][1:])
        self._start_part(part, tag, attributes, style)

    def end(self, tag: str) -> None:
        if len(self._open) == 1:
            return
        element = self._open[-1]
        if element.part not in ("inline", "break"):
            self._end_paragraph()
        self._open.pop()
        match element.part:
            case "paragraph" | "pre":
                self._gap = 1
            case "list":
                self._lists.pop()
                self._gap = max(self._gap, not self._lists)
            case "item":
                self._label = ""
            case "cell":
                self._tables[-1].cell = None
            case "row":
                self._tables[-1].row_is_open = False
            case "table":
                closed = self._tables.pop()
                closed.table.rows += closed.foot
                self._add(closed.table)
                self._gap = 1
        if element.tag in _ROW_GROUPS and self._tables and not element.look.hidden:
            self._end_row_group(self._tables[-1], element.tag)
        if breaks_page(element.style, "after"):
            self._end_paragraph()
            self._add(PageBreak())

    def data(self, text: str) -> None:
        element = self._open[-1]
        look = element.look
        if element.tag == "title":
            self.title.append(text)
        if look.dropped:
            return
        if look.hidden or look.sizeless:
            self.hidden.append(text)
            return
        if not look.preformatted:
            text = _WHITESPACE.sub(" ", text).replace("↩", "").replace("\ufe0e", "")
            text = text.lstrip(" ") if self._spaced else text
        if text:
            if look.raised:
                self._note_marks.update(dict.fromkeys(self._links, text.strip()))
            self._links, self._spaced, self._level = [], text[-1] == " ", self._level or look.level
            self._inline.add(text, raised=look.raised, bold=look.bold)

    def close(self) -> None:
        while len(self._open) > 1:
            self.end("")
        self._end_paragraph()

    def _start_part(self, part: Part, tag: str, attributes: Mapping[str, str], style: Declarations) -> None:
        match part:
            case "break":
                self._inline.add("\n")
                self._spaced = True
            case "paragraph" | "caption":
                self._gap = 1
            case "list":
                self._lists.append(_List(list_numeral(tag, attributes, style), whole_number(attributes, "start", 1)))
            case "item":
                self._label = self._item_label(attributes)
            case "table":
                self._tables.append(_OpenTable())
            case "row":
                self._tables[-1].table.rows.append([])
                self._tables[-1].row_is_open = True
            case "cell":
                self._start_cell(self._tables[-1], attributes)

    def _start_cell(self, table: _OpenTable, attributes: Mapping[str, str]) -> None:
        if not table.row_is_open or not table.table.rows:
            table.table.rows.append([])
            table.row_is_open = True
        columns, rows = whole_number(attributes, "colspan", 1), whole_number(attributes, "rowspan", 1)
        table.cell = TableCell([], max(columns, 1), rows or _TO_THE_END)
        table.table.rows[-1].append(table.cell)

    @staticmethod
    def _end_row_group(table: _OpenTable, tag: str) -> None:
        """No cell spans past its group, and the foot is shown last wherever it is written."""
        rows = table.table.rows
        for at in range(table.group_start, len(rows)):
            for cell in rows[at]:
                cell.rows = min(cell.rows, len(rows) - at)
        if tag == "tfoot":
            table.foot += rows[table.group_start :]
            del rows[table.group_start :]
        table.group_start, table.row_is_open = len(rows), False

    def _item_label(self, attributes: Mapping[str, str]) -> str:
        if mark := self._note_marks.get(attributes.get("id", "")):
            return f"^{{{mark.strip('[]()')}}}"
        items = self._lists[-1] if self._lists else _List("bullet", 1)
        number = whole_number(attributes, "value", items.next)
        items.next = number + 1
        return "" if items.form == "none" else "•" if items.form == "bullet" else f"{numeral(number, items.form)}."

    def _end_paragraph(self) -> None:
        inline, level = self._inline, self._level
        self._inline, self._level, self._spaced = Inline(), 0, True
        if inline.is_blank:
            return
        if self._open[-1].look.preformatted:
            self._add(Preformatted("\n" * self._gap + inline.text().replace("\r", "")))
        else:
            bullet = self._label == "•"
            text = f"{self._label} {inline.text().lstrip()}" if self._label and not bullet else inline.text()
            indent = _INDENT * len(self._lists)
            self._add(Paragraph(text.rstrip(), inline.is_bold or level > 0, level, bullet, self._gap, indent))
        self._label, self._gap = "", 0

    def _add(self, block: Block) -> None:
        """Text in a table but in none of its cells, such as a caption, is shown above it."""
        cell = next((table.cell for table in reversed(self._tables) if table.cell), None)
        (cell.blocks if cell else self.blocks).append(block)
