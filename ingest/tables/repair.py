"""Column headings that cannot be read: mended from the table before where it is plainly the same, else marked."""

import re

from ingest.tables.columns import Layout
from ingest.tables.headings import Column


def check_headings(layout: Layout, earlier: Layout | None) -> None:
    priced = layout.priced
    has_terms = any(column.term for column in priced)
    for column in priced:
        if has_terms and re.fullmatch(r"Month", column.text):
            column.garbled, column.parts, column.repaired = column.text, ["Month to Month"], True
        elif _is_broken_term(column, has_terms):
            column.garbled, column.repaired = column.text, False
    broken = [column for column in priced if column.garbled and not column.repaired]
    if broken and earlier and _agree(priced, earlier.priced):
        for column, model in zip(priced, earlier.priced, strict=True):
            if column in broken:
                column.parts, column.repaired = model.parts, True
    if len(priced) > 1:
        for column in priced:
            alike = [other for other in priced if other.text == column.text]
            if len(alike) > 1 or not column.parts and not any(other.parts for other in priced):
                column.garbled, column.repaired = column.text or "(blank)", False


def _is_broken_term(column: Column, has_terms: bool) -> bool:
    text = column.text
    if not re.search(r"\bMonths\b", text):
        return False
    numbers = re.findall(r"\d+", text)
    if column.term is None:
        return has_terms or not re.search(r"[A-Za-z]{3}", text.replace("Months", ""))
    low, high = column.term
    return (
        len(numbers) > (1 if low == high or high is None else 2)
        and not re.search(r"[A-Za-z]+ \d+ .*\d", text.replace("to", ""))
        or (high or low) < low
    )


def _agree(columns: list[Column], models: list[Column]) -> bool:
    """Whether every legible heading, and the last number of every broken one, is the same in both tables."""
    if len(columns) != len(models) or any(model.garbled and not model.repaired for model in models):
        return False
    pairs = list(zip(columns, models, strict=True))
    legible = [(column, model) for column, model in pairs if not column.garbled]
    same = all((column.kind, column.term) == (model.kind, model.term) for column, model in legible)
    fits = all(
        re.findall(r"\d+", column.text)[-1:] in ([], re.findall(r"\d+", model.text)[-1:]) for column, model in pairs
    )
    return same and fits and len(legible) * 2 > len(pairs)
