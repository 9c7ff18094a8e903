"""Run by Alembic, on the connection that `schema.upgrade` hands it."""

from alembic import context

from vldp_core.collector.storage.schema import version

context.configure(connection=context.config.attributes["connection"], version_table=version.name)
context.run_migrations()
