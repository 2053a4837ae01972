"""The genetic search. One thread breeds and all rate, so the result does not depend on the number of cores."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array
from wdm_algos.topology.breeding import Breeder

SURVIVORS = 8


class Rated(NamedTuple):
    score: float  # lower is better
    topology: Array


def generations(breeder: Breeder, rate: Callable[[Array], float], pool: Executor, brood: int) -> Iterator[list[Rated]]:
    """The survivors of each generation, best first, without end. Parents compete with their children."""
    survivors: list[Rated] = []
    seen: set[bytes] = set()
    while True:
        rating = []
        for _ in range(brood):
            child = breeder.child(*_parents(breeder, survivors)) if survivors else breeder.founder()
            if (key := np.packbits(child).tobytes()) not in seen:
                seen.add(key)
                rating.append((pool.submit(rate, child), child))
        survivors += [Rated(score.result(), child) for score, child in rating]
        survivors = sorted(survivors, key=lambda rated: rated.score)[:SURVIVORS]
        yield survivors


def _parents(breeder: Breeder, survivors: list[Rated]) -> list[Array]:
    """Each is the better of two drawn at random."""
    return [survivors[rank].topology for rank in breeder.random.integers(0, len(survivors), (2, 2)).min(axis=1)]
