"""Chooses among the installed backends, and loads each at most once."""

import threading
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.metadata import EntryPoint
from typing import Any

from vldp_core.errors import InputError
from vldp_core.groups.discovery import backends_of, installed_plugins
from vldp_core.groups.hooks import Backend
from vldp_core.groups.interface import Group

UNKNOWN_GROUP = "?"


@dataclass(frozen=True)
class BackendStatus:
    """An installed backend, and why it cannot be used if it cannot.

    A plugin too broken to describe itself has the group "?", its own name, and a size of 0.
    """

    group: str
    backend: str
    available: bool
    element_size: int
    constant_time: bool
    problem: str | None


class Registry:
    """The backends of some plugins. Of two that conflict, the earlier one stands."""

    def __init__(self, plugins: Iterable[EntryPoint]) -> None:
        self._groups: dict[str, dict[str, Backend]] = {}
        self._rejected: list[BackendStatus] = []
        self._outcomes: dict[tuple[str, str], Group[Any] | str] = {}
        self._loading = threading.RLock()  # A backend may load another, to wrap it.
        for plugin in plugins:
            self._register(plugin)

    def select(self, group: str, name: str | None = None) -> tuple[Backend, Group[Any]]:
        """Load the named backend of a group, or else the fastest that works."""
        problems = []
        for backend in self._candidates(group, name):
            outcome = self._load(backend)
            if isinstance(outcome, Group):
                return backend, outcome
            problems.append(f"backend {backend.name} failed to load ({outcome})")
        raise InputError(f"cannot use group {group}: {'; '.join(problems)}")

    def statuses(self) -> list[BackendStatus]:
        """Try every backend. Each group's are listed together, fastest first."""
        statuses = []
        for group in sorted(self._groups):
            for backend in self._candidates(group, None):
                outcome = self._load(backend)
                statuses.append(_status(backend, outcome if isinstance(outcome, str) else None))
        return statuses + self._rejected

    def _register(self, plugin: EntryPoint) -> None:
        try:
            backends = backends_of(plugin)
        except (Exception, SystemExit) as error:
            problem = f"plugin {plugin.value} is broken: {_describe(error)}"
            self._rejected.append(
                BackendStatus(UNKNOWN_GROUP, plugin.name, False, 0, False, problem)
            )
            return
        for backend in backends:
            siblings = self._groups.setdefault(backend.group, {})
            if conflict := _conflict(backend, siblings):
                self._rejected.append(_status(backend, f"plugin {plugin.value} {conflict}"))
            else:
                siblings[backend.name] = backend

    def _candidates(self, group: str, name: str | None) -> list[Backend]:
        if group not in self._groups:
            raise self._unknown(f"unknown group {group!r}", self._groups)
        backends = self._groups[group]
        if name is None:
            return sorted(backends.values(), key=lambda backend: -backend.priority)
        if name not in backends:
            raise self._unknown(f"group {group} has no backend {name!r}", backends)
        return [backends[name]]

    def _unknown(self, complaint: str, valid: Iterable[str]) -> InputError:
        """Name the broken plugins too, as the missing name may be one of theirs."""
        names = ", ".join(sorted(valid))
        advice = f"choose from {names}" if names else "none is installed, so reinstall vldp"
        problems = "".join(f"; {status.problem}" for status in self._rejected)
        return InputError(f"{complaint}: {advice}{problems}")

    def _load(self, backend: Backend) -> Group[Any] | str:
        """Return the backend's group, or the reason why there is none."""
        key = backend.group, backend.name
        with self._loading:
            if key not in self._outcomes:
                try:
                    self._outcomes[key] = _build(backend)
                except (Exception, SystemExit) as error:
                    self._outcomes[key] = _describe(error)
            return self._outcomes[key]


def _conflict(backend: Backend, siblings: dict[str, Backend]) -> str | None:
    if backend.name in siblings:
        return f"gives a duplicate of {backend.group} on {backend.name}"
    for sibling in siblings.values():
        if sibling.element_size != backend.element_size:
            return f"disagrees with {sibling.name} on the element size of {backend.group}"
    return None


def _build(backend: Backend) -> Group[Any]:
    group = backend.load()
    if not isinstance(group, Group):
        raise TypeError(f"load() gave a {type(group).__name__}, not a Group")
    if group.element_size != backend.element_size:
        raise ValueError(f"element_size is {group.element_size}, not {backend.element_size}")
    return group


def _status(backend: Backend, problem: str | None) -> BackendStatus:
    return BackendStatus(
        group=backend.group,
        backend=backend.name,
        available=problem is None,
        element_size=backend.element_size,
        constant_time=backend.constant_time,
        problem=problem,
    )


def _describe(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())


@cache
def installed() -> Registry:
    """Return this process's registry."""
    return Registry(installed_plugins())


def select_backend(group: str, backend: str | None = None) -> Backend:
    """Return the named backend of `group`, or else the fastest that loads.

    Raise `InputError` if a name is unknown or nothing loads.
    """
    return installed().select(group, backend)[0]


def load_group(group: str, backend: str | None = None) -> Group[Any]:
    """Return the one shared instance of the backend that `select_backend` picks."""
    return installed().select(group, backend)[1]


def list_backends() -> list[BackendStatus]:
    """Try to load every installed backend, and say how each fared."""
    return installed().statuses()
