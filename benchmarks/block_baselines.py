"""Two baselines for blocks of slots, each over a service's five shortest routes within its reach.

Run as a script, it prints what CP-SAT reaches. OR-Tools and highspy each bring a HiGHS, so they share no process.
"""

import csv
import math
import sys
from collections import defaultdict
from itertools import islice, pairwise, takewhile
from pathlib import Path
from typing import NamedTuple

import networkx as nx

ROUTES = 5


class Demand(NamedTuple):
    slots: int
    routes: list[list[frozenset[str]]]


def read_rows(file: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(file.read_text(encoding="utf-8").splitlines()))


def read_demands(links: Path, services: Path) -> list[Demand]:
    graph = nx.Graph(
        [(row["source"], row["target"], {"km": float(row.get("length_km") or 1)}) for row in read_rows(links)]
    )

    def routes(source: str, target: str, reach: float) -> list[list[frozenset[str]]]:
        paths = nx.shortest_simple_paths(graph, source, target, "km" if reach < math.inf else None)
        in_reach = takewhile(lambda path: nx.path_weight(graph, path, "km") <= reach, paths)
        return [list(map(frozenset, pairwise(path))) for path in islice(in_reach, ROUTES)]

    return [
        Demand(int(row["slots"]), routes(row["source"], row["target"], float(row.get("reach_km") or math.inf)))
        for row in read_rows(services)
    ]


def first_fit(demands: list[Demand]) -> int:
    """The top slot when the widest go first, and of those the longest, each to the lowest block on any route."""
    taken: dict[frozenset[str], int] = defaultdict(int)
    for slots, routes in sorted(demands, key=lambda demand: (-demand.slots, -len(demand.routes[0]))):
        blocks = []
        for route in routes:
            block, closed = (1 << slots) - 1, 0
            for link in route:
                closed |= taken[link]
            while block & closed:
                block <<= 1
            blocks.append(block)
        for link in routes[blocks.index(min(blocks))]:
            taken[link] |= min(blocks)
    return max(taken.values()).bit_length()


def cp_sat(demands: list[Demand], seconds: float) -> int:
    """The top slot of optional intervals that may not overlap on a link. It is never above first fit."""
    from ortools.sat.python import cp_model

    model, most = cp_model.CpModel(), first_fit(demands)
    top, intervals, loads = model.new_int_var(0, most, ""), defaultdict(list), defaultdict(list)
    for slots, routes in demands:
        start, chosen = model.new_int_var(0, most - slots, ""), [model.new_bool_var("") for _ in routes]
        model.add_exactly_one(chosen)
        model.add(start + slots <= top)
        for route, is_taken in zip(routes, chosen, strict=True):
            interval = model.new_optional_fixed_size_interval_var(start, slots, is_taken, "")
            for link in route:
                intervals[link].append(interval)
                loads[link].append(slots * is_taken)
    for link, on_link in intervals.items():
        model.add_no_overlap(on_link)
        model.add(sum(loads[link]) <= top)
    model.minimize(top)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    return solver.value(top) if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE) else most


if __name__ == "__main__":
    print(cp_sat(read_demands(Path(sys.argv[1]), Path(sys.argv[2])), float(sys.argv[3])))
