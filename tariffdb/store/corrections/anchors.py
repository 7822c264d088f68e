"""Finding the place that a correction points at, by the words of the source, in each version of a file."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from ingest.model import Document, Figure, Place, Rate, UnreadableFile


class Unplaced(Exception):
    """Says why a correction does not apply to a document."""


@dataclass(frozen=True)
class SourceLine:
    place: Place
    text: str


@dataclass
class SourceText:
    """The lines of source files, read from their copies only when a correction needs them."""

    read_copy: Callable[[str], bytes]
    password: str | None = None
    _lines: dict[tuple[str, int | None], list[SourceLine]] = field(default_factory=dict)

    def lines(self, sha256: str, name: str, page: int | None) -> list[SourceLine]:
        """Those of one page of a PDF, or with no page, of a whole text."""
        if (sha256, page) not in self._lines:
            try:
                found = _read_lines(self.read_copy(sha256), name, page, self.password)
            except UnreadableFile as error:
                raise Unplaced(f"{name} cannot be read to find it, as {error.cause}") from error
            self._lines[sha256, page] = [SourceLine(place, squeezed(text)) for place, text in found]
        return self._lines[sha256, page]


def _read_lines(data: bytes, name: str, page: int | None, password: str | None) -> list[tuple[Place, str]]:
    if page is None:
        from ingest.parse import numbered_lines

        return [(Place(line=number), text) for number, text in numbered_lines(data, name)]
    from ingest.readers.pdf import read_pages

    readings = read_pages(data, name, password, range(page, page + 1))
    return [(line.place(), line.text) for reading in readings for line in reading.lines]


def squeezed(text: str) -> str:
    return " ".join(text.split())


def is_on(place: Place, line: Place) -> bool:
    """Whether something printed at `place` stands on the line."""
    if line.line is not None or line.page is None:
        return place.line == line.line and (line.line is not None or place.page is None)
    if place.page != line.page or place.box is None or line.box is None:
        return place.page == line.page
    return line.box[1] <= (place.box[1] + place.box[3]) / 2 <= line.box[3]


def is_printed_as(printed: str, wanted: str) -> bool:
    """Dollar signs, spaces and letter case aside."""
    return re.sub(r"[\s$\\]", "", printed).casefold() == re.sub(r"[\s$\\]", "", wanted).casefold()


def lines_at(source: SourceText, document: Document, line: int | None, page: int | None) -> list[SourceLine]:
    """The one line of a text, or every line of the page of a PDF."""
    if document.media != "pdf":
        if line is None:
            raise Unplaced(f"{document.file} has lines, not pages")
        return [each for each in source.lines(document.sha256, document.file, None) if each.place.line == line]
    if page is None:
        raise Unplaced(f"{document.file} has pages, not numbered lines")
    return source.lines(document.sha256, document.file, page) if page <= (document.pages or 0) else []


def lines_elsewhere(source: SourceText, document: Document, text: str) -> list[SourceLine]:
    """Where these very words stand now, when lines or pages have come or gone above them."""
    pages: list[int | None] = [None]
    if document.media == "pdf":
        amounts: list[Rate | Figure] = [*document.rates, *document.figures]
        pages = [*sorted({each.place.page or 1 for each in amounts if each.printed and each.printed in text})]
    found = [each for page in pages for each in source.lines(document.sha256, document.file, page) if each.text == text]
    if len({(each.place.page, each.place.line) for each in found}) > 1:
        raise Unplaced(f'"{text}" has moved, and now stands in several places')
    return found
