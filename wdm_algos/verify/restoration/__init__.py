"""Replay a restoration against the rules, without any logic of the search that made it.

No state is carried from failure to failure. The events say from when until when each route is up or holds its
channels, and the checks compare those intervals for many scenarios at once. So the work follows the number of events.
"""

import numpy as np

from wdm_algos.errors import InvalidPlanError
from wdm_algos.model import PROTECTION, WORKING, Array
from wdm_algos.model.restoration import Outcome, Restoration
from wdm_algos.verify.restoration.cuts import check_cuts, check_switching
from wdm_algos.verify.restoration.holdings import check_channels, check_converters
from wdm_algos.verify.restoration.keys import batches
from wdm_algos.verify.restoration.routes import check_routes
from wdm_algos.verify.restoration.rules import Rules
from wdm_algos.verify.restoration.start import Start
from wdm_algos.verify.restoration.timeline import EventFaults, Timeline

__all__ = ["verify_restoration"]


def verify_restoration(restoration: Restoration) -> None:
    """Raise `InvalidPlanError` with the first faults, if it has any. Its plan is taken to be valid."""
    if malformed := _malformed(restoration):
        raise InvalidPlanError(f"The restoration is malformed: {malformed}.")
    start, rules = Start(restoration.plan), Rules(restoration.plan)
    for scenarios in batches(_work(restoration, start)):
        timeline = Timeline(restoration, start, scenarios)
        faults = EventFaults(timeline)
        check_routes(timeline, faults)
        check_cuts(timeline, faults)
        # The intervals mean something only for true routes and the right events.
        if not faults.count:
            for check in (check_switching, check_channels, check_converters, rules.check):
                check(timeline, faults)
        if faults.count:
            raise InvalidPlanError("\n".join(("The restoration breaks the rules:", *faults.sentences)))


def _malformed(restoration: Restoration) -> str:
    """What would keep the other checks from even reading it."""
    plan, routes, (failure, service, outcome) = restoration.plan, restoration.routes, restoration.events
    by_hop = restoration.fiber, restoration.wavelength, restoration.regenerated
    if not len(failure) == len(service) == len(outcome) == len(routes.sizes):
        return "its events differ in number from their outcomes or routes"
    if routes.start[0] or (routes.sizes < 0).any() or {routes.start[-1], *map(len, by_hop)} != {len(routes.items)}:
        return "its hops differ in number from their channels"
    for what, numbers, count in (
        ("a failure", failure, len(restoration.scenarios.step)),
        ("a service", service, len(plan.services)),
        ("an outcome", outcome, len(Outcome)),
        ("a link", routes.items, len(plan.network.arc_tail)),
    ):
        if len(numbers) and not 0 <= numbers.min() <= numbers.max() < count:
            return f"it names {what} that does not exist"
    if ((failure[1:] < failure[:-1]) | ((failure[1:] == failure[:-1]) & (service[1:] <= service[:-1]))).any():
        return "its events are out of order, or one is there twice"
    return ""


def _work(restoration: Restoration, start: Start) -> Array:
    """By scenario: about how many entries its check takes, for the events that it has and should have."""
    plan, risks, (failure, service, _) = restoration.plan, restoration.scenarios.risks, restoration.events
    sizes, links = plan.paths.sizes, start.risk_links
    load = np.bincount(links.item_rows, 1 + start.working_on_link.sizes[links.items], len(links.sizes))
    by_service = 4 + sizes[WORKING::2] + sizes[PROTECTION::2] + start.contested.sizes
    by_event = restoration.routes.sizes * plan.services.widths[service] + by_service[service]
    by_failure = np.bincount(failure, by_event, len(risks.items)) + load[risks.items]
    return np.bincount(risks.item_rows, by_failure, len(risks.sizes))
