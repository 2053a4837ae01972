"""All that the compiled part of an annealing run reads and writes."""

from typing import NamedTuple

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.loading.cuts import Cuts
from wdm_algos.loading.equilibrium import ColumnTable, Flow, reprice, stir
from wdm_algos.loading.staircases import Staircases
from wdm_algos.model import Array

# The cells of `Walk.figures`. Costs count in usual steps. The last is the chance that a chain goes on.
BEST_COST, FLOW_COST, LEAST_FLOW_COST, TRIALS, PERSISTENCE = range(5)


class Walk(NamedTuple):
    stairs: Staircases
    table: ColumnTable
    flow: Flow
    cuts: Cuts
    taken: Array  # by staircase: its step
    bar: float  # the toll of a resource that is *dark*: it has no capacity
    movable: Array  # the staircases that have several steps
    chain: Array  # rows of a staircase that the trial has changed, and the step that it had
    needed: Array  # room for a step of each staircase
    best: Array  # the cheapest `Flow.units` so far
    figures: Array
    random: Array


@inline_step
def capacity_of(walk: Walk, resource: int) -> float:
    return walk.stairs.capacity[walk.taken[resource // walk.stairs.ways]]


@step
def apply_step(walk: Walk, staircase: int) -> None:
    """Tell the flow of the step that is now taken."""
    flow, capacity = walk.flow, walk.stairs.capacity[walk.taken[staircase]]
    for resource in range(staircase * walk.stairs.ways, (staircase + 1) * walk.stairs.ways):
        stir(flow, resource)
        flow.toll[resource], flow.limit[resource] = 0.0 if capacity else walk.bar, capacity
        reprice(flow, resource)
