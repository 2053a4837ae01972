"""How long each lightpath may be: by the options, and by what a planner would find sensible."""

from typing import NamedTuple

import numpy as np

from wdm_algos.errors import InputError
from wdm_algos.kernels.graph import weighed_km
from wdm_algos.lengths import has_lengths, latency_limits, shortest_km
from wdm_algos.model import WORKING, Array, Network, Options, Protection, Routes, Services
from wdm_algos.model.rules import MS_PER_KM
from wdm_algos.optics.line import KM_TOLERANCE

# Where more fibers can be lit, no route is longer than this many times the shortest plus so many km, unless forced.
SENSIBLE_STRETCH, SENSIBLE_KM = 1.5, 100.0
# Past this many nodes times links, finding all shortest ways would take longer than the plan.
MOST_FOR_SENSIBLE = 100_000_000


class RouteLimits(NamedTuple):
    """By lightpath."""

    hops: Array
    km: Array


def route_limits(network: Network, services: Services, options: Options) -> RouteLimits:
    """The limits that no plan may pass."""
    hops = np.full(2 * len(services), min(options.max_hops or len(network.nodes), len(network.nodes)), np.int32)
    own = np.where(services.max_hops > 0, services.max_hops, hops[WORKING::2])
    hops[WORKING::2] = np.minimum(hops[WORKING::2], own)
    km = np.full(len(hops), np.inf)
    if options.max_km is not None:
        require_lengths(network, "--max-km", "use --max-hops")
        km[:] = options.max_km
    if not np.isnan(most_ms := latency_limits(services, options)).all():
        require_lengths(network, "a limit on latency", "plan without one")
        km = np.fmin(km, np.repeat(most_ms / MS_PER_KM, 2))
    if np.isfinite(services.reach).any():
        require_lengths(network, "a reach", "plan without one")
    if options.max_stretch is not None:
        require_lengths(network, "--max-stretch", "use --max-hops")
        stretched = options.max_stretch * shortest_km(network, services.source, services.target)
        km[WORKING::2] = np.minimum(km[WORKING::2], stretched)
    return RouteLimits(hops, km * KM_TOLERANCE)


def limits_of(routes: Routes) -> RouteLimits:
    """The limits for moving these routes. One that is already longer than is sensible may stay as long."""
    limits = route_limits(routes.network, routes.services, routes.options)
    if routes.sensible_km is None:
        return limits
    sensible = np.fmax(routes.sensible_km, _weighed_km(routes) * KM_TOLERANCE)
    return limits._replace(km=np.minimum(limits.km, sensible))


def first_sensible_km(frame: Routes) -> Array | None:
    """For each lightpath the length that its first route should keep to, or None where there is no such rule."""
    network, services, options = frame.network, frame.services, frame.options
    can_light = frame.unstated_fibers is not None and frame.unstated_fibers.any()
    if options.routing != "balanced" or not can_light or not has_lengths(network):
        return None
    free = (services.given.sizes[WORKING::2] == 0) | options.reroute
    free[list(services.admissible)] = False
    alone = np.flatnonzero(free & ~services.is_steered & (services.protection == Protection.NONE))
    if min(len(alone), len(network.nodes)) * len(network.links) > MOST_FOR_SENSIBLE:
        return None
    km = np.full(2 * len(services), np.inf)
    shortest = shortest_km(network, services.source[alone], services.target[alone])
    # Where regenerators are needed, or noise may call for them, the fewest of them come first.
    km[2 * alone] = np.where(
        (shortest > services.reach[alone]) | bool(services.modes), np.inf, _with_allowance(shortest)
    )
    return km


def settled_sensible_km(routes: Routes, first: Array | None) -> Array | None:
    """`Routes.sensible_km`. No shortest way says what a disjoint pair needs, so its first routes do."""
    if routes.options.routing == "shortest":
        return np.zeros(len(routes.paths.sizes))
    return None if first is None else np.where(np.isinf(first), _with_allowance(_weighed_km(routes)), first)


def require_lengths(network: Network, option: str, otherwise: str) -> None:
    for link in network.links:
        if link.length_km is None:
            raise InputError(
                f'{option} needs the length of every link, and "{link.id}" has none',
                f"Give it a length_km or its nodes coordinates, or {otherwise}.",
                getattr(network.document, "file", ""),
            )


def _with_allowance(km: Array) -> Array:
    return SENSIBLE_STRETCH * km + SENSIBLE_KM


def _weighed_km(routes: Routes) -> Array:
    """As the searches count it."""
    return np.bincount(routes.hop_path, weighed_km(routes.network)[routes.paths.items >> 1], len(routes.paths.sizes))
