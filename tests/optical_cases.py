"""Random inputs with reach, limits at nodes and blocks of slots."""

import random
from dataclasses import replace

import numpy as np

from tests.brute_force import route_choices
from wdm_algos.model import Link, Network, Node, Options, Protection, Ragged, Services, Status

SHAPES = (
    "01 12 23 34",
    "01 02 03",
    "01 02 03 34",
    "01 12 20",
    "01 12 23 30",
    "01 12 23 30 02",
    "01 01 12 20",
    "01 12 23 34 40",
    "01 12 23 34 40 13",
)


def tiny_case(seed, reach=False, limits=False, slots=False, given=False, protections=("none", "dedicated"), **options):
    """A crowded network of at most five nodes, its services and its options: small enough for brute force."""
    rng = random.Random(seed)
    ends = [(int(source), int(target)) for source, target in rng.choice(SHAPES).split()]
    band = rng.randint(4, 5) if slots else rng.randint(2, 3)
    links = []
    for number, pair in enumerate(ends):
        sizes = (band - 1, band - 2 if slots else 1) if rng.random() < 0.12 else (band,)
        reserved = (rng.randint(1, band),) if rng.random() < 0.25 else ()
        links.append(Link(f"L{number}", *pair, 100.0 * rng.randint(1, 4), len(sizes), sizes, reserved))
    names = map(str, range(max(map(max, ends)) + 1))
    nodes = tuple(Node(name, max_converters=rng.choice((0, 1, 1, 2, None)) if limits else None) for name in names)
    network, count = Network(nodes, tuple(links)), rng.randint(3, 4 if slots else 5)
    services = _services(rng, network, count, protections, float(given), disjoint=(0, 0, 1))
    if reach:
        services = replace(
            services, reach_km=np.array([rng.choice((300.0, 400.0, 400.0, 500.0, 700.0)) for _ in range(count)])
        )
    if slots:
        services = replace(services, slots=np.array([rng.choice((1, 2, 2, 3)) for _ in range(count)], np.int32))
    return network, services, Options(seed=seed, iterations=30, directed=rng.random() < 0.15, **options)


def _services(rng, network, count, protections, given_share, disjoint):
    """Most of those that could have no protection ask for none."""
    rows = []
    for _ in range(count):
        ends = rng.sample(range(len(network.nodes)), 2)
        protection, apart = Protection.code(rng.choice(protections)), rng.choice(disjoint)
        choices = route_choices(network, *ends, protection, apart)
        if not choices and (given_share == 1 or rng.random() < 0.8):
            protection, choices = Protection.NONE, route_choices(network, *ends, Protection.NONE, apart)
        paths = rng.choice(choices) if choices and rng.random() < given_share else ([], [])
        if given_share < 1 and rng.random() < 0.2:
            paths = (paths[0], [])
        rows.append((*ends, protection, apart, rng.random() < 0.3, paths))
    source, target, protection, apart, tunable, pairs = zip(*rows, strict=True)
    given = Ragged.from_lists(path for pair in pairs for path in pair)
    return Services.between(source, target, protection=protection, disjoint=apart, tunable=tunable, given=given)


def mixed_case(seed):
    """Up to eight nodes and 20 services, with a random choice of everything that a plan can be asked for."""
    rng = random.Random(seed)
    reach, limits, slots = (rng.random() < share for share in (0.6, 0.4, 0.6))
    band = rng.choice((6, 9, 16, 33, 70)) if slots else rng.choice((2, 3, 5, 17))
    network, count = _mixed_network(rng, band, limits), rng.randint(1, 20)
    protections = rng.choice((("none",), ("dedicated",), ("shared",), *[("none", "dedicated", "shared")] * 2))
    services = _services(rng, network, count, protections, rng.choice((0, 0, 0.4, 1)), disjoint=(0, 0, 1, 2, 3))
    if reach:
        reaches = rng.choice(((400.0,), (600.0,), (300.0, 500.0, 900.0, np.nan)))
        services = replace(services, reach_km=np.array(rng.choices(reaches, k=count)))
    if slots:
        widths = rng.choice(((2,), (1, 2, 3), (3, 4, 6), (1, 8)))
        services = replace(services, slots=np.array(rng.choices(widths, k=count), np.int32))
    options = Options(
        seed=seed,
        wavelengths=band,
        fibers=rng.choice(("auto", "auto", 1, 2)),
        minimize=rng.choice(("converters", "converters", "wavelengths", "sites")),
        max_converters=rng.choice((None, None, 0, 1, 3)) if limits else None,
        directed=rng.random() < 0.25,
        sharing=rng.choice(("auto", "auto", "max")),
        routing=rng.choice(("balanced", "balanced", "balanced", "shortest", "simple")),
        allow_unprotected=rng.random() < 0.2,
        reroute=rng.random() < 0.15,
        max_hops=rng.choice((None,) * 7 + (3,)),
        iterations=rng.choice((0, 5, 30, 30)),
    )
    return network, services, options


def _mixed_network(rng, band, limits):
    size = rng.randint(3, 8)
    ends = [(node, node + 1) for node in range(size - 1)] + [(size - 1, 0)] * (rng.random() < 0.85)
    ends += [rng.sample(range(size), 2) for _ in range(rng.randint(0, 4))]
    stated = rng.choice((((),), ((band,),), ((), (band,), (band, band), (band, band // 2), (band // 2, band, band))))
    links = []
    for number, pair in enumerate(ends):
        sizes = rng.choice(stated)
        reserved = tuple(sorted(rng.sample(range(1, band + 1), rng.randint(1, 2)))) if rng.random() < 0.2 else ()
        km, groups = rng.choice((50.0, 100.0, 200.0, 200.0, 300.0, 300.0, 450.0)), ("duct",) * (rng.random() < 0.15)
        links.append(Link(f"L{number}", *pair, km, len(sizes) or None, sizes, reserved, groups))
    most = (rng.choice((0, 1, 2, 5, None, None)) if limits else None for _ in range(size))
    return Network(tuple(Node(f"N{n}", max_converters=limit) for n, limit in enumerate(most)), tuple(links))


def keeping(earlier, services, seed):
    """`services`, of which about half of those that the earlier plan carries in full are kept as it has them."""
    kept = (np.random.default_rng(seed).random(len(services)) < 0.5) & (earlier.status == Status.PLANNED)
    rows = [(earlier.paths if kept[path >> 1] else services.given).row(path) for path in range(2 * len(services))]
    given, by_hop = Ragged.from_lists(rows), {}
    regenerated = np.zeros(len(earlier.fiber), bool) if earlier.regenerated is None else earlier.regenerated
    for name, values in (
        ("kept_fiber", earlier.fiber),
        ("kept_wavelength", earlier.wavelength),
        ("kept_renewed", regenerated),
    ):
        by_hop[name] = np.zeros(len(given.items), values.dtype)
        by_hop[name][kept[given.item_rows >> 1]] = values[kept[earlier.hop_path >> 1]]
    return replace(services, given=given, **by_hop)
