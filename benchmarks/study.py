"""A study of 40 runs on two cores against one, and what a second process adds to the first run's compiling."""

import os
import tempfile
from pathlib import Path

from benchmarks.harness import ROOT, Run, measure_wdm, table

STUDY = """
[[case]]
network = '{network}'
[options]
wavelengths = 40
[grid]
protection = ["none", "dedicated"]
channel_rate = [100, 200]
seed = {seeds}
"""
NETWORK = ROOT / "sample_data" / "france.xml"


def tables(seeds: int = 10) -> dict[str, str]:
    cores = sorted(os.sched_getaffinity(0))
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "study.toml")
        file.write_text(STUDY.format(network=NETWORK, seeds=list(range(seeds))), encoding="utf-8")
        cache = Path(folder, "kernels")
        cold = _study(file, cores[:2], 2, cache)
        runs = {(used, jobs): _study(file, cores[:used], jobs, cache) for used, jobs in ((1, 1), (2, 1), (2, 2))}
    rows = [[used, jobs, "compiled", run] for (used, jobs), run in runs.items()] + [[2, 2, "not yet compiled", cold]]
    return {
        "study": table(
            ["Cores", "`--jobs`", "Kernels", "Plans", "Seconds", "Share of the first row's"],
            [[*row, run.summary["ok"], run.seconds, run.seconds / runs[1, 1].seconds] for *row, run in rows],
        )
    }


def _study(file: Path, cores: list[int], jobs: int, cache: Path) -> Run:
    """The search has two threads, so one job is held to one core only by the affinity, which children inherit."""
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores)
    try:
        return measure_wdm("study", file, "--jobs", jobs, env={"NUMBA_CACHE_DIR": str(cache)})
    finally:
        os.sched_setaffinity(0, before)
