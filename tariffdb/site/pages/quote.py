"""A form over the rating core. The whole order is in the address, so that an answer can be shared."""

import itertools
import re
from dataclasses import dataclass, replace
from typing import Any

from tariffdb import rating
from tariffdb.errors import Refusal
from tariffdb.site.rates import Rate, load_rates
from tariffdb.site.visit import Page, Problem, Visit

_ITEM_FIELDS = ("item", "quantity", "miles", "rate")
_ORDER_FIELDS = ("tariff", "date", "term_months", "service", "customer_class", "zone", "rate_group")
_CODE = re.compile(r"/?(?=.*\d)[A-Za-z0-9+]{3,5}/?|/?[A-Z+]{3,5}/?")
_TOTALS = {
    "monthly": "Each month",
    "one_time": "One time",
    "over_term": "Over the term",
    "deferred_monthly": "Deferred, each month",
    "prorated": "Part month",
}
_QUESTIONS = {
    "quote": "Order",
    "terminate": "Termination liability",
    "cancel": "Cancellation charge",
    "credit": "Outage credit",
}
# The rating core's way out names the keys of an order file. The form has fields for them.
_IN_THE_FORM = {
    r"set existing = true": "tick “Already in service”",
    r"Choose one with .*rate_id:?": "They are listed below.",
    r"with `tariffdb lookup[^`]*`": "on the search page",
    r"\bterm_months\b": "the term",
    r", or give the account's count as the item's volume": "",
    r"\bmiles or vh\b": "its miles",
}


@dataclass(frozen=True)
class Item:
    item: str = ""  # a USOC or words
    quantity: str = ""
    miles: str = ""
    rate: str = ""  # a rate of the element meant, where its code or words alone do not say


def show(visit: Visit) -> Page:
    items = _items(visit)
    question = visit.text("ask") if visit.text("ask") in _QUESTIONS else "quote"
    context = {"items": items, "blank": Item(), "question": question, "questions": _QUESTIONS}
    context |= {"given": [name for name in visit.query if visit.text(name)], "date": _date_shown(visit)}
    outcome: dict[str, Any] = {"answer": None, "refusal": "", "choices": []}
    if items:
        try:
            outcome |= _priced(visit, _ask(visit, question, items), question) | {"share": _address(visit, items)}
        except rating.PricingRefusal as refusal:
            outcome |= {"refusal": refusal.reason, "choices": _choices(visit, refusal, items)}
        except Refusal as refusal:
            outcome["refusal"] = str(refusal)
        except Problem as problem:
            outcome["refusal"] = f"{problem.title}. {problem.advice}"
    for item in items:
        if item.rate:
            outcome["refusal"] = outcome["refusal"].replace(f"rate {item.rate}", f"“{item.item}”")
    for words, in_the_form in _IN_THE_FORM.items():
        outcome["refusal"] = re.sub(words, in_the_form, outcome["refusal"])
    return Page("quote", context | outcome)


def _items(visit: Visit) -> list[Item]:
    """The form sends back, as `chosen`, the words that stood for a chosen rate. Typing over them undoes the choice."""
    items = []
    for words, quantity, miles, rate_id, chosen in itertools.zip_longest(
        *(visit.texts(name) for name in (*_ITEM_FIELDS, "chosen")), fillvalue=""
    ):
        if chosen and chosen != words:
            rate_id = ""
        if rate_id and not words:
            words = next((rate.element for rate in load_rates(visit, [rate_id])), rate_id)
        if words:
            items.append(Item(words, quantity, miles, rate_id))
    return items


def _date_shown(visit: Visit) -> str:
    try:
        return visit.day("date") or visit.today
    except Problem:
        return ""


def _address(visit: Visit, items: list[Item]) -> str:
    """Short, and with the date written in, so that it gives the same answer tomorrow."""
    fields = {name: [getattr(item, name) for item in items] for name in _ITEM_FIELDS}
    given = {name: values if any(values) else None for name, values in fields.items()}
    return visit.here(**given, chosen=None, date=_date_shown(visit))


def _ask(visit: Visit, question: str, items: list[Item]) -> Any:
    order = _order(visit, items)
    if question == "terminate":
        return rating.terminate(visit.database, order, after_months=_needed(visit, "after_months", "months in service"))
    if question == "credit":
        return rating.credit(
            visit.database, order, outage_minutes=_needed(visit, "outage_minutes", "minutes of outage")
        )
    if question == "cancel":
        return rating.cancel(visit.database, order, after=visit.text("after"))
    return rating.quote(visit.database, order, defer_months=visit.number("defer_months"), days=visit.number("days"))


def _needed(visit: Visit, name: str, label: str) -> int:
    if (number := visit.number(name)) is None:
        raise Refusal(f"Fill in the {label}, under “More options”.")
    return number


def _order(visit: Visit, items: list[Item]) -> "rating.Order":
    if not visit.text("tariff"):
        raise Refusal("Choose the tariff to price from.")
    fields: dict[str, Any] = {name: visit.text(name) for name in _ORDER_FIELDS}
    fields |= {"date": visit.day("date"), "existing": bool(visit.text("existing"))}
    return rating.Order.from_mapping(fields | {"item": [_wanted(visit, item) for item in items]})


def _wanted(visit: Visit, item: Item) -> dict[str, str]:
    amounts = {"quantity": item.quantity, "miles": item.miles}
    if item.rate:
        return {"rate_id": item.rate, **amounts}
    is_known = visit.row("SELECT 1 FROM usoc WHERE code IN (:code, upper(:code))", code=item.item.strip("/"))
    if is_known or (_CODE.fullmatch(item.item) and not _is_a_word_of_rates(visit, item.item)):
        return {"usoc": item.item, **amounts}
    return {"match": item.item, **amounts}


def _is_a_word_of_rates(visit: Visit, word: str) -> bool:
    return bool(visit.row("SELECT 1 FROM rate_fts WHERE rate_fts MATCH :word LIMIT 1", word=f'description: "{word}"'))


def _priced(visit: Visit, answer: Any, question: str) -> dict[str, Any]:
    rate_ids = [line.rate_id for line in answer.lines if line.rate_id]
    return {
        "answer": answer,
        "titles": {name: _TOTALS.get(name, _QUESTIONS[question]) for name in answer.totals},
        "rates": {rate.rate_id: rate for rate in load_rates(visit, rate_ids, visit.day("date"))},
    }


def _choices(visit: Visit, refusal: "rating.PricingRefusal", items: list[Item]) -> list[tuple[Rate, str | None]]:
    """Each element that fits, with the address of this order once that one is chosen."""
    rates = load_rates(visit, [candidate.rate_id for candidate in refusal.candidates])
    at = next((at for at, item in enumerate(items) if not item.rate and _is_ambiguous(visit, item, refusal)), None)

    def choosing(rate: Rate) -> str:
        return _address(visit, [replace(item, rate=rate.rate_id) if n == at else item for n, item in enumerate(items)])

    return [(rate, None if at is None else choosing(rate)) for rate in rates]


def _is_ambiguous(visit: Visit, item: Item, refusal: "rating.PricingRefusal") -> bool:
    try:
        rating.quote(visit.database, _order(visit, [item]))
    except Refusal as alone:
        return bool(refusal.candidates) and getattr(alone, "candidates", None) == refusal.candidates
    return False
