"""What a failure can take down, and what that is worth: the carried clients, and the services that carry none."""

from typing import NamedTuple

import numpy as np

from wdm_algos.model.bill import service_gbps
from wdm_algos.model.plan import Plan, Status
from wdm_algos.model.ragged import Array, Ragged
from wdm_algos.model.services import Services

VALUE, MIN_AVAILABILITY = "value", "min_availability"  # keys of `Services.columns`


class Traffic(NamedTuple):
    """One entry for each *circuit*: first the carried services that are not for clients, then the carried clients.

    A circuit is up while every service that it rides is up. A service that is a circuit rides itself.
    """

    service: Array  # the numbers of those services
    client: Array  # and of those clients
    value: Array
    rides: Ragged

    def riders(self, services: int) -> Ragged:
        """The circuits on each of so many services."""
        return Ragged.from_pairs(self.rides.items, self.rides.item_rows, services)


def stated(services: Services, column: str) -> Array:
    """That number of each service or client, or NaN."""
    return np.array(services.columns.get(column, [None] * len(services)), np.float64)


def traffic_of(plan: Plan) -> Traffic:
    """A value that is not stated is the Gb/s, or 1 in a plan without equipment."""
    services, legs = plan.services, plan.legs
    service = np.flatnonzero((plan.status != Status.BLOCKED) & ~services.is_for_clients)
    value = _or_else(stated(services, VALUE), service_gbps(services).round(9) if services.modes else 1.0)[service]
    client, counts = np.unique(legs.client, return_counts=True)
    if plan.clients is not None:
        value = np.append(value, _or_else(stated(plan.clients, VALUE), np.asarray(plan.clients.demand_gbps))[client])
    sizes = np.append(np.ones(len(service), np.int64), counts)
    return Traffic(service, client, value, Ragged.from_sizes(sizes, np.append(service, legs.service)))


def _or_else(values: Array, default: Array | float) -> Array:
    return np.where(np.isnan(values), default, values)
