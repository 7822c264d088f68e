"""Web pages, read as a browser shows them."""

import re

from lxml import etree

from ingest.model import Finding, Place, Reading, UnreadableFile
from ingest.readers.characters import plain_characters
from ingest.readers.error_pages import refuse_error_page
from ingest.readers.flow.lines import blocks_to_lines
from ingest.readers.html.builder import BlockBuilder, DeepNesting
from ingest.readers.html.styles import StyleSheet

_STYLE = re.compile(r"<style\b([^<>]{0,300})>([^<]*+(?:<!--[^<]*+)?)", re.IGNORECASE)
_DOCUMENT_END = re.compile(r"</(?:body|html)\s{0,20}>", re.IGNORECASE)
_PRICE = re.compile(r"\$ ?\.?\d[\d,.]{0,20}")


def read_html(text: str, name: str) -> Reading:
    sheet = StyleSheet()
    for attributes, css in _STYLE.findall(text):
        if "print" not in attributes.lower():
            sheet.add(css)
    builder = BlockBuilder(sheet)
    parser = etree.HTMLParser(target=builder, encoding="utf-8", huge_tree=True, no_network=True)
    try:
        etree.fromstring(_DOCUMENT_END.sub("", text).replace("\0", "").encode(errors="replace"), parser)
    except DeepNesting as deep:
        cause = f"it has {deep}, which is the limit"
        raise UnreadableFile(name, cause, "Print it to PDF, and give that") from None
    except etree.LxmlError as error:
        raise UnreadableFile(name, f"it is damaged HTML ({error})", "Save it again from a browser") from error
    lines = blocks_to_lines(builder.blocks, name)
    refuse_error_page(name, lines, title="".join(builder.title), is_html=True)
    return Reading("html", lines, findings=_hidden_prices(builder.hidden))


def _hidden_prices(hidden: list[str]) -> list[Finding]:
    """They may be old prices, or a closed tab of current ones. Only a person can tell."""
    prices = _PRICE.findall(plain_characters(" ".join(hidden)))
    if not prices:
        return []
    message = (
        f'The page hides {len(prices):,} price(s), the first "{prices[0]}", and they were not read. '
        "If a tab or a button shows them, open it and save the page again."
    )
    return [Finding("hidden_prices", message, Place(line=1))]
