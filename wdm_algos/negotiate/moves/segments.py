"""The cheapest wavelengths and regenerators along given routes, where reach or a node's limit has a say.

A segment costs the cheapest wavelength of its hops' summed prices, and the converter before it. Trying every segment
is quadratic in the hops, so services that need none of this go through `colour`.
"""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.kernels.chance import random_bits
from wdm_algos.kernels.graph import Graph, tail_of
from wdm_algos.kernels.numbering import backup_of, partner, paths_of
from wdm_algos.kernels.reach import Signal, fails, fresh, worn
from wdm_algos.model import Array
from wdm_algos.negotiate.moves.board import BARRED, JITTER_OFFSETS, Board, Terms, price_hop
from wdm_algos.negotiate.moves.colour import FORBIDDEN, Chain, charge_others
from wdm_algos.negotiate.moves.lightpaths import (
    Lightpaths,
    block_of,
    converts_before,
    hops_of,
    lane_at,
    tied_wavelength,
)
from wdm_algos.negotiate.moves.sites import SiteBoard, converter_cost, end_node, is_closed

# Sums are 32-bit. What is barred weighs this many times its price, and nothing weighs more than `IMPOSSIBLE`.
BARRED_WEIGHT, IMPOSSIBLE = 32, 2**30 - 1
UNUSABLE = FORBIDDEN << 20  # the cost of routes that cannot be cut within reach
# Rows of `Cuts.sums`. Each of a chain's one or two lightpaths has a row for its entry, its end, and that end's start.
RUNNING, ENTRY, ENDING, LAST_START, SUM_ROWS = 0, 1, 3, 5, 7


class Cuts(NamedTuple):
    """Working space, by the positions of a `Chain`."""

    arc: Array
    gate: Array  # the weight of a converter before it
    best: Array  # the weight of the best chain with a segment that ends here
    start: Array  # where that segment starts
    cut: Array
    sums: Array  # [row, wavelength]


class Stretch(NamedTuple):
    """The positions of one lightpath in the chain."""

    part: int
    begin: int
    end: int


@step
def colour_segments(
    graph: Graph,
    board: Board,
    sites: SiteBoard,
    terms: Terms,
    paths: Lightpaths,
    chain: Chain,
    cuts: Cuts,
    signal: Signal,
    service: int,
    risks: Array,
) -> int:
    """As `colour_service`. A tied service is one chain, out along the working path and back along the other."""
    backup, total, size = backup_of(service), 0, 0
    closed, working_first = paths.size[backup] > 0 and paths.tied[service], random_bits(chain.chance) % 2 == 0
    for path in paths_of(service):
        returning, begin = closed and path == backup, size
        for place in range(paths.size[path]):
            hop = paths.start[path] + (paths.size[path] - 1 - place if returning else place)
            callers = risks if path == backup else risks[:0]
            price_hop(
                board,
                terms,
                lane_at(paths, hop),
                block_of(paths, service),
                callers,
                random_bits(chain.chance),
                chain.rows,
                size,
            )
            node = graph.head[paths.arc[hop]] if returning else tail_of(graph, paths.arc[hop])
            yields = place > 0 and _leaves_last_place(graph, sites, paths, path, node, working_first)
            cost = (
                converter_cost(sites, terms, node, 1 + yields)
                + board.jitter[0, random_bits(chain.chance) % JITTER_OFFSETS]
            )
            cuts.gate[size] = IMPOSSIBLE if is_closed(sites, node) else _weight(cost)
            chain.hop[size], cuts.arc[size] = hop, paths.arc[hop]
            size += 1
        for end in range(2):
            if size and tied_wavelength(paths, path, end) >= 0:
                converter = converter_cost(sites, terms, end_node(graph, paths, path, end), 1)
                charge_others(chain.rows, end * (size - 1), tied_wavelength(paths, path, end), converter)
        if size and (returning or not closed):
            total += _colour_chain(paths, chain, cuts, signal, begin if closed else size, size)
            size = 0
    return total


@inline_step
def _weight(cost: int) -> int:
    return cost if cost < BARRED else cost * BARRED_WEIGHT


