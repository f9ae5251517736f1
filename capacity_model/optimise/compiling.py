"""Numba, for the few loops that numpy cannot run. A plant that needs none never loads it."""

from collections.abc import Callable
from inspect import getmembers, getmodule, getsource, isfunction
from threading import Lock
from types import ModuleType
from typing import Any
from zlib import crc32

Table = Any  # Numba takes no notice of types, and mypy none of records
Row = Any

# Counting references would triple the time, so a loop may not allocate.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_compiled: dict[Callable[..., Any], Callable[..., Any]] = {}
_one_at_a_time = Lock()


def compiled(loop: Callable[..., Any], *helpers: ModuleType) -> Callable[..., Any]:
    """It may call the functions of its own file and of `helpers`. It is cached on disk."""
    with _one_at_a_time:
        if loop not in _compiled:
            from numba import njit
            from numba.extending import register_jitable

            modules = [*filter(None, [getmodule(loop)]), *helpers]
            for module in modules:
                for _, helper in getmembers(module, isfunction):
                    if helper is not loop and getmodule(helper) is module:
                        register_jitable(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(
                            helper
                        )
            # Numba's cache goes by this name, and would not notice a change in another file.
            loop.__qualname__ += f"_{crc32(''.join(map(getsource, modules)).encode()):x}"
            _compiled[loop] = njit(cache=True, nogil=True, **_OPTIONS)(loop)
        return _compiled[loop]
