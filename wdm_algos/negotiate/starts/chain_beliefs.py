"""Belief propagation that knows converters: each hop of a *chain* takes a wavelength of its own.

Claims and demand are those of `beliefs`. A chain has one route. Its chances come from a pass out along it and one back
(the forward-backward algorithm), in which a change of wavelength has a small weight.
"""

from typing import NamedTuple

from wdm_algos.jit.compiled import inline_step, lean_kernel
from wdm_algos.jit.primitives import (
    FLOATS,
    added,
    all_of,
    by_reference,
    capped,
    floored,
    less,
    over,
    prefetch,
    read,
    smallest,
    times,
    total,
    toward,
    write,
)
from wdm_algos.model import Array, Ragged

PARTS = 2
# A prime, so that every part meets every row.
TASTES = 251
# A chain that is more decided than this is revised only once in so many rounds.
SETTLED, SETTLED_ROUNDS = 0.99, 4
# A claim is a part of a sum from which it must be taken out again.
HIGHEST_CLAIM, LEAST_DOUBT = 1e6, 1e-6
# These keep 32-bit floats in range.
LEAST_CHANCE, LEAST_ROOM, LEAST_SUM = 1e-12, 1e-20, 1e-30


class ChainBeliefs(NamedTuple):
    lanes: Ragged  # by chain. Their positions here are the rows of `claims` and `wavelength`.
    rank: Array  # by chain: the share of all hops that choose before it
    decided: Array  # by chain: the sum of the squares of its last hop's chances, which is 1 once it is sure
    claims: Array
    wavelength: Array
    demand: Array  # [part and lane, wavelength]: the sum of the part's own claims
    shown: Array  # [side and part and lane, wavelength]: 1 more, as it was at the end of one of the last two turns
    free: Array  # [lane, wavelength]: the fibers on which it is still free
    room: Array  # the same for vectors
    room_of: Array  # by the number of free fibers
    taste: Array  # rows of random weights near 1, without which all wavelengths would stay alike
    others: Array  # working space by hop, like the next two: the others' demand
    weight: Array  # of the hop alone
    ahead: Array  # of the chain up to it, this hop included
    sums: Array  # of those rows
    behind: Array  # one row: the weight of the chain from a hop on


class Turn(NamedTuple):
    """What one part does between two looks at the other's demand."""

    begin: int
    end: int
    part: int
    side: int  # of `shown`: it reads this one, and writes the other
    conversion: float  # the weight of a change to one certain wavelength, where staying weighs 1 in all
    front: float  # chains of this rank have a pull of 1, besides the least
    steepness: float  # of the pull around the front
    least_pull: float
    round: int


@lean_kernel
def revise_claims(whole: ChainBeliefs, turn: Turn) -> tuple[float, int]:
    """Return the sum of `decided` over these chains' hops, and how many of the hops were revised."""
    beliefs, decided, revised = by_reference(whole), 0.0, 0
    lanes = len(beliefs.room)
    own, seen = turn.part * lanes, (turn.side * PARTS + 1 - turn.part) * lanes
    for chain in range(turn.begin, turn.end):
        if chain + 1 < turn.end and _is_due(beliefs, turn, chain + 1):
            _look_ahead(beliefs, chain + 1, own, seen)
        size = _rows_of(beliefs, chain)[1]
        if _is_due(beliefs, turn, chain):
            # A power in place of exp(), whose last digit differs between machines.
            growth = max(1 + turn.steepness / 16 * (turn.front - beliefs.rank[chain]), 0.0)
            _pass_out(beliefs, chain, own, seen, turn.conversion, turn.least_pull + growth**16)
            _pass_back(beliefs, chain, own, turn.conversion)
            revised += size
        decided += size * beliefs.decided[chain]
    shown = ((1 - turn.side) * PARTS + turn.part) * lanes
    for lane in range(lanes):
        for column in _columns(beliefs):
            write(beliefs.shown, shown + lane, column, added(read(beliefs.demand, own + lane, column), all_of(1.0)))
    return decided, revised


@lean_kernel
def choose_wavelengths(whole: ChainBeliefs, order: Array, begin: int, end: int, conversion: float) -> None:
    """These of the chains in `order`, which belong to the parts by turns, take their heaviest free wavelengths."""
    beliefs = by_reference(whole)
    for at in range(begin, end):
        first, size = _rows_of(beliefs, order[at])
        _withdraw(beliefs, order[at], at % PARTS, conversion)
        wavelength = -1
        for hop in range(size - 1, -1, -1):
            if wavelength < 0 or beliefs.ahead[hop, wavelength] * conversion > beliefs.sums[hop]:
                wavelength = 0
                while beliefs.ahead[hop, wavelength] > beliefs.sums[hop]:
                    wavelength += 1
            lane = beliefs.lanes.items[first + hop]
            beliefs.wavelength[first + hop] = wavelength
            beliefs.free[lane, wavelength] = max(beliefs.free[lane, wavelength] - 1, 0)
            beliefs.room[lane, wavelength] = beliefs.room_of[beliefs.free[lane, wavelength]]


@inline_step
def _columns(beliefs: ChainBeliefs) -> range:
    return range(0, beliefs.room.shape[1], FLOATS)


@inline_step
def _rows_of(beliefs: ChainBeliefs, chain: int) -> tuple[int, int]:
    """The first, and their number."""
    return beliefs.lanes.start[chain], beliefs.lanes.start[chain + 1] - beliefs.lanes.start[chain]


