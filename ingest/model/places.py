"""Where a fact is printed, and what is wrong there."""

from typing import Literal

from msgspec import Struct

# left, top, right, bottom in points, from the top left corner of the page as a person holds it
Box = tuple[float, float, float, float]


class Place(Struct, frozen=True, omit_defaults=True):
    page: int | None = None
    line: int | None = None
    box: Box | None = None


class Finding(Struct, omit_defaults=True):
    """Something a person should look at. The message quotes the text in question.

    Findings of one check that share a `cause` are shown and counted as one.
    """

    check: str
    message: str
    place: Place
    cause: str = ""
    severity: Literal["warning", "info"] = "warning"
