"""Belief propagation that knows converters and groups of backups. Hops and channels take turns to send messages.

A *chain* is a sequence of hops in which each change of wavelength takes a converter: a lightpath, or the closed cycle
of a tied pair. For each wavelength, a hop sends its channel a *claim*: the odds that it would take the channel if
nobody else wanted it. The channel answers with its *vacancy*: the chance that it could take the hop, given the others'
claims.

A channel holds one unshared hop, or any backups of which no two are in one *clique*, the backups of a lane that one
risk calls on. So the claims of unshared hops add up, while those of backups multiply. That draws backups together on
the channels that would make large groups, before any of them has to choose.
"""

from typing import NamedTuple

from wdm_algos.jit.compiled import inline_step, lean_kernel, step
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

# These keep 32-bit floats in range, and clear of the tiny ones that are slow.
LEAST_SUM, LEAST_WEIGHT, LEAST_PRODUCT, LEAST_SHARE = 1e-36, 1e-12, 1e-24, 1e-13
LEAST_VACANCY, LEAST_CLAIM, LEAST_DOUBT = 1e-24, 1e-9, 1e-6
STRONGEST_GROUP, MOST_RIVALRY = 1e20, 1e12
# Reinforcement treats all lower chances alike, so that a hop can still change its mind.
LEAST_CHANCE = 1e-3
# A claim moves this far to its new value. All move at once, and with longer steps they swing to and fro.
PACE = 0.5


class RoundTerms(NamedTuple):
    conversion: float  # the weight of a plan with one more converter, relative to one without
    highest_claim: float  # of an unshared hop. A limit keeps the rounds calm, and lets some hops overbook.
    highest_backup_claim: float
    reinforcement: float  # a hop leans to each wavelength by this power of its chance
    leaning_pace: float  # how far that leaning moves to its new value


class Messages(NamedTuple):
    """Hops are numbered along the chains."""

    chains: Array  # the first hop of each, and one more
    closed: Array  # by chain
    shared: Array  # by hop
    unshared_on: Ragged  # by lane: its hops, like the next
    backups_on: Ragged
    cliques: Ragged  # by position in `backups_on`: its cliques, which each lane numbers from 0
    clique_count: Array  # by lane, like the next two
    spare: Array  # how many channels must stay free: those beyond its limit
    spare_claim: Array  # the claim on each channel that keeps so many free
    offered: Array  # [lane, wavelength]: 1 or 0
    claim: Array  # [hop, wavelength], like the next two
    vacancy: Array
    leaning: Array
    jitter: Array  # one long row of factors near 1. Without them, services on the same routes would never part.
    jitter_at: Array  # by hop: where it reads them


class Workspace(NamedTuple):
    """The segment of a chain from hop `i` on, of `n + 1` hops, is at `[n, i]`."""

    weight: Array  # [hop of the chain, wavelength], like the next
    chance: Array
    profile: Array  # [segment, wavelength]: the product of its weights, over the sum of the segment one shorter
    scale: Array  # by segment, like the next two: 1 over the sum of its profile
    whole: Array  # its weight on any one wavelength, with the converter before it
    divided: Array  # the same, if it may be cut into several
    rivalry: Array  # by clique of the lane: 1 and its members' claims
    earlier: Array  # by unshared hop of the lane: the claims before it
    pressure: Array  # by membership in a clique of the lane: its part of `rivalry`


@lean_kernel
def lay_claims(all_messages: Messages, own_space: Workspace, terms: RoundTerms) -> float:
    """The chains revise their claims. Each sums exactly over all the ways to cut it into segments.

    Return the sum of each hop's chance to be on its likeliest wavelength.
    """
    messages, space, certainty = by_reference(all_messages), by_reference(own_space), 0.0
    for chain in range(len(messages.closed)):
        first = messages.chains[chain]
        size = messages.chains[chain + 1] - first
        _weigh_hops(messages, space, first, size)
        _weigh_segments(space, size, messages.closed[chain], terms.conversion)
        _sum_chances(space, size, messages.closed[chain], terms.conversion)
        certainty += _claim(messages, space, terms, first, size)
    return certainty


