"""Lines to sheets: where each page starts, and which of its lines are running header or footer."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Literal

from ingest.layout.identity import identity_field, part_and_section
from ingest.layout.services import names_offering
from ingest.layout.titles import Measure
from ingest.model import Line, Sheet
from ingest.notation.amounts import BARE_DECIMAL, MONEY
from ingest.notation.dates import find_dates
from ingest.notation.labels import split_label
from ingest.notation.marks import SIGN, split_continued, split_marks

HEADER_LINES = 12
FOOTER_LINES = 16
COMPANY = re.compile(
    r"\b(?:Company|Corporation|Corp\.|Cooperative|Inc\b\.?|Incorporated|L\.?L\.?C\b\.?|Ltd\b\.?|Limited|L\.?P\b\.?|Co\.|Association)"
    r"(?!\w)",
    re.IGNORECASE,
)
_NOTE_START = re.compile(rf"\^\{{|(?:Note|NOTE) \w+ ?[:.]|/\d+/ \S|(?:{SIGN})\s+\S|[\[(]\d+[\])] ")
_NOT_CONTENT = re.compile(
    r"(?:(?P<contents>(?:table of |subject |general )?(?:contents|index))|(?P<check_sheet>check ?(?:sheet|list|page)"
    r"|list of effective (?:sheets|pages)))",
    re.IGNORECASE,
)
_MAY_NAME_ROLE = re.compile(r"ontents|ONTENTS|ndex|NDEX|heck|HECK|ist of|IST OF")
_LISTS_A_PAGE = re.compile(r"(?<![$\d.,])\b[A-Z]?\d{1,3}(?:[-.]\d{1,3})?$|^(?:Page|Sheet)(?: No\.)?$")
_SYMBOL_KEY = re.compile(
    r"(?:[(\[][A-Z][)\]] (?:[-–=] )?(?:Indicates |Denotes )?(?:Change|Increase|Decrease|Reduction|New|Cancel)d? ?)+",
    re.I,
)


@dataclass
class Page:
    sheet: Sheet
    body: list[Line]
    furniture: list[Line] = field(default_factory=list)
    contents: list[Line] = field(default_factory=list)  # a list of contents that shares the page with other matter

    @property
    def without_money(self) -> list[Line]:
        """The lines in which a bare decimal is a sheet's or a section's number."""
        return self.furniture + self.contents + (self.body if self.sheet.role != "content" else [])


def lines_to_pages(lines: list[Line]) -> list[Page]:
    if not lines:
        return []
    fields = {id(line): name for line in lines if (name := identity_field(line))}
    for above, line in zip(lines, lines[1:], strict=False):
        if part_and_section(f"{above.cells[0].text} | {line.cells[0].text}") and fields.keys() & {id(above), id(line)}:
            fields.update({id(each): "section" for each in (above, line) if id(each) not in fields})
    for line, below in zip(lines, lines[1:], strict=False):
        if fields.get(id(line)) == "effective" and _heads_prices(line, below):
            del fields[id(line)]
    starts = [at for at, line in enumerate(lines) if at and (line.new_page or line.page != lines[at - 1].page)]
    numbered = sum(name == "number" for name in fields.values())
    dated = sum(name == "effective" for name in fields.values())
    if lines[0].page is None and max(numbered, dated) > 2 * len(starts) + 1:
        starts = _starts_by_furniture(lines, fields)
    elif lines[0].page is None and not starts and not numbered:
        starts = _starts_by_running_headings(lines)
    groups = [lines[start:end] for start, end in zip([0, *starts], [*starts, len(lines)], strict=True)]
    running = _running_lines(groups) if numbered or dated > 1 or lines[0].page else set()
    return [_page(group, fields, running) for group in groups]


def _signature(line: Line) -> str:
    return re.sub(r"\d+|\s+", "", line.text.lower())[:120]


def _holds_price(line: Line) -> bool:
    return any(MONEY.search(cell.text) or BARE_DECIMAL.fullmatch(cell.text) for cell in line.cells)


def _heads_prices(line: Line, below: Line) -> bool:
    """Whether its dates are those of the columns under them, and not the sheet's."""
    dated = [cell for cell in line.cells if any(find_dates(cell.text))]
    prices = [cell for cell in below.cells[1:] if MONEY.match(cell.text) or BARE_DECIMAL.fullmatch(cell.text)]
    over_a_price = (any(cell.left < price.right and price.left < cell.right for price in prices) for cell in dated)
    if sum("eff" in cell.text.lower() for cell in dated) > 1:
        return ":" not in line.text
    return ":" not in line.text and line.page == below.page and not below.new_page and all(over_a_price)


