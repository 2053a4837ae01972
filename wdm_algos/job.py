"""One input on its way to a plan. The outer searches plan variants of it, each by `route_and_assign`."""

import time
from dataclasses import dataclass, field, replace

from wdm_algos import clock
from wdm_algos.algorithms import Algorithm
from wdm_algos.budget import Progress
from wdm_algos.jit.compiled import compiling_alongside
from wdm_algos.model import Link, Network, Options, Plan, Reason, Routes, Services
from wdm_algos.narrowing import narrowed
from wdm_algos.objective import aim_of
from wdm_algos.routing import route
from wdm_algos.routing.methods import HeadStart
from wdm_algos.stop import Stop


@dataclass
class RoutingLog:
    """What all variants of a job have in common."""

    seconds: float = 0.0
    clock_seconds: float = 0.0  # the part of them that a time limit counts
    # The last routes on which nothing lacked room, after the input that gave them. No stop can have changed those.
    roomy: tuple[tuple[object, ...], Routes] | None = None


@dataclass(frozen=True, eq=False)
class Job:
    """`dataclasses.replace` makes a variant. `stop` stands in for the options' iterations and time limit."""

    network: Network
    services: Services
    options: Options
    algorithm: Algorithm
    stop: Stop
    progress: Progress
    width: int | None = None  # see `useful_width`
    log: RoutingLog = field(default_factory=RoutingLog)
    bounds_cost: bool = True  # false where the caller has a bound of its own, so that none is worth much work
    rival: Plan | None = None  # of another variant. The caller has no use for a plan that carries less.

    def unpriced(self) -> "Job":
        """For the transceivers alone. A link that is lit with systems gets one fiber that is as wide as any."""

        def plain(link: Link) -> Link:
            if not link.is_modular:
                return link
            return replace(link, fibers=None, wavelengths=(link.widest,), systems=(), fiber_systems=(), max_fibers=None)

        if self.network.prices is None:
            return self
        network = replace(self.network, links=tuple(map(plain, self.network.links)), prices=None)
        return replace(self, network=network, options=replace(self.options, minimize="converters"))

    def route_and_assign(self, start: HeadStart | None = None) -> Plan:
        """For services whose modes are settled."""
        return self.algorithm.assign(self._routes(start), self.progress, self.stop)

    @property
    def has_routes(self) -> bool:
        """Whether planning it again would take no routing."""
        return self._known_routes(None) is not None

    def _known_routes(self, start: HeadStart | None) -> Routes | None:
        given, roomy = (self.network, self.services, self.options, start), self.log.roomy
        return roomy[1] if roomy and all(own is other for own, other in zip(given, roomy[0], strict=True)) else None

    def _routes(self, start: HeadStart | None) -> Routes:
        given, started = (self.network, self.services, self.options, start), time.perf_counter()
        if known := self._known_routes(start):
            return known
        on_clock = clock.now()
        with compiling_alongside(self.warm_up):
            routes = route(self.network, self.services, self.options, self.progress, start, self.stop)
        routes = narrowed(routes, self.width)
        if self.options.bound == "columns" and not aim_of(self.options).sizes_spectrum:
            from wdm_algos.bounds.columns import check_column_size

            check_column_size(routes)
        self.log.seconds += time.perf_counter() - started
        self.log.clock_seconds += clock.now() - on_clock
        self.log.roomy = None if (routes.reason == Reason.NO_CAPACITY).any() else (given, routes)
        return routes

    @property
    def warm_up(self) -> str | None:
        limited = self.network.limits_converters or self.options.max_converters is not None
        regenerates = limited or self.services.modes or self.services.has_reach.any()
        return self.algorithm.warm_up_regeneration if regenerates else self.algorithm.warm_up
