r"""A plan with clients, small enough to work out on paper.

    A --100 km-- B        ab     100G  A>B, backup A>D>C>B    carries gold, d#1 and d#2
    |  \         |        cb     100G  C>B, backup C>A>B      carries gold, which changes services at B
   400   500    200       ac     400G  A>C                    carries big, from C to A
    |        \   |        plain  100G  A>D                    a demand of 60 Gb/s
    D --300 km-- C        huge, an 800GE from A to C, is faster than every mode

big is a 100GE, and the other clients are 10GE. 100G costs 3 and has 4 ports, and 400G costs 7. So the ten
transceivers of 100G and the two of 400G cost 44. The five legs take ten client ports.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from tests.builders import network_of, services_of
from wdm_algos.model import NO_MODE, Disjoint, Mode, Options, Plan, Reason
from wdm_algos.model.clients import NOT_FOR_CLIENTS, Client
from wdm_algos.model.prices import Price, Prices

MODES = (Mode("100G", 100.0, 50.0, 3.0, max_clients=4), Mode("400G", 400.0, 50.0, 7.0))
PORT_PRICE = Prices({"client_port": Price(0.5, 4.0, "SFP")}, "EUR")
SERVICES = {
    "ab": {"route": "A>B A>D>C>B", "protection": "dedicated", "mode": 0},
    "cb": {"route": "C>B C>A>B", "protection": "dedicated", "mode": 0},
    "ac": {"route": "A>C", "mode": 1},
    "plain": {"route": "A>D", "mode": 0, "gbps": 60.0},
    "huge": {"route": "A-C", "gbps": 800.0, "reason": Reason.NO_MODE_FAST_ENOUGH},
}
CLIENTS = {
    "gold": {"route": "A-C", "protection": "dedicated", "gbps": 10.0, "legs": "ab cb"},
    "d#1": {"route": "A-B", "gbps": 10.0, "legs": "ab"},
    "d#2": {"route": "A-B", "gbps": 10.0, "legs": "ab"},
    "big": {"route": "C-A", "gbps": 100.0, "legs": "ac"},
    "huge": {"route": "A-C", "gbps": 800.0, "legs": "", "reason": Reason.NO_MODE_FAST_ENOUGH},
}


def groomed_plan(services=None, clients=None, prices=None, kept=(), no_hubs="", **options):
    """`services` and `clients` change or add rows by id, and None takes one out.

    A service without `gbps` is for clients. `kept` names services and clients, and `no_hubs` nodes.
    """
    lengths = {f"L{at}": {"length_km": 100.0 * (at + 1)} for at in range(5)}
    network = network_of("A-B B-C C-D D-A A-C", (16,), **lengths)
    places = zip(network.nodes, (0.0, 1.0, 1.0, 0.0), (1.0, 1.0, 0.0, 0.0), strict=True)
    nodes = tuple(replace(node, longitude=x, latitude=y, grooming=node.id not in no_hubs) for node, x, y in places)
    network = replace(network, nodes=nodes, prices=prices)
    services, clients = _changed(SERVICES, services), _changed(CLIENTS, clients)
    riders, load = Counter(), Counter()
    for row in clients.values():
        riders.update(row["legs"].split())
        load.update(dict.fromkeys(row["legs"].split(), row["gbps"]))
    counts = [row.get("count", NOT_FOR_CLIENTS if "gbps" in row else riders[name]) for name, row in services.items()]
    carriers = _rows(network, {name: {"gbps": load[name]} | row for name, row in services.items()})
    owner = carriers.given.item_rows >> 1
    held = np.isin(carriers.ids, kept)[owner].astype(np.int32)
    records = (
        Client(
            f"{row['gbps']:g}GE", name.partition("#")[0], (*row["legs"].split(),), row.get("reason", 0), name in kept
        )
        for name, row in clients.items()
    )
    return Plan(
        network=network,
        services=replace(
            carriers, client_count=np.array(counts, np.int32), kept_fiber=held, kept_wavelength=held * (owner + 1)
        ),
        options=Options(
            equipment="modes.csv",
            spacing_ghz=50.0,
            minimize="cost" if prices else "converters",
            **{"grooming": "hubs"} | options,
        ),
        paths=carriers.given,
        reason=np.array([row.get("reason", 0) for row in services.values()], np.int8),
        fiber=np.ones(len(owner), np.int32),
        wavelength=(owner + 1).astype(np.int32),
        cost_lower_bound=0.0,
        clients=replace(_rows(network, clients), clients=dict(enumerate(records))) if clients else None,
    )


def _changed(rows, changes):
    changes = changes or {}
    return {name: rows.get(name, {}) | own for name, own in (rows | changes).items() if own is not None}


def _rows(network, rows):
    def column(name, default=None):
        return [row.get(name, default) for row in rows.values()]

    found = services_of(
        network,
        column("route"),
        column("protection", "none"),
        ids=list(rows),
        tunable=True,
        modes=MODES,
        mode=np.array(column("mode", NO_MODE), np.int32),
        demand_gbps=np.array(column("gbps"), float),
        max_hops=np.array(column("max_hops", 0), np.int32),
        reach_km=np.array(column("reach_km"), float) if any(column("reach_km")) else None,
        rules={at: rule for at, rule in enumerate(column("rule")) if rule},
    )
    return replace(found, disjoint=np.array([Disjoint.code(text) for text in column("disjoint", "link")], np.int8))
