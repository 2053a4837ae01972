"""No measurement: the table of what each algorithm supports, so that the docs cannot drift from the code."""

from benchmarks.harness import table
from wdm_algos.algorithms import ALGORITHMS


def tables() -> dict[str, str]:
    names: dict[str, list[str]] = {}
    for algorithm in ALGORITHMS.values():
        names.setdefault(algorithm.limits, []).append(f"`{algorithm.name}`")
    rows: list[list[object]] = [[", ".join(alike), limits or "nothing"] for limits, alike in names.items()]
    return {"algorithms": table(["Algorithm", "Does not support"], rows)}
