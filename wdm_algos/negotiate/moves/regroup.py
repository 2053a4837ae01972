"""Moving a whole group of backup hops to another wavelength, which none of its members could do alone."""

from typing import NamedTuple

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.jit.primitives import NEVER
from wdm_algos.kernels.chance import random_bits
from wdm_algos.kernels.numbering import (
    backup_of,
    working_of,
)
from wdm_algos.model import Array
from wdm_algos.negotiate.moves.board import (
    BARRED,
    Block,
    Board,
    Terms,
    add_tuning,
    change_use,
    first_at,
    price_hop,
    row_minimum,
)
from wdm_algos.negotiate.moves.colour import FORBIDDEN, Chain
from wdm_algos.negotiate.moves.lightpaths import Lightpaths, lane_at


class Members(NamedTuple):
    """Working space: the hops of each group as a linked list, and the hops before and after each."""

    first: Array  # [lane, group]: -1 between uses
    following: Array
    width: Array  # [lane, group]
    tuning: Array  # by hop
    neighbours: Array  # [hop, 2]: their wavelengths are at these hops, or -1 where none is tied to it
    votes: Array  # by wavelength: 0 between uses
    pinned_groups: Array  # by lane: groups below this number hold kept services, or might fill a node


@step
def move_groups(board: Board, terms: Terms, paths: Lightpaths, chain: Chain, members: Members) -> None:
    for service in range(len(paths.shared)):
        if paths.shared[service] and paths.carried[service]:
            _enlist(paths, members, service)
    for lane in range(len(members.first)):
        for group in range(members.first.shape[1]):
            if members.first[lane, group] >= 0 and group >= members.pinned_groups[lane]:
                _move(board, terms, paths, chain, members, lane, group)
            members.first[lane, group] = -1


@inline_step
def _enlist(paths: Lightpaths, members: Members, service: int) -> None:
    working, first = paths.start[working_of(service)], paths.start[backup_of(service)]
    last = first + paths.size[backup_of(service)] - 1
    for hop in range(first, last + 1):
        lane, group = lane_at(paths, hop), paths.group[hop]
        members.following[hop], members.first[lane, group] = members.first[lane, group], hop
        members.width[lane, group], members.tuning[hop] = paths.width[service], paths.tuning[service]
        # A regenerator converts for free.
        members.neighbours[hop, 0] = -1 if paths.regenerated[hop] else hop - 1
        members.neighbours[hop, 1] = -1 if hop < last and paths.regenerated[hop + 1] else hop + 1
    members.neighbours[first, 0] = working if paths.tied[service] else -1
    members.neighbours[last, 1] = working + paths.size[working_of(service)] - 1 if paths.tied[service] else -1


@inline_step
def _move(board: Board, terms: Terms, paths: Lightpaths, chain: Chain, members: Members, lane: int, group: int) -> None:
    """Take the wavelength that is cheapest once the converters that it saves are taken off."""
    width, present = members.width[lane, group], board.group_wavelength[lane, group]
    change_use(board, terms, lane, present, width, -1)
    board.units[lane] -= FORBIDDEN  # the group keeps its place on the lane, however full that is
    price_hop(board, terms, lane, Block(width, 0), paths.arc[:0], random_bits(chain.chance), chain.rows, 0)
    board.units[lane] += FORBIDDEN
    hop = members.first[lane, group]
    while hop >= 0:
        if members.tuning[hop]:
            add_tuning(board.tuning, members.tuning[hop], chain.rows, 0)
        hop = members.following[hop]
    best = row_minimum(chain.rows, 0)
    chosen = first_at(chain.rows, 0, best) if best < NEVER else present
    for counting in range(1, -1, -1):
        hop = members.first[lane, group]
        while hop >= 0:
            for side in range(2):
                if members.neighbours[hop, side] >= 0:
                    wavelength = paths.wavelength[members.neighbours[hop, side]]
                    cost = chain.rows[0, wavelength] - terms.conversion * members.votes[wavelength]
                    if not counting and cost < best and chain.rows[0, wavelength] < BARRED:
                        best, chosen = cost, wavelength
                    members.votes[wavelength] = members.votes[wavelength] + 1 if counting else 0
            hop = members.following[hop]
    hop = members.first[lane, group]
    while hop >= 0:
        paths.wavelength[hop], hop = chosen, members.following[hop]
    board.group_wavelength[lane, group] = chosen
    change_use(board, terms, lane, chosen, width, 1)
