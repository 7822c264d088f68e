"""Superscripts in text copied from a PDF, where each has a line of its own or has fused with the word before it."""

import re
from itertools import pairwise

from ingest.model import Cell, Line

FARTHEST_FROM_WORD = 8
FULLEST_PAGE = 1500  # cells; text without page breaks cannot say which footnotes are a table's own
_MARKS = r"\d{1,2}(?:,\d{1,2}){0,5}"
_AFTER_WORD = re.compile(rf"(?:(?<=[a-z]{{2}}|[a-z]\))|(?<=\b[MN]RC)){_MARKS}(?=$|[ ,])")
_AMOUNT = re.compile(r"\$? ?[\d,]*\.(\d+(?:,\d\d?)*)")


def restore_superscripts(lines: list[Line]) -> list[Line]:
    """Only a page whose footnotes have their numbers on the line above is known to be such a copy."""
    starts = [at for at, line in enumerate(lines) if line.new_page and at]
    return [line for start, end in pairwise([0, *starts, len(lines)]) for line in _restore_page(lines[start:end])]


def _restore_page(lines: list[Line]) -> list[Line]:
    lone = [(line, below) for line, below in pairwise(lines) if _is_lone_mark(line, below)]
    notes = [(line, below) for line, below in lone if _starts_footnote(line, below)]
    cells = [cell for line in lines for cell in line.cells]
    if not notes or len(cells) > FULLEST_PAGE:
        return lines
    known = {line.text for line, _ in notes}
    _unfuse_words(cells, known)
    taken = set()
    for line, below in lone:
        mark = line.cells[0]
        if _starts_footnote(line, below):
            below.cells.insert(0, Cell(f"^{{{mark.text}}}", mark.left, mark.right))
        elif known.issuperset(mark.text.split(",")) and (word := _marked_cell(mark, below)):
            word.text += f"^{{{mark.text}}}"
        else:
            continue
        below.gap, below.new_page = line.gap, line.new_page
        taken.add(id(line))
    for line, below in pairwise(lines):
        # A label centred between two rows shares its line with the lower row's marks.
        if len(line.cells) == 2 and line.cells[1].text in known and len(below.cells) > 2 and not below.gap:
            word = _marked_cell(line.cells[1], below)
            if word and word.right <= line.cells[1].left + 1:
                word.text += f"^{{{line.cells.pop().text}}}"
    _unfuse_amounts(cells, known)
    return [line for line in lines if id(line) not in taken]


def _is_lone_mark(line: Line, below: Line) -> bool:
    placed = not (line.columns or line.whole or below.columns or below.gap)
    return placed and len(line.cells) == 1 and bool(re.fullmatch(_MARKS, line.text))


def _starts_footnote(line: Line, below: Line) -> bool:
    hangs = 0 < below.cells[0].left - line.cells[0].left < FARTHEST_FROM_WORD
    return hangs and line.text.isdigit() and len(below.cells) == 1 and bool(re.match(r"[A-Z].* [a-z]{2}", below.text))


def _marked_cell(mark: Cell, below: Line) -> Cell | None:
    nearest = min(below.cells, key=lambda cell: abs(mark.left - cell.right))
    return nearest if abs(mark.left - nearest.right) < FARTHEST_FROM_WORD else None


def _unfuse_words(cells: list[Cell], known: set[str]) -> None:
    def raised(found: re.Match[str]) -> str:
        return f"^{{{found[0]}}}" if known.issuperset(found[0].split(",")) else found[0]

    for cell in cells:
        cell.text = _AFTER_WORD.sub(raised, cell.text)


def _unfuse_amounts(cells: list[Cell], known: set[str]) -> None:
    """Digits beyond the column's usual places are a mark: always after whole cents, else if nothing bears it."""
    cited = {mark for cell in cells if cell.text[0] != "^" for mark in re.findall(r"(?<=[{,])\d+(?=[,}])", cell.text)}
    amounts = [(cell, found[1]) for cell in cells if (found := _AMOUNT.fullmatch(cell.text))]
    for cell, digits in amounts:
        column = [len(own) for other, own in amounts if other.left < cell.right and cell.left < other.right]
        lengths = sorted((each for each in set(column) if 2 <= each < len(digits)), key=column.count, reverse=True)
        is_cents = column.count(2) > len(column) / 2 and not re.match(r"\$? ?0?\.", cell.text)
        for marks in (digits[length:] for length in lengths):
            if (known if is_cents else known - cited).issuperset(marks.split(",")):
                cell.text = f"{cell.text.removesuffix(marks)}^{{{marks}}}"
                break
