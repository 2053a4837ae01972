"""A plan as flat arrays: what no failure changes, and the state of the network in the course of a scenario.

A *row* is one fiber of one lane. Sets of slots are words of bits, with one set for each row.
"""

import math
from typing import NamedTuple

import numpy as np

from wdm_algos.kernels.graph import Graph, flat_graph
from wdm_algos.kernels.reach import ANY_LENGTH
from wdm_algos.kernels.rules import Rules, flat_rules
from wdm_algos.model import PROTECTION, WORKING, Array, Plan, Ragged, Services
from wdm_algos.model.bands import BANDS, band_offers
from wdm_algos.model.ragged import spans
from wdm_algos.model.traffic import Traffic, traffic_of
from wdm_algos.optics.line import CLOSED, Line, Tolerances, line_under
from wdm_algos.optics.tuning import block_starts, slot_bands, tuned_slots
from wdm_algos.resilience.restoration.client_rules import obligations
from wdm_algos.resilience.restoration.slot_sets import BITS, as_words
from wdm_algos.routing.route_limits import RouteLimits

# What a service is up on. Its *primary* route is its working path, or the one on which it was last restored.
ON_PRIMARY, ON_BACKUP, DOWN = range(3)
# The converter before a hop: none, one that the primary route holds, a spare one, or one of the service's backup.
NO_CONVERTER, HELD, SPARE, OF_BACKUP = range(4)
MEAN_WORTH, MEAN_WIDTH = range(2)
# Values become whole numbers with about this sum, so that adding and taking away leaves no rounding error.
VALUE_BITS = 50


class Hops(NamedTuple):
    """First those of the plan, then those of the restored routes, and then those of routes on trial."""

    arc: Array
    row: Array
    slot: Array
    converter: Array


class Needs(NamedTuple):
    """By service."""

    source: Array
    target: Array
    width: Array
    disjoint: Array
    most_hops: Array
    most_km: Array
    reach_km: Array
    noise_row: Array
    tuning: Array


class Installed(NamedTuple):
    graph: Graph
    rules: Rules
    needs: Needs
    first_row: Array  # by lane, and one more
    link_slots: Array  # by link: how many it offers
    starts: Array  # [tuning, band]: the slots at which a block may begin
    noise: Array  # [band, noise row, link]
    tolerances: Tolerances
    path_start: Array  # of the planned lightpaths
    link_paths: Ragged  # the planned lightpaths on each link
    backups: Array  # the slots that any backup has
    shared: Array  # those that several have
    worth: Array  # int64 by circuit
    riders: Ragged  # by service: its circuits
    gap_worth: Array  # by the length of a run of free slots
    means: Array  # over the carried services


class State(NamedTuple):
    free: Array
    in_use: Array  # the slots of the backups on which services are up
    spare: Array  # converters, by node
    has_failed: Array  # by link
    up_on: Array  # by service
    # By lightpath: its hops. In the place of the working path stands the route that is up, or none.
    start: Array
    size: Array
    primary: Array  # [service]: its first hop and its number of hops
    restored: Array  # the services that have been, in `counts[RESTORED]` places
    rides_down: Array  # by circuit
    counts: Array
    random: Array


RESTORED, HOPS = range(2)  # of `State.counts`. The second is where the routes on trial begin.


def flat_plan(plan: Plan, seed: int) -> tuple[Installed, State, Hops]:
    network, paths, traffic, line = plan.network, plan.paths, traffic_of(plan), line_under(plan)
    (offered, fibers), (services, limits) = _offered(plan), obligations(plan)
    converter = (plan.starts_segment & (np.diff(plan.hop_path, prepend=-1) == 0)) * HELD
    columns = paths.items, fibers.start[plan.hop_lane] + plan.fiber - 1, plan.wavelength - 1, converter
    hops = Hops(*(column.astype(np.int32) for column in columns))
    working, backups = (_users(plan, hops, role, offered.shape) for role in (WORKING, PROTECTION))
    tuning, starts = _block_starts(plan, offered.shape[1])
    worth = (traffic.value * 2.0 ** (VALUE_BITS - math.frexp(traffic.value.sum())[1])).round().astype(np.int64)
    widths = services.widths[paths.sizes[WORKING::2] > 0]
    installed = Installed(
        graph=flat_graph(network, plan.options.directed),
        rules=flat_rules(network, services),
        needs=_needs(services, limits, tuning),
        first_row=fibers.start,
        link_slots=np.bincount(fibers.items, offered.sum(axis=1), len(network.links)).astype(float),
        starts=starts,
        noise=_noise(line, starts.shape[1]),
        tolerances=line.tolerances,
        path_start=paths.start,
        link_paths=Ragged.from_pairs(paths.items >> 1, plan.hop_path, len(network.links)),
        backups=as_words(backups > 0),
        shared=as_words(backups > 1),
        worth=worth,
        riders=traffic.riders(len(services)),
        gap_worth=_gap_worth(traffic, services, offered.shape[1]),
        means=np.maximum([worth.sum(), widths.sum()], 1) / max(len(widths), 1),
    )
    return installed, _first_state(plan, as_words(offered & (working + backups == 0)), len(worth), seed), hops


