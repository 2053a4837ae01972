"""What a release offered keeps working. The files in fixtures/ were recorded from that release, and never change."""

import inspect
import json
import pickle
import pkgutil
import subprocess
import sys
from importlib import import_module

import networkx
import pyarrow.parquet as pq
import pytest
import typer

import wdm
from converters.commands import application
from tests.helpers import ROOT
from wdm_algos import moved

RELEASED, OLD_PLAN = ROOT / "tests/fixtures/released", ROOT / "tests/fixtures/plan-format-1"
# By module and name: the parameters in order, with * before one that is keyword-only and = after an optional one.
NAMES = json.loads((RELEASED / "names.json").read_text())
FLAGS = json.loads((RELEASED / "flags.json").read_text())


@pytest.mark.parametrize("module", NAMES)
def test_every_call_takes_the_arguments_that_it_took(module):
    import_module(module)
    for name, parameters in NAMES[module].items():
        offered = pkgutil.resolve_name(f"{module}:{name}")
        if parameters is not None:
            signature, old = inspect.signature(offered), parameters.split()
            signature.bind(**{each.strip("*="): None for each in old if not each.endswith("=")})
            signature.bind(**{each.strip("*="): None for each in old})
            positional = [each.strip("=") for each in old if not each.startswith("*")]
            assert list(signature.parameters)[: len(positional)] == positional, name


@pytest.mark.parametrize("command", FLAGS)
def test_every_flag_is_still_taken(command):
    found = typer.main.get_command(application())
    for word in command.split():
        found = found.commands[word]
    assert set(FLAGS[command].split()) <= {flag for parameter in found.params for flag in parameter.opts}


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


def test_an_old_path_gives_the_same_objects_as_the_new_one():
    for old, new in moved.NAMES.items():
        assert pkgutil.resolve_name(old) is pkgutil.resolve_name(new)
    assert import_module("wdm_io.orders").Orders is import_module("wdm_io.services.orders").Orders
    with pytest.raises(ImportError):
        import_module("wdm_io.never_there")


@pytest.mark.parametrize("code", ["from wdm_io.problem import *; read_problem", "from converters import pipeline"])
def test_an_old_import_may_be_the_first(code):
    subprocess.run([sys.executable, "-c", code], check=True, cwd=ROOT)
