"""One run of the engine on fibers that are settled: build, start, search, polish."""

from dataclasses import replace
from functools import partial

from wdm_algos.bounds.plan_bounds import free_services
from wdm_algos.bounds.stars import star_bound
from wdm_algos.bounds.ties import kept_converters
from wdm_algos.bounds.wavelength_bounds import wavelengths_bound
from wdm_algos.budget import Budget, Progress
from wdm_algos.model import Plan, Routes, Status
from wdm_algos.model.fibers import with_wavelengths
from wdm_algos.negotiate.auction import Auction, auction_of
from wdm_algos.negotiate.converter_search import FewestConverters
from wdm_algos.negotiate.effort import (
    AFTER_STARTS,
    FIRST_PACKING,
    NODE_LIMITS_SHARE,
    PACKING_SHARE,
    ROUGH_PACKING,
    STRATA_GAP,
    STRATA_SHARE,
)
from wdm_algos.negotiate.negotiation import Negotiation
from wdm_algos.negotiate.packing import can_pack, may_run_out, packed_plan
from wdm_algos.negotiate.polish import polished_plan
from wdm_algos.negotiate.schedule import NO_CONVERSION
from wdm_algos.negotiate.strata import can_stratify, stratified_plan
from wdm_algos.negotiate.team import run_team, team_seeds
from wdm_algos.negotiate.wavelength_search import FewestWavelengths, ample_wavelengths, first_fit


def fewest_converters(auction: Auction, budget: Budget, progress: Progress, enough: int = 0) -> Plan:
    """The search also ends on reaching `enough` converters."""
    routes = auction.routes
    seeds = team_seeds(routes)
    team = [FewestConverters(Negotiation(auction, seeds[0]), budget, enough)]
    if not team[0].is_unbeatable and can_pack(routes) and not (auction.earlier or auction.holds_fibers):
        packed = packed_plan(routes, budget.part(FIRST_PACKING), progress, auction.capacity.shape[1])
        start = Negotiation(auction_of(Routes(**packed.as_fields()), packed), seeds[0])
        team = [min(team[0], FewestConverters(start, budget, enough), key=lambda member: member.score)]
        auction = team[0].negotiation.auction
        if packed.interrupted:
            return polished_plan(team[0].negotiation, team[0].best, True)
    if not team[0].is_unbeatable:
        # Where routes can move, so can the bound.
        least = kept_converters(routes) + int(auction.due.sum())
        team[0].floor = max(enough, least if auction.movable.any() or auction.may_block else star_bound(routes))
    if not team[0].is_unbeatable and budget.spent(0) < 1:
        team += [
            FewestConverters(Negotiation(auction, seed), budget, team[0].floor, may_pack=False) for seed in seeds[1:]
        ]
    leader, interrupted = run_team(team, progress)
    return polished_plan(leader.negotiation, leader.best, interrupted)


def rough_plan(auction: Auction, budget: Budget, progress: Progress) -> Plan:
    """A valid plan for little work: a skyline where there can be one, and otherwise one short search."""
    routes, interrupted = auction.routes, False
    if can_pack(routes):
        packed = packed_plan(routes, budget.part(ROUGH_PACKING), progress, auction.capacity.shape[1])
        auction, budget = auction_of(Routes(**packed.as_fields()), packed), budget.part(0)
        interrupted = packed.interrupted
    floor = kept_converters(routes) + int(auction.due.sum())
    search, stopped = run_team([FewestConverters(Negotiation(auction, team_seeds(routes)[0]), budget, floor)], progress)
    return search.negotiation.plan(search.best, interrupted=interrupted or stopped)


def fewest_wavelengths(routes: Routes, budget: Budget, progress: Progress, enough: int | None = None) -> Plan:
    """The search ends at the lower bound, or else at `enough` wavelengths, and then no bound is worked out."""
    auction, first = first_fit(routes, _within_node_limits(routes, budget, progress))
    carried = (
        Routes(**Negotiation(auction, team_seeds(routes)[0]).plan(first).as_fields()) if auction.may_block else routes
    )
    bound = wavelengths_bound(carried, free_services(carried)) if enough is None else None
    floor, interrupted = enough or bound or 0, False
    if routes.services.widest > 1 and (top := max(auction.routes.network.links[0].wavelengths)) > floor:
        starts = _Starts(auction.routes, top)
        starts.search(budget, progress, floor)
        if starts.best:
            auction, first = first_fit(routes, starts.best)
        interrupted = starts.interrupted
        budget = budget.part(0.0 if interrupted else 1.0 if budget.seconds else AFTER_STARTS)
    seeds = team_seeds(routes)
    team = [FewestWavelengths(Negotiation(auction, seed), budget, first, floor) for seed in seeds]
    leader, stopped = run_team(team, progress)
    interrupted |= stopped
    leader.negotiation.offer(int(leader.score[0]))
    plan = polished_plan(leader.negotiation, leader.best, interrupted, NO_CONVERSION, wavelengths_lower_bound=bound)
    return replace(plan, network=with_wavelengths(plan.network, max(plan.wavelengths_used, 1)))


class _Starts:
    """The lowest of the skylines and strata that carry all that the routes carry."""

    def __init__(self, routes: Routes, top: int) -> None:
        self.routes, self.top, self.interrupted = routes, top, False
        self.best: Plan | None = None

    def search(self, budget: Budget, progress: Progress, floor: int) -> None:
        routes, packs, stratified = self.routes, can_pack(self.routes), False
        try:
            if packs:
                self._take(packed_plan(routes, budget.part(FIRST_PACKING), progress, floor))
            if can_stratify(routes) and self.top > floor * STRATA_GAP:
                plan_grid = partial(fewest_wavelengths, progress=progress)
                stratified = self._take(stratified_plan(routes, budget.part(STRATA_SHARE), plan_grid))
            if packs and not stratified and self.top > floor:
                self._take(packed_plan(routes, budget.part(PACKING_SHARE), progress, floor))
        except KeyboardInterrupt:
            self.interrupted = True

    def _take(self, plan: Plan | None) -> bool:
        if (
            plan
            and plan.count(Status.BLOCKED) == self.routes.count(Status.BLOCKED)
            and plan.wavelengths_used < self.top
        ):
            self.best, self.top = plan, plan.wavelengths_used
        if plan and plan.interrupted:
            raise KeyboardInterrupt
        return plan is not None and plan is self.best


def _within_node_limits(routes: Routes, budget: Budget, progress: Progress) -> Plan | None:
    """Where nodes can run out of regenerators, a plan on ample wavelengths settles who gets them."""
    if not may_run_out(routes):
        return None
    ample = replace(routes, network=with_wavelengths(routes.network, ample_wavelengths(routes)))
    return fewest_converters(auction_of(ample), budget.part(NODE_LIMITS_SHARE), progress)
