"""The plan as the script reads it: columns of names, and packed columns of numbers. See script/plan.js."""

import base64
import math
from itertools import pairwise
from typing import Any

import numpy as np

from converters.report.availability import PlanAvailability, Uptimes
from converters.report.bill import bill_data
from converters.report.clients import blocked_clients, client_shortfalls, grooming_rule, signal_names
from converters.report.facts import node_names
from converters.report.places import map_places
from converters.report.shortfall import advice_basis, fiber_limit, further_fibers, shortfalls, unserved
from converters.report.spans import spans_data
from wdm_algos.cost.articles import articles
from wdm_algos.errors import InputError
from wdm_algos.lengths import latency_limits
from wdm_algos.model import Array, Disjoint, Network, Plan, Protection, Reason, RouteRule, Services, Status
from wdm_algos.model.bands import BANDS
from wdm_algos.model.bill import demand_sizes, service_gbps, service_transceivers
from wdm_algos.model.client_usage import has_clients, stand_ins
from wdm_algos.model.fragmentation import widest_free_blocks
from wdm_algos.model.kept import moved_lightpaths
from wdm_algos.model.losses import client_values, service_values
from wdm_algos.model.modes import NO_MODE
from wdm_algos.model.rules import MS_PER_KM, NO_RULE
from wdm_algos.model.traffic import VALUE, stated, traffic_of
from wdm_algos.model.usage import channels_in_use, link_capacity, link_utilization
from wdm_algos.optics.segment_quality import segment_quality
from wdm_algos.ring.adms import adm_ends
from wdm_algos.ring.cycle import clockwise_arcs, reverse_turn
from wdm_io.folder.cost_facts import cost_basis, systems_text
from wdm_io.folder.equipment_facts import (
    FAULTS,
    has_history,
    margin_meaning,
    mode_use,
    segment_faults,
    thinnest_first,
)
from wdm_io.network.band_grid import SLOTS
from wdm_io.network.band_use import bands_offered
from wdm_io.network.grids import step_name
from wdm_io.raw.text import quoted

# The further columns of services.parquet that a service's details show.
_DETAILS = {"source_router": "From router", "target_router": "To router", "survivors_required": "Survivors required"}


def page_data(plan: Plan, summary: dict[str, Any], availability: PlanAvailability | None = None) -> dict[str, Any]:
    hops = {"arc": plan.paths.items, "fiber": plan.fiber, "wavelength": plan.wavelength}
    converters = plan.converters._asdict() | {"regenerates": plan.regenerates}
    return {
        "directed": plan.options.directed,
        "firstThz": plan.options.first_thz,
        "spacingGhz": plan.options.spacing_ghz,
        "step": step_name(plan.options),
        "bands": [{"name": band.name, "first": SLOTS[band.name][0], "last": SLOTS[band.name][-1]} for band in BANDS]
        if plan.network.offers_l_band
        else None,
        "words": {kind.__name__.lower(): kind.texts() for kind in (Protection, Disjoint, Status, Reason)},
        "nodes": _nodes(plan.network),
        "links": _links(plan),
        "groups": plan.network.srlg_names,
        "services": _services(plan),
        "rules": _rules(plan, plan.services),
        "clients": _clients(plan) if has_clients(plan) else None,
        "values": _values(plan),
        "availability": _availability(availability) if availability else None,
        "msPerKm": MS_PER_KM,
        "moved": np.flatnonzero(moved_lightpaths(plan)).tolist(),
        "pathSizes": _packed(plan.paths.sizes),
        "hops": {name: _packed(column) for name, column in hops.items()},
        "converters": {name: _packed(column) for name, column in converters.items()},
        "advice": _advice(plan),
        "equipment": _equipment(plan) if plan.services.modes else None,
        "bill": bill_data(plan) if plan.network.prices else None,
        "spans": spans_data(plan),
        "ring": _ring(plan) if "adms" in plan.tables else None,
        "design": _design(plan, summary) if "routers" in plan.tables else None,
    }


def _packed(numbers: Array) -> dict[str, Any]:
    """Whole numbers from 0, in as few bytes each as the largest needs."""
    width = np.min_scalar_type(int(numbers.max(initial=0))).itemsize
    return {"width": width, "base64": base64.b64encode(numbers.astype(f"<u{width}").tobytes()).decode()}


def _rounded(numbers: Array, decimals: int) -> dict[str, Any]:
    """Any numbers, packed as steps from the least of them. What is not finite becomes null."""
    steps, known = np.rint(numbers * 10**decimals), np.isfinite(numbers)
    least = int(steps[known].min()) if known.any() else 0
    codes = np.where(known, steps - least + 1, 0)
    return _packed(codes.astype(np.int64)) | {"least": least, "decimals": decimals}


