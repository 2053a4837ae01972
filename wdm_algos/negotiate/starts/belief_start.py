"""A start for full networks: first fit, longest first, in which each looks ahead at what the rest will need.

Between their choices, those who still wait revise their `beliefs`. The long ones so leave gaps that the short ones
fit, which prices find only slowly. It runs on one core: parts that revise side by side all answer to the same
demand, overshoot, and leave a tenth more over.

The method is decimation guided by belief propagation (Montanari, Ricci-Tersenghi and Semerjian, 2007).
"""

import math
from dataclasses import dataclass

import numpy as np

from wdm_algos.jit.primitives import FLOATS, upper_halves
from wdm_algos.kernels.aligned import aligned_tables
from wdm_algos.model import Array, Ragged
from wdm_algos.model.ragged import spans
from wdm_algos.negotiate.moves.negotiation import Negotiation, Placement
from wdm_algos.negotiate.starts.balancing import Balancing
from wdm_algos.negotiate.starts.beliefs import LEFT_OVER, TAKEN, WIDEST_SCALE, Beliefs, Choosers, take_turns

# See `moves.work`.
ROUND_WORK = 10_000
CLAIM_WORK = 6  # for each row of claims
FLOATS_WORK = 7  # for each vector of such a row


@dataclass(frozen=True)
class BeliefSettings:
    """What is tuned in one start."""

    # On an empty board, one wavelength for one hop weighs this many times as much as being left over, and so many
    # times more for each further hop. Lower weights leave over more of the short ones, which convert least.
    weight: float
    weight_per_hop: float
    haste: float  # above 1 the first choose faster, and leave more rounds to the last
    detour_weight: float = 1.5  # for each hop beyond the balanced route's, since beliefs overrate what it costs
    thrift: float = 1.5  # how much balancing's prices count. Beliefs alone learn too late how dear a full cut is.
    first_choice: float = 0.03  # nobody chooses before this time, while the beliefs form
    jitter: float = 0.3  # it parts those who choose in one round, and would all choose alike
    order_jitter: float = 0.005

    def chosen(self, time: float) -> float:
        """The share of the claims whose owners have chosen."""
        return float(1 - min((1 - time) / (1 - self.first_choice), 1) ** self.haste)

    def log_bias(self, balanced_hops: Array, hops: Array, surcharge: Array) -> Array:
        """See `Choosers.bias`. `surcharge` is what a route's lanes cost beyond those of the balanced route."""
        further = math.log(self.weight_per_hop) * (balanced_hops - 1)
        detour = math.log(self.detour_weight) * (hops - balanced_hops) - self.thrift * surcharge
        return math.log(self.weight) + further + detour


FEW_CONVERTERS = BeliefSettings(weight=1e3, weight_per_hop=50, haste=1.0)
NONE_LEFT_OVER = BeliefSettings(weight=1e6, weight_per_hop=1e3, haste=1.4)


def columns_on_offer(negotiation: Negotiation) -> int:
    """Up to the last wavelength that is open on any lane, in whole vectors."""
    offered = int(np.flatnonzero(negotiation.board.capacity.any(axis=0)).max(initial=0)) + 1
    return offered + -offered % FLOATS


def free_channels(negotiation: Negotiation) -> Array:
    """By lane and column on offer: the fibers on which no kept service has the wavelength."""
    paths = negotiation.state.paths
    free, kept = negotiation.board.capacity.copy(), np.flatnonzero(np.repeat(negotiation.auction.pinned, 2))
    hops = spans(paths.start[kept], paths.size[kept])
    np.subtract.at(free, (paths.arc[hops] >> paths.lane_shift, paths.wavelength[hops]), 1)
    return np.maximum(free[:, : columns_on_offer(negotiation)], 0)


