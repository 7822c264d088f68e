"""Alembic's entry point, run by `upgrade` on a connection that is already in a transaction."""

from alembic import context

from tariffdb.store.migrations import is_modelled
from tariffdb.store.schema import Table

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=Table.metadata,
    include_name=is_modelled,
    render_as_batch=True,
)
context.run_migrations()
