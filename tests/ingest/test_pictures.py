"""Pictures of invented pages."""

import io
import shutil

import numpy as np
import pytest
from PIL import Image

from ingest.model import UnreadableFile
from ingest.parse import parse_bytes
from ingest.pictures import page_picture
from tests.ingest.readers.invented import page_images, pdf, price_page, saved
from tests.ingest.readers.renderings import RENDERINGS

TABLE = [("Port", "$4.16", "$1,200.00", "CP1XX"), ("Loop", "$9.00", "$35.00", "OL2XX")]


def pixels(png):
    return np.array(Image.open(io.BytesIO(png))).astype(int)


def assert_box_fits_the_first_rate(data):
    box = parse_bytes(data, "a.pdf").rates[0].place.box
    plain, marked = (pixels(page_picture(data, "a.pdf", 1, boxes, dpi=144)) for boxes in ([], [box]))
    rows, columns = np.nonzero((plain != marked).any(axis=2))
    inside = plain[rows.min() : rows.max(), columns.min() : columns.max()].max(axis=2) < 128
    inked = np.flatnonzero(inside.any(axis=0))
    assert 0 < inked[0] < 10 and inside.shape[1] - 10 < inked[-1] < inside.shape[1] - 1
    assert not inside[0].any() and not inside[-1].any()


@pytest.mark.parametrize("form", ["pdf-borderless", "pdf-rotated", "pdf-sideways"])
def test_the_highlight_is_on_the_price_however_the_page_is_turned(form):
    assert_box_fits_the_first_rate(RENDERINGS[form](TABLE))


@pytest.mark.skipif(not shutil.which("tesseract"), reason="tesseract is not installed")
def test_the_highlight_is_on_the_price_of_an_outsize_skewed_scan():
    assert_box_fits_the_first_rate(saved(page_images(pdf(price_page(("Port", "$4.16"))), 200, 272), dpi=100))


def test_context_crops_to_a_strip():
    png = page_picture(pdf(price_page()), "a.pdf", 1, [(72, 300, 100, 310)], dpi=72, context=50)
    assert pixels(png).shape == (110, 612, 3)


@pytest.mark.parametrize(
    ("data", "cause"), [(pdf(price_page()), "no page 2"), (b"Port", "not pages")], ids=["pdf", "text"]
)
def test_a_page_that_is_not_there_is_refused(data, cause):
    with pytest.raises(UnreadableFile, match=cause):
        page_picture(data, "a", 2)
