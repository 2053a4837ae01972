"""Workers as processes of this machine.

A pool of the standard library would lose every run under way when one process dies, and would run the caller's
script again in each process.
"""

import tempfile
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager

from converters.study.messages import Answer, Job, Workers, death_text
from wdm_algos.child_process import CHILD_GONE, POLL_SECONDS, Child, end_child, receive, send, start_child
from wdm_algos.interrupts import postponing
from wdm_io.raw.hidden_packages import check_not_hidden

ATTEMPTS = 3
_SERVE = "from converters.jobs.study_worker import serve; serve()"


class _Worker:
    """One process, started when it is first needed and again whenever it has died."""

    def __init__(self, scratch: str) -> None:
        self.scratch = scratch
        self.process: Child | None = None
        self.dismissed = False
        self.lock = threading.Lock()

    def do(self, job: Job) -> Answer:
        for _ in range(ATTEMPTS):
            with self.lock:
                if self.dismissed:
                    break
                process = self.process = self.process or _start(self.scratch)
            try:
                send(process, (job.problem, job.settings))
                return receive(process)
            except CHILD_GONE:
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
            end_child(process)


def _start(scratch: str) -> Child:
    """A worker is ended by a kill, so the study removes its temporary files."""
    return start_child(_SERVE, variables={"TMPDIR": scratch})


class _Pool:
    """A thread waits for each worker. Ctrl-C is put off while they are dealt with, or it could leave a lock held."""

    def __init__(self, count: int) -> None:
        self.count, self.threads = count, ThreadPoolExecutor(count)
        self.scratch = tempfile.TemporaryDirectory(prefix="wdm-", ignore_cleanup_errors=True)
        self.workers: list[_Worker] = []
        self.busy: dict[Future[Answer], tuple[str, _Worker]] = {}

    def do_all(self, jobs: Iterable[Job]) -> Iterator[tuple[str, Answer]]:
        for job in jobs:
            if len(self.workers) < self.count:
                self.workers.append(_Worker(self.scratch.name))
                self._give(job, self.workers[-1])
                continue
            key, worker, answer = self._next_finished()
            self._give(job, worker)  # first, so that it does not wait for the disk
            yield key, answer
        while self.busy:
            key, _, answer = self._next_finished()
            yield key, answer

    def close(self) -> None:
        with postponing(), self.scratch:
            for worker in self.workers:
                worker.dismiss()
            self.threads.shutdown()
            for worker in self.workers:
                worker.clear()

    def _give(self, job: Job, worker: _Worker) -> None:
        with postponing():
            self.busy[self.threads.submit(worker.do, job)] = job.key, worker

    def _next_finished(self) -> tuple[str, _Worker, Answer]:
        with postponing() as interrupts:
            while not (done := wait(self.busy, POLL_SECONDS, FIRST_COMPLETED).done):
                interrupts.deliver()
            future = done.pop()
            return *self.busy.pop(future), future.result()


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    check_not_hidden("converters", in_new_process=True)
    with closing(_Pool(count)) as pool:
        yield pool.do_all
