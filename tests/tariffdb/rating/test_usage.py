import tracemalloc
from decimal import Decimal

import pytest

from tariffdb.api import PricingRefusal, Refusal, usage
from tariffdb.samples import FOLDER

DIRECT = ("quillfern", {"match": "Direct Dialed Calls"})
CARD = ("quillfern", {"match": "Calling Card Calls"})
ALLOWANCE = ("quillfern", {"usoc": "QP500"})
TENTHS = ("wren", {"usoc": "FNC01"})
UNTIMED = ("wren", {"usoc": "LRK01"})


@pytest.fixture
def priced(database, order, saved):
    def price(plan, *calls):
        return usage(database, order(plan[0], usage=plan[1]), saved("\n".join(["start,seconds,miles", *calls])))

    return price


def test_the_sample_calls_have_a_line_for_each_rate(database):
    answer = usage(database, FOLDER / "usage-order.toml", FOLDER / "calls.csv")
    assert answer.totals == {"total": Decimal("5.96")}
    assert [line.quantity for line in answer.lines] == [4, 19, 2, 16, 2, 20]


@pytest.mark.parametrize(
    ("plan", "call", "total"),
    [
        pytest.param(DIRECT, "2025-09-02 10:00:00,1", "0.16", id="the initial minute"),
        pytest.param(DIRECT, "2025-09-02 10:00:00,60", "0.16", id="exactly one minute"),
        pytest.param(DIRECT, "2025-09-02 10:00:00,61", "0.28", id="a fraction is a minute"),
        pytest.param(DIRECT, "2025-09-02 16:59:59,180", "0.34", id="into the evening"),
        pytest.param(DIRECT, "2025-09-02 17:00:00,60", "0.12", id="the first second of the evening"),
        pytest.param(DIRECT, "2025-09-06 10:00:00,120", "0.14", id="Saturday"),
        pytest.param(DIRECT, "2025-09-07 23:59:00,28920", "29.00", id="over midnight into Monday's day"),
        pytest.param(DIRECT, "2025-11-27 10:00:00,60", "0.12", id="a holiday"),
        pytest.param(DIRECT, "2025-11-27 03:00:00,60", "0.08", id="a holiday night is lower still"),
        pytest.param(DIRECT, "2025-11-11 10:00:00,60", "0.16", id="a holiday that the tariff does not keep"),
        pytest.param(CARD, "2025-09-02 10:00:00,120,20", "0.38", id="the top of a band"),
        pytest.param(CARD, "2025-09-02 18:00:00,120,101", "0.40", id="the last band"),
        pytest.param(TENTHS, "2025-09-02 10:00:00,5", "0.05", id="a minimum of thirty seconds"),
        pytest.param(TENTHS, "2025-09-02 10:00:00,61", "0.11", id="six-second steps"),
        pytest.param(TENTHS, "2025-09-02 10:00:00,60000", "40.00", id="the monthly cap"),
        pytest.param(ALLOWANCE, "2025-09-02 10:00:00,30000", "0", id="all of the allowance"),
        pytest.param(ALLOWANCE, "2025-09-02 10:00:00,30061", "0.10", id="past it in mid-call"),
        pytest.param(UNTIMED, "2025-09-02 10:00:00,120", "0.40", id="whole minutes need no rule"),
    ],
)
def test_one_call(priced, plan, call, total):
    assert priced(plan, call).totals["total"] == Decimal(total)


def test_each_month_has_its_own_allowance(priced):
    answer = priced(ALLOWANCE, "2025-10-01 10:00,600", "2025-09-30 10:00,600", "2025-09-02 10:00,30000")
    assert [(line.month, line.amount) for line in answer.lines if line.amount] == [("2025-09", Decimal("0.50"))]


def test_unanswered_calls_are_free_and_counted(priced):
    answer = priced(DIRECT, "2025-09-02 10:00,0")
    assert (answer.totals["total"], len(answer.lines)) == (0, 1)
    assert answer.warnings == ["No charge was made for 1 call of zero seconds."]


@pytest.mark.parametrize(
    ("plan", "call", "reason"),
    [
        (DIRECT, "2025-09-02,60", "line 2: .* has no time of day"),
        (DIRECT, "2025-09-02 10:00,-5", "line 2: .* below zero"),
        (DIRECT, "2025-09-02 10:00,5:30", "line 2: .* may be hours and minutes"),
        (DIRECT, "2025-09-31 10:00,60", "line 2: .* is not a date"),
        (DIRECT, "2023-01-31 10:00,60", "line 2: .* its rates start on 2023-02-01"),
        (CARD, "2025-09-02 10:00,60", "line 2: it gives no miles"),
        (UNTIMED, "2025-09-02 10:00,61", "no rule that says how a call of 61 seconds is rounded"),
        (("quillfern", {"usoc": "QBL10"}), "2025-09-02 10:00,60", "names no usage plan"),
        (("wren", {"match": "Outbound calls"}), "2025-09-02 10:00,60", "fits 2 usage plans"),
    ],
)
def test_no_total_leaves_a_call_out(priced, plan, call, reason):
    with pytest.raises(Refusal, match=reason):
        priced(plan, call, "2025-09-03 10:00,60,5")


def test_bad_rows_are_named_together(priced):
    with pytest.raises(Refusal, match=r"(?s)12 rows.*line 2:.*line 11:.*and 2 more"):
        priced(DIRECT, *["2025-09-02 10:00,long"] * 12)


def test_an_order_needs_a_plan(database):
    with pytest.raises(PricingRefusal, match="names no usage plan"):
        usage(database, FOLDER / "order.toml", FOLDER / "calls.csv")


@pytest.mark.parametrize("plan", [DIRECT, ALLOWANCE], ids=["by time of day", "with an allowance"])
def test_memory_does_not_grow_with_the_calls(database, order, saved, plan):
    def peak(count):
        rows = (f"2025-09-{n % 28 + 1:02} {n % 24:02}:{n % 59:02}:00,{n % 900 + 1}" for n in range(count))
        calls = saved("\n".join(["start,seconds", *rows]))
        tracemalloc.start()
        try:
            usage(database, order(plan[0], usage=plan[1]), calls)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    few = peak(1_000)
    assert peak(10_000) < few + 100_000
