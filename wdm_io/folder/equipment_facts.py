"""What the terminal, the report, the workbook and the drawings all say of a plan with equipment."""

from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array, Plan, Reason, Status
from wdm_algos.model.bill import (
    cost_difference,
    gbps_asked,
    gbps_carried,
    meets_bound,
    plan_cost,
    service_cost,
    service_transceivers,
    stock,
    tidy_cost,
)
from wdm_algos.optics.segment_quality import SegmentQuality
from wdm_io.raw.text import amount_text

LEFT_OUT = (
    "The model leaves out Raman tilt, filter penalties, polarization effects and ageing. "
    "A vendor's planning tool has the last word."
)


class ModeUse(NamedTuple):
    """One entry for each mode of the catalogue."""

    services: Array  # that are carried
    transceivers: Array
    new: Array  # the transceivers of the services that no earlier plan had lit
    cost: Array


def mode_use(plan: Plan) -> ModeUse:
    services, carried = plan.services, plan.status != Status.BLOCKED
    assert services.mode is not None
    mode, transceivers = services.mode[carried], service_transceivers(plan)
    counts = (np.ones(len(services)), transceivers, transceivers * ~services.kept)
    lit, held, new = (np.bincount(mode, each[carried], len(services.modes)).astype(np.int64) for each in counts)
    return ModeUse(lit, held, new, np.bincount(mode, service_cost(plan)[carried], len(services.modes)))


def new_transceivers(plan: Plan) -> Array:
    """For each entry of `stock`, those that no kept service has."""
    whole, new, kinds = stock(plan), stock(plan, ~plan.services.kept), len(plan.services.modes)
    counts = np.zeros(len(whole.node), np.int64)
    entries = np.searchsorted(whole.node * kinds + whole.mode, new.node * kinds + new.mode)
    counts[entries] = new.at_ends + new.in_regenerators
    return counts


def new_cost(plan: Plan) -> float:
    return tidy_cost(service_cost(plan)[~plan.services.kept].sum())


def blocked_gbps(plan: Plan) -> float:
    return round(gbps_asked(plan.services) - gbps_carried(plan), 6)


def cost_gap(plan: Plan) -> float | None:
    """None where anything falls short, since the bound is for carrying every demand as asked."""
    if plan.cost_lower_bound is None or plan.count(Status.PLANNED) < len(plan.services):
        return None
    return 0.0 if meets_bound(plan) else cost_difference(plan_cost(plan), plan.cost_lower_bound)


def against_bound(plan: Plan) -> str:
    """Such as "lower bound 200, gap 4 or 2.0%". Empty without a bound."""
    bound, gap = plan.cost_lower_bound, cost_gap(plan)
    if bound is None:
        return ""
    if gap is None:
        # The bound leaves out the demands that no plan could carry as asked.
        bound *= bool(np.isin(plan.reason, (Reason.NONE, Reason.NO_CAPACITY)).all())
        return "for what is carried" + (
            f"; everything as asked would cost at least {amount_text(bound)}" if bound else ""
        )
    share = "" if not gap or not bound else " or under 0.1%" if gap < bound / 1000 else f" or {gap / bound:.1%}"
    return f"lower bound {amount_text(bound)}, " + (f"gap {amount_text(gap)}{share}" if gap else "no gap")


def thinnest_first(plan: Plan, quality: SegmentQuality) -> Array:
    """The order of the segments. Those without a margin in dB come last, the nearest to their reach first."""
    spare_km = plan.services.reach[plan.hop_path[quality.first_hop] >> 1] - quality.km
    return np.lexsort((spare_km, quality.margin_db.round(9)))


def checks_quality(plan: Plan) -> bool:
    return any(mode.osnr_db is not None for mode in plan.services.modes)


def margin_meaning(plan: Plan) -> str:
    kept_back = f"the {amount_text(plan.options.margin_db)} dB of --margin-db"
    return (
        f"A margin is the GSNR that is left above the OSNR that the mode needs plus {kept_back}. From 0 dB it lights."
    )


def quality_basis(plan: Plan) -> str:
    options = plan.options
    if not checks_quality(plan):
        return "Signal quality is not checked, since no mode states the OSNR that it needs."
    return (
        f"Signal quality follows the Gaussian-noise model at full load, with spans of at most {options.span_km:g} km,"
        f" a noise figure of {options.noise_figure_db:g} dB and {options.launch_dbm:g} dBm for each 32 GBd. {LEFT_OUT}"
    )


def cost_basis(plan: Plan) -> str:
    left_out = "Fibers, amplifiers and ROADMs are not priced, and no two demands share a transceiver."
    if all(mode.cost == 1 for mode in plan.services.modes):
        return f"Every transceiver costs 1, so the cost is their number. {left_out}"
    return f"The cost is that of the transceivers alone, those in regenerators included. {left_out}"
