"""Every service has a mode that fits its block and closes its segments, and the modes cover the demands."""

import numpy as np

from wdm_algos.model import NO_MODE, PROTECTION, WORKING, Array, Plan, Protection
from wdm_algos.model.bands import BORDER_THZ
from wdm_algos.verify.faults import Faults
from wdm_algos.verify.segments import DB_TOLERANCE, segment_margins, transit_converters

THZ_TOLERANCE = 1e-6


def check_equipment(plan: Plan, faults: Faults) -> None:
    services = plan.services
    if services.mode is None or services.demand_gbps is None:
        return
    carried, has_mode = plan.paths.sizes[WORKING::2] > 0, services.mode != NO_MODE
    faults.add(
        carried & ~has_mode & ~(services.kept & (services.demand_gbps == 0)),
        lambda service: f"{faults.service(service)} is carried, but has no mode",
    )
    offered, needed = services.widths * plan.options.spacing_ghz, services.by_mode("width_ghz")
    faults.add(
        carried & (offered < needed - 1e-6),
        lambda at: f"{faults.service(at)} has {offered[at]:g} GHz, and its mode takes {needed[at]:g}",
    )
    _check_noise(plan, faults)
    _check_tuning(plan, faults)
    demand, asked = services.demand, services.demand_gbps
    covered = np.bincount(demand, np.where(has_mode, services.by_mode("gbps"), np.inf))[demand]
    is_first = np.isin(np.arange(len(demand)), np.unique(demand, return_index=True)[1])
    faults.add(
        is_first & ~(covered >= asked - 1e-6),
        lambda at: (
            f'the services of demand "{services.demand_ids[at]}" add up to {covered[at]:g} Gb/s,'
            f" not to its {asked[at]:g}"
        ),
    )
    _check_cost(plan, faults, carried)


def _check_noise(plan: Plan, faults: Faults) -> None:
    """A kept service is lit, whatever the model says of it."""
    first, margin = segment_margins(plan)
    path, node = plan.hop_path[first], plan.network.arc_tail[plan.paths.items[first]]
    faults.add(
        (margin < -DB_TOLERANCE) & ~plan.services.kept[path >> 1],
        lambda at: (
            f"{faults.path(path[at])} is "
            + (f"{-margin[at]:.3g} dB too noisy for" if margin[at] > -np.inf else "beyond the limits of")
            + f" its mode in the segment from {faults.node(node[at])}"
        ),
    )


def _check_tuning(plan: Plan, faults: Faults) -> None:
    services, options, service = plan.services, plan.options, plan.hop_path >> 1
    low = options.first_thz + (plan.wavelength - 1.5) * options.spacing_ghz / 1000
    high = low + plan.hop_slots * options.spacing_ghz / 1000
    lowest, highest, has_twin = (services.by_mode(name)[service] for name in ("min_thz", "max_thz", "l_band_twin"))
    outside = (low < lowest - THZ_TOLERANCE) | (high > highest + THZ_TOLERANCE)
    outside &= ~((has_twin > 0) & (high <= BORDER_THZ + THZ_TOLERANCE))
    faults.add(
        outside & plan.starts_segment & ~services.kept[service],
        lambda hop: (
            f"{faults.path(plan.hop_path[hop])} takes {low[hop]:.8g} to {high[hop]:.8g} THz,"
            " which is outside its mode's tuning range"
        ),
    )


def _check_cost(plan: Plan, faults: Faults, carried: Array) -> None:
    services, has_backup = plan.services, plan.paths.sizes[PROTECTION::2] > 0
    pairs = np.bincount(plan.hop_path[transit_converters(plan)] >> 1, minlength=len(services)) + carried
    pairs += has_backup & (services.protection == Protection.DEDICATED)
    cost, bound = float(np.nansum(2 * pairs * services.by_mode("cost"))), plan.cost_lower_bound or 0.0
    as_asked = carried.all() and (has_backup == (services.protection != Protection.NONE)).all()
    faults.add_if(
        bool(as_asked and bound > cost * (1 + 1e-6)),
        f"the lower bound of {bound:,.10g} on the cost is above the plan's own {cost:,.10g}",
    )
    faults.add_if(
        plan.optimal and plan.options.minimize == "converters" and cost > bound * (1 + 1e-6),
        f"the plan is called optimal, but its cost of {cost:,.10g} is above its lower bound",
    )
