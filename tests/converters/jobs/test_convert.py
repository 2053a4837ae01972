"""What `wdm convert` writes, as other programs read it."""

import csv
import json
from pathlib import Path

import igraph
import networkx
import pyarrow.parquet as pq
import pytest

import wdm as api
from tests.helpers import ROOT, put
from wdm_io.problem import read_inputs, read_network

OLD_PLAN = ROOT / "tests/fixtures/plan-format-1"
READERS = {
    "gexf": networkx.read_gexf,
    "gml": lambda path: networkx.relabel_nodes(
        graph := networkx.read_gml(path), {node: data.get("wdm_node_id", node) for node, data in graph.nodes(data=True)}
    ),
    "json": lambda path: networkx.node_link_graph(json.loads(Path(path).read_text()), edges="edges"),
}
NAMES = ['A & "B" <c>', "Köln\n😀", "&amp; [#]", "007"]


def ours(data):
    return {name: value for name, value in data.items() if name.startswith("wdm_") and name != "wdm_node_id"}


def described(network):
    nodes = [(node.id, node.label, node.x, node.y, node.latitude, ours(node.attributes)) for node in network.nodes]
    links = [
        (link.id, link.source, link.target, link.length_km, link.srlg, ours(link.attributes)) for link in network.links
    ]
    return nodes, links


@pytest.mark.parametrize("suffix", READERS)
def test_a_plan_keeps_its_attributes_and_its_drawing(wdm, suffix):
    assert wdm("convert", OLD_PLAN / "network.graphml", f"out.{suffix}").status == 0
    before, after = networkx.read_graphml(OLD_PLAN / "network.graphml"), READERS[suffix](f"out.{suffix}")
    links = [{data["wdm_link_id"]: ours(data) for *_, data in graph.edges(data=True)} for graph in (before, after)]
    for link, data in links[0].items():
        assert {name: value for name, value in links[1][link].items() if value != ""}.items() >= {
            name: value for name, value in data.items() if value != ""
        }.items()
    for node, data in before.nodes(data=True):
        written = after.nodes[node]
        drawn = written.get("graphics") or written.get("viz", {}).get("position") or written
        assert (ours(written), drawn["x"], drawn["y"]) == (ours(data), data["x"], data["y"])
    again = read_network(f"out.{suffix}")
    assert described(again) == described(read_network(OLD_PLAN / "network.graphml"))
    assert [node.attributes["r"] for node in again.nodes] == [red for _, red in before.nodes(data="r")]


@pytest.mark.parametrize("suffix", READERS)
@pytest.mark.parametrize("kind", [networkx.MultiGraph, networkx.MultiDiGraph])
def test_names_twins_and_parallel_links_come_back(wdm, suffix, kind):
    graph = kind()
    graph.add_nodes_from(NAMES, label="same")
    for source, target in ((0, 1), (0, 1), (1, 2), (2, 3)):
        for ends in ((source, target), (target, source)):
            graph.add_edges_from([(*(NAMES[end] for end in ends), {"km": 1e-7, "srlg": "a;b", "Owner (é)": 2**40})])
    networkx.write_graphml(graph, "in.graphml")
    for line in ("convert in.graphml first.graphml", f"convert in.graphml out.{suffix}"):
        assert wdm(line).status == 0
    assert described(read_network(f"out.{suffix}")) == described(read_network("first.graphml"))
    assert len(read_network(f"out.{suffix}").links) == (4 if graph.is_directed() else 8)
    other = READERS[suffix](f"out.{suffix}")
    assert (list(other), other.number_of_edges()) == (NAMES, 8)


@pytest.mark.filterwarnings("ignore:Composite")
def test_igraph_reads_our_gml(wdm):
    wdm("convert", put("links.csv", "source,target,km\n5,9,2.5\n9,7,4\n"), "out.gml")
    graph = igraph.Graph.Read_GML("out.gml")
    assert (graph.vs["id"], graph.vs["label"], graph.es["length_km"]) == ([5, 9, 7], ["5", "9", "7"], [2.5, 4])


def test_demands_go_where_the_format_has_a_place(wdm):
    source = ROOT / "sample_data/france.xml"
    for suffix in ("gml", "json"):
        wdm("convert", source, f"out.{suffix}")
        assert read_inputs(f"out.{suffix}").orders.volume.tolist() == read_inputs(source).orders.volume.tolist()
    assert '"the demands"' in wdm("convert", source, "out.gexf").err


def test_every_table_of_a_plan_becomes_csv(wdm):
    api.write(api.plan(api.read(put("links.csv", "source,target\n=A,B\nB,C\n")), all_pairs=1, iterations=0), "plan")
    tables = sorted(Path("plan").glob("*.parquet"))
    assert {"hops", "links", "nodes", "converters"} <= {path.stem for path in tables}
    for path in tables:
        assert wdm("convert", path, f"{path.stem}.csv").status == 0
        header, *body = csv.reader(Path(f"{path.stem}.csv").read_text().splitlines())
        assert (set(header), len(body)) == (set(pq.read_schema(path).names), pq.read_metadata(path).num_rows)
    assert '"\'=A"' in Path("hops.csv").read_text()
