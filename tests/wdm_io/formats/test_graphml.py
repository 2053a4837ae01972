"""GraphML in, and out for Gephi and yEd."""

import json
import math
from itertools import combinations
from pathlib import Path

import igraph
import networkx
import pytest
from lxml import etree

from tests.builders import needs_shared
from tests.helpers import DATA, SQUARE, assert_valid, edge, elements, graphml, nodes, put
from wdm_algos.notes import warnings_among
from wdm_io.drawing.layout import GAP, node_positions
from wdm_io.problem import read_network

pytestmark = pytest.mark.usefixtures("wdm")


def shape(label, x, y):
    drawn = f'<y:Geometry x="{x}" y="{y}" width="20" height="10"/><y:NodeLabel/><y:NodeLabel>{label}</y:NodeLabel>'
    return f'<data key="g"><y:ShapeNode>{drawn}</y:ShapeNode></data>'


DRAWING = f"""<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">
<!--Created by yEd--><key id="g" for="node" yfiles.type="nodegraphics"/>
<key id="w" for="edge" attr.name="Wavelengths" attr.type="int"><default>8</default></key>
<graph edgedefault="directed"><node id="n0">{shape("Oslo", 0, 0)}</node>
<node id="n1" yfiles.foldertype="group">{shape("South", 90, 90)}<graph edgedefault="directed">
<node id="n1::n0">{shape("&lt;html&gt;&lt;b&gt;Rome&lt;/b&gt;&lt;br&gt;A &amp;amp; B", 100, 100)}</node></graph></node>
<node id="n2" yfiles.foldertype="group">{shape("West", -50, 7)}<graph edgedefault="directed"/></node>
<edge id="e0" source="n0" target="n1::n0"/><edge id="e1" source="n2" target="n0"><data key="w">4</data></edge>
</graph></graphml>"""


def test_yed_names_groups_positions_and_defaults():
    network = read_network(put("in.graphml", DRAWING))
    assert [(node.id, node.label, node.x, node.y, node.attributes) for node in network.nodes] == [
        ("n0", "Oslo", 10, -5, {}),
        ("n1::n0", "Rome A & B", 110, -105, {"group": "South"}),
        ("n2", "West", -40, -12, {}),
    ]
    assert [link.wavelengths for link in network.links] == [(8,), (4,)]


def without_ours(path):
    root = etree.parse(str(path)).getroot()
    ours = {key.get("id") for key in root.iter("{*}key") if key.get("id", "").startswith("wdm")}
    kept = (each for each in root.iter() if each.get("key", each.get("id")) not in ours)
    return [(each.tag, dict(each.attrib), (each.text or "").strip()) for each in kept]


def test_a_drawing_gains_only_our_properties(wdm):
    wdm("plan -o out --all-pairs 1", put("in.graphml", DRAWING))
    assert without_ours("out/network.yed.graphml") == without_ours("in.graphml")
    assert [data["wdm_channels"] for _, data in elements("out/network.yed.graphml", "edge")] == ["2", "2"]
    assert "yfiles" not in Path("out/network.graphml").read_text()


@pytest.mark.parametrize("name", ["network.graphml", "network.yed.graphml"])
def test_annotating_again_replaces_all_that_a_plan_added(wdm, name):
    put("links.csv", SQUARE.replace("length_km", "description"))
    wdm("plan links.csv --all-pairs 3 -o first")
    put("s.csv", "source,target\nA,B\n")
    wdm(f"plan first/{name} --services s.csv -o second")
    wdm("plan links.csv --services s.csv -o fresh")
    for kind in ("node", "edge"):
        assert elements(f"second/{name}", kind) == elements(f"fresh/{name}", kind)
    second, fresh = (etree.parse(f"{folder}/{name}") for folder in ("second", "fresh"))
    for tag in ("{*}LineStyle", "{*}Fill"):
        assert [each.attrib for each in second.iter(tag)] == [each.attrib for each in fresh.iter(tag)]
    assert len(list(second.iter("{*}key"))) == len(list(fresh.iter("{*}key")))


