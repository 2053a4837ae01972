"""From a design, which counts only loads, to a plan with channels, and what that plan teaches."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.cost.total import whole_cost
from wdm_algos.dimensioning.least_cost.supply import Supply, resources_of
from wdm_algos.dimensioning.least_cost.traffic import Traffic
from wdm_algos.job import Job
from wdm_algos.kernels.reach import fewest_regenerators
from wdm_algos.loading.staircases import steps_for
from wdm_algos.model import Array, Plan, Ragged, Reason
from wdm_algos.model.fibers import open_links
from wdm_algos.model.prices import System
from wdm_algos.modes.needs import Selection
from wdm_algos.modes.room import SHARING_WEIGHT, sharing_shown
from wdm_algos.negotiate.moves.auction import with_waiting
from wdm_algos.objective import objective_of
from wdm_algos.routing.methods import HeadStart
from wdm_algos.stop import Stop

LEAST_SHARING = 0.02  # a shared backup counts for at least this part of its block


class Trial(NamedTuple):
    rank: tuple[float, ...]
    cost: float
    plan: Plan  # of the job
    lit: Plan  # the engine's, of the single services on the steps `taken`
    choice: Selection
    taken: Array

    @property
    def lacks_room(self) -> Array:
        return self.lit.reason == Reason.NO_CAPACITY

    @property
    def is_short(self) -> bool:
        """Whether more room would carry more."""
        return bool((self.plan.reason == Reason.NO_CAPACITY).any())

    def meets(self, bound: float) -> bool:
        return not self.is_short and self.cost <= bound * (1 + 1e-9)


class Lighting(NamedTuple):
    """By hop of a `Selection`, as in a `Plan`."""

    fiber: Array
    wavelength: Array
    regenerated: Array
    systems: Sequence[Sequence[System]]  # by link: those of its further fibers


class Trials:
    """Keeps the `best`."""

    best: Trial

    def __init__(self, job: Job, traffic: Traffic, supply: Supply) -> None:
        self.job, self.traffic, self.supply, self.count = job, traffic, supply, 0

    def make(
        self, choice: Selection, taken: Array, stop: Stop, start: Ragged | None = None, held: bool = False
    ) -> Trial:
        """Routes begin at `start`, or else at the choice's. Unless they are `held`, they move within the steps."""
        traffic, (services, paths) = self.traffic, self.traffic.chosen(choice)
        paths = paths if start is None else start.only(np.repeat(~services.kept, 2))
        variant = replace(traffic.job, network=self.supply.network_on(taken), services=services, stop=stop)
        if held:
            rows = np.arange(len(paths.sizes))
            given = services.given.plus(paths).take(rows + len(rows) * (paths.sizes > 0))
            variant = replace(
                variant, services=services.with_routes(given), options=replace(variant.options, reroute=False)
            )
        lit = variant.route_and_assign(HeadStart(paths, np.zeros(1, np.int64)))
        return self._add(choice, lit, taken, self.supply.systems_on(taken))

    def adopt(self, choice: Selection, lighting: Lighting) -> Trial:
        """For a choice, in the order of its needs, that has its channels already."""
        supply, kept, (services, paths) = self.supply, self.traffic.kept, self.traffic.chosen(choice)
        rows = np.arange(len(paths.sizes))
        paths = paths.plus(services.given).take(rows + len(rows) * np.repeat(services.kept, 2))
        is_new, old = ~services.kept[paths.item_rows >> 1], services.installed.lit

        def by_hop(of_kept: Array, of_new: Array) -> Array:
            values = np.zeros(len(is_new), of_new.dtype)
            values[~is_new], values[is_new] = of_kept, of_new
            return values

        reason = np.where(paths.sizes[::2] > 0, Reason.NONE, self.traffic.reason).astype(np.int8)
        for row in np.flatnonzero(services.kept).tolist():
            reason[row] = services.installed.reasons.get(row, Reason.NONE)
        fiber, wavelength = by_hop(old.fiber, lighting.fiber), by_hop(old.wavelength, lighting.wavelength)
        regenerated = by_hop(old.has_regenerator, lighting.regenerated)
        lit = replace(kept, services=services, paths=paths, reason=reason, fiber=fiber, wavelength=wavelength)
        lit = replace(lit, regenerated=regenerated if services.may_regenerate else None)
        return self._add(choice, lit, steps_for(supply.stairs, supply.load(lit)), lighting.systems)

    def _add(self, choice: Selection, lit: Plan, taken: Array, systems: Sequence[Sequence[System]]) -> Trial:
        plan = self.for_job(self.traffic.finished(choice, lit), systems)
        trial = Trial(objective_of(plan).rank(plan), whole_cost(plan), plan, lit, choice, taken)
        if not self.count or trial.rank < self.best.rank:
            self.best = trial
        self.count += 1
        return trial

    def for_job(self, plan: Plan, systems: Sequence[Sequence[System]] | None = None) -> Plan:
        """What was proven on fewer fibers or fixed routes does not hold for it."""
        job = self.job
        chosen = open_links(job.network, job.options)
        plan = replace(plan, options=job.options, unstated_fibers=chosen, converters_lower_bound=0, optimal=False)
        return self.supply.priced(plan, systems)

    def troubled(self, trial: Trial) -> Array:
        """By service: whether it lacks room, or has converters that cost money and that more room would save."""
        return trial.lacks_room | (self.surplus_cost(trial) > 0)

    def surplus_cost(self, trial: Trial) -> Array:
        """By service: that of the converters which its routes alone would not need."""
        lit = trial.lit
        has = np.bincount(lit.converters.service, minlength=len(lit.services))
        price = np.where(lit.services.has_mode, 2 * lit.services.by_mode("cost"), self.supply.rates.converter)
        return (has - fewest_regenerators(lit).reshape(-1, 2).sum(axis=1)) * price * ~lit.services.kept

    def pressed(self, trial: Trial, troubled: Array, may_grow: Array) -> Array:
        """By staircase: the slots of the troubled services for which it is the fullest that may grow."""
        supply, routes = self.supply, with_waiting(trial.lit)
        hops = np.flatnonzero(troubled[routes.hop_path >> 1])
        hop, band = np.repeat(hops, supply.bands), np.tile(np.arange(supply.bands), len(hops))
        resource = resources_of(routes.paths.items[hop], band, supply.bands, supply.ways)
        staircase, service, slots = resource // supply.ways, routes.hop_path[hop] >> 1, routes.hop_slots[hop]
        load = supply.load(trial.lit)
        load += np.bincount(resource, slots * trial.lacks_room[service], len(load))
        capacity = supply.stairs.capacity[trial.taken][staircase]
        # A dark band counts only on a link that is all dark.
        is_lit = (
            supply.stairs.capacity[trial.taken].reshape(-1, supply.bands).sum(axis=1)[staircase // supply.bands] > 0
        )
        fullness = np.where(capacity > 0, load[resource] / np.maximum(capacity, 1), np.where(is_lit, 0.0, np.inf))
        order = np.flatnonzero(may_grow[staircase])
        order = order[np.argsort(-fullness[order], kind="stable")]
        fullest = order[np.unique(service[order], return_index=True)[1]]
        return np.bincount(staircase[fullest], slots[fullest], len(may_grow))

    def sharing(self, trial: Trial) -> Array:
        """By resource: the part of their blocks that shared backups took."""
        lit, resource, size = trial.lit, self.supply.resources(trial.lit), len(self.traffic.sharing)
        is_new = lit.hop_shared & ~lit.services.kept[lit.hop_path >> 1]
        if not is_new.any():
            return self.traffic.sharing
        weight = min(SHARING_WEIGHT, lit.hop_slots[is_new].sum() / size)
        return np.maximum(sharing_shown(lit, is_new, resource, size, weight), LEAST_SHARING)
