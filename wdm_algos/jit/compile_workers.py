"""Other processes that compile for this one, since Numba uses only one core.

They fill the cache by calling *warm-ups*: functions, named as "module:function", that run kernels on a tiny input.
"""

import threading
import time
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from pkgutil import resolve_name
from typing import NamedTuple

from wdm_algos.budget import Progress, usable_cores
from wdm_algos.child_process import CHILD_GONE, POLL_SECONDS, Child, end_child, join_parent, receive, send, start_child
from wdm_algos.clock import paused
from wdm_algos.errors import InputError
from wdm_algos.interrupts import postponing
from wdm_algos.jit.cache_files import prune
from wdm_algos.jit.cache_folder import cache_folder, unstored, writable_folder
from wdm_algos.jit.compile_progress import (
    kernel_names,
    note_compiled,
    on_compile,
    on_each_compiled,
    tell_watchers,
)
from wdm_algos.jit.settings import IS_PLAIN


class Compiled(NamedTuple):
    """What compiling ahead did."""

    folder: Path
    kernels: int  # that were not in the cache yet
    removed: int  # old files
    seconds: float


class _Function(NamedTuple):
    """A worker's message that it has compiled this."""

    name: str
    is_kernel: bool


class _Done(NamedTuple):
    """A worker's message that a warm-up has ended."""

    unstored: OSError | None


class _Worker:
    """It takes warm-ups from the queue until that is empty."""

    def __init__(self, queue: deque[str], cleanup: ExitStack, quiet: bool) -> None:
        self.kernels, self.done, self.is_lost = 0, list[str](), False
        self.unstored: OSError | None = None
        with postponing():
            child = start_child(f"from {__name__} import _work; _work()", quiet=quiet)
            cleanup.callback(end_child, child)
            self.thread = threading.Thread(target=self._follow, args=(child, queue), daemon=True)
            self.thread.start()

    def _follow(self, child: Child, queue: deque[str]) -> None:
        try:
            with suppress(IndexError):
                while not self.unstored:
                    send(child, warm_up := queue.popleft())
                    while isinstance(message := receive(child), _Function):
                        note_compiled(message.name)
                        self.kernels += message.is_kernel
                    self.done.append(warm_up)
                    self.unstored = message.unstored
            child.kill()  # which gives back its memory
        except (*CHILD_GONE, ValueError):  # the last, once the pipe is closed
            self.is_lost = True


def _work() -> None:
    ask, answer = join_parent()
    with on_compile(lambda: None), on_each_compiled(lambda name: answer(_Function(name, name in kernel_names))):
        while True:
            resolve_name(ask())()
            answer(_Done(next(iter(unstored), None)))


_taken_care_of: list[str] = []


@contextmanager
def compiling_alongside(warm_up: str | None) -> Iterator[None]:
    """If this block has to compile, another process meanwhile calls `warm_up`. The block's end waits for that.

    Should it fail, its kernels are simply compiled when they are needed.
    """
    with _second_process(warm_up) as workers:
        yield
        while any(worker.thread.is_alive() for worker in workers):
            with paused():
                time.sleep(POLL_SECONDS)
            tell_watchers()


@contextmanager
def compiling_for_later(warm_up: str | None) -> Iterator[None]:
    """The same for a block that calls those kernels itself. It waits for each only then, and at its end for none."""
    with _second_process(None if IS_PLAIN else warm_up):  # in Numba's own cache, nobody can claim a kernel
        yield


@contextmanager
def _second_process(warm_up: str | None) -> Iterator[list[_Worker]]:
    workers: list[_Worker] = []
    if not warm_up or warm_up in _taken_care_of:
        yield workers
        return

    def start() -> None:
        folder = cache_folder()
        if folder and folder.writable and usable_cores() > 1:
            with suppress(OSError):
                workers.append(_Worker(deque([warm_up]), cleanup, quiet=True))

    with ExitStack() as cleanup, on_compile(start):
        _taken_care_of.append(warm_up)
        cleanup.callback(_taken_care_of.remove, warm_up)
        yield workers


def compile_ahead(warm_ups: Mapping[str, float], processes: int, progress: Progress) -> Compiled:
    """Begin these in their order. Each comes with about the seconds that it takes, for the progress."""
    folder, queue, started = writable_folder(), deque(warm_ups), time.monotonic()
    removed = prune(folder)
    with ExitStack() as cleanup:
        workers = [_Worker(queue, cleanup, quiet=False) for _ in range(min(processes, len(queue)))]
        while any(worker.thread.is_alive() for worker in workers):
            time.sleep(POLL_SECONDS)
            _refuse_failures(workers, folder)
            done = sum(warm_ups[each] for worker in workers for each in worker.done) / sum(warm_ups.values())
            kernels = sum(worker.kernels for worker in workers)
            progress("Compiling", done, f"{time.monotonic() - started:.0f} s, kernels: {kernels}")
        _refuse_failures(workers, folder)
    return Compiled(folder, sum(worker.kernels for worker in workers), removed, time.monotonic() - started)


def _refuse_failures(workers: list[_Worker], folder: Path) -> None:
    for worker in workers:
        if worker.unstored:
            cause = f"compiled code could not be stored here ({worker.unstored.strerror})"
            raise InputError(cause, "Make room, or set NUMBA_CACHE_DIR to another folder.", str(folder))
        if worker.is_lost:
            raise InputError("a compiling process ended early", "If memory was short, give fewer --jobs.")
