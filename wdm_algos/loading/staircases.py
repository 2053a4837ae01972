"""The steps in which capacity can be bought."""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step
from wdm_algos.model import Array, Ragged


class Staircases(NamedTuple):
    """Staircase `s` has the steps `first[s]` to `first[s + 1] - 1`, in rising order. Steps are numbered throughout.

    It serves `ways` resources, from number `s * ways` on, and each of them has the whole capacity of its step.
    """

    first: Array
    capacity: Array  # by step, like the next two
    cost: Array
    joint_cost: Array  # of a staircase and its twin, only the higher one is paid
    twin: Array  # by staircase: another one, or itself
    neighbours: Ragged  # the staircases that are likely to take over its load
    ways: int


class Scales(NamedTuple):
    """The sizes by which a search measures its penalties and temperatures."""

    unit: float  # the usual cost of a step
    slope: Array  # by staircase, in that unit: the cost of capacity in bulk, and never 0
    opening: Array  # the same for its first step


def scales_of(stairs: Staircases, otherwise: float) -> Scales:
    """Where no step costs anything, the unit is `otherwise`."""
    first, last, cost = stairs.first[:-1], stairs.first[1:] - 1, stairs.cost + stairs.joint_cost
    second, fourth = np.minimum(first + 1, last), np.minimum(first + 3, last)
    rise = (cost[fourth] - cost[first]) / np.maximum(fourth - first, 1)
    unit = float(np.median(rise[rise > 0])) if rise.any() else otherwise
    bulk = (cost[last] - cost[first]) / np.maximum(stairs.capacity[last] - stairs.capacity[first], 1) / unit
    usual = np.median(bulk[bulk > 0]) if bulk.any() else 1 / max(stairs.capacity.max(), 1)
    return Scales(unit, bulk + usual / 10, np.maximum((cost[second] - cost[first]) / unit, 0.5))


def steps_for(stairs: Staircases, load: Array) -> Array:
    """The lowest step of each staircase that holds this load by resource, or else its top one."""
    sizes = np.diff(stairs.first)
    too_low = stairs.capacity < np.repeat(load.reshape(len(sizes), -1).max(axis=1), sizes) - 1e-3
    return stairs.first[:-1] + np.minimum(np.add.reduceat(too_low, stairs.first[:-1], dtype=np.int64), sizes - 1)


def total_cost(stairs: Staircases, taken: Array) -> float:
    """`cost_of_steps`, outside a kernel."""
    joint = np.maximum(stairs.joint_cost[taken], stairs.joint_cost[taken[stairs.twin]])
    return float(stairs.cost[taken].sum() + joint[stairs.twin >= np.arange(len(taken))].sum())


@inline_step
def rise_in_cost(stairs: Staircases, taken: Array, staircase: int, step: int) -> float:
    """If this staircase alone went from the step that it has `taken` to this one."""
    old, twin = taken[staircase], stairs.twin[staircase]
    beside = stairs.joint_cost[taken[twin]] if twin != staircase else 0.0
    joint = max(stairs.joint_cost[step], beside) - max(stairs.joint_cost[old], beside)
    return stairs.cost[step] - stairs.cost[old] + joint


@inline_step
def cost_of_steps(stairs: Staircases, taken: Array) -> float:
    cost = 0.0
    for staircase in range(len(taken)):
        step, twin = taken[staircase], stairs.twin[staircase]
        joint = max(stairs.joint_cost[step], stairs.joint_cost[taken[twin]])
        cost += stairs.cost[step] + (joint if twin == staircase else joint / 2)
    return cost


@inline_step
def peak_load(stairs: Staircases, load: Array, staircase: int) -> float:
    first = staircase * stairs.ways
    return max(load[first], load[first + stairs.ways - 1])


@inline_step
def step_for(stairs: Staircases, staircase: int, load: float, near: int) -> int:
    """The lowest that holds the load, or else the top one. The search starts from the step `near`."""
    while near > stairs.first[staircase] and stairs.capacity[near - 1] >= load - 1e-3:
        near -= 1
    while near < stairs.first[staircase + 1] - 1 and stairs.capacity[near] < load - 1e-3:
        near += 1
    return near
