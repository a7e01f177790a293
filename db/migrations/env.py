"""Alembic's entry point. `ridepool.store.versions.migrate` supplies the open transaction."""

from alembic import context

from ridepool.store.versions import VERSION_TABLE

context.configure(
    connection=context.config.attributes["connection"],
    version_table=VERSION_TABLE,
    transactional_ddl=True,
)
context.run_migrations()
