"""Hand-made plans with prices."""

from dataclasses import replace

import numpy as np

from tests.builders import network_of, services_of
from wdm_algos.model import Options, Plan
from wdm_algos.model.prices import Price, Prices, System

SMALL, LARGE = System("STM-1", 155, 100.0, 20.0), System("STM-4", 622, 300.0, 50.0, "OS-4")
PRICES = Prices(
    {
        "fiber_km": Price(2.0),
        "amplifier": Price(30.0, 40.0, "EDFA-17"),
        "degree": Price(50.0, 100.0, "WSS-9"),
        "converter": Price(7.0),
    },
    "EUR",
)


def plan_on(network, specs, fiber, wavelength, options=None, **fields):
    services = services_of(network, specs, **fields.pop("services", {}))
    return Plan(
        network=network,
        services=services,
        options=options or Options(minimize="cost"),
        paths=services.given,
        reason=np.zeros(len(services), np.int8),
        fiber=np.array(fiber, np.int32),
        wavelength=np.array(wavelength, np.int32),
        **fields,
    )


def triangle(prices=PRICES, **link_fields):
    """A-B has a large and a small system, B-C one plain fiber and a dark one, and A-C no fiber."""
    links = {
        "L0": {"length_km": 270.0, "wavelengths": (622, 155), "fiber_systems": (LARGE, SMALL), "setup_cost": 11.0},
        "L1": {"length_km": 40.0, "wavelengths": (8, 8), "channel_cost": 0.5},
        "L2": {"length_km": 500.0, "fibers": 0, "setup_cost": 1000.0},
    }
    for name in ("L0", "L2"):
        links[name]["systems"] = (SMALL, LARGE)
    links = {name: own | link_fields.get(name, {}) for name, own in links.items()}
    return replace(network_of("A-B B-C A-C", **links), prices=prices)


# Systems 400 and setup 11. Fiber: 2 * 270 + 40 km at 2. A-B has three spans, so 2 * 2 amplifiers at 30.
# Three lit fiber pairs take 6 degrees at 50. One converter at 7, and two channels on B-C at 0.5.
COST = 400 + 11 + 1160 + 120 + 300 + 7 + 1


def priced_plan(network=None, **fields):
    """s0 runs from A to C and is converted at B, s1 takes the second fiber of A-B, and s2 runs from B to C."""
    return plan_on(network or triangle(), ["A>B>C", "A>B", "B>C"], [1, 1, 2, 1], [600, 1, 1, 2], **fields)
