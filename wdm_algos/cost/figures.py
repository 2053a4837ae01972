"""The figures of a plan's cost, for a summary."""

from typing import Any

import numpy as np

from wdm_algos.cost.bill import ITEMS, bill_of, cost_to_buy
from wdm_algos.cost.total import whole_cost
from wdm_algos.model import Plan, prices
from wdm_algos.model.bill import bill_figures, tidy_cost


def cost_figures(plan: Plan) -> dict[str, Any]:
    """Empty without equipment or prices."""
    figures: dict[str, Any] = bill_figures(plan) if plan.services.modes else {}
    if plan.network.prices is None:
        return figures
    return figures | {
        "cost": whole_cost(plan),
        "cost_to_buy": cost_to_buy(plan),
        "cost_lower_bound": plan.cost_lower_bound,
        "currency": plan.network.prices.currency,
        "watts": total_watts(plan),
        "unpriced": unpriced_items(plan),
    }


def total_watts(plan: Plan) -> float | None:
    """Of the parts that state theirs. None where none does."""
    watts = bill_of(plan).watts
    return None if np.isnan(watts).all() else tidy_cost(np.nansum(watts))


def unpriced_items(plan: Plan) -> list[str]:
    """The items that the plan needs, and that its price list lacks."""
    listed, needed = plan.network.prices or prices.Prices(), (ITEMS[at] for at in np.unique(bill_of(plan).item))
    return [item for item in needed if item in prices.ITEMS and listed.of(item) is None]
