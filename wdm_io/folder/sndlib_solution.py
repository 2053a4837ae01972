"""A plan in SNDlib's solution format: the installed fibers, and the working and backup routes of each demand."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from wdm_algos.model import Link, Plan
from wdm_algos.model.prices import PRE_INSTALLED
from wdm_io.folder.sndlib_flows import Flows, Routed, demand_flows, service_flows
from wdm_io.formats import sndlib, xml
from wdm_io.formats.sndlib.xml_format import nested, sndlib_xml_text
from wdm_io.network.own_document import document_of
from wdm_io.network.sndlib_export import fitted
from wdm_io.prices.modules import Module, link_modules
from wdm_io.prices.priced_network import applies_modules
from wdm_io.raw.document import Document, Edge
from wdm_io.services.link_model import MEANINGS
from wdm_io.services.orders import Orders

_STATES = ("NOS", "DEFAULT_BACKUP")  # by role: the normal state, and any in which the working path has failed
_REMARK = "<!-- A module is a fiber. The wavelengths are in hops.parquet. -->"


class SndlibFiles(NamedTuple):
    solution: str
    network: str | None  # None where the input has every module, demand and id that the solution names


def stems_from_sndlib(document: Document) -> bool:
    """Also after a way through another format, whose attributes keep what SNDlib stated."""
    return document.is_sndlib or sndlib.COORDINATES in document.data or sndlib.VERSION in document.data


def sndlib_files(plan: Plan, orders: Orders | None) -> SndlibFiles:
    """`orders` are SNDlib's own demands, if the services came from them."""
    given = document_of(plan.network)
    routed = list(demand_flows(plan, orders) if orders else service_flows(plan))
    is_modular = any(link.is_modular for link in plan.network.links)
    own = link_modules(given) if is_modular and applies_modules(plan.network, plan.options) else {}
    # The instance's capacities are not scaled, so it is the scaled demands that fit them.
    if own and orders and plan.options.demand_scale != 1:
        routed = [_scaled(each, plan.options.demand_scale) for each in routed]
    copy = fitted(plan.network, [each.demand for each in routed], [], turn_parallel=False)
    configurations, added, (rate, slots) = [], False, _densest_block(plan, in_own_units=bool(orders and not own))
    for at, (edge, number) in enumerate(zip(copy.edges, given.edge_links, strict=True)):
        modules = Counter[Module]()
        if number is not None and not (own and own[number].edge != at):
            modules = _modules(plan.network.links[number], rate, slots, own[number].modules if own else None)
        added |= _offer(edge, modules)
        configurations += nested("linkConfiguration", list(_module_lines(modules)), linkId=str(edge.id))
    arc_ids = [str(copy.edges[own[arc >> 1].edge].id) for arc in range(2 * len(own))] or _arc_ids(plan, copy)
    body = [*nested("linkConfigurations", configurations), *_routings(routed, copy, arc_ids)]
    solution = nested("solution", body, xmlns="http://sndlib.zib.de/solution", version="1.0")
    network = sndlib_xml_text(copy) if added or not given.is_sndlib or _named(copy) != _named(given) else None
    model = f"<!-- Link model: {plan.options.link_model} ({MEANINGS[plan.options.link_model]}). -->"
    return SndlibFiles("\n".join([xml.DECLARATION, _REMARK, model, *solution, ""]), network)


def solution_text(plan: Plan, orders: Orders | None) -> str:
    return sndlib_files(plan, orders).solution


def _densest_block(plan: Plan, in_own_units: bool) -> tuple[float, int]:
    """What the block carries with which a fiber holds the most, and its slots. SNDlib's own demands are not scaled."""
    services, options = plan.services, plan.options
    scale = options.demand_scale if in_own_units else 1
    if not services.modes:
        return (options.channel_rate or 1.0) / scale, int(services.widths.min(initial=services.widest))
    # A mix of modes may fill what whole blocks of one leave over, so this is for each slot.
    return max(mode.gbps / mode.slots(options.spacing_ghz) for mode in services.modes) / scale, 1


def _scaled(routed: Routed, factor: float) -> Routed:
    data = routed.demand.data | {"value": routed.demand.data["value"] * factor}
    by_role = tuple([(arcs, value * factor) for arcs, value in flows] for flows in routed.by_role)
    return Routed(replace(routed.demand, data=data), by_role)


def _modules(link: Link, rate: float, narrowest: int, own: tuple[Module, ...] | None) -> Counter[Module]:
    """The link's fibers: as its `own` modules where those are applied, or else by what their most lightpaths carry."""
    by_name, modules = {module.name: module for module in own or ()}, Counter[Module]()
    for size, system in zip(link.wavelengths, link.fiber_systems or (None,) * len(link.wavelengths), strict=True):
        if system and (module := by_name.get(system.name)) and module.cost == system.cost:
            modules[module] += 1
        elif own is not None and system and system.name == PRE_INSTALLED:
            continue  # it is there without being installed
        elif usable := (size - bisect_right(link.reserved, size)) // narrowest:
            # It is rounded, so that 96 wavelengths of 0.1 are 9.6.
            modules[Module(float(f"{usable * rate:.15g}"), system.cost if system else 0.0)] += 1
    return modules


def _offer(edge: Edge, modules: Counter[Module]) -> bool:
    """Add those of the modules that the link lacks, since SNDlib accepts no others. True if any were."""
    offered = [module for module in edge.data.get(sndlib.MODULES, "").split(";") if module]
    capacities = {sndlib.number(module.partition(":")[0], "a module's capacity") for module in offered}
    if lacking := {size: f"{size}:{cost}" for size, cost in modules if size not in capacities}:
        edge.data[sndlib.MODULES] = ";".join([*offered, *lacking.values()])
    return bool(lacking)


def _named(document: Document) -> tuple[object, ...]:
    """What a solution relies on, besides the modules."""
    demands = [(each.id, each.source, each.target, each.data["value"]) for each in document.demands]
    return [edge.id for edge in document.edges], demands


def _arc_ids(plan: Plan, copy: Document) -> list[str]:
    """Where a link has twins, each direction is known by the id of its own."""
    network, given = plan.network, document_of(plan.network)
    ids = [""] * len(network.arc_tail)
    for edge, written, number in zip(given.edges, copy.edges, given.edge_links, strict=True):
        if number is not None:
            arc = 2 * number + (edge.source != network.nodes[network.links[number].source].id)
            ids[arc], ids[arc ^ 1] = str(written.id), ids[arc ^ 1] or str(written.id)
    return ids


def _module_lines(modules: Counter[Module]) -> Iterator[str]:
    counts = Counter(module.capacity for module in modules.elements())
    for capacity, fibers in counts.items():
        values = [f"<capacity>{capacity}</capacity>", f"<installCount>{fibers}</installCount>"]
        yield from nested("installedModule", values)


def _routings(routed: list[Routed], copy: Document, arc_ids: list[str]) -> Iterator[str]:
    for role, state in enumerate(_STATES):
        lines = []
        for each, demand in zip(routed, copy.demands, strict=True):
            if flows := each.by_role[role]:
                lines += nested("demandRouting", list(_flow_lines(flows, arc_ids)), demandId=str(demand.id))
        if lines or state == "NOS":
            yield from nested("demandRoutings", lines, state=state)


def _flow_lines(flows: Flows, arc_ids: list[str]) -> Iterator[str]:
    for arcs, value in flows:
        path = nested("routingPath", [f"<linkId>{arc_ids[arc]}</linkId>" for arc in arcs])
        yield from nested("flowPath", [f"<flowPathValue>{value}</flowPathValue>", *path])