class BeliefStart:
    """It places the negotiation's bidders anew, on the wavelengths that are on offer and the routes of `balancing`.

    Each lightpath is a chooser, but the two of a tied service are one.
    """

    def __init__(self, negotiation: Negotiation, balancing: Balancing, settings: BeliefSettings) -> None:
        self.negotiation, self.candidates, self.settings = negotiation, balancing.candidates, settings
        paths = negotiation.state.paths
        lightpaths = (2 * negotiation.auction.bidders[:, None] + np.arange(2)).ravel()
        self.lightpaths = lightpaths[paths.size[lightpaths] > 0]
        leader = np.where(paths.tied[self.lightpaths >> 1], self.lightpaths & ~1, self.lightpaths)
        leaders, leader = np.unique(leader, return_inverse=True)
        lanes = self._lanes(leaders, self.candidates.best[leaders])
        order = self._order(lanes, balancing.fullness())
        self.chooser = np.argsort(order)[leader]  # by lightpath
        self.choosers, self.candidate = self._choosers(leaders[order], lanes.take(order), balancing.balance.price)
        self.beliefs, self.chosen = self._beliefs(), 0

    def advance(self, time: float) -> int:
        """Let those choose whose turn has come, and the rest revise their claims. Return the work that it took.

        `time` runs from 0 to 1, when all have chosen.
        """
        start, beliefs = self.choosers.lanes.start, self.beliefs
        before, self.chosen = self.chosen, int(np.searchsorted(start, start[-1] * self.settings.chosen(time)))
        take_turns(beliefs, before, self.chosen, True)
        rows = int(start[-1] - start[self.chosen])
        take_turns(beliefs, self.chosen, len(start) - 1, False)
        return ROUND_WORK + rows * (CLAIM_WORK + FLOATS_WORK * beliefs.demand.shape[1] // FLOATS)

    def outcome(self) -> tuple[Placement, Array]:
        """The placement, and the services that are left over. Until their next visit those lie on the last column."""
        negotiation, paths = self.negotiation, self.lightpaths
        placement, wavelength = negotiation.placement(), self.choosers.wavelength[self.chooser]
        left = wavelength == LEFT_OVER
        row = np.where(left, self.candidates.best[paths], self.candidate[self.choosers.route[self.chooser]])
        size = placement.size[paths] = self.candidates.size[row, paths]
        hops = spans(self.candidates.start[paths], size)
        placement.arc[hops] = self.candidates.arc[np.repeat(row, size), hops]
        placement.wavelength[hops] = np.repeat(np.where(left, negotiation.board.use.shape[1] - 1, wavelength), size)
        return placement, np.unique(paths[left] >> 1)

    def _lanes(self, leaders: Array, rows: Array) -> Ragged:
        """For each chooser's first lightpath, the lanes of that row of the candidates."""
        paths, both = self.negotiation.state.paths, np.stack([leaders, leaders | 1], axis=1)
        sizes = self.candidates.size[rows[:, None], both]
        sizes[:, 1] *= paths.tied[leaders >> 1]
        hops = spans(paths.start[both.ravel()], sizes.ravel())
        arcs = self.candidates.arc[np.repeat(rows, sizes.sum(axis=1)), hops]
        return Ragged.from_sizes(sizes.sum(axis=1), arcs >> paths.lane_shift)

    def _order(self, lanes: Ragged, fullness: Array) -> Array:
        """Those with the most hops on full lanes go first."""
        burden = np.bincount(lanes.item_rows, fullness[lanes.items] ** 2)
        blur = 1 + self.settings.order_jitter * self.negotiation.random.random(len(burden))
        return np.argsort(-burden * blur, kind="stable")

    def _choosers(self, leaders: Array, balanced: Ragged, price: Array) -> tuple[Choosers, Array]:
        """Also for each route its row among the candidates."""
        chooser, row = np.nonzero(self.candidates.size[:, leaders].T)
        routes, lanes = self._lanes(leaders[chooser], row), len(self.negotiation.board.units)
        owner = chooser[routes.item_rows]
        pairs, position = np.unique(owner * lanes + routes.items, return_inverse=True)
        own = Ragged.from_sizes(np.bincount(pairs // lanes), pairs % lanes)
        paid, balanced_paid = (np.bincount(each.item_rows, price[each.items]) for each in (routes, balanced))
        bias = self.settings.log_bias(balanced.sizes[chooser], routes.sizes, paid - balanced_paid[chooser])
        return Choosers(
            own,
            np.searchsorted(chooser, np.arange(len(leaders) + 1)),
            Ragged.from_sizes(routes.sizes, position - own.start[owner]),
            np.exp(np.minimum(bias, np.log(WIDEST_SCALE))),
            *np.zeros((2, len(leaders)), np.int64),
        ), row

    def _beliefs(self) -> Beliefs:
        negotiation, free = self.negotiation, free_channels(self.negotiation)
        scarcity_of = upper_halves(np.append(TAKEN, 1 / np.arange(1, free.max() + 1)))
        (claims,) = aligned_tables((len(self.choosers.lanes.items), free.shape[1]), np.uint16)
        (scarcity,) = aligned_tables(free.shape, np.uint16)
        scarcity[:] = scarcity_of[free]
        rows = max(int(self.choosers.lanes.sizes.max()), len(self.candidates.size))
        (demand,) = aligned_tables(free.shape, np.float32)
        demand[:] = 1
        rivalry, chance, weight = aligned_tables((rows, free.shape[1]), np.float32, np.float32, np.float32)
        return Beliefs(
            choosers=self.choosers,
            claims=claims,
            demand=demand,
            free=free,
            scarcity=scarcity,
            scarcity_of=scarcity_of,
            rivalry=rivalry,
            chance=chance,
            weight=weight,
            scale=np.zeros(rows),
            random=negotiation.random.integers(2**63, size=1),
            jitter=self.settings.jitter,
        )
