r"""A plan on two bands, small enough to work out on paper.

A ---- B ---- C     AB and BC offer both bands, and AC only the C band
 \___________/

red    A>B>C  in L at slots 1-6 to B, and regenerated there into C at 417-422
blue   A>B    in C at 417-422
gold   A>C    in C at 417-422, with a dedicated backup A>B>C in L at 7-12
"""

from dataclasses import replace

import numpy as np

from tests.builders import network_of, services_of
from wdm_algos.model import Mode, Options, Plan
from wdm_algos.verify import verify
from wdm_io.network.band_grid import settled_grid


def two_band_plan(backup="dedicated"):
    stated = {f"L{number}": {"length_km": 80.0} for number in range(3)}
    stated["L2"]["bands"] = ("C",)
    network = network_of("A-B B-C A-C", (96,), **stated)
    nodes = tuple(replace(node, longitude=0.3 * at, latitude=at % 2 / 2) for at, node in enumerate(network.nodes))
    options = Options(bands="C,L", equipment="modes.csv")
    network, options = settled_grid(replace(network, nodes=nodes), options, None, [])
    services = services_of(
        network,
        ["A>B>C", "A>B", "A>C A>B>C"],
        ["none", "none", backup],
        ids=["red", "blue", "gold"],
        demand_ids=["red", "blue", "gold"],
        tunable=True,
        modes=(Mode("fast", 400.0, 75.0, 5.0, 500.0, min_thz=191.3, max_thz=196.1, l_band_twin=True),),
        mode=np.zeros(3, np.int32),
        demand_gbps=np.full(3, 400.0),
        slots=np.full(3, 6, np.int32),
    )
    plan = Plan(
        network=network,
        services=services,
        options=options,
        paths=services.given,
        reason=np.zeros(3, np.int8),
        fiber=np.ones(6, np.int32),
        wavelength=np.array([1, 417, 417, 417, 7, 7], np.int32),
        regenerated=np.array([0, 1, 0, 0, 0, 0], bool),
    )
    verify(plan).raise_on_fault()
    return plan
