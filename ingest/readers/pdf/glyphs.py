"""A page's text layer as arrays, with an entry for each glyph."""

import ctypes
import re
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
import pypdfium2.raw as pdfium
from numpy.typing import NDArray

from ingest.readers.characters import SYMBOL_FONT
from ingest.readers.pdf import native
from ingest.readers.pdf.native import Floats

Flags = NDArray[np.bool_]
Indexes = NDArray[np.intp]

DIAGONAL = 4  # a `direction` beside the four quarter turns
UNMAPPED = 0xFFFD

_BOLD = re.compile(r"bold|black|heavy|demi|[-,]bd\b", re.IGNORECASE)
_DINGBATS = re.compile(r"dings|dingbats", re.IGNORECASE)
_WHITESPACE = [0x09, 0x0A, 0x0D, 0x20, 0xA0, *range(0x2000, 0x200C), 0x202F, 0x3000, 0xF020, 0xFEFF]
_IS_WHITESPACE = np.zeros(0x10000, bool)
_IS_WHITESPACE[_WHITESPACE] = True


class _Font(NamedTuple):
    bold: bool
    dingbats: bool


@dataclass
class Styles:
    """What the glyphs of one text object share, with an entry for each object."""

    address: list[int]
    matrix: Floats
    size: Floats
    width: Floats  # of an em, which differs from `size` in condensed text
    direction: Indexes  # quarter turns counterclockwise, or DIAGONAL
    colour: NDArray[np.int32]
    mode: Indexes
    font: Indexes
    bold: Flags


@dataclass
class Glyphs:
    code: NDArray[np.uint32]
    box: Floats  # in the page's own coordinates
    spaced: Flags  # white space comes before it
    style: Indexes

    def __len__(self) -> int:
        return len(self.code)

    def __getitem__(self, chosen: Any) -> "Glyphs":
        return Glyphs(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @property
    def text(self) -> str:
        """One character a glyph, without the spaces."""
        return self.code.astype("<u4").tobytes().decode("utf-32-le", errors="replace")


def read_glyphs(text_page: native.TextPage) -> tuple[Glyphs, Styles]:
    codes = text_page.codes()
    blank = _IS_WHITESPACE[np.minimum(codes, 0xFFFF)]
    inked = np.flatnonzero(~blank)
    indexes = inked.tolist()
    objects = text_page.objects(inked)
    starts = np.ones(len(indexes), bool)
    starts[1:] = objects[1:] != objects[:-1]
    styles, dingbats = _styles(text_page, inked[starts].tolist(), objects[starts].tolist())
    style = np.cumsum(starts) - 1
    glyphs = Glyphs(_readable(codes[inked], dingbats[style]), text_page.boxes(indexes), blank[inked - 1], style)
    _size_by_boxes(glyphs, styles)
    return glyphs, styles


def _styles(text_page: native.TextPage, firsts: list[int], objects: list[int]) -> tuple[Styles, Flags]:
    matrix, size = text_page.matrices(firsts), text_page.font_sizes(firsts)
    a, b, c, d = (matrix[:, :4] * size[:, None]).T
    width = np.hypot(a, b)
    quarters = np.arctan2(b, a) / (np.pi / 2)
    direction = np.where(abs(quarters - np.round(quarters)) < 0.06, np.round(quarters) % 4, DIAGONAL).astype(np.intp)
    addresses, font = np.unique([native.object_font(address) or 0 for address in objects], return_inverse=True)
    fonts = np.array([_font(address) for address in addresses.tolist()], bool).reshape(-1, 2)
    mode = np.fromiter(map(native.render_mode, objects), np.intp, len(objects))
    bold = fonts[font, 0] | (mode == pdfium.FPDF_TEXTRENDERMODE_FILL_STROKE)
    height = abs(a * d - b * c) / np.maximum(width, 1e-9)
    styles = Styles(objects, matrix, height, width, direction, text_page.fill_colours(firsts), mode, font, bold)
    return styles, fonts[font, 1]


def _font(address: int) -> _Font:
    handle, buffer = ctypes.cast(address, pdfium.FPDF_FONT), ctypes.create_string_buffer(256)
    pdfium.FPDFFont_GetBaseFontName(handle, buffer, len(buffer))
    name = buffer.value.decode("latin-1")
    return _Font(
        bool(_BOLD.search(name)) or 650 <= pdfium.FPDFFont_GetWeight(handle) <= 900, bool(_DINGBATS.search(name))
    )


def _readable(codes: NDArray[np.uint32], dingbats: Flags) -> NDArray[np.uint32]:
    codes[(codes == 2) | (codes == 0xFFFE) | (codes == 0xAD)] = ord("-")  # the spellings of a line-end hyphen
    for index in np.flatnonzero((codes >= 0xF000) & (codes <= 0xF0FF)).tolist():
        codes[index] = ord(SYMBOL_FONT.get(int(codes[index]), "•"))
    codes[(codes < 0x20) | ((codes >= 0x7F) & (codes < 0xA0)) | ((codes >= 0xD800) & (codes < 0xF900))] = UNMAPPED
    codes[codes > 0x10FFFF] = UNMAPPED
    codes[dingbats] = ord("•")
    return codes


def _size_by_boxes(glyphs: Glyphs, styles: Styles) -> None:
    """Bitmap fonts state a size that means nothing. Where the glyphs' widths belie it, go by the widths."""
    if not len(glyphs):
        return
    box, sideways = glyphs.box, styles.direction[glyphs.style] % 2 == 1
    advance = abs(np.where(sideways, box[:, 1] - box[:, 3], box[:, 2] - box[:, 0]))
    ems = advance / np.maximum(styles.width[glyphs.style], 1e-9)
    font = styles.font[glyphs.style]
    usual = np.bincount(font, ems) / np.maximum(np.bincount(font), 1)
    scale = np.where((usual > 2) | ((usual < 0.1) & (usual > 0)), usual / 0.5, 1)[styles.font]
    styles.size *= scale
    styles.width *= scale
