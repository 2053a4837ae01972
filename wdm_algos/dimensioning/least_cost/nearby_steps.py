"""Loads do not tell all where backups share or wavelengths must line up. So plans are made on the steps nearby."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from wdm_algos.dimensioning.least_cost.trials import Trial, Trials
from wdm_algos.loading.staircases import steps_for, total_cost
from wdm_algos.model import Array
from wdm_algos.negotiate.moves.auction import with_waiting
from wdm_algos.stop import Stop

MOST_RAISES = 12
TIME_SHARE = 0.3  # of what is left, for one plan
# Steps are tried until the plans have so many hops in all. Each counts for some more than it has.
ALL_HOPS, OVERHEAD_HOPS = 12_000, 200
QUICK_SWEEPS = 100


def raise_for_blocked(trials: Trials, stop: Stop) -> None:
    """The fullest staircase of each blocked service goes up. This goes on when the time is up."""
    trial, tops = trials.best, trials.supply.stairs.first[1:] - 1
    for _ in range(MOST_RAISES):
        pressed = trials.pressed(trial, trial.lacks_room, trial.taken < tops) > 0
        if stop.interrupted or not pressed.any():
            return
        trial = _plan_on(trials, trial, trial.taken + pressed, stop)


def try_nearby_steps(trials: Trials, stop: Stop, bound: float) -> None:
    """Around the best plan, whichever that is by then."""
    seen: set[bytes] = set()
    quick = stop.with_iterations(QUICK_SWEEPS if stop.iterations is None else min(stop.iterations, QUICK_SWEEPS))
    for _ in range(ALL_HOPS // (len(trials.best.lit.hop_path) + OVERHEAD_HOPS)):
        taken = next((steps for steps in _nearby(trials) if steps.tobytes() not in seen), None)
        if taken is None or stop.spent() >= 1 or trials.best.meets(bound):
            return
        seen.add(taken.tobytes())
        _plan_on(trials, trials.best, taken, quick)


def _plan_on(trials: Trials, start: Trial, taken: Array, stop: Stop) -> Trial:
    return trials.make(start.pool, taken, stop.time_share(TIME_SHARE), with_waiting(start.lit).paths)


def _nearby(trials: Trials) -> Iterator[Array]:
    """One step less, the emptiest first. Then one more, and then both, where that could pay."""
    stairs, best = trials.supply.stairs, trials.best
    load = trials.supply.load(best.lit)
    taken, peak = steps_for(stairs, load), load.reshape(len(best.taken), -1).max(axis=1)
    lower, higher = np.flatnonzero(taken > stairs.first[:-1]), np.flatnonzero(taken < stairs.first[1:] - 1)
    lower = lower[np.argsort(peak[lower] - stairs.capacity[taken[lower] - 1], kind="stable")]
    could_save = np.inf if best.lacks_room.any() else trials.surplus_cost(best).sum()

    def moved(down: int, up: int) -> Array:
        return taken - (np.arange(len(taken)) == down) + (np.arange(len(taken)) == up)

    yield from (moved(down, -1) for down in lower.tolist())
    for steps in (moved(down, up) for down, up in product([-1, *lower.tolist()], higher.tolist()) if down != up):
        if total_cost(stairs, steps) - total_cost(stairs, taken) < could_save:
            yield steps
