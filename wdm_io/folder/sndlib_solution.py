"""A plan in SNDlib's solution format: the installed fibers, and the working routes of each demand."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from wdm_algos.model import Plan
from wdm_io.formats import sndlib, xml
from wdm_io.formats.sndlib.xml_format import nested
from wdm_io.network.own_document import document_of
from wdm_io.services.demand_merging import lightpaths, pair_keys
from wdm_io.services.orders import Orders

Flows = list[tuple[tuple[int, ...], float]]  # the arcs of each path, and what it carries

# SNDlib's schema lets a demand stand in only one <demandRoutings>, which rules out a second one for the backups.
_REMARK = "<!-- Working routes only. The protection routes and all wavelengths are in hops.parquet. -->"


def solution_text(plan: Plan, orders: Orders | None) -> str:
    """`orders` are SNDlib's own demands, if the services came from them."""
    network, document = plan.network, document_of(plan.network)
    edge_ids = sndlib.valid_ids(str(edge.id) for edge in document.edges)
    arc_ids = [""] * len(network.arc_tail)
    configurations = []
    for edge, name, number in zip(document.edges, edge_ids, document.edge_links, strict=True):
        modules = []
        if number is not None:
            link = network.links[number]
            # Where a link has twins, each direction is known by the id of its own.
            arc = 2 * number + (edge.source != network.nodes[link.source].id)
            arc_ids[arc], arc_ids[arc ^ 1] = name, arc_ids[arc ^ 1] or name
            for size, fibers in Counter(link.wavelengths).items():
                capacity = (size - sum(w <= size for w in link.reserved)) * (plan.options.channel_rate or 1.0)
                values = [f"<capacity>{capacity}</capacity>", f"<installCount>{fibers}</installCount>"]
                modules += nested("installedModule", values)
        configurations += nested("linkConfiguration", modules, linkId=name)
    routed = list(_demand_flows(plan, orders) if orders else _service_flows(plan))
    routings = []
    for name, (_, flows) in zip(sndlib.valid_ids(name for name, _ in routed), routed, strict=True):
        paths = [line for arcs, value in flows for line in _flow_path([arc_ids[arc] for arc in arcs], value)]
        routings += nested("demandRouting", paths, demandId=name) if paths else []
    body = [*nested("linkConfigurations", configurations), *nested("demandRoutings", routings, state="NOS")]
    solution = nested("solution", body, xmlns="http://sndlib.zib.de/solution", version="1.0")
    return "\n".join([xml.DECLARATION, _REMARK, *solution, ""])


def _flow_path(links: list[str], value: float) -> list[str]:
    path = nested("routingPath", [f"<linkId>{link}</linkId>" for link in links])
    return nested("flowPath", [f"<flowPathValue>{value}</flowPathValue>", *path])


def _working_paths(plan: Plan) -> Iterator[tuple[int, tuple[int, ...]]]:
    start, arcs = plan.paths.start.tolist(), plan.paths.items.tolist()
    for service in np.flatnonzero(plan.paths.sizes[::2]).tolist():
        yield service, tuple(arcs[start[2 * service] : start[2 * service + 1]])


def _service_flows(plan: Plan) -> Iterator[tuple[str, Flows]]:
    """Each lightpath carries one channel's worth."""
    paths: dict[str, Counter[tuple[int, ...]]] = defaultdict(Counter)
    for service, arcs in _working_paths(plan):
        paths[plan.services.demand_ids[service]][arcs] += 1
    rate = plan.options.channel_rate or 1.0
    return ((name, [(arcs, count * rate) for arcs, count in found.items()]) for name, found in paths.items())


def _demand_flows(plan: Plan, orders: Orders) -> Iterator[tuple[str, Flows]]:
    """Each of SNDlib's demands spreads its value evenly over the lightpaths that serve its two nodes."""
    services, directed = plan.services, plan.options.directed
    service_keys = pair_keys(services.source, services.target, directed).tolist()
    paths: dict[int, Counter[tuple[int, ...]]] = defaultdict(Counter)
    for service, arcs in _working_paths(plan):
        paths[service_keys[service]][arcs] += 1
    _, direction = np.unique(pair_keys(orders.source, orders.target, True), return_inverse=True)
    keys = pair_keys(orders.source, orders.target, directed).tolist()
    needs = lightpaths(np.bincount(direction, orders.volume)[direction], plan.options.channel_rate or 1.0)
    needed: dict[int, float] = defaultdict(float)
    for key, need in zip(keys, needs.tolist(), strict=True):
        needed[key] = max(needed[key], need)
    for demand, key, source in zip(orders.demands, keys, orders.source.tolist(), strict=True):
        flows = []
        for arcs, count in paths[key].items() if demand.data["value"] else ():
            forward = plan.network.arc_tail[arcs[0]] == source
            path = arcs if forward else tuple(arc ^ 1 for arc in reversed(arcs))
            flows.append((path, demand.data["value"] * min(count / needed[key], 1)))
        yield demand.id or f"{demand.source}-{demand.target}", flows
