"""Workers on one machine share a kernel cache. They take turns with it, so that each kernel is compiled once."""

import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from numba.core import event, registry

from wdm_algos.kernels import compiled

_first_call = threading.Lock()


class _Turn(threading.local):
    depth = 0
    file: BinaryIO


class _TakingTurns(event.Listener):
    """Numba holds its compiler's lock from looking into the cache to filling it. This widens it to the machine.

    The lock is on a source file, since one installation has one cache. The system frees it if its holder is killed.
    """

    def __init__(self) -> None:
        self.turn = _Turn()

    def on_start(self, _: object) -> None:
        import fcntl

        self.turn.depth += 1
        if self.turn.depth == 1:
            self.turn.file = Path(compiled.__file__).open("rb")  # noqa: SIM115 (closed in on_end)
            with suppress(OSError):  # where a file system has no locks, each worker compiles for itself
                fcntl.flock(self.turn.file, fcntl.LOCK_EX)

    def on_end(self, _: object) -> None:
        if self.turn.depth == 1:
            self.turn.file.close()
        self.turn.depth = max(self.turn.depth - 1, 0)


_listeners: list[_TakingTurns] = []


def take_turns_compiling() -> None:
    """From now on, in this process."""
    with _first_call:
        if not _listeners and sys.platform != "win32":
            # Most of the time that loading a first kernel takes goes into this, which needs no turn.
            registry.cpu_target.target_context.refresh()
            _listeners.append(_TakingTurns())
            event.register("numba:compiler_lock", _listeners[0])
