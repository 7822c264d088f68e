"""Inline Markdown, HTML and TeX, as PDF converters write them, to plain text with `^{1}` superscripts."""

import html
import re

_RAISED = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789", strict=True))
_RAISED_RUN = re.compile(r"⁽?[⁰¹²³⁴⁵⁶⁷⁸⁹]+⁾?(?:[,˒][⁰¹²³⁴⁵⁶⁷⁸⁹]+)*")
_SUP_TAG = re.compile(r"<sup>([^<]{0,40})</sup>", re.IGNORECASE)
_TWICE_ESCAPED_SUP = "<sup>&</sup>lt;sup>"
_CARET = re.compile(r"\^\{([^{}]{0,40})\}|(?<=[\w)])\^(\d{1,2})\b")
_MARKDOWN_NOTE = re.compile(r"\[\^(\w{1,12})\](?::(?= ))?")
_BREAK_TAG = re.compile(r"<br ?/?>|</li>|</p>", re.IGNORECASE)
_TAG = re.compile(r"</?(?:[ubisp]|em|strong|su[bp]|span|font|[uo]l|li|div|small|center|ins)(?: [^<>]{0,200})?>", re.I)
_STRUCK = re.compile(r"~~[^~]{1,400}~~|<(del|strike|s)>[^<]{0,400}</\1>")
_BOLD = re.compile(r"(?<![*\w.,)])\*\*(?=[^\s*])((?:[^*]|\*(?!\*)){1,600}?)(?<=[^\s*])\*\*(?!\*\*)")
_ITALIC = re.compile(r"(?<![*\w])\*(?=[^\W\d]|[(\"])([^*]{1,1200}?)(?<=\S)\*(?![*\d])")
_HALF_BOLD_LABEL = re.compile(r"^( *\w{1,2}\.)\*\*")
_LINK = re.compile(r"!?\[([^\[\]]{0,200})\]\((?:https?:|mailto:|tel:|[#/]|[\w./-]+\.\w{3,4}\))[^()\s]{0,300}\)?")
# "$1 \leq n$" and "$478B+2D$" are formulas; "$5 or $6" is two prices.
_FORMULA = re.compile(r"\$(?=[^\s$])([^$\t|]{1,120})(?<=[^\s$(\[/-])\$(?![ .]?\d)")
_FORMULA_SIGN = re.compile(r"[\\^_{=+]|^[^\d.]|^\S+$")
_TEX_WORD = re.compile(r"\\(?:boldsymbol|mathbf|mathrm|text\w*)\{([^{}]*)\}")
_TEX_SIGNS = {r"\leq": "≤", r"\geq": "≥", r"\times": "x", "\\ ": " "}
_ESCAPE = re.compile(r"\\([$*_#|\[\]().+<>~`-])")
_SHELTER = 0xF0000  # escaped characters wait in a private-use plane while markup is read
_SHELTERED = re.compile("[\U000f0020-\U000f007f]")
_MAY_HAVE_MARKUP = re.compile(r"[\\<*^$&~\[⁰¹²³⁴⁵⁶⁷⁸⁹]")


def plain_text(text: str) -> str:
    if not _MAY_HAVE_MARKUP.search(text):
        return text.strip()
    text = _ESCAPE.sub(lambda found: chr(_SHELTER + ord(found[1])), text)
    text = _MARKDOWN_NOTE.sub(r"^{\1}", text)
    text = _FORMULA.sub(_formula, text)
    text = _STRUCK.sub("", text.replace(_TWICE_ESCAPED_SUP, "<sup>"))
    text = _SUP_TAG.sub(lambda found: "^{" + found[1] + "}", text)
    text = _TAG.sub("", _BREAK_TAG.sub("\n", text))
    text = _HALF_BOLD_LABEL.sub(r"\1", _ITALIC.sub(r"\1", _BOLD.sub(r"\1", text)))
    text = _LINK.sub(r"\1", text)
    text = _SHELTERED.sub(lambda found: chr(ord(found[0]) - _SHELTER), text)
    text = _CARET.sub(lambda found: _superscript(found[1] or found[2] or ""), text)
    text = _RAISED_RUN.sub(lambda found: _superscript("".join(_RAISED.get(c, c) for c in found[0])), text)
    if "&" in text:
        text = re.sub(r"&#?\w{2,8};", lambda found: html.unescape(found[0]), text).replace("\xa0", " ")
    return "\n".join(part.strip() for part in text.split("\n") if part.strip())


def _formula(found: re.Match[str]) -> str:
    if not _FORMULA_SIGN.search(found[1]):
        return found[0]
    text = _TEX_WORD.sub(r"\1", found[1])
    for command, sign in _TEX_SIGNS.items():
        text = text.replace(command, sign)
    return text


def _superscript(text: str) -> str:
    if text.strip().lower() in ("st", "nd", "rd", "th", "®", "™", ""):
        return text
    if text.strip().upper() in ("TM", "SM"):
        return ""
    marks = re.findall(r"\d+(?:\.\d+)?|[A-Za-z]+|\*+|†+|‡+|[#§¶+]", text)
    return "^{" + ",".join(marks) + "}" if marks else ""
