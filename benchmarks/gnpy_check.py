"""GNPy's word on a plan: export it, run GNPy, and compare. `make test-gnpy` and the benchmark both rest on this.

GNPy has an environment of its own, which `make test-gnpy` sets up. WDM_GNPY may name another `gnpy-path-request`.
"""

import atexit
import json
import math
import os
import subprocess
import tempfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import ROOT
from converters.jobs.export import export_plan
from wdm_algos.model import Plan
from wdm_algos.optics.segment_quality import segment_quality
from wdm_io.folder.exports.gnpy import check_arguments
from wdm_io.folder.exports.gnpy.names import spelt_out
from wdm_io.folder.tables import ROLES
from wdm_io.formats.gnpy.own_names import line_of

GNPY = Path(os.environ.get("WDM_GNPY", ROOT / ".venv-gnpy" / "bin" / "gnpy-path-request")).absolute()
MOST_BELOW_DB = 1.2
_ROUNDING_DB = 0.005  # GNPy reports two decimals

# Runs the function behind `gnpy-path-request` for each line of arguments, in a fork so that none leaves a trace.
_SERVER = """
import json, os, sys, tempfile
from gnpy.tools.cli_examples import path_requests_run
for line in sys.stdin:
    with tempfile.TemporaryFile() as output:
        if not (child := os.fork()):
            os.dup2(output.fileno(), 1), os.dup2(output.fileno(), 2)
            sys.exit(path_requests_run(json.loads(line)))
        status = os.waitpid(child, 0)[1]
        output.seek(0)
        print(json.dumps([status, output.read().decode(errors="replace")]), flush=True)
"""


class Lightpath(NamedTuple):
    nodes: list[str]
    fibers: list[tuple[str, int]]  # each link's id, and the fiber in it
    blocks: set[tuple[int, int]]  # n and m
    gsnr_db: float


class Verdict(NamedTuple):
    """On one segment."""

    refusal: str | None  # GNPy's reason, or else how its lightpath differs from ours
    above_db: float  # our GSNR less GNPy's, or NaN

    @property
    def agrees(self) -> bool:
        return self.refusal is None and not (self.above_db > _ROUNDING_DB or self.above_db < -MOST_BELOW_DB)


def verdicts(plan: Plan) -> dict[str, Verdict]:
    """For every segment of the plan, by the id of its request."""
    with tempfile.TemporaryDirectory() as folder:
        files = export_plan(plan, Path(folder), "gnpy").files
        responses = [each for file in files if file.name.startswith("requests") for each in run_gnpy(file, files)]
    by_id, ours = {response["response-id"]: response for response in responses}, planned_lightpaths(plan)
    if len(by_id) < len(responses) or by_id.keys() != ours.keys():
        raise RuntimeError(f"GNPy did not answer once for each segment: {sorted(by_id.keys() ^ ours.keys())}")
    return {name: _verdict(segment, by_id[name]) for name, segment in ours.items()}


def run_gnpy(requests: Path, files: Sequence[Path] = (), anew: bool = False) -> list[dict]:
    """The responses to one of an export's `files`, by the command that `wdm export` prints.

    Its start takes seconds, so one process serves all calls, unless the command is to be started `anew`.
    """
    if not GNPY.is_file():
        raise SystemExit(f"No GNPy at {GNPY}. Run `make test-gnpy`, or set WDM_GNPY.")
    arguments = check_arguments(requests.absolute(), files)
    if anew:
        run = subprocess.run([GNPY, *arguments], capture_output=True, text=True, env=_environment())
        status, output = run.returncode, run.stdout + run.stderr
    else:
        print(json.dumps(arguments), file=_server().stdin, flush=True)
        status, output = json.loads(_server().stdout.readline())
    if status:
        raise RuntimeError(f"GNPy failed on {requests.name}:\n{output[-4000:]}")
    return json.loads(Path(arguments[-1]).read_bytes())["gnpy-path-computation:responses"]["response"]


def _environment() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | {"OMP_NUM_THREADS": "1"}


@cache
def _server() -> subprocess.Popen:
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    server = subprocess.Popen([GNPY.with_name("python"), "-c", _SERVER], text=True, env=_environment(), **pipes)
    atexit.register(server.communicate)
    return server


def planned_lightpaths(plan: Plan) -> dict[str, Lightpath]:
    network, quality, numbers, segments = plan.network, segment_quality(plan), plan.hop_segment, {}
    for index, (first, last) in enumerate(zip(quality.first_hop, quality.last_hop, strict=True)):
        arcs, fibers, path = plan.paths.items[first : last + 1], plan.fiber[first : last + 1], plan.hop_path[first]
        name = spelt_out(f"{plan.services.ids[path >> 1]}/{ROLES[path & 1]}/{numbers[first]}")
        segments[name] = Lightpath(
            [spelt_out(network.nodes[node].id) for node in (network.arc_tail[arcs[0]], *network.arc_head[arcs])],
            [(spelt_out(network.links[arc >> 1].id), fiber) for arc, fiber in zip(arcs, fibers.tolist(), strict=True)],
            {(int(quality.n[index]), int(quality.m[index]))},
            float(quality.gsnr_db[index]),
        )
    return segments


def _verdict(ours: Lightpath, response: dict) -> Verdict:
    refused = response.get("no-path", {})
    properties = (refused or response).get("path-properties")
    if properties is None:
        return Verdict(_plain(refused["no-path"]), math.nan)
    theirs = _lightpath(properties)
    differing = [field for field in ("nodes", "fibers", "blocks") if getattr(ours, field) != getattr(theirs, field)]
    refusal = _plain(refused["no-path"]) if refused else f"other {' and '.join(differing)}" if differing else None
    return Verdict(refusal, ours.gsnr_db - theirs.gsnr_db)


def _lightpath(properties: dict) -> Lightpath:
    steps = [each["path-route-object"] for each in properties["path-route-objects"]]
    uids = [step["num-unnum-hop"]["node-id"] for step in steps if "num-unnum-hop" in step]
    metrics = [*properties["path-metric"], *properties.get("z-a-path-metric", ())]
    return Lightpath(
        [uid.removeprefix("roadm ") for uid in uids if uid.startswith("roadm ")],
        [(line.link, line.fiber) for uid in uids if (line := line_of(uid))],
        {(block["N"], block["M"]) for step in steps for block in step.get("label-hop", ())},
        min(float(each["accumulative-value"]) for each in metrics if _plain(each["metric-type"]) == "lowest_SNR-0.1nm"),
    )


def _plain(name: str) -> str:
    return name.rpartition(":")[2]
