"""On which links a further fiber would carry more services, as the router sees it.

Its prices name the likely links, and a short trial from the plan's own routes measures each.
"""

from dataclasses import replace

import numpy as np

from wdm_algos.kernels.sharing import pack_backups
from wdm_algos.model import Array, Link, Network, Reason, Routes, Status
from wdm_algos.model.fibers import link_channels
from wdm_algos.model.options import MAX_FIBERS
from wdm_algos.routing.methods import new_router, tariff_of
from wdm_algos.routing.room import negotiate_room, within_room
from wdm_algos.routing.router import RouteLayout
from wdm_algos.stop import Stop

FEWEST_TRIED, MOST_TRIED = 4, 12
# Work counts the hops of all services, and shared ones several times. A negotiation has as many rounds as its work
# allows. With too few for prices to form there is none, and a trial only fills the new fiber.
TRIAL_WORK = 1_200_000
FEWEST_ROUNDS, MOST_ROUNDS = 8, 32
ALL_TRIALS_WORK, SHARED_HOP_WORK = 6_000_000, 3


def lacking_room(plan: Routes) -> Array:
    return (plan.status == Status.BLOCKED) & (plan.reason == Reason.NO_CAPACITY)


def with_further_fibers(network: Network, equipped: Network, chosen: tuple[int, ...]) -> Network:
    """The network in which these links have one fiber more than they have in `equipped`."""
    links = list(network.links)
    for link in chosen:
        links[link] = _with_further_fiber(links[link], equipped.links[link])
    return replace(network, links=tuple(links))


def _with_further_fiber(link: Link, equipped: Link) -> Link:
    """It is as large as the largest that the link has or is offered, whatever limit the link has."""
    sizes = equipped.wavelengths
    if not (size := equipped.widest):
        return link
    link = replace(link, fibers=len(sizes) + 1, wavelengths=(*sizes, size))
    if not link.is_modular:
        return link
    lit_with = (*(equipped.fiber_systems or [None] * len(sizes)), None)
    return replace(link, fiber_systems=lit_with, owned_fibers=len(lit_with))


class LinkTrials:
    """A router on the plan's routes, in which each blocked service knows the way that it would take."""

    def __init__(self, plan: Routes) -> None:
        network, self.tariff = plan.network, tariff_of(plan.options)
        self.router = router = new_router(plan)
        self.widths = plan.services.widths
        alone = plan.status == Status.UNPROTECTED
        router.requests.paired[alone] = router.requests.shared[alone] = False
        router.restore(RouteLayout(plan.paths, pack_backups(plan), plan.status != Status.BLOCKED))
        router.place(router.shuffled(lacking_room(plan)), within_room(self.tariff))
        self.start = router.layout()
        hops = self.start.paths.sizes.reshape(-1, 2).sum(axis=1)
        self.work = max(int(np.sum(hops * np.where(router.requests.shared, SHARED_HOP_WORK, 1))), 1)
        self.rounds = min(TRIAL_WORK // self.work, MOST_ROUNDS) if self.work * FEWEST_ROUNDS <= TRIAL_WORK else 0
        self.lanes_per_link = 2 if plan.options.directed else 1
        wider = with_further_fibers(network, network, tuple(range(len(network.links))))
        may_grow = [len(link.wavelengths) < MAX_FIBERS for link in network.links]
        self.further = (link_channels(wider) - link_channels(network)) * may_grow
        self.price = self._negotiate()
        self.control = router.layout()
        # Each hop of a waiting service on a full lane, as its service and its link.
        paths = self.control.paths
        free = (router.lanes.room - router.lanes.load)[paths.items // (2 // self.lanes_per_link)]
        is_full = free < plan.services.widths[paths.item_rows >> 1]
        stuck = is_full & ~self.control.carried[paths.item_rows >> 1]
        self.stuck_service, self.stuck_link = paths.item_rows[stuck] >> 1, paths.items[stuck] >> 1

    def likely_links(self) -> list[int]:
        """By turns the link on which a fiber seems worth most, and the dearest.

        A link's price says what a channel is worth, and the services that wait for it how many would be taken. But
        those that would come to it only once others have moved show in its price alone.
        """
        price = self.price[self.stuck_link] + 1e-9
        share = price / np.bincount(self.stuck_service, price)[self.stuck_service]
        wanted = np.bincount(self.stuck_link, share * self.widths[self.stuck_service], len(self.further))
        worth = (self.price + 1e-9) * np.minimum(wanted, self.further * self.lanes_per_link)
        orders = np.column_stack([np.lexsort((-wanted, -key.round(12))) for key in (worth, self.price)]).ravel()
        hopeful = (self.further > 0) & (wanted + self.price > 0)
        tried = np.clip(ALL_TRIALS_WORK // (self.work * max(self.rounds, 1)), FEWEST_TRIED, MOST_TRIED)
        return list(dict.fromkeys(orders[hopeful[orders]].tolist()))[:tried]

    def least_obstacle(self) -> tuple[int, ...]:
        """The full links in the way of the service that has fewest. In a row, none of them helps alone."""
        obstacles = np.bincount(self.stuck_service)
        if not obstacles.any():
            return ()
        service = np.where(obstacles > 0, obstacles, obstacles.max() + 1).argmin()
        return tuple(np.unique(self.stuck_link[self.stuck_service == service]).tolist())

    def gain(self, links: tuple[int, ...]) -> int:
        """Against the same effort from the same start without these fibers."""
        router, further = self.router, np.zeros_like(self.further)
        further[list(links)] = self.further[list(links)]
        # How well backups happen to pack changes more from one negotiation to the next than a fiber adds.
        negotiates = self.rounds and not router.requests.shared.any()
        router.restore(self.start if negotiates else self.control)
        router.lanes.room[:] += np.repeat(further, self.lanes_per_link)
        if negotiates:
            self._negotiate()
        else:
            waiting = np.unique(self.stuck_service[np.isin(self.stuck_link, links)])
            others = np.bincount(self.stuck_service)[waiting]
            router.place(waiting[np.argsort(others, kind="stable")][: 4 * further.sum()], within_room(self.tariff))
        router.lanes.room[:] -= np.repeat(further, self.lanes_per_link)
        return int(router.carried.sum() - self.control.carried.sum())

    def _negotiate(self) -> Array:
        """Returns each link's mean price over the rounds."""
        router, total = self.router, np.zeros(len(self.further))

        def note_prices(*_: object) -> None:
            total[:] += router.lanes.price.reshape(len(total), -1).max(axis=1)

        if self.rounds:
            negotiate_room(router, self.tariff, Stop(self.rounds), note_prices)
        return total / max(self.rounds, 1)
