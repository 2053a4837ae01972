"""Whether true routes exist through a set of sites: without loops, within limits, and disjoint as promised."""

from typing import NamedTuple

import numpy as np

from wdm_algos.kernels.reach import BEYOND_REACH, allow_only
from wdm_algos.model import Array, Routes
from wdm_algos.routing.fallback import ExactRouter
from wdm_algos.routing.methods import router_on, tariff_of
from wdm_algos.routing.propose import FOUND, NO_PAIR, NO_PATH


class Doubt(NamedTuple):
    """A cut that rests on the fast search having found no routes for one service without it."""

    nodes: Array
    service: int


class RouteTest:
    """`routes` are those of all services that can have any, on links without a limit."""

    def __init__(self, routes: Routes) -> None:
        self.router, self.tariff = router_on(routes), tariff_of(routes.options)
        self.candidates = routes.network.converter_limits > 0
        self.asked = self.router.routable & routes.services.has_reach

    def failing(self, sites: Array) -> Array:
        """The services that get no routes. Those whose last routes still do are not searched again."""
        router = self.router
        allow_only(router.state.reach, sites)
        lost = (router.regenerators(router.layout().paths) == BEYOND_REACH).reshape(-1, 2).any(axis=1) & self.asked
        router.place(router.shuffled(lost), self.tariff)
        return np.flatnonzero(lost & (router.outcome != FOUND))

    def cut_for(self, service: int, sites: Array) -> Doubt | None:
        """Open every node that does not help the service. The rest are a cut, unless it now needs none."""
        opened = sites.copy()
        if self._is_routed(service, opened):
            return None
        waiting = [self.router.random.permutation(np.flatnonzero(self.candidates & ~sites))]
        while waiting:
            opened[nodes := waiting.pop()] = True
            if self._is_routed(service, opened):
                opened[nodes] = False
                waiting += np.array_split(nodes, 2) if len(nodes) > 1 else []
        return Doubt(self.candidates & ~opened, service)

    def confirm(self, doubt: Doubt) -> bool | None:
        """Whether the service truly needs a site in the cut, or None if that stays open."""
        router, service = self.router, doubt.service
        if self._is_routed(service, self.candidates & ~doubt.nodes):
            return False
        if router.outcome[service] in (NO_PATH, NO_PAIR):
            return True
        exact = ExactRouter(router)
        if not (found := exact.find(service)):
            return None if exact.gave_up else True
        router.forget(np.array([service]))
        router.adopt(dict(enumerate(found, 2 * service)))
        return False

    def _is_routed(self, service: int, sites: Array) -> bool:
        allow_only(self.router.state.reach, sites)
        self.router.place(np.array([service]), self.tariff)
        return bool(self.router.outcome[service] == FOUND)
