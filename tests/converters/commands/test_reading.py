"""--column, --twins and --node-table on each command, and the warnings that each shows."""

import doctest
import json
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from converters.study.grid import read_study
from converters.study.store import inputs_digest
from tests.helpers import put, rows
from wdm import api

OPTIONS = "--column length_km=weight --twins apart --node-table nodes.csv"


@pytest.fixture(autouse=True)
def files(wdm):
    put("links.csv", "source,target,weight\nA,B,5\nB,A,5\n")
    put("nodes.csv", "id,label\nA,Ulm\nB,Bonn\n")


@pytest.mark.parametrize(
    "line",
    [
        "plan links.csv --all-pairs 1 --no-report -o out",
        "info links.csv",
        "compare links.csv --all-pairs 1 --algorithms lpf",
        "convert links.csv out.xml",
    ],
)
def test_a_warning_stands_last_until_the_options_cure_it(wdm, line):
    assert wdm(line).err.splitlines()[-1].startswith('warning: "weight" in links.csv was ignored')
    run = wdm(f"{line} {OPTIONS}")
    assert (run.status, "warning" in run.err) == (0, False)


def test_the_options_act_and_are_recorded(wdm):
    facts = json.loads(wdm(f"info links.csv --json {OPTIONS}").out)
    assert (facts["links"], facts["total_km"], facts["fields"]["length_km"], facts["warnings"]) == (2, 10, "weight", [])
    summary = json.loads(wdm(f"plan links.csv --all-pairs 1 --no-report -o out --json {OPTIONS}").out)
    recorded = {"column": ["length_km=weight"], "twins": "apart", "node_table": "nodes.csv"}
    assert {name: summary["options"][name] for name in recorded} == recorded
    assert [row["label"] for row in rows("out", "nodes")] == ["Ulm", "Bonn"]
    assert wdm("verify out").status == 0


def test_the_table_of_nodes_is_never_written_over(wdm):
    assert wdm("convert links.csv nodes.csv --all-pairs 1 --node-table nodes.csv").status == 2
    assert Path("nodes.csv").read_text().startswith("id,label")


@pytest.mark.parametrize("line", ["ring --nodes 4 --algorithm iterative-merging", "design --ports 8 --iterations 1"])
def test_ring_and_design_take_columns(wdm, line):
    put("s.csv", "here,there,n\n0,1,2\n1,2,1\n")
    options = "--column source=here --column target=there --column count=n --twins merge"
    summary = json.loads(wdm(f"{line} --services s.csv {options} --no-report --json -o out").out)
    assert summary["services"] + summary.get("local_lightpaths", 0) == 3


def test_a_study_takes_them_everywhere(wdm):
    case = '[[case]]\nnetwork = "links.csv"\nnode_table = "nodes.csv"\n'
    grid = 'twins = ["merge", "apart"]\ncolumn = ["none", { length_km = "weight" }]\n'
    put("study.toml", f"{case}[options]\nall_pairs = 1\nalgorithm = 'lpf'\n[grid]\n{grid}")
    assert wdm("study study.toml --jobs 1 --no-report -o out").status == 0
    found = pq.read_table("out/results.parquet").to_pylist()
    assert [(row["links"], row["column"], bool(row["warnings"])) for row in found] == [
        (links, column, column == "none") for links in (1, 2) for column in ("none", "length_km=weight")
    ]
    run = read_study(Path("study.toml")).runs[0]
    before = inputs_digest(run.inputs, run.reading)
    put("nodes.csv", "id,label\nA,Kiel\nB,Bonn\n")
    assert inputs_digest(run.inputs, run.reading) != before


def test_the_help_has_topics(wdm):
    text = wdm("plan --help").out
    order = ["The main options:", "--output", "input read?", "--column", "services protected?", "--disjoint"]
    assert sorted(order, key=text.index) == order
    assert text.partition("Other options:")[2].split("Algorithms:")[0].count("--") == 1


@pytest.mark.parametrize("name", [name for name in api.__all__ if getattr(api, name).__module__ == api.__name__])
def test_each_public_call_has_an_example_that_runs(name):
    (example, *_) = doctest.DocTestFinder().find(getattr(api, name), name, globs=vars(api).copy())
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)
