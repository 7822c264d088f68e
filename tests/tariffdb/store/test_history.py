from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.invented_filings import (
    FEATURES,
    ORIGINAL,
    REVISED,
    TRUNKS,
    check_sheet,
    filing,
    priced,
    sheet,
    trunk_sheet,
    unnumbered,
)

JUNE = {"revision": 1, "effective": "June 1, 2021"}
HOLDING, CHIME, ROUTING, PAGING = FEATURES


def changes(history):
    return sorted((each.difference.change, each.difference.old, each.difference.new) for each in history.changes)


def versions(history, code):
    """Each monthly version of the code: its amount, its days, and whether it answers for any."""
    return [
        (str(each.rate.amount), str(each.start), str(each.end), not each.is_silent)
        for rate in history.rates
        for each in rate
        if each.rate.usocs == [code] and each.rate.kind == "recurring"
    ]


def findings(history):
    return sorted(raised.finding.check for held in history.documents for raised in held.findings)


def test_a_revised_sheet_replaces_only_itself(history):
    built = history(ORIGINAL, REVISED)
    assert versions(built, "HLD1X") == [
        ("4.00", "2020-03-01", "2021-06-01", True),
        ("4.50", "2021-06-01", "None", True),
    ]
    assert versions(built, "TKN5X") == [("31.00", "2020-03-01", "None", True)]
    assert changes(built) == [("increased", "4.00", "4.50")]
    assert findings(built) == []


def test_a_rate_gone_from_its_sheet_is_withdrawn(history):
    built = history(ORIGINAL, sheet(1, [*FEATURES[:3], "(D)"], **JUNE))
    assert versions(built, "PGR4X") == [("9.25", "2020-03-01", "2021-06-01", True)]
    assert changes(built) == [("withdrawn", "30.00", None), ("withdrawn", "9.25", None)]


@pytest.mark.parametrize("names", ["ab", "ba"])
def test_a_rate_that_moves_to_another_sheet_is_the_same_rate(history, names):
    left, arrived = sheet(1, FEATURES[:3], **JUNE), sheet("1.1", [PAGING], effective="June 1, 2021")
    built = history(ORIGINAL, (names[0], left), (names[1], arrived))
    assert changes(built) == []
    assert [len(rate) for rate in built.rates if rate[0].rate.usocs == ["PGR4X"]] == [2, 2]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (("Night Routing, per group", "NGT3X"), ("After-Hours Transfer, each", "NGT3X")),
        (("Night Routing, per group", ""), ("NIGHT  ROUTING per group", "")),
        (("Night Routing, per group", ""), ("Night Call Routing, per group", "")),
        (("Night Routing, per group", ""), ("Night Routing, per group", "NGT3X")),
    ],
)
def test_an_element_keeps_its_identity_when_reworded_and_renumbered(history, before, after):
    old = sheet(1, [HOLDING, CHIME, (before[0], "18.00", "40.00", before[1])])
    new = sheet(1, [(after[0], "19.00", "40.00", after[1]), HOLDING, CHIME], **JUNE)
    built = history(old, new)
    assert changes(built) == [("increased", "18.00", "19.00")]
    assert len({version.element_id for rate in built.rates for version in rate}) == 3


def test_a_different_element_in_the_same_place_is_not_taken_for_a_revision(history):
    old = sheet(1, [HOLDING, ("Two-Wire Loop, each", "18.00", "40.00", "")])
    new = sheet(1, [HOLDING, ("Four-Wire Loop, each", "29.00", "45.00", "")], **JUNE)
    assert [change[0] for change in changes(history(old, new))] == ["added", "added", "withdrawn", "withdrawn"]


def test_rates_that_tie_on_everything_but_place_stay_apart(history):
    twice = [HOLDING, CHIME, HOLDING]
    built = history(sheet(1, twice), sheet(1, [HOLDING, CHIME, *priced([HOLDING], HLD1X="4.25")], **JUNE))
    assert changes(built) == [("increased", "4.00", "4.25")]
    assert len({version.rate_id for rate in built.rates for version in rate}) == 12


def test_a_reissued_tariff_adds_no_copy_of_its_unchanged_sheets(history):
    alone, built = history(ORIGINAL), history(ORIGINAL, filing(REVISED, trunk_sheet()))
    assert versions(built, "TKN5X") == [("31.00", "2020-03-01", "None", True)]
    ids = [{version.rate_id for rate in each.rates for version in rate} for each in (alone, built)]
    assert ids[0] < ids[1]
    assert {printing.learned_at for printing in built.printings if printing.sheet.number == "2"} == {"day 0"}


