"""A *batch* of clients as a loading problem. They ask alike of their legs, and all others stay where they are."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from wdm_algos.grooming.hubs.chains import NO_NODE, Commodities, Filling, cheapest_chains, fill_in_turn, ways_for
from wdm_algos.grooming.hubs.legs import Chain, Legs, Level
from wdm_algos.grooming.hubs.steps import Choices, staircases
from wdm_algos.grooming.hubs.widths import grain_of, in_grains
from wdm_algos.grooming.pairs import Loaded
from wdm_algos.loading.annealing import Loading
from wdm_algos.loading.pool import Columns, Pool
from wdm_algos.loading.staircases import Staircases, scales_of, steps_for, total_cost
from wdm_algos.model import Array, Ragged

LEAST_RISE = 0.02  # of the cheapest transceiver
HEADROOM = 1.5  # a staircase has room for its present load, and so many times the clients of its busier end
LEG_WEIGHT = 1e-3  # of what a client costs in a full carrier: among equals, fewer legs are better


class Batch:
    def __init__(
        self, legs: Legs, level: Level, clients: Array, chains: Sequence[Chain], staying: Loaded, values: Array
    ) -> None:
        """`chains` are those that the clients have, and `values` those of the quotes."""
        self.legs, self.layer, self.clients, circuits = legs, legs.layer, clients, legs.circuits
        self.random, self.grain = np.random.default_rng(circuits.options.seed), grain_of(circuits.rate[clients])
        self.width = in_grains(circuits.rate[clients], self.grain)
        source, target = circuits.clients.source[clients], circuits.clients.target[clients]
        self.is_turned = (source > target) & (not circuits.options.directed)
        source, target = np.where(self.is_turned, (target, source), (source, target))
        barred, is_barred = legs.barred(level, clients)
        columns = source.astype(np.int64), target.astype(np.int64), self.width, legs.max_ms[clients], barred
        _, first, own = np.unique(np.stack(columns), axis=1, return_index=True, return_inverse=True)
        self.commodities, self.commodity = Commodities(*(column[first] for column in columns)), own.reshape(-1)
        self.units = np.bincount(self.commodity)
        self.at_node = np.bincount(np.append(source, target), np.tile(self.width, 2), len(self.layer.link))

        cost = np.where(level.lacks_backup, np.inf, values[level.rows])
        new = Choices(np.tile(self._room(circuits.room, circuits.ports), (len(cost), 1)), cost)
        in_bulk = (np.where(new.room > 0, cost, np.inf) / np.maximum(new.room, 1)).min(axis=1) * self.width.mean()
        usual = float(np.median(in_bulk[np.isfinite(in_bulk)])) if np.isfinite(in_bulk).any() else 0.0
        self.leg_cost = legs.port_cost + LEG_WEIGHT * (usual or legs.market.quotes.unit)
        nodes = np.full((len(clients), legs.most + 1), NO_NODE)
        for row, chain in enumerate(chains):
            nodes[row, : len(chain)] = chain[::-1] if self.is_turned[row] else chain
        self.present = self._pool(self.commodity, nodes, np.ones(len(clients), np.int64))
        self.stairs = self._staircases(new, *self._there(staying, level, values))
        is_closed = self.stairs.capacity[self.stairs.first[1:] - 1] < self.width.max()
        self.ways = ways_for(self.layer.hubs, self.layer.link, level.ms, is_barred | is_closed, legs.most)

    @property
    def loading(self) -> Loading:
        return Loading(
            self.stairs, np.zeros(len(self.layer.source)), self.new_columns, reinserts=True, is_thread_safe=True
        )

    def cost(self, pool: Pool) -> float:
        taken = steps_for(self.stairs, pool.load)
        fits = (pool.load <= self.stairs.capacity[taken]).all()
        return total_cost(self.stairs, taken) + float(pool.units @ pool.columns.cost) if fits else np.inf

    def has_chain(self) -> Array:
        """By client."""
        found = self.new_columns(np.ones(len(self.layer.source)), np.ones(len(self.units), bool))
        return np.isin(self.commodity, found.commodity)

    def new_columns(self, price: Array, wanted: Array) -> Columns:
        commodity = np.flatnonzero(wanted)
        nodes = np.full((len(commodity), self.legs.most + 1), NO_NODE)
        width = self.commodities.width[commodity].mean() if len(commodity) else 1.0
        price = np.append(price * width + self.leg_cost, np.inf)
        cheapest_chains(self.ways.with_own_labels(), self.commodities, commodity, price, nodes)
        is_found = _is_simple(nodes)
        return self._columns(commodity[is_found], nodes[is_found])

    def filled(self, opening: Array) -> Pool:
        """The clients take chains in turn, and pay this share, by link, of each further step that they need."""
        stairs, commodities, links, scales = self.stairs, self.commodities, len(opening), scales_of(self.stairs, 1.0)
        state = np.zeros(links), stairs.first[:-1].copy(), np.full(links + 1, np.inf)
        filling = Filling(scales.slope * scales.unit, opening, self.leg_cost, *state)
        order = np.lexsort((self.random.random(len(self.units)), -self.units, -commodities.width))
        found = np.full((len(self.clients), self.legs.most + 3), NO_NODE)
        found = found[: fill_in_turn(self.ways, commodities, order, self.units, stairs, filling, found)]
        is_whole = found[:, -1].sum() == len(self.clients) and _is_simple(found[:, :-2]).all()
        return self._pool(found[:, -2], found[:, :-2], found[:, -1]) if is_whole else self.present

    def chains(self, pool: Pool) -> list[Chain]:
        """By client."""
        column = np.empty(len(self.clients), np.int64)
        column[np.argsort(self.commodity, kind="stable")] = np.repeat(np.arange(len(pool.units)), pool.units)
        nodes = {at: tuple(pool.columns.content.row(at).tolist()) for at in np.flatnonzero(pool.units).tolist()}
        ways = zip(column.tolist(), np.where(self.is_turned, -1, 1).tolist(), strict=True)
        return [nodes[at][::way] for at, way in ways]

    def _room(self, rate: Array, ports: Array) -> Array:
        return np.maximum(np.minimum((rate / self.grain + 1e-9).astype(np.int64), ports * self.width.min()), 0)

    def _there(self, staying: Loaded, level: Level, values: Array) -> tuple[Choices, Array]:
        """The carriers with room, and their links. A new one may change its mode, and gain protection."""
        circuits, spare, (lit_link, lit) = self.legs.circuits, staying.spare, level.kept.T
        link = self.layer.link[staying.source, staying.target]
        known = {wish: (wish.suits(level.wish), level.wish.suits(wish)) for wish in set(staying.wishes)}
        suits, may_rise = np.array([known[wish] for wish in staying.wishes], bool).reshape(-1, 2).T
        risen = np.where(level.lacks_backup[link] | ~may_rise[:, None], np.inf, values[level.rows[link]])
        cost = np.where(suits[:, None], values[staying.row], risen) - values[staying.row, staying.mode][:, None]
        room = self._room(circuits.room - staying.load[:, None], circuits.ports - staying.riders[:, None])
        lit_room = self._room(spare.room[lit], spare.ports[lit])[:, None] * np.ones_like(circuits.room)
        room, cost = np.vstack([room * np.isfinite(cost), lit_room]), np.vstack([np.maximum(cost, 0), 0.0 * lit_room])
        return Choices(room, cost), np.append(link, lit_link)

    def _staircases(self, new: Choices, there: Choices, link: Array) -> Staircases:
        layer, order = self.layer, np.flatnonzero(there.room.any(axis=1) & (link >= 0))
        order = order[np.argsort(link[order], kind="stable")]
        first = np.searchsorted(link[order], np.arange(len(layer.source) + 1))
        top = self.present.load + HEADROOM * np.maximum(self.at_node[layer.source], self.at_node[layer.target])
        top = np.minimum(np.maximum(top, new.room.max()), self.width.sum()).astype(np.int64)
        there, least_rise = Choices(there.room[order], there.cost[order]), LEAST_RISE * self.legs.market.quotes.unit
        return staircases(new, there, first, top, least_rise, layer.neighbours(self.random))

    def _columns(self, commodity: Array, nodes: Array) -> Columns:
        column, leg = np.nonzero(nodes[:, 1:] != NO_NODE)
        link, sizes = self.layer.link[nodes[column, leg], nodes[column, leg + 1]], (nodes != NO_NODE).sum(axis=1)
        width = self.commodities.width[commodity[column]].astype(float)
        usage = csr_array((width, (column, link)), (len(nodes), len(self.layer.source)))
        content = Ragged.from_sizes(sizes, nodes[nodes != NO_NODE])
        return Columns(commodity, (sizes - 1.0) * self.leg_cost, usage, content)

    def _pool(self, commodity: Array, nodes: Array, units: Array) -> Pool:
        rows, own = np.unique(np.column_stack([commodity, nodes]), axis=0, return_inverse=True)
        counts = np.bincount(own.reshape(-1), units).astype(np.int64)
        return Pool(self._columns(rows[:, 0], rows[:, 1:]), counts, np.zeros(len(rows))).within_places()


def _is_simple(nodes: Array) -> Array:
    """By row: whether it is a chain that passes no node twice. Under a limit on latency, the search may find others."""
    ordered = np.sort(nodes, axis=1)
    return (nodes[:, 0] != NO_NODE) & ((np.diff(ordered, axis=1) > 0) | (ordered[:, 1:] == NO_NODE)).all(axis=1)
