import sys
from dataclasses import replace
from importlib.metadata import EntryPoint
from types import ModuleType

import pytest

from vldp_core.errors import InputError
from vldp_core.groups import Backend, hookimpl, list_backends, load_group, select_backend
from vldp_core.groups.registry import Registry

SLOW = Backend(
    group="toy",
    name="slow",
    element_size=32,
    constant_time=True,
    load=lambda: load_group("ristretto255", "libsodium"),
)
FAST = replace(SLOW, name="fast", priority=5)


def missing_library():
    raise ImportError("no libtoy\nhere")


def giving(*backends):
    return {"vldp_backends": hookimpl(lambda: backends)}


@pytest.fixture
def registry_of(monkeypatch):
    """Build a registry of plugins, each given as its module's contents, or None for no module."""

    def build(*plugins):
        names = [f"toy_plugin_{index}" for index in range(len(plugins))]
        for name, contents in zip(names, plugins, strict=True):
            if contents is not None:
                monkeypatch.setitem(sys.modules, name, ModuleType(name))
                vars(sys.modules[name]).update(contents)
        return Registry(EntryPoint(name, name, "vldp.backends") for name in names)

    return build


def test_the_built_in_backends_are_available():
    available = {
        (status.group, status.backend, status.element_size, status.constant_time)
        for status in list_backends()
        if status.available and status.problem is None
    }
    assert available >= {
        ("ristretto255", "libsodium", 32, True),
        ("secp256k1", "ecdsa", 33, False),
        ("schnorr2048", "gmpy2", 256, False),
        ("schnorr3072", "gmpy2", 384, False),
    }


def test_a_group_is_loaded_once():
    assert load_group("schnorr2048") is load_group("schnorr2048", "gmpy2")


def test_the_environment_is_not_read(monkeypatch):
    monkeypatch.setenv("VLDP_BACKEND", "ecdsa")
    assert select_backend("schnorr2048").name == "gmpy2"


def test_unknown_names_list_the_valid_ones():
    with pytest.raises(InputError, match=r"unknown group 'ristretto'.*ristretto255, schnorr2048"):
        load_group("ristretto")
    with pytest.raises(InputError, match="no backend 'ecdsa': choose from gmpy2"):
        select_backend("schnorr2048", "ecdsa")


def test_the_default_group_imports_no_other_library(run_python):
    modules = run_python("""
        import sys
        from vldp_core.groups import load_group
        load_group("ristretto255")
        print(*sys.modules)
    """).split()
    assert "vldp_backends" in modules
    assert not {"coincurve", "ecdsa", "gmpy2", "numpy", "pytest"} & set(modules)


def test_the_highest_priority_wins_unless_another_is_named(registry_of):
    registry = registry_of(giving(SLOW), giving(FAST))
    assert registry.select("toy")[0] is FAST
    assert registry.select("toy", "slow")[0] is SLOW


@pytest.mark.parametrize(
    ("load", "reason"),
    [
        (missing_library, "ImportError: no libtoy here"),
        (lambda: sys.exit("giving up"), "giving up"),
        (lambda: 7, "not a Group"),
        (lambda: load_group("schnorr2048"), "element_size is 256, not 32"),
    ],
)
def test_a_backend_that_fails_to_load_falls_through(registry_of, load, reason):
    registry = registry_of(giving(SLOW, replace(FAST, load=load)))
    assert registry.select("toy")[0] is SLOW
    with pytest.raises(InputError, match=reason):
        registry.select("toy", "fast")
    fast, slow = registry.statuses()
    assert (fast.available, slow.available) == (False, True)
    assert reason in fast.problem


@pytest.mark.parametrize(
    ("plugin", "reason"),
    [
        (None, "ModuleNotFoundError"),
        ({"vldp_backend": hookimpl(lambda: [FAST])}, "unknown hook 'vldp_backend'"),
        ({"vldp_backends": lambda: [FAST]}, "mark it with @hookimpl"),
        ({"vldp_backends": hookimpl(lambda extra: [FAST])}, "extra"),
        ({"vldp_backends": hookimpl(missing_library)}, "no libtoy"),
        ({"vldp_backends": hookimpl(lambda: FAST)}, "not iterable"),
        ({"vldp_backends": hookimpl(lambda: [replace(FAST, name="A B")])}, "is not a name"),
        ({"vldp_backends": hookimpl(lambda: [replace(FAST, priority="1")])}, "must be an integer"),
        (giving("fast"), "not a Backend"),
        (giving(replace(SLOW, priority=9)), "duplicate of toy on slow"),
        (giving(replace(FAST, element_size=33)), "disagrees with slow"),
    ],
)
def test_a_broken_plugin_is_listed_and_harms_no_other(registry_of, plugin, reason):
    registry = registry_of(giving(SLOW), plugin)
    assert registry.select("toy")[0] is SLOW
    good, broken = registry.statuses()
    assert (good.available, broken.available) == (True, False)
    assert reason in broken.problem
    assert "toy_plugin_1" in broken.problem
    with pytest.raises(InputError, match="toy_plugin_1"):
        registry.select("toy", "fast")


def test_a_plugin_cannot_displace_a_built_in_backend(run_python, tmp_path):
    (tmp_path / "usurper.py").write_text("from vldp_backends import vldp_backends")
    metadata = tmp_path / "a-1.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: a\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text("[vldp.backends]\na = usurper\n")
    script = "from vldp_core.groups import *; print([s.problem for s in list_backends()])"
    problems = run_python(script, PYTHONPATH=tmp_path)
    assert "plugin usurper gives a duplicate of ristretto255 on libsodium" in problems
    assert "plugin vldp_backends" not in problems