def _needs(services: Services, limits: RouteLimits, tuning: Array) -> Needs:
    return Needs(
        source=services.source.astype(np.int64),
        target=services.target.astype(np.int64),
        width=services.widths.astype(np.int64),
        disjoint=services.disjoint.astype(np.int64),
        most_hops=limits.hops,
        most_km=limits.km,
        reach_km=np.where(services.has_reach, np.minimum(Line.reach_km(services), ANY_LENGTH), np.inf),
        noise_row=Line.noise_rows(services),
        tuning=tuning,
    )


def _first_state(plan: Plan, free: Array, circuits: int, seed: int) -> State:
    network, paths = plan.network, plan.paths
    installed = np.array([min(node.max_converters or 0, 2**31) for node in network.nodes], np.int64)
    start, size = paths.start[:-1].copy(), paths.sizes.astype(np.int32)
    return State(
        free,
        np.zeros_like(free),
        np.maximum(installed - np.bincount(plan.converters.node, minlength=len(installed)), 0),
        np.zeros(len(network.links), bool),
        np.where(size[WORKING::2] > 0, ON_PRIMARY, DOWN).astype(np.int8),
        start,
        size,
        np.stack([start[WORKING::2], size[WORKING::2]], axis=1),
        np.zeros(len(plan.services), np.int32),
        np.zeros(circuits, np.int32),
        np.array([0, len(paths.items)]),
        np.random.SeedSequence(seed).generate_state(2).view(np.int64),
    )


def _offered(plan: Plan) -> tuple[Array, Ragged]:
    """`[row, slot]`: whether it may be lit. And by lane, the link of each of its rows."""
    network, lanes = plan.network, 2 if plan.options.directed else 1
    sizes = Ragged.from_lists(link.wavelengths for link in network.links for _ in range(lanes))
    count, link = int(sizes.items.max(initial=1)), sizes.item_rows // lanes
    is_open = np.ones((len(network.links), count), bool)
    if network.offers_l_band:
        is_open = band_offers(network.links)[slot_bands(network, plan.options, count)].T.copy()
    reserved = Ragged.from_lists([slot for slot in each.reserved if slot <= count] for each in network.links)
    is_open[reserved.item_rows, reserved.items - 1] = False
    return is_open[link] & (np.arange(count) < sizes.items[:, None]), Ragged(sizes.start, link)


def _users(plan: Plan, hops: Hops, role: int, shape: tuple[int, ...]) -> Array:
    """`[row, slot]`: how many lightpaths of this role have it, up to 2."""
    own = plan.hop_path & 1 == role
    cells = np.sort(spans(hops.row[own].astype(np.int64) * shape[1] + hops.slot[own], plan.hop_slots[own]))
    users = np.zeros(math.prod(shape), np.int8)
    users[cells] = 1
    users[cells[1:][cells[1:] == cells[:-1]]] = 2
    return users.reshape(shape)


def _block_starts(plan: Plan, count: int) -> tuple[Array, Array]:
    """`Needs.tuning` and `Installed.starts`. Kept services too must now stay in their mode's range."""
    services, band = plan.services, slot_bands(plan.network, plan.options, count)
    kinds, tuning = np.unique(np.stack([Line.noise_rows(services), services.widths]), axis=1, return_inverse=True)
    tuned = np.vstack([np.ones(count, bool), tuned_slots(services.modes, plan.options, count)])
    starts = np.zeros((kinds.shape[1], len(BANDS) if plan.network.offers_l_band else 1, count), bool)
    for kind, own in np.ndindex(starts.shape[:2]):
        starts[kind, own] = block_starts(tuned[kinds[0, kind]] & (band == own), kinds[1, kind])
    return tuning.reshape(-1), as_words(starts)


def _gap_worth(traffic: Traffic, services: Services, slots: int) -> Array:
    """In how many places a block fits into a gap, as the mean over the traffic by its value."""
    widths, values = services.widths[traffic.rides.items], traffic.value[traffic.rides.item_rows]
    weights = np.bincount(widths, values if values.any() else None, slots + 2 * BITS)
    return np.cumsum(np.cumsum(weights / (weights.sum() or 1.0)))


def _noise(line: Line, bands: int) -> Array:
    noise = np.zeros((bands, len(line.modes) + 1, len(line.link_km)))
    if line.modes:
        noise[:, 1:] = np.nan_to_num(line.band_noise[:bands], nan=CLOSED)
    return noise
