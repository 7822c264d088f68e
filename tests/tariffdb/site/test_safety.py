"""Tariff text stays text, the site writes nothing, and it tells nothing of the machine."""

import csv
import io
from contextlib import closing
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffdb.site.csv_guard import defuse_rows
from tariffdb.site.instance import make_site
from tariffdb.spreadsheets import defuse
from tests.invented_filings import select
from tests.tariffdb.site.databases import FORMULAS, MARKUP
from tests.tariffdb.site.visiting import Visitor, of_class, rate_id, texts


@pytest.mark.parametrize(
    "address",
    [
        "/",
        "/-/search?q=relay",
        "/-/search?q=onerror&in=footnote",
        "/-/search?q=onerror&in=paragraph",
        "/-/tariff/hostile",
        "/-/tariff/hostile/text",
        "/-/rate/{relay}?correct=1",
        "/-/rate/{corrected}",
        "/-/usoc/RLY1X",
        "/-/quote?tariff=hostile&item=RLY1X",
        f"/-/quote?tariff=hostile&item={MARKUP}z",
        "/-/changes",
        "/-/source/{file}",
        "/hostile/rate_sheet",
        "/hostile?sql=SELECT element AS tariff, element AS usocs, NULL AS amount, element AS printed FROM rate",
        f"/-/usoc/{MARKUP}",
        f"/-/tariff/{MARKUP}",
    ],
)
def test_markup_is_shown_and_never_run(hostile_site, hostile, address):
    ids = {"relay": rate_id(hostile, "RLY1X", "7.70"), "corrected": rate_id(hostile, "NGT3X", "19.00")}
    address = address.format(**ids, file=select(hostile, "SELECT sha256 FROM document")[0])
    page = hostile_site.page(address, status=404 if address.endswith(MARKUP) else 200)
    assert MARKUP in page.text_content()
    assert page.xpath("//*[@onerror] | //script[contains(., 'ALERT')]") == []


def test_markup_in_the_feed_is_plain_text(hostile_site):
    feed = ElementTree.fromstring(hostile_site.get("/-/changes.atom").content)
    (entry,) = (each for each in feed.findall("{*}entry") if "RLY1X" in each.findtext("{*}title"))
    title, summary = entry.find("{*}title"), entry.find("{*}summary")
    assert MARKUP in title.text and MARKUP in summary.text
    assert (title.get("type", "text"), summary.get("type", "text")) == ("text", "text")


def test_pages_forbid_other_hosts_and_inline_scripts(site):
    assert site.get("/").headers["content-security-policy"].startswith("default-src 'self';")


@pytest.mark.parametrize(
    "address",
    [
        "/-/tariff/hostile/rates.csv",
        "/hostile/current_rates.csv",
        "/hostile/current_rates.csv?_stream=on&_dl=on",
        "/hostile/rates_on_a_date.csv",
        "/hostile.csv?sql=SELECT * FROM current_rates",
    ],
)
def test_no_csv_has_a_formula_and_negative_amounts_stay_numbers(hostile_site, address):
    rows = hostile_site.csv(address)
    assert {f"'{formula}" for formula in FORMULAS} <= {row["element"] for row in rows}
    cells = {cell for row in rows for cell in row.values()}
    assert {float(cell) for cell in cells if cell.startswith("-")} == {-2.5}
    assert [cell for cell in cells if cell.startswith(("=", "+", "@"))] == []


def test_headings_are_guarded_and_small_amounts_are_not(site):
    assert site.csv("/tariffs.csv", sql='SELECT -0.00005 AS "=1+1"') == [{"'=1+1": "-5e-05"}]


def test_json_is_left_as_printed(hostile_site):
    assert FORMULAS[0] in hostile_site.get("/hostile.json", sql="SELECT element FROM rate", _shape="arrayfirst").json()


@given(st.lists(st.text('=+-@\t\r\n", a1', max_size=6), min_size=2, max_size=4))
def test_the_guard_changes_only_the_start_of_a_cell(cells):
    written = io.StringIO()
    csv.writer(written).writerow(cells)
    assert list(csv.reader(io.StringIO(defuse_rows(written.getvalue()), newline=""))) == [list(map(defuse, cells))]


def test_nothing_can_be_written(site):
    assert site.request("POST", "/-/quote").status_code == 405
    for sql in ("DELETE FROM finding", "WITH one AS (SELECT 1) DELETE FROM finding"):
        assert site.get("/tariffs.json", sql=sql).status_code == 400
    assert len(site.page("/-/review").find_class("finding")) == 1


@pytest.mark.parametrize(
    "address",
    ["/-/databases.json", "/-/metadata.json", "/.json", "/tariffs.json?sql=SELECT * FROM pragma_database_list()"],
)
def test_datasette_tells_no_local_path(site, samples, address):
    response = site.get(address)
    assert response.status_code == 200
    assert samples.parent.name not in response.text


def test_a_database_that_has_gone_is_reported_without_its_path(samples, tmp_path):
    copy = tmp_path / "tariffs.db"
    copy.write_bytes(samples.read_bytes())
    with closing(Visitor(make_site(copy))) as site:
        copy.unlink()
        page = site.page("/-/search", status=503)
    assert texts(page, "//h1") == ["The database cannot be opened"]
    assert tmp_path.name not in of_class(page, "empty")[0]


@pytest.mark.parametrize("metadata", [{"allow": {"id": "*"}}, {"databases": {"tariffs": {"allow": {"id": "*"}}}}])
def test_a_login_covers_every_page_picture_feed_and_download(samples, metadata):
    (pdf,) = select(samples, "SELECT sha256 FROM document WHERE media = 'pdf'")
    addresses = ["/", "/-/search?q=port", "/-/changes.atom", "/-/tariff/thistledown-ethernet/rates.csv"]
    addresses += [f"/-/source/{pdf}/1.png", f"/-/source/{pdf}/original", "/tariffs/rate_sheet.csv"]
    with closing(Visitor(make_site(samples, metadata))) as site:
        assert {site.get(address).status_code for address in addresses} == {403}
        cookies = {"ds_actor": site.datasette.sign({"a": {"id": "analyst"}}, "actor")}
        assert {site.request("GET", address, cookies=cookies).status_code for address in addresses} == {200}
