"""Design the line for loads alone, let the engine assign channels on it, and learn from what does not fit."""

import math
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import product

import numpy as np

from wdm_algos.cost.bound import cost_bound
from wdm_algos.cost.total import whole_cost
from wdm_algos.dimensioning.least_cost.mode_traffic import ModeTraffic
from wdm_algos.dimensioning.least_cost.service_traffic import ServiceTraffic
from wdm_algos.dimensioning.least_cost.supply import Supply
from wdm_algos.dimensioning.least_cost.traffic import Traffic
from wdm_algos.dimensioning.least_cost.trials import Trial, Trials
from wdm_algos.errors import UnsupportedError
from wdm_algos.job import Job
from wdm_algos.loading.annealing import Loading, least_cost_design
from wdm_algos.loading.run import Design
from wdm_algos.loading.staircases import steps_for
from wdm_algos.loading.pool import Pool
from wdm_algos.model import Array, Link, Plan
from wdm_algos.negotiate.moves.auction import with_waiting
from wdm_algos.objective import objective_of

V = os.environ.get("V")
EPOCHS = 60
# The shares of the time that is left: for the first design, for a later one, and for one run of the engine.
FIRST_DESIGN, REDESIGN, ASSIGNING = 0.55, 0.3, 0.4
REDESIGN_SINCE = 0.7  # where in its schedule a later design starts
# The number of later designs for a plan of up to so many hops.
REDESIGNS = ((10_000, 3), (100_000, 2), (math.inf, 1))
# The share of the capacity that the first design leaves spare for blocks, and where converters have a price.
SPARE_FOR_BLOCKS, SPARE_FOR_CONTINUITY = 0.03, 0.005
NEGLIGIBLE = 0.004  # of the cost
MOST_RAISES = 12
# Single steps are changed until the trials have so many hops in all. Each counts for some more than it has.
POLISHING_HOPS, TRIAL_HOPS = 12_000, 100
FEW_HOPS = 1000  # a plan with more gets its bound meanwhile
# The plan that ignores prices is made too, unless the best comes within this factor of the first design's cost.
AS_DESIGNED = 1.05


def plan_least_cost(job: Job, plan_unpriced: Callable[[Job], Plan]) -> Plan:
    """`plan_unpriced` plans for the fewest converters."""
    if job.options.routing in ("simple", "dsp"):
        cause = f"--routing {job.options.routing} does not support --minimize cost"
        raise UnsupportedError(cause, "Leave it out, or give its routes in the service table.")
    search = _CostSearch(job, plan_unpriced)
    with ThreadPoolExecutor(1) as thread:
        bound = thread.submit(search.lower_bound)
        try:
            search.run(bound.result if search.hops <= FEW_HOPS else lambda: -math.inf)
        except BaseException:
            search.stop.note(interrupted=True)  # so that the thread ends
            raise
        with search.stop.catching():
            bound.result()
    return replace(search.plan, cost_lower_bound=bound.result())


def _unpriced(job: Job) -> Job:
    """A link that is lit with systems gets one fiber that is as wide as any."""

    def plain(link: Link) -> Link:
        if not link.is_modular:
            return link
        widest = max((*link.wavelengths, *(system.wavelengths for system in link.systems)), default=0)
        return replace(link, fibers=None, wavelengths=(widest,), systems=(), fiber_systems=(), max_fibers=None)

    network = replace(job.network, links=tuple(map(plain, job.network.links)), prices=None)
    return replace(job, network=network, options=replace(job.options, minimize="converters"))


