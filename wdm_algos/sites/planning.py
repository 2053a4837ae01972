"""From the sites that reach needs to a plan. Further sites are added only where services are blocked without them."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations, islice

import numpy as np

from wdm_algos.budget import Budget, Progress
from wdm_algos.errors import InputError
from wdm_algos.model import Array, Network, Options, Plan, Reason, Routes, Services, Status
from wdm_algos.model.fibers import equip
from wdm_algos.model.kept import kept_converter_nodes
from wdm_algos.objective import Objective, objective_of
from wdm_algos.objective.aims import SITES, Aim
from wdm_algos.routing.methods import roomy_routes
from wdm_algos.sites.cover import default_iterations, fewest_sites

MOST_NODES = 3000
# Of a time limit: the share for choosing sites, and the share of the rest that each plan may take.
CHOOSING_SHARE, PLANNING_SHARE = 0.6, 0.5
# Sets of sites are tried until their plans have this many hops in all, within these bounds.
TRIAL_HOPS, FEWEST_TRIALS, MOST_TRIALS = 40_000, 6, 150
MOST_SETS = 20_000  # of those that are one site smaller than the best, and are looked through for one to try

Planner = Callable[[Network, Options], Plan]


def plan_fewest_sites(
    network: Network, services: Services, options: Options, planner: Planner, progress: Progress
) -> Plan:
    """`planner` routes and assigns the services on a network."""
    if len(network.nodes) > MOST_NODES:
        cause = f"--minimize sites takes at most {MOST_NODES:,} nodes, and the network has {len(network.nodes):,}"
        raise InputError(cause, "Choose the sites with max_converters in a --node-table.")
    started, limit = time.monotonic(), options.time_limit
    budget = Budget(options.iterations, limit and CHOOSING_SHARE * limit, default_iterations(len(network.nodes)))
    routes = roomy_routes(network, services, options, progress)
    forced = np.bincount(kept_converter_nodes(network, services), minlength=len(network.nodes)) > 0
    cover = fewest_sites(routes, forced, budget, progress)
    trials = _SiteTrials(network, options, planner, None if limit is None else started + limit)
    plan = trials.within(cover.sites, hurry=cover.interrupted)
    if _shortfall(plan) > _shortfall(routes) and not (plan.interrupted or cover.interrupted):
        plan = trials.improve(plan, cover.sites, forced, cover.cuts, _shortfall(routes))
    # The bound is for carrying all that has routes. Where less is carried, fewer sites may do.
    bound = cover.bound if _shortfall(plan) == _shortfall(routes) else int(forced.sum())
    # What is within reach where all nodes may convert gave way to others, whichever sites are closed now.
    gave_way = (plan.status == Status.BLOCKED) & (plan.reason == Reason.OUT_OF_REACH) & _has_routes(plan, routes)
    return replace(
        plan,
        reason=np.where(gave_way, Reason.NO_CAPACITY, plan.reason).astype(np.int8),
        converters_lower_bound=0,  # what was proven holds only within the sites
        network=replace(plan.network, nodes=equip(network, options).nodes),
        options=options,
        converter_sites_lower_bound=max(bound, trials.bound),
        interrupted=plan.interrupted or cover.interrupted,
    )


def _has_routes(plan: Plan, routes: Routes) -> Array:
    """For each service of the plan. With equipment, `routes` has others that stand for the same demands."""
    if not plan.services.modes:
        return routes.status != Status.BLOCKED
    lost = {routes.services.demand_ids[at] for at in np.flatnonzero(routes.status == Status.BLOCKED).tolist()}
    return np.array([name not in lost for name in plan.services.demand_ids], bool)


def _shortfall(routes: Routes) -> tuple[float, ...]:
    return _objective(routes).shortfall(routes)


def _rank(plan: Plan) -> tuple[float, ...]:
    return _objective(plan).rank(plan)


class _OutOfReach(Aim):
    """Among plans on as few sites, one is better that does not blame on reach what its choice of sites has caused."""

    name = "services out of reach"

    def value(self, plan: Plan) -> int:
        return int(np.count_nonzero(plan.reason == Reason.OUT_OF_REACH))


def _objective(routes: Routes) -> Objective:
    """A trial may be made under other options, and is still judged by its sites."""
    whole = objective_of(replace(routes, options=replace(routes.options, minimize=SITES.name, sharing="auto")))
    return Objective(whole.carrying, (SITES, _OutOfReach(), whole.aims[1]))


class _SiteTrials:
    def __init__(self, network: Network, options: Options, planner: Planner, deadline: float | None) -> None:
        self.network, self.options, self.planner, self.deadline = network, options, planner, deadline
        self.candidates = equip(network, options).converter_limits > 0
        self.failed: list[Array] = []
        self.bound = 0

    def within(self, sites: Array, hurry: bool = False) -> Plan:
        nodes = zip(self.network.nodes, sites.tolist(), strict=True)
        closed = tuple(node if is_site else replace(node, max_converters=0) for node, is_site in nodes)
        seconds = None if self.deadline is None else PLANNING_SHARE * max(self.deadline - time.monotonic(), 0)
        options = replace(self.options, time_limit=0 if hurry else seconds)
        # With nothing closed, the engine may light fibers as it would for any plan. `exact` proves a bound then.
        if (sites == self.candidates).all() and options.algorithm != "exact":
            options = replace(options, minimize="converters")
        return self.planner(replace(self.network, nodes=closed), options)

    def improve(self, plan: Plan, cover: Array, forced: Array, cuts: list[Array], least: tuple[float, ...]) -> Plan:
        """Start from a plan that may convert anywhere, and keep those on fewer sites that carry as much."""
        self.best = plan
        try:
            anywhere = self.within(self.candidates)
            self.best, self.bound = min(plan, anywhere, key=_rank), anywhere.converter_sites_lower_bound or 0
            if anywhere.interrupted:
                raise KeyboardInterrupt
            self.failed += [cover] * (_shortfall(plan) > _shortfall(anywhere))
            cuts = cuts if _shortfall(self.best) == least else []
            sets = (sites for sites in self._likely_sets(anywhere, cover, forced) if self._has_hope(sites, cuts))
            count = min(max(TRIAL_HOPS // (len(plan.hop_path) + 1), FEWEST_TRIALS), MOST_TRIALS)
            for sites in islice(sets, count):
                if self.deadline is not None and time.monotonic() >= self.deadline:
                    break
                self._try(sites)
        except KeyboardInterrupt:
            return replace(self.best, interrupted=True)
        return self.best

    def _try(self, sites: Array) -> None:
        attempt = self.within(sites)
        if _shortfall(attempt) > _shortfall(self.best):
            self.failed.append(sites)
        self.best = min(self.best, attempt, key=_rank)
        if attempt.interrupted:
            raise KeyboardInterrupt

    def _has_hope(self, sites: Array, cuts: list[Array]) -> bool:
        if not self.bound <= sites.sum() < len(self.best.converter_sites) or any(
            (sites <= failed).all() for failed in self.failed
        ):
            return False
        return all((cut & sites).any() for cut in cuts)

    def _likely_sets(self, anywhere: Plan, cover: Array, forced: Array) -> Iterator[Array]:
        """The cover with ever more of the busiest nodes, then the best less each site, then any that are smaller."""
        nodes = np.arange(len(cover))
        busy = np.argsort(-np.bincount(anywhere.converters.node, minlength=len(nodes)), kind="stable")
        further = busy[~cover[busy] & self.candidates[busy]]
        for power in range(len(further).bit_length()):
            yield cover | np.isin(nodes, further[: 2**power])
        before = None
        while before is not self.best:
            before = self.best
            for node in busy[::-1]:
                if node in self.best.converter_sites and not forced[node]:
                    yield np.isin(nodes, self.best.converter_sites) & (nodes != node)
            free, size = busy[~forced[busy] & self.candidates[busy]], len(self.best.converter_sites) - forced.sum() - 1
            for chosen in islice(combinations(free, size), MOST_SETS) if size >= 0 else ():
                yield forced | np.isin(nodes, chosen)
