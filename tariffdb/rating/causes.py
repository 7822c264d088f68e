"""Why a bill's amount differs from the tariff's, where another rate or another count explains it."""

from collections.abc import Callable, Iterator
from decimal import Decimal

from tariffdb.rating.answers import money, number, to_cents
from tariffdb.rating.charges import Charge, PricedItem
from tariffdb.rating.mileage import airline_distance
from tariffdb.rating.records import Rate, term_name


def likely_cause(priced: PricedItem, billed: Decimal, share_of_month: Decimal, has_term: bool) -> str:
    charges = [charge for charge in priced.charges if charge.rate.amount]
    gross = sum((charge.units * (charge.rate.amount or 0) for charge in charges), Decimal(0))
    net = sum((line.amount for line in priced.lines), Decimal(0))
    if not charges:
        return "The tariff makes no charge for it."
    if share_of_month != 1 and billed == net:
        return "A whole month is billed for part of one."
    if priced.adjustments and billed == to_cents(gross * share_of_month):
        return f"The {priced.adjustments[0].label.partition(':')[0].lower()} of {priced.adjustments[0].citation} was not applied."
    for amount, cause in _other_rates(priced, charges, has_term):
        if billed in (to_cents(amount * share_of_month), to_cents(amount * share_of_month * net / (gross or 1))):
            return cause
    return _other_count(priced, charges, billed / share_of_month)


def _other_rates(priced: PricedItem, charges: list[Charge], has_term: bool) -> Iterator[tuple[Decimal, str]]:
    """What the line would come to at each other rate of its element, the nearest relations first."""
    own, choice = charges[0].rate, priced.choice
    day, term = choice.order.date, choice.term

    def priced_by(is_like: Callable[[Rate, Rate], bool]) -> Decimal:
        likes = [next((rate for rate in choice.family if is_like(rate, each.rate)), each.rate) for each in charges]
        return sum((each.units * (like.amount or 0) for each, like in zip(charges, likes, strict=True)), Decimal(0))

    others = [rate for rate in choice.family if rate.kind == own.kind and rate.amount and rate is not own]
    for other in reversed([rate for rate in others if rate.history_id == own.history_id]):
        amount = priced_by(lambda a, b: a.history_id == b.history_id and a.in_force(other.effective_from or day))  # noqa: B023
        if other.effective_to and other.effective_to <= day:
            yield (
                amount,
                f"Billed at the superseded rate of {money(other.amount or amount)}, which ended on {other.effective_to}.",
            )
        else:
            yield (
                amount,
                f"Billed at the rate of {money(other.amount or amount)}, which does not take effect until {other.effective_from}.",
            )
    current = [rate for rate in others if rate.in_force(day)]
    for other in (rate for rate in current if rate.term_min is not None and _differs_only_in_term(rate, own)):
        amount = priced_by(
            lambda a, b: a.in_force(day) and a.term_min == other.term_min and _differs_only_in_term(a, b)
        )  # noqa: B023
        column = (
            "month-to-month rate"
            if other.term_max == 0
            else f"rate for {term_name(other.term_min or 0, other.term_max)}"
        )
        plan = (
            f"on a {term}-month term plan"
            if term
            else "on month-to-month service"
            if has_term
            else "and the line gives no term"
        )
        yield amount, f"Billed at the {column}, {money(other.amount or amount)}, {plan}."
    units = sum(charge.units for charge in charges)
    if len(charges) > 1 and own.position:
        yield units * (own.amount or 0), f"Every unit is billed at the rate for the {own.position} one."
    for other in others:
        when = "" if other in current else f", which was not in force on {day}"
        yield (
            units * (other.amount or 0),
            f"Billed at {money(other.amount or units)}, the rate for {other.description[-120:]}{when}.",
        )


def _differs_only_in_term(one: Rate, other: Rate) -> bool:
    return (one.kind, one.position, one.qualifiers) == (other.kind, other.position, other.qualifiers)


def _other_count(priced: PricedItem, charges: list[Charge], billed: Decimal) -> str:
    units, rate = sum(charge.units for charge in charges), charges[0].rate
    if len(charges) > 1 or not units or not rate.amount:
        return "No other rate of this element explains the amount."
    if billed % rate.amount == 0:
        noun = f"{rate.unit}s" if rate.miles_each and airline_distance(priced.choice.item) else "units"
        return f"The rate is right, and is billed for {number(billed / rate.amount)} {noun} instead of {number(units)}."
    return f"Billed at {money(round(billed / units, 4).normalize())} a unit, which is no rate of this element."