class _CostSearch:
    plan: Plan

    def __init__(self, job: Job, plan_unpriced: Callable[[Job], Plan]) -> None:
        self.job, self.plan_unpriced = job, plan_unpriced
        self.traffic: Traffic = (ModeTraffic if job.services.modes else ServiceTraffic)(_unpriced(job), job)
        first, kept = self.traffic.first, self.traffic.kept
        widths = np.unique(self.traffic.probes.widths)
        self.hops = int(first.count @ first.columns.content.sizes) + len(kept.hop_path)
        everything = float(first.count @ self.traffic.slots(first.columns))
        top = 2 * min(everything, 3 * first.load.max(initial=0)) + widths.max(initial=1)
        self.supply = Supply(job.network, job.options, kept, top, widths)
        self.trials, self.stop = Trials(job, self.traffic, self.supply), job.stop.restarted()
        self.fixed_load = self.supply.load(kept)
        is_dear = self.supply.rates.converter or job.network.limits_converters
        self.spare_share = SPARE_FOR_BLOCKS if widths.max(initial=1) > 1 else SPARE_FOR_CONTINUITY * bool(is_dear)
        self.spare_slots = np.zeros(len(self.supply.stairs.twin))

    def lower_bound(self) -> float:
        job, traffic = self.job, self.traffic
        return cost_bound(job.network, traffic.routable, job.options, self.stop, traffic.transceiver_bound)

    def run(self, bound: Callable[[], float]) -> None:
        """Leave the best `plan`."""
        trials, stop = self.trials, self.stop
        design = self._design(self.traffic.first, FIRST_DESIGN, 0.0)
        trial = self._try(design)
        self.plan = trial.plan
        with stop.catching():
            for _ in range(next(count for hops, count in REDESIGNS if self.hops <= hops)):
                if stop.spent() >= 1 or self._is_unbeatable(bound()) or not self._learn(trial):
                    break
                trial = self._try(self._design(self.traffic.reweighed(trial.pool), REDESIGN, REDESIGN_SINCE))
            self._raise_for_blocked()
            self._polish(bound())
        self.plan = trials.best.plan
        sunk = sum(system.cost for link in self.job.network.links for system in link.fiber_systems if system)
        is_doubtful = trials.best.cost > AS_DESIGNED * design.cost + sunk and stop.spent() < 1
        if not stop.interrupted and (trials.best.lacks_room.any() or is_doubtful) and not self._is_unbeatable(bound()):
            with stop.catching():
                self.plan = objective_of(self.plan).best(self.plan, self._unpriced_plan())

    def _is_unbeatable(self, bound: float) -> bool:
        best = self.trials.best
        return not best.lacks_room.any() and best.cost <= bound * (1 + 1e-9)

    def _design(self, pool: Pool, share: float, since: float) -> Design:
        stairs, stop = self.supply.stairs, self.stop.time_share(share)
        sizes = np.diff(stairs.first)
        spare = np.rint(self.spare_share * stairs.capacity) + np.repeat(self.spare_slots, sizes)
        # What is kept fits without any spare, and so does what the limits on fibers leave no other way.
        capacity = np.maximum(stairs.capacity - spare, 0.0)
        self.tight = stairs._replace(capacity=capacity)
        new_columns = self.traffic.new_columns if self.job.options.routing == "balanced" else None
        epochs = EPOCHS * (1 - since) * (1 if stop.iterations is None else min(stop.iterations / 1000, 4))
        stop = stop if stop.seconds is not None and stop.iterations is None else stop.with_iterations(epochs)
        loading = Loading(self.tight, self.fixed_load, new_columns)
        design = least_cost_design(
            loading, pool, stop, self.job.options.seed + self.trials.count, self.job.progress
        )
        if V:
            print("design", design.cost, self.spare_share, self.spare_slots.sum(), round(self.stop.elapsed, 1))
        return design

    def _try(self, design: Design) -> Trial:
        """Where channels have a price, the design's own routes are tried first."""
        load = design.pool.load
        is_new = load.reshape(len(self.spare_slots), -1).any(axis=1)
        taken = np.where(is_new, steps_for(self.tight, load + self.fixed_load), self.tight.first[:-1])
        trials, held = self.trials, bool(self.supply.rates.channel.any())
        trial = trials.make(design.pool, taken, self.stop.time_share(ASSIGNING), held=held)
        if held and self._troubled(trial).any() and not self.stop.interrupted:
            trials.make(design.pool, taken, self.stop.time_share(ASSIGNING))
        if V:
            print("trial", trial.rank, trial.lit.converter_count, round(self.stop.elapsed, 1))
        return trial

    def _troubled(self, trial: Trial) -> Array:
        return trial.lacks_room | (self.trials.surplus_cost(trial) > 0)

    def _learn(self, trial: Trial) -> bool:
        """Adjust the spare capacity and the sharing to what the plan has shown. False if that promises nothing."""
        trials, stairs = self.trials, self.supply.stairs
        shares, surplus = bool(trial.lit.hop_shared.any()), trials.surplus_cost(trial).sum() / (trial.cost or 1)
        self.traffic.sharing = trials.sharing(trial)
        if trial.lacks_room.any() or surplus > NEGLIGIBLE:
            pressed = trials.pressed(trial, self._troubled(trial), np.ones(len(self.spare_slots), bool))
            self.spare_slots += np.ceil(np.minimum(pressed / 2, 0.02 * stairs.capacity[trial.taken]))
            self.spare_share += min(surplus / 4 + trial.lacks_room.mean(), 0.1)
            return True
        is_wasteful = bool((self.tight.capacity < stairs.capacity)[trial.taken].any()) and trial is trials.best
        if is_wasteful and not surplus:
            self.spare_share /= 3
        return shares or (is_wasteful and not surplus)

    def _raise_for_blocked(self) -> None:
        """This goes on when the time is up."""
        trial, tops = self.trials.best, self.supply.stairs.first[1:] - 1
        for _ in range(MOST_RAISES):
            pressed = self.trials.pressed(trial, trial.lacks_room, trial.taken < tops) > 0
            if self.stop.interrupted or not pressed.any():
                return
            trial = self._try_steps(trial, trial.taken + pressed)

    def _try_steps(self, start: Trial, taken: Array) -> Trial:
        return self.trials.make(start.pool, taken, self.stop.time_share(ASSIGNING), with_waiting(start.lit).paths)

    def _polish(self, bound: float) -> None:
        """Loads do not tell all where backups share, or wavelengths must line up. Small plans try the steps nearby."""
        trials = self.trials
        is_as_designed = (
            trials.count == 1 and not trials.best.lit.hop_shared.any() and not self._troubled(trials.best).any()
        )
        left = 0 if is_as_designed else POLISHING_HOPS // (self.hops + TRIAL_HOPS)
        seen: set[bytes] = set()
        while left and self.stop.spent() < 1 and not self._is_unbeatable(bound):
            taken = next((steps for steps in self._nearby(trials.best) if steps.tobytes() not in seen), None)
            if taken is None:
                return
            seen.add(taken.tobytes())
            self._try_steps(trials.best, taken)
            left -= 1

    def _nearby(self, trial: Trial) -> Iterator[Array]:
        """One step less, the emptiest first. Then one more, and then both."""
        stairs, taken = self.supply.stairs, self.trials.needed(trial)
        one = np.eye(len(taken), dtype=np.int64)
        peak = self.supply.load(trial.lit).reshape(len(taken), -1).max(axis=1)
        lower = np.flatnonzero(taken > stairs.first[:-1])
        lower = lower[np.argsort(peak[lower] - stairs.capacity[taken[lower] - 1], kind="stable")]
        higher = np.flatnonzero(taken < stairs.first[1:] - 1)
        yield from (taken - one[down] for down in lower)
        yield from (taken + one[up] for up in higher)
        yield from (taken - one[down] + one[up] for down, up in product(lower, higher) if down != up)

    def _unpriced_plan(self) -> Plan:
        """With systems, that is on the top steps."""
        job, taken = replace(self.traffic.job, stop=self.stop.time_share(1.0)), None
        if any(link.is_modular for link in self.job.network.links):
            taken = self.supply.stairs.first[1:] - 1
            job = replace(job, network=self.supply.network_on(taken))
        plan = self.trials.for_job(self.plan_unpriced(job), taken)
        if V:
            print("unpriced", whole_cost(plan), round(self.stop.elapsed, 1))
        return plan
