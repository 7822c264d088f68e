"""Whole answers on an invented tariff whose rules stand in less usual places and words."""

from decimal import Decimal

import pytest

from tariffdb.api import PricingRefusal, cancel, credit, quote, terminate, usage


@pytest.mark.parametrize(
    ("items", "one_time", "warning"),
    [
        (["CPR01", "CPR01 x2"], 300, "charged once"),
        ([{"usoc": "CPR01", "premises": "mill"}, {"usoc": "CPR01", "premises": "depot"}], 400, None),
        (["CPR01", "CPR02"], 270, "one for the whole order"),
    ],
)
def test_each_element_has_one_first_unit_at_each_premises(database, order, items, one_time, warning):
    answer = quote(database, order("stilt", *items))
    said = [each for each in answer.warnings if "first unit" in each]
    assert answer.totals["one_time"] == one_time
    assert [warning in each for each in said] == [True] * bool(warning)


@pytest.mark.parametrize(("miles", "monthly"), [(39, 490), (40, 450)])
def test_mileage_counts_towards_a_discount_by_dollars(database, order, miles, monthly):
    assert quote(database, order("stilt", {"usoc": "GDW01", "miles": miles})).totals["monthly"] == monthly


@pytest.mark.parametrize(
    ("usoc", "minutes", "total"), [("GLS01", 119, 0), ("GLS01", 120, 20), ("GLS01", 1441, 40), ("CPR01", 120, 0)]
)
def test_a_familys_credit_reaches_its_services_unless_it_is_too_small(database, order, usoc, minutes, total):
    assert credit(database, order("stilt", usoc), outage_minutes=minutes).totals["total"] == total


@pytest.mark.parametrize(("usoc", "total"), [("CPR01", 30), ("GLS01", 6600)])
def test_one_sentence_may_give_each_service_its_minimum_period(database, order, usoc, total):
    assert terminate(database, order("stilt", usoc), after_months=1).totals["total"] == total


def test_the_termination_charge_is_for_the_elements_named_and_not_that_of_an_offer(database, order):
    answer = terminate(database, order("stilt", "CRL01", "CRL02 x5", term_months=12), after_months=2)
    assert [line.amount for line in answer.lines] == [300, 0]
    assert any("90%" in each for each in answer.warnings)


def test_a_row_of_the_order_charges_is_a_cancellation_rule(database, order):
    assert cancel(database, order("stilt", "GLS01"), after="site survey").totals["total"] == 140


@pytest.fixture
def called(database, order, saved):
    def price(words, *times):
        calls = "".join(f"2025-09-02 {time},120,10\n" for time in times)
        return usage(database, order("stilt", usage={"match": words}), saved(f"start,seconds,miles\n{calls}"))

    return price


@pytest.mark.parametrize(
    ("words", "times", "total"),
    [
        ("Prepaid, InterLATA", ["10:00"], "0.22"),
        ("Prepaid, Local", ["10:00"], "0.06"),
        ("Ruff Card", ["10:00"], "1.00"),
        ("Knot Toll", ["10:00", "19:00"], "0.50"),
        ("Haul", ["10:00"], "0.04"),
        ("Redial", ["10:00", "11:00", "12:00"], "2.00"),
    ],
)
def test_calls(called, words, times, total):
    assert called(words, *times).totals["total"] == Decimal(total)


def test_one_block_of_a_months_time_is_not_priced_as_the_whole(called):
    with pytest.raises(PricingRefusal, match="blocks of the month's time"):
        called("Over 500 minutes", "10:00")
