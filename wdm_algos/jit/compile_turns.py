"""Processes on one machine share a kernel cache. They can take turns with it, so that each kernel is compiled once."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path
from typing import TypeAlias

from numba.core import event

from wdm_algos.jit.cache_folder import cache_folder
from wdm_algos.jit.settings import IS_PLAIN

FolderLock: TypeAlias = Callable[[Path], AbstractContextManager[object]]

_first_call = threading.Lock()


class _Turns(threading.local):
    def __init__(self) -> None:
        self.nested: list[ExitStack] = []


class _TakingTurns(event.Listener):
    """Numba holds its compiler's lock from looking into the cache to filling it. This widens it to the machine."""

    def __init__(self, lock: FolderLock) -> None:
        self.lock, self.turns = lock, _Turns()

    def on_start(self, _: object) -> None:
        turn, folder = ExitStack(), cache_folder()
        if not self.turns.nested and folder and folder.writable:
            turn.enter_context(self.lock(folder.path))  # if it cannot be had, this process compiles for itself
        self.turns.nested.append(turn)

    def on_end(self, _: object) -> None:
        if self.turns.nested:
            self.turns.nested.pop().close()


_listeners: list[_TakingTurns] = []


def take_turns(lock: FolderLock) -> None:
    """From now on, in this process."""
    with _first_call:
        if not _listeners:
            if not IS_PLAIN:
                from numba.core import registry

                # Most of the time that loading a first kernel takes goes into this, which needs no turn.
                registry.cpu_target.target_context.refresh()
            _listeners.append(_TakingTurns(lock))
            event.register("numba:compiler_lock", _listeners[0])
