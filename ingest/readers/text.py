"""Markdown, and text aligned with tabs, spaces or dot leaders, to lines of placed cells."""

import re
from collections.abc import Iterator

from ingest.model import Cell, Line
from ingest.readers.markup import plain_text

LONGEST_PRINTED_LINE = 200  # text with lines beyond this keeps each paragraph on one line

_RULE = re.compile(r"[\s|:+=_─━═-]*")
_RULE_RUN = re.compile(r"[=_─━═]{3}|--")
_PIPE = re.compile(r"(?<!\\)[|│]")
_HEADING = re.compile(r"#{1,6} +(?=\S)")
_BULLET = re.compile(r"(?:[-•●▪◦–] +)+(?=\S)")
_LEADER = re.compile(r"(?: ?\.){4,} ?|…[….]* ?|_{4,}")
_CHUNK = re.compile(r"\S+(?: \S+)*")
_SENTENCE_GAP = re.compile(r"(?<=[a-z)][.:;?])  (?=[A-Z][a-z ])")
_WHOLLY_BOLD = re.compile(r"\*\*[^*]+\*\*")
# Converters drop the line break between a running title and the headings under it.
_GLUED_BOLD = re.compile(r"(?<=[\w)}])\*\*(?=\w{1,2}\. )|(?<=\))\*\*(?:\*\*)?(?=\w)")
_GLUED_HEADING = re.compile(r"(?<=[a-z]{3})(?=\d{1,2}\. [A-Z])|(?<=ont'd\))(?=[A-Z\d])")


def text_to_lines(text: str) -> list[Line]:
    printed = text.split("\n")
    markdown = sum(1 for raw in printed if re.match(r"#{2,6} \w|\| ?:?-{2}", raw)) > 0
    prose = [raw for raw in printed if "\t" not in raw and "|" not in raw and "   " not in raw]
    whole = sum(len(raw) > LONGEST_PRINTED_LINE for raw in prose) > len(prose) / 200
    lines: list[Line] = []
    gap, new_page = 0, False
    for number, raw in enumerate(printed, 1):
        new_page = new_page or "\f" in raw
        raw = raw.replace("\f", "").replace("’", "'").replace("\xa0", " ").rstrip(" \r")
        if not raw.strip():
            gap += 1
            continue
        if lines and not gap and len(lines[-1].cells) == 1 and _underlines(raw, printed[number - 2]):
            lines[-1].heading, lines[-1].level = True, (1 if "=" in raw else 2) * markdown
        for line in _read_line(raw, markdown):
            if line.cells:
                line.number, line.gap, line.new_page, line.whole = number, gap, new_page, whole
                lines.append(line)
                gap, new_page = 0, False
    return lines


def _underlines(raw: str, above: str) -> bool:
    return bool(re.fullmatch(r"={3,}|-{3,}", raw)) and above[:1].isalnum() and abs(len(raw) - len(above.rstrip())) < 3


def _read_line(raw: str, markdown: bool) -> Iterator[Line]:
    if _RULE.fullmatch(raw) and _RULE_RUN.search(raw) or raw.strip() in ("|", "* * *", "- - -"):
        return
    stripped = raw.strip()
    if stripped[0] in "|│" and len(_PIPE.findall(stripped)) > 1:
        texts = _PIPE.split(stripped)[1:]
        yield _grid_line(texts if texts[-1].strip() else texts[:-1])
    elif "\t" in raw:
        yield _grid_line(_LEADER.sub(" ", raw).split("\t"))
    elif markdown and stripped.count(" | ") > 1:
        yield _grid_line(_PIPE.split(stripped))
    else:
        for part in _unglued(raw):
            yield _placed_line(part, markdown)


def _grid_line(texts: list[str]) -> Line:
    cleaned = (re.sub(r"[^\S\n]+", " ", plain_text(text)) for text in texts)
    line = Line([Cell(text, at, at + 1) for at, text in enumerate(cleaned) if text], columns=len(texts))
    if line.cells and (bullet := _BULLET.match(line.cells[0].text)) and line.cells[0].text[bullet.end()] != "-":
        line.cells[0].text, line.bullet = line.cells[0].text[bullet.end() :], True
    return line


def _unglued(raw: str) -> list[str]:
    parts = _GLUED_BOLD.split(raw) if "**" in raw else [raw]
    if len(parts) > 1:
        parts = [part.replace("**", "") for part in parts]
    return [piece for part in parts for piece in (_GLUED_HEADING.split(part) if len(part) < 120 else [part])]


def _placed_line(raw: str, markdown: bool) -> Line:
    line = Line([])
    raw = raw.removeprefix("> ") if markdown else raw
    body = raw.lstrip()
    indent = len(raw) - len(body)
    if (hashes := _HEADING.match(body)) and (markdown or hashes[0].count("#") > 1):
        body, line.heading, line.level = body[hashes.end() :], True, hashes[0].count("#")
    elif (bullet := _BULLET.match(body)) and not re.match(r"- {3,}", body):
        body, line.bullet = " " * bullet.end() + body[bullet.end() :], True
    line.heading = line.heading or bool(_WHOLLY_BOLD.fullmatch(body.strip()))
    body = _LEADER.sub(lambda leader: " " * max(2, len(leader[0])), body)
    margin = len(body) - len(body.lstrip())
    if re.search(r"[*<]", body) and "   " not in body.strip():
        body = " " * margin + plain_text(body).replace("\n", " ")
        cleaned = True
    else:
        cleaned = False
    shift = 0
    for chunk in _CHUNK.finditer(_SENTENCE_GAP.sub(" \0", body)):
        text = chunk[0].replace("\0", "")
        if text := text if cleaned else plain_text(text):
            # An escape takes a column of the file and none of the page.
            left = indent + chunk.start() - shift
            shift += chunk[0].count("\\")
            line.cells.append(Cell(text, left, indent + chunk.end() - shift))
    return line
