"""Write the invented PDF tariff that ships with the samples. The same reportlab gives the same bytes.

Usage: python scripts/make_sample_pdf.py [OUTPUT.pdf]
"""

import sys
from pathlib import Path

from reportlab.lib.pagesizes import letter
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Frame, Paragraph, Spacer, Table

SAMPLE = Path(__file__).resolve().parents[1] / "tariffdb" / "samples" / "tariffs" / "thistledown-ethernet.pdf"
CARRIER = "Thistledown Telephone Cooperative"
LEFT, RIGHT = 72, 540

BODY = ParagraphStyle("body", fontName="Helvetica", fontSize=10, leading=13, spaceAfter=8)
HEADING = ParagraphStyle("heading", BODY, fontName="Helvetica-Bold", spaceBefore=6)
NOTE = ParagraphStyle("note", BODY, fontSize=8.5, leading=11, spaceAfter=2)
LABEL = ParagraphStyle("label", BODY, fontSize=9, leading=11)
PRICE = ParagraphStyle("price", LABEL, alignment=2)
COLUMN_HEAD = ParagraphStyle("column head", LABEL, fontName="Helvetica-Bold", alignment=1)

PORTS = [
    ["Port Speed", "USOC", "Monthly Rate", "", "", "Nonrecurring Charge<super>1</super>"],
    ["", "", "1 Year", "3 Years", "5 Years", ""],
    ["10 Mbps", "TEP10", "$240.00", "$205.00", "$185.00", "$400.00"],
    ["50 Mbps", "TEP50", "$365.00", "$310.00", "$280.00", "$400.00"],
    ["100 Mbps", "TEP1C", "$490.00", "$415.00", "$375.00", "$400.00"],
    ["500 Mbps", "TEP5C", "$820.00", "$695.00", "$625.00", "$650.00"],
    ["1 Gbps<super>2</super>", "TEP1G", "$1,150.00", "$975.00", "$880.00<super>3</super>", "$650.00"],
]
OPTIONS = [
    ["Option", "USOC", "Monthly Rate", "Nonrecurring Charge"],
    ["Extra virtual circuit, each", "TEVC2", "$22.00", "$60.00"],
    ["Priority queuing, per port<super>4</super>", "TEPQ4", "$47.50", "$60.00"],
    ["Battery backup, per port", "TEBB8", "$18.00<super>5</super>", "$135.00"],
    ["Second building entrance", "TESE2", "ICB", "ICB"],
]


def ruled_table(rows: list[list[str]], widths: list[int], heads: int, spans: list[tuple]) -> Table:
    def style(row: int, column: int) -> ParagraphStyle:
        return COLUMN_HEAD if row < heads else LABEL if column < 2 else PRICE

    cells = [[Paragraph(text, style(r, c)) for c, text in enumerate(row)] for r, row in enumerate(rows)]
    rules = [
        ("GRID", (0, 0), (-1, -1), 0.5, "black"),
        ("BACKGROUND", (0, 0), (-1, heads - 1), "#e8edf0"),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        *[("SPAN", *span) for span in spans],
    ]
    return Table(cells, widths, style=rules, spaceAfter=12)


def footnotes(notes: dict[int, str]) -> list[Flowable]:
    return [Spacer(0, 18), *[Paragraph(f"<super>{mark}</super> {text}", NOTE) for mark, text in notes.items()]]


def ports_page() -> list[Flowable]:
    return [
        Paragraph(
            "This tariff is invented. It is a sample for tariffdb and was never filed: the Cooperative, "
            "its codes and its prices do not exist.",
            BODY,
        ),
        Paragraph("7. METRO ETHERNET SERVICE", HEADING),
        Paragraph("7.1 Description", HEADING),
        Paragraph(
            "Metro Ethernet Service links a member's locations within the Cooperative's Vermont exchanges. "
            "Each location needs one port, which includes one virtual circuit.",
            BODY,
        ),
        Paragraph("7.2 Port Rates", HEADING),
        ruled_table(
            PORTS,
            [92, 62, 74, 74, 74, 92],
            heads=2,
            spans=[((0, 0), (0, 1)), ((1, 0), (1, 1)), ((2, 0), (4, 0)), ((5, 0), (5, 1))],
        ),
        *footnotes(
            {
                1: "Covers up to 300 feet of fiber from the nearest existing splice point.",
                2: "Delivered on an optical interface only.",
                3: "Includes replacement of the terminal once during the term.",
            }
        ),
    ]


def options_page() -> list[Flowable]:
    return [
        Paragraph("7. METRO ETHERNET SERVICE (Continued)", HEADING),
        Paragraph("7.3 Option Rates", HEADING),
        ruled_table(OPTIONS, [196, 62, 90, 120], heads=1, spans=[]),
        Paragraph("7.4 Moves", HEADING),
        Paragraph("A move charge of $175.00 per port applies when a port is moved within the same building.", BODY),
        Paragraph("7.5 Early Termination", HEADING),
        Paragraph(
            "A member who disconnects a port before its term ends pays 40% of the monthly rate "
            "for each month remaining in the term.",
            BODY,
        ),
        *footnotes(
            {
                4: "Not more than half of a port's speed may be marked as priority traffic.",
                5: "The Cooperative tests the battery yearly and replaces it when needed.",
            }
        ),
    ]


def draw_page(canvas: Canvas, number: int, content: list[Flowable]) -> None:
    canvas.setFont("Helvetica-Bold", 11)
    canvas.drawString(LEFT, 736, CARRIER)
    canvas.setFont("Helvetica", 10)
    canvas.drawString(LEFT, 722, "Advanced Services Tariff")
    canvas.drawRightString(RIGHT, 736, "Vermont P.U.C. No. 3")
    canvas.drawRightString(RIGHT, 722, f"Original Page 7-{number}")
    canvas.line(LEFT, 712, RIGHT, 712)

    Frame(LEFT, 100, RIGHT - LEFT, 604, leftPadding=0, rightPadding=0).addFromList(content, canvas)
    if content:
        raise ValueError(f"page {number} has more text than fits: shorten it or add a page")

    canvas.line(LEFT, 90, RIGHT, 90)
    canvas.drawString(LEFT, 76, "Issued: February 15, 2024")
    canvas.drawRightString(RIGHT, 76, "Effective: April 1, 2024")
    canvas.setFont("Helvetica-Oblique", 8.5)
    canvas.drawCentredString((LEFT + RIGHT) / 2, 58, "Invented sample. This carrier and its prices are not real.")
    canvas.showPage()


def write_pdf(path: Path) -> None:
    # Uncompressed, so that the bytes do not depend on the version of zlib.
    canvas = Canvas(str(path), pagesize=letter, invariant=True, pageCompression=False)
    canvas.setTitle(f"{CARRIER}: invented sample tariff")
    for number, content in enumerate([ports_page(), options_page()], start=1):
        draw_page(canvas, number, content)
    canvas.save()


if __name__ == "__main__":
    write_pdf(Path(sys.argv[1]) if len(sys.argv) > 1 else SAMPLE)
