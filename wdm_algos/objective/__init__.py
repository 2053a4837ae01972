"""What makes one plan better than another: its aims, in order."""

from dataclasses import dataclass, replace

import numpy as np

from wdm_algos.model import Array, Network, Options, Plan, Routes, Status
from wdm_algos.objective import aims
from wdm_algos.objective.aims import Aim, Shortfall

_BY_OPTION = {aim.name: aim for aim in (aims.CONVERTERS, aims.WAVELENGTHS, aims.SITES, aims.COST)}
_BY_JOB = {aim.name: aim for aim in (aims.ADMS, aims.CROSS_CONNECTS)}


@dataclass(frozen=True)
class Objective:
    """Traffic comes first, by the aims of `carrying`. The first of the other `aims` is what `optimal` is about."""

    carrying: tuple[Shortfall, ...]
    aims: tuple[Aim, ...] = ()

    @property
    def first(self) -> Aim:
        return self.aims[0]

    def shortfall(self, routes: Routes) -> tuple[float, ...]:
        return tuple(aim.value(routes) for aim in self.carrying)

    def rank(self, plan: Plan) -> tuple[float, ...]:
        """The better of two plans has the lower rank."""
        return *self.shortfall(plan), *(aim.value(plan) for aim in self.aims)

    def best(self, *plans: Plan) -> Plan:
        """The first among equals."""
        return min(plans, key=self.rank)

    def without(self, *dropped: Aim) -> "Objective":
        """For a search that has no say in these aims."""
        carrying = tuple(aim for aim in self.carrying if aim not in dropped)
        return Objective(carrying, tuple(aim for aim in self.aims if aim not in dropped))

    def with_bounds(self, plan: Plan) -> Plan:
        """The plan with its lower bounds and `optimal` filled in. What its algorithm proved is kept."""
        for aim in self.aims:
            plan = aim.bounded(plan)
        return replace(plan, optimal=(plan.optimal or self.first.is_proven(plan)) and not plan.count(Status.BLOCKED))

    def what_is_proven(self, plan: Plan) -> str:
        if plan.count(Status.BLOCKED):
            return f"valid, but {'traffic is' if aims.MISSING_GBPS in self.carrying else 'services are'} blocked"
        least, scope = self.first.least(plan), self.first.scope(plan)
        if plan.optimal:
            return f"optimal: {least} possible{scope}"
        return f"valid, not proven to have the {least}{scope if self.first is aims.COST else ''}"


def aim_of(options: Options) -> Aim:
    """The aim that `--minimize` names."""
    return _BY_OPTION[options.minimize]


def objective_of(routes: Routes) -> Objective:
    """That of the planning rules, for these options and services."""
    named, priced = aim_of(routes.options), bool(routes.services.modes)
    carrying: list[Shortfall] = [aims.MISSING_GBPS if priced else aims.BLOCKED]
    order: list[Aim] = []
    if isinstance(routes, Plan) and routes.aim:
        order.append(aims.DESIGN_WAVELENGTHS if named.sizes_spectrum else _BY_JOB[routes.aim])
    elif named not in (aims.CONVERTERS, aims.COST):
        order.append(named)
    if named is aims.SITES:
        # Only here does the search decide who is protected: a backup may need a site that its working path does not.
        carrying.append(aims.UNPROTECTED)
    if priced or named is aims.COST:
        order.append(aims.COST)
    elif packs_backups(routes):
        order.append(aims.PACKED_CHANNELS)
    order.append(aims.REGENERATORS if named.sizes_spectrum else aims.CONVERTERS)
    order += (aims.FIBERS, aims.CHANNELS, aims.LENGTH) if priced else lesser_aims(routes.options)
    return Objective(tuple(carrying), tuple(order))


def packs_backups(routes: Routes) -> bool:
    """Whether shared backups are held to their tightest packing."""
    options = routes.options
    return options.sharing == "max" and not aim_of(options).sizes_spectrum and bool(routes.hop_shared.any())


def lesser_aims(options: Options) -> tuple[Aim, Aim]:
    return (aims.LENGTH, aims.CHANNELS) if options.routing == "shortest" else (aims.CHANNELS, aims.LENGTH)


# Once modes and sites are settled, these two aims are all that is left of any objective.
ASSIGNMENT = Objective((aims.BLOCKED,), (aims.CONVERTERS,))


def with_bounds(plan: Plan) -> Plan:
    """The plan with its bounds and `optimal` filled in."""
    return objective_of(plan).with_bounds(plan)


def what_is_proven(plan: Plan) -> str:
    """Such as "optimal: fewest converters possible", or "valid, not proven to have the fewest converters"."""
    return objective_of(plan).what_is_proven(plan)


def unstated_fibers(network: Network, options: Options) -> Array:
    """The links on which `--fibers auto` installs as many fibers as it takes."""
    automatic = options.fibers == "auto" and not aim_of(options).sizes_spectrum
    return np.array([automatic and link.fibers is None and len(link.wavelengths) < 2 for link in network.links], bool)
