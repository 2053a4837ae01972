"""Every service has a mode that fits its block and closes its segments, and the modes cover the demands."""

import numpy as np

from wdm_algos.model import NO_MODE, WORKING, Plan
from wdm_algos.model.bands import BORDER_THZ
from wdm_algos.verify.faults import Faults
from wdm_algos.verify.segments import DB_TOLERANCE, segment_margins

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
    check_noise(plan, faults)
    check_tuning(plan, faults)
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


def check_noise(plan: Plan, faults: Faults) -> None:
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


def check_tuning(plan: Plan, faults: Faults) -> None:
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
