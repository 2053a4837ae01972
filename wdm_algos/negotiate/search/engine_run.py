"""One run of the engine on fibers that are settled: build, start, search, polish."""

from dataclasses import replace
from functools import partial

import numpy as np

from wdm_algos.bounds.plan_bounds import free_services
from wdm_algos.bounds.stars import star_bound
from wdm_algos.bounds.ties import kept_converters
from wdm_algos.bounds.wavelength_bounds import wavelengths_bound
from wdm_algos.budget import Progress
from wdm_algos.model import Plan, Routes, Status
from wdm_algos.model.fibers import with_wavelengths
from wdm_algos.negotiate.moves.auction import Auction, auction_of
from wdm_algos.negotiate.moves.negotiation import Negotiation
from wdm_algos.negotiate.search.converter_search import FewestConverters
from wdm_algos.negotiate.search.effort import (
    AFTER_STARTS,
    BOUND_SHARE,
    FEW_HOPS_TO_BALANCE,
    FIRST_PACKING,
    NODE_LIMITS_SHARE,
    PACKING_SHARE,
    PARTITIONING_GAP,
    PARTITIONING_SHARE,
    ROUGH_PACKING,
)
from wdm_algos.negotiate.search.polish import polished_plan
from wdm_algos.negotiate.search.reinforced_search import ReinforcedSearch, can_reinforce
from wdm_algos.negotiate.search.schedule import ADMISSION, NO_CONVERSION
from wdm_algos.negotiate.search.team import run_team, team_seeds
from wdm_algos.negotiate.search.wavelength_search import FewestWavelengths, ample_wavelengths, first_fit
from wdm_algos.negotiate.starts.packing import can_pack, may_run_out, packed_plan
from wdm_algos.negotiate.starts.partitioning import can_partition, partitioned_plan
from wdm_algos.stop import Stop


def fewest_converters(auction: Auction, stop: Stop, progress: Progress, enough: int = 0) -> Plan:
    """The search also ends on reaching `enough` converters."""
    routes = auction.routes
    # A reinforced search takes both cores.
    first, seeds = (
        (ReinforcedSearch, team_seeds(routes)[:1]) if can_reinforce(auction) else (FewestConverters, team_seeds(routes))
    )
    team = [first(Negotiation(auction, seeds[0]), stop, enough)]
    if not team[0].is_unbeatable and can_pack(routes) and not (auction.earlier or auction.holds_fibers):
        packed = packed_plan(routes, stop.part(FIRST_PACKING), progress, auction.capacity.shape[1])
        start = Negotiation(auction_of(packed.as_routes(), packed), seeds[0])
        team = [min(team[0], FewestConverters(start, stop, enough), key=lambda member: member.score)]
        auction = team[0].negotiation.auction
    if not (team[0].is_unbeatable or stop.interrupted):
        # Where routes can move, so can the bound.
        least = kept_converters(routes) + int(auction.due.sum())
        team[0].floor = max(enough, least if auction.movable.any() or auction.may_block else star_bound(routes))
    if not team[0].is_unbeatable and stop.spent(0) < 1:
        team += [
            FewestConverters(Negotiation(auction, seed), stop, team[0].floor, may_pack=False) for seed in seeds[1:]
        ]
    leader = run_team(team, progress)
    return polished_plan(leader.negotiation, leader.best, stop)


def rough_plan(auction: Auction, stop: Stop, progress: Progress) -> Plan:
    """A valid plan for little work: a skyline where there can be one, and otherwise one short search."""
    routes = auction.routes
    if can_pack(routes):
        is_balanced = auction.earlier is not None and len(routes.hop_path) > FEW_HOPS_TO_BALANCE
        packed = packed_plan(routes, stop.part(ROUGH_PACKING), progress, auction.capacity.shape[1], is_balanced)
        auction, stop = auction_of(packed.as_routes(), packed), stop.part(0)
    floor = kept_converters(routes) + int(auction.due.sum())
    search = run_team([FewestConverters(Negotiation(auction, team_seeds(routes)[0]), stop, floor)], progress)
    return search.negotiation.plan(search.best)


