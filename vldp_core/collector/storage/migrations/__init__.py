"""Alembic's scripts. A released migration never changes: add one, and list it in `schema`."""