@inline_step
def _around(position: int, size: int) -> int:
    return position - size if position >= size else position


@step
def _weigh_hops(messages: Messages, space: Workspace, first: int, size: int) -> None:
    for at in range(size):
        weights = all_of(0.0)
        for column in range(0, space.weight.shape[1], FLOATS):
            weight = times(read(messages.vacancy, first + at, column), read(messages.leaning, first + at, column))
            weight = times(weight, read(messages.jitter, 0, messages.jitter_at[first + at] + column))
            weights = added(weights, write(space.weight, at, column, weight))
        scale = all_of(1 / max(total(weights), LEAST_SUM))
        for column in range(0, space.weight.shape[1], FLOATS):
            weight = floored(times(read(space.weight, at, column), scale), all_of(LEAST_WEIGHT))
            write(space.weight, at, column, weight)
            write(space.profile, at, column, weight)
            write(space.chance, at, column, all_of(0.0))


@step
def _weigh_segments(space: Workspace, size: int, closed: bool, conversion: float) -> None:
    for start in range(size):
        space.scale[0, start], space.whole[0, start], space.divided[0, start] = 1.0, conversion, conversion
    for more in range(1, size):
        for start in range(size):
            row, last = more * size + start, _around(start + more, size)
            scale, products = all_of(space.scale[more - 1, start]), all_of(0.0)
            for column in range(0, space.weight.shape[1], FLOATS):
                shorter = floored(times(read(space.profile, row - size, column), scale), all_of(LEAST_PRODUCT))
                products = added(
                    products, write(space.profile, row, column, times(shorter, read(space.weight, last, column)))
                )
            growth = total(products)
            space.scale[more, start] = 1 / growth
            # No segment of an open chain runs from its end on to its start.
            space.whole[more, start] = space.whole[more - 1, start] * growth * (closed or last > start)
    for more in range(1, size - 1):
        for start in range(size):
            divided = space.whole[more, start]
            for head in range(more):
                divided += space.whole[head, start] * space.divided[more - head - 1, _around(start + head + 1, size)]
            space.divided[more, start] = divided


@step
def _sum_chances(space: Workspace, size: int, closed: bool, conversion: float) -> None:
    """`whole` becomes the weight of all the ways that have the segment, and each hop sums those that hold it."""
    ways = 0.0
    for more in range(size):
        for start in range(size):
            if more < size - 1:
                space.whole[more, start] *= space.divided[size - more - 2, _around(start + more + 1, size)]
            elif closed:
                # The cycle may also have no converter at all. Each start counts its part of that.
                space.whole[more, start] *= 1 + 1 / (conversion * size)
            ways += space.whole[more, start] * (more + 1)
    each_hop = size / ways
    for more in range(size):
        for start in range(size):
            space.scale[more, start] *= max(space.whole[more, start] * each_hop, LEAST_SHARE)
    for column in range(0, space.weight.shape[1], FLOATS):
        for start in range(size):
            chance = all_of(0.0)
            for more in range(size - 1, -1, -1):
                profile, last = read(space.profile, more * size + start, column), _around(start + more, size)
                chance = added(chance, times(profile, all_of(space.scale[more, start])))
                write(space.chance, last, column, added(read(space.chance, last, column), chance))


@step
def _claim(messages: Messages, space: Workspace, terms: RoundTerms, first: int, size: int) -> float:
    one, least_chance, certainty = all_of(1.0), all_of(LEAST_CHANCE), 0.0
    for at in range(size):
        hop, least_doubt = first + at, one
        highest = all_of(terms.highest_backup_claim if messages.shared[hop] else terms.highest_claim)
        for column in range(0, space.weight.shape[1], FLOATS):
            chance = read(space.chance, at, column)
            doubt = floored(less(one, chance), all_of(LEAST_DOUBT))
            least_doubt = capped(doubt, least_doubt)
            vacancy = floored(read(messages.vacancy, hop, column), all_of(LEAST_VACANCY))
            claim = floored(capped(over(chance, times(doubt, vacancy)), highest), all_of(LEAST_CLAIM))
            write(messages.claim, hop, column, toward(read(messages.claim, hop, column), claim, PACE))
            leaning = toward(one, added(chance, least_chance), terms.reinforcement)
            leaning = toward(read(messages.leaning, hop, column), leaning, terms.leaning_pace)
            write(messages.leaning, hop, column, leaning)
        certainty += 1 - smallest(least_doubt)
    return certainty