def with_waiting_admitted(auction: Auction) -> Plan:
    """The earlier plan stays. A service that waits joins it, the longest first, if it fits with the converters due."""
    negotiation = Negotiation(auction, team_seeds(auction.routes)[0])
    waiting = negotiation.order[~negotiation.state.paths.carried[negotiation.order]]
    hops = auction.routes.paths.sizes.reshape(-1, 2).sum(axis=1)[waiting]
    negotiation.set_costs(1, 0)
    negotiation.sweep(ADMISSION, 1, waiting[np.argsort(-hops, kind="stable")])
    if negotiation.has_fibers() or negotiation.settle(ADMISSION._replace(content_visits=0.0)):
        return negotiation.plan(negotiation.placement())
    return settled_plan(auction)


def settled_plan(auction: Auction) -> Plan:
    """Each service takes the best free channels that it finds, with any converters. Nothing is negotiated."""
    search = FewestConverters(Negotiation(auction, team_seeds(auction.routes)[0]), Stop(0), 0)
    return search.negotiation.plan(search.best)


def fewest_wavelengths(routes: Routes, stop: Stop, progress: Progress, enough: int | None = None) -> Plan:
    """The search ends at the lower bound, or else at `enough` wavelengths, and then no bound is worked out."""
    auction, first = first_fit(routes, _within_node_limits(routes, stop, progress))
    carried = Negotiation(auction, team_seeds(routes)[0]).plan(first).as_routes() if auction.may_block else routes
    bound = wavelengths_bound(carried, free_services(carried), stop.time_share(BOUND_SHARE)) if enough is None else None
    floor = enough or bound or 0
    if routes.services.widest > 1 and (top := max(auction.routes.network.links[0].wavelengths)) > floor:
        starts = _Starts(auction.routes, top)
        starts.search(stop, progress, floor)
        if starts.best:
            auction, first = first_fit(routes, starts.best)
        stop = stop.part(1.0 if stop.seconds else AFTER_STARTS)
    seeds = team_seeds(routes)
    team = [FewestWavelengths(Negotiation(auction, seed), stop, first, floor) for seed in seeds]
    leader = run_team(team, progress)
    leader.negotiation.open_wavelengths(int(leader.score[0]))
    plan = polished_plan(leader.negotiation, leader.best, stop, NO_CONVERSION, wavelengths_lower_bound=bound)
    return replace(plan, network=with_wavelengths(plan.network, max(plan.wavelengths_used, 1)))


class _Starts:
    """The lowest of the skylines and partitionings that carry all that the routes carry."""

    def __init__(self, routes: Routes, top: int) -> None:
        self.routes, self.top = routes, top
        self.best: Plan | None = None

    def search(self, stop: Stop, progress: Progress, floor: int) -> None:
        routes, packs, partitioned = self.routes, can_pack(self.routes), False
        with stop.catching():
            if packs:
                self._take(packed_plan(routes, stop.part(FIRST_PACKING), progress, floor))
            if can_partition(routes) and self.top > floor * PARTITIONING_GAP and not stop.interrupted:
                plan_grid = partial(fewest_wavelengths, progress=progress)
                partitioned = self._take(partitioned_plan(routes, stop.part(PARTITIONING_SHARE), plan_grid))
            if packs and not partitioned and self.top > floor and not stop.interrupted:
                self._take(packed_plan(routes, stop.part(PACKING_SHARE), progress, floor))

    def _take(self, plan: Plan | None) -> bool:
        if (
            plan
            and plan.count(Status.BLOCKED) == self.routes.count(Status.BLOCKED)
            and plan.wavelengths_used < self.top
        ):
            self.best, self.top = plan, plan.wavelengths_used
        return plan is not None and plan is self.best


def _within_node_limits(routes: Routes, stop: Stop, progress: Progress) -> Plan | None:
    """Where nodes can run out of regenerators, a plan on ample wavelengths settles who gets them."""
    if not may_run_out(routes):
        return None
    ample = replace(routes, network=with_wavelengths(routes.network, ample_wavelengths(routes)))
    return fewest_converters(auction_of(ample), stop.part(NODE_LIMITS_SHARE), progress)
