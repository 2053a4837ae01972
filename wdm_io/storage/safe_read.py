"""Reading from a folder whose writer was killed, or is at work at this moment."""

import os
import stat
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TypeVar

from wdm_algos.errors import InputError
from wdm_algos.interrupts import postponing
from wdm_io.storage import swap
from wdm_io.storage.folder_lock import LOCK, Turn, folder_lock

Read = TypeVar("Read")
_ATTEMPTS = 20


def recover(folder: Path) -> None:
    """Undo and clear what a killed writer left. A folder that is read-only, or that a writer holds, stays as it is."""
    if swap.leftovers(folder) or os.path.lexists(folder / LOCK):
        with folder_lock(folder, patience=0) as turn, suppress(OSError):
            if turn is Turn.OURS:
                restore(folder)


def restore(folder: Path) -> None:
    """`recover`, for the holder of the folder's lock."""
    with postponing():
        swap.undo(folder)
        for hidden in swap.leftovers(folder):
            swap.clear(hidden)


def intact(path: Path) -> Path:
    """The path to open for this file. It differs only where an unfinished swap cannot be undone now."""
    if not os.path.lexists(path.parent / swap.JOURNAL):
        return path
    recover(path.parent)
    return swap.valid_version(path)


def read_together(files: Iterable[Path], read: Callable[[], Read]) -> Read:
    """What `read` returns or raises at a time when none of these files is replaced. It may be called again.

    A plan's summary stands for all of its files, since it is replaced whenever they are.
    """
    files = list(files)
    folders = sorted({Path(os.path.realpath(file.parent)) for file in files})
    for attempt in range(_ATTEMPTS):
        with ExitStack() as locks:
            # A first try changes nothing in the folder. After that, its writers have to wait.
            for folder in folders if attempt else ():
                locks.enter_context(folder_lock(folder))
            before = _state(files)
            try:
                result = read()
            except (InputError, OSError):
                if _state(files) == before:
                    raise
            else:
                if _state(files) == before:
                    return result
    raise InputError("it keeps changing while it is read", "Wait until it is written.", str(files[0]))


def _state(files: list[Path]) -> list[object]:
    state: list[object] = []
    for file in files:
        state += swap.swap_progress(file.parent), _version(intact(file)), swap.swap_progress(file.parent)
    return state


def _version(path: Path) -> tuple[int, ...] | None:
    try:
        found = path.stat()
    except (OSError, ValueError):
        return None
    # A pipe changes by being read.
    return (found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns) if stat.S_ISREG(found.st_mode) else None
