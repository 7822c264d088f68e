"""The data dictionary, drawn from the models and views. Each database keeps it in its `data_dictionary` table."""

import inspect
from collections.abc import Iterator
from typing import Any, NamedTuple

from tariffdb.store.schema import Table
from tariffdb.store.views import VIEWS, Computed, View


class Entry(NamedTuple):
    table_name: str
    is_view: bool
    column_name: str | None
    type: str | None
    refers_to: str | None
    description: str


def entries() -> list[Entry]:
    """The views, then the tables; each is followed by its columns."""
    tables = [entry for model in _models(Table) for entry in _table_entries(model)]
    columns = {f"{entry.table_name}.{entry.column_name}": entry for entry in tables}
    return [entry for view in VIEWS for entry in _view_entries(view, columns)] + tables


def _models(base: Any) -> list[Any]:
    found = [base] if hasattr(base, "__table__") else [each for sub in base.__subclasses__() for each in _models(sub)]
    order = list(Table.metadata.tables)
    return sorted(found, key=lambda model: order.index(model.__tablename__))


def _table_entries(model: Any) -> Iterator[Entry]:
    name = model.__tablename__
    yield Entry(name, False, None, None, None, inspect.cleandoc(model.__doc__))
    for column in model.__table__.columns:
        target = next((key.target_fullname for key in column.foreign_keys), None)
        sql_type = str(column.type).replace("VARCHAR", "TEXT").replace("FLOAT", "REAL")
        yield Entry(name, False, column.name, sql_type, target, model.model_fields[column.name].description)


def _view_entries(view: View, columns: dict[str, Entry]) -> Iterator[Entry]:
    yield Entry(view.name, True, None, None, None, view.description)
    for column in view.columns:
        if isinstance(column, Computed):
            yield Entry(view.name, True, column.name, column.type, None, column.description)
        else:
            source, _, name = column.partition(" AS ")
            entry = columns[source]
            yield entry._replace(table_name=view.name, is_view=True, column_name=name or entry.column_name)