@lean_kernel
def answer_claims(all_messages: Messages, own_space: Workspace, terms: RoundTerms) -> None:
    """The channels revise their vacancies."""
    messages, space = by_reference(all_messages), by_reference(own_space)
    for lane in range(len(messages.offered)):
        if lane + 1 < len(messages.offered):
            _fetch(messages, messages.unshared_on, lane + 1)
            _fetch(messages, messages.backups_on, lane + 1)
        free = 0.0
        for column in range(0, space.weight.shape[1], FLOATS):
            free += _answer(messages, space, lane, column)
        if messages.spare[lane]:
            claim = messages.spare_claim[lane] * messages.spare[lane] / max(free, LEAST_CLAIM)
            messages.spare_claim[lane] = min(max(claim, LEAST_CLAIM), terms.highest_claim)


@inline_step
def _fetch(messages: Messages, hops: Ragged, lane: int) -> None:
    for at in range(hops.start[lane], hops.start[lane + 1]):
        for column in range(0, messages.claim.shape[1], 2 * FLOATS):
            prefetch(messages.claim, hops.items[at], column)
            prefetch(messages.vacancy, hops.items[at], column)


@step
def _answer(messages: Messages, space: Workspace, lane: int, column: int) -> float:
    """For one vector of wavelengths. Return how many of them the lane expects to keep free."""
    unshared, backups, cliques = messages.unshared_on, messages.backups_on, messages.cliques
    one, offered, spare = all_of(1.0), read(messages.offered, lane, column), all_of(messages.spare_claim[lane])
    origin = cliques.start[backups.start[lane]]
    # The weight of all the groups that the channel could hold, the empty one too, grows by one backup at a time.
    groups = one
    for clique in range(messages.clique_count[lane]):
        write(space.rivalry, clique, 0, one)
    for at in range(backups.start[lane], backups.start[lane + 1]):
        rivals = one
        for place in range(cliques.start[at], cliques.start[at + 1]):
            rivals = capped(times(rivals, read(space.rivalry, cliques.items[place], 0)), all_of(MOST_RIVALRY))
        claim = over(read(messages.claim, backups.items[at], column), rivals)
        groups = capped(times(groups, added(one, claim)), all_of(STRONGEST_GROUP))
        for place in range(cliques.start[at], cliques.start[at + 1]):
            rivalry = read(space.rivalry, cliques.items[place], 0)
            pressure = write(space.pressure, place - origin, 0, times(claim, rivalry))
            write(space.rivalry, cliques.items[place], 0, added(rivalry, pressure))
    # The claims before a hop and after it are summed apart, since taking a high one out again would leave no digits.
    alone, first, count = spare, unshared.start[lane], unshared.start[lane + 1] - unshared.start[lane]
    for at in range(count):
        alone = added(write(space.earlier, at, 0, alone), read(messages.claim, unshared.items[first + at], column))
    later = groups
    for at in range(count - 1, -1, -1):
        hop = unshared.items[first + at]
        write(messages.vacancy, hop, column, over(offered, added(read(space.earlier, at, 0), later)))
        later = added(later, read(messages.claim, hop, column))
    for at in range(backups.start[lane], backups.start[lane + 1]):
        hop, rivals = backups.items[at], one
        for place in range(cliques.start[at], cliques.start[at + 1]):
            others = less(read(space.rivalry, cliques.items[place], 0), read(space.pressure, place - origin, 0))
            rivals = capped(times(rivals, floored(others, one)), all_of(MOST_RIVALRY))
        without = floored(times(groups, over(rivals, added(rivals, read(messages.claim, hop, column)))), one)
        vacancy = over(times(offered, without), times(rivals, added(without, alone)))
        write(messages.vacancy, hop, column, vacancy)
    return total(over(times(offered, spare), added(alone, groups)))
