"""Printing for people and for programs. Whatever a tariff says reaches the terminal as plain text."""

import json
import re
import shutil
import sys
import textwrap
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from itertools import zip_longest

import click
import msgspec

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_GAP = "  "
_NARROWEST = 24  # a column is never wrapped to less
_PIPED_WIDTH = 160

Row = Sequence[object] | str


def plain(value: object) -> str:
    """The value on one line, without the characters that would steer a terminal. None is empty."""
    text = "" if value is None else format(value, ",f") if isinstance(value, Decimal) else str(value)
    return _CONTROLS.sub(" ", text).encode(errors="replace").decode()


def print_json(answer: object) -> None:
    """Dataclasses become objects, dates ISO text, and Decimals decimal strings."""
    click.echo(json.dumps(_jsonable(msgspec.to_builtins(answer, builtin_types=[Decimal])), indent=2))


def _jsonable(value: object) -> object:
    if isinstance(value, dict):
        return {key: _jsonable(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(each) for each in value]
    return format(value, "f") if isinstance(value, Decimal) else value


def print_text(text: str, indent: str = "", *, err: bool = False) -> None:
    """A sentence or paragraph, wrapped on a terminal."""
    text = plain(text)
    stream = sys.stderr if err else sys.stdout
    lines = _wrapped(text, _width() - len(indent)) if stream.isatty() else [text]
    _echo("\n".join(indent + line for line in lines), err=err)


def print_table(headings: Sequence[str], rows: Iterable[Row], right: Collection[str] = ()) -> None:
    """A row that is one string is a heading over the rows below it. A column with nothing in it is left out."""
    body = [row if isinstance(row, str) else [plain(cell) for cell in row] for row in rows]
    cells = [row for row in body if not isinstance(row, str)]
    widths = {
        at: max(len(heading), longest)
        for at, heading in enumerate(headings)
        if (longest := max((len(row[at]) for row in cells), default=0))
    }
    _narrow(widths)

    def lines(row: Sequence[str]) -> list[str]:
        columns = [_wrapped(row[at], width) for at, width in widths.items()]
        aligns = [(str.rjust if headings[at] in right else str.ljust, width) for at, width in widths.items()]
        return [
            _GAP.join(align(text, width) for text, (align, width) in zip(line, aligns, strict=True)).rstrip()
            for line in zip_longest(*columns, fillvalue="")
        ]

    printed = [click.style(line, bold=True) for line in lines(headings)]
    for row in body:
        if isinstance(row, str):
            printed += ["", *(click.style(line, fg="cyan") for line in _wrapped(plain(row), _width()))]
        else:
            printed += lines(row)
    _echo("\n".join(printed))


def _narrow(widths: dict[int, int]) -> None:
    """Take from the widest columns until the table fits."""
    excess = sum(widths.values()) + len(_GAP) * (len(widths) - 1) - _width()
    while excess > 0 and widths[widest := max(widths, key=widths.__getitem__)] > _NARROWEST:
        widths[widest] -= 1
        excess -= 1


def _width() -> int:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else _PIPED_WIDTH


def _wrapped(text: str, width: int) -> list[str]:
    return [text] if len(text) <= width else textwrap.wrap(text, max(width, 1), break_on_hyphens=False) or [""]


def _echo(text: str, *, err: bool = False) -> None:
    encoding = getattr(sys.stderr if err else sys.stdout, "encoding", None) or "utf-8"
    click.echo(text.encode(encoding, errors="replace").decode(encoding), err=err)
