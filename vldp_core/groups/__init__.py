"""Prime-order groups: the interface that backends implement, and how they are found."""

from vldp_core.groups.hooks import Backend, hookimpl
from vldp_core.groups.interface import DecodeError, Group
from vldp_core.groups.registry import BackendStatus, list_backends, load_group, select_backend

__all__ = [
    "Backend",
    "BackendStatus",
    "DecodeError",
    "Group",
    "hookimpl",
    "list_backends",
    "load_group",
    "select_backend",
]
