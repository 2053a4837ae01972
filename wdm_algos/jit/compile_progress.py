"""Telling the user that Numba is compiling, and how far it has come."""

import gc
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

from wdm_algos.budget import Progress

# Compiling makes many objects that stay alive. Collections among them would take a tenth of its time.
RARELY = (100_000, 10, 1000)

kernel_names: set[str] = set()
_defined: set[str] = set()  # kernels and steps, by their full names
_compiled: set[str] = set()  # here, or by a process that works for this one
_watchers: list[Callable[[], None]] = []


class _Listener(event.Listener):
    def __init__(self, started: Callable[[str], None], ended: Callable[[str], None]) -> None:
        self.started, self.ended = started, ended

    def on_start(self, compilation: Any) -> None:
        self.started(_name(compilation.data["dispatcher"].py_func))

    def on_end(self, compilation: Any) -> None:
        self.ended(_name(compilation.data["dispatcher"].py_func))


def _name(function: Callable[..., Any]) -> str:
    return f"{function.__module__}.{function.__qualname__}"


def note_defined(function: Callable[..., Any], is_kernel: bool = False) -> None:
    _defined.add(_name(function))
    if is_kernel:
        kernel_names.add(_name(function))


def note_compiled(name: str) -> None:
    _compiled.add(name)


def tell_watchers() -> None:
    for watcher in _watchers:
        watcher()


@contextmanager
def on_compile(tell: Callable[[], None]) -> Iterator[None]:
    """Call `tell` once, if anything has to be compiled because it is not in the cache."""
    waiting, thresholds = [tell], gc.get_threshold()

    def started(_: str) -> None:
        if waiting:
            gc.set_threshold(*RARELY)
            waiting.pop()()

    try:
        with event.install_listener("numba:compile", _Listener(started, lambda _: None)):
            yield
    finally:
        gc.set_threshold(*thresholds)


@contextmanager
def on_each_compiled(tell: Callable[[str], None]) -> Iterator[None]:
    """Call `tell` with the name of every function that has been compiled."""
    with event.install_listener("numba:compile", _Listener(lambda _: None, tell)):
        yield


@contextmanager
def showing_compilation(progress: Progress) -> Iterator[None]:
    """The share is of all the kernels and steps that are imported, so a job that needs only some ends early."""
    started = time.monotonic()

    def show() -> None:
        progress("Compiling", len(_compiled & _defined) / max(len(_defined), 1), f"{time.monotonic() - started:.0f} s")

    def count(name: str) -> None:
        note_compiled(name)
        tell_watchers()

    _watchers.append(show)
    try:
        with on_each_compiled(count):
            yield
    finally:
        _watchers.remove(show)
