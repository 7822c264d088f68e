"""The count that no amount escapes: every money-like token is a rate, a known figure, or a finding."""

import re
from collections import Counter
from collections.abc import Iterator

from ingest.model import Document, Figure, Finding, Line, Place
from ingest.notation.amounts import BARE_DECIMAL, MONEY, digits_of, may_hold_money

LOWEST_CONFIDENCE = 0.8
LONGEST_STAMP = 40
_MEASURED = re.compile(r"bps|hz|%|percent", re.IGNORECASE)


def account_for_amounts(lines: list[Line], document: Document, exempt: set[int]) -> None:
    """`exempt` holds the ids of lines, such as a contents page's, whose bare decimals are no money."""
    accounted = Counter(_key(rate.place, rate.printed) for rate in document.rates)
    accounted.update(_key(figure.place, figure.printed) for figure in document.figures)
    for line in lines:
        for printed, place in _money_like(line, id(line) in exempt):
            key = _key(place, printed)
            if accounted[key] > 0:
                accounted[key] -= 1
                continue
            document.figures.append(Figure(printed, "unaccounted", place))
            message = f'"{printed}" looks like money, but nothing says what it is for: "{_around(line.text, printed)}".'
            cause = f"page {line.page}" if line.page else f"lines near {(line.number or 0) // 40}"
            document.findings.append(Finding("unaccounted_amount", message, place, cause))


def doubt_faint_rates(document: Document) -> None:
    """A scan's date is often a rubber stamp. Where one is there but cannot be made out, the price cannot be dated."""
    stamps = {each.sheet: each for each in document.dates if each.kind == "other" and len(each.text) < LONGEST_STAMP}
    for rate in document.rates:
        if rate.ocr_confidence is None:
            continue
        if rate.effective_from is None and (stamp := stamps.get(rate.sheet)):
            rate.status = "review"
            message = f'OCR cannot tell whether the stamp "{stamp.text}" dates "{rate.printed}": {rate.element[:120]}.'
            document.findings.append(Finding("low_confidence", message, rate.place, f"stamp {rate.place.page}"))
        elif rate.ocr_confidence < LOWEST_CONFIDENCE:
            rate.status = "review"
            message = f'OCR is not sure of "{rate.printed}", or of what its row says: {rate.element[:120]}.'
            document.findings.append(Finding("low_confidence", message, rate.place, f"page {rate.place.page}"))


def _key(place: Place, printed: str) -> tuple[int | None, int | None, str]:
    return place.page, place.line, digits_of(printed)


def _money_like(line: Line, exempt: bool) -> Iterator[tuple[str, Place]]:
    for at, cell in enumerate(line.cells):
        if may_hold_money(cell.text):
            yield from ((found[0], line.place(cell)) for found in MONEY.finditer(cell.text))
        elif not exempt and "." in cell.text and (at or len(line.cells) == 1):
            words = cell.text.split()
            amounts = [word for word in words if BARE_DECIMAL.fullmatch(word.partition("^")[0])]
            leads = line.columns and amounts[:1] == words[:1] and not _MEASURED.search(cell.text)
            listed = len(amounts) > 3 and not _MEASURED.search(cell.text)
            if len(amounts) * 2 > len(words) or listed or leads:
                yield from ((word, line.place(cell)) for word in amounts)


def _around(text: str, printed: str) -> str:
    at = max(0, text.find(printed))
    return " ".join(text[max(0, at - 90) : at + 90].split())
