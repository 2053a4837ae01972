"""One fiber of CORONET CONUS under more traffic than it can carry: the C band alone against both bands."""

import tempfile
from pathlib import Path

from benchmarks.equipment import EQUIPMENT, NETWORK
from benchmarks.gbps_demands import random_demands, write_demands
from benchmarks.harness import measure_wdm, table
from wdm_io.problem import read_network

# Random pairs, and the factor on their 100 to 800 Gb/s.
LOADS = ((1000, 1), (500, 4), (2775, 1))


def _row(nodes: list[str], pairs: int, scale: int) -> list[object]:
    with tempfile.TemporaryDirectory() as folder:
        services = write_demands(random_demands(nodes, pairs), Path(folder, "demands.csv"))
        options = ("--services", services, "--demand-scale", scale, "--equipment", EQUIPMENT, "--fibers", 1)
        one, two = (measure_wdm("plan", NETWORK, *options, "--bands", bands) for bands in ("C", "C,L"))
    asked, in_one, in_two = one.summary["gbps_asked"], one.summary["gbps_carried"], two.summary["gbps_carried"]
    times = one.seconds, two.seconds, two.seconds / one.seconds
    return [pairs, asked / 1000, in_one / 1000, in_two / 1000, in_two / in_one, *times]


def tables() -> dict[str, str]:
    nodes = [node.id for node in read_network(NETWORK).nodes]
    header = ["Demands", "Asked, Tb/s", "C, Tb/s", "C and L, Tb/s", "Ratio", "C, seconds", "C and L, seconds", "Ratio"]
    return {"bands": table(header, [_row(nodes, *load) for load in LOADS])}
