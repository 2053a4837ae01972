"""Hand-sized networks and services for tests."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from wdm_algos.model import NO_MODE, Demands, Disjoint, Link, Network, Node, Protection, Ragged, Services
from wdm_algos.model.clients import Client

SHARED = Path(__file__).parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the public data in ../shared is absent")


def network_of(links, wavelengths=(), **fields_by_link):
    """`network_of("A-B B-C", (4,), L1={"srlg": ("duct",)})`: links are L0, L1, ..., with one W for each fiber."""
    pairs = [text.split("-") for text in links.split()]
    names = list(dict.fromkeys(name for pair in pairs for name in pair))
    built = []
    for number, (source, target) in enumerate(pairs):
        fields = {"wavelengths": wavelengths} | fields_by_link.get(f"L{number}", {})
        fields.setdefault("fibers", len(fields["wavelengths"]) or None)
        built.append(Link(f"L{number}", names.index(source), names.index(target), **fields))
    return Network(tuple(map(Node, names)), tuple(built))


def arcs_of(network, path):
    """The arcs of "A>B>C", on the first of any parallel links."""
    ids = [node.id for node in network.nodes]
    nodes = [ids.index(name) for name in path.split(">")]
    ends = list(zip(network.arc_tail.tolist(), network.arc_head.tolist(), strict=True))
    return [ends.index((nodes[hop], nodes[hop + 1])) for hop in range(len(nodes) - 1)]


def services_of(network, specs, protection="none", disjoint="link", **fields):
    """Each spec is "A-C" (no route), "A>B>C" (a working route) or "A>B>C A>D>C" (working and protection)."""
    ids = [node.id for node in network.nodes]
    sources, targets, rows = [], [], []
    for spec in specs:
        names = spec.split()[0].replace("-", ">").split(">")
        sources.append(ids.index(names[0]))
        targets.append(ids.index(names[-1]))
        given = [arcs_of(network, path) for path in spec.split() if ">" in path]
        rows += [*given, [], []][:2]
    codes = [Protection.code(text) for text in ([protection] if isinstance(protection, str) else protection)]
    return Services.between(
        sources, targets, protection=codes, disjoint=Disjoint.code(disjoint), given=Ragged.from_lists(rows), **fields
    )


def with_clients(services, modes, gbps, plain=()):
    """Each row becomes a client of its `gbps`, but for the `plain` ones, which become demands of that size."""
    clients = {row: Client("", name) for row, name in enumerate(services.ids) if row not in plain}
    demands = Demands.named(services.ids, np.full(len(services), gbps, float))
    mode, tunable = np.full(len(services), NO_MODE, np.int32), np.ones(len(services), bool)
    return replace(services, modes=tuple(modes), mode=mode, tunable=tunable, demands=demands, clients=clients)


def route_of(routes, service, role=0):
    """A lightpath as "A>B>C", or "" where there is none."""
    arcs, network = routes.paths.row(2 * service + role), routes.network
    nodes = [*network.arc_tail[arcs[:1]], *network.arc_head[arcs]]
    return ">".join(network.nodes[node].id for node in nodes)
