"""Revisions that contradict themselves, or that look more like a damaged file than a filing."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from tariffdb.store.history.records import Held, Printing, Version

_FEWEST_RATES = 3  # in a table whose loss or leap is worth holding a filing back for
_LEAP = 5
_WITHDRAWAL_SYMBOLS = {"D", "M", "K"}


@dataclass
class Suspicion:
    held: Held  # the filing that brings the doubtful revision
    olds: list[Version]  # the rates that it would end
    message: str


def check_revisions(documents: list[Held], printings: list[Printing]) -> list[Suspicion]:
    """Flag what is wrong in the documents, and return what is grave enough to hold a filing back."""
    for printing in printings:
        _check_symbols(printing)
        _check_same_revision(printing)
    suspicions = []
    for successor, groups in _replaced_rates(printings):
        found = [(olds, fault) for olds in groups if (fault := _vanishing(olds) or _leaping(olds))]
        for olds, message in found[:-1] or found:  # the last group is all the others together
            suspicions.append(Suspicion(successor, olds, message))
            replacing = olds[0].printing.replaced_by or (olds[0].next or olds[0]).printing
            successor.flag("suspect_revision", message, replacing.sheet.place)
    suspected = {suspicion.held for suspicion in suspicions}
    others = [*_emptied_files(documents), *_cut_sheets(printings)]
    return suspicions + [each for each in others if each.held not in suspected]


def _cut_sheets(printings: list[Printing]) -> Iterator[Suspicion]:
    """A sheet that comes again without the date at its foot is from a file that was cut short."""
    for printing in printings:
        again = printing.replaced_by
        if again and printing.start and not again.start and _is_same_revision(printing, again):
            message = f"The effective date of {again.name} is gone, so the file may be cut short."
            yield Suspicion(again.held, printing.versions, message)


def _emptied_files(documents: list[Held]) -> Iterator[Suspicion]:
    """A file that held rates, and now has neither a rate nor a numbered sheet, is most likely an error page."""
    last_with_rates: dict[str, Held] = {}
    for held in sorted(documents, key=lambda held: held.arrival):
        document = held.document
        if document.rates:
            last_with_rates[held.origin] = held
        elif held.origin in last_with_rates and not any(sheet.number for sheet in document.sheets):
            olds = [version for printing in last_with_rates[held.origin].printings for version in printing.versions]
            yield Suspicion(held, olds, "It has no rates and no numbered sheet, though its earlier version had rates.")


def _check_symbols(printing: Printing) -> None:
    """A margin symbol stands for its whole row, so one rate of the row that moved that way bears it out."""
    rows: dict[tuple[object, ...], list[Version]] = defaultdict(list)
    for version in printing.versions if printing.revises and not printing.follows_gap else []:
        rate = version.rate
        if rate.change_symbol in ("I", "R"):
            rows[rate.change_symbol, rate.table, rate.place if rate.row is None else rate.row].append(version)
    for (symbol, *_), row in rows.items():
        moves = [move for version in row if (move := _move(version))]
        if len(moves) == sum(each.rate.amount is not None for each in row) > 0 and not any(
            _bears_out(symbol == "I", *move) for move in moves
        ):
            told = ", ".join(f"{old} to {new}" if old != new else f"{new} unchanged" for old, new in moves)
            message = f'The symbol ({symbol}) on "{row[0].rate.element}" disagrees with the change: {told}.'
            printing.held.flag("symbol_mismatch", message, row[0].rate.place)


def _move(version: Version) -> tuple[Decimal, Decimal] | None:
    old = version.previous
    if old is None or old.rate.amount is None or version.rate.amount is None:
        return None
    is_same_revision = old.printing.is_superseded and old.printing.sheet.revision == version.printing.sheet.revision
    return None if is_same_revision else (old.rate.amount, version.rate.amount)


def _bears_out(is_increase: bool, old: Decimal, new: Decimal) -> bool:
    is_credit = old < 0 and new < 0  # a larger credit may be marked either way
    return old != new and (is_credit or is_increase == (new > old))


def _is_same_revision(one: Printing, other: Printing) -> bool:
    return one.sheet.revision is not None and (one.key, one.sheet.revision) == (other.key, other.sheet.revision)


def _check_same_revision(printing: Printing) -> None:
    successor = printing.replaced_by
    if successor is None or not _is_same_revision(printing, successor):
        return
    if printing.figures != successor.figures or printing.start != successor.start:
        later, earlier = successor.held.document.file, printing.held.document.file
        message = (
            f"Two printings of {printing.name} differ in their rates or date. "
            f"The one in {later} replaces the one in {'its earlier version' if later == earlier else earlier}."
        )
        successor.held.flag("conflicting_sheets", message, successor.sheet.place)


def _replaced_rates(printings: list[Printing]) -> Iterator[tuple[Held, list[list[Version]]]]:
    """For each filing, the priced rates that it replaces: table by table, and then all together."""
    tables: dict[Held, dict[object, list[Version]]] = defaultdict(lambda: defaultdict(list))
    for printing in printings:
        for version in printing.versions if not printing.is_void else []:
            successor = printing.replaced_by or (version.next.printing if version.next else None)
            if successor and successor.held is not printing.held and version.rate.amount is not None:
                table = version.rate.table
                tables[successor.held][printing.held, printing if table is None else table].append(version)
    for held, groups in tables.items():
        yield held, [*groups.values(), [version for group in groups.values() for version in group]]


def _vanishing(olds: list[Version]) -> str | None:
    unmarked = {printing for printing in {old.printing for old in olds} if not _may_be_marked(printing)}
    gone = [old for old in olds if old.next is None and old.printing in unmarked]
    successors = [printing.replaced_by for printing in unmarked if printing.replaced_by]
    is_emptied = len(gone) == len(olds) and not any(each.held.document.rates for each in successors)
    if not is_emptied and (len(olds) < _FEWEST_RATES or 2 * len(gone) <= len(olds)):
        return None
    first = gone[0]
    return (
        f"{len(gone)} of {len(olds)} rates of {first.printing.name} vanish with no symbol to say so, "
        f'"{first.rate.element}" among them.'
    )


def _may_be_marked(printing: Printing) -> bool:
    """Whether the next revision has a symbol for each stretch of rates that is gone. One that is not held may have."""
    successor = printing.replaced_by
    if successor is None or successor.follows_gap:
        return True
    sheets = successor.held.document.sheets
    marks = sum(symbol in _WITHDRAWAL_SYMBOLS for index in successor.indexes for symbol in sheets[index].symbols)
    stretches = sum(is_gone for is_gone, _ in itertools.groupby(each.next is None for each in printing.versions))
    return marks >= max(stretches, 1)


def _leaping(olds: list[Version]) -> str | None:
    moves = [
        (old, abs(old.rate.amount), abs(old.next.rate.amount))
        for old in olds
        if old.rate.amount and old.next and old.next.rate.amount
    ]
    leaps = [(old, before, after) for old, before, after in moves if max(before, after) >= _LEAP * min(before, after)]
    if len(moves) < _FEWEST_RATES or 2 * len(leaps) <= len(moves):
        return None
    first, before, after = leaps[0]
    return (
        f"{len(leaps)} of {len(moves)} prices of {first.printing.name} move fivefold or more, "
        f'"{first.rate.element}" from {before} to {after}.'
    )
