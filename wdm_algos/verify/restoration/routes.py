"""Each new route is a lightpath that a plan could have, so the checks of plans apply to it."""

from dataclasses import replace

import numpy as np

from wdm_algos.model import WORKING, Plan, Ragged, Services
from wdm_algos.model.restoration import Outcome
from wdm_algos.verify.equipment import check_noise, check_tuning
from wdm_algos.verify.faults import Faults
from wdm_algos.verify.hops import check_offered
from wdm_algos.verify.paths import check_limits, check_paths
from wdm_algos.verify.restoration.timeline import EventFaults, Timeline
from wdm_algos.verify.segments import check_segments


def check_routes(timeline: Timeline, faults: EventFaults) -> None:
    is_restored, has_route = timeline.outcome == Outcome.RESTORED, timeline.new.sizes > 0
    faults.blame(is_restored & ~has_route, "is restored, but has no new route")
    faults.blame(~is_restored & has_route, "has a new route, but is not restored")
    if faults.count or not is_restored.any():
        return
    event, tail = timeline.hop_event, timeline.plan.network.arc_tail[timeline.new.items]
    is_first, is_retuned = np.diff(event, prepend=-1) != 0, np.diff(timeline.wavelength, prepend=0) != 0
    faults.add(
        is_retuned & ~is_first & ~timeline.regenerated,
        lambda hop: (
            f"{faults.new_route(event[hop])} changes wavelength at {faults.node(tail[hop])} without a converter"
        ),
    )
    faults.add(
        is_first & timeline.regenerated, lambda hop: f"{faults.new_route(event[hop])} has a converter at its source"
    )
    view = _as_plan(timeline)
    found = _RouteFaults(view, faults)
    for check in (check_paths, check_offered, check_limits, check_segments):
        check(view, found)
    if view.services.modes:
        check_noise(view, found)
        check_tuning(view, found)
    faults.sentences += found.sentences
    faults.count += found.count


def _as_plan(timeline: Timeline) -> Plan:
    """One service for each new route. It is not kept, and has neither a given route nor admissible ones."""
    plan, services, own = timeline.plan, timeline.plan.services, timeline.service[timeline.restored]
    sizes = np.zeros(2 * len(own), np.int64)
    sizes[WORKING::2] = timeline.new.sizes[timeline.restored]
    limits = {name: getattr(services, name) for name in ("max_hops", "reach_km", "slots", "mode")}
    return Plan(
        network=plan.network,
        services=Services.between(
            services.source[own],
            services.target[own],
            ids=[services.ids[service] for service in own.tolist()],
            demands=services.demands.of_services(own),
            modes=services.modes,
            **{name: values[own] for name, values in limits.items() if values is not None},
        ),
        options=replace(plan.options, max_stretch=None),
        paths=Ragged.from_sizes(sizes, timeline.new.items),
        reason=np.zeros(len(own), np.int8),
        fiber=timeline.fiber,
        wavelength=timeline.wavelength,
        regenerated=timeline.regenerated,
    )


class _RouteFaults(Faults):
    """Names the lightpaths of that plan by their events."""

    def __init__(self, view: Plan, events: EventFaults) -> None:
        super().__init__(view)
        self.events = events

    def path(self, path: int) -> str:
        return self.events.new_route(self.events.timeline.restored[path >> 1])
