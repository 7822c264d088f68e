"""Footnotes: taking their texts off each page, and finding the text that a mark points to."""

import re
from collections import defaultdict

from ingest.layout.blocks import Block
from ingest.layout.outline.nodes import Link
from ingest.layout.sheets import Page
from ingest.model import Cell, Finding, Footnote, Line, Place
from ingest.notation.amounts import BARE_DECIMAL
from ingest.notation.labels import split_label
from ingest.notation.marks import SIGN, Mark, split_marks, split_symbol

_NAMED = r"(?:Note|NOTE|Footnote) ?\(?(?P<named>\d{1,2}|[A-Z])\)? ?(?:[:.–-]|(?= [A-Z]))"
_SURE = re.compile(
    rf"(?:{_NAMED}|\^\{{(?P<raised>[^{{}},]+)\}}|/?(?P<slashed>\d{{1,2}})/(?= \S)|\[(?P<square>\d{{1,2}}|[a-h])\]"
    rf"|\(?(?P<sign>{SIGN})\)?(?= |[A-Z][a-z]))[ :–-]*"
)
# "(1) Text" and "1 Text" are footnotes only at the foot of a page that cites them.
_UNSURE = re.compile(r"(?:\((?P<round>\d{1,2}|[a-h])\)|(?P<bare>\d{1,2}|\+\+?)[.)]?) +(?=[A-Z\"$])")
_INSIDE_CELL = re.compile(r" (?=Note \d{1,2}: )")
_HEADING = re.compile(r"(?:foot)?notes?:?", re.IGNORECASE)
_EMPTY_NOTE = re.compile(r"Note \d{1,2}:")
_SEE_ELSEWHERE = re.compile(r"\b(?:see|refer)\b.{0,40}\b(?:foot)?notes\b|\bnotes\b.{0,30}\b(?:sheet|page)\b", re.I)
_MARGIN_MARK = re.compile(r" /\d{1,2}/$")
FARTHEST_SHEET = 8


