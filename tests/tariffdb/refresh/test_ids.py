"""People store these ids and link to them, so a test here that fails means that a release would break their links."""

from tariffdb.refresh import correct, ingest, refresh, rollback
from tariffdb.refresh.sources import origin_key
from tests.invented_filings import REVISED, select, write

NEW_PRICE = "FROM rate_sheet WHERE amount_exact = '4.50'"


def test_the_ids_of_a_filing_are_fixed(database, filings):
    write(filings / "revised.txt", REVISED)
    refresh(database, jobs=1)
    assert select(database, f"SELECT rate_id, history_id, element_id {NEW_PRICE}") == [
        ("r4d0423e3508e3b7", "hb33d8891e9992c0", "ec2d12266b0b8b41")
    ]
    assert select(database, "SELECT change_id FROM change_log") == ["xfc9c6511bafb9e8"]
    assert origin_key(filings / "revised.txt", database.parent) == "o2245c0af8065807"


def test_a_correction_does_not_announce_a_change_again(database, filings):
    write(filings / "revised.txt", REVISED)
    refresh(database, jobs=1)
    changes = select(database, "SELECT change_id FROM change_log")
    (line,) = select(database, f"SELECT source_line {NEW_PRICE}")
    entry = {"tariff": "wrenfield", "file": "revised.txt", "line": line, "nth": 1, "reason": "Misprinted"}
    assert correct("rate", entry | {"set": {"usocs": "HLD1Y"}}, database).changes == []
    assert select(database, "SELECT change_id FROM change_log") == changes


def test_an_id_leads_to_its_rate_after_its_file_moves_to_another_tariff(database, filings):
    first = select(database, "SELECT rate_id, description FROM rate ORDER BY id")
    led_to = "SELECT former_id, description FROM rate_alias JOIN rate USING (rate_id)"
    for slug in ("idaho", "wrenfield-idaho"):
        ingest(filings, database, slug)
        assert set(first) <= set(select(database, led_to))
    rollback(database)
    rollback(database)
    assert select(database, "SELECT rate_id, description FROM rate ORDER BY id") == first
    assert set(first).isdisjoint(select(database, led_to))