def _is_content(line: Line) -> bool:
    text = line.text
    return bool(split_label(text, line.heading)[0] or _NOTE_START.match(text) or "^{" in text or _holds_price(line))


def _starts_by_furniture(lines: list[Line], fields: dict[int, str]) -> list[int]:
    """Between two sheets stands one run of furniture: a footer, then a header. The file's ends show which is which."""
    sheets = max(Counter(fields.values()).values())
    repeats = Counter(_signature(line) for line in lines if not line.columns)

    def name_of(line: Line) -> str | None:
        repeated = repeats[_signature(line)] >= max(2, sheets * 0.7) and not _is_content(line)
        return fields.get(id(line)) or (_signature(line) if repeated else None)

    names = [name_of(line) for line in lines]
    runs: list[list[int]] = []
    for at, name in enumerate(names):
        if name and runs and at - runs[-1][-1] <= 3 and not any(map(_is_content, lines[runs[-1][-1] + 1 : at])):
            runs[-1].append(at)
        elif name:
            runs.append([at])
    runs = [run for run in runs if any(names[at] in ("number", "effective") for at in run)]
    closing = (
        runs[-1]
        if runs and not any(map(_is_content, lines[runs[-1][-1] + 1 :])) and len(lines) - runs[-1][-1] < 5
        else []
    )
    footer = Counter(names[at] for at in closing)
    starts = []
    for run in runs:
        left, start = footer.copy(), run[0]
        for at in run:
            if left[names[at]] > 0:
                left[names[at]] -= 1
                start = at + 1
            elif names[at] in ("number", "tariff", "revision"):
                break
        opening = run is runs[0] and not any(map(_is_content, lines[: run[0]]))
        if run is not closing and not opening and 0 < start < len(lines):
            starts.append(start)
    return starts


def _starts_by_running_headings(lines: list[Line]) -> list[int]:
    """Without sheet numbers, a page starts where a heading is printed again, or a title follows the footnotes."""

    def bare(line: Line) -> str:
        return split_continued(split_marks(line.text)[0])[0]

    titles = Counter(bare(line) for line in lines if not line.columns and len(line.text) < 160)
    starts: list[int] = []
    has_text = after_notes = False
    for at, line in enumerate(lines):
        text = line.text
        if not re.search(r"[A-Za-z]{3}", text):
            continue
        short = not line.columns and len(text) < 160
        continued = short and split_continued(text)[1]
        capitals = short and bare(line).isupper() and " " in bare(line)
        if has_text and (continued or capitals and (after_notes or titles[bare(line)] > 1)):
            starts.append(at)
            has_text = after_notes = False
        elif _NOTE_START.match(text):
            has_text, after_notes = True, len(text) > 30
        elif not continued and (line.columns or len(text) > 100 or text.endswith(".")):
            has_text = True
    return starts


def _running_lines(groups: list[list[Line]]) -> set[str]:
    edges = (group[:HEADER_LINES] + group[-FOOTER_LINES:] for group in groups)
    repeats = Counter(signature for edge in edges for signature in set(map(_signature, edge)))
    return {signature for signature, count in repeats.items() if count >= max(2, len(groups) * 0.6)}


