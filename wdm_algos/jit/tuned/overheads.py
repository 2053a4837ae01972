"""Bookkeeping of Numba's that takes a tenth of the time of compiling, and has no effect on the machine code."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from llvmlite.binding import ffi
from numba.core.targetconfig import TargetConfig


@contextmanager
def without_overheads() -> Iterator[None]:
    """For a thread that holds Numba's compiler lock. Other users of Numba find it as it was."""
    values, callbacks = TargetConfig.values, _exchange_lock_callbacks([])
    try:
        TargetConfig.values = _values
        yield
    finally:
        TargetConfig.values = values
        _exchange_lock_callbacks(callbacks)


def _exchange_lock_callbacks(new: list[Any]) -> list[Any]:
    """They broadcast two events for every call into LLVM, only to time it."""
    lock = ffi.lib._lock
    with lock._lock:
        old: list[Any] = lock._cblist
        lock._cblist = new
    return old


def _values(flags: Any) -> dict[str, Any]:
    """Numba compares the flags for each operator that it types, and reads them one property at a time."""
    return {**_defaults(flags.__class__), **flags._values}


@cache
def _defaults(kind: Any) -> dict[str, Any]:
    return {name: option.default for name, option in kind.options.items()}