def test_an_undated_document_keeps_its_earlier_version_and_its_dates_stay_unknown(history):
    built = history(("list.txt", unnumbered(FEATURES)), ("list.txt", unnumbered(priced(FEATURES, HLD1X="4.50"))))
    assert versions(built, "HLD1X") == [("4.00", "None", "None", False), ("4.50", "None", "None", True)]
    assert [change.date for change in built.changes] == [None]


def test_a_link_to_an_unchanged_undated_rate_leads_to_the_live_one(history):
    first = ("list.txt", unnumbered(FEATURES))
    link = history(first).rates[-1][0].rate_id
    built = history(first, ("list.txt", unnumbered(priced(FEATURES, HLD1X="4.50"))))
    assert [each.is_silent for rate in built.rates for each in rate if each.rate_id == link] == [False]


def test_unnumbered_files_about_different_things_are_parts_of_one_tariff(history):
    built = history(unnumbered(FEATURES), unnumbered(TRUNKS, service="4.    EXCHANGE TRUNK SERVICE"))
    assert not any(version.is_silent for rate in built.rates for version in rate)


def test_an_unnumbered_page_replaces_the_rates_that_it_prints_again(history):
    page = unnumbered(priced([HOLDING], HLD1X="4.50"), "June 1, 2021")
    built = history(unnumbered(FEATURES, "March 1, 2020"), page)
    assert versions(built, "HLD1X") == [
        ("4.00", "2020-03-01", "2021-06-01", True),
        ("4.50", "2021-06-01", "None", True),
    ]
    assert versions(built, "PGR4X") == [("9.25", "2020-03-01", "None", True)]


def test_of_two_sheets_with_one_number_the_like_one_is_revised(history):
    whole = filing(sheet(1, FEATURES), sheet(2, body="3.3   Other matters are reserved."), trunk_sheet(1))
    built = history(whole, trunk_sheet(1, priced(TRUNKS, TKN5X="33.00"), **JUNE))
    assert changes(built) == [("increased", "31.00", "33.00")]


def test_unlike_sheets_of_one_file_that_share_a_number_are_no_revisions_of_each_other(history):
    uncancelling = "\n".join(line for line in trunk_sheet(1, **JUNE).split("\n") if "Cancels" not in line)
    built = history(filing(sheet(1, FEATURES), sheet(2, body="3.3   Other matters are reserved."), uncancelling))
    assert changes(built) == [] and versions(built, "HLD1X")[0][2] == "None"


def test_a_sheet_may_cancel_one_of_another_number(history):
    old, new = (
        sheet(410, FEATURES),
        sheet(977, priced(FEATURES, HLD1X="4.50"), effective="June 1, 2021", cancels="Original Sheet 410"),
    )
    assert versions(history(new, old), "HLD1X")[0] == ("4.00", "2020-03-01", "2021-06-01", True)


def test_a_skipped_revision_is_a_finding_and_a_gap(history):
    built = history(ORIGINAL, sheet(1, priced(FEATURES, HLD1X="3.00 (I)"), revision=2, effective="June 1, 2021"))
    assert findings(built) == ["skipped_revision"]
    assert [(gap.start, gap.end) for gap in built.gaps] == [(date(2020, 3, 1), date(2021, 6, 1))]


def test_a_revision_overtaken_by_a_later_one_is_never_in_force(history):
    pending = sheet(1, priced(FEATURES, HLD1X="9.00"), revision=1, effective="June 1, 2023")
    built = history(ORIGINAL, pending, sheet(1, priced(FEATURES, HLD1X="4.50"), revision=2, effective="June 1, 2021"))
    assert [(amount, answers) for amount, _, _, answers in versions(built, "HLD1X")] == [
        ("4.00", True),
        ("4.50", True),
        ("9.00", False),
    ]
    assert findings(built) == ["conflicting_dates"]


def test_what_the_check_sheet_lists_but_is_not_held(history):
    built = history(filing(check_sheet({"1": 0, "2": 3, "9": 0}), ORIGINAL))
    assert findings(built) == ["missing_sheet", "missing_sheet"]
    assert {gap.sheet_key for gap in built.gaps} == {"2", None}


def test_two_printings_of_one_revision_that_differ(history):
    built = history(("a.txt", ORIGINAL), ("a.txt", filing(sheet(1, priced(FEATURES, HLD1X="4.10")), trunk_sheet())))
    assert findings(built) == ["conflicting_sheets"]
    assert [(amount, answers) for amount, _, _, answers in versions(built, "HLD1X")] == [
        ("4.00", False),
        ("4.10", True),
    ]


@pytest.mark.parametrize(
    ("cell", "found"),
    [("4.50 (I)", []), ("3.50 (R)", []), ("3.50 (I)", ["symbol_mismatch"]), ("4.00 (R)", ["symbol_mismatch"])],
)
def test_a_symbol_is_checked_against_its_row(history, cell, found):
    assert findings(history(ORIGINAL, sheet(1, priced(FEATURES, HLD1X=cell), **JUNE))) == found


