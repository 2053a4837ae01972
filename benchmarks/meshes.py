"""The engine on the meshes, with their given routes and with free ones. Every run is a whole command."""

import time

import wdm
from benchmarks.first_fit import FirstFit
from benchmarks.harness import DATA, measure_wdm, table

# Table 1 of the two-step paper and Table II of the WSA paper, on their own meshes of the same size and load.
IN_THE_PAPER = {
    "unprotected-30": 25,
    "unprotected-100": 413,
    "unprotected-400": 3932,
    "unprotected-1500": 18177,
    "dedicated-30": None,
    "shared-30": 8361,
    "shared-100": 29839,
    "shared-750": 157735,
}


def run(name: str, routed: bool, *options: object):
    services = DATA / "mesh" / f"{name}{'.routed' * routed}.parquet"
    return measure_wdm("plan", DATA / "mesh" / f"{name}.graphml", "--services", services, *options)


def tables() -> dict[str, str]:
    run("shared-30", False, "--iterations", 1)  # compiles
    run("shared-30", True, "--iterations", 1)
    given, most, free = [], [], []
    for name, paper in IN_THE_PAPER.items():
        first, engine = run(name, True, "--iterations", 0), run(name, True)
        summary = engine.summary
        figures = [summary[key] for key in ("converters", "converters_lower_bound", "channels")]
        given.append([name, paper, first.summary["converters"], *figures, engine.seconds, round(engine.megabytes)])
        if name.startswith("shared"):
            packed = run(name, True, "--sharing", "max")
            most.append([name, packed.summary["converters"], packed.summary["channels"], packed.seconds])
        free.append(_free_row(name, summary["converters"]))
    return {
        "given-routes": table(
            ["Instance", "In the paper", "First fit", "Engine", "Lower bound", "Channels", "Seconds", "MB"], given
        ),
        "sharing-max": table(["Instance", "Converters", "Channels", "Seconds"], most),
        "free-routes": table(
            [
                *("Instance", "Baseline: blocked", "Baseline: converters", "Blocked", "Converters"),
                *("Of those on given routes", "Seconds", "Of the baseline's time", "MB"),
            ],
            free,
        ),
    }


def _free_row(name: str, on_given_routes: int) -> list[object]:
    started = time.perf_counter()
    task = wdm.read(DATA / "mesh" / f"{name}.graphml", DATA / "mesh" / f"{name}.parquet").task(wdm.Options())
    baseline = FirstFit(task.network, task.network.links[0].wavelengths[0], directed=False).plan(task.services)
    seconds = time.perf_counter() - started
    engine = run(name, False)
    blocked, converters = engine.summary["blocked"], engine.summary["converters"]
    share = f"{converters / on_given_routes:.0%}" if on_given_routes else None
    speed = [engine.seconds, engine.seconds / seconds, round(engine.megabytes)]
    return [name, baseline.blocked, baseline.converters, blocked, converters, share, *speed]
