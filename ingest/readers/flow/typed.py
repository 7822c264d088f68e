"""A text file pasted into a document, a paragraph for each line. Its columns are counted in characters."""

import re
from collections import deque
from itertools import groupby

from ingest.readers.flow.blocks import Block, Paragraph, Preformatted

_COLUMN = re.compile(r"(?<=[ .]{3})[^\s.]\S*(?: \S+)*")
_FEWEST_COLUMNS = 4
_ROWS_COMPARED = 4


def with_typed_text(blocks: list[Block]) -> list[Block]:
    """The blocks, with each run of plain paragraphs as one text where the document's columns line up by count."""
    if not _lines_up([block.text for block in blocks if isinstance(block, Paragraph) and _is_plain(block)]):
        return blocks
    typed: list[Block] = []
    for is_plain, run in groupby(blocks, _is_plain):
        if is_plain:
            typed.append(
                Preformatted("\n".join("\n" * each.gap + each.text for each in run if isinstance(each, Paragraph)))
            )
        else:
            typed += run
    return typed


def _is_plain(block: Block) -> bool:
    return isinstance(block, Paragraph) and not (block.level or block.bullet or "\t" in block.text)


def _lines_up(texts: list[str]) -> bool:
    above: deque[set[int]] = deque(maxlen=_ROWS_COMPARED)
    columns = aligned = 0
    for line in (line for text in texts for line in text.split("\n")):
        indent = len(line) - len(line.lstrip())
        if spans := [found.span() for found in _COLUMN.finditer(line, indent + 1)]:
            edges = set().union(*above)
            columns += len(spans)
            aligned += sum(start in edges or -stop in edges for start, stop in spans)
            above.append({edge for start, stop in spans for edge in (start, -stop)})
    return columns >= _FEWEST_COLUMNS and aligned >= 0.5 * columns
