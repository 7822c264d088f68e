"""A page as pixels."""

import math

from PIL import Image
from pypdfium2 import PdfPage

POINTS_AN_INCH = 72
_MOST_PIXELS = 36_000_000  # a larger sheet is drawn less finely


def render(page: PdfPage, turns: int, dpi: float, *, grey: bool = False) -> tuple[Image.Image, float]:
    """The page turned as in a Frame with these `turns`, and its pixels to the point."""
    width, height = page.get_size()
    scale = min(dpi / POINTS_AN_INCH, math.sqrt(_MOST_PIXELS / max(width * height, 1)))
    bitmap = page.render(scale=scale, rotation=(turns * 90 - page.get_rotation()) % 360, grayscale=grey)
    try:
        return bitmap.to_pil().convert("L" if grey else "RGB"), scale
    finally:
        bitmap.close()
