"""Signs that tesseract does not know or cannot tell apart, told by their shapes."""

import numpy as np

from ingest.readers.ocr.ink import Mask


def is_asterisk(shape: Mask, cap: float) -> bool:
    """About as wide as high, and solid at its heart, which a degree sign and quotation marks are not."""
    height, width = shape.shape
    if not (0.28 * cap <= height <= 0.68 * cap and 0.78 < width / height < 1.4):
        return False
    heart = shape[height * 2 // 5 : height * 3 // 5 + 1, width * 2 // 5 : width * 3 // 5 + 1]
    corners = shape[[0, 0, -1, -1], [0, -1, 0, -1]]
    return heart.mean() > 0.75 and shape.mean() < 0.8 and corners.sum() <= 2 and _mirrors(shape) > 0.6


def dagger(shape: Mask) -> str:
    """A thin upright through one bar or two. Empty for any other shape."""
    height, width = shape.shape
    if height < 14 or not 0.3 < width / height < 0.72 or _mirrors(shape) < 0.6:
        return ""
    is_bar = shape.sum(axis=1) > 0.68 * width
    tip = max(2, height // 9)
    stem = shape[:, width * 2 // 5 : width * 3 // 5 + 1].any(axis=1)
    sides = shape[:, : width // 5].any(axis=1) | shape[:, -(width // 5) :].any(axis=1)
    if is_bar[:tip].any() or is_bar[-tip:].any() or stem.mean() < 0.9 or sides.mean() > 0.45:
        return ""
    foot = shape[-2 * tip :].sum(axis=0)
    if abs(np.average(np.arange(width), weights=foot) - (width - 1) / 2) > 0.1 * width:
        return ""
    bars = np.flatnonzero(np.diff(is_bar.astype(int)) == 1) / height
    if len(bars) == 1 and bars[0] < 0.4:
        return "†"
    return "‡" if len(bars) == 2 and bars[0] < 0.4 and bars[1] > 0.55 else ""


def is_bar(shape: Mask) -> bool:
    return bool(shape.shape[1] <= 0.26 * shape.shape[0] and shape.mean() > 0.7)


def is_capital_i(shape: Mask) -> bool:
    """Its top mirrors itself and its foot. The flag of a 1 does not."""
    height, width = shape.shape
    if is_bar(shape):
        return True
    columns = np.arange(width)
    top, middle = shape[: height // 3].sum(axis=0), shape[height * 2 // 5 : height * 3 // 5].sum(axis=0)
    if not middle.any():
        return False
    lean = abs(np.average(columns, weights=top) - np.average(columns, weights=middle))
    return bool(lean < 0.025 * height and (shape & shape[::-1]).sum() > 0.8 * shape.sum())


def is_bullet(shape: Mask, cap: float) -> bool:
    height, width = shape.shape
    return 0.27 * cap < height < 0.7 * cap and 0.8 < width / height < 1.25 and shape.mean() > 0.7


def _mirrors(shape: Mask) -> float:
    return float((shape & shape[:, ::-1]).sum() / shape.sum())
