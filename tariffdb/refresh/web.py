"""Fetching over HTTP: conditional, bounded in time and size, and kept to the source's own hosts."""

import email.message
import email.utils
import time
from collections.abc import Callable
from dataclasses import dataclass
from html.parser import HTMLParser
from importlib.metadata import version
from pathlib import Path, PurePosixPath
from typing import Any, TypeVar

import httpx

from ingest import limits
from ingest.model import UnreadableFile
from ingest.readers.encoding import decode
from tariffdb.refresh.fetching import Fetched, Stamps
from tariffdb.refresh.sources import Source, origin_key
from tariffdb.store.keys import public_id

SECONDS_OF_SILENCE = 30.0
SECONDS_A_DOWNLOAD = 600.0
ATTEMPTS = 3
FIRST_PAUSE = 1.0  # seconds, doubled after each attempt
LONGEST_PAUSE = 60.0  # a server that asks for more is left until the next run
REDIRECTS = 5
LINKS_A_PAGE = 2000

_WORTH_RETRYING = {408, 425, 429, 500, 502, 503, 504}
_LATER = "Check the address, or try again later"

T = TypeVar("T")


class WebError(Exception):
    def __init__(self, cause: str, remedy: str = _LATER, *, may_pass: bool = False, pause: float = 0) -> None:
        super().__init__(cause)
        self.cause, self.remedy, self.may_pass, self.pause = cause, remedy, may_pass, pause


@dataclass
class _Answer:
    url: httpx.URL
    headers: httpx.Headers
    body: bytes | None  # None for "not modified"


class Web:
    def __init__(self) -> None:
        self._client = httpx.Client(
            headers={"User-Agent": f"tariffdb/{version('tariffdb')}"}, timeout=SECONDS_OF_SILENCE
        )

    def close(self) -> None:
        self._client.close()

    def links(self, source: Source) -> tuple[list[str], list[str]]:
        """The links of an index page that match its pattern, and the other hosts that such links lead to."""
        answer = self._get(source, source.url or "", {})
        page = _IndexPage(answer.url)
        page.feed(decode(answer.body or b"", _name(answer.url)))
        wanted = [url for url in page.links if source.admits(str(url), url.path, PurePosixPath(url.path).name)]
        own = [str(url) for url in wanted if _is_allowed(url, source)]
        foreign = sorted({url.netloc.decode() for url in wanted if not _is_allowed(url, source)})
        if not own:
            remedy = f"List {', '.join(foreign)} in its `hosts`" if foreign else "Check the page and the pattern"
            raise UnreadableFile(_name(answer.url), f'no link to its own host matches "{source.pattern}"', remedy)
        if len(own) > LINKS_A_PAGE:
            raise UnreadableFile(_name(answer.url), f"more than {LINKS_A_PAGE:,} links match", "Narrow the pattern")
        return own, foreign

    def fetch(self, source: Source, url: str, folder: Path, stamps: Stamps) -> Fetched:
        origin = origin_key(url, folder)
        answer = self._get(source, url, stamps(origin) or {})
        validators = {
            "If-None-Match": answer.headers.get("ETag"),
            "If-Modified-Since": answer.headers.get("Last-Modified"),
        }
        stamp = {name: value for name, value in validators.items() if value and value.isascii()}
        return Fetched(origin, _name(httpx.URL(url), answer.headers), answer.body, stamp)

    def post(self, url: str, body: str) -> None:
        """Send JSON. Raises WebError. A redirect is a failure, since it could lead anywhere."""

        def send() -> None:
            with self._client.stream(
                "POST", url, content=body, headers={"Content-Type": "application/json"}
            ) as response:
                _check_status(response)

        _with_retries(send)

    def _get(self, source: Source, url: str, conditions: dict[str, Any]) -> _Answer:
        try:
            return _with_retries(lambda: self._follow(source, httpx.URL(url), conditions))
        except WebError as error:
            name = url.rstrip("/").rpartition("/")[2].rpartition("@")[2].partition("?")[0]
            raise UnreadableFile(name, error.cause, error.remedy) from error

    def _follow(self, source: Source, url: httpx.URL, conditions: dict[str, Any]) -> _Answer:
        for _ in range(REDIRECTS + 1):
            with self._client.stream("GET", url, headers=conditions) as response:
                if response.status_code == httpx.codes.NOT_MODIFIED and conditions:
                    return _Answer(url, response.headers, None)
                if not response.has_redirect_location:
                    _check_status(response)
                    return _Answer(url, response.headers, _download(response))
                url = url.join(response.headers["Location"])
            if url.scheme not in ("http", "https"):
                raise WebError(f"it redirects to a {url.scheme}: address", "Give an http or https address")
            if not _is_allowed(url, source):
                host = url.netloc.decode()
                raise WebError(
                    f"it redirects to another host, {host}", f'If you trust it, add "{host}" to its `hosts` (--host)'
                )
        raise WebError(f"it redirects more than {REDIRECTS} times")


