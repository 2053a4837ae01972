"""The search for a topology on a given number of cross-connects.

Ratings run on all cores. A trial gives up as soon as its best rating is far above its limit, so most of a design's
time goes to the one or two numbers that almost fit.

The search is a genetic algorithm (Holland, 1975): see `genetic`, and `breeding` for its operators.
"""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np

from wdm_algos.algorithms import algorithm_named
from wdm_algos.budget import Progress, no_progress
from wdm_algos.model import Array, Options, Plan
from wdm_algos.stop import Stop
from wdm_algos.topology.breeding import Breeder
from wdm_algos.topology.candidate import local_plan, routes_of
from wdm_algos.topology.estimate import Bundles, Estimate, coarse_bundles, estimate, single_bundles
from wdm_algos.topology.genetic import Rated, generations
from wdm_algos.topology.sites import Sites

# A rating takes time in proportion to its bundles times the cross-connects. All of them together get this much.
RATING_WORK, PUBLISHED_WORK_FACTOR = 16_000_000, 5
BROOD, SMALLEST_BROOD = 16, 4  # the offspring of one generation
FEWEST_GENERATIONS, MOST_GENERATIONS = 3, 80
PATIENCE = 20  # generations without a gain
RATING_TURNS, FINAL_TURNS = 3, 16
# The engine visits about this many services for one topology.
ENGINE_VISITS = 3_000_000
FEWEST_SWEEPS, MOST_SWEEPS = 300, 1_500
# On a large network, the survivors are too much alike for a second one to be worth its time.
FINALISTS, MOST_SERVICES_FOR_FINALISTS = 2, 2_000
# Generous shares: of a rating that breeding may still gain, and of wavelengths that the engine needs beyond it.
BREEDING_GAIN, ENGINE_LOSS = 0.25, 0.15
# Breeding gets this part of a trial's time. It ends early on a rating that leaves the engine so many wavelengths spare.
BREEDING_TIME, SPARE_WAVELENGTHS = 1 / 3, 3
# How far above the limit a fully bred rating, and the plan of the best topology, still leave hope.
RATING_NEAR_MISS, PLAN_NEAR_MISS = 1.05, 1.02


@dataclass(eq=False)
class Trial:
    """It ends early on reaching `goal` wavelengths. If that is a `limit`, it also gives up where there is no hope."""

    sites: Sites
    options: Options
    goal: int
    limit: bool
    seconds: float | None
    pool: Executor
    progress: Progress
    interrupted: bool = False
    needs: int = 0  # about how many wavelengths its best topology takes

    def run(self) -> Plan | None:
        """The plan of the fewest wavelengths, unless no topology was worth planning."""
        stop = Stop(seconds=self.seconds)
        stop.note(self.interrupted)
        plan = self._search(stop)
        self.interrupted = stop.interrupted
        return plan

    def _search(self, stop: Stop) -> Plan | None:
        breeder = Breeder(self.sites, np.random.default_rng([self.options.seed, self.sites.count]))
        if not len(self.sites.remote):
            return local_plan(self.sites, breeder.founder(), self.options)
        if self.options.algorithm != "negotiate":
            work = PUBLISHED_WORK_FACTOR * len(self.sites.remote)
            best = self._evolve(breeder, self._rate_as_published, work, stop, self.goal + 1)[0]
            self.needs = int(best.score)
            return self._plan_as_published(best.topology)
        coarse = coarse_bundles(self.sites)
        survivors = self._evolve(
            breeder,
            lambda topology: estimate(self.sites, topology, coarse, RATING_TURNS).peak,
            len(coarse.size),
            stop.time_share(BREEDING_TIME),
            (self.goal - SPARE_WAVELENGTHS) / (1 + ENGINE_LOSS),
        )
        return self._plan_finalists(survivors, stop)

    def _evolve(
        self, breeder: Breeder, rate: Callable[[Array], float], bundles: int, stop: Stop, enough: float
    ) -> list[Rated]:
        """The survivors, once the budget is spent, the best is below `enough`, or more breeding would not help."""
        ratings = RATING_WORK // (bundles * self.sites.count)
        brood = min(max(ratings // FEWEST_GENERATIONS, SMALLEST_BROOD), BROOD)
        usual = min(max(ratings // brood, FEWEST_GENERATIONS), MOST_GENERATIONS)
        stop = stop.with_iterations(usual if self.options.iterations is None else self.options.iterations)
        patience = PATIENCE if self.options.iterations is None else math.inf
        broods, best, improved = generations(breeder, rate, self.pool, brood), math.inf, 0
        self._tell(0.0, "the first topologies")
        survivors = next(broods)
        with stop.catching():
            for generation in count():
                if survivors[0].score < best:
                    best, improved = survivors[0].score, generation
                spent = stop.spent(generation)
                self._tell(spent, f"generation {generation:,}, about {best:,.0f} wavelengths")
                hopeless = self.limit and best > (self.goal + 1) * (RATING_NEAR_MISS + BREEDING_GAIN * (1 - spent) ** 2)
                if spent >= 1 or best < enough or hopeless or generation - improved >= patience:
                    break
                survivors = next(broods)
        return survivors

    def _plan_finalists(self, survivors: list[Rated], stop: Stop) -> Plan | None:
        """The runner-up gets its turn where the best topology has just missed the goal, or there is no limit."""
        self.needs = math.ceil(survivors[0].score)
        if self.limit and self.needs > (self.goal + 1) * (1 + ENGINE_LOSS):
            return None
        plans: list[Plan] = []
        for _, topology in survivors[: FINALISTS if len(self.sites.remote) <= MOST_SERVICES_FOR_FINALISTS else 1]:
            quick = self._estimate(topology, FINAL_TURNS)
            if self.limit and quick.peak > self.goal:
                break
            plans.append(self._negotiate(topology, quick, stop))
            self.needs = min(plan.wavelengths_used for plan in plans)
            far_off = self.limit and self.needs > self.goal * PLAN_NEAR_MISS + 1
            if self.needs <= self.goal or far_off or stop.is_due:
                break
        return min(plans, key=lambda plan: plan.wavelengths_used, default=None)

    def _negotiate(self, topology: Array, quick: Estimate, stop: Stop) -> Plan:
        from wdm_algos.negotiate.search.engine_run import fewest_wavelengths

        routes = routes_of(self.sites, topology, quick, self.options)
        sweeps = min(max(ENGINE_VISITS // len(routes.services), FEWEST_SWEEPS), MOST_SWEEPS)
        stop = stop.time_share(1).with_iterations(sweeps)
        return fewest_wavelengths(routes, stop, lambda _, done, detail: self._tell(done, detail), self.goal)

    def _rate_as_published(self, topology: Array) -> float:
        """Its wavelengths, and a fraction for how much the last one carries."""
        plan = self._plan_as_published(topology)
        return plan.wavelengths_used + float(np.mean(plan.wavelength == plan.wavelengths_used)) / 2

    def _plan_as_published(self, topology: Array) -> Plan:
        routes = routes_of(self.sites, topology, self._estimate(topology, RATING_TURNS), self.options)
        return algorithm_named(self.options.algorithm).assign(routes, no_progress)

    def _estimate(self, topology: Array, turns: int) -> Estimate:
        return estimate(self.sites, topology, self._singles, turns, max(self.goal, self.sites.access_wavelengths))

    @cached_property
    def _singles(self) -> Bundles:
        return single_bundles(self.sites)

    def _tell(self, done: float, detail: str) -> None:
        self.progress(f"Trying {self.sites.count:,} cross-connects", done, detail)
