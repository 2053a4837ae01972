"""Take the cheapest modes. Where they do not fit, ration the spectrum, and fill what gaps are left."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.budget import Budget, Progress
from wdm_algos.kernels.reach import fewest_regenerators
from wdm_algos.model import Array, Network, Options, Plan, Ragged, Reason, Routes, Services, Status
from wdm_algos.model.bill import plan_cost
from wdm_algos.model.fibers import equip, unstated_fibers
from wdm_algos.model.kept import kept_part
from wdm_algos.model.lengths import path_km
from wdm_algos.model.services import lightpaths_of
from wdm_algos.modes.needs import Choice, Needs
from wdm_algos.modes.quotes import Quoter
from wdm_algos.modes.rationing import Rationing
from wdm_algos.modes.relaxations import farthest_services, top_slot_bound
from wdm_algos.modes.room import Room, room_beside, usage_of
from wdm_algos.routing.methods import HeadStart
from wdm_algos.sites.planning import plan_fewest_sites

# Choices are planned until their plans have this many hops in all, within these bounds. Gaps are filled so often.
TRIAL_HOPS, FEWEST_TRIALS, MOST_TRIALS, MOST_FILLINGS = 12_000, 2, 4, 4
# A link on which blocks did not pack gives up at most this share of its slots to the next choice.
MARGIN_STEP = 0.03
# Until a plan has shown better, a shared backup counts for this part of its block, with the weight of so many slots.
FIRST_SHARING, SHARING_WEIGHT = 0.5, 16
# Of the time that is left, the share for one choice, and for one plan where others may follow.
CHOOSING_SHARE, PLANNING_SHARE = 0.3, 0.5

Planner = Callable[[Network, Services, Options, HeadStart | None], Plan]


class Trial(NamedTuple):
    rank: tuple[float, ...]  # the aims, in their order
    choice: Choice
    plan: Plan  # of `Needs.lit(choice)`


def plan_modes(network: Network, services: Services, options: Options, planner: Planner, progress: Progress) -> Plan:
    """`planner` routes and assigns services whose modes are settled."""
    search = _ModeSearch(network, services, options, planner, progress)
    if options.minimize != "sites":
        plan = search.plan()
        if options.minimize == "wavelengths":
            plan = replace(plan, wavelengths_lower_bound=top_slot_bound(plan, search.quoter))
        return plan

    def plan_within(network: Network, options: Options) -> Plan:
        return _ModeSearch(network, services, options, planner, progress).plan()

    plan = plan_fewest_sites(network, farthest_services(search.needs), options, plan_within, progress)
    return replace(plan, cost_lower_bound=search.bound)


class _ModeSearch:
    def __init__(
        self, network: Network, services: Services, options: Options, planner: Planner, progress: Progress
    ) -> None:
        self.network, self.options, self.planner, self.progress = network, options, planner, progress
        self.needs = needs = Needs(network, services, options)
        self.quoter = Quoter(network, needs, options, progress)
        self.quotes, bound = self.quoter.cheapest()
        self.kept = replace(
            kept_part(equip(network, options), needs.in_modes(needs.kept_rows, needs.row_mode[needs.kept_rows])),
            options=options,
            unstated_fibers=unstated_fibers(network, options),
        )
        self.bound = round(bound + plan_cost(self.kept), 9)
        self.clock = Budget(None, options.time_limit, 0)
        lanes = len(network.links) * (2 if options.directed else 1)
        self.margin, self.sharing = np.zeros(lanes, np.int64), np.full(lanes, FIRST_SHARING)
        self.trials: list[Trial] = []

    @property
    def best(self) -> Trial:
        return min(self.trials, key=lambda trial: trial.rank)

    def plan(self) -> Plan:
        interrupted = False
        try:
            self._search()
        except KeyboardInterrupt:
            if not self.trials:
                raise
            interrupted = True
        plan = self.needs.finished(self.best.choice, self.best.plan, self.quoter.reasons())
        return replace(plan, options=self.options, cost_lower_bound=self.bound, interrupted=interrupted)

    def _search(self) -> None:
        needs, room = self.needs, room_beside(self.kept, self.needs.widths.min())
        cheapest = self.quoter.cheapest_choice(self.quotes)
        load = self._usage(cheapest, self.sharing / 2).sum(axis=0)
        # A node that is closed to all has been allowed for.
        counts = np.append(np.ones(len(self.margin), bool), self.kept.network.converter_limits > 0)
        if not np.isfinite(room.free[counts]).any() or not len(cheapest.need):
            self._try(cheapest, 1.0)
            return
        if (
            room.growth is None
            and (load <= room.free).all()
            and not self._learn(self._try(cheapest, PLANNING_SHARE), room)
        ):
            return
        rationing = Rationing(self.quoter, room, needs.gbps, self.progress)
        for _ in range(int(np.clip(TRIAL_HOPS // len(cheapest.paths.items), FEWEST_TRIALS, MOST_TRIALS))):
            choice = rationing.choose(self.margin, self.sharing, self.clock.part(CHOOSING_SHARE))
            trial = self._try(choice, PLANNING_SHARE if room.growth is None else 1.0)
            if room.growth is not None or not self._learn(trial, room) or not self.clock.seconds_left:
                break
        for _ in range(MOST_FILLINGS):
            if not self._fill_gaps():
                break

    def _try(self, choice: Choice, share: float, held: Plan | None = None) -> Trial:
        """The first services stay on their channels in `held`."""
        needs, seconds = self.needs, self.clock.part(share).seconds
        services = needs.lit(choice)
        start = HeadStart(Ragged.empty(2 * len(needs.kept_rows)).plus(choice.paths), self.margin * (held is None))
        options = replace(self.options, time_limit=seconds)
        plan = self.planner(self.network, services if held is None else _holding(services, held), options, start)
        plan = replace(plan, services=services)
        missing = needs.missing(choice.take(needs.carried(choice, plan))).sum()
        top = plan.wavelengths_used if options.minimize == "wavelengths" else 0
        rank = (round(missing, 6), top, plan_cost(plan), plan.channel_count, np.nansum(path_km(plan)))
        self.trials = [*sorted(self.trials, key=lambda trial: trial.rank)[:1], Trial(rank, choice, plan)]
        if plan.interrupted:
            raise KeyboardInterrupt
        return self.trials[-1]

    def _routes(self, choice: Choice) -> Routes:
        services = self.needs.in_modes(self.needs.rows[choice.need], choice.mode)
        return replace(self.quotes.routes, services=services, paths=choice.paths)

    def _usage(self, choice: Choice, sharing: Array) -> Array:
        routes, renewed = self._routes(choice), np.zeros(len(choice.paths.items), bool)
        fewest_regenerators(routes, renewed=renewed)
        return usage_of(routes, renewed, sharing)

    def _learn(self, trial: Trial, room: Room) -> bool:
        """Adjust `margin` and `sharing` to what the plan has shown. False if another choice promises nothing."""
        plan, routes, kept, lanes = trial.plan, self._routes(trial.choice), len(self.needs.kept_rows), len(self.margin)
        due = fewest_regenerators(routes).reshape(-1, 2).sum(axis=1)
        has = np.bincount(plan.converters.service, minlength=len(plan.services))[kept:]
        troubled = (plan.status[kept:] == Status.BLOCKED) | (has > due)
        if shares := bool(plan.hop_shared.any()):
            blocks = plan.channel_hops[plan.hop_shared[plan.channel_hops]]
            taken, asked = (
                np.bincount(plan.hop_lane[hops], plan.hop_slots[hops], lanes) for hops in (blocks, plan.hop_shared)
            )
            self.sharing = (taken + SHARING_WEIGHT * taken.sum() / asked.sum()) / (asked + SHARING_WEIGHT)
        free = room.free[:lanes]
        fullness, wanted = (
            self._usage(trial.choice, self.sharing).sum(axis=0)[:lanes] / np.maximum(free, 1),
            np.zeros(lanes),
        )
        for service in np.flatnonzero(troubled).tolist():
            own = routes.hop_lane[routes.paths.start[2 * service] : routes.paths.start[2 * service + 2]]
            wanted[own[fullness[own].argmax()]] += routes.services.widths[service] / 2
        self.margin = self.margin + np.ceil(np.minimum(wanted * np.isfinite(free), MARGIN_STEP * free)).astype(np.int64)
        is_dear = trial.rank[0] > 0 or plan_cost(plan) > self._cheapest_cost()
        return bool(is_dear and (troubled.any() or shares))

    def _cheapest_cost(self) -> float:
        cost = self.quoter.covers(self.quotes.cost).cost
        return float(cost[np.isfinite(cost)].sum() + plan_cost(self.kept)) * (1 + 1e-9)

    def _fill_gaps(self) -> bool:
        """Hold what the best plan carries, and choose for the rest within the gaps. True if that carried more."""
        before, needs = self.best, self.needs
        carried = needs.carried(before.choice, before.plan)
        gbps = needs.missing(before.choice.take(carried)) * (self.quoter.reasons() == Reason.NO_CAPACITY)
        if not gbps.any():
            return False
        room = room_beside(before.plan, needs.widths.min())
        rationing = Rationing(self.quoter, room, gbps, self.progress)
        further = rationing.choose(
            np.zeros_like(self.margin), np.ones(len(self.margin)), self.clock.part(CHOOSING_SHARE)
        )
        if len(further.need):
            self._try(before.choice.take(carried).plus(further), PLANNING_SHARE, before.plan)
        return self.best.rank[0] < before.rank[0]


def _holding(services: Services, held: Plan) -> Services:
    """The services that `held` carries come first, and are kept as it has them."""
    carried = np.flatnonzero(held.status != Status.BLOCKED)
    others = services.given.take(lightpaths_of(np.arange(len(carried), len(services))))
    none = np.zeros(len(others.items), np.int32)
    return replace(
        services,
        given=held.paths.take(lightpaths_of(carried)).plus(others),
        given_by_nodes=services.given_by_nodes & (np.arange(2 * len(services)) >= 2 * len(carried)),
        kept_fiber=np.append(held.fiber, none),
        kept_wavelength=np.append(held.wavelength, none),
        kept_renewed=np.append(held.starts_segment & (held.hop_segment > 1), none > 0),
        kept_reason={at: int(reason) for at, reason in enumerate(held.reason[carried]) if reason},
    )
