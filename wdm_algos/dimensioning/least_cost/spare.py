"""The capacity that a design leaves unused, because on full fibers the wavelengths do not line up."""

import numpy as np

from wdm_algos.dimensioning.least_cost.supply import Supply
from wdm_algos.dimensioning.least_cost.traffic import Probes, Traffic
from wdm_algos.dimensioning.least_cost.trials import Trial, Trials
from wdm_algos.loading.staircases import Staircases, total_cost
from wdm_algos.model import Array, Protection
from wdm_algos.model.kept import gaps_between_blocks

# The first shares of the capacity: for blocks of several slots, and where converters have a price or a limit.
FOR_BLOCKS, FOR_CONTINUITY = 0.06, 0.006
FOR_BACKUPS = 0.05  # more, if all services are protected: backups are long, and so harder to line up
# No new design is worth less than this share of the cost. Nor is it for this share of blocked services, to which a
# few further steps are the quicker answer.
NEGLIGIBLE = 0.01
# The share rises by these multiples of the converters' share of the cost, and of the share that is blocked.
FOR_CONVERTERS, FOR_BLOCKED, MOST_RISE = 0.3, 2.0, 0.1
MOST_LOCAL = 0.02  # the share of its capacity that one staircase gives up at once for its own troubled services


class Spare:
    """A `share` of every step, and some `slots` of single staircases. `fixed_load` is that of the kept services."""

    def __init__(self, supply: Supply, traffic: Traffic) -> None:
        self.stairs, self.fixed_load, services = supply.stairs, _kept_load(supply, traffic), traffic.probes
        avoids_converters = supply.rates.converter or supply.network.limits_converters or supply.has_modes
        self.share = FOR_BLOCKS if services.widest > 1 else FOR_CONTINUITY * bool(avoids_converters)
        if self.share and len(services):
            self.share += FOR_BACKUPS * float(np.mean(services.protection != Protection.NONE))
        self.slots, self.rose_for_converters = np.zeros(len(supply.stairs.twin)), False

    def staircases(self) -> Staircases:
        """What is kept fits without any spare."""
        capacity, sizes = self.stairs.capacity, np.diff(self.stairs.first)
        kept = np.repeat(self.fixed_load.reshape(len(sizes), -1).max(axis=1), sizes)
        left = capacity - np.rint(self.share * capacity) - np.repeat(self.slots, sizes)
        return self.stairs._replace(capacity=np.maximum(left, np.minimum(kept, capacity)))

    def learn(self, trials: Trials, trial: Trial) -> bool:
        """Leave more if the plan had trouble, and less if it had none. False if it was about right."""
        capacity, surplus = self.stairs.capacity[trial.taken], trials.surplus_cost(trial).sum() / (trial.cost or 1)
        if self.rose_for_converters and trial is not trials.best and self.fixed_load.any():
            return False  # the gaps between kept services do not line up, whatever is spare
        if trial.lacks_room.mean() > NEGLIGIBLE or surplus > NEGLIGIBLE:
            self.rose_for_converters = not trial.lacks_room.any()
            pressed = trials.pressed(trial, trials.troubled(trial), np.ones(len(capacity), bool))
            self.slots += np.ceil(np.minimum(pressed / 2, MOST_LOCAL * capacity))
            self.share += min(FOR_CONVERTERS * surplus + FOR_BLOCKED * trial.lacks_room.mean(), MOST_RISE)
            return True
        unused = 1 - self.staircases().capacity[trial.taken].sum() / max(capacity.sum(), 1)
        is_wasteful = capacity.any() and unused * total_cost(self.stairs, trial.taken) > 2 * NEGLIGIBLE * trial.cost
        if is_wasteful and trial is trials.best and not trials.troubled(trial).any():
            self.share, self.slots = self.share / 3, self.slots // 2
            return True
        return False


def _kept_load(supply: Supply, traffic: Traffic) -> Array:
    """By resource, with what the new blocks, in their mix of widths, cannot fill of the gaps between kept ones."""
    kept, first, load = traffic.kept, traffic.first, supply.load(traffic.kept)
    probes = Probes.of(first.columns.content)
    widths, hops = traffic.probes.widths[probes.probe], probes.paths.sizes.reshape(-1, 2).sum(axis=1)
    slots = np.bincount(widths, first.units[probes.column] * hops * widths)
    low, gap = gaps_between_blocks(kept)
    lost = sum((gap % width * slots[width] / slots.sum() for width in np.flatnonzero(slots)), np.zeros(len(gap)))
    lit = np.repeat(supply.stairs.capacity[supply.stairs.first[:-1]], supply.ways)
    return np.maximum(load, np.minimum(load + np.bincount(supply.resources(kept)[low], lost, len(load)).round(), lit))
