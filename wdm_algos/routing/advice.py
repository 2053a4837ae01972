"""Where a further fiber would carry the most of the services that are blocked for lack of room.

The router's prices name the likely links, a short trial from the plan's own routes ranks them, and the best are
confirmed by routing everything again. Only a gain that was seen is ever stated.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.budget import Budget, Progress, no_progress
from wdm_algos.kernels.sharing import pack_backups
from wdm_algos.model import Array, Network, Reason, Routes, Status
from wdm_algos.model.fibers import link_channels
from wdm_algos.model.options import MAX_FIBERS
from wdm_algos.routing.methods import new_router, tariff_of
from wdm_algos.routing.room import negotiate_room, within_room
from wdm_algos.routing.router import RouteLayout

FEWEST_TRIED, MOST_TRIED, MOST_NAMED = 4, 12, 3
# Work counts the hops of all services, and shared ones several times. A negotiation has as many rounds as its work
# allows. With too few for prices to form there is none, and a trial only fills the new fiber.
TRIAL_WORK, FEWEST_ROUNDS, MOST_ROUNDS = 1_200_000, 8, 32
ALL_TRIALS_WORK, REPLANNING_WORK, SHARED_HOP_WORK = 6_000_000, 150_000, 3
# Under a time limit, no further trial begins after this share of it.
SHARE_OF_TIME = 0.25


class Gain(NamedTuple):
    links: tuple[int, ...]  # each gets one further fiber, like its largest
    services: int  # how many more are carried then


class Advice(NamedTuple):
    """The gains stand each on its own, the highest first, and do not add up."""

    gains: list[Gain]
    replanned: bool  # whether they are those of planning afresh, or else of rerouting from this plan


def advise(
    plan: Routes, network: Network, plan_again: Callable[[Network], Routes], progress: Progress = no_progress
) -> Advice:
    """`network` is the input, from which `plan_again` gives this plan's services their routes."""
    limit = plan.options.time_limit
    clock = Budget(None, None if limit is None else SHARE_OF_TIME * limit, 0)
    trials = _Trials(plan)
    found = _try_likely_links(trials, clock, progress)
    # Under a time limit no two runs are alike, so planning afresh would confirm nothing.
    affordable = REPLANNING_WORK // trials.work if limit is None else 0
    if affordable < 2:
        return Advice(found, False)
    confirmed = []
    for number, (links, _) in enumerate(found[:affordable]):
        progress("Confirming further fibers", number / len(found), "")
        again = plan_again(with_further_fibers(network, plan.network, links))
        confirmed.append(Gain(links, plan.count(Status.BLOCKED) - again.count(Status.BLOCKED)))
    return Advice(_best(confirmed), True)


def lacking_room(plan: Routes) -> Array:
    return (plan.status == Status.BLOCKED) & (plan.reason == Reason.NO_CAPACITY)


def with_further_fibers(network: Network, equipped: Network, chosen: tuple[int, ...]) -> Network:
    """The network in which these links have one fiber more than they have in `equipped`."""
    links = list(network.links)
    for link in chosen:
        sizes = equipped.links[link].wavelengths
        links[link] = replace(links[link], fibers=len(sizes) + 1, wavelengths=(*sizes, max(sizes)))
    return replace(network, links=tuple(links))


def _try_likely_links(trials: "_Trials", clock: Budget, progress: Progress) -> list[Gain]:
    tried = np.clip(ALL_TRIALS_WORK // (trials.work * max(trials.rounds, 1)), FEWEST_TRIED, MOST_TRIED)
    gains = []
    for number, link in enumerate(likely := trials.likely_links()[:tried]):
        progress("Trying further fibers", number / len(likely), "")
        gains.append(Gain((link,), trials.gain((link,))))
        if not clock.seconds_left:
            break
    if not _best(gains) and len(row := trials.least_obstacle()) > 1:
        gains.append(Gain(row, trials.gain(row)))
    return _best(gains)


def _best(gains: list[Gain]) -> list[Gain]:
    return sorted((gain for gain in gains if gain.services > 0), key=lambda gain: -gain.services)[:MOST_NAMED]


class _Trials:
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
        return list(dict.fromkeys(orders[hopeful[orders]].tolist()))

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
            negotiate_room(router, self.tariff, Budget(self.rounds, None, 0), note_prices)
        return total / max(self.rounds, 1)
