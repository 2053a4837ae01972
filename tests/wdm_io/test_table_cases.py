"""The small inputs of fixtures/cases that concern tables, each with the value that its expected.txt gives."""

import json
import shutil

import pytest

from tests.helpers import ROOT, rows


@pytest.fixture
def case(wdm, tmp_path):
    """Run a case's commands, with further options, and give the JSON of each."""

    def run(name, options=""):
        shutil.copytree(ROOT / "tests/fixtures/cases" / name, tmp_path, dirs_exist_ok=True)
        lines = [line.removeprefix("wdm ") for line in (tmp_path / "cmd.txt").read_text().splitlines()]
        runs = [wdm(f"{line} {options} --json {'--no-report' * line.startswith('plan')}") for line in lines]
        return [json.loads(each.out) if each.out else each for each in runs]

    return run


@pytest.mark.parametrize(
    ("name", "figures", "service", "warning"),
    [
        ("bare-matrix-as-headed", {"services": 16}, {"source": "0"}, ""),
        ("bare-matrix-message", {"services": 9}, {}, ""),
        ("demand-column-ignored", {"services": 16}, {}, ""),
        ("disjoint-node-link", {}, {"disjoint": "node", "working_path": "A>B", "protection_path": "A>C>B"}, ""),
        ("distance-matrix-as-network", {"links": 2, "longest_path_km": 350}, {"working_km": 100}, ""),
        ("graphml-dist-ignored", {}, {"reason": "route_limit"}, ""),
        ("id-versus-label", {}, {"working_path": "1>2"}, 'were read as ids: "1", "2", "3"'),
        ("igraph-id-attribute", {}, {"working_path": "n0>n2"}, ""),
        ("km-thousands-with-unit", {}, {"reason": "route_limit"}, '"1,200" was read as 1200'),
        ("length-in-metres", {}, {}, "If they are metres"),
        ("osmnx-style", {"links": 1}, {}, "If they are metres"),
        ("srlg-commas", {}, {"reason": "no_disjoint_path"}, ""),
        ("srlg-none-read", {}, {"reason": "no_disjoint_path"}, ""),
        ("srlg-spelling", {}, {"reason": "no_disjoint_path"}, "differ only in case, spacing"),
        ("table-both-directions", {"links": 2}, {"reason": "no_disjoint_path"}, ""),
    ],
)
def test_a_plan(case, name, figures, service, warning):
    (summary,) = case(name)
    assert figures.items() <= summary.items()
    assert service.items() <= rows("plan", "services")[0].items()
    assert [warning in each for each in summary["warnings"]] == [True] * bool(warning)


@pytest.mark.parametrize(("name", "km"), [("length-in-metres", 61), ("osmnx-style", 1.112)])
def test_the_cure_for_metres(case, name, km):
    (summary,) = case(name, "--column length_m=length")
    assert (rows("plan", "services")[0]["working_km"], summary["warnings"]) == (km, [])


def test_weight_as_length(case):
    (refused,) = case("weight-as-length")
    assert (refused.status, "--column length_km=weight" in refused.err) == (2, True)
    (summary,) = case("weight-as-length", "--column length_km=weight")
    assert (summary["longest_path_km"], summary["warnings"]) == (320, [])


def test_graph_tool_hex(case):
    assert case("graph-tool-hex")[0]["total_km"] == 100


def test_one_decimal_mark_for_a_matrix(case):
    """13 + 1500 + 30, and 1200 + 3 + 1300."""
    assert [facts["services"] for facts in case("matrix-decimal-mark", "--channel-rate 1")] == [1543, 2503]


def test_one_reading_of_a_node_in_both_columns(case):
    assert [facts["nodes"] for facts in case("node-1.0")] == [3, 3]


def test_a_workbook_gives_links_and_nodes(case):
    (summary,) = case("workbook-nodes-and-length")
    assert [row["length_km"] for row in rows("plan", "links")] == [166.8, 105, 900]
    assert [(row["label"], row["latitude"]) for row in rows("plan", "nodes")][:2] == [("Aton", 50), ("Beton", 51)]
    assert ("1>2>3" in [row["working_path"] for row in rows("plan", "services")], summary["warnings"]) == (True, [])
