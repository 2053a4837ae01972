"""Without equipment, a commodity is the services that route alike."""

from dataclasses import replace

import numpy as np

from wdm_algos.dimensioning.least_cost.traffic import Probes, Traffic, Wants, first_pool, units_of
from wdm_algos.job import Job
from wdm_algos.loading.pool import Columns, Pool
from wdm_algos.model import NO_MODE, Array, Plan, Protection, Ragged, Reason, Services, Status
from wdm_algos.model.kept import kept_part
from wdm_algos.model.services import lightpaths_of
from wdm_algos.modes.needs import Selection, kinds_of
from wdm_algos.routing.methods import new_router, roomy_routes, tariff_of
from wdm_algos.routing.propose import FOUND

# A hop counts for this share of the lowest price, so that it only decides between equals.
HOP_WEIGHT = 0.01


class ServiceTraffic(Traffic):
    def __init__(self, job: Job, priced: Job) -> None:
        super().__init__(job, priced)
        services = job.services
        routes = roomy_routes(job.network, services, job.options, job.progress)
        self.services = services = routes.services
        self.kept = kept_part(routes.network, services, job.options)
        self.routable = services.take(np.flatnonzero(routes.status != Status.BLOCKED))
        self.reason = np.where(routes.status == Status.BLOCKED, routes.reason, Reason.NO_CAPACITY)
        self.rows = np.flatnonzero((routes.status != Status.BLOCKED) & ~services.kept)
        # The members of a diversity group keep their first routes, which are apart from each other.
        own_kind = services.is_grouped * (1 + np.arange(len(services)))
        kind_rows, self.kind = kinds_of(services, self.rows, services.widths, routes.status, own_kind)
        self.probes, paths = services.take(kind_rows), routes.paths.take(lightpaths_of(kind_rows))
        # Nothing is booked here, so there is nothing to share.
        alone = replace(
            self.probes, protection=np.minimum(self.probes.protection, Protection.DEDICATED).astype(np.int8)
        )
        frame = replace(routes, services=alone, options=job.options, paths=paths, reason=routes.reason[kind_rows])
        self.router = new_router(frame)
        self.router.requests.paired[:] = paths.sizes[1::2] > 0
        self.router.adopt_paths(paths)
        self.tariff = tariff_of(job.options)._replace(linear=0.0, crowding=0.0, penalty=0.0, refusal=0.0)
        self.first = first_pool(self._columns(np.arange(len(kind_rows)), 0), self.kind)

    def _in_band(self, price: Array, wanted: Array, band: int) -> Columns:
        router, widths, hop = self.router, self.probes.widths, HOP_WEIGHT * price.min()
        router.lanes.price[:] = price / hop
        wanted = wanted & ~self.probes.is_grouped
        for width in np.unique(widths[wanted]).tolist():
            regenerator = max(self.rates.converter / (width * hop), 1.0)
            router.place(np.flatnonzero(wanted & (widths == width)), self.tariff._replace(regenerator=regenerator))
        return self._columns(np.flatnonzero(wanted & (router.outcome == FOUND)), band)

    def _columns(self, kinds: Array, band: int) -> Columns:
        paths = self.router.layout().paths
        regenerators = self.router.regenerators(paths).reshape(-1, 2).sum(axis=1)[kinds]
        probes = Probes(np.arange(len(kinds)), kinds, np.full(len(kinds), band), paths.take(lightpaths_of(kinds)))
        return self.columns(kinds, probes, regenerators * self.rates.converter)

    def wants(self) -> Wants:
        ones = np.ones(len(self.rows), np.int64)
        return Wants(self.services.take(self.rows), np.arange(len(ones)), NO_MODE * ones, ones, ones, ones)

    def selection(self, pool: Pool) -> Selection:
        return Selection(np.arange(len(self.rows)), np.full(len(self.rows), NO_MODE), units_of(pool, self.kind).paths)

    def chosen(self, choice: Selection) -> tuple[Services, Ragged]:
        owner = lightpaths_of(self.rows[choice.need])[choice.paths.item_rows]
        return self.services, Ragged.from_pairs(owner, choice.paths.items, 2 * len(self.services))

    def finished(self, choice: Selection, plan: Plan) -> Plan:
        return replace(plan, services=self.services)
