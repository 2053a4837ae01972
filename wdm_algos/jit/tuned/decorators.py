"""Kernels and steps with our own cache and compiler."""

import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import numba

from wdm_algos.jit.cache_files import digests_of
from wdm_algos.jit.cache_folder import cache_folder
from wdm_algos.jit.tuned import step_compiler
from wdm_algos.jit.tuned.code_cache import KernelCache

FLAGS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def compile_step(function: Callable[..., Any], inline: bool) -> Any:
    return step_compiler.compile_step(function, **FLAGS, **({"forceinline": True} if inline else {}))


def compile_kernel(function: Callable[..., Any], lean: bool) -> Any:
    dispatcher = numba.njit(**FLAGS, **(step_compiler.LEAN_FLAGS if lean else {}))(function)
    if folder := cache_folder():
        # Numba notices a change only in the kernel's own file, so the files are named after all that it draws on.
        KernelCache(function, folder, _sources(function.__module__)).attach_to(dispatcher)
    return dispatcher


@cache
def _sources(module: str) -> dict[str, str]:
    """By file, the digests of this module and of the package's modules from which it imports, at any depth."""
    found, waiting = {module}, [module]
    while waiting:
        for value in list(vars(sys.modules[waiting.pop()]).values()):
            origin = getattr(value, "__module__", None)
            if isinstance(origin, str) and origin.startswith("wdm_algos.") and origin not in found:
                found.add(origin)
                waiting.append(origin)
    return digests_of(str(sys.modules[name].__file__) for name in sorted(found))
