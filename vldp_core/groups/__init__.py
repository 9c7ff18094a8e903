"""Prime-order groups: the interface that backends implement, and how they are found."""

from vldp_core.groups.interface import DecodeError, Group

__all__ = ["DecodeError", "Group"]
