"""The totals are those worked in tariffdb/samples/README.md."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from tariffdb.site.instance import make_site
from tests.tariffdb.site.visiting import LARKMOOR, Visitor, link, of_class, rate_id, texts

ORDER = {
    "tariff": LARKMOOR,
    "date": "2025-09-01",
    "term_months": "36",
    "item": ["LCT15", "LMFXD", "LMPML", "LPR23", "two-way B channel"],
    "quantity": ["2", "", "", "", "23"],
    "miles": ["", "12.3", "12.3", "", ""],
}


def totals(page):
    return [total.split()[0] for total in texts(page, "//dl[@class='totals']//dd")]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, ["$1,204.10", "$1,469.00", "$44,816.60"]),
        ({"ask": "terminate", "after_months": "24"}, ["$7,224.60"]),
        ({"ask": "cancel", "after": "DI"}, ["$514.15"]),
        ({"ask": "credit", "outage_minutes": "1440"}, ["$40.14"]),
    ],
)
def test_each_question_is_answered(site, options, expected):
    assert totals(site.page("/-/quote", **ORDER, **options)) == expected


def test_a_line_shows_its_arithmetic_and_links_to_its_rate(site, samples):
    line = site.page("/-/quote", **ORDER).xpath("//tbody/tr")[0]
    assert "2 x 146.00" in of_class(line, "under")[0]
    assert link(line, "§ 3.2.A.1") == f"/-/rate/{rate_id(samples, 'LCT15', '146.00')}"


def test_the_shared_link_fixes_the_date_and_gives_the_same_answer(site):
    page = site.page("/-/quote", **{**ORDER, "date": ""})
    address = link(page, "A link to this answer")
    assert "date=2" in address
    assert totals(site.page(address)) == totals(page) != []


def test_a_rates_page_leads_to_its_quote(site, samples):
    address = link(site.page(f"/-/rate/{rate_id(samples, 'TEP50', '310.00')}"), "Quote this")
    assert totals(site.page(address))[:2] == ["$310.00", "$400.00"]


def test_a_chosen_rate_brings_the_installation_printed_under_its_code_in_another_table(site, samples):
    address = link(site.page(f"/-/rate/{rate_id(samples, 'LCT15', '146.00')}"), "Quote this")
    assert totals(site.page(address))[:2] == ["$146.00", "$450.00"]


def test_a_refusal_names_a_chosen_rate_by_its_words(site, samples):
    page = site.page("/-/quote", tariff=LARKMOOR, rate=rate_id(samples, "LDD96", "58.00"))
    assert "“Local Channel, each” is closed" in of_class(page, "help")[0]


def test_a_rate_for_a_tier_is_quoted_at_the_tiers_least_quantity(samples, tmp_path):
    copy, tiered = shutil.copy(samples, tmp_path), rate_id(samples, "TEVC2", "22.00")
    with closing(sqlite3.connect(copy)) as connection, connection:
        tier = "INSERT INTO qualifier (rate_id, name, text, low, above) VALUES (?, 'quantity_tier', 'Over 4', '4', 1)"
        connection.execute(tier, [tiered])
    with closing(Visitor(make_site(copy))) as site:
        assert totals(site.page(link(site.page(f"/-/rate/{tiered}"), "Quote this")))[0] == "$110.00"


def test_an_item_that_fits_several_elements_offers_a_choice(site):
    page = site.page("/-/quote", tariff=LARKMOOR, item="B channel")
    assert texts(page, "//h2") == ["Which one do you mean?"]
    chosen = [totals(site.page(address))[0] for address in page.xpath("//a[. = 'Use this']/@href")]
    assert set(chosen) == {"$19.00", "$14.50"}


@pytest.mark.parametrize(
    ("order", "advice"),
    [
        ({"item": "LDD96"}, "tick “Already in service”"),
        ({"item": "LMPML"}, "miles"),
        ({"item": "LSR9X"}, "ICB"),
        ({"item": "LCT15", "tariff": ""}, "Choose the tariff"),
        ({"item": "LCT15", "tariff": "nothing"}, "nothing"),
        ({"item": "LCT15", "date": "soon"}, "Write it as 2025-07-01"),
        ({"item": "LCT15", "quantity": "two"}, "quantity"),
        ({"item": "LCT15", "ask": "terminate"}, "Fill in the months in service"),
    ],
)
def test_a_refusal_reads_as_help_and_keeps_the_form(site, samples, order, advice):
    page = site.page("/-/quote", **{"tariff": LARKMOOR, **order})
    (refusal,) = of_class(page, "help")
    assert advice in refusal
    assert samples.parent.name not in refusal
    assert totals(page) == []
    assert page.xpath("//input[@name='item']/@value")[0] == order["item"]
