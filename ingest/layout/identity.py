"""What a sheet's header and footer say: its number, revision, what it cancels, and its dates."""

import re
from datetime import date
from typing import Any

from ingest.model import Finding, Line, PrintedDate, Sheet
from ingest.notation.dates import find_dates

_UNITS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"]
_TEENS = ("tenth eleventh twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth").split()
_TENS = ["twent", "thirt", "fort", "fift", "sixt", "sevent", "eight", "ninet"]
ORDINAL = (
    rf"(?:\d{{1,4}} ?(?:st|nd|rd|th)|(?:(?:{'|'.join(_TENS)})y[- ]?)?(?:{'|'.join(_UNITS)})|{'|'.join(_TEENS)}"
    rf"|(?:{'|'.join(_TENS)})ieth)"
)
_REVISION = re.compile(
    rf"\b(?P<ordinal>{ORDINAL}) ?(?:Revised|Revision|Rev\b)|\b(?:Revision|Release"
    rf"|Rev\.)(?: No\.)?:? ?(?P<count>\d{{1,3}})\b"
    r"(?![./-]\d)|\b[O0]riginal(?=\b|Page|Sheet)",
    re.IGNORECASE,
)
_NUMBER = re.compile(
    r"(?:\b|(?<=riginal)|(?<=evised))(?:(?P<kind>Title|Check|Index|Contents|Preface) )?(?:Sheet|Page|Leaf)"
    r"(?: ?(?P<formal>No\b\.?|Number|#))?(?::? {0,3}(?P<number>(?-i:[A-Z]{0,3})-?\d[\w.-]*(?<![.-])"
    r"|(?-i:[A-Z](?:\.\d+)?\b))"
    r"(?P<of> of \d+)?|(?(kind)|(?!)))",
    re.IGNORECASE,
)
_CANCELS = re.compile(r"\b(?:Cancel(?:s|l?ing)|Replac(?:es|ing)|Supersed(?:es|ing)|Supercedes|In lieu of)\b", re.I)
_BARE_REVISIONS = re.compile(r"(?<!\S)(?<!No\. )(?<![a-z] )(\d{1,3}) CANCELS(?:/ANNULE)? (\d{1,3})$")
_SECTION = re.compile(
    r"\b(?:Part (?P<part>\w{1,3})\W{1,3})?Section[ _](?:No\. ?)?(?P<section>[A-Z]?\d[\w.]*|[A-Z]{1,4}\b)", re.I
)
_SCHEDULE = re.compile(r"Schedule (?:No\. ?)?(?P<name>[A-Z]{0,3}-?\d{1,3}[A-Z]?|[A-Z])", re.IGNORECASE)
_PART_AND_SECTION = re.compile(r"\bPart (\w{1,3}) [-–] [^|]{1,150}\| Section (\w{1,4}) [-–] ", re.IGNORECASE)
_CANCELLED_BY = re.compile(r"\b(?:Cancell?ed|Superseded|Replaced) by\b", re.IGNORECASE)
_DATE_LABEL = re.compile(
    r"(?P<cancelled>\bcancell?ed\b|\bsuperseded\b)|(?P<stamp>accepted|approved|received|suspended|\border\b"
    r"|\bdated\b(?!:))"
    r"|(?P<effective>\beff(?:ective|\.)|\bin (?:effect|force)\b)|(?P<issued>\bissued?\b|\bfil(?:ed|ing)\b"
    r"|submitted|\bdated:)",
    re.IGNORECASE,
)
_FILING_WORDS = re.compile(
    r"\b(?:issued? by|issuing officer|transmittal|advice (?:letter|no)|decision no|docket no|case no"
    r"|filed (?:under|pursuant)"
    r"|to be inserted by|accepted for filing|status: |stamps:|supplement no|resolution(?: no\.?)?$)",
    re.IGNORECASE,
)
# H. W. Marsh, Vice President, Dover, Ohio
_SIGNATURE = re.compile(
    r"(?:[A-Z]\. ?){1,3}[A-Z][\w'-]+(?:, [JS]r\.)?, (?:[A-Z]\w+[ -]){0,2}"
    r"(?:President|Director|Manager|Secretary|Treasurer|Counsel|Administrator|Officer)\b"
)
TARIFF_NUMBER = re.compile(
    r"(?:\b[A-Z][\w.]{1,12} ){0,3}?(?:(?i:tariff|price list|catalog|schedule|guidebook)\b(?: [A-Z.]{3,12})?"
    r"|(?:[A-Z]\. ?){3,6}|\b(?:PSC|PUC|FCC|CRTC|ICC)\b)(?: [A-Z][\w.]{1,9})? ?(?i:No\b[.:]?"
    r"|Number) ?[A-Z]?\d[\w.-]*(?<!\.)"
)
_PLAIN_WORD = r"(?<![\w'])(?!(?:of|and|to|on|after|for|service|by|the|with|bills|rendered|no)\b)[a-z]{2,}+"
_SENTENCE = re.compile(rf"(?>.*?{_PLAIN_WORD}){{2}}|(?i:see|refer)\b", re.DOTALL)
_STAMP = re.compile(rf"(?i:{_CANCELLED_BY.pattern})|Suspended to|Filed pursuant|STAMPS:")
_LISTED_SHEET = re.compile(r"Title|[A-Z]?\d[\d.-]*")  # starts a row of a check sheet
_MAY_IDENTIFY = re.compile(r"sheet|page|leaf|rev|riginal|release|cancel|replac|super[sc]|section|\d", re.IGNORECASE)


