"""Pieces of SQL that the suites share."""


def place(alias: str) -> str:
    return ", ".join(f"{alias}.{name}" for name in ("document_id", "sheet_id", "source_page", "source_line", "box"))


def rate_place(alias: str) -> str:
    return f"{place(alias)}, {alias}.rate_id"


def still_printed(alias: str) -> str:
    """The row's sheet has not given way to another printing, so that one fault is reported once."""
    return f"EXISTS (SELECT 1 FROM sheet WHERE sheet.id = {alias}.sheet_id AND sheet.superseded = 0)"


def same_line(one: str, other: str) -> str:
    return " AND ".join(f"{one}.{name} IS {other}.{name}" for name in ("document_id", "source_page", "source_line"))
