"""Invented PDFs, and the troublesome ones of the corpus."""

import pytest

from ingest.parse import parse_bytes, read_bytes
from tests.ingest.readers.invented import cells, pdf, price_page


def row(*more):
    """A row whose amount ends at x = 325, with more drawn over it."""

    def draw(canvas):
        canvas.drawString(72, 700, "Port")
        canvas.drawString(300, 700, "$4.16")
        for step in more:
            step(canvas)

    return pdf(draw)


def text(x, y, words, size=10, grey=0, mode=0):
    def draw(canvas):
        canvas.setFont("Helvetica", size)
        canvas.setFillGray(grey)
        canvas.drawString(x, y, words, mode=mode)

    return draw


def white_box(canvas):
    canvas.setFillGray(1)
    canvas.rect(295, 695, 40, 16, stroke=0, fill=1)


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ([text(325, 703.5, "1", 6.5)], ["Port", "$4.16^{1}"]),
        ([text(325, 700, "1", 6)], ["Port", "$4.16^{1}"]),
        ([text(325, 700, "9", grey=1)], ["Port", "$4.16"]),
        ([text(325, 700, "9", mode=3)], ["Port", "$4.16"]),
        ([text(300.3, 700, "$4.16")], ["Port", "$4.16"]),
        ([lambda canvas: canvas.line(300, 703, 325, 703), text(400, 700, "$5.00")], ["Port", "$5.00"]),
        ([lambda canvas: canvas.line(300, 698, 325, 698)], ["Port", "$4.16"]),
        ([white_box, text(300, 700, "$5.00")], ["Port", "$5.00"]),
        ([text(95, 700, "." * 72)], ["Port", "$4.16"]),
        ([text(380, 700, "$"), text(405, 700, "9.00")], ["Port", "$4.16", "$9.00"]),
        ([text(350 + 25 * at, 700, "-") for at in range(9)], ["Port", "$4.16", *"-" * 9]),
    ],
    ids=[
        "superscript", "small-digit", "white", "invisible", "doubled", "struck", "underlined", "painted-over",
        "leader", "sign", "dashes",
    ],
)  # fmt: skip
def test_a_row_reads_as_a_person_sees_it(more, expected):
    assert cells(row(*more)) == [expected]


def test_a_leader_leaves_an_amount_its_decimal_point():
    assert cells(pdf(lambda canvas: (text(72, 700, "Port" + "." * 60)(canvas), text(262, 700, ".85")(canvas)))) == [
        ["Port", ".85"]
    ]


def test_a_blank_page_is_counted():
    reading = read_bytes(pdf(lambda canvas: None, text(72, 700, "Port")), "a.pdf")
    assert (reading.pages, [line.page for line in reading.lines], reading.findings) == (2, [2], [])


def test_a_page_with_text_is_never_sent_to_ocr(monkeypatch):
    monkeypatch.setenv("PATH", "")
    document = parse_bytes(pdf(price_page(("Port", "$4.16"))), "a.pdf")
    assert [(str(rate.amount), rate.ocr_confidence) for rate in document.rates] == [("4.16", None)]
    assert not [finding for finding in document.findings if "tesseract" in finding.message]


@pytest.mark.parametrize("name", ["rotated-page", "sideways-table", "superscripts", "blank-page"])
def test_a_table_of_statistics_yields_no_prices(shared, name):
    document = parse_bytes((shared / "pdfs" / "trouble" / f"{name}.pdf").read_bytes(), f"{name}.pdf")
    assert [rate.printed for rate in document.rates if rate.status == "ok"] == []


@pytest.mark.parametrize("above", ["- Per point of termination", "Per point of termination, at each end"])
def test_a_line_of_text_over_the_code_column_does_not_hide_its_codes(above):
    lines = [(72, 720, "4.1 Channel Termination"), (170, 705, above), (220, 680, "USOC"), (300, 680, "Monthly Rate")]
    lines += [(100, 665, "Band A"), (220, 665, "QTA1X"), (310, 665, "$21.40")]
    (rate,) = parse_bytes(pdf(lambda canvas: [canvas.drawString(*line) for line in lines]), "invented.pdf").rates
    assert (rate.usocs, "- " in rate.description) == (["QTA1X"], False)


def test_a_heading_set_like_the_pages_title_is_another_service():
    def draw(canvas):
        for top, name in ((720, "Harbor Broadband"), (620, "Fleet Tracking")):
            canvas.setFont("Helvetica-Bold", 15)
            canvas.drawString(72, top, name)
            canvas.setFont("Helvetica", 10)
            canvas.drawString(72, top - 20, "Choose one plan for each device, and change it as often as you like.")
            for line in ((300, top - 45, "Monthly Rate"), (72, top - 60, "Basic"), (310, top - 60, "$35.00")):
                canvas.drawString(*line)

    assert [rate.service for rate in parse_bytes(pdf(draw), "invented.pdf").rates] == [
        "Harbor Broadband",
        "Fleet Tracking",
    ]
