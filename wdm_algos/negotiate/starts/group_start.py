"""A start for shared backups on fixed routes: from a negotiation to `group_beliefs`, and back to a placement."""

import math

import numpy as np

from wdm_algos.jit.primitives import FLOATS, upper_halves
from wdm_algos.kernels.aligned import aligned_tables
from wdm_algos.model import PROTECTION, WORKING, Array, Ragged
from wdm_algos.model.ragged import spans
from wdm_algos.model.risks import working_risks
from wdm_algos.negotiate.moves.board import JITTER_OFFSETS
from wdm_algos.negotiate.moves.negotiation import Negotiation, Placement
from wdm_algos.negotiate.starts.belief_start import columns_on_offer
from wdm_algos.negotiate.starts.group_beliefs import Messages, RoundTerms, Workspace, answer_claims, lay_claims

# Beliefs settle up to this time, and then harden into choices. The next four give a value at 0, then, and at 1.
HARDENING = 0.85
CONVERTER_COST = (3.8, 4.4, 4.2)  # a converter makes a plan less likely by e to this power
HIGHEST_CLAIM = (8.5, 10.5, 12.0)  # powers of ten, like the next
HIGHEST_BACKUP_CLAIM = (3.2, 3.2, 4.5)
LEANING_PACE = (1.0, 1.0, 0.08)
# With fewer wavelengths than this, a converter opens fewer choices, and must weigh more to be tried as often.
AMPLE_WAVELENGTHS = 40
JITTER = 0.14

# *Certainty* is the mean chance that a hop is on its likeliest wavelength. Some networks gain it by themselves, and
# others only under much reinforcement. Gained too fast it freezes poor groups, so reinforcement is steered to keep it
# on a curve between these two values.
FIRST_CERTAINTY, LAST_CERTAINTY, CERTAINTY_POWER = 0.2, 0.92, 0.7
PROPORTIONAL_GAIN, INTEGRAL_GAIN = 0.25, 2.0
MOST_STEERED, LAST_REINFORCEMENT, HARDENING_POWER = 0.5, 2.6, 1.5


class GroupStart:
    """It gives the negotiation's bidders new wavelengths and groups, on lanes of one fiber."""

    def __init__(self, negotiation: Negotiation) -> None:
        self.negotiation = negotiation
        self.hops, self.messages = _first_messages(negotiation)
        self.space = _workspace(self.messages)
        self.scarcity = max(AMPLE_WAVELENGTHS / int(self.messages.offered.any(axis=0).sum()), 1.0)
        self.time = self.certainty = self.integral = self.steered = 0.0

    def advance(self, time: float) -> None:
        """One round. `time` runs from 0 to 1."""

        def now(values: tuple[float, float, float]) -> float:
            return float(np.interp(time, (0, HARDENING, 1), values))

        terms = RoundTerms(
            conversion=self.scarcity / math.expm1(now(CONVERTER_COST)),
            highest_claim=10 ** now(HIGHEST_CLAIM),
            highest_backup_claim=10 ** now(HIGHEST_BACKUP_CLAIM),
            reinforcement=self._reinforcement(time),
            leaning_pace=now(LEANING_PACE),
        )
        self.certainty = lay_claims(self.messages, self.space, terms) / len(self.hops)
        answer_claims(self.messages, self.space, terms)

    def outcome(self) -> Placement:
        """Each hop on its likeliest wavelength. Groups are valid, but channels and lanes may be overbooked."""
        placement, backups = self.negotiation.placement(), self.messages.backups_on.items
        wavelength = self.messages.leaning.argmax(axis=1)
        placement.wavelength[self.hops] = wavelength
        placement.group[self.hops[backups]] = _groups(self.messages, wavelength[backups])
        return placement

    def _reinforcement(self, time: float) -> float:
        if time >= HARDENING:
            hardness = ((time - HARDENING) / (1 - HARDENING)) ** HARDENING_POWER
            return float(self.steered + (LAST_REINFORCEMENT - self.steered) * hardness)
        wanted = FIRST_CERTAINTY + (LAST_CERTAINTY - FIRST_CERTAINTY) * (time / HARDENING) ** CERTAINTY_POWER
        lag = wanted - self.certainty
        self.integral, self.time = max(self.integral + INTEGRAL_GAIN * lag * (time - self.time), 0.0), time
        self.steered = min(max(self.integral + PROPORTIONAL_GAIN * lag, 0.0), MOST_STEERED)
        return self.steered


