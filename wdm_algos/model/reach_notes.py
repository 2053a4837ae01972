"""What a planner should know about how far the light in a plan has to go."""

from dataclasses import replace

import numpy as np

from wdm_algos.model.plan import Plan
from wdm_algos.notes import Caution

# Few transceivers go further than this without a regenerator.
FAR_KM = 3000
MOST_NAMED = 6
# Beyond this, nonlinear noise leads, and GNPy can find a little more of it than our formula.
MOST_CHECKED_DBM = 4.0


def reach_notes(plan: Plan) -> tuple[str, ...]:
    return (*_unused_links(plan), *_far_segments(plan), *_strong_launch(plan))


def _unused_links(plan: Plan) -> list[str]:
    # With equipment, a link that is too long for one mode is still there for another.
    services = plan.services
    reaches = replace(services, modes=()).reach if services.modes else services.reach[services.has_reach]
    links = np.flatnonzero(plan.network.link_km > reaches.min(initial=np.inf)).tolist()
    if not links:
        return []
    names = ", ".join(
        f'"{plan.network.links[link].id}" ({plan.network.link_km[link]:,.0f} km)' for link in links[:MOST_NAMED]
    )
    more = f" and {len(links) - MOST_NAMED:,} more" if len(links) > MOST_NAMED else ""
    return [
        f"No service uses a link that is longer than its reach. At {reaches.min():,.10g} km, that is {names}{more}."
    ]


def _far_segments(plan: Plan) -> list[str]:
    if not len(plan.hop_path):
        return []
    service, reach_km = plan.hop_path[plan.starts_segment] >> 1, plan.options.reach_km
    km = np.where(plan.services.has_reach[service], 0, np.nan_to_num(plan.segment_km))
    name, longest = plan.services.ids[service[km.argmax()]], km.max()
    if reach_km is not None and longest > reach_km and plan.services.kept[service[km.argmax()]]:
        return [
            Caution(
                f'Kept services stay as they were planned, without a reach: "{name}" runs {longest:,.0f} km with no'
                f" regenerator, beyond --reach-km {reach_km:.10g}."
            )
        ]
    if longest > FAR_KM:
        return [f'Service "{name}" runs {longest:,.0f} km with no regenerator. Give --reach-km to plan regenerators.']
    return []


def _strong_launch(plan: Plan) -> list[str]:
    if not plan.services.modes or plan.options.launch_dbm <= MOST_CHECKED_DBM:
        return []
    return [Caution(f"Above --launch-dbm {MOST_CHECKED_DBM:g}, a GSNR may be a few tenths of a dB too hopeful.")]
