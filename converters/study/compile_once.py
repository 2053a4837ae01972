"""Workers on one machine share a kernel cache. They take turns with it, so that each kernel is compiled once."""

import threading
from contextlib import ExitStack

from numba.core import event, registry

from wdm_algos.kernels.code_cache import cache_folder
from wdm_io.raw.folder_lock import folder_lock

_first_call = threading.Lock()


class _Turns(threading.local):
    def __init__(self) -> None:
        self.nested: list[ExitStack] = []


class _TakingTurns(event.Listener):
    """Numba holds its compiler's lock from looking into the cache to filling it. This widens it to the machine."""

    def __init__(self) -> None:
        self.turns = _Turns()

    def on_start(self, _: object) -> None:
        turn, folder = ExitStack(), cache_folder()
        if not self.turns.nested and folder and folder.writable:
            turn.enter_context(folder_lock(folder.path))  # if it cannot be had, this worker compiles for itself
        self.turns.nested.append(turn)

    def on_end(self, _: object) -> None:
        if self.turns.nested:
            self.turns.nested.pop().close()


_listeners: list[_TakingTurns] = []


def take_turns_compiling() -> None:
    """From now on, in this process."""
    with _first_call:
        if not _listeners:
            # Most of the time that loading a first kernel takes goes into this, which needs no turn.
            registry.cpu_target.target_context.refresh()
            _listeners.append(_TakingTurns())
            event.register("numba:compiler_lock", _listeners[0])
