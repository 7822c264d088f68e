"""USOCs and other billing codes."""

import re

CODE_HEADING = re.compile(
    r"\b(?:USOCs?|U\.S\.O\.C|IOSC|BCS|GSEC|ASOC|(?:billing|product) ID|codes?|SKU)\b", re.IGNORECASE
)
_NOT_A_BILLING_CODE = re.compile(r"\b(?:area|country|access|zip|city|dialing|CLLI|NPA)\b", re.IGNORECASE)
_CODE = r"(?=[A-Z\d+]*[A-Z])[A-Z\d][A-Z\d+]{2,4}"
_BARE = re.compile(rf"{_CODE}(?:[\s,]+{_CODE})*")
_SLASHED = re.compile(r"(?:/[A-Z\d][A-Z\d+ ]{1,6}/\s*)+")
_CODES = rf"{_CODE}(?:(?:, ?| |/){_CODE})*"
# Port (USOC: QP1)   Port, USOC QP1   Port /QP1/
_IN_LABEL = re.compile(
    rf"(?:,| [-–])? ?[(\[]?\b(?:USOCs?|(?:[Bb]illing )?[Cc]ode):? (?:[-–] )?/?(?P<named>{_CODES})\b/?[)\]]?"
    rf"| ?(?<![\w/])/(?P<slashed>{_CODE})/(?!\w|/(?!\d\d?/))"
)
_BRACKETED = re.compile(rf" ?[(\[](?P<bracketed>{_CODES})[)\]]$")
_NO_CODE = {"NA", "N/A", "NONE", "ICB", "TBD", "NRC", "MRC", "USOC", "FREE", "N/C"}
LONGEST_CODE = 5


def is_code_heading(text: str) -> bool:
    return bool(CODE_HEADING.search(text)) and not _NOT_A_BILLING_CODE.search(text)


def looks_like_codes(text: str) -> bool:
    if _SLASHED.fullmatch(text):
        return bool(re.search("[A-Z]", text))
    return bool(_BARE.fullmatch(text)) and text not in _NO_CODE


def read_codes(text: str) -> list[str]:
    """The codes in a cell of a code column. Spaces inside a code are closed up; nothing else is changed."""
    if _SLASHED.fullmatch(text):
        codes = [code.replace(" ", "") for code in re.findall(r"/([^/]+)/", text)]
    elif text.upper() in _NO_CODE or re.search(r"[a-z]{3}|\(", text):
        return []
    else:
        codes = [code for part in text.split("\n") for code in _codes_on_line(part)]
    return [code for code in codes if code.upper() not in _NO_CODE and re.search(r"\w\W*\w", code)]


def _codes_on_line(text: str) -> list[str]:
    pieces = [piece for piece in re.split(r"[\s,;/]+", text) if piece]
    closed_up = "".join(pieces)
    if len(closed_up) <= LONGEST_CODE and not _NO_CODE.intersection(pieces):
        return [closed_up]
    return pieces


def split_codes(label: str, announced: bool = False) -> tuple[str, list[str]]:
    """A label without the codes printed in it, and those. Brackets hold one only where a heading `announced` it."""
    codes: list[str] = []

    def take(found: re.Match[str]) -> str:
        codes.extend(re.split(r"[, /]+", found[found.lastgroup or 0]))
        return ""

    if len(label) < 400:
        label = _IN_LABEL.sub(take, label)
    return (_BRACKETED.sub(take, label) if announced else label).strip(), codes
