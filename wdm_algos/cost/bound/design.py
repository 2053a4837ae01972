"""The variables that say what is lit, and the rows that hold among them whatever the routes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, vstack

from wdm_algos.cost.bound.modules import Modules
from wdm_algos.cost.bound.program import Rows
from wdm_algos.cost.bound.routes import Graph
from wdm_algos.cost.bound.traffic import Traffic
from wdm_algos.cost.rates import Rates
from wdm_algos.model import Array


@dataclass(frozen=True, eq=False)
class Design:
    """The variables in order: how many of each module are lit, whether each link is *open*, and the cost of routing.

    That is the cost of transceivers, regenerators and channels. The arcs of `trees` spanning trees come last.
    """

    graph: Graph
    traffic: Traffic
    modules: Modules
    rates: Rates
    trees: int

    @property
    def links(self) -> int:
        return len(self.rates.setup)

    @cached_property
    def open(self) -> Array:
        return len(self.modules.link) + np.arange(self.links)

    @property
    def routing(self) -> int:
        return len(self.modules.link) + self.links

    @property
    def size(self) -> int:
        return self.routing + 1 + 2 * self.links * self.trees

    @cached_property
    def lane_link(self) -> Array:
        return np.repeat(np.arange(self.links), self.traffic.lanes_of_link)

    @cached_property
    def most_modules(self) -> Array:
        """No link needs more than hold all the traffic."""
        traffic, modules = self.traffic, self.modules
        load = 2 * traffic.free.most_slots.sum() + traffic.fixed.max()
        return np.minimum(modules.most, np.ceil(load / modules.capacity) + traffic.lit.fibers[modules.link])

    @cached_property
    def is_usable(self) -> Array:
        return np.bincount(self.modules.link, minlength=self.links) > 0

    @cached_property
    def first_cost(self) -> Array:
        """Of each link's cheapest module, or 0 if it has none."""
        return self.least_by_link(self.modules.cost)

    def least_by_link(self, by_module: Array) -> Array:
        least = np.where(self.is_usable, np.inf, 0)
        np.minimum.at(least, self.modules.link, by_module)
        return least

    def by_link(self, factors: Array | float) -> csr_array:
        """For each link the sum of its modules, times these."""
        link = self.modules.link
        return csr_array((np.full(len(link), factors, float), (link, np.arange(len(link)))), (self.links, self.size))

    def picks(self, variables: Array, factors: Array | float = 1.0) -> csr_array:
        """A row for each of these variables."""
        count = len(variables)
        return csr_array((np.full(count, factors, float), (np.arange(count), variables)), (count, self.size))

    def standing_rows(self) -> Rows:
        """An open link has a module, a stock has its limit, and what the kept services light stays lit."""
        modules, lit, numbers = self.modules, self.traffic.lit, np.arange(len(self.modules.link))
        parts = [(self.by_link(1) - self.picks(self.open), np.zeros(self.links))]
        gated = np.flatnonzero(self.rates.setup[modules.link] > 0)
        gates = self.picks(self.open[modules.link[gated]], self.most_modules[gated]) - self.picks(gated)
        parts.append((gates, np.zeros(len(gated))))
        _, first, stock, kinds = np.unique(modules.stock, True, True, True)
        limited = np.flatnonzero((kinds > 1) & np.isfinite(modules.most[first]))
        stocks = csr_array((-np.ones(len(stock)), (stock, numbers)), (len(first), self.size))
        parts.append((stocks[limited], -modules.most[first[limited]]))
        for counts, factors in zip([lit.fibers, *lit.bands], [1, *modules.bands], strict=True):
            parts.append((self.by_link(factors)[counts > 0], counts[counts > 0]))
        entries, least = zip(*parts, strict=True)
        return Rows(vstack(entries, format="csr"), np.concatenate(least))
