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
ALL_HOPS, OVERHEAD_HOPS = 13_000, 200
TOO_FEW = 3  # so many would hardly find anything
QUICK_SWEEPS = 100


def raise_for_blocked(trials: Trials, stop: Stop) -> None:
    """The fullest staircase of each blocked service goes up. This goes on when the time is up."""
    trial, tops = trials.best, trials.supply.stairs.first[1:] - 1
    for _ in range(MOST_RAISES):
        pressed = trials.pressed(trial, trial.lacks_room, trial.taken < tops) > 0
        if stop.interrupted or not pressed.any():
            return
        trial = _plan_on(trials, trial, trial.taken + pressed, stop)


def try_nearby_steps(trials: Trials, starts: list[Trial], stop: Stop, bound: float) -> None:
    """A descent from each of these plans, the best first, as far as the budget goes."""
    seen: set[bytes] = set()
    quick = stop.with_iterations(QUICK_SWEEPS if stop.iterations is None else min(stop.iterations, QUICK_SWEEPS))
    starts = sorted([trials.best, *starts], key=lambda trial: trial.rank)
    left = ALL_HOPS // (len(trials.best.lit.hop_path) + OVERHEAD_HOPS) - TOO_FEW
    while starts and left > 0 and stop.spent() < 1 and not trials.best.meets(bound):
        taken = next((steps for steps in _nearby(trials, starts[0]) if steps.tobytes() not in seen), None)
        if taken is None:
            del starts[0]
            continue
        seen.add(taken.tobytes())
        starts[0] = min(starts[0], _plan_on(trials, starts[0], taken, quick), key=lambda trial: trial.rank)
        left -= 1


def _plan_on(trials: Trials, start: Trial, taken: Array, stop: Stop) -> Trial:
    """The router and the engine know nothing of the price of a channel, so routes that still fit are then held."""
    supply = trials.supply
    fits = not start.lacks_room.any() and (taken >= steps_for(supply.stairs, supply.load(start.lit))).all()
    held = bool(fits and supply.rates.channel.any())
    return trials.make(start.choice, taken, stop.time_share(TIME_SHARE), with_waiting(start.lit).paths, held)


def _nearby(trials: Trials, start: Trial) -> Iterator[Array]:
    """One step less, the emptiest first. Then one more, the cheapest first, and then both, where that could pay."""
    stairs = trials.supply.stairs
    load = trials.supply.load(start.lit)
    taken, peak = steps_for(stairs, load), load.reshape(len(start.taken), -1).max(axis=1)
    lower, higher = np.flatnonzero(taken > stairs.first[:-1]), np.flatnonzero(taken < stairs.first[1:] - 1)
    lower = lower[np.argsort(peak[lower] - stairs.capacity[taken[lower] - 1], kind="stable")]
    cost = stairs.cost + stairs.joint_cost
    higher = higher[np.argsort(cost[taken[higher] + 1] - cost[taken[higher]], kind="stable")]
    could_save = np.inf if start.lacks_room.any() else trials.surplus_cost(start).sum()

    def moved(down: int, up: int) -> Array:
        return taken - (np.arange(len(taken)) == down) + (np.arange(len(taken)) == up)

    yield from (moved(down, -1) for down in lower.tolist())
    for steps in (moved(down, up) for down, up in product([-1, *lower.tolist()], higher.tolist()) if down != up):
        if total_cost(stairs, steps) - total_cost(stairs, taken) < could_save:
            yield steps
