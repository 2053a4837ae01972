"""Small inputs with equipment."""

import numpy as np

from tests.builders import network_of, services_of
from wdm_algos.model import NO_MODE, Link, Mode, Network, Node, Options, Services
from wdm_algos.optics.catalogues import CATALOGUES
from wdm_algos.planning import plan

WIDE, NARROW = Mode("wide", 100, 100, reach_km=2000), Mode("narrow", 100, 50, reach_km=700)


def line(km, slots=(), links="A-B B-C"):
    return network_of(links, slots, **{f"L{at}": {"length_km": float(each)} for at, each in enumerate(km)})


def demands(network, specs, gbps, modes, mode=None, **fields):
    mode = np.array(mode or [NO_MODE] * len(specs), np.int32)
    return services_of(network, specs, modes=tuple(modes), mode=mode, demand_gbps=np.array(gbps, float), **fields)


def planned(network, services, **options):
    return plan(network, services, Options(equipment="test", **options))


def random_network(random, nodes, chords, lengths, **fields):
    pairs = [(node, (node + 1) % nodes) for node in range(nodes)]
    pairs += [tuple(random.choice(nodes, 2, replace=False).tolist()) for _ in range(chords)]
    links = (
        Link(f"L{at}", *pair, float(random.choice(lengths)), srlg=("duct",) * (random.random() < 0.2), **fields)
        for at, pair in enumerate(pairs)
    )
    closed = random.random(nodes) < random.choice([0, 0, 0.3]) * (not fields)
    return Network(tuple(Node(f"N{n}", max_converters=0 if closed[n] else None) for n in range(nodes)), tuple(links))


def random_demands(random, network, modes, sizes, count, protections):
    source, target = np.array([random.choice(len(network.nodes), 2, replace=False) for _ in range(count)]).T
    return Services.between(
        source,
        target,
        protection=random.choice(protections, count),
        disjoint=random.integers(4, size=count),
        modes=modes,
        mode=np.full(count, NO_MODE, np.int32),
        demand_gbps=random.choice(sizes, count).astype(float),
    )


def on_ample_spectrum(seed):
    """Many short links wear a signal by noise and few long ones by km, so both budgets have a say."""
    random = np.random.default_rng(seed)
    network = random_network(random, random.integers(4, 8), random.integers(4), [20, 45, 130, 300, 420, 700, 1100])
    modes = CATALOGUES[random.choice(list(CATALOGUES))]
    if seed % 2:
        modes = tuple(
            Mode(m.name, m.gbps, m.width_ghz, random.integers(2, 9) / 2, m.reach_km / 2, m.gbaud, m.osnr_db + 1)
            for m in modes
        )
    return network, random_demands(random, network, modes, [40, 100, 250, 400, 700, 1000], 4, [0, 1, 2])


def on_few_slots(seed):
    random = np.random.default_rng(seed)
    network = random_network(random, 3 + seed % 2, 0, [300, 400, 600], fibers=1, wavelengths=(4,))
    modes = (Mode("far", 100, 25, 1, 1500), Mode("near", 100, 12.5, 1, 650), Mode("fast", 200, 25, 1.5, 800))
    return network, random_demands(random, network, modes, [100, 200, 300], 2, [0, 0, 1] if seed % 2 else [0, 1, 2])
