"""PDFs and scans. Each page is read by itself, so any split of the pages among workers gives the same lines."""

from collections.abc import Iterable, Iterator

from pypdfium2 import PdfiumError

from ingest import limits
from ingest.model import Reading, UnreadableFile
from ingest.readers.pdf.document import open_page, open_pdf
from ingest.readers.pdf.layer import CrowdedPage
from ingest.readers.pdf.page import read_page, unread_page

_PAGES_AN_OPENING = 50  # PDFium keeps what it has parsed until the document is closed


def read_pdf(data: bytes, name: str, password: str | None = None) -> Reading:
    return join_pages(read_pages(data, name, password, range(1, count_pages(data, name, password) + 1)))


def count_pages(data: bytes, name: str, password: str | None = None) -> int:
    with open_pdf(data, name, password) as document:
        return len(document)


def read_pages(data: bytes, name: str, password: str | None, numbers: range) -> Iterator[Reading]:
    """A Reading for each of these 1-based pages."""
    for start in range(0, len(numbers), _PAGES_AN_OPENING):
        with open_pdf(data, name, password) as document:
            for number in numbers[start : start + _PAGES_AN_OPENING]:
                try:
                    with open_page(document, number) as page:
                        reading = read_page(page, number)
                except PdfiumError:
                    reading = Reading("pdf", [], 1, [unread_page(number, "is damaged", "Get a new copy of the file")])
                except CrowdedPage:
                    cause = f"page {number} has more than {limits.GLYPHS_A_PAGE:,} characters, which is the limit"
                    raise UnreadableFile(name, cause, "Take that page out") from None
                yield reading


def join_pages(parts: Iterable[Reading]) -> Reading:
    whole = Reading("pdf", [], 0)
    for part in parts:
        whole.lines += part.lines
        whole.findings += part.findings
        whole.pages = (whole.pages or 0) + (part.pages or 0)
    return whole
