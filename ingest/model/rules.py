"""Pricing rules read from paragraphs."""

from typing import Any

from msgspec import Struct

from ingest.model.places import Place


class Rule(Struct, omit_defaults=True, kw_only=True):
    """One rule. `parameters` is plain JSON, with numbers that must be exact written as decimal strings."""

    kind: str
    parameters: dict[str, Any]
    text: str
    place: Place
    citation: str = ""
    service: str | None = None  # None for a rule of the whole tariff
    paragraph: int | None = None
    footnote: int | None = None
    sheet: int | None = None
