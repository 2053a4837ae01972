r"""A plan with equipment, small enough to work out on paper.

    A --400 km-- B --80 km-- C      big#1   fast  A>B>C, regenerated at B          demand big: 450 Gb/s
     \_______2,000 km_______/       big#2   far   A>C
                                    gold    far   A>B, backup A>C>B regenerated at C   100 Gb/s
    D --80 km-- E                   island  blocked, A to D                            250 Gb/s

`fast` is 400 Gb/s for 5, and needs 22 dB. `far` is 100 Gb/s for 2, and needs 15 dB. Both are 64 GBd in 75 GHz, so
one link of 80, 400 or 2,000 km has the model's check values less 0.1 dB: a GSNR of 30.53, 25.55 or 19.92 dB.
`wdm_algos/optics/test_quality.py` works those out, and compares them with GNPy 3.0.1.
"""

from dataclasses import replace

import numpy as np

from tests.builders import network_of, services_of
from wdm_algos.model import Mode, Options, Plan, Reason
from wdm_algos.verify import verify

_KM = {f"L{number}": {"length_km": km} for number, km in enumerate((400.0, 80.0, 2000.0, 80.0))}


def equipped_plan(names=("fast", "far"), blocked=True, kept=False, osnr=(22.0, 15.0), bound=32.0):
    """Without `blocked` there is no island. With `kept`, big#1 was lit before."""
    network = network_of("A-B B-C A-C D-E", (24,), **_KM)
    nodes = tuple(replace(node, longitude=float(at), latitude=at % 2.0) for at, node in enumerate(network.nodes))
    network = replace(network, nodes=nodes)
    modes = tuple(
        Mode(name, gbps, 75.0, cost, gbaud=64.0 if needs else None, osnr_db=needs)
        for name, gbps, cost, needs in zip(names, (400.0, 100.0), (5.0, 2.0), osnr, strict=True)
    )
    wavelength, regenerated = np.array([1, 1, 1, 7, 7, 7], np.int32), np.array([0, 1, 0, 0, 0, 1], bool)
    held = np.array([kept, kept, 0, 0, 0, 0], np.int32)
    services = services_of(
        network,
        ["A>B>C", "A>C", "A>B A>C>B", "A-D"],
        ["none", "none", "dedicated", "none"],
        ids=["big#1", "big#2", "gold", "island"],
        demand_ids=["big", "big", "gold", "island"],
        tunable=True,
        modes=modes,
        mode=np.array([0, 1, 1, -1], np.int32),
        demand_gbps=np.array([450.0, 450.0, 100.0, 250.0]),
        slots=np.array([6, 6, 6, 1], np.int32),
        kept_fiber=held,
        kept_wavelength=held * wavelength,
        kept_renewed=regenerated & (held > 0),
    ).take(np.arange(3 + blocked))
    plan = Plan(
        network=network,
        services=services,
        options=Options(equipment="modes.csv"),
        paths=services.given,
        reason=np.array([0, 0, 0, Reason.NO_PATH][: len(services)], np.int8),
        fiber=np.ones(6, np.int32),
        wavelength=wavelength,
        regenerated=regenerated,
        cost_lower_bound=bound,
    )
    verify(plan).raise_on_fault()
    return plan
