"""Pictures of invented pages."""

import re
import shutil

import pypdfium2
import pytest
from reportlab.lib.utils import ImageReader

from ingest.model import UnreadableFile
from ingest.parse import parse_bytes, read_bytes
from ingest.readers.ocr.pose import find_pose
from tests.ingest.readers.invented import cells, page_images, pdf, price_page, saved

needs_tesseract = pytest.mark.skipif(not shutil.which("tesseract"), reason="tesseract is not installed")

ROWS = [("Voice Grade Port", "$41.16"), ("Data Port", "$1,207.50"), ("Trunk Port", "$38.95")]
AMOUNTS = ["41.16", "1207.50", "38.95"]
SHEET = price_page(*ROWS)


def rates_of(data):
    return [(str(rate.amount), rate.status) for rate in parse_bytes(data, "scan").rates]


def scan_page(draw=SHEET):
    picture = ImageReader(page_images(pdf(draw))[0])
    return lambda canvas: canvas.drawImage(picture, 0, 0, 612, 792)


def with_stored_text(rows):
    def draw(canvas):
        price_page(*rows)(canvas)
        scan_page()(canvas)

    return pdf(draw)


@pytest.mark.parametrize(("turn", "turns", "skew"), [(0, 0, 0), (2, 0, -2), (90, 1, 0), (178.5, 2, 1.5), (270, 3, 0)])
def test_the_pose_of_a_page_is_found(turn, turns, skew):
    pose = find_pose(page_images(pdf(SHEET), 300, turn)[0])
    assert (pose.turns, pose.skew) == (turns, pytest.approx(skew, abs=0.15))


@needs_tesseract
@pytest.mark.parametrize(("form", "dpi", "turn"), [("PDF", 150, 0), ("PNG", 200, 91.5), ("TIFF", 300, 180)])
def test_a_scan_gives_the_rates_of_its_page(form, dpi, turn):
    document = parse_bytes(saved(page_images(pdf(SHEET), dpi, turn), form, dpi), "scan")
    assert [(str(rate.amount), rate.status, rate.element, str(rate.effective_from)) for rate in document.rates] == [
        (amount, "ok", label, "2020-04-01") for amount, (label, _) in zip(AMOUNTS, ROWS, strict=True)
    ]
    assert all(rate.ocr_confidence >= 0.8 for rate in document.rates)


@needs_tesseract
def test_marks_symbols_leaders_and_codes_are_told_apart():
    def draw(canvas):
        SHEET(canvas)
        canvas.drawString(160, 608, "." * 85)
        canvas.drawString(480, 638, "1L5S0")
        canvas.drawString(530, 623, "(I)")
        canvas.drawString(90, 593, "Spare Port*")
        canvas.drawString(430, 593, "–")
        canvas.setFont("Helvetica", 6.5)
        canvas.drawString(440.3, 641.5, "1")

    assert cells(saved(page_images(pdf(draw), 300), dpi=300))[4:8] == [
        ["Voice Grade Port", "$41.16^{1}", "1L5S0"],
        ["Data Port", "$1,207.50", "(I)"],
        ["Trunk Port", "$38.95"],
        ["Spare Port*", "-"],
    ]


@needs_tesseract
def test_a_struck_price_and_one_that_a_superscript_touches_are_never_published_wrong():
    def draw(canvas):
        SHEET(canvas)
        canvas.line(408, 611, 441, 611)
        canvas.setFont("Helvetica-Bold", 7)
        canvas.drawString(438.4, 641.5, "3")

    published = {amount for amount, status in rates_of(saved(page_images(pdf(draw)))) if status == "ok"}
    assert {"1207.50"} <= published <= {"41.16", "1207.50"}


@needs_tesseract
def test_white_headings_on_a_dark_band_and_large_type_are_read():
    def draw(canvas):
        SHEET(canvas)
        canvas.rect(80, 649, 380, 19, stroke=0, fill=1)
        canvas.setFillGray(1)
        canvas.drawRightString(440, 655, "Monthly Rate")
        canvas.setFillGray(0)
        canvas.setFont("Helvetica-Bold", 14)
        canvas.drawString(90, 560, "Deposit of $1,500 due May 4, 2020")

    read = cells(saved(page_images(pdf(draw))))
    assert ["Monthly Rate"] in read and ["Deposit of $1,500 due May 4, 2020"] in read


