"""Lines of placed cells to a Document: the stages in order."""

from ingest.accounting import account_for_amounts, doubt_faint_rates
from ingest.assembly import Assembly
from ingest.layout.footnotes import Footnotes
from ingest.layout.front_matter import read_front_matter
from ingest.layout.identity import read_dates, read_numbering
from ingest.layout.sheets import Page, lines_to_pages
from ingest.model import Document, Finding, PrintedDate, Reading
from ingest.prose.references import read_references
from ingest.prose.rules import read_rules
from ingest.rates.twins import tell_twins_apart
from ingest.walk import Walk


def extract_document(reading: Reading, name: str, sha256: str) -> Document:
    document = Document(file=name, sha256=sha256, media=reading.media, pages=reading.pages)
    document.findings += reading.findings
    pages = lines_to_pages(reading.lines)
    _read_sheets(pages, document)
    read_front_matter(pages, document)
    notes = Footnotes()
    for index, page in enumerate(pages):
        notes.take_from(page, index)
    Assembly(document, Walk(pages, notes, document.symbols)).run()
    document.references = read_references(document)
    account_for_amounts(reading.lines, document, {id(line) for page in pages for line in page.without_money})
    doubt_faint_rates(document)
    tell_twins_apart(document)
    document.rules, unread = read_rules(document)
    document.findings += unread
    document.dates.sort(key=_reading_order)
    document.findings.sort(key=_reading_order)
    return document


def _read_sheets(pages: list[Page], document: Document) -> None:
    for index, page in enumerate(pages):
        read_numbering(page.furniture, page.sheet)
        dates, findings = read_dates(page.furniture, page.sheet, index)
        document.sheets.append(page.sheet)
        document.dates += dates
        document.findings += findings


def _reading_order(record: Finding | PrintedDate) -> tuple[int, int]:
    return record.place.page or 0, record.place.line or 0