def _distinct(numbers: Array) -> dict[str, Any]:
    """For a column in which few numbers differ. NaN becomes null."""
    distinct, which = np.unique(numbers, return_inverse=True)
    listed = [None if math.isnan(number) else number for number in distinct.tolist()]
    return {"distinct": listed, "which": _packed(which) if len(listed) > 1 else None}


def _values(plan: Plan) -> dict[str, Any]:
    """A service for clients has no value of its own."""
    traffic = traffic_of(plan)
    services, clients = service_values(plan, traffic) * ~plan.services.is_for_clients, client_values(plan, traffic)
    owners = [each for each in (plan.services, plan.clients) if each is not None]
    is_stated = any(VALUE in each.columns and not np.isnan(stated(each, VALUE)).all() for each in owners)
    return {"services": _distinct(services), "clients": _distinct(clients), "stated": is_stated}


def _availability(availability: PlanAvailability) -> dict[str, Any]:
    services, clients, basis = availability
    return {"services": _uptimes(services), "clients": _uptimes(clients) if clients else None, "basis": basis}


def _uptimes(uptimes: Uptimes) -> dict[str, Any]:
    (most, least), (minimum, below, certainly_below) = uptimes.codes(), uptimes.shortfall
    return {
        "most": _packed(most),
        "least": None if np.array_equal(least, most) else _packed(least),
        "minimum": _distinct(minimum),
        "misses": _packed(below.astype(np.int8) + certainly_below) if below.any() else [],
    }


def _nodes(network: Network) -> dict[str, Any]:
    places, located = map_places(network)
    return {
        "id": [node.id for node in network.nodes],
        "name": node_names(network),
        "x": places[:, 0].tolist(),
        "y": places[:, 1].tolist(),
        "located": located,
        "maxConverters": [node.max_converters for node in network.nodes] if network.limits_converters else None,
    }


def _links(plan: Plan) -> dict[str, Any]:
    network, links = plan.network, plan.network.links
    # Many links reserve the same wavelengths, and there may be thousands of those.
    reservations = {numbers: at for at, numbers in enumerate(dict.fromkeys(link.reserved for link in links))}
    groups = network.link_srlgs.items.tolist()
    return {
        "id": [link.id for link in links],
        "arcTail": _packed(network.arc_tail),
        "km": [km if math.isfinite(km) else None for km in network.link_km.tolist()],
        "fibers": [link.wavelengths for link in links],
        "systems": list(map(systems_text, links)) if any(link.fiber_systems for link in links) else None,
        "bands": bands_offered(plan) if network.offers_l_band else None,
        "reservations": list(reservations),
        "reservation": [reservations[link.reserved] for link in links],
        "groups": [groups[first:end] for first, end in pairwise(network.link_srlgs.start.tolist())],
        "channels": _packed(channels_in_use(plan)),
        "capacity": _packed(link_capacity(plan)),
        "widestFree": _packed(widest_free_blocks(plan)),
        "load": link_utilization(plan).round(6).tolist(),
    }


def _services(plan: Plan) -> dict[str, Any]:
    services = plan.services
    columns = {name: getattr(services, name) for name in ("source", "target", "protection", "disjoint", "tunable")}
    columns |= {"status": plan.status, "reason": plan.reason, "slots": services.widths, "kept": services.kept}
    details = {
        label: [None if value is None else str(value) for value in services.columns[name]]
        for name, label in _DETAILS.items()
        if name in services.columns
    }
    reach = None
    if services.has_reach.any():
        # Few services have a reach of their own.
        reaches, which = np.unique(services.reach, return_inverse=True)
        reach = {"km": [km if math.isfinite(km) else None for km in reaches.tolist()], "which": _packed(which)}
    return {"id": list(services.ids), "details": details, "reach": reach} | {
        name: _packed(each) for name, each in columns.items()
    }


def _clients(plan: Plan) -> dict[str, Any]:
    clients = plan.services.take(np.arange(0)) if plan.clients is None else plan.clients
    kinds: dict[tuple[str, float], int] = {}
    signals = zip(signal_names(clients), np.asarray(clients.demand_gbps).tolist(), strict=True)
    columns = {name: getattr(clients, name) for name in ("source", "target", "protection", "disjoint")}
    columns |= {"status": plan.client_status, "reason": plan.client_reason, "kept": clients.is_kept_client}
    columns["signal"] = np.array([kinds.setdefault(kind, len(kinds)) for kind in signals], np.int64)
    columns |= {"forClients": plan.services.is_for_clients, "standIn": stand_ins(plan)}  # by service
    return {name: _packed(each) for name, each in columns.items()} | {
        "id": list(clients.ids),
        "signals": [{"name": name, "gbps": gbps} for name, gbps in kinds],
        "legs": dict(zip(("client", "service", "from", "to"), map(_packed, plan.legs), strict=True)),
        "rules": _rules(plan, clients),
        "rule": grooming_rule(plan),
        "shortfalls": [
            {"status": status.text, "reason": reason.text, "clients": members}
            for status, reason, members in client_shortfalls(plan)
        ],
    }


