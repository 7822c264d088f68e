"""Citations of other paragraphs, and whether they lead anywhere."""

import re
from typing import Literal

from ingest.model import Document, Reference

# B2.4.9.A   Section 6.1   in 6.1.2
_CITATION = re.compile(
    r"(?:(?<![\w.-])(?=[A-Z]\d{1,3}\.\d)"
    r"|\b(?:[Ss]ections?|[Pp]aragraphs?|in|[Ss]ee) (?=\d{1,3}\.\d{1,2}\b(?! ?[KkMG%]| percent)))"
    r"(?P<target>[A-Z]?\d{1,3}(?:\.\d{1,2}\b)+(?:\.[A-Z]\b)?(?:\.\d{1,2}\b|\.[a-z]\b)*)(?!-\d)"
)
_OTHER_BOOK = re.compile(r"[^.;]{0,30}\bof (?:the|its) [^.;]{0,60}(?:tariff|guidebook|price list|rules)", re.I)
_ITEMS = re.compile(r"\.[A-Za-z].*")


def read_references(document: Document) -> list[Reference]:
    citations = {re.sub(r"[()]", "", paragraph.citation) for paragraph in document.paragraphs}
    return [
        Reference(found["target"], _state(found, citations), place, index)
        for index, paragraph in enumerate(document.paragraphs)
        if document.sheets[paragraph.sheet or 0].role == "content"
        for text, place in zip(paragraph.text.split("\n"), paragraph.block_places, strict=False)
        for found in _CITATION.finditer(text)
    ]


def _state(found: re.Match[str], citations: set[str]) -> Literal["found", "missing", "elsewhere"]:
    target = found["target"]
    if target in citations:
        return "found"
    if _OTHER_BOOK.match(found.string, found.end()):
        return "elsewhere"
    parts = target.split(".")
    above = (".".join(parts[:depth]) for depth in range(len(parts) - 1, 0, -1))
    nearest = next((citation for citation in above if citation in citations), None)
    if nearest is None:
        return "elsewhere"
    # Converters often lose the number of an item within an item, and seldom that of a section.
    return "found" if _ITEMS.search(nearest) else "missing"
