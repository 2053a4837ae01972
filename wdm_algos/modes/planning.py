"""Take the cheapest modes. Where they do not fit, choose by column generation, and fill what gaps are left."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.job import Job
from wdm_algos.kernels.reach import fewest_regenerators
from wdm_algos.model import Array, Plan, Ragged, Reason, Routes, Services, Status
from wdm_algos.model.bands import L_BAND, band_of
from wdm_algos.model.bill import GBPS_TOLERANCE, gbps_missing, plan_cost, tidy_cost
from wdm_algos.model.fibers import equip
from wdm_algos.model.kept import held_as_kept, kept_part
from wdm_algos.modes.band_balance import with_bands_balanced
from wdm_algos.modes.column_generation import ColumnGeneration
from wdm_algos.modes.first_choice import best_that_fit
from wdm_algos.modes.needs import Needs, Selection
from wdm_algos.modes.pricing import Pricing, Rivals
from wdm_algos.modes.relaxations import farthest_services, top_slot_bound
from wdm_algos.modes.room import FIRST_SHARING, Room, room_beside, room_in_c_band, sharing_shown, usage_of
from wdm_algos.objective import aim_of, objective_of, unstated_fibers
from wdm_algos.objective.aims import CONVERTERS, REGENERATORS, SITES, UNPROTECTED
from wdm_algos.optics.line import at_their_best
from wdm_algos.routing.methods import HeadStart, roomy_routes

# Choices are planned until their plans have this many hops in all, within these bounds.
TRIAL_HOPS = 16_000
FEWEST_TRIALS, MOST_TRIALS = 2, 6
FURTHER_TRIALS = 4  # while a choice has room for all, and only its blocks do not pack
FEW_OFFERS = 100  # more services for the last gaps do not negotiate, since nearly all of them must lose
MOST_FILLINGS = 4  # how often gaps are filled
# A link on which blocks did not pack gives up at most this share of its slots to the next choice.
SPARE_STEP = 0.03
# A quick plan has so many sweeps, or this share of those that the options state and of the time that is left.
QUICK_SWEEPS, QUICK_SHARE = 40, 0.1
# The shares of that time for one choice, and for the last plan before gaps are filled.
CHOOSING_SHARE, LAST_SHARE = 0.3, 0.8

SMALL_OVERLOAD = 0.7  # at least this share of the traffic fits on its cheapest routes
GAPS_UNFILLED = "The search was stopped before all gaps were filled, so some of the blocked traffic may fit."


class ModeTrial(NamedTuple):
    rank: tuple[float, ...]  # by the objective, so the first is the missing Gb/s
    choice: Selection
    spare_slots: Array
    plan: Plan  # of `Needs.lit(choice)`


def plan_modes(job: Job) -> Plan:
    search = ModeSearch(job)
    plan = search.plan()
    if aim_of(job.options).sizes_spectrum:
        return replace(plan, wavelengths_lower_bound=top_slot_bound(plan, search.pricing, job.stop.finishing()))
    return plan


def relaxed_services(job: Job) -> tuple[Services, float]:
    """Services that go wherever any choice of modes could, and the lower bound on the cost."""
    search = ModeSearch(job)
    return farthest_services(search.needs), search.bound


def link_prices(job: Job) -> Array:
    """What a further slot on each link would be worth."""
    search = ModeSearch(job)
    room = search.room_beside(search.kept)
    generation = ColumnGeneration(search.pricing, room, search.needs.gbps, job.progress)
    generation.settle_prices(room.free, search.sharing, job.stop)
    return np.asarray(generation.slot_prices)


def _first_rivals(job: Job, needs: Needs) -> Rivals:
    """One diverse route for each need of a diversity group, in a mode that goes as far as any."""
    rows = np.union1d(needs.kept_rows, needs.rows)
    grouped = np.flatnonzero(needs.services.is_grouped[rows])
    if not len(grouped):
        return Rivals(grouped, Ragged.empty(0), grouped)
    routes = roomy_routes(job.network, farthest_services(needs).take(grouped), job.options, job.progress)
    return Rivals(rows[grouped], routes.paths, routes.reason)


class ModeSearch:
    def __init__(self, job: Job) -> None:
        network, options = job.network, job.options
        self.job, self.progress = job, job.progress
        self.needs = needs = Needs(network, job.services, options)
        self.pricing = Pricing(network, needs, options, job.progress, _first_rivals(job, needs))
        self.priced, bound = self.pricing.cheapest(job.stop)
        if network.offers_l_band:
            at_best = Needs(network, at_their_best(network, job.services), options)
            bound = Pricing(network, at_best, options, job.progress, self.pricing.rivals).cheapest(job.stop)[1]
        self.kept = replace(
            kept_part(equip(network, options), needs.in_modes(needs.kept_rows, needs.row_mode[needs.kept_rows])),
            options=options,
            unstated_fibers=unstated_fibers(network, options),
        )
        self.bound = tidy_cost(bound * needs.unit + plan_cost(self.kept))
        self.stop = job.stop.restarted()
        lanes = len(network.links) * (2 if options.directed else 1)
        self.spare_slots, self.sharing = np.zeros(lanes, np.int64), np.full(lanes, FIRST_SHARING)
        if job.rival and job.rival.hop_shared.any():
            self.sharing = sharing_shown(job.rival, job.rival.hop_shared, job.rival.hop_lane, lanes)
        self.trials: list[ModeTrial] = []
        self.slot_prices: Array | None = None
        self.is_hopeless = False  # whether it will carry less than the job's rival
        self.is_hurried = False  # whether the time limit has left gaps unfilled

    @property
    def best(self) -> ModeTrial:
        return min(self.trials, key=lambda trial: trial.rank)

    def room_beside(self, held: Plan) -> Room:
        return room_beside(held, self.needs.widths.min(), self.needs.windows)

    def plan(self) -> Plan:
        with self.stop.catching():
            self._search()
        if not self.trials:
            self.stop.give_up()
        plan = self.needs.finished(self.best.choice, self.best.plan, self.pricing.reasons())
        notes = (GAPS_UNFILLED,) if self.is_hurried and (plan.reason == Reason.NO_CAPACITY).any() else ()
        return replace(plan, cost_lower_bound=self.bound, slot_prices=self.slot_prices, notes=plan.notes + notes)

    def _search(self) -> None:
        needs, room = self.needs, self.room_beside(self.kept)
        self.pricing.is_dark = self._dark_lanes()
        self.cheapest = cheapest = self.pricing.cheapest_choice(self.priced)
        load = self._usage(cheapest, self.sharing / 2).sum(axis=0)
        if overflows := self._light_where_needed(load[: room.lanes]):
            self.cheapest = cheapest = self.pricing.cheapest_choice(self.priced)
        # A node that is closed to all has been allowed for.
        counts = np.append(np.ones(room.lanes * len(needs.windows.slots), bool), self.kept.network.converter_limits > 0)
        if overflows and np.isinf(room.free[: room.lanes]).any():
            cheapest = with_bands_balanced(cheapest, self.pricing, self.priced, self.kept, self.sharing)
        has_limits = np.isfinite(room.free[counts]).any() and len(cheapest.need)
        if not (has_limits and self.stop.may_finish(self._hops)):
            self._try_without_program(cheapest, room if has_limits and room.growth is None else None)
            self._saturate()
            return
        if room.growth is not None:
            self._try(
                ColumnGeneration(self.pricing, room, needs.gbps, self.progress).choose(
                    self.spare_slots, self.sharing, self.stop.time_share(CHOOSING_SHARE)
                ),
                quick=False,
            )
        elif overflows or not (load <= room.free).all() or self._learn(self._try(cheapest, quick=True), room):
            trials = int(np.clip(TRIAL_HOPS // len(cheapest.paths.items), FEWEST_TRIALS, MOST_TRIALS))
            is_brief = self.stop.iterations is not None and self.stop.iterations <= QUICK_SWEEPS
            self._choose_within(room, 1 if is_brief else trials)
        self.spare_slots = np.zeros_like(self.spare_slots)
        for _ in range(MOST_FILLINGS):
            if not (self._may_go_on() and self._fill_gaps()):
                break
        self._saturate()

    def _try_without_program(self, cheapest: Selection, room: Room | None) -> None:
        """The router finds other ways for a small overload. In a large one it would drop services blindly."""
        if room is not None:
            needs, usage = self.needs, self._usage(cheapest, self.sharing)
            rates = needs.rates[cheapest.mode]
            # The services of a need may offer more than it asks for.
            gbps = rates * needs.gbps[cheapest.need] / np.bincount(cheapest.need, rates)[cheapest.need]
            if len(fitting := best_that_fit(gbps, usage, room.free)) < len(gbps):
                self._try(cheapest.take(fitting), quick=False)
                if gbps[fitting].sum() < SMALL_OVERLOAD * gbps.sum():
                    return
        self._try(cheapest, quick=False)

    @property
    def _hops(self) -> int:
        """Of a plan that carries all."""
        return len(self.kept.hop_path) + len(self.cheapest.paths.items)

    def _may_go_on(self) -> bool:
        """Whether there is time, and reason, to improve the best plan."""
        self.is_hurried |= not self.stop.may_finish(self._hops)
        return not (self.stop.interrupted or self.is_hurried or self.is_hopeless)

    def _dark_lanes(self) -> Array:
        """Those that offer both bands, and have no kept block in the L band."""
        kept = self.kept
        dark = np.repeat([len(link.bands) > 1 for link in kept.network.links], 2 if kept.options.directed else 1)
        dark[kept.hop_lane[band_of(kept.network, kept.options, kept.wavelength) == L_BAND]] = False
        return dark

    def _light_where_needed(self, load: Array) -> bool:
        """Let modes choose the L band where the C band cannot hold this load. True if there is anything to choose."""
        if not (self.pricing.is_dark.any() and self.needs.needs_l_band.any()):
            return False
        overflows = load > room_in_c_band(self.kept, self.needs.widths.min())
        self.pricing.is_dark &= ~overflows
        return bool(overflows.any())

    def _choose_within(self, room: Room, trials: int) -> None:
        """Quick plans show how many spare slots the choices need. The best one then gets the engine's whole budget."""
        generation = ColumnGeneration(self.pricing, room, self.needs.gbps, self.progress)
        tried: set[tuple[bytes, ...]] = set()
        for done in range(1, trials + FURTHER_TRIALS * (trials > 1) + 1):
            if self.trials and self.stop.interrupted:
                return
            choice = generation.choose(self.spare_slots, self.sharing, self.stop.time_share(CHOOSING_SHARE))
            if (key := choice.key(self.spare_slots)) in tried:
                break
            tried.add(key)
            sharing, trial, self.slot_prices = self.sharing, self._try(choice, quick=True), generation.slot_prices
            went_too_far = trial is not self.best and not self.best.rank[0] and not trial.rank[0]
            only_packing_fails = self.best.rank[0] and not self.needs.missing(choice).any()
            if went_too_far or not self._learn(trial, room) or self.stop.is_due:
                break
            # The first choice leaves nothing spare, so a later one carries more only if backups share better.
            if done == 1 and (rival := self.job.rival) and (self.sharing >= sharing).all():
                self.is_hopeless = self.needs.missing(choice).sum() > gbps_missing(rival) + GBPS_TOLERANCE
            if self.is_hopeless or (done >= trials and not only_packing_fails):
                break
        if self._troubled(self.best).any() and self._may_go_on():
            self.spare_slots = self.best.spare_slots
            self._try(self.best.choice, quick=False)

    def _try(self, choice: Selection, quick: bool, held: Plan | None = None, negotiates: bool = True) -> ModeTrial:
        """The first services stay on their channels in `held`."""
        needs, stop = self.needs, self.stop.time_share(QUICK_SHARE if quick else LAST_SHARE if self.trials else 1.0)
        if quick:
            stated = stop.iterations
            stop = stop.with_iterations(QUICK_SWEEPS if stated is None else math.ceil(QUICK_SHARE * stated))
        services = needs.lit(choice)
        start = HeadStart(Ragged.empty(2 * len(needs.kept_rows)).plus(choice.paths), self.spare_slots, negotiates)
        job = replace(self.job, services=services if held is None else held_as_kept(services, held), stop=stop)
        plan = job.route_and_assign(start)
        plan = replace(plan, services=services)
        # The sites are given here, and every converter is part of the cost.
        rank = objective_of(plan).without(UNPROTECTED, SITES, CONVERTERS, REGENERATORS).rank(plan)
        self.trials = [
            *sorted(self.trials, key=lambda trial: trial.rank)[:1],
            ModeTrial(rank, choice, self.spare_slots, plan),
        ]
        return self.trials[-1]

    def _routes(self, choice: Selection) -> Routes:
        services = self.needs.in_modes(self.needs.rows[choice.need], choice.mode)
        return replace(self.priced.routes, services=services, paths=choice.paths)

    def _usage(self, choice: Selection, sharing: Array) -> Array:
        routes, regenerated = self._routes(choice), np.zeros(len(choice.paths.items), bool)
        fewest_regenerators(routes, regenerated=regenerated)
        return usage_of(routes, regenerated, sharing, self.needs.windows)

    def _troubled(self, trial: ModeTrial) -> Array:
        """The chosen services that are blocked, or have more regenerators than they were chosen with."""
        plan, kept = trial.plan, len(self.needs.kept_rows)
        due = fewest_regenerators(self._routes(trial.choice)).reshape(-1, 2).sum(axis=1)
        has = np.bincount(plan.converters.service, minlength=len(plan.services))[kept:]
        return (plan.status[kept:] == Status.BLOCKED) | (has > due)

    def _learn(self, trial: ModeTrial, room: Room) -> bool:
        """Adjust `spare_slots` and `sharing` to what the plan has shown. False if another choice promises nothing."""
        plan, routes, lanes, troubled = (
            trial.plan,
            self._routes(trial.choice),
            len(self.spare_slots),
            self._troubled(trial),
        )
        if shares := bool(plan.hop_shared.any()):
            self.sharing = sharing_shown(plan, plan.hop_shared, plan.hop_lane, lanes)
        free = room.free[:lanes]
        fullness, wanted = (
            self._usage(trial.choice, self.sharing).sum(axis=0)[:lanes] / np.maximum(free, 1),
            np.zeros(lanes),
        )
        for service in np.flatnonzero(troubled).tolist():
            own = routes.hop_lane[routes.paths.start[2 * service] : routes.paths.start[2 * service + 2]]
            wanted[own[fullness[own].argmax()]] += routes.services.widths[service] / 2
        # Where backups shared less than was thought, that is reason enough.
        wanted *= np.isfinite(free) & (fullness <= 1)
        self.spare_slots = self.spare_slots + np.ceil(np.minimum(wanted, SPARE_STEP * free)).astype(np.int64)
        is_dear = trial.rank[0] > 0 or plan_cost(plan) > self._cheapest_cost()
        return bool(is_dear and (troubled.any() or shares))

    def _cheapest_cost(self) -> float:
        cost = self.priced.cost[self.pricing.need_probes[self.cheapest.need, self.cheapest.mode]]
        return float(cost.sum() * self.needs.unit + plan_cost(self.kept)) * (1 + 1e-9)

    def _fill_gaps(self) -> bool:
        """Hold what the best plan carries, and choose for the rest within the gaps. True if that carried more."""
        before, needs = self.best, self.needs
        carried = needs.carried(before.choice, before.plan)
        gbps = self._lacking_room(before)
        if not gbps.any():
            return False
        room = self.room_beside(before.plan)
        self._keep_apart_from(before)
        generation = ColumnGeneration(self.pricing, room, gbps, self.progress)
        further = generation.choose(
            np.zeros_like(self.spare_slots), np.ones(len(self.spare_slots)), self.stop.time_share(CHOOSING_SHARE)
        )
        if len(further.need):
            self._try(before.choice.take(carried).plus(further), quick=True, held=before.plan)
        return self.best.rank[0] < before.rank[0]

    def _saturate(self) -> None:
        """Offer every need that is short one more service, in each mode, until none fits.

        The program that fills gaps counts slots. It does not see whether they line up from link to link, so it may
        spend a gap on a service that does not fit, and pass over one that does.
        """
        needs = self.needs
        for mode in np.lexsort((-needs.rates, needs.prices, needs.widths)).tolist():
            while (short := np.flatnonzero((self._lacking_room(self.best) > 0) & needs.allowed[:, mode])).size:
                if not self._may_go_on():
                    return
                before = self.best
                self.pricing.keep_within(self.room_beside(before.plan))
                self._keep_apart_from(before)
                further = self.pricing.one_service_each(short, mode)
                if len(further.need):
                    held = before.choice.take(needs.carried(before.choice, before.plan))
                    are_few = len(further.need) <= FEW_OFFERS
                    self._try(held.plus(further), quick=True, held=before.plan, negotiates=are_few)
                if self.best.rank[0] >= before.rank[0]:
                    break

    def _keep_apart_from(self, trial: ModeTrial) -> None:
        rows = np.append(self.needs.kept_rows, self.needs.rows[trial.choice.need])
        self.pricing.keep_apart_from(Rivals(rows, trial.plan.paths, trial.plan.reason))

    def _lacking_room(self, trial: ModeTrial) -> Array:
        """By need: the Gb/s that it is short of for lack of room."""
        carried = trial.choice.take(self.needs.carried(trial.choice, trial.plan))
        return self.needs.missing(carried) * (self.pricing.reasons() == Reason.NO_CAPACITY)
