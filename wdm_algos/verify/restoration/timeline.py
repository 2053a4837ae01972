"""Some whole scenarios, and what their events say of each service at each moment.

Time is counted in failures, on through all of these scenarios, so that intervals of two scenarios never meet.
A *route* is a row of `Timeline.routes`: first come the plan's lightpaths, and then one row for each event.
"""

from functools import cached_property

import numpy as np

from wdm_algos.model import PROTECTION, WORKING, Array, Ragged
from wdm_algos.model.restoration import Outcome, Restoration
from wdm_algos.verify.faults import Faults
from wdm_algos.verify.hops import pack
from wdm_algos.verify.restoration.keys import look_up, rows_of
from wdm_algos.verify.restoration.start import Start

DOWN = -1  # in place of a route
NEVER = 2**31 - 1  # in place of a failure


class Timeline:
    """Scenarios, failures, events and restored hops are numbered from 0 here."""

    def __init__(self, restoration: Restoration, start: Start, scenarios: slice) -> None:
        self.start, self.plan, risks = start, restoration.plan, restoration.scenarios.risks
        bounds = risks.start[scenarios.start : scenarios.stop + 1]
        self.names = restoration.scenarios.names[scenarios]
        # By failure.
        self.risk, self.step = (each[bounds[0] : bounds[-1]] for each in (risks.items, restoration.scenarios.step))
        self.scenario = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
        self.end = (bounds[1:] - bounds[0])[self.scenario]  # the first failure that is past its scenario
        # By event.
        first, end = np.searchsorted(restoration.events.failure, bounds[[0, -1]].astype(np.int32))
        failure, self.service, self.outcome = (column[first:end] for column in restoration.events)
        self.failure = failure - bounds[0]
        self.restored = np.flatnonzero(self.outcome == Outcome.RESTORED)
        # By restored hop.
        hops = slice(*restoration.routes.start[[first, end]])
        self.new = Ragged(restoration.routes.start[first : end + 1] - hops.start, restoration.routes.items[hops])
        self.hop_event = self.new.item_rows
        self.fiber, self.wavelength = restoration.fiber[hops], restoration.wavelength[hops]
        self.regenerated = restoration.regenerated[hops].astype(bool)
        self.routes, self.first_new = self.plan.paths.plus(self.new), 2 * len(self.plan.services)

    @cached_property
    def failed_links(self) -> tuple[Array, Array]:
        """Each failure with each of its links."""
        return rows_of(self.start.risk_links, self.risk)

    def cut_at(self, routes: Array, failure: Array) -> Array:
        """The first failure that cuts each route, in the scenario of the `failure` beside it, or `NEVER`."""
        when, link = self.failed_links
        keys, first = np.unique(pack(self.scenario[when], link), return_index=True)
        taken, cut = self.routes.take(routes), np.full(len(routes), NEVER)
        row = taken.item_rows
        by_hop = look_up(keys, when[first], pack(self.scenario[failure][row], taken.items >> 1), NEVER)
        cut[taken.sizes > 0] = np.minimum.reduceat(by_hop, taken.start[:-1][taken.sizes > 0])
        return cut

    @cached_property
    def route(self) -> Array:
        """By event: the route on which it leaves its service."""
        own, backup = self.first_new + np.arange(len(self.service)), 2 * self.service + PROTECTION
        return np.select([self.outcome == Outcome.RESTORED, self.outcome == Outcome.SWITCHED], [own, backup], DOWN)

    @cached_property
    def backup_cut(self) -> Array:
        """By event: the failure that cuts its service's backup, be it before or after the event."""
        return self.cut_at(2 * self.service + PROTECTION, self.failure)

    @cached_property
    def next_cut(self) -> Array:
        """By event: the failure that cuts its `route`."""
        cut = np.where(self.outcome == Outcome.SWITCHED, self.backup_cut, NEVER)
        cut[self.restored] = self.cut_at(self.route[self.restored], self.failure[self.restored])
        return cut

    def route_after(self, service: Array, failure: Array) -> Array:
        """The route on which each service is up once that failure is handled."""
        keys, events = self._by_service
        event = events[np.searchsorted(keys, pack(service, failure), "right") - 1]
        has_moved = (self.service[event] == service) & (self.failure[event] <= failure)
        has_moved &= self.end[self.failure[event]] > failure
        return np.where(has_moved, self.route[event], 2 * service + WORKING)

    @cached_property
    def _by_service(self) -> tuple[Array, Array]:
        events = np.argsort(self.service, kind="stable")
        return pack(self.service[events], self.failure[events]), events

    @cached_property
    def replaced(self) -> Array:
        """By event that restores: the working path or the earlier restored route that it gives up."""
        events = self.restored[np.argsort(self.service[self.restored], kind="stable")]
        is_again = np.flatnonzero(np.diff(pack(self.service[events], self.scenario[self.failure[events]])) == 0)
        replaced = 2 * self.service.astype(np.int64) + WORKING
        replaced[events[is_again + 1]] = self.first_new + events[is_again]
        return replaced

    def given_up_at(self, routes: Array, failure: Array) -> Array:
        """The failure after which each route is free, in the scenario of the `failure` beside it, or `NEVER`."""
        when = self.failure[self.restored]
        keys = pack(self.scenario[when], self.replaced[self.restored])
        order = np.argsort(keys)
        return look_up(keys[order], when[order], pack(self.scenario[failure], routes), NEVER)


class EventFaults(Faults):
    """Its sentences begin with the scenario and the step."""

    def __init__(self, timeline: Timeline) -> None:
        super().__init__(timeline.plan)
        self.timeline = timeline

    def moment(self, failure: int) -> str:
        timeline = self.timeline
        return f'in scenario "{timeline.names[timeline.scenario[failure]]}", step {timeline.step[failure]},'

    def event(self, event: int) -> str:
        return f"{self.moment(self.timeline.failure[event])} {self.service(self.timeline.service[event])}"

    def new_route(self, event: int) -> str:
        timeline = self.timeline
        return f"{self.moment(timeline.failure[event])} the new route of {self.service(timeline.service[event])}"

    def blame(self, events: Array, words: str) -> None:
        self.add(events, lambda event: f"{self.event(event)} {words}")
