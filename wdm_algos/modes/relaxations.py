"""Stand-ins for the demands that are easier to carry than any choice of modes, so that their bounds hold for all."""

from dataclasses import replace

import numpy as np

from wdm_algos.bounds.plan_bounds import free_services
from wdm_algos.bounds.wavelength_bounds import wavelengths_bound
from wdm_algos.model import NO_MODE, Plan, Services, Status
from wdm_algos.model.bill import uncovered_gbps
from wdm_algos.model.services import lightpaths_of
from wdm_algos.modes.needs import Needs
from wdm_algos.modes.pricing import Pricing
from wdm_algos.optics.line import BestOfModes
from wdm_algos.stop import Stop


def farthest_services(needs: Needs) -> Services:
    """One service for each need, in a mode that is as good as the best in every respect."""
    rows = np.union1d(needs.kept_rows, needs.rows)
    reaches = [mode.reach_km for mode in needs.modes]
    longest = None if None in reaches else max(filter(None, reaches))
    ideal = BestOfModes("", float(needs.gbps.max(initial=1)), min(mode.width_ghz for mode in needs.modes), 0.0, longest)
    services = needs.in_modes(rows, needs.row_mode[rows])
    mode = np.where(services.has_mode | services.kept, needs.row_mode[rows], len(needs.best_modes)).astype(np.int32)
    return replace(services, modes=(*needs.best_modes, ideal), mode=mode)


def top_slot_bound(plan: Plan, pricing: Pricing, stop: Stop) -> int:
    """Each demand counts as the fewest slots that carry as much of it, one by one and on any routes."""
    needs, services = pricing.needs, plan.services
    carried = plan.status != Status.BLOCKED
    number = dict(zip(services.demand_ids, services.demand.tolist(), strict=True))
    open_needs = np.flatnonzero(~needs.services.has_mode[needs.rows])
    demand = np.array([number[needs.services.demand_ids[row]] for row in needs.rows[open_needs]], np.int64)
    stated = {needs.services.ids[row] for row in np.flatnonzero(needs.services.has_mode | needs.services.kept).tolist()}
    chosen = carried & np.array([name not in stated for name in services.ids], bool)
    gbps = np.zeros(len(needs.rows))
    gbps[open_needs] = np.maximum(needs.gbps[open_needs] - uncovered_gbps(services, carried)[demand], 0)
    widths = np.where(pricing.is_possible, needs.widths[pricing.mode], np.inf)
    slots = np.zeros(len(number), np.int64)
    slots[demand] = pricing.covers(widths, gbps).cost[open_needs]
    first = np.flatnonzero(chosen)[np.unique(services.demand[chosen], return_index=True)[1]]
    others = np.flatnonzero(carried & ~chosen)
    rows = np.append(others, np.repeat(first, slots[services.demand[first]]))
    is_slot = np.arange(len(rows)) >= len(others)
    relaxed = services.take(rows)
    assert relaxed.mode is not None
    relaxed = replace(
        relaxed, slots=np.where(is_slot, 1, relaxed.widths), mode=np.where(is_slot, NO_MODE, relaxed.mode)
    )
    routes = plan.as_routes(
        services=relaxed,
        paths=plan.paths.take(lightpaths_of(rows)),
        reason=plan.reason[rows],
        backup_group=None,
    )
    narrowest = widths[pricing.need_probes[gbps > 0]].min(axis=1, initial=np.inf).max(initial=0)
    return max(wavelengths_bound(routes, is_slot | free_services(routes), stop), int(narrowest))
