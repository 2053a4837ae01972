"""With equipment, each demand is cut into *pieces* of about the fastest mode's rate. Like pieces are a commodity.

The column of a piece is any mix of modes that covers it, so the search trades transceivers against spectrum.
"""

from dataclasses import replace

import numpy as np

from wdm_algos.cost.rates import slot_prices
from wdm_algos.dimensioning.least_cost.traffic import Probes, Traffic, Wants, first_pool, units_of
from wdm_algos.job import Job
from wdm_algos.loading.pool import Columns, Pool
from wdm_algos.model import Array, Plan, Ragged, Services
from wdm_algos.model.bands import C_BAND, L_BAND
from wdm_algos.model.demands import GBPS_TOLERANCE
from wdm_algos.model.services import lightpaths_of
from wdm_algos.modes.needs import Selection
from wdm_algos.modes.planning import ModeSearch
from wdm_algos.modes.pricing import PricedRoutes

HOP_WEIGHT = 0.01  # as a share of the lowest price
# Modes are priced again and again only where they are the cheapest at one of these multiples of the first prices.
PRICE_LEVELS = (0.01, 1.0, 4.0)


class ModeTraffic(Traffic):
    def __init__(self, job: Job, priced: Job) -> None:
        super().__init__(job, priced)
        search = ModeSearch(job)
        self.needs, self.pricing, self.kept, self.transceiver_bound = (
            search.needs,
            search.pricing,
            search.kept,
            search.bound,
        )
        needs, self.probes, routes = self.needs, search.pricing.probes, search.priced
        # The trifle puts narrow modes first.
        slot_price = slot_prices(priced.network, job.network, job.options) + 1e-8 * needs.unit
        spectrum = self._spectrum_cost(routes, np.repeat(slot_price, self.ways))
        covers = [self.pricing.covers(routes.cost + level * spectrum).counts for level in PRICE_LEVELS]
        self.is_promising = np.any(covers, axis=0)  # [need, mode]
        self.routable = needs.services.take(np.union1d(needs.kept_rows, needs.rows[covers[1].any(axis=1)]))
        self.routable = replace(self.routable, modes=needs.catalogue)
        self.piece_need, gbps, counts = self._pieces(covers[1])
        rows = needs.rows[self.piece_need]
        keys = np.stack([needs.kind[self.piece_need], needs.row_mode[rows], gbps, needs.services.client_counts[rows]])
        _, first, kind = np.unique(keys, axis=1, return_index=True, return_inverse=True)
        self.need, self.gbps, self.kind = self.piece_need[first], gbps[first], kind.reshape(-1)
        columns = self._columns(np.arange(len(first)), counts[first], routes, C_BAND)
        self.first = first_pool(columns, self.kind)

    def _pieces(self, cover: Array) -> tuple[Array, Array, Array]:
        """The need, the Gb/s and the first mix of each. The last piece of a need has all that is left."""
        rates, pieces = self.needs.rates, []
        fastest_first = np.argsort(-rates, kind="stable")
        for need in np.flatnonzero(cover.any(axis=1)).tolist():
            left, mix = float(self.needs.gbps[need]), np.zeros(len(rates), np.int64)
            for mode in np.repeat(fastest_first, cover[need, fastest_first]).tolist():
                mix[mode] += 1
                if rates.max() <= (gbps := float(mix @ rates)) <= left - rates.max():
                    pieces.append((need, gbps, mix))
                    left, mix = left - gbps, np.zeros_like(mix)
            pieces.append((need, left, mix))
        need_of, sizes = np.array([piece[:2] for piece in pieces]).reshape(-1, 2).T
        return (
            need_of.astype(np.int64),
            sizes,
            np.array([piece[2] for piece in pieces], np.int64).reshape(-1, len(rates)),
        )

    def _spectrum_cost(self, priced: PricedRoutes, price: Array) -> Array:
        """By probe, in `Needs.unit`."""
        routes = priced.routes
        slots = routes.hop_slots * np.where(routes.hop_shared, self.sharing.mean(), 1.0)
        return np.bincount(routes.hop_path >> 1, slots * price[routes.hop_lane], len(priced.cost)) / self.needs.unit

    def _in_band(self, price: Array, wanted: Array, band: int) -> Columns:
        needs, pricing = self.needs, self.pricing
        kinds = np.flatnonzero(wanted & ~needs.services.is_grouped[needs.rows[self.need]])
        need, modes = self.need[kinds], np.arange(len(needs.modes))
        allowed = needs.allowed[need] & ~(needs.needs_c_band if band == L_BAND else needs.needs_l_band)
        # A mode that goes farther may pay on a detour, so each has its turn.
        asked = allowed & (self.is_promising[need] | (modes == self.random.choice(modes)))
        asked |= allowed & ~(allowed & self.is_promising[need]).any(axis=1, keepdims=True)
        probes = pricing.need_probes[need]
        wanted = (np.bincount(probes[asked], minlength=len(pricing.wanted)) > 0) & pricing.is_possible
        priced = pricing.at_prices(price / needs.unit, HOP_WEIGHT * price.min() / needs.unit, wanted)
        cost = np.where(asked, (priced.cost + self._spectrum_cost(priced, price))[probes], np.inf)
        counts = pricing.ladder.cheapest(self.gbps[kinds], cost, np.inf).counts
        covered = counts.any(axis=1)
        return self._columns(kinds[covered], counts[covered], priced, band)

    def _columns(self, kinds: Array, counts: Array, priced: PricedRoutes, band: int) -> Columns:
        column, mode = np.divmod(np.repeat(np.arange(counts.size), counts.reshape(-1)), counts.shape[1])
        probe, bands = (
            self.pricing.need_probes[self.need[kinds][column], mode],
            np.where(self.needs.needs_l_band[mode], L_BAND, band),
        )
        probes = Probes(column, probe, bands, priced.routes.paths.take(lightpaths_of(probe)))
        return self.columns(kinds, probes, priced.cost[probe] * self.needs.unit)

    def wants(self) -> Wants:
        needs, (need, mode) = self.needs, np.nonzero(self.needs.allowed)
        slowest = np.where(needs.allowed, needs.rates, np.inf).min(axis=1)
        most = np.ceil((needs.gbps - GBPS_TOLERANCE) / slowest).astype(np.int64)
        return Wants(needs.in_modes(needs.rows[need], mode), need, mode, needs.rates[mode], needs.gbps, most)

    def selection(self, pool: Pool) -> Selection:
        units = units_of(pool, self.kind)
        return Selection(self.piece_need[units.column], self.pricing.mode[units.probe], units.paths)

    def chosen(self, choice: Selection) -> tuple[Services, Ragged]:
        return self.needs.lit(choice), Ragged.empty(2 * len(self.needs.kept_rows)).plus(choice.paths)

    def finished(self, choice: Selection, plan: Plan) -> Plan:
        return self.needs.finished(choice, replace(plan, services=self.needs.lit(choice)), self.pricing.reasons())
