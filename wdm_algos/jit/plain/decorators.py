"""Kernels and steps with Numba's own cache and compiler."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba

from wdm_algos.jit.cache_folder import cache_folder

FLAGS = {"nogil": True, "error_model": "numpy"}


def compile_step(function: Callable[..., Any], inline: bool) -> Any:
    return numba.njit(**FLAGS)(function)


def compile_kernel(function: Callable[..., Any], lean: bool) -> Any:
    folder = cache_folder()
    if not (folder and folder.writable):
        return numba.njit(**FLAGS)(function)
    # Numba notices a change only in the kernel's own file, so each state of the package has a folder of its own.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder.path / f"plain-{_package_digest()}")
    try:
        return numba.njit(cache=True, **FLAGS)(function)
    finally:
        numba.config.CACHE_DIR = usual


@cache
def _package_digest() -> str:
    sources = sorted(Path(__file__).parents[2].rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