@needs_tesseract
def test_a_price_that_the_stored_text_reads_otherwise_goes_to_review():
    data = with_stored_text([("Voice Grade Port", "$47.16"), *ROWS[1:]])
    assert rates_of(data) == [("41.16", "review"), ("1207.50", "ok"), ("38.95", "ok")]


def gibberish_pdf():
    """Its font claims that each glyph is the character 29 places before it."""
    data = pdf(SHEET, pageCompression=0)
    cmap = b"1 begincodespacerange <00> <FF> endcodespacerange 1 beginbfrange <3E> <7A> <0021> endbfrange"
    data = re.sub(rb"/BaseFont /Helvetica", b"/ToUnicode 99 0 R /BaseFont /Helvetica", data, count=1)
    return data.replace(b"\nxref", b"\n99 0 obj <</Length %d>> stream\n%s\nendstream endobj\nxref" % (len(cmap), cmap))


@needs_tesseract
def test_a_page_whose_text_is_gibberish_is_read_from_its_picture():
    data = gibberish_pdf()
    assert "Port" not in pypdfium2.PdfDocument(data)[0].get_textpage().get_text_range()
    assert [rate.element for rate in parse_bytes(data, "a.pdf").rates] == [label for label, _ in ROWS]


def with_pasted_table(title):
    table = ImageReader(page_images(pdf(SHEET), 300)[0].crop((250, 500, 2300, 1100)))

    def draw(canvas):
        canvas.drawString(72, 700, f"4.1  {title}")
        canvas.drawImage(table, 60, 530, 492, 144)

    return pdf(draw)


@needs_tesseract
def test_a_table_pasted_in_as_a_picture_is_read():
    assert rates_of(with_pasted_table("Private Line Rates")) == [(amount, "ok") for amount in AMOUNTS]


def test_a_picture_of_a_sample_bill_is_reported_and_not_read():
    reading = read_bytes(with_pasted_table("Sample Bill of Charges"), "a.pdf")
    assert (len(reading.lines), [finding.check for finding in reading.findings]) == (1, ["unread_picture"])


def test_without_tesseract_the_other_pages_are_read(monkeypatch):
    monkeypatch.setenv("PATH", "")
    document = parse_bytes(pdf(scan_page(), price_page(("Port", "$4.16"), sheet=2)), "a.pdf")
    (finding,) = [finding for finding in document.findings if finding.check == "unread_page"]
    assert [str(rate.amount) for rate in document.rates] == ["4.16"]
    assert finding.place.page == 1 and "Install tesseract" in finding.message


def test_without_tesseract_a_scans_stored_text_still_counts_as_ocr(monkeypatch):
    monkeypatch.setenv("PATH", "")
    document = parse_bytes(with_stored_text(ROWS), "a.pdf")
    assert [rate.ocr_confidence for rate in document.rates] == [0.8] * 3
    assert "unchecked_scan" in [finding.check for finding in document.findings]


def test_a_truncated_picture_is_refused():
    with pytest.raises(UnreadableFile, match="scan.png: it is a truncated or damaged picture"):
        read_bytes(saved(page_images(pdf(SHEET), 72), "PNG")[:2000], "scan.png")


@needs_tesseract
def test_pictures_of_a_tariffs_pages_give_its_prices(shared):
    def priced(document):
        rates = [rate for rate in document.rates if rate.amount is not None and rate.status == "ok"]
        return {(rate.amount, rate.kind, rate.citation, rate.change_symbol) for rate in rates}

    data = (shared / "house-styles" / "access.pdf").read_bytes()
    seen = priced(parse_bytes(saved(page_images(data)[2:4]), "scan.pdf"))
    whole = parse_bytes(data, "access.pdf")
    whole.rates = [rate for rate in whole.rates if 3 <= rate.place.page <= 4]
    assert seen <= priced(whole) and len(seen) >= 0.9 * len(priced(whole)) > 25
