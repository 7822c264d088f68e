"""Contract terms: "Month to Month", "24 to 48 Months", "3-Year Term"."""

import re
from functools import lru_cache

Term = tuple[int, int | None]

NUMBER_WORDS = {
    "one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "seven": 7, "eight": 8, "nine": 9, "ten": 10,
    "twelve": 12, "fifteen": 15, "eighteen": 18, "twenty-four": 24, "thirty-six": 36, "thirty": 30,
    "forty-eight": 48, "sixty": 60,
}  # fmt: skip
COUNT = r"\b(?:\d{1,3}|" + "|".join(NUMBER_WORDS) + ")"
_PERIOD = r"(?P<period>months?(?!ly|[ -]{1,3}to[ -]{1,3}month)|mos?\b\.?|mths?\b|years?|yrs?\b\.?)"
_MONTH_TO_MONTH = (
    r"month[ -]{1,3}to[ -]{1,3}month|\bM-?T-?M\b|\bM2M\b|\bmo\.?[ -]to[ -]mo\b\.?|\bno (?:term|contract)\b"
    r"|\bmonthly term\b(?! (?:rate|pric|pay|plan))"
)
TERM = re.compile(
    rf"(?P<monthly>{_MONTH_TO_MONTH})"
    rf"|(?P<over>\b(?:over|more than|greater than) )?(?<![\d.,/])(?P<low>{COUNT})(?P<plus>\+)?"
    rf"(?:-? ?(?:to|thru|through|[-–]) ?(?P<high>{COUNT}))?[ -]?{_PERIOD}"
    r"(?P<open> (?:and|or) (?:more|over|longer|greater))?",
    re.IGNORECASE,
)
_ABOUT_TERMS = re.compile(
    r"\b(?:terms?|contracts?|plans?|agreements?|commitments?|options?|periods?|service|payment|pricing|rates?"
    r"|monthly|charges?|with|a|an|for|on|[A-Z])\b|[\W_]+",
    re.IGNORECASE,
)
_NOT_A_TERM_BEFORE = re.compile(r"\b(?:first|initial|last|after|within|per|every|each|of|includes?|next|up to) $", re.I)
_TERM_AFTER = re.compile(
    r"$|[,;:)]| ?[-–(]| (?:service )?(?:term|contract|plan|agreement|commitment|option|rate)", re.I
)


def count_of(text: str) -> int:
    return int(text) if text.isdigit() else NUMBER_WORDS[text.lower()]


def term_of(found: re.Match[str]) -> Term:
    if found["monthly"]:
        return 0, 0
    months = 12 if found["period"][0] in "yY" else 1
    low = count_of(found["low"]) * months
    if found["over"]:
        return low + 1, None
    if found["plus"] or found["open"]:
        return low, None
    return low, count_of(found["high"]) * months if found["high"] else low


@lru_cache(maxsize=4096)
def find_term(text: str, heading: bool = False) -> Term | None:
    """The one term that a label names. In a column heading, any mention of one counts."""
    found = list(TERM.finditer(text))
    if len(set(map(term_of, found))) != 1 or _NOT_A_TERM_BEFORE.search(text[: found[0].start()][-12:]):
        return None
    if heading or found[0]["monthly"] or _TERM_AFTER.match(text, found[0].end()):
        return term_of(found[0])
    return None


@lru_cache(maxsize=4096)
def is_only_term(text: str) -> bool:
    return find_term(text) is not None and not _ABOUT_TERMS.sub("", TERM.sub("", text))
