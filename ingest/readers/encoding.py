"""Bytes to text, however the file was saved."""

import codecs
import re

from ingest import limits
from ingest.model import Finding, Place, UnreadableFile

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"<(?:meta[^>]{0,200}charset|\?xml[^>]{0,200}encoding)\s*=\s*[\"']?([\w-]{1,30})", re.I)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_GARBLED = re.compile(r"([\xa1-\xff])(?!\1)[\xa1-\xff\u0152-\u02dc\u2013-\u2122]{3,20}")


def decode(data: bytes, name: str) -> str:
    """The file's characters, line endings as they are. Raises UnreadableFile for a binary file."""
    limits.check_size(name, len(data), limits.TEXT_BYTES)
    if wide := _wide_encoding(data):
        text = data.decode(wide, errors="replace")
    else:
        text = _decode_narrow(data.removeprefix(codecs.BOM_UTF8))
    text = text.rstrip("\x00\x1a")  # padding, and the end-of-file mark of DOS
    sample = text[:65536]
    if len(_CONTROL.findall(sample)) + sample.count("\ufffd") > max(2, len(sample) // 20):
        raise UnreadableFile(name, "it is a binary file, not a document", "Give a PDF, DOCX, HTML or text file")
    if not text.strip():
        raise UnreadableFile(name, "it is empty", "Download or copy it again")
    return text


def garbled_text(text: str) -> list[Finding]:
    """A file does not say which code page it was saved in. One that is not Western shows as a run of accents."""
    found = _GARBLED.search(text)
    if not found or not any(map(str.isalpha, found[0])):
        return []
    message = f'"{found[0]}" looks like text in another code page. Save the file as UTF-8 and ingest it again.'
    return [Finding("garbled_text", message, Place(line=text.count("\n", 0, found.start()) + 1))]


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    even, odd, pairs = head[0::2].count(0), head[1::2].count(0), len(head) // 2
    if odd > 0.7 * pairs and even < 0.1 * pairs:
        return "utf-16-le"
    if even > 0.7 * pairs and odd < 0.1 * pairs:
        return "utf-16-be"
    return None


def _decode_narrow(data: bytes) -> str:
    text = data.decode(errors="surrogateescape")
    if not _STRAY_BYTE.search(text):
        return text
    declared = _DECLARED.search(data[:2048])
    label = declared[1].decode().lower() if declared else "utf-8"
    # Browsers read a page that says Latin-1 as Windows-1252, and so do we.
    if not label.startswith(("utf", "iso-8859-1", "latin", "us-ascii")):
        try:
            return data.decode(label)
        except (LookupError, UnicodeError):
            pass
    strays = len(_STRAY_BYTE.findall(text))
    decoded = len(text) - strays - len(text.encode("ascii", errors="ignore"))
    if decoded > strays:  # UTF-8 with a little Windows text pasted in
        return _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text)
    return data.decode("cp1252", errors="replace")
