"""Citations of other paragraphs, and whether they lead anywhere."""

import re
from collections.abc import Iterator
from typing import Literal

_DECIMAL = re.compile(
    r"(?:(?<![\w.-])(?=[A-Z]\d{1,3}\.\d)|\b(?:[Ss]ections?|[Pp]aragraphs?|in|[Ss]ee) (?=\d{1,3}\.\d{1,2}\b(?! ?[KkMG%]| percent)))"
    r"(?P<target>[A-Z]?\d{1,3}(?:\.\d{1,2}\b)+(?:\.[A-Z]\b)?(?:\.\d{1,2}\b|\.[a-z]\b)*)(?!-\d)"
)
_OTHER_BOOK = re.compile(r"[^.;]{0,30}\bof (?:the|its) [^.;]{0,60}(?:tariff|guidebook|price list|rules)", re.IGNORECASE)

State = Literal["found", "missing", "elsewhere"]


def read_references(text: str, citations: set[str], complete: set[str]) -> Iterator[tuple[str, State, int]]:
    """`complete` holds the sections whose every subsection is in the file: a filing of some pages has few."""
    for found in _DECIMAL.finditer(text):
        target = found["target"]
        section = re.sub(r"\.[A-Za-z].*", "", target)
        if target in citations or section in citations and section != target and section not in complete:
            state: State = "found"
        elif _OTHER_BOOK.match(text, found.end()):
            state = "elsewhere"
        else:
            parts = target.split(".")
            nearest = next((above for depth in range(len(parts) - 1, 0, -1) if (above := ".".join(parts[:depth])) in citations), None)
            lost_number = nearest is not None and nearest != re.sub(r"\.[A-Za-z].*", "", nearest)
            state = "found" if lost_number else "missing" if nearest in complete else "elsewhere"
        yield target, state, found.start("target")
