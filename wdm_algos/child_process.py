"""Python processes that work for this one. They are deaf to Ctrl-C, and never outlive their parent."""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, TypeAlias

from wdm_algos.interrupts import postponing

# The longest single wait. On Windows, Ctrl-C does not end a wait for a lock, a queue or a process.
POLL_SECONDS = 0.1
# What `send` and `receive` raise once the child is dead.
CHILD_GONE = (OSError, EOFError, pickle.UnpicklingError)

Child: TypeAlias = subprocess.Popen[bytes]


def start_child(code: str, *, quiet: bool = False, variables: Mapping[str, str] | None = None) -> Child:
    """A process that runs this code, which must soon call `join_parent`."""
    # It imports from where this process does, and nowhere else.
    search_path = os.pathsep.join(str(path or os.curdir) for path in sys.path)
    # Ctrl-C reaches every process of the terminal. It must not reach the child even while Python starts there.
    deaf: dict[str, Any] = {}
    if sys.platform == "win32":
        deaf["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP
    else:
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", code],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if quiet else None,
            env={**os.environ, **(variables or {}), "PYTHONPATH": search_path},
            **deaf,
        )
    finally:
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked)


def send(child: Child, message: Any) -> None:
    assert child.stdin
    # Pickled twice, so that the child's listening thread imports nothing and cannot fail but at the pipe's end.
    pickle.dump(pickle.dumps(message), child.stdin)
    child.stdin.flush()


def receive(child: Child) -> Any:
    assert child.stdout
    return pickle.load(child.stdout)


def end_child(child: Child) -> None:
    with postponing(), suppress(OSError), child:
        child.kill()


def join_parent() -> tuple[Callable[[], Any], Callable[[Any], None]]:
    """In a child: the functions that receive from its parent and send to it.

    The pipes are moved off standard input and output. What a solver prints must not get among the messages, and on
    Windows a library such as SciPy cannot load while a thread waits on standard input.
    """
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    messages: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        """The pipe ends when the parent does, even if that was killed."""
        try:
            while True:
                messages.put(pickle.load(incoming))
        finally:
            os._exit(0)

    def answer(message: Any) -> None:
        try:
            pickle.dump(message, outgoing)
            outgoing.flush()
        except OSError:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    return lambda: pickle.loads(messages.get()), answer
