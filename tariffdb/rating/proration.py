"""Monthly rates for part of a month."""

import calendar
import datetime
from typing import NamedTuple

from ingest.model.rules import MonthLength, PartMonth, Terms
from tariffdb.rating.records import Rate, Rule
from tariffdb.rating.rulebook import Rulebook


class Month(NamedTuple):
    days: int
    rule: Rule[Terms]


def billing_month(book: Rulebook, rate: Rate, first_day: datetime.date) -> Month:
    """The days that a monthly rate is spread over, and the rule that says so."""
    rules = book.governing(PartMonth, rate)
    book.heed_unread("part_month", rate, rules)
    for rule in rules:
        if rule.terms.days or rule.terms.calendar:
            return Month(rule.terms.days or calendar.monthrange(first_day.year, first_day.month)[1], rule)
    length = book.one(MonthLength, rate, lambda terms: not terms.for_credits)
    if length is None:
        book.refuse_missing("part_month", rate, f"how many days a month has when {rate.label} is prorated")
    return Month(length.terms.days, rules[0] if rules else length)
