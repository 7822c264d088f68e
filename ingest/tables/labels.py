"""A row's label cells as one text, and the paragraph numbers in front of it."""

import re

from ingest.notation.labels import Label, split_label
from ingest.notation.qualifiers import read_qualifiers
from ingest.notation.vocabulary import Vocabulary

_SUPERSCRIPT = re.compile(r"\^\{[^{}]*\}")


def join_label(cells: list[str], vocabulary: Vocabulary, grid: bool) -> str:
    """Mends words that a cell border cut in two, and drops specks."""
    texts = [text for text in cells if _has_print(text)]
    if len(texts) > 1 and any(read_qualifiers(text)[1] for text in texts):
        # A heading printed sideways beside the tiers leaves only crumbs.
        crumbs = [text for text in texts if not read_qualifiers(text)[1] and _is_crumbs(text, vocabulary)]
        texts = [text for text in texts if text not in crumbs] + _SUPERSCRIPT.findall(" ".join(crumbs))
    if grid and len(texts) > 2 and re.fullmatch(r"\d", texts[0]) and split_label(texts[1])[0]:
        texts = texts[1:]  # the top of the next row's number
    label = ""
    for text in texts:
        mended = vocabulary.mend(label, text) if grid and label else None
        label = mended or f"{label} {text}".strip()
    return label


def _has_print(text: str) -> bool:
    """OCR reads a smudge as a speck or as a row of lone digits."""
    return bool(re.search(r"[A-Za-z0-9]|[АВС]\.|^[*†‡]+$", text)) and not re.fullmatch(r"(?:\d ){6,}\d", text)


def _is_crumbs(text: str, vocabulary: Vocabulary) -> bool:
    if split_label(text)[0] or re.search(r"[0-9]", _SUPERSCRIPT.sub("", text)):
        return False
    words = re.findall(r"[A-Za-z]+", text)
    broken = "\n" in text and min(map(len, words), default=0) < 4 and not all(map(vocabulary.is_common, words))
    return broken or all(len(word) < 3 for word in words)


def is_spliced(label: str, vocabulary: Vocabulary) -> bool:
    """Whether two lines of print were read into each other, so that a word's tail stands apart from its head."""
    words = re.findall(r"(?<=[\w)] )[a-z]{4,}(?= )", label)
    return any(vocabulary.is_fragment(word) and vocabulary.has_head(word, label) for word in words)


def is_mangled(label: str, vocabulary: Vocabulary) -> bool:
    """Whether a line of the label begins with the tail of a word."""
    starts = [re.match(r"[a-z]{2,}", split_label(part)[1]) for part in label.split("\n")]
    return any(start and vocabulary.is_fragment(start[0]) for start in starts)


def split_numbers(text: str, heading: bool = False) -> tuple[list[Label], str]:
    labels: list[Label] = []
    while len(labels) < 3:
        label, rest = split_label(text, heading and not labels)
        if label is None or labels and label.style == "section":
            break
        labels.append(label)
        text = rest
    return labels, text
