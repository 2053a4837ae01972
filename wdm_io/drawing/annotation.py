"""The `wdm_*` attributes that a plan adds to the nodes and edges of a graph."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from wdm_algos.cost.bill import place_costs
from wdm_algos.model import WORKING, Array, Network, Plan
from wdm_algos.model.bill import node_transceivers
from wdm_algos.model.client_usage import node_clients
from wdm_algos.model.usage import channels_in_use, link_utilization, node_converters, node_services
from wdm_algos.ring.adms import adms_by_node
from wdm_io.drawing.elements import site_label
from wdm_io.drawing.layout import node_positions
from wdm_io.network.band_use import bands_lit, bands_offered
from wdm_io.network.own_document import document_of
from wdm_io.network.twins import LINK_ID
from wdm_io.raw.document import COMPUTED_KM, EDGE_ID, NODE_ID, NODE_LABEL, Data, Document
from wdm_io.raw.text import join_names
from wdm_io.raw.values import is_missing

PREFIX, LENGTH = "wdm_", "length_km"
_IDS = (LINK_ID, EDGE_ID, NODE_ID, NODE_LABEL)
_CLIENTS = ("wdm_clients", "wdm_clients_changing")
Columns = Mapping[str, Sequence[Any]]


class Annotated(NamedTuple):
    """A document, and for each of its sites and edges the attributes to add."""

    document: Document
    positions: Array
    sites: list[Data]
    edges: list[Data]
    planned: bool  # if so, the attributes of any earlier plan go

    def merged(self, own: Data, added: Data) -> Data:
        row = own.copy()
        for name in _replaced(tuple(own), self.planned):
            del row[name]
        row.update(added)
        return row

    def replaces(self, name: str) -> bool:
        return bool(_replaced((name,), self.planned))


@lru_cache(256)
def _replaced(names: tuple[str, ...], planned: bool) -> list[str]:
    return [name for name in names if (name.startswith(PREFIX) if planned else name in _IDS)]


def annotate_network(network: Network) -> Annotated:
    """Only the link ids are added: they say which edges are twins."""
    document = document_of(network)
    edges: list[Data] = [{} if link is None else {LINK_ID: network.links[link].id} for link in document.edge_links]
    return Annotated(document, node_positions(network), [{} for _ in network.nodes], edges, planned=False)


def with_lasting_ids(graph: Annotated) -> Annotated:
    """For yEd, which numbers nodes and edges anew when it saves. The label tells a node from a later copy of it."""
    sites = [
        added | {NODE_ID: site.id} | ({} if (label := site_label(site)) == site.id else {NODE_LABEL: label})
        for site, added in zip(graph.document.sites, graph.sites, strict=True)
    ]
    edges = [
        added if added.get(LINK_ID) == edge.id else added | {EDGE_ID: str(edge.id)}
        for edge, added in zip(graph.document.edges, graph.edges, strict=True)
    ]
    return graph._replace(sites=sites, edges=edges)


def annotate_plan(plan: Plan, node_data: Columns | None = None) -> Annotated:
    """`node_data` are further attributes, with a value for each node."""
    has_modes, is_flex = bool(plan.services.modes), plan.options.grid == "flex"
    costs = place_costs(plan) if plan.network.prices else None
    sites: dict[str, Any] = {
        "wdm_converters": node_converters(plan),
        **({"wdm_regenerators": node_regenerators(plan)} if plan.services.has_reach.any() else {}),
        "wdm_services": node_services(plan),
        **({} if plan.clients is None else dict(zip(_CLIENTS, node_clients(plan), strict=True))),
        **(dict(zip(("wdm_transceivers", "wdm_cost"), node_transceivers(plan), strict=True)) if has_modes else {}),
        **({"wdm_cost": costs[0]} if costs else {}),
        **{f"{PREFIX}{name}": counts for name, counts in adms_by_node(plan).items()},
        **(node_data or {}),
    }
    channels = channels_in_use(plan)
    slots = plan.hop_slots * (plan.hop_path & 1 == WORKING)
    working = np.bincount(plan.paths.items >> 1, slots, len(channels)).astype(np.int64)
    links = _rows(
        {
            LINK_ID: [link.id for link in plan.network.links],
            "wdm_fiber_wavelengths": fiber_wavelengths(plan),
            **({"wdm_slot_ghz": [float(plan.options.spacing_ghz)] * len(channels)} if is_flex else {}),
            **(_band_columns(plan) if plan.network.offers_l_band else {}),
            "wdm_converter_nodes": _converter_nodes(plan),
            "wdm_fibers": [link.fibers for link in plan.network.links],
            "wdm_channels": channels,
            "wdm_working_channels": working,
            "wdm_protection_channels": channels - working,
            "wdm_utilization": link_utilization(plan),
            **({"wdm_cost": costs[1]} if costs else {}),
        }
    )
    document = document_of(plan.network)
    edges = [{} if link is None else links[link] for link in document.edge_links]
    _add_computed_lengths(plan, document, edges)
    return Annotated(document, node_positions(plan.network), _rows(sites), edges, planned=True)


def _band_columns(plan: Plan) -> dict[str, Any]:
    return {"wdm_bands": bands_offered(plan), "wdm_bands_lit": [text or "" for text in bands_lit(plan)]}


def _add_computed_lengths(plan: Plan, document: Document, edges: list[Data]) -> None:
    """A length that follows from coordinates stands twice. While the two agree, a reader knows that none was stated.

    One that --route-factor has multiplied stands once, so that it is read again as it is.
    """
    for edge, link, added in zip(document.edges, document.edge_links, edges, strict=True):
        if link is not None and link in document.computed_links and is_missing(edge.data.get(LENGTH)):
            added[LENGTH] = plan.network.links[link].length_km
            if plan.options.route_factor == 1:
                added[COMPUTED_KM] = added[LENGTH]


def node_regenerators(plan: Plan) -> Array:
    return np.bincount(plan.converters.node[plan.regenerates], minlength=len(plan.network.nodes))


def fiber_wavelengths(plan: Plan) -> list[str]:
    """For each link, the wavelengths in use on each fiber: "1:1-12,15;2:1-3"."""
    hops = plan.channel_hops
    lowest = (
        (plan.paths.items[hops] >> 1).astype(np.int64) << 40
        | plan.fiber[hops].astype(np.int64) << 20
        | plan.wavelength[hops]
    )
    widths = plan.hop_slots[hops]
    keys = _distinct(np.repeat(lowest - (np.cumsum(widths) - widths), widths) + np.arange(widths.sum()))
    first, last = keys[np.diff(keys, prepend=-1) != 1], keys[np.diff(keys, append=-1) != 1]
    pieces: list[list[str]] = [[] for _ in plan.network.links]
    previous = -1
    for place, low, high in zip(
        (first >> 20).tolist(), (first & 0xFFFFF).tolist(), (last & 0xFFFFF).tolist(), strict=True
    ):
        lead = "," if place == previous else f";{place & 0xFFFFF}:"
        pieces[place >> 20].append(f"{lead}{low}-{high}" if high > low else f"{lead}{low}")
        previous = place
    return ["".join(link)[1:] for link in pieces]


def _converter_nodes(plan: Plan) -> list[str]:
    """For each link, the ends at which one of its hops is converted."""
    converters, nodes = plan.converters, plan.network.nodes
    link = plan.paths.items[np.concatenate([converters.before, converters.after])].astype(np.int64) >> 1
    names = defaultdict(list)
    for key in _distinct(link << 32 | np.tile(converters.node, 2)).tolist():
        names[key >> 32].append(nodes[key & 0xFFFFFFFF].id)
    return [join_names(sorted(names[number])) if number in names else "" for number in range(len(plan.network.links))]


def _rows(columns: dict[str, Any]) -> list[Data]:
    plain = (column.tolist() if isinstance(column, np.ndarray) else column for column in columns.values())
    return list(map(dict, map(zip, repeat(tuple(columns)), zip(*plain, strict=True))))


def _distinct(keys: Array) -> Array:
    """`np.unique` hashes, which takes many times longer than sorting."""
    keys = np.sort(keys)
    return keys[np.diff(keys, prepend=-1) > 0]
