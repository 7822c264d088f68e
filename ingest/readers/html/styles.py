"""The part of CSS that changes what a page says: what is hidden, struck out, raised, bold or set as a table."""

import re
from collections import defaultdict
from collections.abc import Mapping

Declarations = dict[str, str]

_READ = re.compile(
    r"display|visibility|opacity|font-(?:size|weight)|text-decoration(?:-line)?|vertical-align|white-space"
    r"|list-style(?:-type)?|(?:page-)?break-(?:before|after)"
)
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)|<!--|-->", re.DOTALL)
_SIMPLE_SELECTOR = re.compile(r"[\w-]*(?:[.#][\w-]+)?")
_NOTHING = re.compile(r"0(?:\.0*)?(?:px|pt|em|rem|%)?")


class StyleSheet:
    """Rules whose selector is a tag, a class or an id. Those that depend on context or on the screen are left out."""

    def __init__(self) -> None:
        self._rules: dict[str, Declarations] = defaultdict(dict)

    def add(self, css: str) -> None:
        depth, selectors, before = 0, "", ""
        for piece in re.split(r"([{}])", _COMMENT.sub("", css)):
            if piece == "{":
                depth, selectors = depth + 1, before.rpartition(";")[2] if depth == 0 else "@"
            elif piece == "}":
                if depth == 1 and (declarations := _declarations(before)):
                    for selector in map(str.strip, selectors.lower().split(",")):
                        if selector and _SIMPLE_SELECTOR.fullmatch(selector):
                            self._rules[selector].update(declarations)
                depth = max(0, depth - 1)
            before = piece

    def of(self, tag: str, attributes: Mapping[str, str]) -> Declarations:
        style: Declarations = {}
        if self._rules:
            names = [f".{name}" for name in attributes.get("class", "").lower().split()]
            names.append(f"#{attributes.get('id', '').lower()}")
            for selector in (tag, *(prefix + name for name in names for prefix in ("", tag))):
                style.update(self._rules.get(selector, ()))
        return style | _declarations(attributes["style"]) if "style" in attributes else style


def hides(style: Declarations) -> bool:
    return (
        style.get("display") == "none"
        or style.get("visibility") in ("hidden", "collapse")
        or bool(_NOTHING.fullmatch(style.get("opacity", "")))
    )


def has_no_size(style: Declarations) -> bool:
    return bool(_NOTHING.fullmatch(style["font-size"]))


def strikes(style: Declarations) -> bool:
    return "line-through" in style.get("text-decoration", "") + style.get("text-decoration-line", "")


def breaks_page(style: Declarations, side: str) -> bool:
    return style.get(f"page-break-{side}") == "always" or style.get(f"break-{side}") == "page"


def _declarations(text: str) -> Declarations:
    pairs = (declaration.partition(":") for declaration in text.lower().split(";"))
    return {
        name.strip(): value.replace("!important", "").strip()
        for name, _, value in pairs
        if _READ.fullmatch(name.strip())
    }
