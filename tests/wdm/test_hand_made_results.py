"""A result that the user has built or altered is verified before it is written."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import wdm
from converters.jobs import checked_plans
from tests.helpers import rows, snapshot

WRITERS = [
    lambda result: wdm.write(result, "plan"),
    lambda result: wdm.export(result, "plan.xlsx"),
    lambda result: wdm.export(result, "tables", "csv"),
]


@pytest.fixture
def result(tmp_path, monkeypatch):
    """Two services from A to C, each on its own wavelength of both links."""
    monkeypatch.chdir(tmp_path)
    services = {"source": ["A", "A"], "target": ["C", "C"]}
    return wdm.plan(wdm.read({"source": ["A", "B"], "target": ["B", "C"]}, services), fibers=1)


def altered(result, **changes):
    return replace(result, plan=replace(result.plan, **changes))


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"wavelength": np.ones(4, np.int32)}, "clash"),
        ({"fiber": np.full(4, 2, np.int32)}, "not offered"),
        ({"converters_lower_bound": 3}, "bound of 3"),
        ({"wavelength": np.ones(3, np.int32)}, "one for each hop"),
        ({"wavelength": np.array([1.5, 1.5, 2, 2])}, "integers"),
    ],
)
def test_an_invalid_result_leaves_earlier_output_alone(result, write, changes, words):
    write(result)
    before = snapshot(".")
    with pytest.raises(wdm.InvalidPlanError, match=words):
        write(altered(result, **changes))
    assert snapshot(".") == before


@pytest.mark.parametrize("write", WRITERS)
def test_an_array_that_was_changed_in_place_is_noticed(result, write):
    result.plan.wavelength[:] = 1
    with pytest.raises(wdm.InvalidPlanError, match="clash"):
        write(result)
    assert not list(Path().iterdir())


def test_a_valid_change_is_written_with_its_own_figures(result):
    result.plan.wavelength[:] = [5, 5, 7, 7]
    assert wdm.write(result, "plan")["wavelengths_used"] == 7
    result = altered(result, optimal=False)
    assert result.plan.converter_count == 0
    result.plan.wavelength[0] = 6
    assert wdm.write(result, "plan")["converters"] == len(rows("plan", "converters")) == 1


def test_rings_and_designs_are_held_to_their_own_rules(result):
    ring = wdm.ring(wdm.read(wdm.ring_network(4), {"source": [0, 2], "target": [2, 0]}))
    design = wdm.design(routers=8, transceivers=2, ports=8, iterations=1)
    for valid in (ring, design):
        wdm.write(altered(valid, notes=()), "plan", report=False)
    with pytest.raises(wdm.InvalidPlanError, match="adms"):
        wdm.write(altered(ring, figures={**ring.plan.figures, "adms": 1}), "plan")
    with pytest.raises(wdm.InvalidPlanError, match="ports"):
        wdm.write(replace(altered(design), options={**design.options, "ports": 3}), "plan")


def test_what_the_planner_has_verified_is_not_verified_again(result, monkeypatch):
    monkeypatch.setattr(checked_plans, "verify", lambda _: pytest.fail("verified twice"))
    assert all(write(result) for write in WRITERS)
