from decimal import Decimal

import pytest

from tariffdb.api import Item, Order, quote
from tariffdb.samples import FOLDER


def totals(answer):
    return str(answer.totals["monthly"]), str(answer.totals["one_time"])


def test_the_sample_order(database):
    answer = quote(database, FOLDER / "order.toml", defer_months=12, days=10)
    assert {name: str(amount) for name, amount in answer.totals.items()} == {
        "monthly": "1204.10",
        "one_time": "1469.00",
        "over_term": "44816.60",
        "deferred_monthly": "128.54",
        "prorated": "401.37",
    }
    assert answer.warnings == []


def test_a_line_shows_its_arithmetic_and_its_place(database, order):
    [line] = quote(database, order("larkmoor", {"usoc": "LMPML", "miles": 12.3}, term_months=36)).lines
    assert line.arithmetic == "12.3 miles, rounded up to 13 (2.1.B): 13 miles x 12.20 (36 months) = 158.60"
    assert line.citation == "3.2.D.2.(b)"
    assert "12.20" in (FOLDER / "tariffs" / line.source_file).read_text().split("\n")[line.source_line - 1]


@pytest.mark.parametrize(
    ("tariff", "items", "keys", "monthly", "one_time"),
    [
        pytest.param("larkmoor", ["LCT15"], {}, "198.00", "450.00", id="the revised rate"),
        pytest.param("larkmoor", ["LCT15"], {"date": "2025-06-30"}, "184.00", "450.00", id="the day before it"),
        pytest.param("larkmoor", ["LCT15 x3"], {"term_months": 60}, "396.00", "1000.00", id="first and additional"),
        pytest.param("larkmoor", ["LCC64"], {}, "0.00", "95.00", id="None adds nothing"),
        pytest.param("larkmoor", ["LDD56"], {"existing": True}, "73.00", "240.00", id="grandfathered"),
        pytest.param("larkmoor", ["LDD56"], {"date": "2022-06-01", "existing": True}, "73.00", "240.00", id="day one"),
        pytest.param("larkmoor", ["LPR23 x2"], {}, "830.00", "1025.00", id="below the discount"),
        pytest.param("larkmoor", ["LPR23 x3", "LPB2W x10", "LPCNM"], {}, "1451.95", "1591.00", id="discounted"),
        pytest.param("larkmoor", ["LPR23"], {"volume": 11}, "377.65", "600.00", id="part of an account"),
        pytest.param("larkmoor", [{"match": "central office MULTIPLEXER"}], {}, "162.00", "210.00", id="by words"),
        pytest.param("quillfern", ["QFCLD"], {"customer_class": "residence"}, "6.50", "0.00", id="by class"),
        pytest.param("quillfern", [], {"usage": {"usoc": "QP500"}}, "19.00", "0.00", id="a plan's monthly rate"),
        pytest.param("wren", ["BELL1"], {"service": "Plover"}, "7.00", "11.00", id="by service"),
        pytest.param("wren", ["AVC01"], {"zone": "2"}, "650.00", "0.00", id="by zone"),
        pytest.param("wren", ["HRN10"], {"term_months": 12}, "44.00", "120.00", id="not waived"),
        pytest.param("wren", ["HRN10 x2"], {"term_months": 36}, "72.00", "0.00", id="waived"),
        pytest.param("wren", ["PLV07"], {}, "0.00", "35.00", id="N/A beside a price"),
        pytest.param("wren", ["SWF01 x22"], {}, "158.00", "0.00", id="declining blocks"),
        pytest.param("wren", [{"usoc": "PLV09", "match": "subsequent"}], {}, "0.00", "410.00", id="ordered later"),
    ],
)
def test_totals(database, order, tariff, items, keys, monthly, one_time):
    assert totals(quote(database, order(tariff, *items, **keys))) == (monthly, one_time)


