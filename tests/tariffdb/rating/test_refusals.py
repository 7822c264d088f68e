import re

import pytest

from tariffdb.api import PricingRefusal, Refusal, quote


@pytest.mark.parametrize(
    ("tariff", "item", "keys", "reason"),
    [
        ("larkmoor", "LCT16", {}, "no USOC LCT16. Did you mean LCT15"),
        ("larkmoor", "HRN10", {}, "It is in wren"),
        ("larkmoor", {"match": "submarine cable"}, {}, 'has "submarine cable" in its description'),
        ("larkmoor", {"match": "multiplex"}, {}, "these come near"),
        ("larkmoor", {"rate_id": "r0"}, {}, "has no rate r0"),
        ("larkmoor", "LCT15", {"term_months": 24}, "priced for month to month, 12 months, 36 months, 60 months"),
        ("larkmoor", "LPR23", {"date": "2019-03-31"}, "took effect on 2019-04-01"),
        ("larkmoor", "LPPKT", {}, "withdrawn on 2025-07-01"),
        ("larkmoor", "LDD56", {}, "closed to this order since 2022-06-01"),
        ("larkmoor", "LSR9X", {"date": "2025-01-01"}, "individual case basis"),
        ("larkmoor", "LMFXD", {}, "Give miles or vh"),
        ("quillfern", "QFCLD", {}, "Give customer_class"),
        ("wren", "AVC01", {}, "Give zone"),
        ("wren", "AVC01", {"zone": "3"}, "It has Zone 1, Zone 2"),
        ("wren", "TRN01", {}, "Give its miles or vh"),
        ("wren", "IBS01 x2", {}, "Give its miles or vh"),
        ("wren", "IBS30", {}, "no rate for a quantity of 1"),
        ("wren", "PLV03", {}, 'only dashes, with the note "Refer to Section 9'),
        ("wren", "PLV05", {}, "that of the conduit"),
        ("wren", "PLV06", {}, "is not offered"),
        ("wren", "FNC01", {}, "run `tariffdb usage`"),
    ],
)
def test_a_refusal_gives_its_reason(database, order, tariff, item, keys, reason):
    with pytest.raises(PricingRefusal, match=re.escape(reason)):
        quote(database, order(tariff, item, **keys))


def test_several_elements_are_listed_and_each_can_be_chosen(database, order):
    with pytest.raises(PricingRefusal, match="fits 2 rate elements") as refused:
        quote(database, order("wren", "BELL1"))
    chosen = {
        each.service: quote(database, order("wren", {"rate_id": each.rate_id})).totals["monthly"]
        for each in refused.value.candidates
    }
    assert chosen == {"Heron Line Service": 3, "Plover Channel Service": 7}


def test_a_rate_under_review_is_not_used_and_its_neighbours_are(database, order):
    with pytest.raises(PricingRefusal, match="under review"):
        quote(database, order("wren", "DMG01"))
    assert quote(database, order("wren", "DMG02")).totals["monthly"] == 18


def test_one_volume_cannot_count_two_things(database, order):
    with pytest.raises(PricingRefusal, match="may count Access Ports or Voice Channels"):
        quote(database, order("wren", "EGR01", "EGR02", volume=120))


@pytest.mark.parametrize(
    ("tariff", "usoc", "options", "reason"),
    [
        ("larkmoor", "LCT15", {"defer_months": 18}, "Defer over one of 12, 24, 36"),
        ("wren", "HRN10", {"defer_months": 12}, "no rule that says by what annuity factor"),
        ("wren", "HRN10", {"days": 10}, "no rule that says how many days a month has"),
        ("larkmoor", "LCT15", {"days": 0}, "days cannot be 0"),
    ],
)
def test_an_option_needs_its_rule(database, order, tariff, usoc, options, reason):
    with pytest.raises(Refusal, match=reason):
        quote(database, order(tariff, usoc), **options)


@pytest.mark.parametrize(
    ("items", "keys", "reason"),
    [
        (["LCT15"], {"term_month": 36}, "Did you mean term_months?"),
        ([{"usoc": "LCT15", "quantiy": 2}], {}, 'item 1: there is no key "quantiy"'),
        (["LCT15 x0"], {}, "at least 1"),
        (["LCT15 x1.5"], {}, "not a whole number"),
        ([{"quantity": 2}], {}, "give a usoc or a match"),
        ([{"usoc": "LMPML", "miles": -1}], {}, "below zero"),
        ([{"usoc": "LMPML", "miles": 1, "vh": [[1, 2], [3, 4]]}], {}, "not both"),
        ([{"usoc": "LMPML", "vh": [1, 2]}], {}, "give the two ends"),
        (["LCT15"], {"date": "30/09/2025"}, "day first"),
        (["LCT15"], {"existing": "perhaps"}, "neither true nor false"),
        ([], {}, "nothing with a monthly or one-time charge"),
    ],
)
def test_a_fault_in_the_order_is_named(database, order, items, keys, reason):
    with pytest.raises(Refusal, match=re.escape(reason)):
        quote(database, order("larkmoor", *items, **keys))


def test_an_unknown_tariff_is_named(database, order):
    with pytest.raises(Refusal, match="wrenn"):
        quote(database, order("wrenn", "HRN10"))
