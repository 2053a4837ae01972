"""Lengths that follow from coordinates are written out, and never turn into stated ones."""

import math
from pathlib import Path

import networkx
import pytest
from lxml import etree

import wdm as api
from tests.builders import needs_shared
from tests.helpers import assert_valid, edge, elements, graphml, put, rows

pytestmark = pytest.mark.usefixtures("wdm")

FILES = ["network.graphml", "network.yed.graphml"]
DEGREE = 2 * math.pi * 6371.0088 / 360


def equator(length="length_km", drawn=False):
    """A, B and C are a degree apart. Only B-C states its length."""
    body = "".join(
        f'<node id="{name}"><data key="lon">{east}</data><data key="lat">0</data></node>'
        for name, east in zip("ABC", (11, 12, 13), strict=True)
    )
    keys = f"node:lon:double node:lat:double edge:{length}:int"
    text = graphml(body + edge("AB") + edge("BC", **{length: 500}), keys)
    graphics = '<key id="g" for="node" yfiles.type="nodegraphics"/>' if drawn else ""
    return put("in.graphml", text.replace("<graph ", f"{graphics}<graph "))


def change(file, attribute, value):
    """Set the first value of an attribute, as an editor would."""
    tree = etree.parse(file)
    (key,) = [key.get("id") for key in tree.iter("{*}key") if key.get("attr.name") == attribute]
    next(item for item in tree.iter("{*}data") if item.get("key") == key).text = value
    tree.write("changed.graphml")
    return "changed.graphml"


def lengths(folder):
    return [row["length_km"] for row in rows(folder, "links")]


@pytest.mark.parametrize("drawn", [False, True])
@pytest.mark.parametrize("length", ["length_km", "dist"])
@pytest.mark.parametrize("name", FILES)
def test_the_file_shows_them_and_gives_the_same_plan(wdm, name, length, drawn):
    wdm("plan --all-pairs 1 -o first", equator(length, drawn))
    computed, stated = (data for *_, data in networkx.read_graphml(f"first/{name}").edges(data=True))
    assert computed["length_km"] == computed["wdm_computed_km"] == pytest.approx(DEGREE, abs=0.001)
    assert stated[length] == 500 and "wdm_computed_km" not in stated
    assert wdm("verify first").status == 0
    wdm(f"plan first/{name} --all-pairs 1 -o second")
    assert all(rows("second", table) == rows("first", table) for table in ("links", "services", "hops"))
    assert [data for _, data in elements(f"second/{name}", "edge")] == [
        data for _, data in elements(f"first/{name}", "edge")
    ]
    assert Path(f"second/{name}").read_text().count('attr.name="length_km"') == 1


@pytest.mark.parametrize("name", FILES)
def test_they_follow_a_moved_node_until_they_are_edited(wdm, name):
    wdm("plan --all-pairs 1 -o first", equator())
    wdm("plan --all-pairs 1 -o moved", change(f"first/{name}", "lon", "9"))
    assert lengths("moved") == [pytest.approx(3 * DEGREE, abs=0.001), 500]
    assert float(elements(f"moved/{name}", "edge")[0][1]["length_km"]) == lengths("moved")[0]
    wdm("plan --all-pairs 1 -o edited", change(f"moved/{name}", "length_km", "400"))
    wdm("plan --all-pairs 1 -o again", change(f"edited/{name}", "lon", "10"))
    assert lengths("again") == [400, 500]


@pytest.mark.parametrize("name", FILES)
def test_they_go_with_the_coordinates(wdm, name):
    wdm("plan --all-pairs 1 -o first", equator())
    wdm("plan --all-pairs 1 -o second", change(f"first/{name}", "lon", ""))
    wdm(f"plan second/{name} --all-pairs 1 -o third")
    assert lengths("second") == lengths("third") == [None, 500]


def test_they_follow_a_node_that_networkx_moved(wdm):
    wdm("plan --all-pairs 1 -o first", equator())
    graph = networkx.read_graphml("first/network.graphml")
    graph.nodes["A"]["lon"] = 10.0
    assert api.read(graph).network.links[0].length_km == pytest.approx(2 * DEGREE, abs=0.001)


@needs_shared
@pytest.mark.parametrize("drawn", [False, True])
def test_both_files_stay_valid(wdm, drawn):
    wdm("plan --all-pairs 1 -o out", equator(drawn=drawn))
    assert_valid("out/network.graphml", "graphml/graphml.xsd")
    assert_valid("out/network.yed.graphml", "yed/ygraphml.xsd")
