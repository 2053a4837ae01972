"""Workers as processes of this machine.

A pool of the standard library would lose every run under way when one process dies, and would run the caller's
script again in each process.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress

from converters.study.messages import Answer, Job, Workers, death_text

ATTEMPTS = 3
# Ctrl-C reaches every process of the terminal, but the study alone acts on it.
_SERVE = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN);"
    " from converters.jobs.study_worker import serve; serve()"
)


class _Worker:
    """One process, started when it is first needed and again whenever it has died."""

    def __init__(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self.dismissed = False
        self.lock = threading.Lock()

    def do(self, job: Job) -> Answer:
        for _ in range(ATTEMPTS):
            with self.lock:
                if self.dismissed:
                    break
                process = self.process = self.process or _start()
            assert process.stdin and process.stdout
            try:
                pickle.dump((job.problem, job.settings), process.stdin)
                process.stdin.flush()
                return pickle.load(process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                self.clear()
        return death_text(ATTEMPTS)

    def dismiss(self) -> None:
        """This may be called while another thread waits in `do`, which then returns."""
        with self.lock:
            self.dismissed = True
            if self.process:
                self.process.kill()

    def clear(self) -> None:
        with self.lock:
            process, self.process = self.process, None
        if process:
            with suppress(OSError), process:
                process.kill()


def _start() -> subprocess.Popen[bytes]:
    # The worker imports from where this process does, and nowhere else.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(str(path or os.curdir) for path in sys.path)}
    command = [sys.executable, "-P", "-c", _SERVE]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    workers: list[_Worker] = []
    busy: dict[Future[Answer], tuple[str, _Worker]] = {}

    def do_all(jobs: Iterable[Job]) -> Iterator[tuple[str, Answer]]:
        for job in jobs:
            if len(workers) < count:
                workers.append(worker := _Worker())
                busy[threads.submit(worker.do, job)] = job.key, worker
                continue
            key, worker, answer = next_finished()
            busy[threads.submit(worker.do, job)] = job.key, worker  # first, so that it does not wait for the disk
            yield key, answer
        while busy:
            key, _, answer = next_finished()
            yield key, answer

    def next_finished() -> tuple[str, _Worker, Answer]:
        future = wait(busy, return_when=FIRST_COMPLETED).done.pop()
        return *busy.pop(future), future.result()

    threads = ThreadPoolExecutor(count)
    try:
        yield do_all
    finally:
        for worker in workers:
            worker.dismiss()
        threads.shutdown()
        for worker in workers:
            worker.clear()
