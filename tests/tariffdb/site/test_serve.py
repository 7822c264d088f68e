import socket

import httpx
import pytest
from click.testing import CliRunner

from tariffdb.cli import main
from tariffdb.refresh import ingest, refresh
from tests.invented_filings import ORIGINAL, REVISED, write
from tests.tariffdb.site.visiting import serving


def test_a_running_server_shows_a_refresh_without_a_restart(tmp_path):
    database = tmp_path / "tariffs.db"
    write(tmp_path / "filings" / "wrenfield.txt", ORIGINAL)
    assert ingest(tmp_path / "filings", database, jobs=1).published
    pages = ["/-/search?q=HLD1X", "/-/quote?tariff=wrenfield&item=HLD1X", "/-/changes.atom", "/tariffs/current_rates"]
    with serving(database) as address, httpx.Client(base_url=address, trust_env=False, timeout=60) as client:
        assert address.startswith("http://127.0.0.1:")
        assert [page for page in pages if "$4.50" in client.get(page).raise_for_status().text] == []
        write(tmp_path / "filings" / "revised.txt", REVISED)
        assert refresh(database, jobs=1).published
        assert [page for page in pages if "$4.50" in client.get(page).text] == pages


def test_a_port_in_use_is_refused(samples):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = CliRunner().invoke(main, ["serve", "--db", str(samples), "--port", str(taken.getsockname()[1])])
    assert result.exit_code == 1
    assert "choose another with --port" in result.output


def test_a_missing_database_is_refused_and_not_made(tmp_path):
    result = CliRunner().invoke(main, ["serve", "--db", str(tmp_path / "tariffs.db")])
    assert result.exit_code == 1
    assert "tariffdb ingest" in result.output
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("text", "message"), [(None, "Cannot read"), ("just words", "not Datasette metadata")])
def test_unusable_metadata_is_refused(samples, tmp_path, text, message):
    if text:
        write(tmp_path / "login.yml", text)
    result = CliRunner().invoke(main, ["serve", "--db", str(samples), "--metadata", str(tmp_path / "login.yml")])
    assert result.exit_code == 1
    assert message in result.output
