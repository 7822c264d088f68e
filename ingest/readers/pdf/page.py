"""One page into lines."""

from PIL import Image
from pypdfium2 import PdfPage

from ingest.model import Finding, Place, Reading
from ingest.readers.pdf.layer import read_layer
from ingest.readers.pdf.raster import render


def read_page(page: PdfPage, number: int) -> Reading:
    layer = read_layer(page)
    lines = layer.lines(layer.words(layer.glyphs) + layer.words(layer.hidden))
    for line in lines:
        line.page = number
    if lines:
        lines[0].new_page, lines[0].gap = True, 0
    return Reading("pdf", lines, 1)


def upright_picture(page: PdfPage, dpi: float) -> tuple[Image.Image, float]:
    """The page held as its boxes assume, and its pixels to the point."""
    return render(page, read_layer(page).frame.turns, dpi)


def unread_page(number: int, cause: str, remedy: str) -> Finding:
    return Finding("unread_page", f"Page {number} {cause}. {remedy}.", Place(number), cause=cause)
