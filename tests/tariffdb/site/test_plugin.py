"""What the plugin adds to Datasette's own pages, and what it leaves alone."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from datasette.app import Datasette

from tariffdb.site.catalogue import canned_queries
from tests.tariffdb.site.visiting import LARKMOOR, Visitor, link, of_class, words

_ANSWERS = [
    ("rates_on_a_date", {"date": "2025-06-30", "usoc": "lpcnm"}, "amount_exact", ["85.00", "75.00"]),
    ("rates_on_a_date", {"date": "2025-07-01", "usoc": "LPPKT"}, "amount_exact", []),
    ("term_savings", {"tariff": "quillfern-price-list"}, "percent_saved", [18.4, 18.0, 15.7, 11.8, 11.6, 9.3]),
    ("usoc_across_carriers", {"usoc": "tevc2"}, "amount_exact", ["60.00", "22.00"]),
    ("largest_increases", {}, "percent", [37.5, 7.6, 7.2]),
    ("largest_increases", {"since": "2025-07-02"}, "percent", []),
    ("services_closing", {"after": "2022-01-01"}, "date", ["2022-06-01"]),
    ("rates_by_footnote", {"words": "Battery"}, "usocs", ["TEBB8"]),
    ("rates_by_amount", {"amount": "$1,150"}, "usocs", ["TEP1G"]),
    ("rate_history", {"usoc": "LPPKT"}, "effective_to", ["2025-07-01", "2025-07-01"]),
    ("grandfathered_rates", {}, "usocs", ["LDD96", "LDD96", "LDD19", "LDD19", "LDD56", "LDD56"]),
    ("unpriced_elements", {"tariff": LARKMOOR}, "usocs", ["LSR9X", "LSR9X"]),
    ("pricing_rules", {"kind": "termination"}, "citation", ["2.4.B", "1.4", "7.5"]),
]


@pytest.mark.parametrize(("name", "parameters", "column", "expected"), _ANSWERS)
def test_a_canned_query_answers_its_question(site, name, parameters, column, expected):
    rows = site.get(f"/tariffs/{name}.json", _shape="array", **parameters).json()
    assert [row[column] for row in rows] == expected


@pytest.mark.parametrize("name", canned_queries())
def test_a_canned_query_opens_with_its_fields_empty(site, name):
    assert name in {answer[0] for answer in _ANSWERS}
    assert canned_queries()[name]["title"] in words(site.page(f"/tariffs/{name}"))


@pytest.mark.parametrize(
    ("view", "typed", "count"),
    [("rate_sheet", "LPCNM", 4), ("current_rates", "LPCNM", 2), ("footnote_index", "battery", 1),
     ("paragraph_index", "both directions", 2)],
)  # fmt: skip
def test_the_views_can_be_searched(site, view, typed, count):
    assert len(site.get(f"/tariffs/{view}.json", _search=typed).json()["rows"]) == count


def test_the_views_have_facets(site):
    facets = site.get("/tariffs/current_rates.json", tariff="thistledown-ethernet").json()["facet_results"]
    assert {each["value"]: each["count"] for each in facets["kind"]["results"]} == {"recurring": 19, "nonrecurring": 10}


def test_a_view_has_descriptions_money_as_printed_and_links_to_the_pages(site):
    page = site.page("/tariffs/current_rates", amount_exact="0.190")
    assert "Dollars, as a number" in of_class(page, "column-descriptions")[0]
    assert of_class(page, "money") == ["$0.190"]
    assert of_class(site.page(page.xpath("//td[contains(@class, 'col-rate_id')]/a/@href")[0]), "big") == ["$0.190"]


@pytest.fixture(scope="module")
def other(tmp_path_factory):
    """Has tables and columns named like ours."""
    path = tmp_path_factory.mktemp("other") / "other.db"
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(
            "CREATE TABLE source_copy (rate_id, amount, note); INSERT INTO source_copy VALUES ('r1', 1.5, '=1+1')"
        )
    return str(path)


@pytest.fixture(scope="module")
def mixed(other, samples, hostile, tmp_path_factory):
    folder = tmp_path_factory.mktemp("mixed")
    with closing(Visitor(Datasette([other, shutil.copy(samples, folder), shutil.copy(hostile, folder)]))) as visitor:
        yield visitor


def test_another_database_in_the_same_datasette_is_left_alone(mixed):
    table = mixed.page("/other/source_copy")
    assert table.find_class("money") == table.xpath("//td[contains(@class, 'col-rate_id')]/a") == []
    assert table.xpath("//link[contains(@href, 'tariffdb')]") == []
    assert mixed.csv("/other/source_copy.csv")[0]["note"] == "=1+1"
    assert mixed.get("/other.json").json()["queries"] == []
    assert "other.db" in mixed.get("/other.json", sql="SELECT file FROM pragma_database_list()").text
    assert link(mixed.page("/"), "other") == "/other"
    assert mixed.get("/other/-/search").is_client_error


def test_each_tariff_database_has_its_own_pages(mixed):
    assert of_class(mixed.page("/-/search", q="LPCNM"), "price") == ["$60.00", "$75.00"]
    address = link(mixed.page("/hostile/-/search", q="HLD1X"), "$4.00")
    assert address.startswith("/hostile/-/rate/")
    assert of_class(mixed.page(address), "big") == ["$4.00"]


def test_a_datasette_with_no_tariffs_gains_nothing(other):
    with closing(Visitor(Datasette([other]))) as site:
        assert site.get("/-/search").status_code == 404
        assert site.get("/-/metadata.json").json() == {}
        assert "Quote" not in words(site.page("/"))


def test_the_pages_work_under_a_path_prefix(samples, tmp_path):
    with closing(Visitor(Datasette([shutil.copy(samples, tmp_path)], settings={"base_url": "/rates/"}))) as site:
        addresses = [address for _, _, address, _ in site.page("/-/search", q="LCT15").iterlinks()]
    assert [address for address in addresses if not address.startswith(("/rates/", "#"))] == []
    assert "/rates/-/usoc/LCT15" in addresses


def test_importing_the_api_loads_no_web_server():
    script = "import sys, tariffdb.api; print([name for name in ('datasette', 'uvicorn') if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
