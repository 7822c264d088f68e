import functools

import pytest

from ingest.model import document_to_json, json_to_document
from ingest.parse import parse_bytes
from tariffdb.store.history import build_history
from tariffdb.store.history.records import Held


@functools.cache
def _extracted(text, name):
    return document_to_json(parse_bytes(text.encode(), name))


@pytest.fixture(scope="session")
def history():
    """The history of filings that arrive in the order given. Each is a text, or a file name and a text."""

    def build(*filings):
        named = [each if isinstance(each, tuple) else (f"filing-{at}.txt", each) for at, each in enumerate(filings)]
        documents = [
            Held(json_to_document(_extracted(text, name), name), name, arrival, f"day {arrival}")
            for arrival, (name, text) in enumerate(named)
        ]
        return build_history("wrenfield", documents)

    return build
