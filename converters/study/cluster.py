"""Workers of an existing Dask cluster. Its scheduler hands a dead worker's runs to the others."""

import operator
import pkgutil
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any

from converters.study.messages import Answer, Job, Workers, death_text, error_text
from wdm_algos.errors import InputError

# By name, since the scheduler unpickles every task and need not have wdm.
_DO_JOB = "converters.jobs.study_worker:do_job"


@contextmanager
def cluster_workers(address: str, tell: Callable[[str], None]) -> Iterator[Workers]:
    with _connect(address) as client:
        if not client.nthreads():
            tell(f"The scheduler at {address} has no workers yet. The study waits for one.")
        yield partial(_do_all, client, address)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        cure = "Install wdm with its extra cluster: pip install '.[cluster]' in its checkout."
        raise InputError("--scheduler needs Dask, which is not installed", cure) from None
    cure = "Give the address that dask scheduler printed, as tcp://HOST:PORT."
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("--scheduler is empty", cure)
    try:
        return Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({str(error).rstrip('.')})", cure) from None


def _do_all(client: Any, address: str, jobs: Iterable[Job]) -> Iterator[tuple[str, Answer]]:
    from distributed import as_completed

    try:
        keys = _submit(client, jobs)
        for future in as_completed(list(keys), loop=client.loop):
            yield keys.pop(future), _answer(future)
            future.release()  # or the plans would pile up in the workers' memory
    except (CancelledError, OSError):
        cure = "Start the study again once it is back: the finished runs are kept."
        raise InputError(f"the Dask scheduler at {address} was lost", cure) from None


def _submit(client: Any, jobs: Iterable[Job]) -> dict[Any, str]:
    do_job = client.submit(pkgutil.resolve_name, _DO_JOB, pure=False)
    problems, keys = {}, {}
    with warnings.catch_warnings():
        # Dask advises scattering a large input, but scattered data dies with its worker and a task's does not.
        warnings.filterwarnings("ignore", "Sending large graph")
        for job in jobs:
            if job.problem not in problems:
                problems[job.problem] = client.submit(bytes, job.problem, pure=False)
            keys[client.submit(operator.call, do_job, problems[job.problem], job.settings, pure=False)] = job.key
    return keys


def _answer(future: Any) -> Answer:
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker as error:
        return death_text(error.allowed_failures + 1)
    except ImportError as error:
        raise InputError(f"a worker cannot import wdm ({error})", "Install it on every worker.") from None
    except (CancelledError, OSError):
        raise
    except Exception as error:
        return error_text(error)
