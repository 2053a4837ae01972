"""The cheapest wavelengths along given routes, by dynamic programming over (hop, wavelength)."""

from typing import NamedTuple

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.jit.primitives import NEVER, WIDTH, filled, least, load, lower, minus, plus, save
from wdm_algos.kernels.chance import random_bits
from wdm_algos.kernels.numbering import (
    backup_of,
    paths_of,
    working_of,
)
from wdm_algos.model import Array
from wdm_algos.negotiate.moves.board import BARRED, Board, Terms, first_at, price_hop, row_minimum
from wdm_algos.negotiate.moves.lightpaths import Lightpaths, block_of, lane_at, tied_wavelength

FORBIDDEN = 2**32  # what a barred channel counts for when placements are compared


class Chain(NamedTuple):
    """Working space for a sequence of hops in which each change of wavelength takes a converter."""

    hop: Array
    rows: Array  # [position, wavelength]: what the hop pays
    label: Array  # the same for the best start of the chain, less the minimum of the position before
    minimum: Array
    choice: Array
    chance: Array  # the state of the random numbers


@step
def colour_service(board: Board, terms: Terms, paths: Lightpaths, chain: Chain, service: int, risks: Array) -> int:
    """Write the best wavelengths of a service that is off the board, and return their cost."""
    working, backup = working_of(service), backup_of(service)
    outward = paths.size[working]
    closed = paths.size[backup] > 0 and paths.tied[service]
    total = 0
    for path in paths_of(service):
        if not paths.size[path] or (closed and path == backup):
            break
        # A tied service is a cycle, out along the working path and back along the other. Enter it anywhere.
        size = outward + paths.size[backup] if closed else paths.size[path]
        place = random_bits(chain.chance) % size if closed else 0
        for position in range(size):
            returning = closed and place >= outward
            hop = paths.start[backup] + size - 1 - place if returning else paths.start[path] + place
            callers = risks if returning or path == backup else risks[:0]
            price_hop(
                board,
                terms,
                lane_at(paths, hop),
                block_of(paths, service),
                callers,
                random_bits(chain.chance),
                chain.rows,
                position,
            )
            chain.hop[position] = hop
            place = place + 1 if place + 1 < size else 0
        for end in range(2):
            if tied_wavelength(paths, path, end) >= 0:
                charge_others(chain.rows, end * (size - 1), tied_wavelength(paths, path, end), terms.conversion)
        total += _colour_chain(terms, paths, chain, size, closed)
    return total


@step
def charge_others(rows: Array, row: int, wavelength: int, cost: int) -> None:
    """Add a cost to all wavelengths of a row but one."""
    for other in range(rows.shape[1]):
        rows[row, other] = min(rows[row, other] + cost * (other != wavelength), NEVER)


@inline_step
def _colour_chain(terms: Terms, paths: Lightpaths, chain: Chain, size: int, closed: bool) -> int:
    """If the best open chain does not close, try three wavelengths for the first hop: the present one among them."""
    present, first, best = paths.wavelength[chain.hop[0]], -1, FORBIDDEN << 20
    for attempt in range(4):
        solve_chain(chain, size, terms.conversion, first)
        cost = terms.conversion * (closed and chain.choice[0] != chain.choice[size - 1])
        settled = attempt == 0 and cost == 0
        for position in range(size):
            paid = chain.rows[position, chain.choice[position]]
            cost += paid if paid < BARRED else FORBIDDEN + paid
            cost += terms.conversion * (position > 0 and chain.choice[position] != chain.choice[position - 1])
        if cost < best:
            best = cost
            for position in range(size):
                paths.wavelength[chain.hop[position]] = chain.choice[position]
        if settled:
            break
        first = chain.choice[size - 1] if attempt == 0 else _best_single(chain, size) if attempt == 1 else present
        if chain.rows[0, first] == NEVER:
            first = chain.choice[0]
    return best


@step
def solve_chain(chain: Chain, size: int, conversion: int, first: int) -> None:
    """Fill `chain.choice`. If `first` is a wavelength, the chain starts on it and pays for ending on another."""
    rows, label, minimum = chain.rows, chain.label, chain.minimum
    for column in range(0, rows.shape[1], WIDTH):
        save(label, 0, column, load(rows, 0, column) if first < 0 else filled(NEVER))
    if first >= 0:
        label[0, first] = 0
    minimum[0] = row_minimum(label, 0)
    for position in range(1, size):
        before, lowest = filled(minimum[position - 1]), filled(NEVER)
        for column in range(0, rows.shape[1], WIDTH):
            entry = lower(minus(load(label, position - 1, column), before), filled(conversion))
            reached = plus(entry, load(rows, position, column))
            save(label, position, column, reached)
            lowest = lower(lowest, reached)
        minimum[position] = least(lowest)
    wavelength = first
    for position in range(size - 1, -1, -1):
        if wavelength < 0 or label[position, wavelength] - minimum[position] >= conversion:
            wavelength = first_at(label, position, minimum[position])
        chain.choice[position] = wavelength


@inline_step
def _best_single(chain: Chain, size: int) -> int:
    for column in range(0, chain.rows.shape[1], WIDTH):
        total = filled(0)
        for position in range(size):
            total = plus(total, load(chain.rows, position, column))
        save(chain.label, 0, column, total)
    return first_at(chain.label, 0, row_minimum(chain.label, 0))
