"""The capacity that a design leaves unused, because on full fibers the wavelengths do not line up."""

import numpy as np

from wdm_algos.dimensioning.least_cost.supply import Supply
from wdm_algos.dimensioning.least_cost.trials import Trial, Trials
from wdm_algos.loading.staircases import Staircases
from wdm_algos.model import Array

# The first shares of the capacity: for blocks of several slots, and where converters have a price or a limit.
FOR_BLOCKS, FOR_CONTINUITY = 0.03, 0.006
NEGLIGIBLE = 0.004  # the share of the cost that converters may have before more is left spare
# The share rises by this part of the converters' share of the cost, and by at most so much at once.
RESPONSE, MOST_RISE = 0.25, 0.1
MOST_LOCAL = 0.02  # the share of its capacity that one staircase gives up at once for its own troubled services


class Spare:
    """A `share` of every step, and some `slots` of single staircases. `fixed_load` is that of the kept services."""

    def __init__(self, supply: Supply, fixed_load: Array, widest: int) -> None:
        self.stairs, self.fixed_load = supply.stairs, fixed_load
        avoids_converters = supply.rates.converter or supply.network.limits_converters or supply.has_modes
        self.share = FOR_BLOCKS if widest > 1 else FOR_CONTINUITY * bool(avoids_converters)
        self.slots = np.zeros(len(supply.stairs.twin))

    def staircases(self) -> Staircases:
        """What is kept fits without any spare."""
        capacity, sizes = self.stairs.capacity, np.diff(self.stairs.first)
        kept = np.repeat(self.fixed_load.reshape(len(sizes), -1).max(axis=1), sizes)
        left = capacity - np.rint(self.share * capacity) - np.repeat(self.slots, sizes)
        return self.stairs._replace(capacity=np.maximum(left, np.minimum(kept, capacity)))

    def learn(self, trials: Trials, trial: Trial) -> bool:
        """Leave more if the plan had trouble, and less if it had none. False if it was about right."""
        capacity, surplus = self.stairs.capacity[trial.taken], trials.surplus_cost(trial).sum() / (trial.cost or 1)
        if trial.lacks_room.any() or surplus > NEGLIGIBLE:
            pressed = trials.pressed(trial, trials.troubled(trial), np.ones(len(capacity), bool))
            self.slots += np.ceil(np.minimum(pressed / 2, MOST_LOCAL * capacity))
            self.share += min(RESPONSE * surplus + trial.lacks_room.mean(), MOST_RISE)
            return True
        if not surplus and trial is trials.best and (self.staircases().capacity[trial.taken] < capacity).any():
            self.share, self.slots = self.share / 3, self.slots // 2
            return True
        return False
