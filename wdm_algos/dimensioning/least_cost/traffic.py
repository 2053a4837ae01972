"""What is to be carried, as commodities. A column is one service on its routes, or with equipment a few."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from wdm_algos.cost.rates import rates_of
from wdm_algos.dimensioning.least_cost.supply import resources_of
from wdm_algos.job import Job
from wdm_algos.loading.pool import Columns, Pool, as_held
from wdm_algos.model import Array, Plan, Protection, Ragged, Reason, Services
from wdm_algos.modes.needs import Selection
from wdm_algos.modes.room import FIRST_SHARING


class Probes(NamedTuple):
    """Services that stand for others of their kind. One entry for each, in the order of their columns."""

    column: Array
    probe: Array  # its row in `Traffic.probes`
    band: Array
    paths: Ragged

    def content(self, columns: int) -> Ragged:
        """Before the arcs of each lightpath stands a negative number, which names the probe and the band."""
        marks = np.repeat(-1 - 2 * self.probe - self.band, 2)
        sizes = np.bincount(np.repeat(self.column, 2), self.paths.sizes + 1, columns).astype(np.int64)
        return Ragged.from_sizes(sizes, np.insert(self.paths.items, self.paths.start[:-1], marks))

    @classmethod
    def of(cls, content: Ragged) -> "Probes":
        at = np.flatnonzero(content.items < 0)
        paths = Ragged.from_sizes(np.diff(at, append=len(content.items)) - 1, content.items[content.items >= 0])
        return cls(content.item_rows[at[::2]], *np.divmod(-1 - content.items[at[::2]], 2), paths)


class Wants(NamedTuple):
    """An entry for each service that could be lit: one for each need, in each of its modes."""

    services: Services
    need: Array
    mode: Array
    rate: Array  # its Gb/s, or without equipment 1
    amount: Array  # by need, in the same unit, like the next
    most: Array  # the services that it may take


class Traffic(ABC):
    """`job` has no prices, and one fiber on each link that is as wide as any. `priced` is the real one."""

    probes: Services
    first: Pool
    kept: Plan
    routable: Services  # the kept ones, and those that have any routes
    transceiver_bound = 0.0
    reason: Array | int = Reason.NO_CAPACITY  # of each of the `chosen` services, if it is not carried

    def __init__(self, job: Job, priced: Job) -> None:
        self.job, self.rates = job, rates_of(priced.network, job.options)
        self.bands, self.ways = 2 if job.network.offers_l_band else 1, 2 if job.options.directed else 1
        self.channel_cost = np.repeat(self.rates.channel, self.bands * self.ways)
        self.sharing = np.full(len(self.channel_cost), FIRST_SHARING)
        self.random = np.random.default_rng(job.options.seed)

    def new_columns(self, price: Array, wanted: Array) -> Columns:
        band = int(self.random.integers(self.bands))
        by_lane = (price + self.channel_cost).reshape(-1, self.bands, self.ways)[:, band].reshape(-1)
        return self._in_band(by_lane, wanted, band)

    @abstractmethod
    def _in_band(self, price: Array, wanted: Array, band: int) -> Columns:
        """`price` is by lane."""

    @abstractmethod
    def wants(self) -> Wants: ...

    @abstractmethod
    def selection(self, pool: Pool) -> Selection:
        """The single services that these columns stand for."""

    @abstractmethod
    def chosen(self, choice: Selection) -> tuple[Services, Ragged]:
        """Those and the kept services, and the routes of the former."""

    @abstractmethod
    def finished(self, choice: Selection, plan: Plan) -> Plan:
        """From a plan of the `chosen` services to one of the input's."""

    def columns(self, commodity: Array, probes: Probes, cost: Array) -> Columns:
        """`cost` is that of each probe's transceivers and regenerators."""
        usage, own = self._usage(probes, len(commodity)), np.bincount(probes.column, cost, len(commodity))
        return Columns(commodity, own + usage @ self.channel_cost, usage, probes.content(len(commodity)))

    def slots(self, columns: Columns) -> Array:
        """The most that each can put on one lane."""
        probes = Probes.of(columns.content)
        return np.bincount(probes.column, self.probes.widths[probes.probe], len(columns.cost))

    def reweighed(self, pool: Pool) -> Pool:
        """After a change of `sharing`."""
        old = pool.columns
        usage = self._usage(Probes.of(old.content), len(old.cost))
        return pool._replace(columns=old._replace(usage=usage, cost=old.cost + (usage - old.usage) @ self.channel_cost))

    def _usage(self, probes: Probes, columns: int) -> csr_array:
        path = probes.paths.item_rows
        probe, resource = (
            probes.probe[path >> 1],
            resources_of(probes.paths.items, probes.band[path >> 1], self.bands, self.ways),
        )
        shares = (path & 1 == 1) & (self.probes.protection[probe] == Protection.SHARED)
        slots = self.probes.widths[probe] * np.where(shares, self.sharing[resource], 1.0)
        return as_held(csr_array((slots, (probes.column[path >> 1], resource)), (columns, len(self.sharing))))


def units_of(pool: Pool, commodity: Array) -> Probes:
    """Hand out the pool's units to these claims, whose numbers then stand for the columns."""
    column = np.empty(len(commodity), np.int64)
    column[np.argsort(commodity, kind="stable")] = np.repeat(np.arange(len(pool.units)), pool.units)
    return Probes.of(pool.columns.content.take(column))


def first_pool(columns: Columns, commodity: Array) -> Pool:
    return Pool(columns, np.bincount(commodity, minlength=len(columns.cost)), np.zeros(len(columns.cost)))
