"""A tariff as it stood on one day: its sheets in order, and the outline of its headings."""

import re
import sqlite3
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from tariffdb.site.visit import Visit


@dataclass
class Heading:
    citation: str
    text: str
    position: int = 0  # of the first item beneath it
    count: int = 0
    last: int = 0
    children: dict[tuple[str, str], "Heading"] = field(default_factory=dict)


class Outline:
    def __init__(self, visit: Visit, tariff_id: int) -> None:
        self._paragraphs = {
            row["id"]: row
            for row in visit.rows(
                "SELECT id, parent_id, citation, heading FROM paragraph WHERE tariff_id = :id", id=tariff_id
            )
        }
        roots = [row for row in self._paragraphs.values() if not row["parent_id"] and not row["citation"]]
        titles = {row["heading"] for row in roots if row["heading"]}
        self._title = titles.pop() if len(titles) == 1 else None  # a revision may lack it, so it is no heading
        self.sheets = _in_book_order(visit.rows("SELECT * FROM sheet WHERE tariff_id = :id ORDER BY id", id=tariff_id))
        self._sheet_places = {sheet["id"]: place for place, sheet in enumerate(self.sheets)}

    def in_order(self, items: Sequence[sqlite3.Row]) -> list[sqlite3.Row]:
        """Rates or paragraphs, each with its id and sheet_id, in reading order."""
        return sorted(items, key=lambda item: (self._sheet_places.get(item["sheet_id"], -1), item["id"]))

    def lineage(self, paragraph_id: int | None) -> list[sqlite3.Row]:
        """The paragraph and those above it, the outermost first."""
        found: list[sqlite3.Row] = []
        while paragraph_id in self._paragraphs and len(found) < 50:
            found.append(self._paragraphs[paragraph_id])
            paragraph_id = found[-1]["parent_id"]
        return found[::-1]

    def headings(self, paragraph_ids: Sequence[int | None]) -> list[Heading]:
        """The headings above some items, given by their paragraphs in reading order."""
        root = Heading("", "")
        for position, paragraph_id in enumerate(paragraph_ids):
            node = root
            for paragraph in self.lineage(paragraph_id):
                if (text := paragraph["heading"]) and (paragraph["citation"] or text != self._title):
                    key = (paragraph["citation"], "" if paragraph["citation"] else text.casefold())
                    node = node.children.setdefault(key, Heading(paragraph["citation"], text, position))
                    node.count += 1
                    node.last = position
        while len(root.children) == 1 and (only := next(iter(root.children.values()))).children:
            root = only
        return list(root.children.values())


def _in_book_order(sheets: list[sqlite3.Row]) -> list[sqlite3.Row]:
    """The longest file keeps its own order. Any other's sheet goes after the last one not numbered above it."""
    by_file: dict[int, list[sqlite3.Row]] = {}
    for sheet in sheets:
        by_file.setdefault(sheet["document_id"], []).append(sheet)
    book, *filings = sorted(by_file.values(), key=len, reverse=True) or [[]]
    numbered = sorted((_number(sheet), place) for place, sheet in enumerate(book) if sheet["number"])
    keys: dict[int, Any] = {sheet["id"]: (place, ()) for place, sheet in enumerate(book)}
    for filing in filings:
        key: Any = (len(book), ())
        for sheet in filing:
            if sheet["number"]:
                before = bisect_right(numbered, (_number(sheet), len(book)))
                key = (numbered[before - 1][1] if before else -1, _number(sheet))
            keys[sheet["id"]] = key
    return sorted(sheets, key=lambda sheet: keys[sheet["id"]])


def _number(sheet: sqlite3.Row) -> tuple[Any, ...]:
    return in_number_order(sheet["section"]), in_number_order(sheet["number"])


def in_number_order(number: str | None) -> list[tuple[int, str]]:
    """Sorts 9 before 9.1, and that before 10."""
    return [(int(digits or 0), letters) for digits, letters in re.findall(r"(\d{1,9})|([^\W\d]+)", number or "")]
