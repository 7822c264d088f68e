import re
import runpy
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tariffdb.site.catalogue import canned_queries
from tariffdb.store.views import VIEWS

ROOT = Path(__file__).parents[3]
QUERYING = (ROOT / "docs" / "querying.md").read_text(encoding="utf-8")


def test_the_schema_page_is_current():
    script = runpy.run_path(str(ROOT / "scripts" / "write_schema_doc.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "run `python scripts/write_schema_doc.py`"


@pytest.mark.parametrize("recipe", re.findall(r"```sql\n(.*?)```", QUERYING, re.DOTALL), ids=lambda sql: sql[7:30])
def test_a_cookbook_query_gives_the_answer_printed_under_it(samples, recipe):
    with closing(sqlite3.connect(samples)) as connection:
        answer = [" | ".join(map(str, row)) for row in connection.execute(recipe)]
    assert answer == re.findall(r"^-- (.*)", recipe, re.MULTILINE) != []


def test_every_view_is_documented():
    assert [view.name for view in VIEWS if f"`{view.name}`" not in QUERYING] == []


@pytest.mark.parametrize("name", canned_queries())
def test_a_canned_query_is_documented_with_its_fields(name):
    (fields,) = re.findall(rf"^\| `{name}` \|.*\| (.*) \|$", QUERYING, re.MULTILINE)
    assert set(re.findall(r"\w+", fields)) == set(re.findall(r":(\w+)", canned_queries()[name]["sql"]))
