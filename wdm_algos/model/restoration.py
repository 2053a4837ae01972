"""Series of failures, and what becomes of the services that they cut."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wdm_algos.model.plan import Plan
from wdm_algos.model.ragged import Array, Ragged
from wdm_algos.model.services import Named
from wdm_algos.model.traffic import Traffic, traffic_of


class Outcome(Named):
    SWITCHED = 0
    RESTORED = 1
    LOST = 2


class Cause(Named):
    """Why a service is lost."""

    NONE = 0
    NO_PATH = 1  # no links join its ends any more
    NO_ROUTE = 2  # none was found with spectrum, converters, reach and rules, even without the other cut services
    CONTESTED = 3  # what it needs went to other services that the same failure cut
    NO_TIME = 4  # the time limit had passed, and no route was sought


class Scenarios(NamedTuple):
    """A *failure* is a position in `risks.items`. Risks are numbered as in `wdm_algos.model.risks`."""

    names: Sequence[str]
    risks: Ragged  # by scenario, in the order in which they fail
    step: Array  # int64 for each failure: its number in the tables, which rises within a scenario

    @classmethod
    def of(cls, series: Sequence[Sequence[int]]) -> "Scenarios":
        """The scenarios and their steps are numbered from 1."""
        return cls.numbered(Ragged.from_lists(series))

    @classmethod
    def numbered(cls, risks: Ragged) -> "Scenarios":
        step = np.arange(1, len(risks.items) + 1) - risks.start[risks.item_rows]
        return cls([str(number) for number in range(1, len(risks.start))], risks, step)


class Events(NamedTuple):
    """One entry for each service that a failure cuts, ordered by failure and then by service."""

    failure: Array  # int32
    service: Array  # int32
    outcome: Array  # int8 Outcome


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Restoration:
    plan: Plan
    scenarios: Scenarios
    events: Events
    routes: Ragged  # by event: the arcs from source to target, if it is restored
    # For each hop of those, as in a `Plan`. A converter stands before each hop that is `regenerated`, and only there.
    fiber: Array
    wavelength: Array
    regenerated: Array
    cause: Array | None = None  # int8 Cause of each event. None stands for no known cause throughout.
    notes: tuple[str, ...] = ()
    interrupted: bool = False  # after Ctrl-C, the remaining failures got only the first pass of the search

    @cached_property
    def traffic(self) -> Traffic:
        return traffic_of(self.plan)

    @cached_property
    def event_scenario(self) -> Array:
        return self.scenarios.risks.item_rows[self.events.failure]

    @property
    def causes(self) -> Array:
        return np.zeros(len(self.events.failure), np.int8) if self.cause is None else self.cause

    def count(self, outcome: Outcome) -> Array:
        """The events of each scenario. A service that is cut twice has two."""
        return np.bincount(self.event_scenario[self.events.outcome == outcome], minlength=len(self.scenarios.names))

    @property
    def hop_segment(self) -> Array:
        """The number of each hop's segment, from 1 in each route."""
        counted = np.cumsum(self.regenerated, dtype=np.int32)
        return counted - counted[self.routes.start[self.routes.item_rows]] + 1

    @cached_property
    def lost_circuits(self) -> Ragged:
        """By failure: the circuits of `traffic` that go down with it, having been up until then."""
        failure, service = (column[self.events.outcome == Outcome.LOST] for column in self.events[:2])
        riders = self.traffic.riders(len(self.plan.services)).take(service)
        failure, circuit = failure[riders.item_rows], riders.items
        scenario = self.scenarios.risks.item_rows[failure].astype(np.int64)
        first = np.unique(scenario * len(self.traffic.value) + circuit, return_index=True)[1]
        return Ragged.from_pairs(failure[first], circuit[first], len(self.scenarios.step))

    @cached_property
    def value_lost(self) -> Array:
        """By failure."""
        lost = self.lost_circuits
        return np.bincount(lost.item_rows, self.traffic.value[lost.items], len(self.scenarios.step)).astype(np.float64)

    @cached_property
    def surviving_share(self) -> Array:
        """By scenario: the share of the carried value that is up at its end, or 1 where nothing has any value."""
        lost = np.bincount(self.scenarios.risks.item_rows, self.value_lost, len(self.scenarios.names))
        return np.maximum(1 - lost / (self.traffic.value.sum() or 1.0), 0.0)
