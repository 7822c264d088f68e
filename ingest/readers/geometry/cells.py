"""A row of words into cells: apart at column gaps, together across the wide spaces of prose."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from statistics import median

from ingest.model import Cell
from ingest.readers.geometry.shapes import ASCENT, DESCENT, Row, Ruling, Word

POINTS_A_CHARACTER = 5

_COLUMN_GAP = 1.75  # all in spaces
_ALIGNED_GAP = 1.2
_SENTENCE_GAP = 3.4
_WIDEST_JUSTIFIED = 7

_MARKS = r"(?:[*#†‡]|\^\{[^}]{1,20}\}|\([A-Z]\))*"
_FIGURE = r"(?:\d[\d,]{0,14}(?:\.\d{1,10})?|\.\d{1,10})"
NUMBER = re.compile(rf"[-–(]{{0,2}}\$?[-–(]?{_FIGURE}[¢%]?\)?{_MARKS}")
AMOUNT = re.compile(rf"(?=[^.$¢]{{0,20}}[.$¢]){NUMBER.pattern}")
# What may stand between one amount and the next: a change symbol, a cent sign, a mark.
_AFTER_AMOUNT = re.compile(r"(?:\([A-Z]{1,2}\)|\[[A-Z]\])+|¢|[*#†‡]{1,3}")
_DOLLAR_SIGNS = frozenset({"$", "($", "$(", "-$", "+$"})
_DOLLAR_FIGURE = re.compile(r"[-–(]?\.?\d")
_DECIMAL_COMMA = re.compile(r"\d+,\d\d")
_HAS_DIGIT = re.compile(r"\d")

Phrase = list[Word]


def rows_to_phrases(rows: list[Row], vertical: Sequence[Ruling] = ()) -> list[list[Phrase]]:
    """For each row, the words of each of its cells."""
    split = [_phrases(row, vertical) for row in rows]
    return [
        _split_at_columns(phrases, split[max(0, index - 4) : index] + split[index + 1 : index + 5])
        if len(phrases) > 2
        else phrases
        for index, phrases in enumerate(split)
    ]


def phrase_to_cell(phrase: Phrase) -> Cell:
    first = phrase[0]
    main = phrase[1] if first.raised and len(phrase) > 1 else first
    # In tenths of a point. Rounding to whole numbers is several times faster than rounding to a decimal place.
    left, right = round(10 * first.left), round(10 * phrase[-1].right)
    top, bottom = round(10 * (main.baseline - ASCENT * main.size)), round(10 * (main.baseline + DESCENT * main.size))
    return Cell(
        " ".join([word.text for word in phrase]),
        left / (10 * POINTS_A_CHARACTER),
        right / (10 * POINTS_A_CHARACTER),
        (left / 10, top / 10, right / 10, bottom / 10),
        None if first.confidence is None else _confidence(phrase),
    )


def _confidence(phrase: Phrase) -> float:
    """That of its least sure amount: a smudged word beside a clear price leaves the price in no doubt."""
    amounts = [word for word in phrase if "$" in word.text or AMOUNT.match(word.text)]
    if figures := amounts or [word for word in phrase if _HAS_DIGIT.search(word.text)]:
        return round(min(word.confidence or 0 for word in figures), 2)
    return round(sum(word.confidence or 0 for word in phrase) / len(phrase), 2)


def _phrases(row: Row, vertical: Sequence[Ruling]) -> list[Phrase]:
    middle = row.baseline - 0.3 * row.size
    borders = sorted(ruling.at for ruling in vertical if ruling.start <= middle <= ruling.end)
    words = _join_dollar_signs(row.words, borders)
    phrases = [[words[0]]]
    prose_space = None
    before = words[0]
    for index in range(1, len(words)):
        word = words[index]
        gap = word.left - before.right
        if (
            word.after_leader
            or (borders and _border_between(before, word, borders))
            or word.text[0] < "A"
            and _is_next_amount(phrases[-1], word)
        ):
            apart = True
        elif gap < _COLUMN_GAP * before.space or gap < _COLUMN_GAP * word.space:
            apart = False
        else:
            if prose_space is None:
                prose_space = _prose_space(words)
            apart = not _is_wide_space(words, index, prose_space)
        if apart:
            phrases.append([word])
        else:
            phrases[-1].append(word)
        before = word
    return phrases


def _border_between(before: Word, word: Word, borders: list[float]) -> bool:
    index = bisect_left(borders, before.right - 1.5)
    return index < len(borders) and borders[index] < word.left + 1.5


def _join_dollar_signs(words: list[Word], borders: list[float]) -> list[Word]:
    if _DOLLAR_SIGNS.isdisjoint([word.text for word in words]):
        return words
    joined = [words[0]]
    for word in words[1:]:
        sign = joined[-1]
        is_dash = word.text in ("-", "–", "—")
        if (
            sign.text in _DOLLAR_SIGNS
            and (is_dash or _DOLLAR_FIGURE.match(word.text))
            and not _border_between(sign, word, borders)
            and word.left - sign.right < 10 * word.size
            and not (len(joined) > 1 and _DECIMAL_COMMA.fullmatch(joined[-2].text))  # French: 5,00 $
        ):
            word.text = word.text if is_dash else sign.text + word.text
            word.left, word.after_leader = sign.left, sign.after_leader
            joined.pop()
        joined.append(word)
    return joined


def _is_next_amount(phrase: Phrase, word: Word) -> bool:
    if not NUMBER.fullmatch(word.text):
        return False
    before = phrase[-1]
    if len(phrase) > 1 and _AFTER_AMOUNT.fullmatch(before.text):
        before = phrase[-2]
    if before.text[-1] == "," or word.text[-1] == "," or not NUMBER.fullmatch(before.text):
        return False
    if AMOUNT.fullmatch(word.text) and (AMOUNT.fullmatch(before.text) or len(phrase) == 1):
        return True
    return len(phrase) == 1 and word.left - before.right > _ALIGNED_GAP * word.space


def _prose_space(words: list[Word]) -> float:
    """The width of a space in this row if it reads as prose, stretched as it may be; otherwise 0."""
    if len(words) < 4:
        return 0
    gaps = [word.left - before.right for before, word in zip(words, words[1:], strict=False)]
    usual, space = median(gaps), words[len(words) // 2].space
    even = sum(abs(gap - usual) < 0.12 * usual + 0.3 for gap in gaps)
    lower_case = sum(word.text[0].islower() for word in words)
    figures = sum(word.text[0] < "A" for word in words)
    if usual > _WIDEST_JUSTIFIED * space or figures > 0.45 * len(words):
        return 0
    if len(words) >= 7 and lower_case >= 0.3 * len(words):
        return max(usual, space) if even >= 0.4 * len(gaps) else space
    is_justified = even >= 0.7 * len(gaps) and (lower_case >= 2 or len({word.text for word in words}) >= 7)
    return max(usual, space) if is_justified else 0


def _is_wide_space(words: list[Word], index: int, prose_space: float) -> bool:
    before, word = words[index - 1], words[index]
    gap = word.left - before.right
    if not prose_space:
        return gap < _SENTENCE_GAP * word.space and before.text[-1].isalpha() and word.text[0].islower()
    if gap < 1.3 * prose_space:
        return True
    if index == 1 and not before.text.isalpha():  # an outline label or a footnote's mark
        return False
    runs_on = index + 1 < len(words) and words[index + 1].text[0].isalpha()
    if (NUMBER.fullmatch(word.text) or _AFTER_AMOUNT.fullmatch(word.text)) and not runs_on:
        return False
    return gap < (_SENTENCE_GAP if before.text[-1] in '.:;?"),' else 2.4) * prose_space


def _split_at_columns(phrases: list[Phrase], neighbours: list[list[Phrase]]) -> list[Phrase]:
    """Part a label that all but fills its column from the next cell, where the rows around it show the column."""
    lefts = [phrase[0].left for row in neighbours if len(row) > len(phrases) for phrase in row[1:]]
    split: list[Phrase] = []
    for phrase in phrases:
        split.append([phrase[0]])
        for before, word in zip(phrase, phrase[1:], strict=False):
            is_wide = word.left - before.right > _ALIGNED_GAP * word.space
            if (is_wide or word.text[0] < "A") and sum(abs(left - word.left) < 0.5 for left in lefts) >= 2:
                split.append([])
            split[-1].append(word)
    return split
