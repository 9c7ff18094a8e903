"""The one hook that a plugin implements, and what it returns."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import pluggy

from vldp_core.groups.interface import Group

PROJECT = "vldp"
ENTRY_POINT_GROUP = "vldp.backends"

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@dataclass(frozen=True, kw_only=True)
class Backend:
    """One library's implementation of one group, described without importing that library."""

    group: str
    """The name that surveys use. All backends of one group produce the same bytes."""
    name: str
    element_size: int
    constant_time: bool
    """Whether the methods that take secret scalars use only constant-time routines."""
    load: Callable[[], Group[Any]]
    """Imports the library and builds the group. Whatever it raises is shown as the reason."""
    priority: int = 0
    """The highest that loads is the group's default. The built-in backends have 0."""

    def __post_init__(self) -> None:
        for name in (self.group, self.name):
            if not re.fullmatch(r"[a-z0-9][a-z0-9_-]*", name):
                raise ValueError(f"{name!r} is not a name: use a-z, 0-9, '-' and '_'")
        if not isinstance(self.priority, int):
            raise TypeError(f"priority must be an integer, not {self.priority!r}")


@hookspec
def vldp_backends() -> Iterable[Backend]:
    """Return or yield the backends that this plugin provides."""
    return ()
