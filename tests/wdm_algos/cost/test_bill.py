"""The bill of hand-made plans. See tests/priced.py and tests/equipped.py."""

from dataclasses import replace

import numpy as np

from tests.equipped import equipped_plan
from tests.priced import COST, PRICES, plan_on, priced_plan, triangle
from tests.wdm_io.folder.exports.lit_plans import NARROW, TWO_BANDS, cables, lit
from wdm_algos.cost.bill import ITEMS, bill_of, cost_to_buy
from wdm_algos.cost.figures import cost_figures
from wdm_algos.model import Options
from wdm_algos.model.kept import held_as_kept
from wdm_algos.model.prices import Price, Prices
from wdm_algos.verify import verify


def entries(plan, *items, of="quantity"):
    """By item, part and place."""
    bill, places = bill_of(plan), [each.id for each in (*plan.network.nodes, *plan.network.links)]
    place = np.where(bill.node < 0, len(plan.network.nodes) + bill.link, bill.node)
    rows = zip(bill.item, bill.part, place, getattr(bill, of), strict=True)
    return {(ITEMS[item], part, places[at]): count for item, part, at, count in rows if ITEMS[item] in (items or ITEMS)}


def keeping(plan, count):
    """Its first services were lit before."""
    hops = plan.paths.start[2 * count]
    services = held_as_kept(plan.services, plan)
    installed = services.installed
    lit_hops = replace(installed, wavelength=installed.wavelength * (np.arange(len(installed.fiber)) < hops))
    return replace(plan, services=replace(services, installed=lit_hops))


def test_each_part_stands_at_its_place():
    assert entries(priced_plan()) == {
        ("converter", "", "B"): 1,
        **{("degree", "WSS-9", node): count for node, count in zip("ABC", (2, 3, 1), strict=True)},
        ("amplifier", "EDFA-17", "L0"): 4,
        **{("fiber_km", "", "L0"): 540, ("fiber_km", "", "L1"): 40},
        **{("system", "OS-4", "L0"): 1, ("system", "STM-1", "L0"): 1},
        **{("setup", "", "L0"): 1, ("channel", "", "L1"): 2},
    }
    assert bill_of(priced_plan()).cost.sum() == cost_to_buy(priced_plan()) == COST


def test_what_is_lit_or_owned_is_not_bought():
    plan = keeping(priced_plan(triangle(L0={"owned_fibers": 1})), 1)
    # The second fiber of A-B: its system, 270 km, 2 amplifiers and 2 degrees. And one channel on B-C.
    assert cost_to_buy(plan) == 100 + 540 + 60 + 100 + 0.5
    moved = replace(plan, figures={"moved": [{"service_id": "s0", "role": "working"}]})
    assert cost_to_buy(moved) == COST - 300


def test_a_shared_channel_counts_once_and_each_direction_apart():
    network = triangle(L2={"wavelengths": (8,), "fibers": 1, "systems": (), "channel_cost": 1.0})
    options, shared = Options(minimize="cost", directed=True), {"protection": "shared"}
    backups = plan_on(network, ["A>B A>C>B", "B>C B>A>C"], [1] * 6, [1, 2, 2, 1, 2, 2], services=shared)
    assert entries(backups, "channel") == {("channel", "", "L1"): 2, ("channel", "", "L2"): 1}
    both_ways = plan_on(network, ["A>C", "C>A"], [1, 1], [1, 1], options)
    assert entries(both_ways, "channel", "fiber_km") == {("channel", "", "L2"): 2, ("fiber_km", "", "L2"): 500}
    for plan in (backups, both_ways):
        assert verify(plan).cost == bill_of(plan).cost.sum()


def test_the_l_band_has_parts_of_its_own():
    network = cables("A-B", [270.0], bands=[("C", "L")], wavelengths=[(800, 800)])
    prices = Prices({"amplifier": Price(10), "amplifier_l": Price(14), "degree": Price(100, part="WSS")})
    plan = lit(replace(network, prices=prices), ["A>B"] * 3, [1, 500, 500], [NARROW], fibers=[1, 1, 2], **TWO_BANDS)
    assert {key[:2]: count for key, count in entries(plan).items() if key[2] != "B"} == {
        **{("transceiver", "100G"): 2, ("transceiver", "100G, L band"): 1},
        **{("degree", "WSS"): 2, ("degree_l", ""): 1, ("amplifier", ""): 4, ("amplifier_l", ""): 2},
        ("fiber_km", ""): 540,
    }
    figures = cost_figures(plan)
    assert (figures["cost"], figures["unpriced"], figures["watts"]) == (6 + 600 + 40 + 28, ["fiber_km"], None)
    assert verify(plan).cost == figures["cost"]


def test_modes_of_one_part_are_one_article():
    plan = equipped_plan()
    modes = tuple(replace(mode, cost=5.0, part="ZR+", watts=mode.gbps / 20) for mode in plan.services.modes)
    # A has one fast and three far ones. It owns three fast ones, of which two can be set to far.
    services = replace(plan.services, modes=modes, owned={(0, 0): 3})
    plan = replace(plan, services=services, network=replace(plan.network, prices=PRICES))
    at_a = ("transceiver", "ZR+", "A")
    assert [entries(plan, of=column)[at_a] for column in ("quantity", "new", "watts")] == [4, 1, 20 + 3 * 5]
    # Its regenerators are transceivers, and so no converters.
    assert not entries(plan, "converter")