@inline_step
def _worth(weight: int) -> int:
    """A weight on the scale on which placements are compared."""
    return weight if weight < BARRED else UNUSABLE if weight >= IMPOSSIBLE else FORBIDDEN + weight // BARRED_WEIGHT


@step
def _leaves_last_place(
    graph: Graph, sites: SiteBoard, paths: Lightpaths, path: int, node: int, working_first: bool
) -> bool:
    """Both lightpaths may pass a node with room for one converter. It stays with the one that has it."""
    if not len(sites.limit) or sites.use[node] + 1 != sites.limit[node]:
        return False
    for hop in hops_of(paths, path):
        if tail_of(graph, paths.arc[hop]) == node and converts_before(paths, path, hop):
            return False
    for hop in hops_of(paths, partner(path)):
        if tail_of(graph, paths.arc[hop]) == node:
            return converts_before(paths, partner(path), hop) or working_first == (path > partner(path))
    return False


@step
def _colour_chain(paths: Lightpaths, chain: Chain, cuts: Cuts, signal: Signal, turn: int, size: int) -> int:
    """The chain turns back at `turn`, if that is before its end. Then it may take four more tries to close it."""
    present = max(paths.wavelength[chain.hop[0]], 0)
    first, other, common, best, stays_open = -1, -1, -1, UNUSABLE, True
    for attempt in range(5):
        if not _solve(chain, cuts, turn, size, signal, first):
            break
        is_open = turn < size and chain.choice[0] != chain.choice[size - 1]
        cost = _worth(cuts.gate[0]) * is_open
        for position in range(size):
            cost += _worth(_weight(chain.rows[position, chain.choice[position]]))
            cost += _worth(cuts.gate[position]) * cuts.cut[position]
        if cost < best:
            best, stays_open = cost, is_open or (turn < size and cuts.cut[turn])
            _write(paths, chain, cuts, turn, size, signal.reach_km < np.inf)
        if attempt == 0:
            if not is_open:
                break
            first, other = chain.choice[0], chain.choice[size - 1]
            common = _best_for_both_ends(chain, cuts, turn, size)
        elif attempt < 3:
            first = other if attempt == 1 else present
        elif stays_open or best >= FORBIDDEN:
            first = common
        else:
            break
    return best


@step
def _best_for_both_ends(chain: Chain, cuts: Cuts, turn: int, size: int) -> int:
    """The cheapest wavelength for all hops before the chain's first transit converter and after its last."""
    begin, end = size, 0
    for position in range(size):
        if cuts.cut[position] and position != turn:
            begin, end = min(begin, position), position
    for wavelength in range(cuts.sums.shape[1]):
        cuts.sums[RUNNING, wavelength] = 0
    for position in range(size):
        if not begin <= position < end:
            _add_hop(cuts.sums, chain.rows, position)
    return _lowest_at(cuts.sums, RUNNING)


@inline_step
def _write(paths: Lightpaths, chain: Chain, cuts: Cuts, turn: int, size: int, has_reach: bool) -> None:
    for position in range(size):
        hop = chain.hop[position]
        # On the way back, the converter before a hop stands after its position.
        boundary = position if position < turn else position + 1
        paths.wavelength[hop] = chain.choice[position]
        paths.regenerated[hop] = has_reach and boundary < size and cuts.cut[boundary]


@inline_step
def _solve(chain: Chain, cuts: Cuts, turn: int, size: int, signal: Signal, first: int) -> bool:
    """Fill `chain.choice` and `cuts.cut`. If `first` is a wavelength, start on it and pay for ending on another."""
    sums, parts = cuts.sums, 1 + (turn < size)
    for wavelength in range(sums.shape[1]):
        sums[ENTRY, wavelength] = 0 if first < 0 or wavelength == first else IMPOSSIBLE
    for part in range(parts):
        if part:
            converted = min(sums[ENDING, _lowest_at(sums, ENDING)] + cuts.gate[turn], IMPOSSIBLE)
            for wavelength in range(sums.shape[1]):
                sums[ENTRY + 1, wavelength] = min(sums[ENDING, wavelength], converted)
        _try_segments(chain, cuts, Stretch(part, turn * part, size if part else turn), signal)
    wanted, gate = first, cuts.gate[0]
    for part in range(parts - 1, -1, -1):
        chosen = _lowest_at(sums, ENDING + part)
        if sums[ENDING + part, chosen] >= IMPOSSIBLE:
            return False
        if wanted >= 0 and sums[ENDING + part, wanted] <= sums[ENDING + part, chosen] + gate:
            chosen = wanted
        stretch = Stretch(part, turn * part, size if part else turn)
        _trace(chain, cuts, stretch, chosen)
        wanted, gate = chain.choice[stretch.begin], cuts.gate[stretch.begin]
    cuts.cut[0] = False
    if turn < size:
        cuts.cut[turn] = chain.choice[turn] != chain.choice[turn - 1]
    return True