def _first_messages(negotiation: Negotiation) -> tuple[Array, Messages]:
    """Messages in which all wavelengths are alike, and before them the place of each of their hops in the routes."""
    routes, board, columns = negotiation.auction.routes, negotiation.board, columns_on_offer(negotiation)
    hops, sizes, closed = _chains(negotiation)
    lane, shared = routes.hop_lane[hops], routes.hop_shared[hops]
    unshared_on, backups_on = (
        Ragged.from_pairs(lane[chosen], np.flatnonzero(chosen), len(board.limit)) for chosen in (~shared, shared)
    )
    risks = working_risks(routes.network, routes.paths, routes.services.disjoint)
    cliques, clique_count = _cliques(backups_on, risks.take(routes.hop_path[hops[backups_on.items]] >> 1))
    claim, vacancy, leaning = aligned_tables((len(hops), columns), np.uint16, np.uint16, np.uint16)
    claim[:] = vacancy[:] = leaning[:] = upper_halves(np.ones(1))
    spare = board.capacity.sum(axis=1) - board.limit
    return hops, Messages(
        chains=np.append(0, sizes.cumsum()),
        closed=closed,
        shared=shared,
        unshared_on=unshared_on,
        backups_on=backups_on,
        cliques=cliques,
        clique_count=clique_count,
        spare=spare,
        spare_claim=(spare > 0).astype(np.float64),
        offered=board.capacity[:, :columns].astype(np.float32),
        claim=claim,
        vacancy=vacancy,
        leaning=leaning,
        jitter=negotiation.random.uniform(1, 1 + JITTER, (1, JITTER_OFFSETS + columns)).astype(np.float32),
        jitter_at=negotiation.random.integers(JITTER_OFFSETS, size=len(hops)),
    )


def chain_sizes(negotiation: Negotiation) -> Array:
    """By lightpath of the bidders: the hops of the chain that it begins, or 0."""
    paths = negotiation.state.paths
    sizes, tied = paths.size.reshape(-1, 2)[negotiation.order].astype(np.int64), paths.tied[negotiation.order]
    sizes[tied, WORKING] += sizes[tied, PROTECTION]
    sizes[tied, PROTECTION] = 0
    return sizes.reshape(-1)


def _chains(negotiation: Negotiation) -> tuple[Array, Array, Array]:
    """The hops, out along each working path and back along the other; each chain's size; and whether it is closed."""
    paths, bidders = negotiation.auction.routes.paths, negotiation.order
    lightpaths = (2 * bidders[:, None] + (WORKING, PROTECTION)).reshape(-1)
    hops, path = paths.positions(lightpaths), np.repeat(lightpaths, paths.sizes[lightpaths])
    hops = np.where(path & 1 == PROTECTION, paths.start[path] + paths.start[path + 1] - 1 - hops, hops)
    sizes = chain_sizes(negotiation)
    return hops, sizes[sizes > 0], negotiation.state.paths.tied[lightpaths >> 1][sizes > 0]


def _cliques(backups_on: Ragged, risks: Ragged) -> tuple[Ragged, Array]:
    """The cliques of each backup hop, and how many each lane has. One that lies within another would count twice."""
    stride, backup = int(risks.items.max(initial=0)) + 1, risks.item_rows
    keys, clique, size = np.unique(
        backups_on.item_rows[backup].astype(np.int64) * stride + risks.items, return_inverse=True, return_counts=True
    )
    backup, clique = backup[size[clique] > 1], clique[size[clique] > 1]
    own = Ragged.from_pairs(backup, clique, len(backups_on.items))
    pairs = np.repeat(clique, own.sizes[backup]) * len(keys) + own.items[spans(own.start[backup], own.sizes[backup])]
    pairs, common = np.unique(pairs, return_counts=True)
    inner, outer = np.divmod(pairs, max(len(keys), 1))
    counts = size > 1
    counts[inner[(common == size[inner]) & ((size[outer] > size[inner]) | (outer < inner))]] = False
    lane = keys // stride
    count = np.bincount(lane[counts], minlength=len(backups_on.sizes))
    number = counts.cumsum() - 1 - (count.cumsum() - count)[lane]
    return Ragged.from_pairs(backup[counts[clique]], number[clique[counts[clique]]], len(backups_on.items)), count


def _groups(messages: Messages, wavelength: Array) -> Array:
    """The backups on one channel form a group. One that meets an earlier member of a clique there is on its own."""
    cliques, columns = messages.cliques, messages.claim.shape[1]
    lane, backup = messages.backups_on.item_rows.astype(np.int64), cliques.item_rows
    clique = (messages.clique_count.cumsum() - messages.clique_count)[lane[backup]] + cliques.items
    _, firsts = np.unique(clique * columns + wavelength[backup], return_index=True)
    alone, label, stride = np.delete(backup, firsts), wavelength.copy(), columns + len(lane)
    label[alone] = columns + alone.astype(np.int64)
    groups, number = np.unique(lane * stride + label, return_inverse=True)
    return number - np.searchsorted(groups, lane * stride)


def _workspace(messages: Messages) -> Workspace:
    longest, columns = int(np.diff(messages.chains).max()), messages.claim.shape[1]
    memberships = int(np.diff(messages.cliques.start[messages.backups_on.start]).max())
    weight, chance = aligned_tables((longest, columns), np.float32, np.float32)
    (profile,) = aligned_tables((longest**2, columns), np.float32)
    scale, whole, divided = aligned_tables((longest, longest), np.float64, np.float64, np.float64)
    rows = max(memberships, int(messages.unshared_on.sizes.max()))
    rivalry, earlier, pressure = aligned_tables((rows, FLOATS), np.float32, np.float32, np.float32)
    return Workspace(weight, chance, profile, scale, whole, divided, rivalry, earlier, pressure)
