"""A price as found, before the whole outline is known."""

from dataclasses import dataclass, field
from typing import Literal

from ingest.layout.outline import Node
from ingest.model import Kind, Place
from ingest.tables.headings import Column
from ingest.tables.values import Value


@dataclass
class Draft:
    value: Value
    node: Node  # the row, or the paragraph of a sentence
    place: Place
    sheet: int
    footnotes: list[tuple[int, bool]]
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
