"""Putting off Ctrl-C while it would leave something half done."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Postponed:
    """The signals that came while they were put off."""

    def __init__(self) -> None:
        self.waiting: list[int] = []
        self.handlers: dict[int, object] = {}

    def deliver(self) -> None:
        """Handle a waiting signal now, which for Ctrl-C usually raises `KeyboardInterrupt`. Later ones wait again."""
        if self.waiting and callable(handler := self.handlers[self.waiting[0]]):
            number, self.waiting = self.waiting[0], []
            handler(number, None)


@contextmanager
def postponing(*numbers: int) -> Iterator[Postponed]:
    """Put off these signals, by default Ctrl-C, until `deliver` is called or the block ends.

    Python raises `KeyboardInterrupt` between any two steps of the main thread, even while that starts or joins a
    thread. So no `finally` can promise that a kernel on another thread has ended, but this can.
    """
    postponed = Postponed()
    try:
        if threading.current_thread() is threading.main_thread():
            for number in numbers or (signal.SIGINT,):
                if (handler := signal.getsignal(number)) not in (None, signal.SIG_IGN):
                    postponed.handlers[number] = handler
                    signal.signal(number, lambda number, _: postponed.waiting.append(number))
        yield postponed
    finally:
        for number, before in reversed(postponed.handlers.items()):
            signal.signal(number, before)  # type: ignore[arg-type]
        for number in postponed.waiting[:1]:
            signal.raise_signal(number)
