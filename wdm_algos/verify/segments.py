"""Every segment is within its service's reach, and no node holds more converters than it may."""

from dataclasses import replace

import numpy as np

from wdm_algos.model import PROTECTION, WORKING, Array, Plan
from wdm_algos.model.bands import band_of
from wdm_algos.optics.penalties import KINDS, link_impairments, penalties_by_mode
from wdm_algos.optics.quality import band_terms, gsnr_db
from wdm_algos.verify.faults import Faults
from wdm_algos.verify.paths import KM_TOLERANCE

DB_TOLERANCE = 1e-9


def transit_converters(plan: Plan) -> Array:
    """The hops that follow one."""
    cut = np.diff(plan.wavelength, prepend=0) != 0
    if plan.regenerated is not None:
        cut |= plan.regenerated
    return np.flatnonzero(cut & (np.diff(plan.hop_path, prepend=-1) == 0))


def terminal_converters(plan: Plan) -> tuple[Array, Array]:
    """The services that have one at their source, and those that have one at their target."""
    wavelength, start, sizes, services = plan.wavelength, plan.paths.start, plan.paths.sizes, plan.services
    fixed = np.flatnonzero((sizes[WORKING::2] > 0) & (sizes[PROTECTION::2] > 0) & ~services.tunable)
    at_source = wavelength[start[2 * fixed]] != wavelength[start[2 * fixed + 1]]
    at_target = wavelength[start[2 * fixed + 1] - 1] != wavelength[start[2 * fixed + 2] - 1]
    return fixed[at_source], fixed[at_target]


def converter_nodes(plan: Plan) -> Array:
    """The node of each converter, the terminal ones included."""
    services, (at_source, at_target) = plan.services, terminal_converters(plan)
    on_the_way = plan.network.arc_tail[plan.paths.items[transit_converters(plan)]]
    return np.concatenate([on_the_way, services.source[at_source], services.target[at_target]])


def check_segments(plan: Plan, faults: Faults) -> None:
    if not plan.services.has_reach.any():
        return
    first, km = _segments(plan)
    path, node = plan.hop_path[first], plan.network.arc_tail[plan.paths.items[first]]
    # A kept service is lit, whatever the catalogue says of its mode.
    reach = np.where(plan.services.kept, replace(plan.services, modes=()).reach, plan.services.reach)[path >> 1]
    faults.add(
        np.isfinite(reach) & ~(km <= reach * (1 + KM_TOLERANCE)),
        lambda n: (
            f"{faults.path(path[n])} runs {km[n]:g} km from {faults.node(node[n])}"
            f" without a regenerator, beyond its reach of {reach[n]:g} km"
        ),
    )


def check_converter_limits(plan: Plan, faults: Faults) -> None:
    if plan.network.limits_converters:
        held, most = (
            np.bincount(converter_nodes(plan), minlength=len(plan.network.nodes)),
            plan.network.converter_limits,
        )
        faults.add(
            held > most, lambda node: f"{faults.node(node)} has {held[node]:,} converters, and may have {most[node]:,}"
        )


def unforced_converters(plan: Plan) -> int:
    """Those that could go with every segment still in reach. A kept service has its own as it was planned."""
    first, km = _segments(plan)
    path, services = plan.hop_path[first], plan.services
    forced = (km[:-1] + km[1:] > services.reach[path[1:] >> 1]) | (services.kept & services.has_reach)[path[1:] >> 1]
    if services.modes:
        forced |= segment_margins(plan, joined=True)[1] < DB_TOLERANCE
    return len(converter_nodes(plan)) - int(np.count_nonzero(forced & (path[:-1] == path[1:])))


def segment_margins(plan: Plan, joined: bool = False) -> tuple[Array, Array]:
    """The first hop of each segment, and its dB to spare, or NaN. If `joined`, it runs on through the next one."""
    services, first = plan.services, _segments(plan)[0]
    assert services.mode is not None
    options, plant, link, mode = (
        plan.options,
        plan.network.plant,
        plan.paths.items >> 1,
        services.mode[plan.hop_path >> 1],
    )
    band = band_of(plan.network, options, plan.wavelength, plan.hop_slots)
    by_hop = band_terms(plant, services.modes, options)[band, mode, link]
    is_penalized = any(each.penalties for each in services.modes)
    by_link, at_ends = link_impairments(plant, options.span_km) if is_penalized else (np.zeros((len(plant), KINDS)), 0)
    sums = np.add.reduceat(np.column_stack([by_hop, by_link[link]]), first)
    first, sums = (first[:-1], sums[:-1] + sums[1:]) if joined else (first, sums)
    penalty = penalties_by_mode(services.modes, mode[first], sums[:, 1:] + at_ends)
    gbaud, sent, needed = (
        services.by_mode(name)[plan.hop_path[first] >> 1] for name in ("gbaud", "tx_osnr_db", "osnr_db")
    )
    margin = gsnr_db(sums[:, 0], gbaud, sent, options.add_drop_osnr_db) - needed - options.margin_db - penalty
    return first, np.where(penalty < np.inf, margin, -np.inf)


def _segments(plan: Plan) -> tuple[Array, Array]:
    """The first hop and the length of each."""
    first = np.union1d(plan.paths.start[:-1][plan.paths.sizes > 0], transit_converters(plan))
    return first, np.add.reduceat(plan.network.link_km[plan.paths.items >> 1], first)
