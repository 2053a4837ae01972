"""Networks with clients, as files for the command line and as a task for the planner."""

import csv
import random
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import wdm
from benchmarks.cost import without_modules
from benchmarks.equipment import NETWORK

# Of the clients by number. By Gb/s, the three have about 12%, 44% and 44%.
MIX = {"10GE": 0.6875, "100GE": 0.25, "400GE": 0.0625}
# A faster transceiver costs more, but less for each Gb/s, and reaches less far.
CATALOGUE = (
    ("mode", "gbps", "width_ghz", "cost", "reach_km"),
    ("100G", 100, 50, 1, 5000),
    ("200G", 200, 75, 1.5, 2500),
    ("400G", 400, 100, 2.5, 1500),
)


class Case(NamedTuple):
    name: str
    network: Path
    services: Path
    equipment: Path

    @property
    def arguments(self) -> tuple[object, ...]:
        """For `wdm plan`."""
        return self.network, "--services", self.services, "--equipment", self.equipment

    def plan(self, **options: Any) -> wdm.Result:
        return wdm.plan(wdm.read(self.network, self.services), equipment=self.equipment, **options)


def random_clients(nodes: Sequence[str], count: int, seed: int = 0) -> Counter[tuple[str, str, str]]:
    """By their ends and their signal. Each takes a random pair, and a shorter list is a part of a longer one."""
    chance, pairs = random.Random(seed), list(combinations(nodes, 2))
    return Counter((*chance.choice(pairs), *chance.choices(list(MIX), list(MIX.values()))) for _ in range(count))


def mixed(name: str, count: int, folder: Path) -> Case:
    """On "germany50" or "CONUS"."""
    network = without_modules(folder) if name == "germany50" else NETWORK
    clients = random_clients([node.id for node in wdm.read(network).network.nodes], count)
    services = _write_clients(clients, folder / f"{name}-{count}.csv")
    return Case(f"{name}, {count:,} clients", network, services, _write(CATALOGUE, folder / "modes.csv"))


def all_pairs(size: int, folder: Path) -> Case:
    """One 10GE between each two nodes of a ring with chords, and one mode of 100G that reaches everywhere."""
    nodes = [f"N{node}" for node in range(size)]
    links = [(nodes[node], nodes[(node + step) % size], 50) for step in (1, 3) for node in range(size)]
    return Case(
        f"{size} nodes",
        _write([("source", "target", "length_km"), *links], folder / f"ring-{size}.csv"),
        _write_clients(Counter((*pair, "10GE") for pair in combinations(nodes, 2)), folder / f"pairs-{size}.csv"),
        _write(CATALOGUE[:2], folder / "100g.csv"),
    )


def _write_clients(clients: Counter[tuple[str, str, str]], file: Path) -> Path:
    return _write([("source", "target", "client", "count"), *((*key, count) for key, count in clients.items())], file)


def _write(rows: Iterable[Sequence[object]], file: Path) -> Path:
    with file.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows(rows)
    return file