def scaled(factor):
    return [
        (label, f"{float(rate) * factor:.2f}", f"{float(once) * factor:.2f}", code)
        for label, rate, once, code in FEATURES
    ]


@pytest.mark.parametrize(
    ("rows", "is_suspect"),
    [
        ([HOLDING], True),
        ([HOLDING, "(D)"], False),
        (FEATURES[:3], False),
        (scaled(1.5), False),
        (scaled(5), True),
        (scaled(0.1), True),
    ],
)
def test_a_revision_that_looks_like_damage(history, rows, is_suspect):
    assert bool(history(ORIGINAL, sheet(1, rows, **JUNE)).suspicions) == is_suspect


def test_a_file_that_is_replaced_or_cut_short_is_suspect(history):
    whole = filing(sheet("0.5", body="1.1   Scope of this tariff."), ORIGINAL)
    assert history(("a.txt", whole), ("a.txt", "Our new web site is coming soon.\n")).suspicions
    assert history(("a.txt", whole), ("a.txt", whole.partition("2.  Outward")[0])).suspicions


CLOSING = """3.    OFFICE FEATURE SERVICE

3.1   Availability

      Effective {}, this service is no longer available to new customers."""


def closed(built):
    return {str(rate[-1].rate.closed_to_new) for rate in built.rates}


def test_a_closure_on_an_unrevised_sheet_still_governs_a_revised_one(history):
    built = history(filing(sheet("0.5", body=CLOSING.format("March 1, 2020")), sheet(1, FEATURES)), REVISED)
    assert closed(built) == {"2020-03-01"}
    assert changes(built) == [("increased", "4.00", "4.50")]


def test_a_filing_closes_a_service_whose_rates_it_does_not_print(history):
    built = history(sheet(1, FEATURES), sheet("0.5", body=CLOSING.format("June 1, 2021"), effective="June 1, 2021"))
    assert closed(built) == {"2021-06-01"}


def test_a_changed_footnote_is_a_change_without_a_figure(history):
    rows = [("Call Holding, per line (Note 1)", *HOLDING[1:]), CHIME]
    old, new = (
        sheet(1, rows, after="Note 1:  Needs a tone line."),
        sheet(1, rows, after="Note 1:  Needs two lines.", **JUNE),
    )
    assert set(changes(history(old, new))) == {("footnotes", "Needs a tone line.", "Needs two lines.")}


FILINGS = [
    ORIGINAL,
    REVISED,
    filing(REVISED, trunk_sheet()),
    filing(
        sheet(1, [CHIME, "(D)", ROUTING], revision=2, effective="May 1, 2022"),
        sheet("1.1", [PAGING], effective="May 1, 2022"),
    ),
    sheet(1, [HOLDING, CHIME, ROUTING], revision=3, effective="May 1, 2031"),
    sheet(1, priced([HOLDING, CHIME], CHM2X="6.00"), revision=4, effective="May 1, 2024"),
    trunk_sheet(2, priced(TRUNKS, TKN5X="29.00"), revision=2, effective="May 1, 2022"),
    trunk_sheet(2, priced(TRUNKS, TKN5X="29.50"), revision=2, effective="May 1, 2022"),
]


def everything(built):
    rates = [
        [
            (each.rate_id, each.history_id, each.element_id, each.printing.held.origin, each.start, each.end)
            for each in rate
        ]
        for rate in built.rates
    ]
    return rates, [(each.difference, each.date) for each in built.changes], set(built.gaps), findings(built)


@given(st.lists(st.sampled_from(range(len(FILINGS))), min_size=2, unique=True))
def test_any_order_of_filings_gives_the_same_history(history, order):
    def arriving(numbers):
        return history(*((f"filing-{number}.txt", FILINGS[number]) for number in numbers))

    built = arriving(order)
    assert everything(built) == everything(arriving(sorted(order)))
    for rate in built.rates:
        days = [(each.start, each.end) for each in rate if not each.is_silent]
        assert all(end and end <= start for (_, end), (start, _) in zip(days, days[1:], strict=False))


@pytest.mark.parametrize("order", [1, -1])
def test_two_files_that_disagree_on_one_revision_leave_its_days_in_doubt(history, order):
    built = history(*[("a.txt", sheet(1, priced(FEATURES, HLD1X="4.10"))), ("b.txt", ORIGINAL)][::order])
    (gap,) = built.gaps
    assert (gap.sheet_key, gap.start, gap.end) == ("1", date(2020, 3, 1), None)
    assert "other rates in a.txt than in b.txt" in gap.message
