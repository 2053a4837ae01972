"""The decorators that compile hot loops with Numba, and keep the machine code between runs."""

import hashlib
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, TypeVar, cast

import numba

from wdm_algos.budget import usable_cores
from wdm_algos.errors import InputError
from wdm_algos.interrupts import postponing
from wdm_algos.kernels.child_process import (
    CHILD_GONE,
    POLL_SECONDS,
    Child,
    end_child,
    join_parent,
    receive,
    start_child,
)
from wdm_algos.kernels.code_cache import KernelCache, cache_folder
from wdm_algos.kernels.compile_progress import note_compiled, note_defined, on_each_compiled, tell_watchers
from wdm_algos.kernels.compile_progress import on_compile as on_compile
from wdm_algos.kernels.step_compiler import LEAN_FLAGS, compile_step

Function = TypeVar("Function", bound=Callable[..., Any])
FLAGS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

# Kernels use LLVM's vectors and pointers, which have no counterpart in plain Python.
if numba.config.DISABLE_JIT:
    raise InputError(
        "NUMBA_DISABLE_JIT switches off the compiler that wdm plans with", "Unset that variable, or set it to 0."
    )


def kernel(function: Function) -> Function:
    """Compile a function that Python calls and that may allocate arrays."""
    return _cached(function)


def lean_kernel(function: Function) -> Function:
    """Compile a function that Python calls and that allocates nothing, so that it need not count references."""
    return _cached(function, **LEAN_FLAGS)


def step(function: Function) -> Function:
    """Compile a function that only kernels call and that allocates nothing. It is cached as part of its callers."""
    note_defined(function)
    return cast(Function, compile_step(function, **FLAGS))


def inline_step(function: Function) -> Function:
    """A small `step` in an inner loop, merged into its callers so that no tuple of arrays is copied."""
    note_defined(function)
    return cast(Function, compile_step(function, forceinline=True, **FLAGS))


def view_step(function: Function) -> Function:
    """A step that returns a slice of an array. Numba allows that only where it pastes the source into the caller."""
    return cast(Function, numba.njit(inline="always")(function))


@contextmanager
def compiling_alongside(warm_up: str | None) -> Iterator[None]:
    """If this block has to compile, another process meanwhile calls `warm_up` ("module:function") to fill the cache.

    Should that fail, its kernels are simply compiled when they are needed.
    """
    started: list[Child] = []

    def start() -> None:
        folder = cache_folder()
        if warm_up and folder and folder.writable and usable_cores() > 1:
            code = f"from {__name__} import _warm_up; _warm_up({warm_up!r})"
            with postponing(), suppress(OSError):
                started.append(start_child(code, quiet=True))
                threading.Thread(target=_follow, args=started, daemon=True).start()

    try:
        with on_compile(start):
            yield
        while any(process.poll() is None for process in started):
            time.sleep(POLL_SECONDS)
            tell_watchers()
    finally:
        for process in started:
            end_child(process)


def _follow(process: Child) -> None:
    with suppress(*CHILD_GONE, ValueError):  # the last, once the pipe is closed
        while True:
            note_compiled(receive(process))


def _warm_up(function: str) -> None:
    _, answer = join_parent()
    with on_compile(lambda: None), on_each_compiled(answer):
        resolve_name(function)()


def _cached(function: Function, **flags: Any) -> Function:
    note_defined(function)
    dispatcher = numba.njit(**FLAGS, **flags)(function)
    if folder := cache_folder():
        # Numba notices a change only in the kernel's own file, so the files are named after all that it draws on.
        dispatcher._cache = KernelCache(function, folder.path, _fingerprint(function.__module__))
    return cast(Function, dispatcher)


@cache
def _fingerprint(module: str) -> str:
    """A digest of this module's source and that of the package's modules from which it imports, at any depth."""
    found, waiting = {module}, [module]
    while waiting:
        for value in list(vars(sys.modules[waiting.pop()]).values()):
            origin = getattr(value, "__module__", None)
            if isinstance(origin, str) and origin.startswith("wdm_algos.") and origin not in found:
                found.add(origin)
                waiting.append(origin)
    return hashlib.sha256(b"".join(_source(name) for name in sorted(found))).hexdigest()[:16]


@cache
def _source(module: str) -> bytes:
    return Path(str(sys.modules[module].__file__)).read_bytes()
