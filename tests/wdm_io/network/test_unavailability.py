"""The link field `unavailability`, from each format to the plan folder and back."""

import pytest

import wdm as api
from tests.helpers import edge, graphml, nodes, put
from wdm_algos.model import Link, Network, Node

TABLE = "source,target,wavelengths,unavailability\nA,B,4,0.00001\nB,C,4,\nC,A,4,0\n"
SHARES = [1e-5, None, 0]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def shares(source, **keywords):
    return [link.unavailability for link in api.read(source, **keywords).network.links]


def graph(name, kind, first):
    edges = edge("AB", **{name: first}) + edge("BC") + edge("CA", **{name: 0})
    return graphml(nodes("ABC") + edges, f"edge:{name}:{kind}")


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        "source;target;Unavailability (%)\nA;B;0,001\nB;C;\nC;A;0\n",
        graph("unavailability", "double", "1.0E-5"),
        graph("unavailability", "string", "0.001%"),
        graph("unavailability_pct", "double", "0.001"),
    ],
)
def test_it_is_read_and_comes_back_from_the_folder(text):
    problem = api.read(put("net", text), {"source": ["A"], "target": ["B"]})
    assert problem.warnings == []
    api.write(api.plan(problem, iterations=0), "out", report=False)
    assert api.verify("out").faults == []
    assert [link.unavailability for link in api.load("out").plan.network.links] == SHARES
    for name in ("links.parquet", "network.graphml", "network.yed.graphml"):
        assert shares(f"out/{name}") == SHARES


@pytest.mark.parametrize("suffix", ["graphml", "gexf", "gml", "json"])
def test_it_outlasts_a_conversion(wdm, suffix):
    assert wdm(f"convert {put('net.csv', TABLE)} net.{suffix}").status == 0
    assert sorted(map(str, shares(f"net.{suffix}"))) == ["0.0", "1e-05", "None"]


def test_the_worse_twin_counts():
    assert shares({"source": ["A", "B"], "target": ["B", "A"], "unavailability": [0.001, 0.002]}) == [0.002]


def test_a_column_in_per_cent_may_be_chosen():
    assert shares({"source": ["A"], "target": ["B"], "down %": [2]}, column="unavailability=down %") == [0.02]


@pytest.mark.parametrize(("cell", "said"), [("0.9999", "down for most of the time"), ("rare", "was ignored")])
def test_a_doubtful_figure_gets_a_warning(cell, said):
    for text in (f"source,target,unavailability\nA,B,{cell}\n", graph("unavailability", "string", cell)):
        assert said in api.read(put("net", text.replace('">0<', '"><'))).warnings[0]


@pytest.mark.parametrize("cell", ["1", "-0.1", "99.99", "rare"])
def test_a_bad_figure_is_refused(cell):
    with pytest.raises(api.InputError, match=r"row 3: unavailability is .*none=unavailability"):
        shares(put("net.csv", TABLE.replace("B,C,4,", f"B,C,4,{cell}")))


def test_a_network_of_a_program_is_checked():
    with pytest.raises(api.InputError, match='link "L": unavailability is "2"'):
        api.read(Network((Node("A"), Node("B")), (Link("L", 0, 1, unavailability=2.0),)))
