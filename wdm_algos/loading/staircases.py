"""The steps in which capacity can be bought."""

from typing import NamedTuple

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