@pytest.mark.parametrize(
    ("distance", "monthly"),
    [
        ({"miles": 8}, "202.00"),
        ({"miles": 8.01}, "215.25"),
        ({"miles": 25.5}, "434.00"),
        ({"vh": [[7010, 8720], [7034, 8751]]}, "276.25"),
    ],
)
def test_the_rounded_distance_picks_the_band(database, order, distance, monthly):
    items = [{"usoc": usoc, **distance} for usoc in ("LMFXD", "LMPML")]
    assert quote(database, order("larkmoor", *items)).totals["monthly"] == Decimal(monthly)


@pytest.mark.parametrize(("miles", "monthly"), [(0.2, 80), (0.5, 80), (0.6, 95), (2.1, 140)])
def test_additional_half_miles_start_after_the_first(database, order, miles, monthly):
    assert quote(database, order("wren", "PLV01", {"usoc": "PLV02", "miles": miles})).totals["monthly"] == monthly


@pytest.mark.parametrize(("miles", "monthly"), [(44, 176), (45, 180), (90, 180)])
def test_miles_past_a_footnotes_limit_are_free(database, order, miles, monthly):
    assert quote(database, order("wren", {"usoc": "TRN01", "miles": miles})).totals["monthly"] == monthly


def test_a_term_discount_is_a_line_with_its_own_citation(database, order):
    answer = quote(database, order("wren", {"usoc": "TRN01", "miles": 10}, term_months=48))
    assert [(line.amount, line.citation) for line in answer.lines] == [(40, "4.2"), (-6, "4.3")]
    assert answer.totals["over_term"] == 34 * 48


def test_the_lines_pick_the_tier_of_the_table_beside_theirs(database, order):
    lines, modules = {"match": "Desk Line", "quantity": 12}, {"match": "Key Module", "quantity": 2}
    assert [line.amount for line in quote(database, order("wren", lines, modules)).lines] == [192, 10]
    assert quote(database, order("wren", modules, volume=12)).totals["monthly"] == 10


def test_each_item_may_give_the_volume_of_its_own_discount(database, order):
    items = {"usoc": "EGR01", "volume": 6}, {"usoc": "EGR02", "quantity": 100}
    assert quote(database, order("wren", *items, term_months=24)).totals["monthly"] == 192 + 920


def test_a_note_on_month_to_month_rates_is_not_quoted_for_a_term(database, order):
    assert quote(database, order("wren", "IBS24", term_months=24)).warnings == []


def test_an_item_may_have_its_own_term(database):
    items = Item(usoc="LCT15"), Item(usoc="LPR23", term_months=12)
    answer = quote(database, Order(tariff="larkmoor-private-line", term_months=36, items=items))
    assert answer.totals["monthly"] == 146 + 380


@pytest.mark.parametrize(
    ("tariff", "item", "keys", "warning"),
    [
        ("undated", "STL01", {}, "prints no effective date"),
        ("larkmoor", "LDD56", {"existing": True}, "grandfathered"),
        (
            "larkmoor",
            "LMPML x13",
            {"term_months": 36, "service": "Over 8 to 25"},
            "taken as the number of billed miles",
        ),
        ("wren", "HRN10", {}, "at least 3 months"),
        ("wren", "HRN20", {"term_months": 12}, "has a dash for this term"),
        ("wren", {"usoc": "PLV01", "miles": 3}, {}, "first 0.5 miles only"),
        ("wren", "IBS00", {}, "only after a term has ended"),
        ("wren", "PLV04", {}, "Not billed during the first repair"),
        ("wren", "PLV08 x3", {}, "first unit only"),
        ("wren", "PLV09", {}, "Ordered later, it is $410.00"),
        ("wren", "PLV10", {}, "omitted when a bridge is installed"),
        ("wren", {"usoc": "TRN01", "miles": 1}, {"term_months": 36}, "No discount was given for 36 months"),
        ("wren", {"match": "Key Module"}, {}, "Give their number as volume"),
    ],
)
def test_what_may_change_the_price_is_one_warning(database, order, tariff, item, keys, warning):
    assert sum(warning in each for each in quote(database, order(tariff, item, **keys)).warnings) == 1
