"""Opening a PDF, or saying why it will not open."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import pypdfium2.raw as pdfium
from pypdfium2 import PdfDocument, PdfiumError, PdfPage

from ingest import limits
from ingest.model import UnreadableFile
from ingest.readers.formats import format_of

_PDFIUM = threading.RLock()  # PDFium is not thread-safe, and the site renders pages from several threads
_OBJECT = re.compile(rb"\d \d{1,5} obj\b")
_ANNOTATIONS_READ = {
    pdfium.FPDF_ANNOT_FREETEXT,
    pdfium.FPDF_ANNOT_STAMP,
    pdfium.FPDF_ANNOT_STRIKEOUT,
    pdfium.FPDF_ANNOT_WIDGET,
}
_AGAIN = "Download or copy it again"


@contextmanager
def open_pdf(data: bytes, name: str, password: str | None) -> Iterator[PdfDocument]:
    """A scan saved as a picture opens as a PDF of its pages."""
    with _PDFIUM:
        if format_of(data, name) == "picture":
            from ingest.readers.pdf.scans import PictureDocument

            document: PdfDocument = PictureDocument(data, name)
        else:
            _refuse_truncated(data, name)
            document = _load(data, name, password)
        try:
            limits.check_pages(name, len(document))
            yield document
        finally:
            document.close()


@contextmanager
def open_page(document: PdfDocument, number: int) -> Iterator[PdfPage]:
    """The page with its stamps, typed-on text and filled-in fields made part of it."""
    page = document[number - 1]
    try:
        if _has_annotations_to_read(page) and pdfium.FPDFPage_Flatten(page, 0) == pdfium.FLATTEN_SUCCESS:
            page.close()
            page = document[number - 1]
        yield page
    finally:
        page.close()


def _has_annotations_to_read(page: PdfPage) -> bool:
    for index in range(pdfium.FPDFPage_GetAnnotCount(page)):
        annotation = pdfium.FPDFPage_GetAnnot(page, index)
        subtype = pdfium.FPDFAnnot_GetSubtype(annotation)
        pdfium.FPDFPage_CloseAnnot(annotation)
        if subtype in _ANNOTATIONS_READ:
            return True
    return False


def _refuse_truncated(data: bytes, name: str) -> None:
    # PDFium would open what is there, and the pages that are missing would go unnoticed.
    end = data.rfind(b"%%EOF")
    if end < 0 or _OBJECT.search(data, end):
        raise UnreadableFile(name, "it is a truncated PDF: its end is missing", _AGAIN)


def _load(data: bytes, name: str, password: str | None) -> PdfDocument:
    try:
        return PdfDocument(data, password=password)
    except PdfiumError as error:
        if error.err_code == pdfium.FPDF_ERR_SECURITY:
            raise UnreadableFile(
                name, "it is protected in a way that no password opens", "Ask for a plain copy"
            ) from error
        if error.err_code != pdfium.FPDF_ERR_PASSWORD:
            raise UnreadableFile(name, "it is a damaged PDF, or has no pages", _AGAIN) from error
        if password is None:
            raise UnreadableFile(name, "it is password-protected", "Give its password with --password") from error
    try:  # A password meant for other files does not shut out one that only restricts editing.
        return PdfDocument(data)
    except PdfiumError as error:
        raise UnreadableFile(name, "the password is wrong", "Give the right one with --password") from error
