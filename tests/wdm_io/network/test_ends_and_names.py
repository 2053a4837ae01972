"""Which columns name the ends of a link, which names are doubted, and which opposite links are two cables."""

import pytest

from tests.helpers import put
from tests.wdm_io.formats.samples import CASES, spans
from tests.wdm_io.reading import lengths, links_of, problem_of, warned
from wdm_algos.errors import InputError
from wdm_algos.model import Options
from wdm_io.raw.near_names import near_pairs

pytestmark = pytest.mark.usefixtures("wdm")
TWINS = CASES / "twins-named-apart"


def test_netbox_names_devices_and_their_ports():
    problem = problem_of(CASES / "netbox-cable-ports/cables.csv")
    assert lengths(problem) == {"AlderBirch": 15, "BirchCedar": 9.5, "AlderCedar": 12}
    assert "side_a_name" not in warned(problem)


@pytest.mark.parametrize(
    ("decoy", "end"),
    [
        ("side_{}_name", "side_{}_device"),
        ("side_{}_device", "side_{}_site"),
        ("Termination {}", "Device {}"),
        ("termination_{}_name", "termination_{}_device"),
        ("Location {}", "Site {}"),
        ("{}-End Port", "{}-End Equipment"),
        ("Port ({})", "Site ({})"),
        ("Port ({})", "Site \uff08{}\uff09"),
        ("Node port name ({})", "Node name [{}-end]"),
        ("Site latitude ({})", "({}) Site"),
    ],
)
def test_the_column_of_the_site_gives_the_end(decoy, end):
    header = ",".join(name.format(mark) for name in (decoy, end) for mark in "AB")
    assert list(lengths(problem_of(f"{header}\nEast,West,Alder,Birch\n"))) == ["AlderBirch"]


def test_ends_in_brackets():
    assert lengths(problem_of(CASES / "end-in-brackets/links.csv")) == {"AlderBirch": 80, "BirchCedar": 95}


def test_a_full_stop_makes_no_node_in_silence():
    assert '"Alder. / Alder"' in warned(problem_of(CASES / "node-near-duplicate/links.csv"))


def test_nor_a_group():
    assert '"duct7 / duct-7"' in links_of("source,target,srlg\nA,B,duct7\nB,C,duct-7\n")[1]


@pytest.mark.parametrize(
    "pair",
    [
        "Alder|\uff21\uff4c\uff44\uff45\uff52",
        "St. Louis|St Louis",
        "New-York|NewYork",
        "Zürich|Zurich",
        "Zürich|Zuerich",
        "Alder|\u0410lder",
        "L'Aquila|L\u2019Aquila",
        "Alder|Al\u00adder",
        "7|7.0",
    ],
)
def test_names_that_look_alike(pair):
    assert near_pairs(pair.split("|")) == [pair.replace("|", " / ")]


def test_names_that_do_not():
    assert near_pairs(["1-12", "11-2", "112", "1.1", "11", "-1", "1", "007", "7", "カキ", "ガキ", ".", "-"]) == []


@pytest.mark.parametrize(
    ("name", "cell", "count"),
    [("Type", "Undirected", 2), ("type", "UNDIRECTED", 2), ("directed", "false", 2), ("Type", "Directed", 1)],
)
def test_rows_that_say_whether_they_are_directed(name, cell, count):
    assert len(links_of(f"Source,Target,{name}\nA,B,{cell}\nB,A,{cell}\n")[0]) == count


def test_gephis_undirected_rows_are_two_cables():
    links, warnings = links_of(CASES / "gephi-undirected-rows/edges.csv")
    assert ([link.length_km for link in links], warnings) == ([80, 85], "")


def test_undirected_rows_among_rows_of_other_types():
    assert len(links_of("Source,Target,Type\nA,B,\uff35ndirected\nB,A,Undirected\nB,C,aerial\n")[0]) == 3


def test_a_total_that_adds_up_the_numbers_of_the_nodes():
    assert len(links_of("id,source,target,km\na,1,2,5\nb,2,3,6\nTotal,3,5,11\n")[0]) == 2
    assert len(links_of("owner,source,target,km\na,1,2,5\nb,2,3,6\nTotal,3,4,11\n")[0]) == 3


def test_an_undirected_row_that_repeats_is_still_doubted():
    assert "more than once" in links_of("Source,Target,Type\nA,B,Undirected\nA,B,Undirected\n")[1]


@pytest.mark.parametrize(
    "services",
    [TWINS / "services.csv", "source,target,protection,working_path,protection_path\nA,B,dedicated,A>B,A>B\n"],
)
def test_twins_as_the_two_routes_of_a_service(services):
    with pytest.raises(InputError, match=r'row 2: .*"L0" and "L1" .* give --twins apart'):
        problem_of(TWINS / "links.csv", services).task(Options())
    assert len(problem_of(TWINS / "links.csv", services, twins="apart").task(Options()).network.links) == 2
    assert len(problem_of(TWINS / "links.csv", services).task(Options(reroute=True)).services) == 1


GML = (CASES / "gml-gephi-ids/net.gml").read_text()


@pytest.mark.parametrize(
    ("name", "creator"),
    [
        *((name, "Gephi") for name in ("Port Alder", "Gate 7 [old] #2", "12 Main St", "1.0", 'The "Hub"', "A&B")),
        *((name, "other") for name in ("Port Alder", "New York City")),
    ],
)
def test_gml_ids_without_quotes(name, creator):
    text = GML.replace('label "Port Alder"', "").replace("Port Alder", name).replace("Gephi", creator)
    problem = problem_of(put("net", text))
    assert ([node.id for node in problem.network.nodes], problem.network.links[0].length_km) == ([name, "Birch"], 80)


def test_gml_with_several_pairs_on_a_line():
    text = "graph [\nnode [\nid 1 lat 5\n]\nnode [\nid b ]\nedge [\nsource 1 target b\nid e km 4\n] ]"
    assert spans(put("net", text)) == [("1", "b", 4)]
