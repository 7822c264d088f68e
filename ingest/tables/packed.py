"""One label cell that holds the labels of several rows, or a row's label and the next heading."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ingest.layout.blocks import ends_open
from ingest.layout.outline.nodes import are_alike, shape_of
from ingest.notation.labels import Label, split_label
from ingest.notation.marks import split_marks
from ingest.notation.terms import TERM

_NUMBER = r"(?:\((?:[a-z]|\d{1,2})\)|[a-z]\.|\d{1,2}\.)"
_NUMBERS_FIRST = re.compile(rf"(?:{_NUMBER}\s+){{2,12}}")
_AT_NUMBER = re.compile(rf"\s(?={_NUMBER} [A-Z\d(])")
_RESERVED = re.compile(r"\(?(?:reserved|deleted)\b", re.IGNORECASE)
_MARK = r"(?: ?\^\{[^{}]*\})"


@dataclass
class Unpacked:
    labels: list[str]
    above: list[str] = field(default_factory=list)  # headings
    below: list[str] = field(default_factory=list)
    number: Label | None = None  # of the paragraph that holds them all


def split_rows(label: str, count: int) -> Unpacked | None:
    """A label for each of `count` rows. None if they cannot be told apart."""
    numbers: list[str] = []
    if bunched := _NUMBERS_FIRST.match(label):
        numbers, label = bunched[0].split(), label[bunched.end() :]
    if len(dashed := re.split(r"(?:^| )[-–•] ", label.replace("\n", " "))) == count + 1 and not numbers:
        return Unpacked(dashed[1:], above=dashed[:1] if dashed[0] else [])
    for parts in _ways_to_split(label):
        if numbers:
            if len(parts) != len(numbers):
                continue
            parts = [f"{number} {part}" for number, part in zip(numbers, parts, strict=True)]
        parts = [part for part in parts if not _RESERVED.match(split_label(part)[1])]
        if len(parts) == count:
            return Unpacked(parts)
        if len(parts) == count + 1:
            styles = [found.style if (found := split_label(part)[0]) else None for part in parts]
            if styles[-1] and len(set(styles[:-1])) == 1 and styles[-1] != styles[0]:
                return Unpacked(parts[:-1], below=parts[-1:])
            if _form_a_series(parts[1:]) or parts == label.split("\n") and all(map(_is_whole, parts)):
                return Unpacked(parts[1:], above=parts[:1])
    return None


def _is_whole(line: str) -> bool:
    """Whether a line of a cell is a label by itself, and no part of a wrapped one."""
    return line[:1].isupper() and len(line) < 25 and not ends_open(line)


def _form_a_series(labels: list[str]) -> bool:
    shapes = {shape_of(split_marks(label)[0]) for label in labels}
    alike = all(are_alike(labels[0], label) or label[:5] == labels[0][:5] for label in labels[1:])
    alike = alike or all(re.match(r"(?i)(?:per|each) ", label) for label in labels)
    return alike or len(shapes) == 1 and shapes != {"name"}


def _ways_to_split(label: str) -> Iterator[list[str]]:
    def cut(starts: list[int]) -> list[str]:
        parts = (label[start:end].strip(" ,\n") for start, end in zip([0, *starts], [*starts, len(label)], strict=True))
        return [part.replace("\n", " ") for part in parts if part]

    if "\n" in label:
        yield label.split("\n")
    yield cut([found.end() for found in _AT_NUMBER.finditer(label)])
    yield cut([found.start() for found in TERM.finditer(label)])
    yield cut([found.start() for found in re.finditer(r"\b(?:[Ee]ach|Per)\b", label)])
    yield cut([found.end() for found in re.finditer(rf"(?:\)|{_MARK})(?= [A-Z])", label)])


def split_slid_heading(text: str, sibling: str) -> tuple[str, str]:
    """A row's label and the heading that slid in behind it. `sibling` is the heading before that one."""
    first_word = sibling.split(" ")[0]
    if first_word and (start := text.find(" " + first_word + " ")) > 0:
        return text[:start], text[start + 1 :]
    if found := re.search(rf"(?:\)|{_MARK})(?= [A-Z])", text):
        return text[: found.end()], text[found.end() + 1 :]
    return text, text
