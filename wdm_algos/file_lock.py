"""A lock between processes, on a file that exists while it is held. The system frees it if its holder is killed."""

import errno
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from enum import Enum, auto
from pathlib import Path

from wdm_algos.interrupts import postponing

_RETRY_SECONDS = 0.01


class Turn(Enum):
    OURS = auto()
    BUSY = auto()  # another wdm has it
    UNKNOWN = auto()  # the folder is read-only or missing, or its file system has no locks


class _Held(threading.local):
    def __init__(self) -> None:
        self.paths: set[Path] = set()


_held = _Held()


@contextmanager
def file_lock(path: Path, patience: float, waiting: Callable[[], None] = lambda: None) -> Iterator[Turn]:
    """Wait at most so many seconds, and call `waiting` meanwhile. A thread that holds the lock may take it again."""
    if path in _held.paths:
        yield Turn.OURS
        return
    deadline = time.monotonic() + patience
    taken: Turn | int = Turn.BUSY
    try:
        while True:
            with postponing():
                taken = _take(path)
            if taken is not Turn.BUSY or time.monotonic() >= deadline:
                break
            waiting()
            time.sleep(_RETRY_SECONDS)
        if isinstance(taken, int):
            _held.paths.add(path)
        yield Turn.OURS if isinstance(taken, int) else taken
    finally:
        if isinstance(taken, int):
            with postponing():
                _held.paths.discard(path)
                _give_back(path, taken)


def _take(path: Path) -> Turn | int:
    """The descriptor that holds the lock, or why there is none."""
    try:
        descriptor = _open(path)
    except OSError:
        return Turn.UNKNOWN
    try:
        _lock(descriptor)
        # Its last holder may have removed this file since it was opened.
        if os.path.samestat(os.fstat(descriptor), path.stat()):
            return descriptor
        turn = Turn.BUSY
    except OSError as error:
        turn = Turn.BUSY if error.errno in (errno.EAGAIN, errno.EACCES, errno.ENOENT) else Turn.UNKNOWN
    if turn is Turn.UNKNOWN:
        _give_back(path, descriptor)
    else:
        os.close(descriptor)
    return turn


def _open(path: Path) -> int:
    """For writing, without which NFS gives no exclusive lock. Elsewhere another user's file can be locked too."""
    no_links = getattr(os, "O_NOFOLLOW", 0)
    try:
        return os.open(path, os.O_RDWR | os.O_CREAT | no_links, 0o666)
    except PermissionError:
        return os.open(path, os.O_RDONLY | no_links)


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _give_back(path: Path, descriptor: int) -> None:
    """The file goes while it is still locked, except on Windows, which removes only what nobody has open."""
    steps = [path.unlink, lambda: os.close(descriptor)]
    for step in reversed(steps) if sys.platform == "win32" else steps:
        with suppress(OSError):
            step()
