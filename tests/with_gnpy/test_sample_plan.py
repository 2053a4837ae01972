"""GNPy on a plan of the sample network, made by the command and read from its folder."""

from pathlib import Path

from benchmarks.gbps_demands import random_demands, write_demands
from benchmarks.gnpy_check import MOST_BELOW_DB, verdicts
from tests.helpers import ROOT
from wdm_io.folder.load import load_valid_folder
from wdm_io.problem import read_network

NETWORK = ROOT / "sample_data" / "france.graphml"


def test_every_segment_is_accepted_with_a_gsnr_just_above_ours(wdm):
    """Narrow fibers call for second ones, and a short reach for regenerators."""
    write_demands(random_demands([node.id for node in read_network(NETWORK).nodes], 25), Path("demands.csv"))
    options = "--equipment openroadm --protection shared --wavelengths 48 --reach-km 700"
    assert wdm(f"plan --services demands.csv {options} -o plan", NETWORK).status == 0
    plan = load_valid_folder(Path("plan")).plan
    assert plan.regenerates.any() and plan.fiber.max() > 1 and plan.sharing_factor > 1
    found = verdicts(plan)
    assert len(found) == 2 * len(plan.services) + plan.regenerates.sum()
    assert {name: verdict for name, verdict in found.items() if verdict.refusal} == {}
    differences = [verdict.above_db for verdict in found.values()]
    assert all(-MOST_BELOW_DB <= each <= 0 for each in differences), (min(differences), max(differences))
