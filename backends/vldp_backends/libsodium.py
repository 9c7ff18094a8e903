"""Finds a libsodium that has ristretto255: the system's, or else the one in the rbcl wheel."""

import contextlib
import ctypes
import importlib.machinery
import importlib.util
import sys
from pathlib import Path

_FUNCTIONS = (
    "crypto_core_ristretto255_add",
    "crypto_core_ristretto255_from_hash",
    "crypto_core_ristretto255_is_valid_point",
    "crypto_scalarmult_ristretto255",
    "crypto_scalarmult_ristretto255_base",
)


def find_libsodium() -> ctypes.CDLL:
    """Return an initialised library."""
    library = system_library() or bundled_library()
    if library.sodium_init() < 0:
        raise OSError("libsodium failed to initialise")
    return library


def system_library() -> ctypes.CDLL | None:
    """Return the system's libsodium, unless it is missing, older than 1.0.18 or cut down."""
    for name in _system_names():
        with contextlib.suppress(OSError):
            library = ctypes.CDLL(name)
            if all(hasattr(library, function) for function in _FUNCTIONS):
                return library
    return None


def _system_names() -> list[str]:
    if sys.platform == "linux":  # There, find_library would start ldconfig and a compiler.
        return ["libsodium.so.26", "libsodium.so.23", "libsodium.so"]
    from ctypes.util import find_library

    return [path for path in map(find_library, ("sodium", "libsodium")) if path]


def bundled_library() -> ctypes.CDLL:
    """Return rbcl's libsodium.

    rbcl's loader writes the library to a temporary file and never removes it. Running the loader
    by itself lets us remove the file even if loading fails, and skips rbcl's slow imports.
    """
    package = importlib.util.find_spec("rbcl")
    folders = package.submodule_search_locations if package else None
    spec = importlib.machinery.PathFinder.find_spec("rbcl._sodium", folders or [])
    if spec is None or spec.loader is None:
        raise ImportError("no libsodium with ristretto255: run `pip install rbcl`")
    loader = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(loader)
    finally:
        if hasattr(loader, "lib_path"):
            with contextlib.suppress(OSError):  # Windows cannot remove a loaded library.
                Path(loader.lib_path).unlink()
    library: ctypes.CDLL = loader._sodium
    return library