def _with_retries(attempt: Callable[[], T]) -> T:
    for number in range(1, ATTEMPTS + 1):
        try:
            return attempt()
        except WebError as error:
            failure = error
        except httpx.TimeoutException:
            failure = WebError(f"the server was silent for {SECONDS_OF_SILENCE:g} seconds", may_pass=True)
        except httpx.HTTPError as error:
            failure = WebError(f"the connection failed ({error})", may_pass=True)
        except (httpx.InvalidURL, UnicodeError) as error:
            failure = WebError(f"the address is not valid ({error})", "Check the address")
        if failure.pause > LONGEST_PAUSE:
            raise WebError(f"{failure.cause}, and asks for a wait of {failure.pause:.0f} seconds", "Try again later")
        if not failure.may_pass or number == ATTEMPTS:
            break
        time.sleep(max(failure.pause, FIRST_PAUSE * 2 ** (number - 1)))
    raise failure


def _check_status(response: httpx.Response) -> None:
    if not response.is_success or response.status_code == httpx.codes.PARTIAL_CONTENT:
        cause = f"the server answered {response.status_code} {response.reason_phrase}".strip()
        may_pass = response.status_code in _WORTH_RETRYING
        raise WebError(cause, may_pass=may_pass, pause=_retry_after(response.headers.get("Retry-After", "")))


def _retry_after(value: str) -> float:
    if value.isdecimal():
        return float(value)
    moment = email.utils.parsedate_tz(value)
    return email.utils.mktime_tz(moment) - time.time() if moment else 0


def _download(response: httpx.Response) -> bytes:
    too_large = WebError(
        f"it is over the limit of {limits.FILE_BYTES / limits.MEGABYTE:,.0f} MB", "Download and split it"
    )
    stated = response.headers.get("Content-Length", "")
    if stated.isdecimal() and int(stated) > limits.FILE_BYTES:
        raise too_large
    body, deadline = bytearray(), time.monotonic() + SECONDS_A_DOWNLOAD
    for chunk in response.iter_bytes():
        body += chunk
        if len(body) > limits.FILE_BYTES:
            raise too_large
        if time.monotonic() > deadline:
            raise WebError(f"it took more than {SECONDS_A_DOWNLOAD:g} seconds to download")
    return bytes(body)


def _is_allowed(url: httpx.URL, source: Source) -> bool:
    """Another port is another host, but a move from http to https is not."""
    own, listed = httpx.URL(source.url or ""), {host.lower() for host in source.hosts}
    return (url.host, url.port) == (own.host, own.port) or not listed.isdisjoint([url.host, url.netloc.decode()])


def _name(url: httpx.URL, headers: httpx.Headers | None = None) -> str:
    """The file's name. Where only the query tells documents apart, a digest of it is part of the name."""
    message = email.message.Message()
    message["Content-Disposition"] = headers.get("Content-Disposition", "") if headers else ""
    if given := PurePosixPath((message.get_filename() or "").replace("\\", "/")).name:
        return given
    path = PurePosixPath(PurePosixPath(url.path).name or url.host)
    is_document = path.suffix.lower() in (".pdf", ".txt", ".md", ".docx", ".zip")
    return path.name if is_document or not url.query else f"{path.stem}-{public_id('', url.query)[:6]}{path.suffix}"


class _IndexPage(HTMLParser):
    def __init__(self, url: httpx.URL) -> None:
        super().__init__()
        self.base = url
        self.links: dict[httpx.URL, None] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag not in ("a", "base") or not (target := dict(attrs).get("href")):
            return
        try:
            url = self.base.join(target.strip()).copy_with(fragment=None)
        except (httpx.InvalidURL, ValueError):
            return
        if tag == "base":
            self.base = url
        elif url.scheme in ("http", "https"):
            self.links[url] = None
