"""What Gephi makes of network.graphml."""

import shutil
from pathlib import Path

import networkx
import numpy as np
import pytest

from tests.builders import needs_shared
from tests.helpers import ROOT, assert_valid, edge, elements, graphml, put, rows

pytestmark = pytest.mark.usefixtures("wdm")

# A service from A to C must be converted at B.
LINKS = "source,target,wavelengths,reserved\nA,B,1,\nB,C,3,1;3\nC,D,9,\n"
SERVICE = "source,target\nA,C\n"


def sizes(file):
    return {tag["id"]: float(data["size"]) for tag, data in elements(file, "node")}


def radii_in_gephi(file):
    """Each node's radius as a share of the picture, by the rules of Gephi's auto-scaling."""
    size = np.array(list(sizes(file).values()))
    points = np.array([(float(data["x"]), float(data["y"])) for _, data in elements(file, "node")])
    extent = np.ptp(points, axis=0).max()
    if not size.all():
        return np.where(size == 0, 10, size) / extent
    stretch = 96 / np.ptp(size) if np.ptp(size) else 4 / size[0]
    stretch = min(stretch, 5000 / np.abs(points - points.mean(axis=0)).max())
    return (4 + stretch * (size - size.min())) / (stretch * extent)


def drawn_square(side, **size):
    corners = zip("ABCD", (0, side, side, 0), (0, 0, side, side), strict=True)
    body = "".join(
        f'<node id="{name}"><data key="x">{x}</data><data key="y">{y}</data>'
        + (f'<data key="size">{size[name]}</data>' if name in size else "")
        + "</node>"
        for name, x, y in corners
    )
    return graphml(body + "".join(map(edge, ["AB", "BC", "CD"])), "node:x:double node:y:double node:size:double")


def test_no_node_of_the_sample_is_a_speck(wdm):
    wdm("plan -o out --iterations 1", ROOT / "sample_data" / "france.xml")
    radii = radii_in_gephi("out/network.graphml")
    assert radii.min() > 0.008 and radii.max() < 0.05


def test_a_node_with_converters_is_the_largest(wdm):
    wdm("plan -o out", put("links.csv", LINKS), "--services", put("s.csv", SERVICE))
    radii = radii_in_gephi("out/network.graphml")
    assert radii.argmax() == 1 and radii.min() > 0.02


@pytest.mark.parametrize("side", [0.001, 1, 200, 500, 1000, 1e6])
def test_sizes_suit_the_users_coordinates_and_follow_a_new_plan(wdm, side):
    put("s.csv", SERVICE)
    wdm("plan --all-pairs 9 -o first", put("in.graphml", drawn_square(side)))
    radii = radii_in_gephi("first/network.graphml")
    assert radii.min() > 0.009 and radii.max() < 0.1
    wdm("plan first/network.graphml --services s.csv -o second")
    wdm("plan in.graphml --services s.csv -o fresh")
    assert sizes("second/network.graphml") == sizes("fresh/network.graphml")


def test_the_users_own_sizes_stay_through_two_plans(wdm):
    wdm("plan --all-pairs 1 -o first", put("in.graphml", drawn_square(400, A=3, B=77)))
    wdm("plan first/network.graphml --all-pairs 5 -o second")
    assert [sizes("second/network.graphml")[name] for name in "AB"] == [3, 77]


def test_the_sizes_of_the_first_release_are_not_taken_for_the_users(wdm):
    old = shutil.copy(ROOT / "tests" / "fixtures" / "plan-format-1" / "network.graphml", "old.graphml")
    bare = networkx.read_graphml(old)
    for _, data in bare.nodes(data=True):
        del data["size"]
    networkx.write_graphml(bare, "bare.graphml")
    for name in ("old", "bare"):
        wdm(f"plan {name}.graphml --all-pairs 20 --iterations 1 -o {name}")
    assert sizes("old/network.graphml") == sizes("bare/network.graphml") != sizes(old)


def yed_input(*edges):
    shape = '<data key="g"><y:ShapeNode><y:Geometry x="{}" y="0" width="9" height="9"/></y:ShapeNode></data>'
    body = "".join(f'<node id="{name}">{shape.format(99 * at)}</node>' for at, name in enumerate("ABC"))
    text = graphml(body + "".join(map(edge, edges)), edges="directed")
    key = '<key id="g" for="node" yfiles.type="nodegraphics"/>'
    return put("in.graphml", text.replace("><graph ", f' xmlns:y="http://www.yworks.com/xml/graphml">{key}<graph '))


def test_a_drawing_of_yed_becomes_undirected_and_its_twins_stay_one_link(wdm):
    wdm("plan --all-pairs 1 -o first", yed_input("AB", "BA", "BC", "CB"))
    assert not networkx.read_graphml("first/network.graphml").is_directed()
    assert 'edgedefault="directed"' in Path("first/network.yed.graphml").read_text()
    assert wdm("verify first").status == 0
    wdm("plan first/network.graphml --all-pairs 1 -o second")
    assert len(rows("first", "links")) == 2 and rows("second", "links") == rows("first", "links")


@needs_shared
def test_an_undirected_drawing_is_valid(wdm):
    wdm("plan --all-pairs 1 -o out", yed_input("AB", "CB"))
    assert_valid("out/network.graphml", "graphml/graphml.xsd")
