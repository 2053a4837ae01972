"""Plans that no search made, so that they need nothing compiled and share as much as they can."""

from dataclasses import replace
from itertools import count, pairwise
from random import Random

import networkx as nx
import numpy as np

from tests.builders import network_of, services_of
from wdm_algos.model import Disjoint, Options, Plan
from wdm_algos.model.availability import FailureRates
from wdm_algos.model.clients import NOT_FOR_CLIENTS, Client
from wdm_algos.model.risks import risk_count


def plan_of(network, specs, protection="none", wavelengths=None, clients=None, directed=False, **fields):
    """Each service is on a wavelength of its own, unless `wavelengths` has one for each lightpath.

    `clients` has the numbers of the services that each rides, from the source of the first.
    """
    services = services_of(network, specs, protection, **fields)
    paths = services.given
    wavelengths = np.arange(2 * len(specs)) // 2 + 1 if wavelengths is None else np.array(wavelengths)
    plan = Plan(
        network=network,
        services=services,
        options=Options(directed=directed),
        paths=paths,
        reason=np.zeros(len(specs), np.int8),
        fiber=np.ones(len(paths.items), np.int32),
        wavelength=wavelengths[paths.item_rows].astype(np.int32),
    )
    return plan if clients is None else with_clients(plan, clients)


def with_clients(plan, rides, **columns):
    services, source, target = plan.services, [], []
    for legs in rides:
        node = services.source[legs[0]] if legs else 0
        source.append(node)
        for leg in legs:
            node = services.source[leg] + services.target[leg] - node
        target.append(node if legs else 1)
    ids = [f"c{number}" for number in range(len(rides))]
    records = {at: Client("", ids[at], tuple(services.ids[leg] for leg in legs)) for at, legs in enumerate(rides)}
    clients = services.between(
        source, target, ids=ids, demand_gbps=np.full(len(ids), 10.0), clients=records, columns=columns
    )
    counts = np.bincount([leg for legs in rides for leg in legs], minlength=len(services))
    counts = np.where(counts, counts, NOT_FOR_CLIENTS).astype(np.int32)
    return replace(plan, services=replace(services, client_count=counts), clients=clients)


def with_unavailability(links, share, **fields_by_link):
    network = network_of(links, (96,), **fields_by_link)
    return replace(network, links=tuple(replace(link, unavailability=share) for link in network.links))


def random_plan(seed, nodes=5, links=8, services=6, protections=("none", "dedicated", *["shared"] * 6)):
    """With groups, blocks that overlap in part, two fibers, a blocked service and clients, and odd seeds directed."""
    rng, graph = Random(seed), nx.cycle_graph(nodes)
    graph.add_edges_from(rng.sample(sorted(nx.non_edges(graph)), links - nodes))
    groups = {f"L{link}": {"srlg": tuple(name for name in "gh" if rng.random() < 0.25)} for link in range(links)}
    network = with_unavailability(" ".join(f"{tail}-{head}" for tail, head in graph.edges), 0.0, **groups)
    specs, kinds = ["0-1"], ["none"]
    while len(specs) <= services:
        routes = list(nx.all_simple_paths(graph, *rng.sample(range(nodes), 2), cutoff=nodes - 1))
        working, kind = rng.choice(sorted(routes, key=len)[:3]), rng.choice(protections)
        backups = [route for route in routes if not _links(route) & _links(working)]
        pair = [working, rng.choice(backups)] if backups and kind != "none" else [working]
        specs.append(" ".join(">".join(map(str, route)) for route in pair))
        kinds.append(kind)
    slots = np.array([rng.choice((1, 1, 2, 3)) for _ in specs], np.int32)
    columns = {"value": [rng.choice((None, 0.0, 1.0, 2.5, 7.0)) for _ in specs]}
    plan = plan_of(network, specs, kinds, directed=bool(seed % 2), slots=slots, columns=columns)
    disjoint = np.array([rng.choice(list(Disjoint)) for _ in specs], np.int8)
    plan = _packed(replace(plan, services=replace(plan.services, disjoint=disjoint)), rng)
    if seed % 3 == 0:
        return plan
    rides = [[], *(_random_legs(plan.services, rng) for _ in range(services))]
    return with_clients(plan, rides, value=[rng.choice((None, 1.0, 4.0)) for _ in rides])


def _links(route):
    return set(map(frozenset, pairwise(route)))


def _random_legs(services, rng):
    legs = [rng.randrange(1, len(services))]
    node, seen = services.target[legs[0]], {services.source[legs[0]]}
    for leg in rng.sample(range(1, len(services)), len(services) - 1):
        far = services.source[leg] + services.target[leg] - node
        if node in (services.source[leg], services.target[leg]) and far not in seen and rng.random() < 0.7:
            legs.append(leg)
            seen.add(node)
            node = far
    return legs


def _packed(plan, rng):
    """Each hop on the lowest block that is free, or that it may share."""
    fiber, wavelength, users = plan.fiber.copy(), plan.wavelength.copy(), {}
    for hop in np.argsort(~plan.hop_shared, kind="stable").tolist():
        working = set((plan.paths.row(plan.hop_path[hop] & ~1) >> 1).tolist())
        claim = working if plan.hop_shared[hop] else set(range(len(plan.network.links)))
        fiber[hop] = rng.choice((1, 1, 1, 2))
        for lowest in count(rng.choice((1, 1, 2))):
            block = [(plan.hop_lane[hop], fiber[hop], lowest + slot) for slot in range(plan.hop_slots[hop])]
            if not any(claim & users.get(channel, set()) for channel in block):
                break
        wavelength[hop] = lowest
        for channel in block:
            users.setdefault(channel, set()).update(claim)
    return replace(plan, fiber=fiber, wavelength=wavelength)


def random_rates(plan, seed, most, others=2):
    """Every link, and so many nodes and groups."""
    rng, links = Random(seed), len(plan.network.links)
    rest = range(links, risk_count(plan.network))
    return FailureRates(
        risks={risk: rng.uniform(most / 4, most) for risk in (*range(links), *rng.sample(rest, min(others, len(rest))))}
    )
