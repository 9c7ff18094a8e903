"""Asks each installed plugin for its backends, so that a broken one harms no other."""

from importlib.metadata import EntryPoint, entry_points

import pluggy

from vldp_core.groups import hooks
from vldp_core.groups.hooks import Backend


def installed_plugins() -> list[EntryPoint]:
    """Return the entry points in a fixed order. Ours come first, so no plugin can displace them."""

    def rank(plugin: EntryPoint) -> tuple[bool, str, str]:
        return plugin.dist is None or plugin.dist.name != hooks.PROJECT, plugin.name, plugin.value

    return sorted(entry_points(group=hooks.ENTRY_POINT_GROUP), key=rank)


def backends_of(plugin: EntryPoint) -> list[Backend]:
    """Import one plugin and call its hook. Raise if there is anything wrong with it."""
    manager = pluggy.PluginManager(hooks.PROJECT)
    manager.add_hookspecs(hooks)
    manager.register(plugin.load(), plugin.name)
    for name in vars(manager.hook):
        if name != "vldp_backends":
            raise LookupError(f"unknown hook {name!r}: the only hook is 'vldp_backends'")

    backends = [backend for result in manager.hook.vldp_backends() for backend in result]
    if not backends:
        raise LookupError("no backends: define vldp_backends() and mark it with @hookimpl")
    for backend in backends:
        if not isinstance(backend, Backend):
            raise TypeError(f"vldp_backends() gave a {type(backend).__name__}, not a Backend")
    return backends