def _page(lines: list[Line], fields: dict[int, str], running: set[str]) -> Page:
    top = _edge(lines[:HEADER_LINES], fields, running, header=True)
    header, rest = lines[:top], lines[top:]
    footer_fields = _footer_fields(header, rest, fields, running)
    end = len(rest) - _edge(rest[::-1][:FOOTER_LINES], footer_fields, running, header=False)
    dated = any(fields.get(id(line)) == "effective" for line in [*header, *rest[end:]])
    body, furniture = _titles_in(header, fields, Measure(lines))
    for line in rest[:end]:
        (furniture if _is_stray(line, fields.get(id(line)), dated) else body).append(line)
    furniture += rest[end:]
    sheet = Sheet(place=lines[0].place())
    role = next(filter(None, map(_role_named, [*furniture[:6], *body[:5]])), None)
    if role and not any(MONEY.search(line.text) for line in body):
        sheet.role = role
    listed = _contents_in(body) if sheet.role == "content" else slice(0)
    contents, body[listed] = body[listed], []
    return Page(sheet, body, furniture, contents)


def _contents_in(body: list[Line]) -> slice:
    start = next((at for at, line in enumerate(body) if (role := _role_named(line)) and role == "contents"), len(body))
    entries = takewhile(lambda line: _LISTS_A_PAGE.search(line.text[-20:]), body[start + 1 :])
    count = sum(1 for _ in entries)
    return slice(start, start + count + 1) if count > 1 else slice(0)


def _role_named(line: Line) -> Literal["contents", "check_sheet"] | None:
    title = line.cells[0].text if len(line.cells[0].text) > 5 else line.text
    role = (
        _NOT_CONTENT.fullmatch(split_continued(split_label(title)[1])[0]) if _MAY_NAME_ROLE.search(title[:60]) else None
    )
    return None if not role else "contents" if role["contents"] else "check_sheet"


def _footer_fields(header: list[Line], rest: list[Line], fields: dict[int, str], running: set[str]) -> dict[int, str]:
    """Under a header that numbers the sheet, another sheet's number near the foot is a cross-reference."""
    numbered = any(fields.get(id(line)) == "number" for line in header)
    return {
        id(line): name
        for line in rest
        if (name := fields.get(id(line)))
        and not (numbered and name == "number" and len(line.cells) == 2 and _signature(line) not in running)
    }


def _is_stray(line: Line, name: str | None, dated: bool) -> bool:
    """Furniture away from the edge: a converter can drop it anywhere, and a title page has addresses below it."""
    if line.columns:
        return False
    if line.whole:
        return name in ("section", "number", "effective")
    labelled_date = name == "effective" and re.search(r"(?i)effective(?: date)?:", line.text)
    return bool(labelled_date and not dated or _SYMBOL_KEY.fullmatch(line.text))


def _titles_in(header: list[Line], fields: dict[int, str], measure: Measure) -> tuple[list[Line], list[Line]]:
    """A title that shares the header with the sheet's number still heads the text. Returns those, and the rest."""
    titles, furniture = [], []
    follows_title = False
    for line in header:
        centred = measure.centred_cell(line)
        plain = id(line) not in fields and not COMPANY.search(line.text)
        alone = plain and len(line.cells) == 1
        if plain and _is_content(line) or alone and (names_offering(line.text) or follows_title and centred):
            titles.append(line)
            follows_title = bool(centred)
            continue
        furniture.append(line)
        follows_title = bool(centred and len(line.cells) > 1 and names_offering(centred.text))
        if centred and follows_title:
            titles.append(Line([centred], line.page, line.number, gap=line.gap))
    return titles, furniture


def _edge(lines: list[Line], fields: dict[int, str], running: set[str], header: bool) -> int:
    """How many lines, from the edge of the page inwards, are furniture."""
    depth = 0
    for at, line in enumerate(lines):
        text = line.text
        if id(line) in fields:
            depth = at + 1
        elif _holds_price(line) or at - depth > (5 if not depth or not header else 2):
            break
        elif _is_content(line) or (len(text) > 70 and text[-1] == "." and _signature(line) not in running):
            if not header or at > 1:
                break
        elif at == depth and (_signature(line) in running or COMPANY.search(text) and len(text) < 70 and not at):
            is_column_heading = header and (line.columns or re.search(r"monthly|recurring|USOC", text, re.IGNORECASE))
            if not is_column_heading and (header or text[-1] != "."):
                depth = at + 1
    return depth
