"""Random demands in Gb/s, for the benchmarks of equipment."""

import csv
import random
from collections.abc import Iterable, Sequence
from itertools import combinations
from pathlib import Path
from typing import NamedTuple


class GbpsDemand(NamedTuple):
    source: str
    target: str
    gbps: int


def random_demands(nodes: Sequence[str], count: int | None = None, seed: int = 0) -> list[GbpsDemand]:
    """Distinct random pairs, or all, with 100 to 800 Gb/s in steps of 100. A shorter list begins a longer one."""
    chance, pairs = random.Random(seed), list(combinations(nodes, 2))
    if count is not None and count > len(pairs):
        raise ValueError(f"{len(nodes)} nodes have no {count} pairs")
    chance.shuffle(pairs)
    return [GbpsDemand(source, target, 100 * chance.randint(1, 8)) for source, target in pairs[:count]]


def write_demands(demands: Iterable[GbpsDemand], file: Path) -> Path:
    """As a table for `--services`."""
    with file.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows([("source", "target", "demand"), *demands])
    return file
