"""Makers of invented files, and a short form for what was read from them."""

import io
import zipfile

import pypdfium2
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

from ingest.parse import read_bytes

_NAMESPACES = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    'xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"'
)


def cells(data, name="invented"):
    """The text of each cell of each line."""
    data = data.encode() if isinstance(data, str) else data
    return [[cell.text for cell in line.cells] for line in read_bytes(data, name).lines]


def pdf(*pages, size=(612, 792), **options):
    """Each page is a function that draws on a canvas set to 10-point Helvetica."""
    file = io.BytesIO()
    canvas = Canvas(file, pagesize=size, invariant=True, **options)
    for draw in pages:
        canvas.setFont("Helvetica", 10)
        draw(canvas)
        canvas.showPage()
    canvas.save()
    return file.getvalue()


def price_page(*rows, sheet=1):
    """A sheet with a monthly rate for each (label, amount)."""

    def draw(canvas):
        canvas.drawString(72, 740, "Fernhollow Telephone Company")
        canvas.drawRightString(540, 740, f"Original Sheet {sheet}")
        canvas.drawString(72, 700, f"4.{sheet}  Private Line Service")
        canvas.drawString(72, 680, "The charges below apply to each channel that the customer orders from the company.")
        canvas.drawRightString(440, 655, "Monthly Rate")
        for at, (label, amount) in enumerate(rows):
            canvas.drawString(90, 638 - 15 * at, label)
            canvas.drawRightString(440, 638 - 15 * at, amount)
        canvas.drawString(72, 60, "Issued: March 1, 2020")
        canvas.drawRightString(540, 60, "Effective: April 1, 2020")

    return draw


def page_images(data, dpi=200, turn=0):
    """The PDF's pages as a scanner gives them, turned counterclockwise by so many degrees."""
    document = pypdfium2.PdfDocument(data)
    pictures = [page.render(scale=dpi / 72).to_pil().convert("L") for page in document]
    document.close()
    return [each.rotate(turn, Image.Resampling.BICUBIC, expand=True, fillcolor=255) for each in pictures]


def saved(pictures, form="PDF", dpi=200):
    file = io.BytesIO()
    more = {"save_all": True, "append_images": pictures[1:]} if len(pictures) > 1 else {}
    pictures[0].save(file, form, dpi=(dpi, dpi), **more)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def docx(body, **parts):
    """A Word file from the XML inside its body and inside its other parts. A part's name is also its id."""
    links = "".join(f'<Relationship Id="{name}" Type="x/{name}" Target="{name}.xml"/>' for name in parts)
    return zipped(
        {
            "[Content_Types].xml": "<Types/>",
            "word/_rels/document.xml.rels": f"<Relationships>{links}</Relationships>",
            "word/document.xml": f"<w:document {_NAMESPACES}><w:body>{body}</w:body></w:document>",
            **{f"word/{name}.xml": f"<w:{name} {_NAMESPACES}>{xml}</w:{name}>" for name, xml in parts.items()},
        }
    )