class Footnotes:
    def __init__(self) -> None:
        self.notes: list[Footnote] = []
        self.blocks: list[Block] = []
        self.findings: list[Finding] = []
        self._on_sheet: dict[int, dict[str, list[int]]] = defaultdict(dict)
        self._cited_on: dict[int, set[str]] = defaultdict(set)
        self._points_elsewhere: set[int] = set()
        self._unanswered: set[tuple[int, str, int | None]] = set()
        self.above: dict[int, list[int]] = defaultdict(list)  # by id of the body line over them

    def markers(self, sheet: int) -> dict[str, list[int]]:
        return self._on_sheet[sheet]

    def take_from(self, page: Page, sheet: int) -> None:
        """Move the page's footnotes out of its body."""
        lines = [part for line in page.body for part in _split_embedded(line)]
        body: list[Line] = []
        block: Block | None = None
        listed = False
        for at, line in enumerate(lines):
            text = line.text
            if _HEADING.fullmatch(text):
                listed = True
                continue
            if _EMPTY_NOTE.fullmatch(text):
                continue
            if len(text) < 80 and _SEE_ELSEWHERE.search(text):
                self._points_elsewhere.add(sheet)
                continue
            if start := self._start(lines, at, body, listed):
                block = Block().add(_MARGIN_MARK.sub("", split_symbol(text[start.end() :])[0]), line)
                marker = start[start.lastgroup or 0]
                self._on_sheet[sheet].setdefault(marker, []).append(len(self.notes))
                self.above[id(body[-1]) if body else 0].append(len(self.notes))
                self.notes.append(Footnote(place=line.place(), marker=marker, text="", sheet=sheet))
                self.blocks.append(block)
            elif block and _goes_on(block, line):
                block.add(split_symbol(text)[0], line)
            else:
                block = None
                body.append(line)
        page.body = body
        if known := self._on_sheet[sheet]:
            cells = [cell.text for line in [*body, *page.furniture] for cell in line.cells]
            marks = {mark.marker for text in cells for mark in split_marks(text, known)[1]}
            self._cited_on[sheet] = marks | set(cells).intersection(known)
        for marker, indexes in self._on_sheet[sheet].items():
            for index in indexes:
                self.notes[index].text = split_marks(self.blocks[index].text)[0].replace("\n", " ")
                self.notes[index].cited = marker in self._cited_on[sheet] or page.sheet.role != "content"

    def _start(self, lines: list[Line], at: int, body: list[Line], listed: bool) -> re.Match[str] | None:
        line = lines[at]
        text = line.text
        if sure := _SURE.match(text):
            rest = text[sure.end() :]
            if not re.search(r"[A-Za-z]{2}", rest) or _is_priced_row(line):
                return None
            is_bullet = sure["sign"] == "*" and not _cites(body, "*") and _among_bullets(lines, at)
            return None if is_bullet else sure
        unsure = _UNSURE.match(text)
        if not unsure or line.heading or len(text) < unsure.end() + 12 or _is_priced_row(line):
            return None
        marker = unsure["round"] or unsure["bare"]
        if listed:
            return unsure
        if "." in unsure[0] or len(lines) - at > 40 or any(map(_is_priced_row, lines[at:])):
            return None
        later = (
            split_label(line.text)[0] for line in lines[at + 1 :] if not _UNSURE.match(line.text) and len(line.text) > 8
        )
        defined = any((sure := _SURE.match(line.text)) and sure[sure.lastgroup or 0] == marker for line in lines)
        return unsure if not defined and not any(later) and _cites(body, marker) else None

    def cite(self, marks: list[Mark], sheet: int, place: Place, text: str) -> list[Link]:
        """The footnotes that the marks point to. A mark that has none is a finding."""
        links = []
        for mark in marks:
            index = self._find(mark.marker, sheet, place)
            if index is not None:
                self.notes[index].cited = True
                links.append(Link(index, mark.partial))
            elif (key := (sheet, mark.marker, place.line)) not in self._unanswered:
                self._unanswered.add(key)
                message = f'The mark {mark.marker} on "{text[:120]}" has no footnote.'
                self.findings.append(Finding("mark_without_footnote", message, place, f"{sheet} {mark.marker}"))
        return links

    def _find(self, marker: str, sheet: int, place: Place) -> int | None:
        if here := self._on_sheet[sheet].get(marker):
            below = [index for index in here if _height(self.notes[index].place) >= _height(place)]
            return below[0] if below else here[-1]
        # A sheet with footnotes of its own numbers them afresh, so another sheet's "2" is not its "2".
        own = [other for other in self._on_sheet[sheet] if other.isdigit() == marker.isdigit()]
        if own and sheet not in self._points_elsewhere:
            return None
        for later in range(sheet + 1, sheet + FARTHEST_SHEET):
            if found := self._on_sheet[later].get(marker):
                gathered = sheet in self._points_elsewhere or marker not in self._cited_on[later]
                return found[0] if gathered else None
        return None


def _height(place: Place) -> float:
    return place.line or (place.box[1] if place.box else 0)


def _is_priced_row(line: Line) -> bool:
    amounts = (cell.text.lstrip("$ ").split(" ")[0] for cell in line.cells[1:] if len(cell.text) < 20)
    return any(BARE_DECIMAL.fullmatch(text) for text in amounts)


def _cites(body: list[Line], marker: str) -> bool:
    cells = (cell.text for line in body for cell in line.cells if marker in cell.text)
    return any(text == marker == "*" or Mark(marker) in split_marks(text, [marker])[1] for text in cells)


def _among_bullets(lines: list[Line], at: int) -> bool:
    return any(line.text.startswith("* ") for line in lines[max(0, at - 1) : at] + lines[at + 1 : at + 2])


def _goes_on(block: Block, line: Line) -> bool:
    last = block.lines[-1]
    if line.gap or line.bullet or line.columns or line.heading or _is_priced_row(line):
        return False
    if last.whole:
        return line.text[:1].islower()
    hangs = line.cells[0].left > block.lines[0].cells[0].left + 0.5
    unfinished = not block.text.endswith(".")
    is_text = re.search("[a-z]", line.text) or unfinished and line.text.endswith(".")
    return bool(is_text) and (hangs or not split_label(line.text)[0] or unfinished)


def _split_embedded(line: Line) -> list[Line]:
    """A footnote that a converter ran into the last row of a table goes back on a line of its own."""
    if not line.columns:
        return [line]
    for at, cell in enumerate(line.cells):
        if found := _INSIDE_CELL.search(cell.text):
            words = [cell.text[found.end() :]]
            cell.text = cell.text[: found.start()]
            for other in line.cells[at + 1 :]:
                other.text, _, spilled = other.text.partition(" ")
                words.append(spilled)
            return [line, Line([Cell(" ".join(filter(None, words)))], line.page, line.number, whole=True)]
    return [line]
