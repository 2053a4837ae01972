"""Services and clients as one table of *owners* of route rules. A service comes first, and is its own one leg."""

from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array, Plan, Ragged
from wdm_algos.verify.faults import Faults
from wdm_algos.verify.restoration.timeline import DOWN, Timeline


class Bound(NamedTuple):
    """Pairs of an event and an owner that is up once the event's failure is handled."""

    event: Array
    owner: Array
    routes: Ragged  # on which the owner's legs are up then
    asked: Array  # the place of the pair among those that were asked about


class Owners:
    def __init__(self, plan: Plan) -> None:
        services, legs, self.plan = plan.services, plan.legs, plan
        self.table = services if plan.clients is None else services.plus(plan.clients)
        own = np.arange(len(services))
        owner = np.append(own, len(services) + legs.client)
        # By owner: the service of each leg, and the node at which the owner enters it.
        self.legs = Ragged.from_pairs(owner, np.append(own, legs.service), len(self.table))
        self.entries = Ragged.from_pairs(owner, np.append(services.source, legs.from_node), len(self.table))

    def name(self, owner: int, faults: Faults) -> str:
        client = owner - len(self.plan.services)
        return faults.service(owner) if client < 0 else faults.client(client)

    def still_up(self, timeline: Timeline, event: Array, owner: Array) -> Bound:
        legs = self.legs.take(owner)
        routes = Ragged(legs.start, timeline.route_after(legs.items, timeline.failure[event][legs.item_rows]))
        up = np.delete(np.arange(len(owner)), legs.item_rows[routes.items == DOWN])
        return Bound(event[up], owner[up], routes.take(up), up)