def _rules(plan: Plan, services: Services) -> dict[str, Any] | None:
    """Each distinct rule once, in the words of the page, and which of them each service has."""
    limits = latency_limits(services, plan.options)
    if not services.rules and np.isnan(limits).all():
        return None
    names = dict(zip((node.id for node in plan.network.nodes), node_names(plan.network), strict=True))
    distinct: dict[tuple[float | None, RouteRule], int] = {}
    which = [
        distinct.setdefault((None if math.isnan(ms) else ms, services.rules.get(service, NO_RULE)), len(distinct))
        for service, ms in enumerate(limits.tolist())
    ]
    listed = [
        {
            "ms": ms,
            "via": " > ".join(names.get(name, name) for name in rule.via),
            "avoid": "; ".join(names.get(name, name) for name in rule.avoid),
            "groups": "; ".join(rule.groups),
        }
        for ms, rule in distinct
    ]
    return {"distinct": listed, "which": _packed(np.array(which))}


def _equipment(plan: Plan) -> dict[str, Any]:
    services, held, use, quality = plan.services, articles(plan), mode_use(plan), segment_quality(plan)
    assert services.mode is not None
    missing = np.flatnonzero(services.mode == NO_MODE)
    entries = {"node": held.node, "mode": held.mode, "atEnds": held.at_ends, "inRegenerators": held.in_regenerators}
    return {
        "modes": [
            {"name": mode.name, "gbps": mode.gbps, "ghz": mode.width_ghz, "cost": mode.cost, "services": count}
            | {"ports": mode.max_clients}
            for mode, count in zip(services.modes, use.services.tolist(), strict=True)
        ],
        "serviceMode": _rounded(np.where(services.mode == NO_MODE, np.nan, services.mode), 0),
        "serviceTransceivers": _packed(service_transceivers(plan)),
        "serviceDemand": _packed(services.demand),
        "demandGbps": demand_sizes(services).tolist(),
        "missingGbps": dict(zip(map(str, missing.tolist()), service_gbps(services)[missing].tolist(), strict=True)),
        "stock": {name: _packed(column) for name, column in (entries | {"band": held.band}).items()},
        "newStock": _packed(held.new) if has_history(plan) else None,
        "segments": {
            "firstHop": _packed(quality.first_hop),
            "fault": _packed(segment_faults(plan, quality)),
            "hops": _packed(quality.last_hop - quality.first_hop + 1),
            "gsnr": _rounded(quality.gsnr_db, 2),
            "margin": _rounded(quality.margin_db, 2),
            "penalty": _rounded(quality.penalty_db, 2) if quality.penalty_db.any() else [],
            "n": _rounded(quality.n, 0),
            "m": _rounded(quality.m, 0),
            "thinnestFirst": _packed(thinnest_first(plan, quality)),
        },
        "faults": FAULTS,
        "costBasis": "They are part of the bill above." if plan.network.prices else cost_basis(plan),
        "marginMeaning": margin_meaning(plan),
    }


def _advice(plan: Plan) -> dict[str, Any]:
    return {
        "shortfalls": [
            {"status": status.text, "reason": reason.text, "demands": demands}
            for status, reason, demands in shortfalls(plan)
        ],
        "unserved": f"{blocked_clients(plan)} {unserved(plan)}".strip(),
        "fibers": [each._asdict() for each in further_fibers(plan)],
        "basis": advice_basis(plan),
        "limit": fiber_limit(plan),
    }


def _ring(plan: Plan) -> dict[str, Any]:
    """Clockwise is the way that most hops run."""
    turn, _ = clockwise_arcs(plan.network)
    if 2 * np.isin(plan.paths.items, turn).sum() < len(plan.paths.items):
        turn = reverse_turn(turn)
    adms = np.array([(*place, ends) for place, ends in sorted(adm_ends(plan).items())], np.int64).reshape(-1, 3)
    return {"turn": _packed(turn), "adms": dict(zip(("node", "wavelength", "ends"), map(_packed, adms.T), strict=True))}


def _design(plan: Plan, summary: dict[str, Any]) -> dict[str, Any]:
    table, ports = plan.tables["routers"], summary["options"].get("ports")
    routers: dict[str, list[str]] = {node.id: [] for node in plan.network.nodes}
    for router, *homes in zip(*(table.get(name, ()) for name in ("router_id", "oxc_1", "oxc_2")), strict=False):
        for home in (str(home) for home in homes if home is not None):
            if home not in routers:
                cause = f"router {quoted(router)} is on the unknown cross-connect {quoted(home)}"
                raise InputError(cause, "Write the plan again.", "routers.parquet")
            routers[home].append(str(router))
    return {"routers": list(routers.values()), "ports": ports if isinstance(ports, int) else None}
