"""A lower bound on the wavelengths that carry the services without converters."""

from dataclasses import replace

import numpy as np

from wdm_algos.bounds.lane_loads import CertainLoads, least_width
from wdm_algos.bounds.stars import star_excess
from wdm_algos.kernels.reach import fewest_regenerators
from wdm_algos.model import PROTECTION, Array, Protection, Routes, Status
from wdm_algos.optics.tuning import slots_below_tuning
from wdm_algos.stop import Stop


def wavelengths_bound(routes: Routes, free: Array, stop: Stop | None = None) -> int:
    """No plan without converters fits in fewer wavelengths, however it routes the services marked `free`.

    The other services count on their routes, and blocked ones not at all. The links' fibers and reserved wavelengths
    count, but not their W. The backup of a free shared service counts as nothing.
    """
    services = routes.services
    if below := slots_below_tuning(services, routes.options):
        links = (
            replace(link, reserved=tuple(sorted({*link.reserved, *range(1, below + 1)})))
            for link in routes.network.links
        )
        routes = replace(routes, network=replace(routes.network, links=tuple(links)))
    free = free & (routes.status != Status.BLOCKED) & ~services.kept
    lanes = CertainLoads(routes, ~free)
    start = max(services.kept_top, int(routes.hop_slots.max(initial=0)))
    width = least_width(lambda width: lanes.room(width).min(initial=0) >= 0, start)
    if not routes.options.directed and not free.all():
        counted = ~free & ~services.kept & ~fewest_regenerators(routes).reshape(-1, 2).any(axis=1)
        width = least_width(lambda width: not star_excess(routes, lanes.link_capacity(width), counted), width)
    if not free.any():
        return width
    from wdm_algos.bounds.peak_load import peak_load_bound
    from wdm_algos.bounds.reach_loads import ReachTraffic

    ends = services.source[free], services.target[free]
    paired = ((services.protection == Protection.DEDICATED) & (routes.paths.sizes[PROTECTION::2] > 0))[free]
    slots = services.widths[free]
    width = _width_at_nodes(routes, lanes, ends, (1 + paired) * slots, width)
    alone = np.flatnonzero(free)[~paired]
    in_reach = ReachTraffic(routes, alone) if np.isfinite(services.reach[alone]).any() else None
    return peak_load_bound(routes.network, lanes, ends, paired, width, slots, in_reach, stop)


def _width_at_nodes(routes: Routes, lanes: CertainLoads, ends: tuple[Array, Array], paths: Array, width: int) -> int:
    """The links at a node must hold the lightpaths that end there. This costs little on a network of any size."""
    network, nodes = routes.network, len(routes.network.nodes)
    leaving, arriving = (np.bincount(end, paths, nodes) for end in ends)
    if not routes.options.directed:
        leaving = arriving = leaving + arriving

    def suffices(width: int) -> bool:
        room = np.repeat(lanes.room(width), 2 // lanes.per_link)
        sides = ((network.arc_tail, leaving), (network.arc_head, arriving))
        return all((np.bincount(node, room, nodes) >= needed).all() for node, needed in sides)

    return least_width(suffices, width)
