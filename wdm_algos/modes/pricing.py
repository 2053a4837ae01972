"""The pricing problem: what one service of each kind and mode would cost, by the router.

Such a service is a *probe*, and is never lit.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.budget import Progress
from wdm_algos.kernels.reach import BEYOND_REACH, allow_only, fewest_regenerators
from wdm_algos.kernels.rules import apart_from_rivals
from wdm_algos.model import WORKING, Array, Network, Options, Protection, Ragged, Reason, Routes, Services, Status
from wdm_algos.model.fibers import equip
from wdm_algos.model.services import lightpaths_of
from wdm_algos.modes.covers import Covers, Ladder
from wdm_algos.modes.least_regenerators import ConflictSearch, regenerators_ahead
from wdm_algos.modes.needs import Needs, Selection
from wdm_algos.modes.room import Room
from wdm_algos.objective import aim_of, unstated_fibers
from wdm_algos.routing.methods import REGENERATOR, new_router, roomy_routes, tariff_of
from wdm_algos.routing.propose import FOUND, NO_PAIR, NO_PATH, TOO_LONG
from wdm_algos.routing.router import NO_ROOM
from wdm_algos.stop import Stop

# In transceivers of the cheapest mode: the weight of a channel and of a km, which only decide between equal costs.
CHANNEL_WEIGHT, KM_WEIGHT = 1e-8, 1e-12
# In the dearest services: what it counts for to use the L band on a lane whose C band has room.
LIGHTING = 4.0
ALL_SEARCHES = 60_000  # for all proofs together
SEARCHES_WITHOUT_TIME = 2_000  # so many are made even when the time is up
FEW_PROBES = 200  # searching for so many takes no longer than ruling some out
PROOFS_SHARE = 0.25  # of the time that is left
FEWEST_SEARCHES, MOST_SEARCHES = 8, 3000  # for one probe


class PricedRoutes(NamedTuple):
    """By probe. Number `kind * modes + mode` is the probe of that kind and mode."""

    cost: Array  # in `Needs.unit`, and infinite where it has no routes
    regenerators: Array
    routes: Routes
    regenerated: Array  # by hop

    @property
    def channels(self) -> Array:
        return self.routes.paths.sizes.reshape(-1, 2).sum(axis=1) * self.routes.services.widths

    @property
    def dearest(self) -> float:
        return max(float(self.cost[np.isfinite(self.cost)].max(initial=0)), 1.0)


class Rivals(NamedTuple):
    """Routes that the probes of a diversity group keep apart from. Probes take no heed of each other."""

    rows: Array  # of `Needs.services`
    paths: Ragged
    reason: Array  # of those that have none


class Pricing:
    def __init__(self, network: Network, needs: Needs, options: Options, progress: Progress, rivals: Rivals) -> None:
        self.network, self.needs, self.options, self.progress = network, needs, options, progress
        kinds, modes = len(needs.kind_rows), len(needs.modes)
        self.mode = np.tile(np.arange(modes), kinds)
        self.rivals = rivals
        self.probes = probes = self._probes_beside(rivals)
        self.need_probes = needs.kind[:, None] * modes + np.arange(modes)  # [need, mode]
        self.wanted = np.bincount(self.need_probes[needs.allowed], minlength=len(probes)) > 0
        self.is_possible = self.wanted  # false where it is proven to have no routes
        self.reason = np.full(len(probes), Reason.NO_CAPACITY, np.int8)
        self.ladder = Ladder(needs.rates, needs.gbps.max(initial=0))
        # Nothing is booked here, so there is nothing to share.
        alone = replace(probes, protection=np.minimum(probes.protection, Protection.DEDICATED).astype(np.int8))
        frame = Routes(
            network=equip(network, options),
            services=alone,
            options=options,
            paths=Ragged.empty(2 * len(probes)),
            reason=np.zeros(len(probes), np.int8),
            unstated_fibers=unstated_fibers(network, options),
        )
        self.router = new_router(frame)
        lanes = self.router.lanes
        self.widest = np.tile(lanes.widest, (len(needs.windows.ranges), 1))  # as in `Room`
        self.is_dark = np.zeros(len(lanes.widest), bool)  # by lane: whether its L band is to stay unused
        self.tariff = tariff_of(options)._replace(linear=0.0, crowding=0.0, penalty=0.0, refusal=0.0)
        if options.routing == "simple":
            self.tariff = self.tariff._replace(regenerator=REGENERATOR)

    def cheapest(self, stop: Stop) -> tuple[PricedRoutes, float]:
        """The routes on an empty network, and a lower bound on the cost of the needs that can be met."""
        priced, least = self.proven(lambda cost: self.need_probes[self.covers(cost).counts > 0], stop)
        cost = self.covers(least).cost
        return priced, float(cost[np.isfinite(cost)].sum())

    def proven(
        self, chosen: Callable[[Array], Array], stop: Stop, most_proofs: float = np.inf
    ) -> tuple[PricedRoutes, Array]:
        """The routes on an empty network, and a lower bound on the cost of each probe.

        A search raises that of the probes which would be `chosen` at such costs, unless too many are in doubt or the
        time is up.
        """
        router = self.router
        router.place(self._in_turn(self.wanted), self.tariff, lambda done: self.progress("Pricing modes", done, ""))
        self._settle_unrouted()
        self._share_routes()
        priced = self.priced()
        least, examined = self._first_bounds(), ~self.wanted | self._prescribed().any(axis=1)
        search, searches, stop = ConflictSearch(router), ALL_SEARCHES, stop.restarted().time_share(PROOFS_SHARE)

        def is_late() -> bool:
            return stop.is_due and ALL_SEARCHES - searches >= SEARCHES_WITHOUT_TIME

        while True:
            doubtful = np.unique(chosen(self._cost(least)))
            doubtful = doubtful[~examined[doubtful] & (least < priced.regenerators)[doubtful]]
            if not 0 < len(doubtful) <= most_proofs or is_late():
                self.is_possible = least < BEYOND_REACH
                return priced, self._cost(least)
            better: dict[int, list[int]] = {}
            for left, probe in zip(range(len(doubtful), 0, -1), doubtful.tolist(), strict=True):
                if is_late():
                    break
                self.progress("Proving costs", 1 - searches / ALL_SEARCHES, "")
                most = int(np.clip(searches // (2 * left), FEWEST_SEARCHES, MOST_SEARCHES))
                bound, paths = search.examine(probe, int(priced.regenerators[probe]), most)
                least[probe], searches = max(least[probe], bound), max(searches - search.searches, 0)
                better.update(enumerate(paths, 2 * probe))
            examined[doubtful] = True
            if better:
                self._adopt(better)
                priced = self.priced()

    def keep_within(self, room: Room) -> None:
        """From now on, routes avoid the links without a gap that is wide enough, and the nodes that are full."""
        self.widest = np.minimum(self.widest, room.widest)
        allow_only(self.router.state.reach, room.free[-len(self.network.nodes) :] > 0)

    def keep_apart_from(self, rivals: Rivals) -> None:
        if self.needs.services.is_grouped.any():
            self.router.take_rules_of(self._probes_beside(rivals))

    def one_service_each(self, needs: Array, mode: int) -> Selection:
        """For those of these needs that have routes in this mode."""
        probes = self.need_probes[needs, mode]
        wanted = np.bincount(probes, minlength=len(self.wanted)) > 0
        priced = self.at_prices(np.zeros(len(self.is_dark)), 1.0, wanted)
        paths, has_routes = priced.routes.paths, np.isfinite(priced.cost[probes])
        return Selection(
            needs[has_routes], np.full(has_routes.sum(), mode), paths.take(lightpaths_of(probes[has_routes]))
        )

    def at_prices(self, price: Array, channel: float, wanted: Array, lighting: float = 0.0) -> PricedRoutes:
        """Each slot of a lane costs its `price` in each window that holds the mode, and `channel` besides.

        The windows past the end of `price` are free. Each of the `dark_hops` costs `lighting`.
        """
        router, needs, by_window = self.router, self.needs, price.reshape(-1, len(self.is_dark))
        for mode in np.unique(self.mode[wanted]).tolist():
            own = needs.windows.holds[mode, : len(by_window)] @ by_window
            router.lanes.price[:] = (
                own + self.is_dark * (lighting * needs.needs_l_band[mode] / needs.widths[mode])
            ) / channel
            router.lanes.widest[:] = self.widest[needs.windows.range_of[mode]]
            regenerator = max(2 * needs.prices[mode] / (needs.widths[mode] * channel), 1e-3)
            # The search for the fewest slots takes no regenerator that another route would save.
            regenerator = NO_ROOM if aim_of(self.options).sizes_spectrum else regenerator
            probes = self._with_room(self._in_turn(wanted & (self.mode == mode)), needs.widths[mode])
            router.place(probes, self.tariff._replace(regenerator=regenerator))
        return self.priced(wanted)

    def dark_hops(self, priced: PricedRoutes) -> Array:
        """By probe: the hops on which it would light an L band that is to stay unused."""
        routes = priced.routes
        hops = np.bincount(routes.hop_path >> 1, self.is_dark[routes.hop_lane], len(self.mode))
        return hops * self.needs.needs_l_band[self.mode]

    def covers(self, cost: Array, gbps: Array | None = None, missing_cost: float = np.inf) -> Covers:
        """`cost` is by probe."""
        by_need = np.where(self.needs.allowed, cost[self.need_probes], np.inf)
        return self.ladder.cheapest(self.needs.gbps if gbps is None else gbps, by_need, missing_cost)

    def cheapest_choice(self, priced: PricedRoutes) -> Selection:
        routes = priced.routes
        km = np.bincount(routes.hop_path >> 1, self.router.state.graph.km[routes.paths.items >> 1], len(priced.cost))
        lighting = LIGHTING * priced.dearest * self.dark_hops(priced)
        counts = self.covers(priced.cost + lighting + (CHANNEL_WEIGHT * priced.channels + KM_WEIGHT * km)).counts
        need, mode = np.divmod(np.repeat(np.arange(counts.size), counts.reshape(-1)), counts.shape[1])
        return Selection(need, mode, routes.paths.take(lightpaths_of(self.need_probes[need, mode])))

    def reasons(self) -> Array:
        """Why each need would fall short. It lacks only room if any of its modes has routes."""
        reason = np.where(self.needs.allowed, self.reason[self.need_probes], Reason.NONE)
        reason = np.where((reason == Reason.NO_CAPACITY).any(axis=1), Reason.NO_CAPACITY, reason.max(axis=1, initial=0))
        # To a probe its rivals' routes are a limit, so it cannot tell who is to blame.
        in_group = np.zeros(len(self.needs.services), np.int8)
        in_group[self.rivals.rows] = self.rivals.reason
        if_limited = np.where(
            in_group > 0, in_group, np.where(self.needs.services.is_grouped, Reason.NO_ROUTE_FOUND, Reason.ROUTE_LIMIT)
        )
        return np.where(reason == Reason.ROUTE_LIMIT, if_limited[self.needs.rows], reason)

    def _probes_beside(self, rivals: Rivals) -> Services:
        needs, kinds = self.needs, len(self.needs.kind_rows)
        probes = needs.in_modes(np.repeat(needs.kind_rows, len(needs.modes)), self.mode)
        if not probes.is_grouped.any():
            return probes
        together = needs.services.take(np.append(rivals.rows, needs.kind_rows))
        paths = rivals.paths.plus(Ragged.empty(2 * kinds))
        apart = apart_from_rivals(self.network, together, paths, len(rivals.rows) + np.arange(kinds))
        return replace(probes, rules=apart.take(np.repeat(np.arange(kinds), len(needs.modes))).rules)

    def _with_room(self, probes: Array, width: int) -> Array:
        """Of many, those whose ends are joined by lanes that can hold the block. No other could be priced."""
        is_open = self.router.lanes.widest.reshape(len(self.network.links), -1).max(axis=1) >= width
        if len(probes) <= FEW_PROBES or is_open.all():
            return probes
        from wdm_algos.modes.open_ends import are_joined  # late, because it brings NetworkX with it

        return probes[are_joined(self.network, is_open, self.probes, self.router.requests.paired)[probes]]

    def _in_turn(self, chosen: Array) -> Array:
        """Mode by mode and target by target, so that a search can use what the last has seen."""
        probes = np.flatnonzero(chosen)
        return probes[np.argsort(self.mode[probes], kind="stable")]

    def _cost(self, regenerators: Array) -> Array:
        has_own_ends = self.router.requests.paired & (self.probes.protection == Protection.DEDICATED)
        cost = 2 * (1 + has_own_ends + regenerators) * self.needs.prices[self.mode]
        return np.where(regenerators < BEYOND_REACH, cost, np.inf)

    def priced(self, wanted: Array | None = None) -> PricedRoutes:
        """These probes, on the routes that they were last given."""
        router = self.router
        found = (self.wanted if wanted is None else wanted) & (router.outcome == FOUND)
        routes = replace(router.frame, services=self.probes, paths=router.layout().paths.only(np.repeat(found, 2)))
        regenerated = np.zeros(len(routes.hop_path), bool)
        regenerators = fewest_regenerators(routes, router.state.reach, regenerated).reshape(-1, 2).sum(axis=1)
        widest = self.widest[self.needs.windows.range_of[self.mode[routes.hop_path >> 1]], routes.hop_lane]
        found[routes.hop_path[routes.hop_slots > widest] >> 1] = False
        regenerators = np.where(found, regenerators, BEYOND_REACH)
        return PricedRoutes(self._cost(regenerators), regenerators, routes, regenerated)

    def _prescribed(self) -> Array:
        """[probe, role]: how many routes the input leaves each lightpath, or 0 for any."""
        return np.diff(self.router.requests.first_choice).reshape(-1, 2)

    def _first_bounds(self) -> Array:
        """On the regenerators of each probe."""
        router, probes = self.router, self._in_turn(self.wanted)
        requests, by_path = router.requests, np.full((len(self.wanted), 2), BEYOND_REACH)
        by_path[probes] = regenerators_ahead(router, probes)[:, None]
        fixed = np.flatnonzero((self._prescribed().reshape(-1) == 1) & ~requests.by_nodes)
        given = requests.choices.take(requests.first_choice[fixed])
        on_given = router.regenerators(Ragged.from_pairs(fixed[given.item_rows], given.items, by_path.size))
        by_path.reshape(-1)[fixed] = on_given[fixed]
        least = by_path[:, WORKING] + by_path[:, 1] * requests.paired
        return np.where(self.wanted & ~np.isin(router.outcome, (NO_PATH, NO_PAIR)), least, BEYOND_REACH)

    def _adopt(self, paths: dict[int, list[int]]) -> None:
        probes = np.unique(np.array(list(paths), np.int64) >> 1)
        self.router.forget(probes)
        self.router.adopt(paths)
        self.router.place(probes, self.tariff)

    def _settle_unrouted(self) -> None:
        """Where the fast search found no routes in any mode, the whole router finds some, or the true reason."""
        router, needs = self.router, self.needs
        unrouted = ~(needs.allowed & (router.outcome == FOUND)[self.need_probes]).any(axis=1)
        probes = np.unique(self.need_probes[unrouted][(needs.allowed & ~self._outreached())[unrouted]])
        if not len(probes):
            return
        routes = roomy_routes(self.network, self.probes.take(probes), self.options, self.progress)
        status = np.full(len(self.wanted), Status.BLOCKED)
        status[probes] = routes.status
        self.reason[self.need_probes[unrouted][needs.allowed[unrouted]]] = Reason.NONE
        self.reason[probes] = np.where(routes.status == Status.BLOCKED, routes.reason, Reason.NO_CAPACITY)
        found = {path: routes.paths.row(at).tolist() for at, path in enumerate(lightpaths_of(probes).tolist())}
        self._adopt({path: arcs for path, arcs in found.items() if arcs and status[path >> 1] == Status.PLANNED})
        best = np.where(needs.allowed, status[self.need_probes], Status.BLOCKED).min(axis=1)
        alone = np.unique(self.need_probes[needs.allowed & (unrouted & (best == Status.UNPROTECTED))[:, None]])
        router.requests.paired[alone] = False
        router.forget(alone)
        router.place(alone, self.tariff)

    def _share_routes(self) -> None:
        """Under limits and rules, the search may miss in one mode the routes that it has found in another."""
        router, modes, paths = self.router, len(self.needs.modes), self.router.layout().paths
        has_routes = self.wanted & (router.outcome == FOUND)
        km = np.bincount(paths.item_rows >> 1, router.state.graph.km[paths.items >> 1], len(has_routes))
        shortest = np.where(has_routes, km, np.inf).reshape(-1, modes).argmin(axis=1)
        donor = np.repeat(shortest + modes * np.arange(len(shortest)), modes)
        may_be_missed = self.probes.is_steered | np.isfinite(router.requests.max_km[WORKING::2])
        may_be_missed |= router.outcome == TOO_LONG
        probes = np.flatnonzero(self.wanted & ~has_routes & may_be_missed & has_routes[donor])
        offers = zip(lightpaths_of(probes).tolist(), lightpaths_of(donor[probes]).tolist(), strict=True)
        if len(probes):
            self._adopt({path: paths.row(other).tolist() for path, other in offers})

    def _outreached(self) -> Array:
        """[need, mode]: whether another of the need's modes goes wherever this one does."""
        needs, noise = self.needs, self.router.state.reach.noise[1:]
        km, number = np.array([mode.reach_km or np.inf for mode in needs.modes]), np.arange(len(needs.modes))
        as_far = (km[:, None] >= km) & np.array([(row <= noise).all(axis=1) for row in noise])
        as_far &= np.array([not mode.penalties for mode in needs.modes])[:, None]
        beats = as_far & (~as_far.T | (number[:, None] < number))
        return needs.allowed @ beats
