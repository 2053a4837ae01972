"""A study of 40 runs on two cores against one."""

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
        measure_wdm("study", file)  # so that no row pays for compiling
        runs = {(used, jobs): _study(file, cores[:used], jobs) for used, jobs in ((1, 1), (2, 1), (2, 2))}
    rows = [[*setup, run.summary["ok"], run.seconds, run.seconds / runs[1, 1].seconds] for setup, run in runs.items()]
    return {"study": table(["Cores", "`--jobs`", "Plans", "Seconds", "Share of one core's time"], rows)}


def _study(file: Path, cores: list[int], jobs: int) -> Run:
    """The search has two threads, so one job is held to one core only by the affinity, which children inherit."""
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores)
    try:
        return measure_wdm("study", file, "--jobs", jobs)
    finally:
        os.sched_setaffinity(0, before)
