"""What a plan with equipment carries, and the transceivers that it takes. This is the one place that counts them."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from wdm_algos.model.demands import GBPS_TOLERANCE as GBPS_TOLERANCE
from wdm_algos.model.plan import Plan, Routes, Status
from wdm_algos.model.ragged import Array
from wdm_algos.model.services import Protection, Services

# Sums of prices differ in their last digits with the order of adding.
COST_DIGITS = 13


class Stock(NamedTuple):
    """One entry for each node and mode that has transceivers."""

    node: Array
    mode: Array
    at_ends: Array
    in_regenerators: Array
    cost: Array


def tidy_cost(cost: float) -> float:
    """Rounded to significant digits, and not to decimals, because the unit of cost is the user's."""
    return float(f"{cost:.{COST_DIGITS}g}")


def tidy_costs(costs: Array) -> Array:
    values, which = np.unique(costs, return_inverse=True)
    return np.array([tidy_cost(value) for value in values.tolist()], np.float64)[which]


def cost_difference(cost: float, other: float) -> float:
    """Without the digits that the larger of the two does not have."""
    larger = max(abs(cost), abs(other))
    return round(cost - other, COST_DIGITS - 1 - math.floor(math.log10(larger))) if larger else 0.0


def demand_sizes(services: Services) -> Array:
    """The Gb/s of each demand, numbered as in `Services.demand`."""
    assert services.demands.gbps is not None
    return services.demands.gbps


def uncovered_gbps(services: Services, counted: Array) -> Array:
    """For each demand, what the `counted` services leave of it."""
    return services.demands.missing(np.nan_to_num(services.by_mode("gbps")) * counted)


def service_gbps(services: Services) -> Array:
    """Its mode's rate. A service without a mode has what is missing of its demand."""
    missing = uncovered_gbps(services, np.ones(len(services), bool))[services.demand]
    return np.where(services.has_mode, services.by_mode("gbps"), missing)


def gbps_asked(services: Services) -> float:
    """Of an input. For a plan, whose services may carry a client several times over, see `plan_gbps`."""
    is_carrier = np.isin(np.arange(len(services.demands)), services.demand[services.is_for_clients])
    return float(demand_sizes(services)[~is_carrier].sum())


def gbps_carried(routes: Routes) -> float:
    """A demand counts for no more than it asked, and a client once."""
    return plan_gbps(routes) - gbps_missing(routes)


def gbps_missing(routes: Routes) -> float:
    return float(uncovered_gbps(routes.services, routes.status != Status.BLOCKED).sum())


def plan_gbps(routes: Routes) -> float:
    """What was asked for."""
    if not isinstance(routes, Plan) or routes.clients is None:
        return float(demand_sizes(routes.services).sum())
    return gbps_asked(routes.services) + float(
        demand_sizes(routes.clients)[routes.client_status != Status.BLOCKED].sum()
    )


def end_transceivers(routes: Routes) -> Array:
    """How many each service has at either end. A shared backup uses those of its working path."""
    has_own = (routes.services.protection == Protection.DEDICATED) & (routes.status == Status.PLANNED)
    return (routes.status != Status.BLOCKED).astype(np.int64) + has_own


def service_transceivers(plan: Plan) -> Array:
    regenerators = np.bincount(plan.converters.service, minlength=len(plan.services))
    return 2 * (end_transceivers(plan) + regenerators) * plan.services.has_mode


def service_cost(plan: Plan) -> Array:
    return service_transceivers(plan) * np.nan_to_num(plan.services.by_mode("cost"))


def plan_cost(plan: Plan) -> float:
    return tidy_cost(service_cost(plan).sum())


def stock(plan: Plan, counted: Array | None = None) -> Stock:
    """Of the `counted` services, or else of all."""
    services, converters, kinds = plan.services, plan.converters, len(plan.services.modes)
    assert services.mode is not None
    chosen = (plan.status != Status.BLOCKED) & services.has_mode & (True if counted is None else counted)
    carried, ends, own = np.flatnonzero(chosen), end_transceivers(plan), chosen[converters.service]
    owner = np.concatenate([carried, carried, converters.service[own]])
    node = np.concatenate([services.source[carried], services.target[carried], converters.node[own]]).astype(np.int64)
    keys, entry = np.unique(node * kinds + services.mode[owner], return_inverse=True)
    at_ends = np.bincount(entry[: 2 * len(carried)], np.tile(ends[carried], 2), len(keys)).astype(np.int64)
    in_regenerators = 2 * np.bincount(entry[2 * len(carried) :], minlength=len(keys))
    price = np.array([mode.cost for mode in services.modes])[keys % kinds]
    return Stock(keys // kinds, keys % kinds, at_ends, in_regenerators, (at_ends + in_regenerators) * price)


def owned_transceivers(plan: Plan) -> Mapping[tuple[int, int], int]:
    """By node and mode, whether this plan uses them or not."""
    owned = plan.services.owned
    return by_node_and_mode(stock(plan, plan.services.kept)) if owned is None else owned


def by_node_and_mode(held: Stock) -> dict[tuple[int, int], int]:
    places = zip(held.node.tolist(), held.mode.tolist(), strict=True)
    return dict(zip(places, (held.at_ends + held.in_regenerators).tolist(), strict=True))


def to_buy(plan: Plan) -> Stock:
    """The entries of `stock`, less what is owned at that node. Some may be 0."""
    held, owned = stock(plan), owned_as_needed(plan)
    there = np.array([owned[place] for place in by_node_and_mode(held)], np.int64)
    at_ends = np.maximum(held.at_ends - there, 0)
    lacking = np.maximum(held.at_ends + held.in_regenerators - there, 0)
    price = np.array([mode.cost for mode in plan.services.modes])[held.mode]
    return Stock(held.node, held.mode, at_ends, lacking - at_ends, lacking * price)


def owned_as_needed(plan: Plan) -> Counter[tuple[int, int]]:
    """`owned_transceivers`, once those to spare are set to another mode of their part that their node lacks."""
    owned, modes = Counter(owned_transceivers(plan)), plan.services.modes
    if not (owned and any(mode.part for mode in modes)):
        return owned
    needed = Counter(by_node_and_mode(stock(plan)))
    for (node, mode), lacking in (needed - owned).items():
        for other in (at for at, each in enumerate(modes) if each.part and each.part == modes[mode].part):
            if (count := min(lacking, owned[node, other] - needed[node, other])) > 0:
                owned.update({(node, other): -count, (node, mode): count})
                lacking -= count
    return owned


def cost_to_buy(plan: Plan) -> float:
    return tidy_cost(to_buy(plan).cost.sum())


def node_transceivers(plan: Plan) -> tuple[Array, Array]:
    """For each node, their number and their cost."""
    held, nodes = stock(plan), len(plan.network.nodes)
    counts = np.bincount(held.node, held.at_ends + held.in_regenerators, nodes).astype(np.int64)
    return counts, tidy_costs(np.bincount(held.node, held.cost, nodes))


def bill_figures(plan: Plan) -> dict[str, float | int | None]:
    """For a summary."""
    return {
        "transceivers": int(service_transceivers(plan).sum()),
        "cost": plan_cost(plan),
        "cost_to_buy": cost_to_buy(plan),
        "cost_lower_bound": plan.cost_lower_bound,
        "gbps_asked": round(plan_gbps(plan), 6),
        "gbps_carried": round(gbps_carried(plan), 6),
    }
