"""The decorators that compile hot loops with Numba, and keep the machine code between runs."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from wdm_algos.clock import paused
from wdm_algos.jit.compile_progress import note_defined
from wdm_algos.jit.compile_progress import on_compile as on_compile
from wdm_algos.jit.compile_workers import compiling_alongside as compiling_alongside
from wdm_algos.jit.settings import IS_PLAIN

if IS_PLAIN:
    from wdm_algos.jit.plain.decorators import compile_kernel, compile_step
else:
    from wdm_algos.jit.tuned.decorators import compile_kernel, compile_step

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls and that may allocate arrays."""
    return _kernel(function, lean=False)


def lean_kernel(function: Function) -> Function:
    """Compile a function that Python calls and that allocates nothing, so that it need not count references."""
    return _kernel(function, lean=True)


def _kernel(function: Function, lean: bool) -> Function:
    note_defined(function, is_kernel=True)
    dispatcher = compile_kernel(function, lean)
    dispatcher.compile = paused()(dispatcher.compile)
    return cast(Function, dispatcher)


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