def ordinal_value(text: str) -> int:
    text = text.lower()
    if digits := re.match(r"\d+", text):
        return int(digits[0])
    if text in _TEENS:
        return 10 + _TEENS.index(text)
    tens = next((at * 10 for at, stem in enumerate(_TENS, 2) if re.match(stem + "(?:y|ieth)", text)), 0)
    return tens + next((at for at, unit in enumerate(_UNITS, 1) if text.endswith(unit)), 0)


def identity_field(line: Line) -> str | None:
    """Which part of a header or footer the line is, if it reads as one and not as a sentence."""
    text = line.text
    if len(text) > 220 or "$" in text or line.bullet:
        return None
    if (_FILING_WORDS.match(text.lstrip("(")) or _SIGNATURE.match(text)) and not any(find_dates(text)):
        return "filing"
    if _STAMP.match(text) and any(find_dates(text)):
        return "filing"
    if len(line.cells) == 3 and not line.columns and _SENTENCE.match(line.cells[1].text):
        return identity_field(Line(line.cells[::2], heading=line.heading))  # a notice between the two corners
    parts = [cell.text for cell in line.cells] if len(line.cells) == 2 else [text]
    if any(map(_SENTENCE.match, parts)) or not _MAY_IDENTIFY.search(text):
        return None
    dates = list(find_dates(text))
    if _numbers_the_sheet(line, dated=bool(dates)):
        return "number"
    if dates and (label := _DATE_LABEL.search(text[: dates[-1].start])) and _is_labelled_date(line):
        return "effective" if "eff" in text.lower() else label.lastgroup
    cells = [cell.text for cell in line.cells]
    if any(map(_cancels, cells)) or _BARE_REVISIONS.search(text):
        return "cancels"
    if len(cells) < 4 and any((found := _REVISION.match(cell)) and len(cell) - found.end() < 8 for cell in cells):
        return None if _LISTED_SHEET.fullmatch(cells[0]) else "revision"
    if any(_SECTION.fullmatch(cell) for cell in cells) and not line.heading:
        return "section"
    return "tariff" if any(TARIFF_NUMBER.fullmatch(cell) for cell in cells) else None


def _numbers_the_sheet(line: Line, dated: bool) -> bool:
    number = _NUMBER.search(line.text)
    if not number or _CANCELS.search(line.text[: number.start()]):
        return False
    stands_alone = any(len(cell.text) < len(number[0]) + 14 and number[0] in cell.text for cell in line.cells)
    return bool(dated or stands_alone or number["formal"] or _REVISION.search(line.text))


def _cancels(cell: str) -> bool:
    return bool(_CANCELS.match(cell.lstrip("(")) and (len(cell) < 16 or re.search(r"\d|riginal|Rev|No\.", cell)))


def _is_labelled_date(line: Line) -> bool:
    """Whether a date ends its cell, as in "Effective: May 1, 2016" and not "Effective May 1, 2016, No New Orders"."""
    return any(
        len(cell.text) - found.end < 3 or ":" in cell.text for cell in line.cells for found in find_dates(cell.text)
    )


