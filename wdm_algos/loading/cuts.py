"""Metric inequalities, which tell without any routing that some steps are too low.

Under any weights on the resources, the weighed capacity must be at least what the units weigh on their lightest
columns. With weights of 0 and 1 that is a cut-set inequality. They are learnt from the trials that fail.
"""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.jit.primitives import FLOATS, added, all_of, capped, floored, less, read, smallest, times, write
from wdm_algos.kernels.chance import random_bits
from wdm_algos.loading.equilibrium import ROUND, WORK, ColumnTable, Flow
from wdm_algos.model import Array

NOW, IN_TRIAL = range(2)  # the rows of `Cuts.slack`
TOLERANCE = 1e-2
STRIDE = 4 * FLOATS  # so many are looked at together


class Cuts(NamedTuple):
    """A fixed number of places. An empty one has no weights."""

    weight: Array  # [cut, resource], uint8
    by_staircase: Array  # [staircase, cut], float32: the sum of its resources' weights
    need: Array
    slack: Array  # [NOW or IN_TRIAL, cut], float32: the weighed capacity less the need
    is_stale: Array  # whether the need was counted on other columns
    is_assumed: Array  # whether it is unproven, but the trial was so far from fitting that it should last a while
    last_use: Array


def no_cuts(places: int, staircases: int, resources: int) -> Cuts:
    places += -places % STRIDE
    return Cuts(
        np.zeros((places, resources), np.uint8),
        np.zeros((staircases, places), np.float32),
        np.zeros(places),
        np.zeros((2, places), np.float32),
        np.zeros(places, bool),
        np.zeros(places, bool),
        np.zeros(places, np.int64),
    )


@step
def change_capacity(cuts: Cuts, source: int, staircase: int, more: float) -> None:
    """The slack in the trial becomes that of the row `source`, with this change."""
    factor = all_of(more)
    for first in range(0, len(cuts.need), FLOATS):
        change = times(factor, read(cuts.by_staircase, staircase, first))
        write(cuts.slack, IN_TRIAL, first, added(read(cuts.slack, source, first), change))


@step
def violated_cut(cuts: Cuts, table: ColumnTable, flow: Flow, random: Array) -> int:
    """Any one in the trial, or -1."""
    size = len(cuts.need)
    offset = random_bits(random) % (size // STRIDE) * STRIDE
    for passed in range(0, size, STRIDE):
        first = offset + passed - size * (offset + passed >= size)
        lowest = read(cuts.slack, IN_TRIAL, first)
        for further in range(first + FLOATS, first + STRIDE, FLOATS):
            lowest = capped(lowest, read(cuts.slack, IN_TRIAL, further))
        for cut in range(first, first + STRIDE * (smallest(lowest) < -TOLERANCE)):
            if cuts.slack[IN_TRIAL, cut] < -TOLERANCE and cuts.is_stale[cut]:
                less_need = cuts.need[cut] - least_weight(cuts, table, flow, cut)
                cuts.need[cut] -= less_need
                cuts.slack[NOW, cut] += less_need
                cuts.slack[IN_TRIAL, cut] += less_need
                cuts.is_stale[cut] = False
            if cuts.slack[IN_TRIAL, cut] < -TOLERANCE:
                cuts.last_use[cut] = flow.tally[ROUND]
                return cut
    return -1


@step
def least_weight(cuts: Cuts, table: ColumnTable, flow: Flow, cut: int) -> float:
    """That of the present load, less what each unit could save on its lightest column."""
    weight = 0.0
    flow.tally[ROUND] += 1
    for resource in range(len(flow.load)):
        weight += cuts.weight[cut, resource] * flow.load[resource]
        for at in range(
            table.entries.start[resource], table.entries.start[resource + (cuts.weight[cut, resource] > 0)]
        ):
            commodity = table.commodity[table.entries.items[at]]
            if (
                flow.in_use[commodity] & table.users[table.entries.items[at]]
                and flow.visited[commodity] != flow.tally[ROUND]
            ):
                flow.visited[commodity] = flow.tally[ROUND]
                weight -= _saving(cuts, table, flow, cut, commodity)
    return weight


@inline_step
def _saving(cuts: Cuts, table: ColumnTable, flow: Flow, cut: int, commodity: int) -> float:
    weights = floored(less(read(table.guide, commodity, 0), all_of(1e30)), all_of(0.0))  # infinite where empty
    for entry in range(table.first_entry[commodity], table.first_entry[commodity + 1]):
        weights = added(
            weights, times(all_of(float(cuts.weight[cut, table.resource[entry]])), read(table.usage, entry, 0))
        )
    flow.tally[WORK] += np.int64(table.first_entry[commodity + 1] - table.first_entry[commodity]) + FLOATS
    write(flow.scratch, 0, 0, weights)
    saving, lightest = 0.0, smallest(weights)
    for place in range(FLOATS):
        if flow.units[commodity, place]:
            saving += flow.units[commodity, place] * (flow.scratch[0, place] - lightest)
    return saving
