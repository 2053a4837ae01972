"""The decorators that compile hot loops with Numba, and keep the machine code between runs."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pkgutil import resolve_name
from typing import Any, TypeVar, cast

import numba

from wdm_algos.budget import usable_cores
from wdm_algos.child_process import (
    CHILD_GONE,
    POLL_SECONDS,
    Child,
    end_child,
    join_parent,
    receive,
    start_child,
)
from wdm_algos.interrupts import postponing
from wdm_algos.jit.cache_folder import cache_folder
from wdm_algos.jit.compile_progress import (
    note_compiled,
    note_defined,
    on_each_compiled,
    tell_watchers,
    waiting_for_compiler,
)
from wdm_algos.jit.compile_progress import on_compile as on_compile
from wdm_algos.jit.settings import IS_PLAIN

if IS_PLAIN:
    from wdm_algos.jit.plain.decorators import compile_kernel, compile_step
else:
    from wdm_algos.jit.tuned.decorators import compile_kernel, compile_step

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls and that may allocate arrays."""
    note_defined(function)
    return cast(Function, compile_kernel(function, lean=False))


def lean_kernel(function: Function) -> Function:
    """Compile a function that Python calls and that allocates nothing, so that it need not count references."""
    note_defined(function)
    return cast(Function, compile_kernel(function, lean=True))


def step(function: Function) -> Function:
    """Compile a function that only kernels call and that allocates nothing. It is cached as part of its callers."""
    note_defined(function)
    return cast(Function, compile_step(function, inline=False))


def inline_step(function: Function) -> Function:
    """A small `step` in an inner loop, merged into its callers so that no tuple of arrays is copied."""
    note_defined(function)
    return cast(Function, compile_step(function, inline=True))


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
            with waiting_for_compiler():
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
