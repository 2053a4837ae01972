"""What no plan can beat, however its clients are groomed. The bounds of the planner hold only for one packing."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from wdm_algos.cost.bound import cost_bound
from wdm_algos.cost.rates import PORTS
from wdm_algos.grooming.bound.ends import ends_bound
from wdm_algos.grooming.bound.hubs import hubs_bound
from wdm_algos.grooming.bound.line import has_line_cost, line_traffic
from wdm_algos.grooming.bound.slots import top_slot_bound
from wdm_algos.grooming.circuits import Circuits
from wdm_algos.grooming.packing.packer import Packer
from wdm_algos.grooming.pairs import Market
from wdm_algos.grooming.quotes import Quotes
from wdm_algos.grooming.spare_room import SpareRoom
from wdm_algos.grooming.wishes import ANY
from wdm_algos.job import Job
from wdm_algos.model import Plan
from wdm_algos.model.bill import plan_cost, tidy_cost
from wdm_algos.model.fibers import equip
from wdm_algos.model.kept import kept_part
from wdm_algos.modes.planning import relaxed_services
from wdm_algos.objective import aim_of
from wdm_algos.stop import Stop


def client_cost_bound(job: Job, enough: float = math.inf) -> float:
    """No plan for this task with clients has a lower `whole_cost`. See `cost_bound` for `enough`."""
    circuits = Circuits(job.services, job.options)
    market = Market(circuits, Quotes(job), Packer(job.stop))
    kept = kept_part(equip(job.network, job.options), circuits.others, job.options)
    return CostBound(job, market, SpareRoom(kept, circuits, circuits.clients)).whole(enough)


def with_client_bounds(search: Callable[[float], Plan], job: Job, market: Market, spare: SpareRoom) -> Plan:
    """The plan that `search` makes, given `CostBound.new`. The line gets its bound meanwhile."""
    bound = CostBound(job, market, spare)
    with ThreadPoolExecutor(1) as thread:
        whole = thread.submit(bound.whole)
        try:
            plan = search(bound.new)
        except BaseException:
            job.stop.note(interrupted=True)  # so that the thread ends
            raise
        with job.stop.catching():
            whole.result()
    if job.options.grooming != "none":
        plan = _without_bounds_of_packing(plan, market, spare, job.stop)
    return replace(plan, cost_lower_bound=whole.result())


class CostBound:
    """`new` bounds the transceivers of the new carriers and the ports of the waiting clients."""

    def __init__(self, job: Job, market: Market, spare: SpareRoom) -> None:
        self.job, circuits, prices = job, market.circuits, job.network.prices
        leg = PORTS * prices.cost("client_port") if prices else 0.0
        has_hubs = job.options.grooming == "hubs"
        self.open = (hubs_bound if has_hubs else ends_bound)(market, spare)
        self.ports = 0.0 if has_hubs else leg * len(circuits.waiting)  # those that no choice changes
        self.new = self.open + self.ports
        self.ports += leg * sum(len(own.legs) for own in circuits.clients.clients.values())
        if circuits.others.kept.all():
            self.open += plan_cost(spare.plan)
        else:
            self.open += relaxed_services(replace(job.unpriced(), services=circuits.others))[1]
        self.traffic = line_traffic(market, spare) if has_line_cost(job.network, job.options) else None

    def whole(self, enough: float = math.inf) -> float:
        """It touches nothing that a search changes, so it may run beside one."""
        job, bound = self.job, self.open
        if self.traffic is not None:
            bound = cost_bound(job.network, self.traffic, job.options, job.stop.restarted(), bound, enough - self.ports)
        return tidy_cost(bound + self.ports)


def _without_bounds_of_packing(plan: Plan, market: Market, spare: SpareRoom, stop: Stop) -> Plan:
    circuits = market.circuits
    if aim_of(plan.options).sizes_spectrum:
        return replace(plan, wavelengths_lower_bound=top_slot_bound(plan, market, spare, stop.finishing()))
    # A carrier may ask more of its routes than any one of its clients, unless they differ only in their protection.
    is_alike = len({wish[1:] for wish in circuits.wishes if wish != ANY}) <= 1 and not circuits.clients.is_grouped.any()
    if plan.converter_sites_lower_bound and not is_alike:
        return replace(plan, converter_sites_lower_bound=0)
    return plan
