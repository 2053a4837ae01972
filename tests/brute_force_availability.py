"""Availability by listing every state of the risks, and pairs of failures by playing them one service at a time."""

from itertools import combinations, permutations

import numpy as np

from wdm_algos.model import Disjoint


class PlainPlan:
    """A plan as sets. A circuit is the list of the services that it rides."""

    def __init__(self, plan):
        self.plan, self.network = plan, plan.network
        services = range(len(plan.services))
        self.working = [self._risks(plan.paths.row(2 * each)) for each in services]
        self.backup = [self._risks(plan.paths.row(2 * each + 1)) for each in services]
        self.channels = [self._channels(each) for each in services]
        self.carried = [each for each in services if self.working[each]]
        self.clients, number = [], {name: at for at, name in enumerate(plan.services.ids)}
        if plan.clients is not None:
            self.clients = [[number[leg] for leg in client.legs] for client in plan.clients.clients.values()]

    def _risks(self, arcs):
        network, risks = self.network, set()
        links, nodes = len(network.links), len(network.nodes)
        for number in (arcs >> 1).tolist():
            link = network.links[number]
            risks |= {number, links + link.source, links + link.target}
            risks |= {links + nodes + network.srlg_names.index(name) for name in link.srlg}
        return risks

    def _channels(self, service):
        plan = self.plan
        return {
            (int(plan.paths.items[hop]) >> (not plan.options.directed), plan.fiber[hop], plan.wavelength[hop] + slot)
            for hop in range(plan.paths.start[2 * service + 1], plan.paths.start[2 * service + 2])
            for slot in range(plan.services.widths[service])
        }

    def switching(self, order, holders=()):
        """Those that get their backups if they ask in this order."""
        taken, switched = set().union(*(self.channels[each] for each in holders)), set()
        for service in order:
            if not self.channels[service] & taken:
                taken |= self.channels[service]
                switched.add(service)
        return switched

    def enumerated(self, unavailability):
        """For the services and then the clients: the time up in the worst order of rivals, and in the best."""
        risks = np.flatnonzero(unavailability > 0).tolist()
        circuits = [[each] for each in range(len(self.working))] + self.clients
        low, high, outcomes = np.zeros(len(circuits)), np.zeros(len(circuits)), {}
        for state in range(2 ** len(risks)):
            down = {risk for bit, risk in enumerate(risks) if state >> bit & 1}
            whole = frozenset(each for each in self.carried if not self.working[each] & down)
            asking = frozenset(
                each
                for each in self.carried
                if each not in whole and self.backup[each] and not self.backup[each] & down
            )
            if (whole, asking) not in outcomes:
                ups = {whole | self.switching(order) for order in permutations(asking)}
                is_up = np.array([[up.issuperset(circuit) for circuit in circuits] for up in ups])
                outcomes[whole, asking] = is_up.all(axis=0), is_up.any(axis=0)
            share = np.prod([unavailability[risk] if risk in down else 1 - unavailability[risk] for risk in risks])
            low += share * outcomes[whole, asking][0]
            high += share * outcomes[whole, asking][1]
        is_blocked = [not circuit or not self.working[circuit[0]] for circuit in circuits]
        return np.where(is_blocked, np.nan, low), np.where(is_blocked, np.nan, high)

    def lost_after(self, series, circuits):
        """The services that are down after these failures. `circuits` is a list of (services, value)."""
        lost, switched, down = set(), set(), set()
        for risk in series:
            down.add(risk)
            cut = [each for each in self.carried if each not in lost | switched and risk in self.working[each]]
            asking = [each for each in cut if self.backup[each] and not self.backup[each] & down]
            asking.sort(key=lambda each: (not self._covers(each, risk), -_value_on(each, circuits, lost), each))
            broken = {each for each in switched if risk in self.backup[each]}
            switched = (switched - broken) | self.switching(asking, switched - broken)
            lost |= broken | (set(cut) - switched)
        return lost

    def _covers(self, service, risk):
        kind = Disjoint.NODE if risk < len(self.network.links) + len(self.network.nodes) else Disjoint.SRLG
        return risk < len(self.network.links) or bool(self.plan.services.disjoint[service] & kind)

    def losses(self, series, circuits):
        """The value, services, protected services and clients that are down."""
        lost = self.lost_after(series, circuits)
        value = sum(value for rides, value in circuits if lost.intersection(rides))
        clients = sum(bool(lost.intersection(rides)) for rides in self.clients)
        return value, len(lost), sum(bool(self.backup[each]) for each in lost), clients

    def worst_values(self, risks, circuits):
        return {
            pair: max(self.losses(order, circuits)[0] for order in permutations(pair))
            for pair in combinations(risks, 2)
        }


def _value_on(service, circuits, lost):
    return sum(value for rides, value in circuits if service in rides and not lost.intersection(rides))
