"""One run of the engine on fibers that are settled: build, start, search, polish."""

from dataclasses import replace

from wdm_algos.bounds.plan_bounds import free_services
from wdm_algos.bounds.stars import star_bound
from wdm_algos.bounds.ties import kept_converters
from wdm_algos.bounds.wavelength_bounds import wavelengths_bound
from wdm_algos.budget import Budget, Progress
from wdm_algos.model import Plan, Routes, Status
from wdm_algos.model.fibers import with_wavelengths
from wdm_algos.model.network import NO_LIMIT
from wdm_algos.negotiate.auction import Auction, auction_of
from wdm_algos.negotiate.converter_search import FewestConverters
from wdm_algos.negotiate.effort import NODE_LIMITS_SHARE, PACKING_SHARE
from wdm_algos.negotiate.negotiation import Negotiation
from wdm_algos.negotiate.packing import can_pack, packed_plan
from wdm_algos.negotiate.polish import polished_plan
from wdm_algos.negotiate.schedule import NO_CONVERSION
from wdm_algos.negotiate.team import run_team, team_seeds
from wdm_algos.negotiate.wavelength_search import FewestWavelengths, ample_wavelengths, first_fit


def fewest_converters(auction: Auction, budget: Budget, progress: Progress, enough: int = 0) -> Plan:
    """The search also ends on reaching `enough` converters."""
    routes = auction.routes
    seeds = team_seeds(routes)
    team = [FewestConverters(Negotiation(auction, seeds[0]), budget, enough)]
    if not team[0].is_unbeatable:
        # Where routes can move, so can the bound.
        least = kept_converters(routes) + int(auction.due.sum())
        team[0].floor = max(enough, least if auction.movable.any() or auction.may_block else star_bound(routes))
    if not team[0].is_unbeatable and budget.spent(0) < 1:
        team += [FewestConverters(Negotiation(auction, seed), budget, team[0].floor) for seed in seeds[1:]]
    leader, interrupted = run_team(team, progress)
    return polished_plan(leader.negotiation, leader.best, interrupted)


def fewest_wavelengths(routes: Routes, budget: Budget, progress: Progress, enough: int | None = None) -> Plan:
    """The search ends at the lower bound, or else at `enough` wavelengths, and then no bound is worked out."""
    auction, first = first_fit(routes, _within_node_limits(routes, budget, progress))
    carried = (
        Routes(**Negotiation(auction, team_seeds(routes)[0]).plan(first).as_fields()) if auction.may_block else routes
    )
    bound = wavelengths_bound(carried, free_services(carried)) if enough is None else None
    if can_pack(routes) and (top := max(auction.routes.network.links[0].wavelengths)) > (enough or bound or 0):
        packed = packed_plan(auction.routes, budget.part(PACKING_SHARE), progress, enough or bound or 0)
        if (
            len(packed.hop_path)
            and packed.count(Status.BLOCKED) == routes.count(Status.BLOCKED)
            and packed.wavelengths_used < top
        ):
            auction, first = first_fit(routes, packed)
        budget = budget.part(0.0 if packed.interrupted else 1.0 if budget.seconds else 1 - PACKING_SHARE)
    seeds = team_seeds(routes)
    team = [FewestWavelengths(Negotiation(auction, seed), budget, first, enough or bound or 0) for seed in seeds]
    leader, interrupted = run_team(team, progress)
    leader.negotiation.offer(int(leader.score[0]))
    plan = polished_plan(leader.negotiation, leader.best, interrupted, NO_CONVERSION, wavelengths_lower_bound=bound)
    return replace(plan, network=with_wavelengths(plan.network, max(plan.wavelengths_used, 1)))


def _within_node_limits(routes: Routes, budget: Budget, progress: Progress) -> Plan | None:
    """Where nodes can run out of regenerators, a plan on ample wavelengths settles who gets them."""
    limits = routes.network.converter_limits
    if not routes.services.has_reach.any() or not ((limits > 0) & (limits < NO_LIMIT)).any():
        return None
    ample = replace(routes, network=with_wavelengths(routes.network, ample_wavelengths(routes)))
    return fewest_converters(auction_of(ample), budget.part(NODE_LIMITS_SHARE), progress)
