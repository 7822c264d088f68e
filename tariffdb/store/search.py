"""Full-text search, and codes that look alike."""

import re

SEARCHED = {"rate": "description, usocs, citation", "footnote": "text", "paragraph": "heading, text, citation"}
"""Each table here has an FTS5 index of these columns, named `<table>_fts`, whose rowid is the table's id."""

_LOOK_ALIKES = str.maketrans("OI", "01")


def index_sql(table: str) -> str:
    # Datasette notices an index only when the content table is in double quotes.
    return (
        f'CREATE VIRTUAL TABLE {table}_fts USING fts5({SEARCHED[table]}, content="{table}", content_rowid="id", '
        "tokenize='porter unicode61 remove_diacritics 2')"
    )


def words_to_query(text: str) -> str | None:
    """An FTS5 query for rows that hold all the words, whatever was typed. None if the text has no word."""
    phrases = [" ".join(parts) for word in text.split() if (parts := re.findall(r"[^\W_]+", word))]
    return " ".join(f'"{phrase}"' for phrase in phrases) or None


def usoc_shape(code: str) -> str:
    """What codes have in common when they differ only by letter case, 0 and O, or 1 and I."""
    return code.replace("l", "1").upper().translate(_LOOK_ALIKES)
