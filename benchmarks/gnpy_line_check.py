"""GNPy's word on a plan for which it was the line model: `gnpy-path-request` on the export of the user's files."""

import math
import tempfile
from pathlib import Path

from benchmarks.gnpy_check import Verdict, planned_lightpaths, run_gnpy
from converters.jobs.export import export_plan
from wdm_algos.model import Plan

MOST_BELOW_DB = 0.5


def real_verdicts(plan: Plan) -> dict[str, Verdict]:
    """For every segment, by the id of its request. GNPy's GSNR is that of the noisier way that it was asked for."""
    with tempfile.TemporaryDirectory() as folder:
        files = export_plan(plan, Path(folder), "gnpy").files
        responses = [each for file in files if file.name.startswith("requests") for each in run_gnpy(file, files)]
    by_id, ours, verdicts = {each["response-id"]: each for each in responses}, planned_lightpaths(plan), {}
    if len(by_id) < len(responses) or by_id.keys() != ours.keys():
        raise RuntimeError(f"GNPy did not answer once for each segment: {sorted(by_id.keys() ^ ours.keys())}")
    for name, segment in ours.items():
        refused = by_id[name].get("no-path", {})
        found = (refused or by_id[name]).get("path-properties", {})
        steps = [each["path-route-object"] for each in found.get("path-route-objects", ())]
        uids = [step["num-unnum-hop"]["node-id"] for step in steps if "num-unnum-hop" in step]
        nodes = [uid[len("roadm ") :] for uid in uids if uid.startswith(("roadm ", "roadm_"))]
        blocks = {(block["N"], block["M"]) for step in steps for block in step.get("label-hop", ())}
        metrics = (each for way in ("path-metric", "z-a-path-metric") for each in found.get(way, ()))
        gsnrs = [
            float(each["accumulative-value"]) for each in metrics if each["metric-type"].endswith("lowest_SNR-0.1nm")
        ]
        is_same = (nodes, blocks) == (segment.nodes, segment.blocks)
        refusal = refused["no-path"].rpartition(":")[2] if refused else None if is_same else "another route or block"
        verdicts[name] = Verdict(refusal, segment.gsnr_db - min(gsnrs, default=math.nan))
    return verdicts