def read_numbering(lines: list[Line], sheet: Sheet) -> None:
    """Whatever follows "Cancels" on its line, or on the next if it stands alone, describes the earlier sheet."""
    own, earlier = [], []
    pending = False
    for line in lines:
        text = line.text
        if _CANCELLED_BY.search(text):
            if by := re.search(r"by (?:(\d+) Rev|(.*))", text, re.IGNORECASE):
                sheet.cancelled_by_revision = int(by[1]) if by[1] else _revision_in(by[2])
        elif identity_field(line) == "filing":
            continue
        elif cancels := _CANCELS.search(text):
            own.append(text[: cancels.start()])
            earlier.append(text[cancels.end() :])
            pending = not re.search(r"\d|riginal|Rev", text[cancels.end() :], re.IGNORECASE)
        else:
            (earlier if pending and _REVISION.search(text) else own).append(text)
            pending = False
    sheet.number, sheet.revision = _number_in(own), _revision_in(" | ".join(own))
    sheet.cancels_revision = _revision_in(" | ".join(earlier))
    if bare := next(filter(None, (_BARE_REVISIONS.search(line.text) for line in lines)), None):
        sheet.revision, sheet.cancels_revision = int(bare[1]), int(bare[2])
    if (replaced := _number_in(earlier)) and sheet.number and not sheet.number.startswith(replaced):
        sheet.cancels_number = replaced
    if both := part_and_section(" | ".join(own)):
        sheet.section = both
    elif section := next(filter(None, map(_SECTION.search, own)), None):
        sheet.section = "-".join(filter(None, (section["part"], section["section"].rstrip("."))))
    else:
        schedules = (_SCHEDULE.fullmatch(cell.text) for line in lines for cell in line.cells[1:])
        sheet.section = next((found["name"] for found in schedules if found), None)


def part_and_section(header: str) -> str | None:
    """ "7-2" for a header with the lines "PART 7 - title" and "SECTION 2 - title"."""
    found = _PART_AND_SECTION.search(header) if "PART" in header or "Part" in header else None
    return f"{found[1]}-{found[2]}" if found else None


def _revision_in(text: str) -> int | None:
    found = sorted(_REVISION.finditer(text), key=lambda found: not (found["ordinal"] or found["count"]))
    if not found:
        return None
    return ordinal_value(found[0]["ordinal"] or found[0]["count"] or "0")


def _number_in(texts: list[str]) -> str | None:
    found = [(number, text) for text in texts for number in _NUMBER.finditer(text)]
    if not found:
        return None
    best, _ = min(found, key=lambda pair: (not _REVISION.search(pair[1]), not pair[0]["formal"], bool(pair[0]["of"])))
    number = " ".join(filter(None, ((best["kind"] or "").title(), best["number"])))
    # One sheet number can cover several pages, each marked "Page 2 of 4".
    page = next((other["number"] for other, _ in found if other["of"] and other is not best), None)
    return f"{number} p. {page}" if page and best["formal"] else number


def read_dates(lines: list[Line], sheet: Sheet, index: int) -> tuple[list[PrintedDate], list[Finding]]:
    printed: list[PrintedDate] = []
    carried, stamped = "", False
    for line in lines:
        text, start = line.text, 0
        stamped = bool(re.search(r"accepted for filing|^approved\b", text, re.IGNORECASE)) or (stamped and not carried)
        for found in find_dates(text):
            labels = [label.lastgroup for label in _DATE_LABEL.finditer(text[start : found.start])]
            labels = labels or [label.lastgroup for label in _DATE_LABEL.finditer(carried)]
            kind: Any = labels[-1] if labels else "stamp" if stamped else "other"
            if _CANCELLED_BY.search(text) or "cancelled" in labels and not text[start : found.start].count(":") > 1:
                kind = "cancelled"
            elif "stamp" in labels and (kind == "issued" or re.match(r"STAMPS|Suspended", text)):
                kind = "stamp"
            printed.append(PrintedDate(found.date, kind, text, line.place(), index))
            start, carried = found.end, ""
        carried = text[start:] if _DATE_LABEL.search(text[start:]) or start else carried[-200:]
    sheet.issued = next((each.date for each in printed if each.kind == "issued"), None)
    sheet.cancelled_on = next((each.date for each in printed if each.kind == "cancelled"), None)
    effective = [each for each in printed if each.kind == "effective"]
    sheet.effective = _governing(effective)
    if len({each.date for each in effective}) < 2:
        return printed, []
    quoted = " and ".join(f'"{each.text}"' for each in effective)
    message = f"The sheet bears different effective dates: {quoted}. It is taken to start on {sheet.effective}."
    return printed, [Finding("conflicting_dates", message, effective[0].place)]


def _governing(effective: list[PrintedDate]) -> date | None:
    """A suspended filing keeps its proposed date and gains a later one, from which it really applies."""
    return max((each.date for each in effective), default=None)
