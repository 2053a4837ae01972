"""solution.xml, judged by SNDlib's rules on the XML alone. The rules are first tried on SNDlib's own example."""

from pathlib import Path

import pytest
from lxml import etree

from tests.builders import needs_shared
from tests.helpers import DATA, assert_valid, native, put

TRIANGLE = native("AB BC AC", "d ( A C ) 1 15 UNLIMITED\ne ( C A ) 1 4 UNLIMITED")


def checked(solution, network):
    """The flows by state and demand. Every module is on offer, and every path joins the ends of its demand."""
    solution, network = etree.parse(str(solution)), etree.parse(str(network))
    links = {link.get("id"): link for link in network.iter("{*}link")}
    demands = {demand.get("id"): demand for demand in network.iter("{*}demand")}
    for configuration in solution.iter("{*}linkConfiguration"):
        offered = [float(each.text) for each in links[configuration.get("linkId")].iter("{*}capacity")]
        assert all(float(each.text) in offered for each in configuration.iter("{*}capacity"))
    flows = {}
    for routing in solution.iter("{*}demandRouting"):
        demand, found = demands[routing.get("demandId")], []
        for flow in routing:
            node, path = demand.findtext("{*}source"), [each.text for each in flow.iter("{*}linkId")]
            for name in path:
                (node,) = {links[name].findtext(end) for end in ("{*}source", "{*}target")} - {node}
            assert node == demand.findtext("{*}target")
            found.append((float(flow.findtext("{*}flowPathValue")), *path))
        assert sum(flow[0] for flow in found) == pytest.approx(float(demand.findtext("{*}demandValue")))
        flows.setdefault(routing.getparent().get("state"), {})[demand.get("id")] = found
    return flows


@needs_shared
@pytest.mark.parametrize("protection", ["dedicated", "shared"])
def test_the_example_of_sndlib_gets_the_states_of_its_own_solution(wdm, protection):
    network = DATA / "sndlib-extra/network.xml"
    theirs = checked(DATA / "sndlib-extra/solution.xml", network)
    assert wdm("plan -o out --iterations 5 --protection", protection, network).status == 0
    ours = checked("out/solution.xml", "out/network.xml")
    assert {state: set(flows) for state, flows in ours.items()} == {key: set(flows) for key, flows in theirs.items()}
    assert_valid("out/solution.xml", "sndlib/solution.xsd")
    assert_valid("out/network.xml", "sndlib/network.xsd")
    with pytest.raises(AssertionError):
        checked("out/solution.xml", network)


def test_backups_run_in_the_direction_of_their_demand(wdm):
    wdm("plan -o out --channel-rate 20 --protection dedicated --routing shortest", put("net.txt", TRIANGLE))
    assert checked("out/solution.xml", "out/network.xml") == {
        "NOS": {"d": [(15, "ac")], "e": [(4, "ac")]},
        "DEFAULT_BACKUP": {"d": [(15, "ab", "bc")], "e": [(4, "bc", "ab")]},
    }


def test_a_network_that_offers_our_modules_gets_no_copy(wdm):
    wdm("plan -o out --channel-rate 0.1 --fibers 2", put("net.txt", TRIANGLE))
    assert "<capacity>9.6</capacity>" in Path("out/network.xml").read_text()
    Path("out/network.xml").rename("offers.xml")
    assert wdm("plan offers.xml -o out --channel-rate 0.1 --fibers 2").status == 0
    assert list(checked("out/solution.xml", "offers.xml")) == ["NOS"]
    assert [path.name for path in Path("out").glob("*.xml")] == ["solution.xml"]


def test_services_from_a_table_are_the_demands_of_the_copy(wdm):
    put("services.csv", "service_id,source,target,count,protection\nSão Paulo,B,A,2,dedicated\nplain,B,C,1,\n")
    wdm("plan --services services.csv --routing shortest -o out", put("net.txt", TRIANGLE))
    assert checked("out/solution.xml", "out/network.xml") == {
        "NOS": {"Sao_Paulo": [(2, "ab")], "plain": [(1, "bc")]},
        "DEFAULT_BACKUP": {"Sao_Paulo": [(2, "bc", "ac")]},
    }


def test_the_users_own_network_xml_may_lie_in_the_folder(wdm):
    wdm("convert", put("net.txt", TRIANGLE), "network.xml")
    before = Path("network.xml").read_bytes()
    assert [wdm("plan network.xml -o .").status for _ in range(2)] == [0, 0]
    assert Path("network.xml").read_bytes() == before
    assert set(checked("solution.xml", "solution-network.xml")["NOS"]) == {"d", "e"}


def test_a_fiber_offers_what_its_blocks_carry(wdm):
    # 14 slots hold three blocks of four, which carry 10 each.
    flags = "-o out --grid flex --wavelengths 14 --slots 4 --channel-rate 10"
    assert wdm("plan", put("net.txt", TRIANGLE), *flags.split()).status == 0
    assert {each.text for each in etree.parse("out/solution.xml").iter("{*}capacity")} == {"30.0"}
