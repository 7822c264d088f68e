import datetime
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from tariffdb.api import audit, credit, quote, terminate, usage

CODES = ["LCT15", "LCT2D", "LCC64", "LMX24", "LMFXD", "LMPML", "LF128", "LPR23", "LPB2W", "LPBNW", "LPCNM", "LPN20"]
KINDS = {"monthly": "recurring", "one_time": "nonrecurring"}

items = st.lists(
    st.fixed_dictionaries(
        {
            "usoc": st.sampled_from(CODES),
            "quantity": st.integers(1, 40),
            "miles": st.decimals(Decimal("0.1"), 60, places=1),
        }
    ),
    min_size=1,
    max_size=5,
    unique_by=lambda item: item["usoc"],
)
keys = st.fixed_dictionaries(
    {
        "term_months": st.sampled_from([0, 12, 36, 60]),
        "date": st.dates(datetime.date(2024, 1, 1), datetime.date(2026, 12, 31)),
    }
)
plans = st.sampled_from(
    [
        ("quillfern", {"match": "Direct Dialed Calls"}),
        ("quillfern", {"match": "Calling Card Calls"}),
        ("quillfern", {"usoc": "QP500"}),
        ("wren", {"usoc": "FNC01"}),
    ]
)
starts = st.datetimes(datetime.datetime(2025, 8, 29), datetime.datetime(2025, 9, 9))
calls = st.tuples(starts, st.integers(0, 40_000))


def price_calls(database, order, saved, plan, made):
    rows = (f"{start:%Y-%m-%d %H:%M:%S},{seconds},30" for start, seconds in made)
    return usage(database, order(plan[0], usage=plan[1]), saved("\n".join(["start,seconds,miles", *rows])))


def assert_adds_up(answer):
    assert answer.lines
    assert all(line.citation and line.amount == round(line.amount, 2) for line in answer.lines)
    for name in answer.totals.keys() - {"over_term"}:
        assert sum(line.amount for line in answer.lines if line.total == name) == answer.totals[name]


@given(items, keys, st.integers(1, 70))
def test_an_orders_lines_add_up_to_its_totals(database, order, items, keys, length):
    ordered = order("larkmoor", *items, **keys)
    quoted = quote(database, ordered, defer_months=12, days=length)
    assert_adds_up(quoted)
    assert_adds_up(terminate(database, ordered, after_months=length))
    assert_adds_up(credit(database, ordered, outage_minutes=length * 10))
    totals = quoted.totals
    assert totals["over_term"] == totals["monthly"] * max(keys["term_months"], 1) + totals["one_time"]


@given(plans, st.lists(calls, max_size=6))
def test_calls_add_up_to_one_total_in_any_order(database, order, saved, plan, made):
    answer = price_calls(database, order, saved, plan, made)
    assert_adds_up(answer)
    assert price_calls(database, order, saved, plan, made[::-1]).totals == answer.totals


@given(plans, calls, st.integers(1, 4000))
def test_a_longer_call_never_costs_less(database, order, saved, plan, call, more):
    start, seconds = call
    short, long = (price_calls(database, order, saved, plan, [(start, each)]) for each in (seconds, seconds + more))
    assert short.totals["total"] <= long.totals["total"]


@given(items, keys)
def test_a_bill_made_from_a_quote_audits_clean(database, order, saved, items, keys):
    quoted = quote(database, order("larkmoor", *items, **keys))
    rows = ["date,term_months,usoc,quantity,miles,kind,amount"]
    for item in items:
        for total, kind in KINDS.items():
            if own := [line.amount for line in quoted.lines if (line.usoc, line.total) == (item["usoc"], total)]:
                cells = keys["date"], keys["term_months"], item["usoc"], item["quantity"], item["miles"], kind, sum(own)
                rows.append(",".join(map(str, cells)))
    found = audit(database, saved("\n".join(rows)), tariff="larkmoor-private-line")
    assert {line.verdict for line in found.lines} == {"matches"}
    assert found.totals["expected"] == quoted.totals["monthly"] + quoted.totals["one_time"]
