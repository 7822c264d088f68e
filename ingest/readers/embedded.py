"""Markdown with HTML tables in it, as converters write a table whose cells span."""

import re
from collections.abc import Iterator

from ingest.model import Line
from ingest.readers.text import text_to_lines

_TAG = re.compile(r"<(/?)table\b[^<>]{0,500}>", re.IGNORECASE)
_ROW = re.compile(r"<tr\b", re.IGNORECASE)
_HAS_TEXT = re.compile(r">\s*[^<\s]")


def mixed_text_to_lines(text: str, name: str) -> list[Line]:
    rest: list[str] = []
    tables: list[Line] = []
    done, number = 0, 1
    for start, end in _table_spans(text):
        number += text.count("\n", done, start)
        breaks = text.count("\n", start, end)
        rest += [text[done:start], "\n" * breaks]
        tables += _table_lines(text[start:end], number, name)
        done, number = end, number + breaks
    lines = text_to_lines("".join([*rest, text[done:]]))
    return sorted(lines + tables, key=lambda line: line.number or 0) if tables else lines


def _table_spans(text: str) -> Iterator[tuple[int, int]]:
    depth = start = 0
    for tag in _TAG.finditer(text):
        if not tag[1]:
            depth, start = depth + 1, start if depth else tag.start()
        elif depth and not (depth := depth - 1):
            yield start, tag.end()


def _table_lines(table: str, first: int, name: str) -> list[Line]:
    """Each row is numbered by the line of its `<tr>`."""
    from ingest.readers.html import read_html

    lines = read_html(table, name).lines
    before, *rows = _ROW.split(table)
    numbers, number = [], first + before.count("\n")
    for row in rows:
        numbers += [number] if _HAS_TEXT.search(row) else []
        number += row.count("\n")
    grid = [line for line in lines if line.columns]
    for line in lines:
        line.number = first
    for line, number in zip(grid, numbers if len(numbers) == len(grid) else [], strict=False):
        line.number = number
    if lines:
        lines[0].gap = 1
    return lines
