"""A lower bound on converters by column generation (after Koster and Zymolka, ZIB-Report 04-41).

A *column* is a set of shapes that fit on one wavelength. The master program gives each wavelength a mix of columns,
and fills their shapes with pieces of services, so as to save the most converters. Its prices pose a packing problem for
the best further column. Any prices at all prove a bound, so the search may stop at any round.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from wdm_algos.bounds.pieces import Pieces, pieces_of
from wdm_algos.bounds.stars import star_bound
from wdm_algos.bounds.ties import kept_converters, less_kept
from wdm_algos.kernels.channels import lane_capacity
from wdm_algos.model import Array, Ragged, Routes
from wdm_algos.solvers.column_master import GROWING, add_columns, is_optimal, whole_bound
from wdm_algos.solvers.integer_program import TOLERANCE, Program
from wdm_algos.stop import Stop

# Without a time limit: so many rounds, and so many simplex iterations times entries (ten seconds or so).
DEFAULT_ROUNDS, DEFAULT_WORK = 400, 2_500_000_000
PACKING_NODES = 200
# Greedy packings under slightly shaken prices give most columns. Only the integer program proves a bound.
GREEDY_TRIES = 30
SHAKE = 0.2
PROVE_EVERY = 10  # rounds
TRUST = 0.7  # in the best prices so far, against the master's latest


def column_bound(routes: Routes, seconds: float | None) -> int:
    """Converters that every plan on these routes needs. It is never below the star bound."""
    return max(bound for bound, _ in rising_column_bounds(routes, seconds))


def check_column_size(routes: Routes) -> None:
    """Raise `UnsupportedError` if the routes are too many for `column_bound`."""
    pieces_of(routes)


def rising_column_bounds(routes: Routes, seconds: float | None) -> Iterator[tuple[int, bool]]:
    """The bound after each round, and whether it is final."""
    stop, pieces = Stop(None, seconds, DEFAULT_ROUNDS), pieces_of(routes)
    bound = star_bound(routes)
    yield bound, not pieces.ties
    if not pieces.ties:
        return
    settled = kept_converters(routes)
    master = _Master(pieces, less_kept(routes, lane_capacity(routes.network, routes.options.directed)))
    for number in count():
        if stop.spent(number) >= 1 or (seconds is None and master.work > DEFAULT_WORK):
            return
        if settled + whole_bound(master.solve()) <= bound:
            yield bound, True
            return
        grew = master.guess()
        if not grew or number % PROVE_EVERY == PROVE_EVERY - 1:
            grew |= master.prove(stop.seconds_left)
        bound = max(bound, settled + whole_bound(master.bound))
        yield bound, not grew
        if not grew:
            return


class _Master:
    """Rows for the hops, then the shapes, then the kinds of wavelength: those that all lanes offer alike."""

    def __init__(self, pieces: Pieces, capacity: Array) -> None:
        self.pieces, self.random = pieces, np.random.default_rng(0)
        used = np.isin(np.arange(len(capacity)), pieces.lanes.items)
        self.kinds, self.wavelengths = np.unique(capacity.T * used, axis=0, return_counts=True)
        self.shape_lanes = [pieces.lanes.row(shape).tolist() for shape in range(len(pieces.lanes.sizes))]
        program = Program()
        chosen = program.variables(-pieces.worth.astype(float))
        self.hop_rows = program.rows(len(pieces.copies), upper=pieces.copies)
        self.shape_rows = program.rows(len(self.shape_lanes), upper=0)
        self.kind_rows = program.rows(len(self.kinds), upper=self.wavelengths)
        program.enter(self.hop_rows[pieces.hops.items], chosen[pieces.hops.item_rows], 1)
        program.enter(self.shape_rows[pieces.shape], chosen, 1)
        self.highs = program.solver(True, None, None, **GROWING)
        self.duals = np.zeros(len(program.row_upper))
        self.seen: set[bytes] = set()
        self.work = 0
        self.bound, self.best = -math.inf, np.zeros(len(pieces.copies))

    def solve(self) -> float:
        """The converters of the best mix of the columns so far. No bound from here can be higher."""
        self.highs.run()
        self.work += self.highs.getInfo().simplex_iteration_count * self.highs.getNumNz()
        self.duals = np.maximum(-np.array(self.highs.getSolution().row_dual), 0)
        return float(self.pieces.ties + self.highs.getObjectiveValue())

    def shape_values(self, hop_prices: Array) -> Array:
        """The most that a piece of each shape is worth beyond the prices of its hops."""
        pieces, values = self.pieces, np.zeros(len(self.shape_lanes))
        np.maximum.at(
            values, pieces.shape, pieces.worth - np.bincount(pieces.hops.item_rows, hop_prices[pieces.hops.items])
        )
        return values

    def guess(self) -> bool:
        """Add greedy columns, and say whether any improves the master."""
        values, grew = self.shape_values(self.duals[self.hop_rows]), False
        useful = np.flatnonzero(values > TOLERANCE)
        for number in range(max(GREEDY_TRIES, len(self.kinds))):
            kind = number % len(self.kinds)
            merit = values[useful] / self.pieces.lanes.sizes[useful] ** self.random.uniform(0.3, 1)
            order = useful[np.argsort(-merit * self.random.lognormal(0, SHAKE, len(useful)))]
            grew |= self.offer(kind, _greedy_packing(self.shape_lanes, order.tolist(), self.kinds[kind].tolist()))
        return grew

    def prove(self, seconds: float) -> bool:
        """Raise the bound with the best columns, and say whether any improves the master."""
        for trust in (TRUST, 0) if self.bound > -math.inf else (0,):
            prices = trust * self.best + (1 - trust) * self.duals[self.hop_rows]
            values, saved, grew = self.shape_values(prices), float(prices @ self.pieces.copies), False
            for kind, room in enumerate(self.kinds):
                most, column = _best_packing(self.pieces.lanes, values, room, seconds / (2 * len(self.kinds)))
                saved += most * self.wavelengths[kind]
                grew |= self.offer(kind, column)
            if self.pieces.ties - saved > self.bound:
                self.bound, self.best = self.pieces.ties - saved, prices
            if grew:
                return True
        return False

    def offer(self, kind: int, column: Array) -> bool:
        entries = np.zeros(len(self.duals))
        entries[self.shape_rows], entries[self.kind_rows[kind]] = -column, 1
        key = np.append(np.repeat(self.shape_rows, column), kind).tobytes()
        if entries @ self.duals > -TOLERANCE or key in self.seen:
            return False
        self.seen.add(key)
        add_columns(self.highs, np.zeros(1), entries[None])
        return True


def _greedy_packing(shape_lanes: list[list[int]], order: list[int], room: list[int]) -> Array:
    column = np.zeros(len(shape_lanes), np.int64)
    for shape in order:
        if fitting := min(map(room.__getitem__, shape_lanes[shape])):
            column[shape] = fitting
            for lane in shape_lanes[shape]:
                room[lane] -= fitting
    return column


def _best_packing(lanes: Ragged, values: Array, room: Array, seconds: float) -> tuple[float, Array]:
    """A bound on the value of any shapes that fit into the lanes' room, and the best such column found."""
    useful, column = np.flatnonzero(values > 0), np.zeros(len(values), np.int64)
    if not len(useful):
        return 0.0, column
    program, taken = Program(), lanes.take(useful)
    shapes = program.variables(-values[useful])
    program.enter(program.rows(len(room), upper=room)[taken.items], shapes[taken.item_rows], 1)
    highs = program.solver(time_limit=seconds, mip_max_nodes=PACKING_NODES, mip_heuristic_run_feasibility_jump=False)
    highs.run()
    if highs.getSolution().value_valid:
        column[useful] = np.rint(highs.getSolution().col_value)
    return -(highs.getObjectiveValue() if is_optimal(highs) else highs.getInfo().mip_dual_bound), column
