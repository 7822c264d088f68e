"""What an element does to the text inside it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from ingest.readers.flow.numerals import Numeral
from ingest.readers.html import styles
from ingest.readers.html.styles import Declarations

Part = Literal["inline", "block", "paragraph", "list", "item", "table", "row", "cell", "caption", "pre", "break"]

_PARTS: dict[Part, str] = {
    "block": "address article aside body center dd details dialog div dt fieldset figcaption figure footer form header "
    "hr legend main section summary",
    "paragraph": "blockquote h1 h2 h3 h4 h5 h6 p",
    "list": "dir menu ol ul",
    "item": "li",
    "table": "table",
    "row": "tr",
    "cell": "td th",
    "caption": "caption",
    "pre": "listing pre xmp",
    "break": "br",
}
_PART_OF_TAG = {tag: part for part, tags in _PARTS.items() for tag in tags.split()}
# By ARIA role or CSS display.
_PART_PLAYED: dict[str, Part] = {
    **dict.fromkeys(("table", "grid", "inline-table"), "table"),
    **dict.fromkeys(("row", "table-row"), "row"),
    **dict.fromkeys(("cell", "gridcell", "columnheader", "rowheader", "table-cell"), "cell"),
}
_NEVER_CONTENT = {"script", "style", "title", "template", "noscript", "select", "svg", "nav", "iframe", "xml"}
_NUMERALS: dict[str, Numeral] = {
    "1": "1", "a": "a", "A": "A", "i": "i", "I": "I", "decimal": "1", "decimal-leading-zero": "01",
    "lower-alpha": "a", "lower-latin": "a", "upper-alpha": "A", "upper-latin": "A", "lower-roman": "i",
    "upper-roman": "I",
}  # fmt: skip


@dataclass(frozen=True)
class Look:
    """What text inherits from the elements around it."""

    dropped: bool = False  # no part of the document: code, menus, struck-out text
    hidden: bool = False
    sizeless: bool = False
    raised: bool = False
    bold: bool = False
    preformatted: bool = False
    level: int = 0


def part_of(tag: str, attributes: Mapping[str, str], style: Declarations) -> Part:
    part, display = _PART_OF_TAG.get(tag, "inline"), style.get("display", "")
    if part not in ("inline", "block"):
        return part
    if played := _PART_PLAYED.get(
        display if display.startswith(("table", "inline-table")) else attributes.get("role", "")
    ):
        return played
    if style.get("white-space") == "pre" and part == "block":
        return "pre"
    return "inline" if display.startswith("inline") else "block" if display == "block" else part


def look_of(tag: str, attributes: Mapping[str, str], style: Declarations, outer: Look) -> Look:
    changes: dict[str, bool | int] = {}
    if tag in _NEVER_CONTENT or tag in ("s", "del", "strike") or styles.strikes(style):
        changes["dropped"] = True
    # A page that hides its whole body does so only until its scripts have run.
    if ("hidden" in attributes or styles.hides(style)) and tag not in ("html", "body"):
        changes["hidden"] = True
    if "font-size" in style:
        changes["sizeless"] = styles.has_no_size(style)
    if tag == "sup" or style.get("vertical-align") == "super":
        changes["raised"] = True
    if len(tag) == 2 and tag[0] == "h" and tag[1] in "123456":
        changes["level"] = int(tag[1])
    if weight := style.get("font-weight"):
        changes["bold"] = weight in ("bold", "bolder", "600", "700", "800", "900")
    elif tag in ("b", "strong", "th"):
        changes["bold"] = True
    return replace(outer, **changes) if changes else outer  # type: ignore[arg-type]


def list_numeral(tag: str, attributes: Mapping[str, str], style: Declarations) -> Numeral | Literal["bullet", "none"]:
    words = style.get("list-style-type", style.get("list-style", "")).split()
    if "none" in words:
        return "none"
    named = [_NUMERALS[word] for word in (*words, attributes.get("type", "")) if word in _NUMERALS]
    return named[0] if named else "1" if tag == "ol" else "bullet"


def whole_number(attributes: Mapping[str, str], name: str, default: int) -> int:
    value = attributes.get(name, attributes.get(f"aria-{name}", "")).strip()
    return int(value) if value.isascii() and value.isdigit() and len(value) < 9 else default
