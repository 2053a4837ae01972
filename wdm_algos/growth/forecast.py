"""What each year asks for, and what it finds lit by the year before."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wdm_algos.model import Array, Network, Options, Plan, Services, Status
from wdm_algos.model.bill import by_node_and_mode, demand_sizes, stock
from wdm_algos.model.kept import held_as_kept


@dataclass(frozen=True, eq=False)
class Forecast:
    """`services` are those of the last year, with their diversity groups settled. Years count from 0."""

    network: Network
    services: Services
    options: Options
    last_year: int
    arrival: Array  # by service: the first year that asks for it. That of a kept service or client is 0.
    gbps: Array | None = None  # [year, demand], with equipment

    @cached_property
    def fixed_arrival(self) -> dict[str, int]:
        """By id, for all but the rows that only stand for a demand whose modes are to be chosen."""
        services = self.services
        is_fixed = (services.has_mode | services.kept | (not services.modes)) & ~services.is_client
        return {services.ids[row]: int(self.arrival[row]) for row in np.flatnonzero(is_fixed).tolist()}

    def client_arrival(self, year: int) -> Array:
        """For the clients of that year's plan."""
        return self.arrival[self.services.is_client & (self.arrival <= year)]

    def asked(self, year: int) -> Services:
        return self.sized(self.services, year).take(np.flatnonzero(self.arrival <= year))

    def sized(self, services: Services, year: int) -> Services:
        """These services, whose demands have that year's Gb/s."""
        if self.gbps is None:
            return services
        return replace(services, demands=replace(services.demands, gbps=self.sizes(services)[year]))

    def sizes(self, services: Services) -> Array:
        """`[year, demand]`, for the demands of these services. That of a new carrier stays as it is."""
        number = {name: at for at, name in enumerate(self.services.demands.ids)}
        known = np.array([number.get(name, -1) for name in services.demands.ids], np.int64)
        return np.where(known < 0, demand_sizes(services), np.asarray(self.gbps)[:, known])

    def after(self, before: Plan | None, year: int) -> tuple[Network, Services]:
        """What the planner is given for this year, if all that `before` carries is to be kept."""
        services = self.asked(year)
        if before is None:
            return self.network, services
        if services.modes:
            services = _with_carriers(self._with_chosen(services, before), before)
        return with_bought_systems(self.network, before.network), keeping(services, before)

    def _with_chosen(self, services: Services, before: Plan) -> Services:
        """After the rows of the input come the lit services whose modes the planner chose."""
        old, is_open = before.services, ~services.has_mode & ~services.kept & ~services.is_client
        plain = np.flatnonzero((before.status != Status.BLOCKED) & ~old.is_for_clients).tolist()
        chosen = [at for at in plain if old.ids[at] not in self.fixed_arrival]
        row_of = {services.demand_ids[row]: row for row in np.flatnonzero(is_open).tolist()}
        rows = np.array([*range(len(services)), *(row_of[old.demand_ids[at]] for at in chosen)], np.int64)
        lit_ids = [old.ids[at] for at in chosen]
        taken, ids = {*lit_ids, *services.ids}, list(services.ids)
        for row in {*np.flatnonzero(is_open).tolist()}.intersection(rows[len(services) :].tolist()):
            names = (f"{services.demand_ids[row]}#{number}" for number in range(1, len(taken) + 2))
            ids[row] = next(name for name in names if name not in taken)
        return replace(
            services.take(rows),
            ids=ids + lit_ids,
            mode=np.append(np.asarray(services.mode), np.asarray(old.mode)[chosen]),
            slots=np.append(services.widths, old.widths[chosen]),
        )


def _with_carriers(services: Services, before: Plan) -> Services:
    """Its carriers come last, in the place of any of the input's, and its clients ride them."""
    if not (lit := np.flatnonzero(before.services.is_for_clients & (before.status != Status.BLOCKED))).size:
        return services
    carriers = before.services.take(lit)
    others = services.take(np.flatnonzero(~services.is_for_clients))
    return keeping_clients(others.plus(carriers), before)


def keeping_clients(services: Services, before: Plan | None) -> Services:
    """Those of its clients that `before` carries under the same ids stay on their legs."""
    if before is None or (old := before.clients) is None:
        return services
    legs, clients = {old.ids[row]: own.legs for row, own in old.clients.items() if own.legs}, dict(services.clients)
    for row in (row for row in clients if services.ids[row] in legs):
        clients[row] = clients[row]._replace(legs=legs[services.ids[row]], kept=True)
    return replace(services, clients=clients)


def keeping(services: Services, before: Plan) -> Services:
    """The services, of which those that `before` carries under the same ids are kept as it has them."""
    row = {name: at for at, name in enumerate(services.ids)}
    rows = np.array([row[before.services.ids[at]] for at in _carried(before)], np.int64)
    held = held_as_kept(services, before, rows)
    if not services.may_regenerate:
        held = replace(held, installed=replace(held.installed, regenerated=None))
    if before.services.owned is None:
        return held
    return replace(held, owned=dict(Counter(before.services.owned) | Counter(by_node_and_mode(stock(before)))))


def with_bought_systems(network: Network, before: Network) -> Network:
    """The input's network, on whose modular links the fibers of an earlier plan are there, and paid for."""
    links = (
        replace(link, fibers=old.fibers, wavelengths=old.wavelengths, fiber_systems=old.fiber_systems, owned_fibers=n)
        if link.is_modular and (n := len(old.wavelengths))
        else link
        for link, old in zip(network.links, before.links, strict=True)
    )
    return replace(network, links=tuple(links))


def _carried(plan: Plan) -> list[int]:
    return np.flatnonzero(plan.status != Status.BLOCKED).tolist()
