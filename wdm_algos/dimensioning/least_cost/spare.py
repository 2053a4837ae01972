"""The capacity that a design leaves unused, because on full fibers the wavelengths do not line up."""

import numpy as np

from wdm_algos.dimensioning.least_cost.supply import Supply
from wdm_algos.dimensioning.least_cost.trials import Trial, Trials
from wdm_algos.loading.staircases import Staircases, total_cost
from wdm_algos.model import Array, Protection, Services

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

    def __init__(self, supply: Supply, fixed_load: Array, services: Services) -> None:
        self.stairs, self.fixed_load = supply.stairs, fixed_load
        avoids_converters = supply.rates.converter or supply.network.limits_converters or supply.has_modes
        self.share = FOR_BLOCKS if services.widest > 1 else FOR_CONTINUITY * bool(avoids_converters)
        if self.share and len(services):
            self.share += FOR_BACKUPS * float(np.mean(services.protection != Protection.NONE))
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
        if trial.lacks_room.mean() > NEGLIGIBLE or surplus > NEGLIGIBLE:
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
