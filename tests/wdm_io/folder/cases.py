"""Plans made by hand, so that no search has to run."""

from dataclasses import replace

import numpy as np

from tests.builders import network_of, services_of
from tests.helpers import ROOT
from wdm_algos.model import Options, Plan, Reason

# Described in test_folder.py.
STORED = ROOT / "tests/fixtures/plan-format-1"


def plan_of(links, routes, wavelengths, protection="none", fibers=1, ids=None, **options):
    """`routes` as for `services_of`, where "A-C" is blocked. `wavelengths` and `fibers` go hop by hop."""
    network = network_of(links, (4, 4)) if isinstance(links, str) else links
    services = services_of(network, routes, protection, ids=ids)
    hops = len(services.given.items)
    return Plan(
        network=network,
        services=services,
        options=Options(**options),
        paths=services.given,
        reason=np.where(services.given.sizes[::2], Reason.NONE, Reason.NO_CAPACITY).astype(np.int8),
        fiber=np.full(hops, fibers, np.int32),
        wavelength=np.full(hops, wavelengths, np.int32),
    )


def with_nodes(plan, **fields):
    """Each field has a value for each node."""
    nodes = [
        replace(node, **{name: values[number] for name, values in fields.items()})
        for number, node in enumerate(plan.network.nodes)
    ]
    return replace(plan, network=replace(plan.network, nodes=tuple(nodes)))
