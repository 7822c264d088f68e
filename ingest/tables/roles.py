"""Which columns of a table hold prices, and what the others hold."""

import re
from collections import Counter
from dataclasses import dataclass

from ingest.notation.amounts import IN_CENTS
from ingest.notation.charges import implied_kind
from ingest.tables.columns import Layout, Role
from ingest.tables.headings import Column
from ingest.tables.rows import HEADING_WORD
from ingest.tables.segments import Table
from ingest.tables.values import Value

_ABOUT_PRICES = re.compile(r"[$¢]|\b(?:rates?|charges?|pric(?:es?|ing)|fees?|surcharges?|cents)\b", re.IGNORECASE)
_MONEY_HEADING = re.compile(
    r"[$¢]|\b(?:rates?(?! (?:band|group|class|mile|cent|peri))|charges?|prices?|fees?|cost|amount|cents|dollars"
    r"|surcharge|credit)\b",
    re.IGNORECASE,
)
_PERCENTAGE = re.compile(r"%|\bpercent(?:ages?)?\b|\bdiscount\b(?! (?:rate|price|plan))", re.IGNORECASE)
_FACTOR = re.compile(r"\b(?:factors?|multipliers?|ratios?|coefficient|loss(?:es)?)\b", re.IGNORECASE)
_COORDINATE = re.compile(r"^[VHН]$|\bcoordinates?\b|^(?:vertical|horizontal)$", re.IGNORECASE)
_QUANTITY = re.compile(
    r"(?<!per )(?<!/)\b(?:watts?|wattage|lumens?|kw|kwh|kva|therms|hours|miles|mileage|minutes|speed|[kmg]bps|number"
    r"|no\.|quantity|qty|page|sheet|npa|nxx|days|feet|size|capacity|band|group|zone|volts?|voltage|year|btu|lines"
    r"|channels|section|item|calls|messages|included)\b",
    re.IGNORECASE,
)
_LIMIT = re.compile(
    r"\b(?:commitment|threshold|revenue|spend(?:ing)?|(?:monthly|annual) (?:billing|volume)|max(?:imum"
    r"|\.) (?:\w+ )?(?:discount|credit))"
    r"(?: (?:level|amount|range|\(\w+\)))?$",
    re.IGNORECASE,
)
_NAMES_A_PRICE = re.compile(r"\b(?:rates?|charges?|prices?|fees?|per|no|with(?:out)?)\b", re.IGNORECASE)
_CURRENCY = {"$", "¢"}


@dataclass
class _Setting:
    """What the whole table, and the text that leads up to it, say."""

    context: str
    signs: set[str]
    among_prices: bool

    @property
    def has_currency(self) -> bool:
        return bool(self.signs & _CURRENCY)


def assign_roles(table: Table, layout: Layout, context: str, headings_above: list[str], carried: bool) -> None:
    """`carried` says that the table has taken over the columns of a table of prices."""
    values = _values_by_column(table, layout)
    signs = {value.sign for found in values.values() for value in found}
    # With no sign and no heading to speak for it, only the nearest words can make it a table of prices.
    bare = not any(HEADING_WORD.search(row.text) for row in table.headings) and not any(signs)
    labels = (cell.text for row in table.rows for cell in row.texts)
    among_prices = carried or _ABOUT_PRICES.search(" ".join([*headings_above[-2 if bare else 0 :], context, *labels]))
    stubs = " ".join(column.text for column in layout.columns if column.stub)
    setting = _Setting(f"{context} {stubs}", signs, bool(among_prices))
    wordy = Counter(layout.column_of(cell) for row in table.rows for cell in row.texts)
    for column, found in values.items():
        holds_words = wordy[column] > len(found) and all(value.amount is None for value in found) and not column.kind
        if not holds_words:
            layout.roles[column] = _role(column, found, setting)
    _join_prices(layout)
    factors = [_FACTOR.search(row.text) and not re.search(r"(?i)power factor|charge", row.text) for row in table.rows]
    if all(factors) or bare and factors[0]:
        layout.roles = dict.fromkeys(layout.roles, "factor")


def _values_by_column(table: Table, layout: Layout) -> dict[Column, list[Value]]:
    values: dict[Column, list[Value]] = {}
    for row in table.rows:
        for slot in row.slots:
            if (column := layout.column_of(slot.cell)) and not column.holds_codes:
                values.setdefault(column, []).extend(slot.values)
    return values


def _role(column: Column, values: list[Value], setting: _Setting) -> Role:
    signs, heading = {value.sign for value in values}, column.text
    fewest_decimals = 1 if IN_CENTS.search(f"{heading} {setting.context}") else 2
    fractional = any(value.decimals >= fewest_decimals or value.misread for value in values)
    worded = all(value.amount is None and not value.misread for value in values)
    names_factor = _FACTOR.search(heading) and not _MONEY_HEADING.search(heading)
    if _LIMIT.search(heading) and not column.term and "%" not in signs and not _NAMES_A_PRICE.search(heading):
        return "limit"
    if signs & _CURRENCY:
        return "factor" if names_factor and "$" not in signs else "price"
    if column.stub and not fractional:
        return "quantity"
    if "%" in signs or _PERCENTAGE.search(heading):
        return "percentage"
    if _COORDINATE.search(heading):
        return "coordinate"
    if names_factor:
        return "factor"
    if not worded and _counts_something(column, fractional):
        return "quantity"
    charged = _names_a_charge(column, setting)
    beside_percentages = "%" in setting.signs and not setting.has_currency and not charged
    if beside_percentages or not fractional and re.search(r"(?i)percentages?\b", setting.context):
        return "percentage"
    may_be_price = charged or column.term and (fractional or setting.among_prices)
    if may_be_price and (setting.among_prices or column.kind or "$" in setting.signs or fractional and charged):
        return "price"
    return _role_by_setting(setting, fractional) if fractional or worded else "quantity"


def _counts_something(column: Column, fractional: bool) -> bool:
    if not _QUANTITY.search(column.text) or _MONEY_HEADING.search(column.text):
        return False
    has_kind = column.kind and not re.search(r"(?i)\bkwh? per", column.text)
    return not (fractional and (column.term or column.position or has_kind))


def _names_a_charge(column: Column, setting: _Setting) -> bool:
    by_unit = setting.among_prices and re.match(r"(?i)per[ -]", column.text)
    by_work = column.position and implied_kind(column.text)
    return bool(column.kind or _MONEY_HEADING.search(column.text) or by_unit or by_work)


def _role_by_setting(setting: _Setting, fractional: bool) -> Role:
    if setting.has_currency:
        return "price"
    if _FACTOR.search(setting.context) and not re.search(r"(?i)[$¢]|cents|power factor", setting.context):
        return "factor"
    return "price" if setting.among_prices and fractional else "unknown"


def _join_prices(layout: Layout) -> None:
    """A column that says nothing of itself holds prices when it stands among them."""
    if not layout.priced:
        return
    first = min(column.left for column in layout.priced)
    for column, role in layout.roles.items():
        beside_prices = not column.stub and (column.term or column.left > first and not _QUANTITY.search(column.text))
        if role == "unknown" or role == "quantity" and beside_prices:
            layout.roles[column] = "price"
