"""What a release offered keeps working. The files in fixtures/ were recorded from that release, and never change."""

import inspect
import json
import pickle
import pkgutil
import subprocess
import sys
from dataclasses import replace
from importlib import import_module

import networkx
import pyarrow.parquet as pq
import pytest
import typer

import wdm
from converters.commands import application
from tests.helpers import ROOT
from wdm_algos import moved
from wdm_algos.model import Services
from wdm_algos.routing import route

RELEASED, OLD_PLAN = ROOT / "tests/fixtures/released", ROOT / "tests/fixtures/plan-format-1"
# By module and name: the parameters in order, with * before one that is keyword-only and = after an optional one.
# Each further file has what the next release added. The inner steps of searches are listed only as modules.
NAMES = [json.loads(file.read_text()) for file in RELEASED.glob("names*.json")]
FLAGS = [each for file in sorted(RELEASED.glob("flags*.json")) for each in json.loads(file.read_text()).items()]


@pytest.mark.parametrize("module", sorted(set().union(*NAMES)))
def test_every_call_takes_the_arguments_that_it_took(module):
    import_module(module)
    for name, parameters in (each for release in NAMES for each in release.get(module, {}).items()):
        offered = pkgutil.resolve_name(f"{module}:{name}")
        if parameters is not None:
            signature, old = inspect.signature(offered), parameters.split()
            signature.bind(**{each.strip("*="): None for each in old if not each.endswith("=")})
            signature.bind(**{each.strip("*="): None for each in old})
            positional = [each.strip("=") for each in old if not each.startswith("*")]
            assert list(signature.parameters)[: len(positional)] == positional, name


@pytest.mark.parametrize(("command", "flags"), FLAGS, ids=[command for command, _ in FLAGS])
def test_every_flag_is_still_taken(command, flags):
    found = typer.main.get_command(application())
    for word in command.split():
        found = found.commands[word]
    assert set(flags.split()) <= {flag for parameter in found.params for flag in parameter.opts}


def test_a_new_plan_has_every_column_key_and_attribute_of_an_old_one(tmp_path):
    summary = wdm.write(wdm.plan(wdm.read(OLD_PLAN / "network.graphml", OLD_PLAN / "services.parquet")), tmp_path)
    old = json.loads((OLD_PLAN / "summary.json").read_text())
    assert old.keys() <= summary.keys()
    assert old["options"].keys() <= summary["options"].keys()
    for table in OLD_PLAN.glob("*.parquet"):
        assert set(pq.read_schema(table)) <= set(pq.read_schema(tmp_path / table.name)), table.name
    before, now = (networkx.read_graphml(folder / "network.graphml") for folder in (OLD_PLAN, tmp_path))
    for kind in ("nodes", "edges"):
        was, has = ({name for *_, data in getattr(each, kind)(data=True) for name in data} for each in (before, now))
        assert was <= has


def test_a_pickled_problem_is_planned_and_written(tmp_path):
    """On a ring of four, the protected service takes all four links, and the other two."""
    problem = pickle.loads((RELEASED / "problem.pickle").read_bytes())
    assert wdm.write(wdm.plan(problem), tmp_path)["channels"] == 6


def test_a_result_pickled_by_the_second_release_is_whole(tmp_path):
    """A to C is 1,200 km, and the one mode reaches 700: a regenerator at B, so four transceivers at a cost of 3."""
    result = pickle.loads((RELEASED / "result-2.pickle").read_bytes())
    assert result.plan.renewed.tolist() == result.plan.regenerated.tolist() == [False, True]
    assert (result.plan.services.demand_gbps.tolist(), result.cost) == ([100], 12)
    assert not wdm.verify(result).faults
    assert wdm.write(result, tmp_path)["cost"] == 12
    assert replace(result.plan, renewed=None).regenerated is None


def test_former_calls_of_the_readers_still_answer():
    sheets, doubts = import_module("wdm_io.formats.workbook.sheets"), import_module("wdm_io.equipment.doubts")
    assert sheets.sheet_of("S", [["a", 1], [None, 2]], [((0, 0), (1, 0))], file="f").rows == [["a", "1"], ["a", "2"]]
    link = wdm.Link("L", 0, 1, attributes={"span loss": 20, "owner": "x"})
    assert len(doubts.doubt_losses(wdm.Network((wdm.Node("A"), wdm.Node("B")), (link,)))) == 1


def test_former_advice_names_the_full_link():
    """Of three services on one wavelength, one is carried. A second fiber carries one more."""
    network = wdm.Network((wdm.Node("A"), wdm.Node("B")), (wdm.Link("L", 0, 1, fibers=1, wavelengths=(1,)),))

    def routed(on):
        return route(on, Services.between([0] * 3, [1] * 3), wdm.Options())

    (gain,) = import_module("wdm_algos.routing.advice").advise(routed(network), network, routed).gains
    assert (gain.links, gain.services) == ((0,), 1)


def test_an_old_path_gives_the_same_objects_as_the_new_one():
    for old, new in moved.NAMES.items():
        assert pkgutil.resolve_name(old) is pkgutil.resolve_name(new)
    assert import_module("wdm_io.orders").Orders is import_module("wdm_io.services.orders").Orders
    with pytest.raises(ImportError):
        import_module("wdm_io.never_there")


@pytest.mark.parametrize("code", ["from wdm_io.problem import *; read_problem", "from converters import pipeline"])
def test_an_old_import_may_be_the_first(code):
    subprocess.run([sys.executable, "-c", code], check=True, cwd=ROOT)
