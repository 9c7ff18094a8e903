"""An organiser's list of people: read, checked, and written back with a column added."""

from vldp_core.people.reading import People, Person, fold_id, read_people
from vldp_core.people.writing import writing_rows

__all__ = ["People", "Person", "fold_id", "read_people", "writing_rows"]