@inline_step
def _try_segments(chain: Chain, cuts: Cuts, stretch: Stretch, signal: Signal) -> None:
    sums, ending, last = cuts.sums, ENDING + stretch.part, stretch.end - 1
    for wavelength in range(sums.shape[1]):
        sums[ending, wavelength] = IMPOSSIBLE
    for position in range(stretch.begin, stretch.end):
        cuts.best[position] = IMPOSSIBLE
    for start in range(stretch.begin, stretch.end):
        if not _enter(cuts, stretch, start):
            continue
        wear = fresh()
        for position in range(start, stretch.end):
            wear = worn(signal, wear, cuts.arc[position])
            if fails(signal, wear):
                break
            lowest = _add_hop(sums, chain.rows, position)
            if position == last:
                for wavelength in range(sums.shape[1]):
                    if sums[RUNNING, wavelength] < sums[ending, wavelength]:
                        sums[ending, wavelength] = sums[RUNNING, wavelength]
                        sums[LAST_START + stretch.part, wavelength] = start
            elif lowest < cuts.best[position]:
                cuts.best[position], cuts.start[position] = lowest, start


@inline_step
def _trace(chain: Chain, cuts: Cuts, stretch: Stretch, wavelength: int) -> None:
    """Walk back from the lightpath's end on this wavelength. Only the weights were kept, so each sum is made again."""
    start, end = cuts.sums[LAST_START + stretch.part, wavelength], stretch.end
    while end > stretch.begin:
        if end < stretch.end:
            start = cuts.start[end - 1]
            _enter(cuts, stretch, start)
            for position in range(start, end):
                _add_hop(cuts.sums, chain.rows, position)
            wavelength = _lowest_at(cuts.sums, RUNNING)
        for position in range(start, end):
            chain.choice[position], cuts.cut[position] = wavelength, position == start
        end = start


@step
def _enter(cuts: Cuts, stretch: Stretch, start: int) -> bool:
    """Begin the running sums of a segment. False if none can start there."""
    sums = cuts.sums
    if start == stretch.begin:
        for wavelength in range(sums.shape[1]):
            sums[RUNNING, wavelength] = sums[ENTRY + stretch.part, wavelength]
        return True
    weight = cuts.best[start - 1] + cuts.gate[start]
    if weight < IMPOSSIBLE:
        for wavelength in range(sums.shape[1]):
            sums[RUNNING, wavelength] = weight
    return weight < IMPOSSIBLE


@step
def _add_hop(sums: Array, rows: Array, position: int) -> int:
    """Return the lowest of the new sums."""
    lowest = np.int32(IMPOSSIBLE)
    for wavelength in range(sums.shape[1]):
        cost = np.int32(rows[position, wavelength])
        weight = cost if cost < BARRED else np.int32(cost * BARRED_WEIGHT)
        total = min(np.int32(sums[RUNNING, wavelength] + weight), np.int32(IMPOSSIBLE))
        sums[RUNNING, wavelength], lowest = total, min(lowest, total)
    return int(lowest)


@step
def _lowest_at(sums: Array, row: int) -> int:
    lowest = sums[row, 0]
    for wavelength in range(sums.shape[1]):
        lowest = min(lowest, sums[row, wavelength])
    chosen = 0
    while sums[row, chosen] > lowest:
        chosen += 1
    return chosen
