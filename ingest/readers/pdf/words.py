"""Glyphs that run one way into words, without dot leaders and doubled or struck-out glyphs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ingest.readers.characters import mark_raised_digits, plain_characters
from ingest.readers.geometry.shapes import Ruling, Rulings, Word, joined
from ingest.readers.pdf.frame import Frame
from ingest.readers.pdf.glyphs import Flags, Glyphs, Styles
from ingest.readers.pdf.native import Floats

_LEADER = re.compile(r"[.·…]{4,}|[.·]?…[.·…]+|_{3,}|-{8,}")
_FRACTION = re.compile(r"\d+(?![\d.,])")
_SPACE = 0.27  # ems, in a proportional font
_LEADER_GAP = 1.3  # ems, at most
_WORD_GAP = 0.25  # ems, where no space character says so


@dataclass
class _Placed:
    """Glyphs in the frame in which they are upright."""

    glyphs: Glyphs
    left: Floats
    right: Floats
    baseline: Floats
    size: Floats

    def __getitem__(self, chosen: Flags) -> "_Placed":
        return _Placed(
            self.glyphs[chosen], self.left[chosen], self.right[chosen], self.baseline[chosen], self.size[chosen]
        )


def upright_edges(glyphs: Glyphs, styles: Styles, frame: Frame) -> tuple[Floats, Floats, Floats]:
    """Each glyph's left, right and baseline."""
    one, _ = frame.point(glyphs.box[:, 0], glyphs.box[:, 1])
    other, _ = frame.point(glyphs.box[:, 2], glyphs.box[:, 3])
    _, baseline = frame.point(styles.matrix[:, 4], styles.matrix[:, 5])
    return np.minimum(one, other), np.maximum(one, other), baseline[glyphs.style]


def glyphs_to_words(glyphs: Glyphs, styles: Styles, frame: Frame, rulings: Rulings) -> list[Word]:
    if not len(glyphs):
        return []
    placed = _Placed(glyphs, *upright_edges(glyphs, styles, frame), styles.size[glyphs.style])
    if (unwanted := _doubled(placed) | _struck_out(placed, rulings.horizontal)).any():
        placed = placed[~unwanted]
    leader = _leaders(placed)
    after_leader = np.zeros(len(leader), bool)
    if leader.any():
        after_leader[1:] = leader[:-1] & (abs(np.diff(placed.baseline)) < 1) & (np.diff(placed.left) > 0)
        placed, after_leader = placed[~leader], after_leader[~leader]
    if not len(placed.glyphs):
        return []

    glyphs = placed.glyphs
    after_leader |= _after_border(placed, rulings.vertical)
    firsts = np.flatnonzero(_starts_word(placed, styles) | after_leader)
    style, text = glyphs.style[firsts], glyphs.text
    bounds = [*firsts.tolist(), len(text)]
    words = list(
        map(
            Word,
            [text[start:stop] for start, stop in zip(bounds, bounds[1:], strict=False)],
            placed.left[firsts].tolist(),
            np.maximum.reduceat(placed.right, firsts).tolist(),
            placed.baseline[firsts].tolist(),
            placed.size[firsts].tolist(),
            _space_widths(placed, styles)[style].tolist(),
            styles.bold[style].tolist(),
            glyphs.spaced[firsts].tolist(),
            after_leader[firsts].tolist(),
        )
    )
    for index in np.flatnonzero(np.maximum.reduceat(glyphs.code, firsts) > 0x7E).tolist():
        words[index].text = mark_raised_digits(plain_characters(words[index].text)).strip()
    return [word for word in words if word.text]


def _starts_word(placed: _Placed, styles: Styles) -> Flags:
    size, gap = placed.size[1:], placed.left[1:] - placed.right[:-1]
    starts = np.ones(len(placed.left), bool)
    starts[1:] = (
        placed.glyphs.spaced[1:]
        | (gap > _WORD_GAP * styles.width[placed.glyphs.style[1:]])
        | (placed.left[1:] < placed.left[:-1] - 0.2 * size)
        | (abs(placed.baseline[1:] - placed.baseline[:-1]) > 0.08 * size)
        | (abs(size - placed.size[:-1]) > 0.05 * size)
    )
    return starts


def _space_widths(placed: _Placed, styles: Styles) -> Floats:
    """For each style. In a font whose glyphs are all one width, a space has that width too."""
    style = placed.glyphs.style
    font, fonts = styles.font[style], styles.font.max() + 1
    ems = (placed.right - placed.left) / np.maximum(styles.width[style], 1e-9)
    count = np.maximum(np.bincount(font, minlength=fonts), 1)
    mean = np.bincount(font, ems, fonts) / count
    spread = np.bincount(font, abs(ems - mean[font]), fonts) / count
    has_letters = np.bincount(font, placed.glyphs.code > 0x40, fonts) >= 6
    return np.where(has_letters & (spread < 0.02), mean, _SPACE)[styles.font] * styles.width


