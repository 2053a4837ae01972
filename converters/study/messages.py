"""What travels to a worker and back. It is all plain data, so no disk is shared and a scheduler needs no wdm."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

from wdm_algos.errors import InputError, InvalidPlanError


class Job(NamedTuple):
    key: str  # a digest of all that decides the plan
    problem: bytes  # pickled, and one object for all the jobs of the same input
    # "options" as a dict, "report", the "version" of wdm that pickled the problem, and any "traffic" or own "code".
    settings: dict[str, Any]


# The files of the plan folder by name, or why there are none.
Answer: TypeAlias = dict[str, bytes] | str
# Does the jobs in any order, and yields each one's key and answer.
Workers: TypeAlias = Callable[[Iterable[Job]], Iterator[tuple[str, Answer]]]


def error_text(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The machine has too little memory for this run. Run fewer at once, or plan fewer services."
    if isinstance(error, OSError):
        return f"{error}. Check the path and the free space."
    cause = error if isinstance(error, InvalidPlanError) else f"{type(error).__name__}: {error}"
    return f"This is a fault of wdm, not of your input. {cause}"


def death_text(times: int) -> str:
    return f"Its worker died {times} times. If memory ran out, run fewer at once or give the workers more."