@inline_step
def _is_due(beliefs: ChainBeliefs, turn: Turn, chain: int) -> bool:
    return beliefs.decided[chain] < SETTLED or (chain + turn.round) % SETTLED_ROUNDS == 0


@inline_step
def _look_ahead(beliefs: ChainBeliefs, chain: int, own: int, seen: int) -> None:
    for row in range(beliefs.lanes.start[chain], beliefs.lanes.start[chain + 1]):
        lane = beliefs.lanes.items[row]
        for column in _columns(beliefs):
            prefetch(beliefs.demand, own + lane, column)
            prefetch(beliefs.shown, seen + lane, column)
            prefetch(beliefs.room, lane, column)


@inline_step
def _pass_out(beliefs: ChainBeliefs, chain: int, own: int, seen: int, conversion: float, pull: float) -> None:
    """Fill `others`, `weight`, `ahead` and `sums`. The chain's last chances weigh in, to the power of `pull`."""
    first, size = _rows_of(beliefs, chain)
    for hop in range(size):
        lane = beliefs.lanes.items[first + hop]
        for column in _columns(beliefs):
            claim = read(beliefs.claims, first + hop, column)
            rest = floored(less(read(beliefs.demand, own + lane, column), claim), all_of(LEAST_SUM))
            write(beliefs.demand, own + lane, column, rest)
            others = write(beliefs.others, hop, column, added(rest, read(beliefs.shown, seen + lane, column)))
            weight = over(read(beliefs.room, lane, column), others)
            chance = capped(floored(times(claim, weight), all_of(LEAST_CHANCE)), all_of(1.0))
            write(beliefs.weight, hop, column, times(weight, toward(all_of(1.0), chance, pull / size)))
    weights = all_of(0.0)
    for column in _columns(beliefs):
        ahead = times(read(beliefs.taste, chain % TASTES, column), read(beliefs.weight, 0, column))
        weights = added(weights, write(beliefs.ahead, 0, column, ahead))
    for hop in range(1, size):
        beliefs.sums[hop - 1] = total(weights) + LEAST_SUM
        shrink, weights = all_of(1 / beliefs.sums[hop - 1]), all_of(0.0)
        for column in _columns(beliefs):
            entry = added(times(read(beliefs.ahead, hop - 1, column), shrink), all_of(conversion))
            weights = added(weights, write(beliefs.ahead, hop, column, times(entry, read(beliefs.weight, hop, column))))
    beliefs.sums[size - 1] = total(weights) + LEAST_SUM


@inline_step
def _pass_back(beliefs: ChainBeliefs, chain: int, own: int, conversion: float) -> None:
    """Lay the new claims."""
    first, size = _rows_of(beliefs, chain)
    shrink, change, share, squares = all_of(0.0), all_of(1.0), 1 / beliefs.sums[size - 1], all_of(0.0)
    for column in _columns(beliefs):
        chance = floored(times(read(beliefs.ahead, size - 1, column), all_of(share)), all_of(LEAST_CHANCE))
        squares = added(squares, times(chance, chance))
    beliefs.decided[chain] = total(squares)
    for hop in range(size - 1, -1, -1):
        lane, weights, scale = beliefs.lanes.items[first + hop], all_of(0.0), all_of(share)
        for column in _columns(beliefs):
            onward = added(times(read(beliefs.behind, 0, column), shrink), change)
            weights = added(weights, write(beliefs.behind, 0, column, times(onward, read(beliefs.weight, hop, column))))
            chance = times(times(read(beliefs.ahead, hop, column), scale), onward)
            doubt = floored(less(read(beliefs.room, lane, column), chance), all_of(LEAST_DOUBT))
            claim = capped(over(times(chance, read(beliefs.others, hop, column)), doubt), all_of(HIGHEST_CLAIM))
            claim = write(beliefs.claims, first + hop, column, claim)
            write(beliefs.demand, own + lane, column, added(read(beliefs.demand, own + lane, column), claim))
        if hop:
            # Before scaling, the chances of each hop have the same sum but for the two passes' own scales.
            behind = total(weights) + LEAST_SUM
            shrink, change, share = all_of(1 / behind), all_of(conversion), share * behind / beliefs.sums[hop - 1]


@inline_step
def _withdraw(beliefs: ChainBeliefs, chain: int, part: int, conversion: float) -> None:
    """Take back its claims. `ahead` then holds the inverse weight of the best way to each hop, and `sums` the least."""
    first, size = _rows_of(beliefs, chain)
    own, seen = part * len(beliefs.room), (1 - part) * len(beliefs.room)
    for hop in range(size):
        lane, lowest = beliefs.lanes.items[first + hop], all_of(1e38)
        for column in _columns(beliefs):
            rest = less(read(beliefs.demand, own + lane, column), read(beliefs.claims, first + hop, column))
            rest = write(beliefs.demand, own + lane, column, floored(rest, all_of(0.0)))
            others = added(added(rest, read(beliefs.demand, seen + lane, column)), all_of(1.0))
            rivalry = over(others, floored(read(beliefs.room, lane, column), all_of(LEAST_ROOM)))
            if hop:
                entry = capped(
                    times(read(beliefs.ahead, hop - 1, column), all_of(1 / beliefs.sums[hop - 1])),
                    all_of(1 / conversion),
                )
            else:
                entry = over(all_of(1.0), read(beliefs.taste, chain % TASTES, column))
            lowest = capped(lowest, write(beliefs.ahead, hop, column, times(entry, rivalry)))
        beliefs.sums[hop] = smallest(lowest)
