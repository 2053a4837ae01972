"""The room that is left in carriers which have their routes and modes, and the clients that those routes suit."""

import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from wdm_algos.grooming.circuits import Circuits, Ride
from wdm_algos.grooming.wishes import NO_ROUTES, Wish
from wdm_algos.lengths import path_ms
from wdm_algos.model import PROTECTION, WORKING, Disjoint, Plan, Protection, Services
from wdm_algos.model.risks import path_risks
from wdm_algos.model.rules import NO_RULE


class SpareRoom:
    """`room` and `ports` are what each service of the plan has left, once the `clients` ride their legs."""

    def __init__(self, plan: Plan, circuits: Circuits, clients: Services) -> None:
        self.plan, self.circuits, services = plan, circuits, plan.services
        is_open = services.is_for_clients & services.has_mode & (plan.paths.sizes[WORKING::2] > 0)
        self.room, self.ports = circuits.room[services.mode] * is_open, circuits.ports[services.mode] * is_open
        number = {name: at for at, name in enumerate(services.ids)}
        self.members: dict[str, set[int]] = defaultdict(set)  # of each diversity group, among the services
        for client, own in clients.clients.items():
            for service in map(number.__getitem__, own.legs):
                self.book(service, client)
        for name, group in services.diversity_groups.items():
            self.members[name].update(group.services)
        self.between: dict[tuple[int, int], list[int]] = defaultdict(list)
        for service in np.flatnonzero((self.room > 0) & (self.ports > 0)).tolist():
            way = circuits.ride(0, 0, int(services.source[service]), int(services.target[service]), Wish())
            self.between[way.source, way.target].append(service)
        self.ms = np.fmax(*path_ms(plan).reshape(-1, 2).T)

    def seat(self, ride: Ride) -> int | None:
        """Book the fullest carrier that suits it, if there is one."""
        rate = self.circuits.rate[ride.client]
        roomy = [each for each in self.between.get(ride[2:4], ()) if self.room[each] >= rate and self.ports[each] > 0]
        for service in sorted(roomy, key=self.room.__getitem__):
            if self.suits(service, ride.source, ride.wish) and self._is_diverse(service, ride.client):
                self.book(service, ride.client)
                return service
        return None

    def suits(self, service: int, source: int, wish: Wish) -> bool:
        """Whether its routes and its mode are what the wish, which runs from `source`, asks for."""
        plan, services = self.plan, self.plan.services
        wish = wish if services.source[service] == source else wish.turned()
        routes = [tuple(plan.paths.row(2 * service + role).tolist()) for role in (WORKING, PROTECTION)]
        has = Wish(
            int(services.protection[service]) if routes[PROTECTION] else Protection.NONE.value,
            int(services.disjoint[service]),
            math.inf if math.isnan(self.ms[service]) else float(self.ms[service]),
            math.inf if services.reach_km is None else float(np.fmin(services.reach_km[service], np.inf)),
            len(routes[WORKING]),
            wish.avoid,
            wish.via,
            wish.routes,
            int(np.asarray(services.mode)[service]),
            wish.side,
            wish.most_disjoint,
        )
        if not has.suits(wish) or (wish.avoid and self._names(routes[WORKING] + routes[PROTECTION]) & {*wish.avoid}):
            return False
        if wish.routes != NO_ROUTES:
            is_given = all(own == given for own, given in zip(routes, wish.routes.given, strict=True) if given)
            if not is_given or routes[WORKING] not in (wish.routes.admissible or routes):
                return False
        ahead = iter(self._nodes(routes[WORKING]) if wish.via else ())
        has_other_via = services.rules.get(service, NO_RULE).via not in ((), wish.via)
        return all(node in ahead for node in wish.via) and not (wish.via and has_other_via)

    def book(self, service: int, client: int) -> None:
        self.room[service] -= self.circuits.rate[client]
        self.ports[service] -= 1
        for name in self.circuits.groups(client):
            self.members[name].add(service)

    def _is_diverse(self, service: int, client: int) -> bool:
        return not any(
            self._fail_together(service, rival, self.circuits.clients.diversity_groups[name].disjoint)
            for name in self.circuits.groups(client)
            for rival in self.members[name]
        )

    def _fail_together(self, one: int, other: int, disjoint: int) -> bool:
        plan, pair = self.plan, np.array([one, other])
        risks = path_risks(plan.network, plan.paths.take(2 * pair), np.full(2, disjoint))
        own, others = ({*risks.row(at).tolist()} for at in range(2))
        ends = np.array([plan.services.source[pair], plan.services.target[pair]]).T + len(plan.network.links)
        passes_an_end = bool(disjoint & Disjoint.NODE and (own & {*ends[1]} or others & {*ends[0]}))
        return bool(own & others) or passes_an_end

    def _nodes(self, arcs: tuple[int, ...]) -> list[str]:
        network = self.plan.network
        return [network.nodes[node].id for node in (network.arc_tail[arcs[0]], *network.arc_head[list(arcs)])]

    def _names(self, arcs: Iterable[int]) -> set[str]:
        network = self.plan.network
        links = [network.links[arc >> 1] for arc in arcs]
        ends = {network.nodes[node].id for link in links for node in (link.source, link.target)}
        return ends.union(*((link.id, *link.srlg) for link in links))
