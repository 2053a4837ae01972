"""A start for large plans, on routes that stay as they are: `chain_beliefs` that harden by degrees.

Each chain is drawn to the wavelengths that it favoured last. That *pull* is strong before a *front*, which moves from
the longest chains to the shortest, and those well before it choose for good. Near the end the beliefs of all the rest
freeze within a few rounds, at a point that differs from plan to plan. So the front follows no timetable. It is steered,
forth and back, so that the chains grow *decided* at an even pace.

The pull is that of reinforced belief propagation (Braunstein and Zecchina, 2006).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from wdm_algos.jit.primitives import FLOATS, upper_halves
from wdm_algos.kernels.aligned import aligned_tables
from wdm_algos.model import Array, Ragged
from wdm_algos.model.ragged import spans
from wdm_algos.negotiate.moves.negotiation import Negotiation, Placement
from wdm_algos.negotiate.starts.belief_start import free_channels
from wdm_algos.negotiate.starts.chain_beliefs import (
    PARTS,
    TASTES,
    ChainBeliefs,
    Turn,
    choose_wavelengths,
    revise_claims,
)

# See `moves.work`. The parts run side by side, so these are half of what they take.
ROUND_WORK = 100_000
CLAIM_WORK = 3  # for each row of claims that is revised
FLOATS_WORK = 5  # for each vector of such a row
LANE_WORK = 2  # for each vector of demand that the parts show each other
CHAIN_WORK = 3  # for each chain that waits, revised or not

# Beyond these, the best weight of a conversion hardly changes.
FEWEST_WAVELENGTHS, MOST_WAVELENGTHS = 4, 56

# Calls its argument with the number of each part, perhaps side by side.
EachPart = Callable[[Callable[[int], tuple[float, int]]], list[tuple[float, int]]]


@dataclass(frozen=True)
class Reinforcement:
    """What is tuned in one start."""

    # The weight of a conversion, times the number of wavelengths to the power of 1.5: with few, more must convert.
    first_conversion: float = 0.02
    last_conversion: float = 0.12
    steepness: float = 7.5  # see `Turn`, as for the next two
    least_pull: float = 0.03
    first_front: float = -0.08
    lag: float = 0.07  # those whose rank is so far before the front choose
    # How decided the chains should be, at even steps of time.
    course: tuple[float, ...] = (0.0, 0.27, 0.42, 0.52, 0.61, 0.7, 0.8, 0.95, 1.01)
    # For what they lack of that, the front leaps ahead, and also moves on at a speed.
    leap: float = 1.5
    speed: float = 15.0
    brake: float = 2.0  # for what they are ahead, every pull is so much less, and may turn into a push
    taste: float = 0.05  # the most by which a chain likes one wavelength better than another
    # In each round the parts see each other's demand so often. Once is too little: they answer to it alike, and swing.
    turns: int = 2
    order_jitter: float = 0.005


ONE_FIBER = Reinforcement()
# Claims tell only roughly when a channel of several fibers is full. So the chains choose early, and are counted.
SEVERAL_FIBERS = Reinforcement(first_front=-0.2, lag=-0.1)


class ReinforcedStart:
    """It gives the negotiation's bidders new wavelengths. Each lightpath is a chain, but a tied service's two are one.

    The chains are dealt out to *hands* in the order in which they choose. Each hand is one turn of one part.
    """

    def __init__(self, negotiation: Negotiation, each_part: EachPart, settings: Reinforcement) -> None:
        self.negotiation, self.each_part, self.settings = negotiation, each_part, settings
        paths, hands = negotiation.state.paths, PARTS * settings.turns
        hops = _chains(negotiation)
        ranked = self._ranked(Ragged(hops.start, paths.arc[hops.items] >> paths.lane_shift))
        self.rank = (np.cumsum(hops.sizes[ranked]) - hops.sizes[ranked]) / len(hops.items)
        dealt = [np.arange(hand, len(ranked), hands) for hand in range(hands)]
        self.hand_start, place = np.cumsum([0, *map(len, dealt)]), np.concatenate(dealt)
        self.order = np.empty_like(place)
        self.order[place] = np.arange(len(place))
        self.hops = hops.take(ranked[place])
        self.parts = self._beliefs(self.rank[place])
        offered = np.count_nonzero(self.parts[0].free) / len(self.parts[0].free)
        self.wavelengths = min(max(offered, FEWEST_WAVELENGTHS), MOST_WAVELENGTHS)
        self.chosen, self.round, self.time, self.decided, self.drift = 0, 0, 0.0, 0.0, settings.first_front

    @property
    def waiting(self) -> float:
        """The share of the hops that have not chosen."""
        return float(1 - self.rank[self.chosen]) if self.chosen < len(self.rank) else 0.0

    def advance(self, time: float) -> int:
        """Move the front, let those before it choose, and the rest revise their claims. Return the work that it took.

        `time` runs from 0 to 1.
        """
        settings = self.settings
        aim = float(np.interp(time, np.linspace(0, 1, len(settings.course)), settings.course))
        # In a start of few rounds the front would overshoot. Those who have chosen must not pass the aim by themselves.
        lack, farthest = aim - self.decided, aim + settings.lag
        self.drift = min(self.drift + settings.speed * lack * (time - self.time), farthest)
        front, self.time = min(self.drift + settings.leap * lack, farthest), time
        self._choose(int(np.searchsorted(self.rank, front - settings.lag)))
        least_pull, done = settings.least_pull + settings.brake * min(lack, 0), []
        for turn in range(settings.turns):
            done += self.each_part(partial(self._revise, turn, front, least_pull))
        decided, revised = map(sum, zip(*done, strict=True))
        self.decided, self.round = 1 - self.waiting + decided / len(self.hops.items), self.round + 1
        lanes, vectors = len(self.parts[0].room), self.parts[0].room.shape[1] // FLOATS
        besides = (
            ROUND_WORK + LANE_WORK * settings.turns * lanes * vectors + CHAIN_WORK * (len(self.rank) - self.chosen)
        )
        return int(revised) * (CLAIM_WORK + FLOATS_WORK * vectors) + besides

    def outcome(self) -> Placement:
        """All who still wait choose."""
        self._choose(len(self.rank))
        placement = self.negotiation.placement()
        placement.wavelength[self.hops.items] = self.parts[0].wavelength
        return placement

    @property
    def _conversion(self) -> float:
        first, last = self.settings.first_conversion, self.settings.last_conversion
        return (first + (last - first) * self.time * self.time) / (self.wavelengths * math.sqrt(self.wavelengths))

    def _choose(self, end: int) -> None:
        choose_wavelengths(self.parts[0], self.order, self.chosen, end, self._conversion)
        self.chosen = max(self.chosen, end)

    def _revise(self, turn: int, front: float, least_pull: float, part: int) -> tuple[float, int]:
        settings, hand = self.settings, turn * PARTS + part
        begin = int(self.hand_start[hand]) + len(range(hand, self.chosen, PARTS * settings.turns))
        end, side = int(self.hand_start[hand + 1]), (self.round * settings.turns + turn) % 2
        terms = Turn(begin, end, part, side, self._conversion, front, settings.steepness, least_pull, self.round)
        return revise_claims(self.parts[part], terms)

    def _ranked(self, lanes: Ragged) -> Array:
        """Those with the most hops on full lanes go first."""
        board = self.negotiation.board
        fullness = board.units / np.maximum(board.capacity.sum(axis=1), 1)
        burden = np.bincount(lanes.item_rows, np.square(np.square(fullness))[lanes.items])
        blur = 1 + self.settings.order_jitter * self.negotiation.random.random(len(burden))
        return np.argsort(-burden * blur, kind="stable")

    def _beliefs(self, rank: Array) -> list[ChainBeliefs]:
        """One for each part. They differ only in their working space."""
        paths, free = self.negotiation.state.paths, free_channels(self.negotiation)
        lanes, columns = free.shape
        room_of = upper_halves(np.arange(free.max() + 1))
        (claims,) = aligned_tables((len(self.hops.items), columns), np.uint16)
        (demand,) = aligned_tables((PARTS * lanes, columns), np.float32)
        (shown,) = aligned_tables((2 * PARTS * lanes, columns), np.uint16)
        (room,) = aligned_tables(free.shape, np.uint16)
        (taste,) = aligned_tables((TASTES, columns), np.float32)
        shown[:], room[:] = upper_halves(np.ones(1)), room_of[free]
        taste[:] = 1 + self.settings.taste * self.negotiation.random.random(taste.shape)
        chains = Ragged(self.hops.start, paths.arc[self.hops.items] >> paths.lane_shift)
        common = (
            chains,
            rank,
            np.zeros(len(rank), np.float32),
            claims,
            np.zeros(len(claims), np.int32),
            demand,
            shown,
            free,
            room,
            room_of,
            taste,
        )
        longest = int(chains.sizes.max())
        return [ChainBeliefs(*common, *_working_space(longest, columns)) for _ in range(PARTS)]


def _chains(negotiation: Negotiation) -> Ragged:
    """The hops of each. A tied service goes out along one path and back along the other, and may not close."""
    paths = negotiation.state.paths
    lightpaths = (2 * negotiation.auction.bidders[:, None] + np.arange(2)).ravel()
    lightpaths = lightpaths[paths.size[lightpaths] > 0]
    sizes, start = paths.size[lightpaths], paths.start[lightpaths]
    hops, returns = Ragged.from_sizes(sizes, spans(start, sizes)), paths.tied[lightpaths >> 1] & (lightpaths % 2 == 1)
    back = np.repeat(returns, sizes)
    hops.items[back] = np.repeat((2 * start + sizes - 1)[returns], sizes[returns]) - hops.items[back]
    return Ragged(hops.start[np.append(~returns, True)], hops.items)


def _working_space(longest: int, columns: int) -> tuple[Array, ...]:
    others, weight, ahead, behind = aligned_tables((longest, columns), *[np.float32] * 4)
    # Whole cache lines, so that no two parts write to one.
    (sums,) = aligned_tables((longest + -longest % FLOATS,), np.float64)
    return others, weight, ahead, sums, behind
