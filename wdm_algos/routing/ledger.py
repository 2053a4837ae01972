"""The router's books: where every service runs, how loaded every lane is, and what a further hop costs."""

import math
from typing import NamedTuple

from wdm_algos.jit.compiled import inline_step, step, view_step
from wdm_algos.kernels.graph import Graph, lane_of
from wdm_algos.kernels.numbering import (
    is_backup,
    link_of,
    paths_of,
)
from wdm_algos.kernels.sharing import Groups, change_group, first_joinable, first_vacant
from wdm_algos.model import Array

# In hops: what a lane adds that is too narrow for a block, and what one adds that is as loaded as the fullest.
TOO_NARROW, PEAK_COST = 1e12, 100.0


class Tracks(NamedTuple):
    """The route of every lightpath, in a pool. A service that is not carried keeps the last route tried."""

    start: Array
    size: Array
    arc: Array
    group: Array  # for each shared hop of a carried service
    carried: Array
    used: Array  # one number: where the pool's free space begins


class LaneBooks(NamedTuple):
    base: Array  # the cost of a hop on an empty lane
    load: Array  # channels in use
    room: Array  # channels offered
    per_load: Array  # `load * per_load` is 1 on a lane that counts as crowded
    price: Array  # what negotiation has added
    groups: Groups
    widest: Array  # the widest block that the lane can hold
    noise: Array  # as in `Reach`


class Tariff(NamedTuple):
    linear: float  # times the load
    crowding: float  # times the fourth power of the relative load
    penalty: float  # for each channel beyond the lane's room
    sharing: float  # the part of a new channel's cost that a backup pays where it can join a group
    refusal: float  # a service is not carried if it costs this much
    per_km: float  # this and `per_hop` steer a search towards routes within the limits
    per_hop: float
    depth: int = 1000  # the penalty is charged for at most this many channels
    regenerator: float = 0.0
    reach: float = math.inf  # no longer link is used
    mode: int = 0  # nor one that is too noisy in this row of `noise`
    width: int = 1  # of the service at hand
    widest: int = 1  # of any service
    mean_width: float = 0.0  # if given, `refusal` is for a block of this width
    steepness: float = 0.0  # a further channel also costs e to the power of this times the relative load less 1


@view_step
def hops_of(tracks: Tracks, path: int) -> Array:
    return tracks.arc[tracks.start[path] : tracks.start[path] + tracks.size[path]]


@inline_step
def is_in_reach(graph: Graph, lanes: LaneBooks, tariff: Tariff, arc: int) -> bool:
    """Whether one segment can cross the link."""
    link = link_of(arc)
    return tariff.reach == math.inf or (graph.km[link] <= tariff.reach and lanes.noise[tariff.mode, link] <= 1)


@inline_step
def open_cost(lanes: LaneBooks, tariff: Tariff, lane: int, load: int) -> float:
    """The cost of one more channel at this load, were there room."""
    relative = load * lanes.per_load[lane]
    crowd = relative * relative
    cost = lanes.base[lane] * (1 + tariff.linear * load + tariff.crowding * crowd * crowd) + lanes.price[lane]
    if tariff.steepness:
        cost += PEAK_COST * math.exp(min(tariff.steepness * (relative - 1), 12.0))
    return cost


@inline_step
def hop_cost(graph: Graph, lanes: LaneBooks, tariff: Tariff, arc: int, risks: Array) -> float:
    """`risks` are those of the working path for a shared backup, and otherwise empty."""
    lane = lane_of(graph, arc)
    load = lanes.load[lane]
    cost = tariff.per_hop + tariff.per_km * graph.km[link_of(arc)]
    cost += TOO_NARROW * (tariff.width > lanes.widest[lane])
    excess = load - lanes.room[lane]
    if len(risks) and first_joinable(lanes.groups, lane, risks) >= 0:
        return cost + tariff.sharing * (
            open_cost(lanes, tariff, lane, load) + tariff.penalty * min(max(excess, 0), tariff.depth)
        )
    return (
        cost + open_cost(lanes, tariff, lane, load) + tariff.penalty * min(max(excess + tariff.width, 0), tariff.depth)
    )


@step
def book(graph: Graph, lanes: LaneBooks, tracks: Tracks, service: int, risks: Array, width: int, change: int) -> None:
    """Add (+1) or remove (-1) the service's load. A shared hop with no group yet takes the first that fits."""
    for path in paths_of(service):
        for hop in range(tracks.start[path], tracks.start[path] + tracks.size[path]):
            lane = lane_of(graph, tracks.arc[hop])
            if is_backup(path) and len(risks):
                if tracks.group[hop] < 0:
                    group = first_joinable(lanes.groups, lane, risks)
                    tracks.group[hop] = group if group >= 0 else first_vacant(lanes.groups, lane)
                if not change_group(lanes.groups, lane, tracks.group[hop], risks, change):
                    continue
            lanes.load[lane] += change * width
    tracks.carried[service] = change > 0


@step
def store(tracks: Tracks, path: int, arcs: Array) -> None:
    if len(arcs) > tracks.size[path]:
        tracks.start[path] = tracks.used[0]
        tracks.used[0] += len(arcs)
    tracks.size[path] = len(arcs)
    for hop in range(len(arcs)):
        tracks.arc[tracks.start[path] + hop] = arcs[hop]
        tracks.group[tracks.start[path] + hop] = -1
