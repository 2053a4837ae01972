"""One negotiation: a board and the services on it, as Python steers them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.jit.primitives import NEVER
from wdm_algos.kernels.block_fibers import NO_FIBER, block_fibers
from wdm_algos.kernels.channels import make_plan
from wdm_algos.model import Array, Plan, Ragged, Reason, Routes
from wdm_algos.model.ragged import spans
from wdm_algos.negotiate.moves.auction import Auction
from wdm_algos.negotiate.moves.board import BARRED, STRICT, Terms, for_blocks
from wdm_algos.negotiate.moves.colour import FORBIDDEN
from wdm_algos.negotiate.moves.first_state import first_state
from wdm_algos.negotiate.moves.sweep import book_all, sweep
from wdm_algos.objective import lesser_aims
from wdm_algos.objective.aims import CHANNELS, LENGTH

# What one sweep may spend on detours. It binds on large, sparse networks, where a search for one goes far.
DETOUR_WORK, DETOUR_WORK_PER_HOP = 20_000_000, 200
# The most that a hop pays for lying in the L band. No route pays as much as for a converter.
L_BAND_HOP = 12


class Score(NamedTuple):
    """The rank of `ASSIGNMENT` and of the `lesser_aims`, read off the board because making a plan takes too long."""

    blocked: int
    converters: int
    second: float
    third: float
    # The sum of the wavelengths' places in the filling order, where blocks are wide or there are two bands.
    # Low blocks leave wide gaps above them.
    height: int


class Placement(NamedTuple):
    """A copy of what a search changes in its `Lightpaths`."""

    size: Array
    arc: Array
    wavelength: Array
    group: Array
    regenerated: Array
    carried: Array


class Negotiation:
    def __init__(self, auction: Auction, seed: np.random.SeedSequence) -> None:
        self.auction = auction
        self.random = np.random.default_rng(seed)
        self.state = first_state(auction, int(self.random.integers(2**63)))
        self.board = self.state.board
        self.capacity = auction.capacity  # less what `has_fibers` has closed
        self.order = auction.bidders
        self._price_tuning(1)
        book_all(self.state, STRICT, auction.on_board, 1)

    def sweep(self, terms: Terms, sweeps: int = 1, order: Array | None = None) -> tuple[int, int]:
        """Sweep until nothing is overbooked, at most so often. Return how often, and the units too many."""
        if (width := self.auction.mean_width) > 1:
            terms = for_blocks(terms, width)
        return sweep(self.state, terms, self.order if order is None else order, sweeps)

    def mirror(self, original: "Negotiation") -> None:
        """Take on the state of another negotiation in this auction, in which nothing is shared."""
        for own, values in zip(self._changing(), original._changing(), strict=True):
            own[:] = values

    def differences(self, other: "Negotiation") -> Array:
        """The services that lie elsewhere in the other negotiation."""
        own, theirs = self.state.paths, other.state.paths
        hops = np.flatnonzero(
            (own.arc != theirs.arc) | (own.wavelength != theirs.wavelength) | (own.regenerated != theirs.regenerated)
        )
        return np.union1d(
            (np.searchsorted(own.start, hops, "right") - 1) >> 1, np.flatnonzero(own.carried != theirs.carried)
        )

    def with_detours(self, terms: Terms, reroutes: float, effort: int = 1) -> Terms:
        """The same terms for a sweep in which routes may move, if `reroutes` is above 0."""
        work = effort * (DETOUR_WORK + DETOUR_WORK_PER_HOP * len(self.auction.routes.hop_path))
        allowed = reroutes > 0 and self.auction.movable.any()
        return terms._replace(reroutes=reroutes, slack=self.auction.slack, detour_work=work if allowed else 0)

    def set_costs(self, base: Array | float, jitter: float) -> None:
        """In units of cost: what a hop of the mean width costs on each lane before its price, and the most jitter."""
        self.board.base[:] = np.maximum(base / self.auction.mean_width, np.minimum(base, 1))
        self.state.corridor.hop_floor[0] = self.board.base.min(initial=BARRED)
        self.board.jitter[:] = self.random.integers(0, int(jitter) + 1, self.board.jitter.shape)
        self._price_tuning(min(int(jitter) + 1, L_BAND_HOP))

    def _price_tuning(self, l_band_hop: int) -> None:
        if (auction := self.auction).is_tuned:
            self.board.tuning[:] = np.where(auction.tunings.starts, l_band_hop * auction.in_l_band, NEVER)

    def open_wavelengths(self, count: int) -> None:
        """Open the first `count` wavelengths and close the others."""
        self.board.capacity[:] = self.capacity
        self.board.capacity[:, count:] = 0
        self.board.limit[:] = self.board.capacity.sum(axis=1) - self.auction.left_out_load

    def strict(self, conversion: int = STRICT.conversion) -> Terms:
        """Terms under which nothing is overbooked for long. Where it has to, a service steps back for that."""
        return STRICT._replace(conversion=conversion, refusal=FORBIDDEN * self.auction.may_block)

    def blocked(self) -> int:
        return int(np.count_nonzero(~self.state.paths.carried[self.order]))

    def converters(self) -> int:
        return self.sketch().converter_count

    def score(self) -> Score:
        """It holds while nothing is overbooked. Under `--sharing max` the limits hold the channels."""
        sketch, options = self.sketch(), self.auction.routes.options
        converters, channels = sketch.converter_count, int(self.board.units.sum())
        counts = sketch.services.widest > 1 or sketch.network.offers_l_band
        height = int(np.argsort(self.auction.filling_order)[sketch.wavelength - 1].sum()) if counts else 0
        km = round(float(self.state.graph.km[sketch.paths.items >> 1].sum()), 6)
        second, third = ({CHANNELS: channels, LENGTH: km}[aim] for aim in lesser_aims(options))
        return Score(self.blocked(), converters, second, third, height)

    def has_fibers(self) -> bool:
        """Whether each block finds a fiber. Where kept blocks stand in the way of one, a slot there is closed."""
        services = self.auction.routes.services
        if services.widest == 1 or not self.auction.pinned.any():
            return True
        sketch = self.sketch()
        homeless = np.flatnonzero(block_fibers(sketch, sketch.wavelength, sketch.backup_group) == NO_FIBER)
        board, self.capacity = self.board, self.capacity.copy() if len(homeless) else self.capacity
        for hop in homeless[np.unique(sketch.hop_lane[homeless], return_index=True)[1]].tolist():
            lane, block = sketch.hop_lane[hop], sketch.wavelength[hop] - 1 + np.arange(sketch.hop_slots[hop])
            slot = block[board.use[lane, block].argmax()]
            board.capacity[lane, slot] = self.capacity[lane, slot] = board.use[lane, slot] - 1
        return not len(homeless)

    def settle(self, terms: Terms, sweeps: int = 3) -> bool:
        """Sweep under strict terms. True if that leaves a valid plan."""
        while not self.sweep(terms, sweeps)[1]:
            if self.blocked():
                # Those that stepped back first may fit now that others have.
                self.sweep(terms)
            if self.has_fibers():
                return True
            # If all moved again, as many others would lack a fiber.
            terms = terms._replace(content_visits=0.0)
        return False

    def forget_prices(self) -> None:
        self.board.price[:] = self.board.toll[:] = self.state.sites.price[:] = 0

    def placement(self) -> Placement:
        return Placement(*(array.copy() for array in self._live()))

    def load(self, placement: Placement) -> None:
        book_all(self.state, STRICT, self.order, -1)
        for array, values in zip(self._live(), placement, strict=True):
            array[:] = values
        book_all(self.state, STRICT, self.order, 1)

    def sketch(self) -> Plan:
        """The present state as a plan that is good for counting converters. It has no fibers."""
        routes, hops = self._routes(self._live())
        wavelength = self.state.paths.wavelength[hops] + 1
        return Plan(**routes.as_fields(), wavelength=wavelength, fiber=wavelength, regenerated=self._regenerated(hops))

    def plan(self, placement: Placement, **results: object) -> Plan:
        """The finished plan of a valid placement, with the left-out services on the first free wavelengths."""
        self.load(placement)
        routes, hops = self._routes(placement)
        wavelength = placement.wavelength[hops]
        waiting = np.flatnonzero(wavelength < 0)
        waiting = waiting[np.argsort(routes.hop_lane[waiting], kind="stable")]
        lane = routes.hop_lane[waiting]
        rank = np.arange(len(lane)) - np.searchsorted(lane, lane)
        width, order, spare = self.board.use.shape[1], self.auction.filling_order, self.board.capacity - self.board.use
        free = np.append(0, np.cumsum(spare[:, order] if routes.network.offers_l_band else spare, dtype=np.int64))
        place = np.searchsorted(free, free[lane.astype(np.int64) * width] + rank, "right") - 1
        wavelength[waiting] = order[place % width]
        return make_plan(routes, wavelength, routes.backup_group, regenerated=self._regenerated(hops), **results)

    def _routes(self, placement: Placement) -> tuple[Routes, Array]:
        """The routes of the carried services, and the place of each of their hops."""
        routes, start, sizes = self.auction.routes, self.state.paths.start[:-1], placement.size
        if self.auction.may_block:
            left = np.repeat(~placement.carried, 2) * sizes
            reason = np.where(left[::2] > 0, Reason.NO_CAPACITY, routes.reason).astype(np.int8)
            routes = replace(routes, reason=reason, waiting=Ragged.from_sizes(left, placement.arc[spans(start, left)]))
            sizes = sizes - left
        hops = spans(start, sizes)
        return replace(
            routes, paths=Ragged.from_sizes(sizes, placement.arc[hops]), backup_group=placement.group[hops]
        ), hops

    def _regenerated(self, hops: Array) -> Array | None:
        return self.state.paths.regenerated[hops] > 0 if self.auction.routes.services.may_regenerate else None

    def _live(self) -> Placement:
        paths = self.state.paths
        return Placement(paths.size, paths.arc, paths.wavelength, paths.group, paths.regenerated, paths.carried)

    def _changing(self) -> tuple[Array, ...]:
        """Costs are not among these, since every sweep works them out anew."""
        board, state = self.board, self.state
        by_lane = (board.capacity, board.use, board.price, board.base, board.toll, board.units, board.limit)
        return (
            *self._live(),
            *by_lane,
            board.jitter,
            board.tuning,
            state.corridor.hop_floor,
            state.turn,
            state.sites.use,
            state.sites.price,
        )
