"""What no plan can beat, however its clients are groomed. The bounds of the planner hold only for one packing."""

from dataclasses import replace

import numpy as np

from wdm_algos.cost.bound import cost_bound
from wdm_algos.cost.rates import PORTS
from wdm_algos.grooming.bound.ends import ends_bound
from wdm_algos.grooming.pairs import Market
from wdm_algos.grooming.spare_room import SpareRoom
from wdm_algos.grooming.wishes import ANY
from wdm_algos.job import Job
from wdm_algos.model import Plan, Status
from wdm_algos.model.bill import plan_cost, tidy_cost
from wdm_algos.modes.planning import relaxed_services
from wdm_algos.objective import aim_of


def with_client_bounds(plan: Plan, job: Job, market: Market, spare: SpareRoom) -> Plan:
    circuits = market.circuits
    if job.options.grooming != "none":
        plan = _without_bounds_of_packing(plan, market)
    others, bound = circuits.others, plan_cost(spare.plan)
    if not others.kept.all():
        bound = relaxed_services(replace(job.unpriced(), services=others))[1]
    if prices := job.network.prices:
        bound = cost_bound(job.network, others, job.options, job.stop, bound)
        legs = len(circuits.waiting) + sum(len(own.legs) for own in circuits.clients.clients.values())
        bound += PORTS * legs * prices.cost("client_port")
    new = 0.0 if job.options.grooming == "hubs" else ends_bound(market, spare)
    return replace(plan, cost_lower_bound=tidy_cost(bound + new))


def _without_bounds_of_packing(plan: Plan, market: Market) -> Plan:
    circuits, options = market.circuits, plan.options
    if aim_of(options).sizes_spectrum:
        slots = np.array([mode.slots(options.spacing_ghz) for mode in plan.services.modes])
        rates = np.unique(circuits.rate[plan.client_status != Status.BLOCKED])
        narrowest = max((int(slots[circuits.room >= rate].min()) for rate in rates.tolist()), default=0)
        return replace(plan, wavelengths_lower_bound=max(narrowest, circuits.others.kept_top))
    # A carrier may ask more of its routes than any one of its clients, unless they differ only in their protection.
    is_alike = len({wish[1:] for wish in circuits.wishes if wish != ANY}) <= 1 and not circuits.clients.is_grouped.any()
    if plan.converter_sites_lower_bound and not is_alike:
        return replace(plan, converter_sites_lower_bound=0)
    return plan
