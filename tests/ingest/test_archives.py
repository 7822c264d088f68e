"""Invented ZIPs."""

import pytest

from ingest import limits
from ingest.archives import SourceFile, expand
from ingest.model import UnreadableFile
from tests.ingest.readers.invented import docx, zipped


def test_members_come_in_order_of_name_without_litter_or_a_way_out():
    inner = zipped({"c.txt": "c"})
    members = {"b é.txt": "b", "../../a.txt": "a", "__MACOSX/._a.txt": "", "~$b.docx": "", "more\\inner.zip": inner}
    assert [(file.name, file.data) for file in expand("filing.zip", zipped(members))] == [
        ("filing.zip/a.txt", b"a"),
        ("filing.zip/b é.txt", b"b"),
        ("filing.zip/more/inner.zip/c.txt", b"c"),
    ]


@pytest.mark.parametrize("data", [b"Port $4.16", docx("<w:p/>")], ids=["text", "docx"])
def test_any_other_file_is_its_own_only_member(data):
    assert expand("a.zip", data) == [SourceFile("a.zip", data)]


def nested(depth):
    return zipped({"inner.zip": nested(depth - 1)}) if depth else b"Port $4.16"


@pytest.mark.parametrize(
    ("cause", "data"),
    [
        ("no files in it", zipped({})),
        ("truncated or damaged ZIP", zipped({"a.txt": "Port $4.16"})[:40]),
        ("nested more than 3 deep", nested(4)),
        ("more than 5 files", zipped({f"{at}.zip": zipped({"a": "a", "b": "b"}) for at in range(3)})),
        ("more than 1 MB when unpacked", zipped({"a.txt": "0" * 2 * limits.MEGABYTE})),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_zip_is_refused(monkeypatch, cause, data):
    monkeypatch.setattr(limits, "ZIP_MEMBERS", 5)
    monkeypatch.setattr(limits, "ZIP_UNPACKED_BYTES", limits.MEGABYTE)
    with pytest.raises(UnreadableFile, match=f"filing.zip.*{cause}"):
        expand("filing.zip", data)
