"""Every request goes to a server that the test starts on 127.0.0.1."""

import contextlib
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from ingest import limits
from ingest.model import UnreadableFile
from tariffdb.refresh import ingest, refresh, web
from tariffdb.refresh.sources import Source
from tests.invented_filings import ORIGINAL, REVISED, monthly, select, write


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.requests.append(SimpleNamespace(path=self.path, headers=self.headers, body=body))
        answers = self.server.answers.get(self.path, [(404, {}, "")])
        code, headers, text = answers.pop(0) if len(answers) > 1 else answers[0]
        if code is None:
            self.server.stopping.wait(5)
            return
        if "ETag" in headers and headers["ETag"] == self.headers.get("If-None-Match"):
            code, text = 304, ""
        self.send_response(code)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(text.encode())

    do_POST = do_GET

    def log_message(self, *arguments):
        pass


@contextlib.contextmanager
def serving():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.answers, server.requests, server.stopping = {}, [], threading.Event()
        server.host = f"127.0.0.1:{server.server_port}"
        server.url = f"http://{server.host}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.stopping.set()
        server.shutdown()


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with serving() as server:
        yield server


@pytest.fixture
def other_server():
    with serving() as server:
        yield server


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    pauses = []
    monkeypatch.setattr(
        web, "time", SimpleNamespace(sleep=pauses.append, time=web.time.time, monotonic=web.time.monotonic)
    )
    return pauses


@pytest.fixture
def fetch(server, tmp_path):
    def fetch(*answers, **options):
        server.answers["/a.txt"], url = list(answers), f"{server.url}/a.txt"
        with contextlib.closing(web.Web()) as client:
            return client.fetch(Source(url=url, **options), url, tmp_path, lambda origin: None).data

    return fetch


def test_an_index_page_is_followed_with_conditional_requests(server, other_server, tmp_path):
    database, index = (
        tmp_path / "tariffs.db",
        f'<a href="files/a.txt#top">A</a> <a href="{other_server.url}/b.txt">B</a> <a href="/about">C</a>',
    )
    server.answers = {"/": [(200, {}, index)], "/files/a.txt": [(200, {"ETag": '"1"'}, ORIGINAL)]}
    report = ingest(f"{server.url}/", database, pattern="*.txt", jobs=1)
    assert report.ok and other_server.host in report.warnings[0]
    assert not refresh(database).published
    assert server.requests[-1].headers["If-None-Match"] == '"1"'
    assert server.requests[-1].headers["User-Agent"].startswith("tariffdb/")
    server.answers["/files/a.txt"] = [(200, {"ETag": '"2"'}, REVISED)]
    assert refresh(database, jobs=1).ok
    server.answers["/"] = [(200, {}, "<p>We have moved.</p>")]
    assert not refresh(database).ok
    assert (monthly(database, "HLD1X"), monthly(database, "TKN5X")) == (["4.50"], ["31.00"])
    assert {request.path for request in server.requests} == {"/", "/files/a.txt"}
    assert other_server.requests == []


def test_retries_honour_retry_after(fetch, pauses):
    assert fetch((503, {"Retry-After": "7"}, ""), (500, {}, ""), (200, {}, "text")) == b"text"
    assert pauses == [7, 2]


@pytest.mark.parametrize(
    ("answer", "cause", "requests"),
    [
        ((500, {}, ""), "answered 500", 3),
        ((404, {}, ""), "answered 404", 1),
        ((429, {"Retry-After": "9000"}, ""), "wait of 9000", 1),
        ((200, {"Content-Length": "50"}, "cut"), "connection failed", 3),
        ((200, {"Content-Length": "5000"}, ""), "over the limit", 1),
        ((200, {}, "x" * 5000), "over the limit", 1),
        ((302, {"Location": "/a.txt"}, ""), "more than 5 times", 6),
    ],
)
def test_a_failure_is_bounded_and_named(fetch, server, monkeypatch, answer, cause, requests):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    with pytest.raises(UnreadableFile, match=f"a.txt.*{cause}"):
        fetch(answer)
    assert len(server.requests) == requests


def test_a_silent_server_times_out(fetch, monkeypatch):
    monkeypatch.setattr(web, "SECONDS_OF_SILENCE", 0.05)
    with pytest.raises(UnreadableFile, match="silent"):
        fetch((None, {}, ""))


def test_a_redirect_reaches_another_host_only_if_it_is_listed(fetch, other_server):
    other_server.answers["/b.txt"] = [(200, {}, "text")]
    redirect = (302, {"Location": f"{other_server.url}/b.txt"}, "")
    with pytest.raises(UnreadableFile, match="another host"):
        fetch(redirect)
    assert other_server.requests == []
    assert fetch(redirect, hosts=[other_server.host]) == b"text"


def test_a_redirect_never_leaves_http(fetch, tmp_path):
    with pytest.raises(UnreadableFile, match="file: address"):
        fetch((302, {"Location": write(tmp_path / "local.txt", ORIGINAL).as_uri()}, ""))


def test_the_webhook_gets_the_changes_even_after_a_failure(server, database, filings):
    settings = database.with_name("sources.toml")
    write(settings, f'webhook = "{server.url}/hook"\n{settings.read_text()}')
    write(filings / "revised.txt", REVISED)
    report = refresh(database, jobs=1)
    assert report.published and "webhook" in report.errors[0]
    server.answers["/hook"], server.requests[:] = [(204, {}, "")], []
    assert refresh(database).ok and refresh(database).ok
    (request,) = server.requests
    assert [(each["old"], each["new"]) for each in json.loads(request.body)["changes"]] == [("4.00", "4.50")]
    assert select(database, "SELECT count(unsent) FROM run") == [0]
