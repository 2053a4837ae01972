"""A plan on a flexible grid in yEd and on a map."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from tests.helpers import elements
from tests.wdm_io.folder.cases import plan_of, with_nodes
from wdm_io.folder.write import write_folder


def descriptions(folder):
    return [data["description"] for _, data in elements(f"{folder}/network.yed.graphml", "edge")]


def test_links_speak_of_slots_until_they_are_planned_on_a_fixed_grid(wdm):
    plan = with_nodes(plan_of("A-B B-C", ["A>B"], 2, grid="flex"), longitude=[1.0, 2.0, 3.0], latitude=[0.0] * 3)
    write_folder(replace(plan, services=replace(plan.services, slots=np.array([3], np.int32))), Path("flex"))
    assert descriptions("flex") == ["Fiber 1: slots 2-4", "No slot in use"]
    assert wdm("export flex -o map.geojson").status == 0
    link = json.loads(Path("map.geojson").read_text())["features"][3]["properties"]
    assert link.items() >= {"wdm_fiber_wavelengths": "1:2-4", "wdm_slot_ghz": 12.5, "channels": 3, "free": 5}.items()
    assert wdm("plan flex/network.yed.graphml --all-pairs 1 -o fixed").status == 0
    # A fiber of 4 slots holds one wavelength, and each link has two services.
    assert descriptions("fixed") == ["Fiber 1: wavelengths 1\nFiber 2: wavelengths 1"] * 2