def test_a_new_drawing_shows_load_converters_and_wavelengths(wdm):
    put("links.csv", "source,target,wavelengths,reserved\nA,B,1,\nB,C,3,1;3\nC,D,9,\n")
    wdm("plan links.csv -o out --services", put("s.csv", "source,target\nA,C\n"))
    root = etree.parse("out/network.yed.graphml")
    assert [each.get("type") for each in root.iterfind(".//{*}ShapeNode/{*}Shape")] == [
        "ellipse",
        "diamond",
        "ellipse",
        "ellipse",
    ]
    full, _, unused = root.iter("{*}LineStyle")
    assert float(full.get("width")) > float(unused.get("width")) and full.get("color") != unused.get("color")
    assert elements("out/network.yed.graphml", "edge")[1][1]["description"] == "Fiber 1: wavelengths 2"


def test_gephis_traps_are_avoided(wdm):
    keys = "edge:weight:double edge:n:integer edge:N:liststring edge:timeset:long node:size:string node:r:int"
    body = '<node id="A"><data key="size">big</data><data key="label">A &amp; &lt;B&gt;</data></node>' + nodes("BC")
    body += edge("AB", weight=0, n="1.0", N="[a, b]") + edge("BA", weight="NaN", timeset=2**40) + edge("BC", weight=7)
    wdm("plan -o out --all-pairs 1", put("in.graphml", graphml(body.replace("<edge", '<edge id="0"'), keys)))
    text, edges = Path("out/network.graphml").read_text(), elements("out/network.graphml", "edge")
    assert [(tag["id"], tag.get("label")) for tag, _ in edges] == [("A-B", "A-B"), ("B-A", "B-A"), ("B-C", None)]
    assert all(float(data["weight"]) > 0 for _, data in edges)
    assert (edges[0][1]["input_weight"], edges[0][1]["n"], edges[2][1]["weight"]) == ("0", "1", "7")
    declared = list(etree.parse("out/network.graphml").iter("{*}key"))
    assert len({key.get("id").lower() for key in declared} - {"timeset"}) == len(declared)
    assert {key.get("attr.type") for key in declared} == {"int", "long", "double", "string"}
    assert "<![CDATA[A & <B>]]>" in text and "nan" not in text.lower()
    first = elements("out/network.graphml", "node")[0][1]
    assert {"x", "y", "size", "r", "g", "b"} <= first.keys() and first["input_size"] == "big"
    assert 'attr.type="long"' not in Path("out/network.yed.graphml").read_text()


def test_the_users_own_positions_and_colours_stay(wdm):
    drawn = "".join(f'<data key="{key}">{value}</data>' for key, value in zip("xyrgb", (1.5, -2, 1, 2, 3), strict=True))
    body = f'<node id="A">{drawn}</node><node id="B">{drawn.replace("1.5", "9")}</node>' + edge("AB")
    wdm(
        "plan -o out --all-pairs 1",
        put("in.graphml", graphml(body, "node:x:float node:y:float node:r:int node:g:int node:b:int")),
    )
    assert [elements("out/network.graphml", "node")[0][1][key] for key in "xyrgb"] == ["1.5", "-2", "1", "2", "3"]


@pytest.mark.parametrize(("edges", "links"), [("directed", 1), ("undirected", 2)])
def test_twins_merge_only_in_a_directed_graph_and_stay_as_they_were(wdm, edges, links):
    put("in.graphml", graphml(nodes("AB") + edge("AB", srlg="x") + edge("BA", srlg="y"), "edge:srlg:string", edges))
    assert [link.srlg for link in read_network("in.graphml").links] == (
        [("x", "y")] if links == 1 else [("x",), ("y",)]
    )
    wdm("plan in.graphml --all-pairs 1 -o out")
    assert len({data["wdm_link_id"] for _, data in elements("out/network.graphml", "edge")}) == links
    # In a file of ours the link ids decide, whatever an editor has made of the direction.
    turned = (
        Path("out/network.graphml").read_text().replace(f'"{edges}"', '"undirected"' if links == 1 else '"directed"')
    )
    assert len(read_network(put("turned.graphml", turned)).links) == links


def test_of_twins_that_disagree_the_smaller_counts():
    body = nodes("AB") + edge("AB", fibers=1) + edge("BA", fibers=2)
    network = read_network(put("in.graphml", graphml(body, "edge:fibers:int", "directed")))
    assert [link.fibers for link in network.links] == [1]
    assert "differ in capacity" in warnings_among(network.document.notes)[0]


