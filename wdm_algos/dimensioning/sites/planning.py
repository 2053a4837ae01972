"""From the sites that reach needs to a plan. Further sites are added only where services are blocked without them."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice

import numpy as np

from wdm_algos.dimensioning.sites.cover import default_iterations, fewest_sites
from wdm_algos.errors import InputError
from wdm_algos.job import Job
from wdm_algos.model import Array, Plan, Reason, Routes, Status
from wdm_algos.model.fibers import equip
from wdm_algos.model.kept import kept_converter_nodes
from wdm_algos.modes.planning import plan_modes, relaxed_services
from wdm_algos.objective import Objective, objective_of
from wdm_algos.objective.aims import PACKED_CHANNELS, SITES, Aim
from wdm_algos.routing.methods import roomy_routes

MOST_NODES = 3000
# Of a time limit: the share for choosing sites, and the share of the rest that each plan may take.
CHOOSING_SHARE, PLANNING_SHARE = 0.6, 0.5
# Sets of sites are tried until their plans have this many hops in all, within these bounds.
TRIAL_HOPS = 40_000
FEWEST_TRIALS, MOST_TRIALS = 6, 150
MOST_SETS = 20_000  # of those that are one site smaller than the best, and are looked through for one to try


def plan_fewest_sites(job: Job) -> Plan:
    network, options = job.network, job.options
    if len(network.nodes) > MOST_NODES:
        cause = f"--minimize sites takes at most {MOST_NODES:,} nodes, and the network has {len(network.nodes):,}"
        raise InputError(cause, "Choose the sites with max_converters in a --node-table.")
    services, cost_bound = relaxed_services(job) if job.services.modes else (job.services, None)
    job = replace(job, stop=job.stop.restarted())
    choosing = job.stop.time_share(CHOOSING_SHARE).or_default(default_iterations(len(network.nodes)))
    routes = roomy_routes(network, services, options, job.progress)
    forced = np.bincount(kept_converter_nodes(network, services), minlength=len(network.nodes)) > 0
    cover = fewest_sites(_without_groups(routes), forced, choosing, job.progress)

    trials = _SiteTrials(job, routes, cover.sites)
    if trials.shortfall(trials.best) > trials.shortfall(routes) and not job.stop.interrupted:
        with job.stop.catching():
            trials.improve(cover.sites, forced, cover.cuts, trials.shortfall(routes))
    plan = trials.best

    # The bound is for carrying all that has routes. Where less is carried, fewer sites may do.
    is_whole = trials.shortfall(plan) == trials.shortfall(routes) and not routes.reason[services.is_grouped].any()
    bound = cover.bound if is_whole else int(forced.sum())
    # What is within reach where all nodes may convert gave way to others, whichever sites are closed now.
    gave_way = (plan.status == Status.BLOCKED) & (plan.reason == Reason.OUT_OF_REACH) & _has_routes(plan, routes)
    return replace(
        plan,
        reason=np.where(gave_way, Reason.NO_CAPACITY, plan.reason).astype(np.int8),
        converters_lower_bound=0,  # what was proven holds only within the sites
        network=replace(plan.network, nodes=equip(network, options).nodes),
        options=options,
        converter_sites_lower_bound=max(bound, trials.bound),
        cost_lower_bound=cost_bound,
    )


def _without_groups(routes: Routes) -> Routes:
    """The cover asks of each service alone whether it has routes. Sites that its rivals force on it are added later."""
    rules = {service: replace(rule, groups=()) for service, rule in routes.services.rules.items()}
    return replace(routes, services=replace(routes.services, rules=rules))


def _has_routes(plan: Plan, routes: Routes) -> Array:
    """For each service of the plan. With equipment, `routes` has others that stand for the same demands."""
    if not plan.services.modes:
        return routes.status != Status.BLOCKED
    lost = {routes.services.demand_ids[at] for at in np.flatnonzero(routes.status == Status.BLOCKED).tolist()}
    return np.array([name not in lost for name in plan.services.demand_ids], bool)


class _OutOfReach(Aim):
    """Among plans on as few sites, one is better that does not blame on reach what its choice of sites has caused."""

    name = "services out of reach"

    def value(self, plan: Plan) -> int:
        return int(np.count_nonzero(plan.reason == Reason.OUT_OF_REACH))


class _SiteTrials:
    """`best` is the best plan so far, and at first the one within these `sites`."""

    def __init__(self, job: Job, routes: Routes, sites: Array) -> None:
        self.job, self.candidates = job, equip(job.network, job.options).converter_limits > 0
        whole = objective_of(routes).without(PACKED_CHANNELS)
        self.objective = Objective(whole.carrying, (SITES, _OutOfReach(), whole.aims[1]))
        self.shortfall = self.objective.shortfall
        self.failed: list[Array] = []
        self.bound = 0
        self.best = self._within(sites)

    def improve(self, cover: Array, forced: Array, cuts: list[Array], least: tuple[float, ...]) -> None:
        """Start from a plan that may convert anywhere, and keep those on fewer sites that carry as much."""
        first, anywhere = self.best, self._within(self.candidates)
        self.best, self.bound = self.objective.best(first, anywhere), anywhere.converter_sites_lower_bound or 0
        if self.shortfall(first) > self.shortfall(anywhere):
            self.failed.append(cover)
        cuts = cuts if self.shortfall(self.best) == least else []
        sets = (sites for sites in self._likely_sets(anywhere, cover, forced) if self._has_hope(sites, cuts))
        for sites in islice(sets, min(max(TRIAL_HOPS // (len(first.hop_path) + 1), FEWEST_TRIALS), MOST_TRIALS)):
            if self.job.stop.is_due:
                break
            attempt = self._within(sites, self.best)
            if self.shortfall(attempt) > self.shortfall(self.best):
                self.failed.append(sites)
            self.best = self.objective.best(self.best, attempt)

    def _within(self, sites: Array, rival: Plan | None = None) -> Plan:
        network, options, stop = self.job.network, self.job.options, self.job.stop.time_share(PLANNING_SHARE)
        nodes = zip(network.nodes, sites.tolist(), strict=True)
        closed = tuple(node if is_site else replace(node, max_converters=0) for node, is_site in nodes)
        # With nothing closed, the engine may add fibers as it would for any plan. `exact` proves a bound then.
        if (sites == self.candidates).all() and options.algorithm != "exact":
            options = replace(options, minimize="converters")
        job = replace(self.job, network=replace(network, nodes=closed), options=options, stop=stop, rival=rival)
        return plan_modes(job) if job.services.modes else job.route_and_assign()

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
