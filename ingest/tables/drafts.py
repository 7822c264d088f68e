"""Prices and figures as found, before the whole outline is known."""

from dataclasses import dataclass, field
from typing import Literal

from ingest.layout.outline.nodes import Link, Node
from ingest.model import Figure, FigureTable, Finding, Kind, Place
from ingest.tables.headings import Column
from ingest.tables.values import Value


@dataclass
class Draft:
    value: Value
    node: Node  # the row, or the paragraph of a sentence
    place: Place
    sheet: int
    footnotes: list[Link]
    origin: Literal["table", "prose", "footnote"] = "table"
    column: Column | None = None
    neighbours: list[Column] = field(default_factory=list)  # every price column of its table
    position: tuple[int, int, int] | None = None  # table, row, column
    stub: str = ""  # the heading over its label
    clause: str = ""
    kind: Kind | None = None  # as its sentence gives it
    codes: list[str] = field(default_factory=list)
    alone_in_row: bool = True
    doubted: bool = False
    confidence: float | None = None


@dataclass
class Found:
    """Everything that the tables of a document yield. A figure comes with its paragraph and its sheet."""

    drafts: list[Draft] = field(default_factory=list)
    figures: list[tuple[Figure, Node, int]] = field(default_factory=list)
    figure_tables: list[tuple[FigureTable, Node, int]] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