def _doubled(placed: _Placed) -> Flags:
    """The second of two prints of a glyph, a hair apart to look bold. The halves of an ff ligature share one place."""
    glyphs, doubled = placed.glyphs, np.zeros(len(placed.left), bool)
    shift = abs(placed.left[1:] - placed.left[:-1])
    doubled[1:] = (
        (glyphs.code[1:] == glyphs.code[:-1])
        & (shift < 0.3 * (placed.right[1:] - placed.left[1:]))
        & (abs(placed.baseline[1:] - placed.baseline[:-1]) < 0.2 * placed.size[1:])
        & ((glyphs.code[1:] != ord("f")) | (glyphs.style[1:] != glyphs.style[:-1]))
    )
    return doubled


def _struck_out(placed: _Placed, horizontal: Sequence[Ruling]) -> Flags:
    struck = np.zeros(len(placed.left), bool)
    if not horizontal:
        return struck
    low, high = placed.baseline - 0.14 * placed.size, placed.baseline - 0.52 * placed.size
    middle = (placed.left + placed.right) / 2
    for ruling in joined(horizontal, snap=0.5):
        level = (high < ruling.at) & (ruling.at < low)
        if not level.any():
            continue
        crossed = np.flatnonzero(level & (ruling.start < middle) & (middle < ruling.end))
        if not len(crossed):
            continue
        # A border that happens to run through some text does not begin and end with it.
        overhangs = sorted((placed.left[crossed].min() - ruling.start, ruling.end - placed.right[crossed].max()))
        em, inked = placed.size[crossed].max(), (placed.right - placed.left)[crossed].sum()
        if overhangs[1] < em or (overhangs[0] < 0.3 * em and inked > 0.4 * (ruling.end - ruling.start)):
            struck[crossed] = True
    return struck


def _leaders(placed: _Placed) -> Flags:
    text, leader = placed.glyphs.text, np.zeros(len(placed.left), bool)
    if not any(start in text for start in ("..", "·", "…", "___", "--------")):  # far faster than the pattern
        return leader
    for found in _LEADER.finditer(text):
        start, stop = found.span()
        # The run may take in the full stop of the line before, or the decimal point of the cell after.
        level = np.flatnonzero(abs(placed.baseline[start:stop] - placed.baseline[(start + stop) // 2]) < 1)
        if len(level) < min(3, stop - start):
            continue
        start, stop = start + level[0], start + level[-1] + 1
        apart = np.flatnonzero(
            placed.left[start + 1 : stop] - placed.right[start : stop - 1] > _LEADER_GAP * placed.size[start]
        )
        if 2 * len(apart) >= stop - start - 1 > 0:  # a row of cells with a dash in each
            continue
        leader[start : stop - _ends_in_decimal_point(placed, text, stop)] = True
    return leader


def _ends_in_decimal_point(placed: _Placed, text: str, stop: int) -> bool:
    """Whether a leader's last dot belongs to an amount such as .85, being nearer to it than to the other dots."""
    if text[stop - 1] != "." or stop == len(text) or not text[stop].isdigit() or placed.glyphs.spaced[stop]:
        return False
    word_ends = np.flatnonzero(placed.glyphs.spaced[stop + 1 : stop + 16])
    figure = text[stop : stop + 1 + (word_ends[0] if len(word_ends) else 15)]
    before, after = placed.left[stop - 1 : stop + 1] - placed.right[stop - 2 : stop]
    style = placed.glyphs.style
    is_apart = before > after + 0.1 * placed.size[stop] or style[stop - 2] != style[stop - 1] == style[stop]
    return bool(_FRACTION.match(figure) and is_apart and after < 0.1 * placed.size[stop])


def _after_border(placed: _Placed, vertical: Sequence[Ruling]) -> Flags:
    """Glyphs that a vertical ruling parts from the glyph before, however close the two are."""
    after = np.zeros(len(placed.left), bool)
    gap = placed.left[1:] - placed.right[:-1]
    close = np.flatnonzero((gap > 0.08 * placed.size[1:]) & ~placed.glyphs.spaced[1:]) + 1
    if vertical and len(close):
        middle = placed.baseline[close] - 0.3 * placed.size[close]
        for at, top, bottom in joined(vertical):
            between = (placed.right[close - 1] < at) & (at < placed.left[close]) & (top < middle) & (middle < bottom)
            after[close[between]] = True
    return after
