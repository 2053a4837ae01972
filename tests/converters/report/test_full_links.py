r"""The full links that stand in a blocked service's way. Links marked x have all their wavelengths reserved.

        x                           x
      B - C                       G - H
    /       \                   /       \
  A          F        and     F - - - - - I - - - J    (I-J has only wavelength 2 left)
    \       /
      D - E
          x
"""

from dataclasses import replace

import numpy as np

from tests.builders import network_of, services_of
from tests.converters.report.cases import written
from tests.converters.report.reader import CUT_OFF, drawn, find, first_cells, rows, saved
from tests.groomed import groomed_plan
from wdm_algos.model import Mode, Options, Plan, Ragged, Reason

FULL = {"reserved": (1, 2)}


def blocked_plan(network, services, hops=(), **options):
    """The first services have one of the `hops` each, on wavelength 1, and the others found no capacity."""
    paths = [[] for _ in range(2 * len(services))]
    paths[: 2 * len(hops) : 2] = [[arc] for arc in hops]
    reason = np.array([0] * len(hops) + [Reason.NO_CAPACITY] * (len(services) - len(hops)), np.int8)
    ones = np.ones(len(hops), np.int32)
    return Plan(
        network=network,
        services=services,
        options=Options(**options),
        paths=Ragged.from_lists(paths),
        reason=reason,
        wavelength=ones,
        fiber=ones,
    )


def test_the_links_that_separate_its_ends_are_named(open_report, tmp_path):
    links = "A-B B-C C-F A-D D-E E-F F-G G-H H-I F-I I-J"
    network = network_of(links, (2,), L1=FULL, L5=FULL, L7=FULL, L10={"reserved": (1,)})
    services = services_of(
        network,
        ["A-F", "F-I", "F-J", "G-H"],
        ["none", "dedicated", "none", "none"],
        ids=["cut", "pair", "wide", "round"],
        slots=np.array([1, 1, 2, 1]),
    )
    page = open_report(written(blocked_plan(network, services), tmp_path))
    named = {"cut": "B – C, E – F", "pair": "G – H", "wide": "I – J", "round": "G – H"}
    assert {row[0]: row[-1] for row in rows(page, "#blocked")} == named
    assert saved(page, "#blocked")[1][-1] == "B – C; E – F"
    for name, words in {
        "round": "Links with a free wavelength still join G and H",
        "wide": "crosses this link, which has no free block of 2 wavelengths",
        "pair": "Only one can take F – I, and the other has to cross this link",
        "cut": "Every route from A to F crosses one of these links",
    }.items():
        find(page, "service", name)
        assert words in page.inner_text(".full-links")
    assert first_cells(page, ".full-links") == ["B – C", "E – F"]
    assert "full" in drawn(page, "map")
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate(CUT_OFF) == []


def test_only_the_direction_that_it_needs_counts(open_report, tmp_path):
    """B > A and B > C are full. A > B, the first hop from A to C, is free."""
    network = network_of("A-B B-C", (1,))
    services = services_of(network, ["B-A", "B-C", "A-C"])
    page = open_report(written(blocked_plan(network, services, [1, 2], directed=True), tmp_path))
    assert rows(page, "#blocked")[0][-1] == "B → C"


def test_a_client_needs_the_width_of_a_mode(open_report, tmp_path):
    """The one link to a further node has two slots, and the one mode that holds an 800GE takes three."""
    crowded = {"huge": {"reason": Reason.NO_CAPACITY}}
    plan = groomed_plan(crowded, crowded)
    network, last = plan.network, len(plan.network.nodes)
    spur = replace(network.links[0], id="spur", source=0, target=last, wavelengths=(2,))
    nodes = (*network.nodes, replace(network.nodes[0], id="Z", label="Z"))
    for owner in (plan.services, plan.clients):
        owner.target[list(owner.ids).index("huge")] = last
    modes = (*plan.services.modes, Mode("800G", 800.0, 150.0, 12.0))
    plan = replace(
        plan,
        network=replace(network, nodes=nodes, links=(*network.links, spur)),
        services=replace(plan.services, modes=modes),
        clients=replace(plan.clients, modes=modes),
    )
    page = open_report(written(plan, tmp_path))
    assert rows(page, "#blocked")[0][-1] == "A – Z"
    page.click("#blocked >> text=huge")
    assert "crosses this link, which has no free block of 3 slots" in page.inner_text(".full-links")
