"""Plans with modes, made by hand."""

from dataclasses import replace

import numpy as np

from tests.builders import network_of
from tests.wdm_io.folder.cases import plan_of
from wdm_algos.model import Mode, Ragged

# 4 and 6 slots wide.
NARROW = Mode("100G", 100, 50, gbaud=32, osnr_db=12)
WIDE = Mode("400G", 400, 75, reach_km=1200, gbaud=64, osnr_db=22, tx_osnr_db=36)
# The option for the grid on which the L band has slots 1 to 384, and the C band 417 to 800.
TWO_BANDS = {"first_thz": 186.10625}


def cables(links, km, fibers=2, **fields):
    """`km` and each further field have a value for each link."""
    fields |= {"length_km": km}
    by_link = {f"L{number}": {name: each[number] for name, each in fields.items()} for number in range(len(km))}
    return network_of(links, (384,) * fibers, **by_link)


def lit(network, routes, slots, modes=(NARROW, WIDE), mode=0, arcs=None, regenerated=None, **others):
    """As `plan_of`. `mode` goes service by service, and `arcs` may choose among parallel links, hop by hop."""
    plan = plan_of(network, routes, slots, equipment="test", **others)
    chosen = np.full(len(routes), mode, np.int32)
    paths = plan.paths if arcs is None else Ragged(plan.paths.start, np.array(arcs, np.int32))
    services = replace(
        plan.services,
        given=paths,
        tunable=np.ones(len(routes), bool),
        modes=tuple(modes),
        mode=chosen,
        slots=np.array([modes[each].slots(plan.options.spacing_ghz) for each in chosen], np.int32),
        demand_gbps=np.array([modes[each].gbps for each in chosen], float),
    )
    return replace(
        plan, services=services, paths=paths, regenerated=None if regenerated is None else np.array(regenerated, bool)
    )


def renamed(plan, nodes=(), links=()):
    """With these ids for the first nodes and links."""
    network = plan.network
    for field, names in (("nodes", nodes), ("links", links)):
        old = getattr(network, field)
        new = [replace(each, id=name) for each, name in zip(old, names, strict=False)]
        network = replace(network, **{field: (*new, *old[len(new) :])})
    return replace(plan, network=network)
