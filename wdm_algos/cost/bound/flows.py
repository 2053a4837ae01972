"""The commodities' routes, as columns that are generated when their prices call for them.

The first rows of the program are these: one for each lane, which holds its load, and one that sums the cost of routing.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array, hstack, vstack

from wdm_algos.cost.bound.design import Design
from wdm_algos.cost.bound.program import CUT, Program, Rows
from wdm_algos.model import Array

# Of the usual weight of an arc. It makes the search prefer few hops where lanes have no price.
TIE_BREAK = 1e-14
MOST_LINKING_ROWS, LEAST_EXCESS = 120, 0.02  # in one round, and for each
LARGEST_ENTRY = 1e12  # HiGHS refuses much more
SECONDS_FOR_AN_ARC = 2e-8, 1.5e-7  # of one commodity: with a search for each source, and with one of its own


class Flows:
    """A row's tag is the number of a commodity that must be carried, or beyond those names a commodity and a link."""

    def __init__(self, design: Design, program: Program, unit: float) -> None:
        self.design, self.program, self.unit, self.free = design, program, unit, design.traffic.free
        self.lanes, arcs = len(design.lane_link), np.arange(2 * design.links)
        self.channel = np.where(design.is_usable, design.rates.channel, 0)[arcs >> 1] / unit
        self.to_lanes = csr_array((np.ones(len(arcs)), (arcs, design.traffic.arc_lane)))
        self.to_links = csr_array((np.ones(len(arcs)), (arcs, arcs >> 1)))
        # By column: its commodity, and its slots on each link over the most that the commodity takes.
        self.owner, self.shares = np.arange(len(self.free)), csr_array((len(self.free), design.links))
        # A lane's row counts in its smallest modules, so that the solver's tolerances mean the same everywhere.
        self.slots = float(design.modules.capacity.min(initial=design.modules.capacity.max(initial=1)))
        room = design.by_link(design.modules.capacity / self.slots)[design.lane_link]
        program.add_rows(Rows(room, design.traffic.fixed / self.slots))
        program.add_rows(Rows(design.picks(np.array([design.routing])), np.array([design.traffic.given_cost / unit])))
        self.is_started = False

    @property
    def carries_all(self) -> bool:
        return not self.is_started or self.program.flows[: len(self.free)].max(initial=0) < 1e-6

    def start(self, lane_prices: Array, penalty: float) -> None:
        """The first columns leave a commodity behind at a penalty, so that the program is feasible."""
        count, program = len(self.free), self.program
        program.add_rows(Rows(csr_array((count, self.design.size)), np.ones(count)), np.arange(count))
        rows = np.flatnonzero(program.tag >= 0)
        program.add_columns(np.full(count, penalty), csr_array((np.ones(count), (np.arange(count), rows))))
        self.is_started = True
        self._offer(lane_prices, 1.0, None, np.full(count, np.inf))

    def generate(self) -> tuple[float, int]:
        """The bound that the program's duals prove, and how many columns they called for."""
        program, count = self.program, len(self.free)
        tag, duals = program.tag, program.duals
        if not self.is_started:
            return program.proven_by(duals), 0
        is_carrying, is_linking = (tag >= 0) & (tag < count), (tag >= count) & (duals > 0)
        proven = program.proven_by(duals * ~is_carrying)
        commodity, link = np.divmod(tag[is_linking] - count, self.design.links)
        tolls = duals[is_linking] / self.free.most_slots[commodity]
        by_commodity = csr_array((tolls, (commodity, link)), (count, self.design.links))
        price, added = self._offer(
            duals[: self.lanes] / self.slots, duals[self.lanes], by_commodity, duals[is_carrying]
        )
        return proven + price, added

    def _offer(self, lane_prices: Array, weight: float, tolls: csr_array | None, worth: Array) -> tuple[float, int]:
        """Add each commodity's cheapest column that is below its `worth`. `weight` is the price of cost itself."""
        free, design, program = self.free, self.design, self.program
        weights = lane_prices[design.traffic.arc_lane] + weight * self.channel
        tie_break = TIE_BREAK * (np.median(weights[weights > 0]) if weights.any() else 1 / free.most_slots.sum())
        weights = np.where(np.repeat(design.is_usable, 2), weights + tie_break, np.inf)
        arcs, length = design.graph.routes(weights, free.source, free.target, free.paths > 1, tolls)
        searches = (free.paths > 1).sum() + (0 if tolls is None else np.count_nonzero(np.diff(tolls.indptr)))
        program.spend(2e-3 + len(weights) * np.dot(SECONDS_FOR_AN_ARC, (len(free), searches)))
        has_route = np.isfinite(length)
        length = np.maximum(length - tie_break * arcs.sum(axis=1), 0)
        slots, cost = free.cheapest(weight / self.unit, np.where(has_route, length, 0))
        price = np.where(has_route, weight * cost / self.unit + slots * length, 0)
        new = np.flatnonzero(has_route & (price < worth * (1 - 1e-9) - 1e-7))
        if len(new):
            load = diags_array(slots[new]) @ arcs[new]
            self._add(new, load, cost[new] / self.unit + load @ self.channel)
        return float(price.sum()), len(new)

    def _add(self, commodity: Array, load: csr_array, cost: Array) -> None:
        shares = csr_array(diags_array(1 / self.free.most_slots[commodity]) @ load @ self.to_links)
        cost_row = csr_array(-np.minimum(cost, LARGEST_ENTRY)[:, None])
        entries = [load @ self.to_lanes / -self.slots, cost_row, self._in_tagged_rows(commodity, shares)]
        self.program.add_columns(np.zeros(len(commodity)), hstack(entries, format="csr"))
        self.owner, self.shares = np.append(self.owner, commodity), vstack([self.shares, shares], format="csr")

    def _in_tagged_rows(self, commodity: Array, shares: csr_array) -> csr_array:
        """The entries of new columns in all but the first rows."""
        tag, cells = self.program.tag[self.lanes + 1 :], shares.tocoo()
        wanted = np.append(commodity, self._linking_tag(commodity[cells.row], cells.col))
        order = np.argsort(tag)
        row = order[np.minimum(np.searchsorted(tag[order], wanted), len(tag) - 1)]
        factor, column = np.append(np.ones(len(commodity)), -cells.data), np.append(range(len(commodity)), cells.row)
        exists = tag[row] == wanted
        return csr_array((factor[exists], (column[exists], row[exists])), (len(commodity), len(tag)))

    def _linking_tag(self, commodity: Array, link: Array) -> Array:
        return len(self.free) + commodity.astype(np.int64) * self.design.links + link

    def link_strongly(self) -> int:
        """Add rows that hold a commodity's share on a link to the degree to which the link is open."""
        if not self.is_started:
            return 0
        design, program = self.design, self.program
        owns = csr_array((np.ones(len(self.owner)), (self.owner, np.arange(len(self.owner)))))
        cells = (owns @ diags_array(program.flows) @ self.shares).tocoo()
        excess = cells.data - program.values[design.open][cells.col]
        worst = np.argsort(-excess * self.free.most_slots[cells.row], kind="stable")
        worst = worst[excess[worst] > LEAST_EXCESS][:MOST_LINKING_ROWS]
        if len(worst):
            commodity, link = cells.row[worst], cells.col[worst]
            opens = design.picks(design.open[link])
            whole = hstack([opens, -owns[commodity].multiply(self.shares.T.tocsr()[link])], format="csr")
            program.add_rows(Rows(opens, np.zeros(len(worst))), self._linking_tag(commodity, link), whole)
        return len(worst)

    def drop_idle(self) -> None:
        self.program.drop_idle((self.program.tag == CUT) | (self.program.tag >= len(self.free)))