def test_no_namespace_booleans_and_great_circles():
    places = zip("ABC", ("true", "True", "1"), (0, 90, "NaN"), strict=True)
    body = "".join(
        f'<node id="{n}, x"><data key="on">{on}</data>'
        f'<data key="Longitude">{east}</data><data key="lat">0</data></node>'
        for n, on, east in places
    )
    text = graphml(
        body + edge(["A, x", "B, x"]) + edge(["B, x", "C, x"]), "node:on:boolean node:Longitude:double node:lat:double"
    )
    network = read_network(put("in", text.replace(' xmlns="http://graphml.graphdrawing.org/xmlns"', "")))
    assert [node.attributes["on"] for node in network.nodes] == [True] * 3
    assert [link.length_km for link in network.links] == [pytest.approx(40_030.2 / 4, abs=0.1), None]


def test_a_map_has_north_up_and_is_not_cut_at_the_date_line():
    graph = networkx.path_graph(["Tokyo", "Honolulu", "Seattle", "unknown"])
    for name, place in {"Tokyo": (140, 36), "Honolulu": (-158, 21), "Seattle": (-122, 48)}.items():
        graph.nodes[name].update(zip(("lon", "lat"), place, strict=True))
    tokyo, honolulu, seattle, unknown = node_positions(read_network(graph)).tolist()
    assert tokyo[0] < honolulu[0] < seattle[0] and honolulu[1] < tokyo[1] < seattle[1]
    assert GAP - 1 < math.dist(seattle, unknown) < 3 * GAP


@pytest.mark.parametrize(
    "graph", [networkx.star_graph(30), networkx.grid_2d_graph(21, 21), networkx.empty_graph(5)], ids=str
)
def test_a_layout_puts_no_node_on_another(graph):
    points = node_positions(read_network(graph)).tolist()
    assert min(math.dist(*pair) for pair in combinations(points, 2)) > GAP - 1


def test_a_ring_is_laid_out_as_a_circle():
    points = node_positions(read_network(networkx.cycle_graph(12)))
    radii = [math.dist(point, points.mean(axis=0)) for point in points]
    assert max(radii) < 1.05 * min(radii)


def test_info_says_what_will_matter(wdm):
    body = (
        nodes("ABCDEFG") + "".join(map(edge, ["AB", "BC", "CA", "CD", "EF", "FE", "GG"])) + edge("AB", owner="x", KM=3)
    )
    facts = json.loads(wdm("info --json", put("in.graphml", graphml(body, "edge:owner:string edge:KM:int"))).out)
    assert (facts["links"], facts["bridges"], facts["cut_nodes"], facts["self_loops"]) == (7, ["C-D"], ["C"], ["G-G"])
    assert (facts["islands"], facts["parallel_links"]) == ([["E", "F"], ["G"]], ["A-B", "E-F", "F-E", "A-B_2"])
    assert (facts["fields"], facts["ignored_attributes"]) == ({"length_km": "KM"}, ["owner"])
    assert len(facts["nodes_without_coordinates"]) == 7
    assert 'cannot be protected): "C-D"' in wdm("info in.graphml").out


def test_info_on_services(wdm):
    facts = json.loads(wdm("info --json", put("s.csv", "From,To,Qty,Customer,path\nA,B,3,x,A>X>B\nA,C,2,y,\n")).out)
    assert (facts["format"], facts["rows"], facts["services"]) == ("service table (CSV)", 2, 5)
    assert facts["ignored_columns"] == ["Customer"]


@needs_shared
@pytest.mark.filterwarnings("ignore:Could not add vertex ids", "ignore:Could not add edge ids")
@pytest.mark.parametrize("name", ["Belnet", "Ntt", "Padi", "Eunetworks"])
def test_the_zoo_opens_elsewhere_with_every_link(wdm, name):
    path = DATA / "zoo" / f"{name}.graphml"
    assert wdm("plan -o out --all-pairs 1 --iterations 1", path).status in (0, 3)
    for file in ("out/network.graphml", "out/network.yed.graphml"):
        edges = networkx.read_graphml(file).number_of_edges(), igraph.Graph.Read_GraphML(file).ecount()
        assert edges == (path.read_text().count("<edge "),) * 2
    assert_valid("out/network.yed.graphml", "yed/ygraphml.xsd")


@needs_shared
@pytest.mark.parametrize("path", sorted(DATA.glob("yed/*")), ids=lambda path: path.stem)
def test_real_drawings_are_left_as_they_are(wdm, path):
    run = wdm("plan -o out --all-pairs 1 --iterations 1", path)
    if "empty" in path.name:
        assert (run.status, "no links" in run.err) == (2, True)
    else:
        assert without_ours("out/network.yed.graphml") == without_ours(path)
        assert all(node.label and node.x is not None for node in read_network(path).nodes)
