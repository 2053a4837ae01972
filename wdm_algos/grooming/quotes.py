"""What one carrier would cost between two nodes, in each mode, by the pricing that also chooses the modes."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from wdm_algos.grooming.wishes import Wish, services_for
from wdm_algos.job import Job
from wdm_algos.lengths import path_ms
from wdm_algos.model import Array, Protection, Ragged, Services
from wdm_algos.modes.needs import Needs
from wdm_algos.modes.pricing import CHANNEL_WEIGHT, PricedRoutes, Pricing, Rivals
from wdm_algos.modes.room import FIRST_SHARING
from wdm_algos.optics.line import at_their_best

MOST_PROOFS = 400  # with more routes in doubt, the quick bounds on their regenerators stand
REGENERATOR_WEIGHT = 100 * CHANNEL_WEIGHT


class Request(NamedTuple):
    """In an undirected plan, the source is the lower node."""

    source: int
    target: int
    wish: Wish  # `Wish.alone`


class Weights(NamedTuple):
    """What counts beside the cost of the transceivers, in the same money."""

    slot: Array  # by link
    regenerator: float = 0.0


class Table(NamedTuple):
    """`[request, mode]`."""

    cost: Array  # of its transceivers, and infinite where no routes were found
    least: Array  # no routes cost less
    regenerators: Array
    ms: Array  # of the slower lightpath
    lacks_backup: Array  # under `--allow-unprotected`
    slots: Any  # [request * modes + mode, link], in compressed rows


class Quotes:
    """The `table` grows with each request that is new."""

    def __init__(self, job: Job) -> None:
        self.job, self.rows, modes = job, dict[Request, int](), job.services.modes
        none = np.zeros((0, len(modes)))
        self.table = Table(none, none, none, none, none > 0, csr_array((0, len(job.network.links))))
        self.unit = min((mode.cost for mode in modes if mode.cost > 0), default=1.0)

    def ask(self, requests: Iterable[Request]) -> Array:
        """Their rows in the table. Many at once are far quicker than one by one."""
        requests = list(requests)
        if new := [request for request in dict.fromkeys(requests) if request not in self.rows]:
            self.rows |= {request: row for row, request in enumerate(new, len(self.rows))}
            *columns, slots = zip(self.table, self._priced(new), strict=True)
            self.table = Table._make((*map(np.concatenate, columns), vstack(slots, format="csr")))
        return np.array([self.rows[request] for request in requests], np.int64)

    def values(self, weights: Weights) -> Array:
        """Among equal costs, fewer regenerators and then fewer slots are better."""
        table = self.table
        spectrum = table.slots @ (weights.slot + CHANNEL_WEIGHT * self.unit)
        regenerators = table.regenerators * (weights.regenerator + REGENERATOR_WEIGHT * self.unit)
        return np.asarray(table.cost + regenerators + spectrum.reshape(table.cost.shape))

    def uses_any(self, rows: Array, avoided: Sequence[tuple[str, ...]]) -> Array:
        """`[request * modes + mode, names]`: whether the quoted routes have a link, node or risk group so named."""
        modes, links = self.table.cost.shape[1], np.zeros((len(self.job.network.links), len(avoided)))
        for column, names in enumerate(avoided):
            links[[link for name in names for link in self._links_by_name.get(name, ())], column] = 1
        return np.asarray(self.table.slots[(rows[:, None] * modes + np.arange(modes)).reshape(-1)] @ links > 0)

    @cached_property
    def _links_by_name(self) -> dict[str, list[int]]:
        nodes, found = self.job.network.nodes, defaultdict(list)
        for number, link in enumerate(self.job.network.links):
            for name in (link.id, nodes[link.source].id, nodes[link.target].id, *link.srlg):
                found[name].append(number)
        return found

    def _priced(self, requests: list[Request]) -> Table:
        job, ids = self.job, list(map(str, range(len(requests))))
        ends, wishes = [request[:2] for request in requests], [request.wish for request in requests]
        slowest = min(mode.gbps for mode in job.services.modes)
        services = services_for(job.services, ends, wishes, ids, np.full(len(ids), slowest))
        pricing, priced, least = self._proven(services)
        # Of the variants that hold a mode to one band, the cheapest stands for it.
        probe, cost = _cheapest_variants(pricing.needs, pricing.need_probes, priced.cost)
        bounding, _, least = (
            self._proven(at_their_best(job.network, services))
            if job.network.offers_l_band
            else (pricing, priced, least)
        )
        routes = priced.routes
        slots = routes.hop_slots * np.where(routes.hop_shared, FIRST_SHARING, 1.0)
        shape = len(priced.cost), len(job.network.links)
        return Table(
            cost,
            np.minimum(_cheapest_variants(bounding.needs, bounding.need_probes, least)[1], cost),
            np.where(np.isfinite(cost), priced.regenerators[probe], 0),
            np.fmax(*path_ms(routes).reshape(-1, 2).T)[probe],
            (routes.paths.sizes[2 * probe + 1] == 0) & (services.protection != Protection.NONE)[:, None],
            csr_array((slots, (routes.hop_path >> 1, routes.paths.items >> 1)), shape)[probe.reshape(-1)],
        )

    def _proven(self, services: Services) -> tuple[Pricing, PricedRoutes, Array]:
        """A link that is lit with systems counts as one of its widest."""
        job, nobody = self.job.unpriced(), np.zeros(0, np.int64)
        needs = Needs(job.network, services, options := replace(job.options, max_latency_ms=None))
        pricing = Pricing(job.network, needs, options, job.progress, Rivals(nobody, Ragged.empty(0), nobody))
        return pricing, *pricing.proven(lambda _: np.flatnonzero(pricing.wanted), job.stop, MOST_PROOFS)


def _cheapest_variants(needs: Needs, probes: Array, cost: Array) -> tuple[Array, Array]:
    """`[need, mode of the catalogue]`: the probe, and its `cost` in money."""
    # Whole transceivers at the catalogue's prices, since `Needs.prices` are rounded.
    is_possible = needs.allowed & np.isfinite(cost[probes])
    transceivers = np.rint(np.where(is_possible, cost[probes], 0) / np.where(needs.prices > 0, needs.prices, 1))
    by_variant = np.where(is_possible, transceivers * [mode.cost for mode in needs.modes], np.inf)[:, None, :]
    own = np.where(needs.parent == np.arange(len(needs.catalogue))[:, None], by_variant, np.inf)
    return np.take_along_axis(probes, own.argmin(axis=2), axis=1), own.min(axis=2)
