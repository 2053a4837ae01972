"""Small random networks and services with every feature mixed in."""

import random

from wdm_algos.model import Link, Network, Node, Services


def random_network(rng, nodes, extra_links, sizes=((2,), (3,), (4,), (3, 2), ()), ring=True):
    ends = [(node, (node + 1) % nodes) for node in range(nodes)] if ring else []
    ends += [rng.sample(range(nodes), 2) for _ in range(extra_links)]
    links = []
    for number, (source, target) in enumerate(ends):
        wavelengths = rng.choice(sizes)
        reserved = (rng.randint(1, 3),) if rng.random() < 0.15 else ()
        groups = tuple(group for group in ("north", "south", "bridge") if rng.random() < 0.15)
        km = float(rng.randint(1, 9))
        links.append(Link(f"L{number}", source, target, km, len(wavelengths) or None, wavelengths, reserved, groups))
    return Network(tuple(Node(f"n{node}") for node in range(nodes)), tuple(links))


def random_services(rng, network, count, protections=(0, 1, 2, 2)):
    source, target = zip(*(rng.sample(range(len(network.nodes)), 2) for _ in range(count)), strict=True)
    return Services.between(
        source,
        target,
        protection=[rng.choice(protections) for _ in source],
        disjoint=[rng.randrange(4) for _ in source],
        tunable=[rng.random() < 0.3 for _ in source],
    )


def random_case(seed):
    """A network, services, and keywords for `Options`."""
    rng = random.Random(seed)
    nodes = rng.randint(3, 9)
    network = random_network(rng, nodes, rng.randint(1, 2 * nodes), ring=rng.random() < 0.8)
    options = {
        "wavelengths": rng.choice([2, 4, 40]),
        "directed": rng.random() < 0.3,
        "allow_unprotected": rng.random() < 0.4,
        "sharing": rng.choice(["auto", "max"]),
        "minimize": rng.choice(["converters"] * 3 + ["wavelengths"]),
        "routing": rng.choice(["balanced", "balanced", "shortest", "simple"]),
        "max_hops": rng.choice([None, None, 3, 4]),
        "max_km": rng.choice([None, None, None, 14]),
        "seed": seed,
        "iterations": rng.choice([0, 1, 7, 40]),
    }
    return network, random_services(rng, network, rng.randint(1, 25)), options
