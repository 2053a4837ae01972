"""The services as the search holds them, and putting them on the board and taking them off."""

from typing import NamedTuple

from wdm_algos.jit.compiled import inline_step, step, view_step
from wdm_algos.kernels.graph import Graph
from wdm_algos.kernels.numbering import (
    backup_of,
    is_backup,
    paths_of,
    service_of,
    working_of,
)
from wdm_algos.kernels.sharing import change_group, list_callers
from wdm_algos.model import Array
from wdm_algos.negotiate.moves.board import PART_BITS, Block, Board, Terms, change_use


class Lightpaths(NamedTuple):
    """Lightpath p has the places `start[p]` to `start[p + 1] - 1` for its hops, and fills the first `size[p]`."""

    start: Array
    size: Array
    arc: Array
    wavelength: Array  # -1 for a service that is left out
    group: Array  # -1 unless the hop is shared
    regenerated: Array  # whether a regenerator stands before the hop
    movable: Array  # by lightpath
    tied: Array  # by service: whether a difference in wavelength at an end node takes a converter
    tied_wavelength: Array  # `Services.tied_wavelengths` from 0, two for each service. Empty where none has any
    carried: Array  # whether it is on the board
    due: Array  # the regenerators that its first routes take
    reach_km: Array
    width: Array
    tuning: Array  # see `Block`
    shared: Array
    disjoint: Array
    max_km: Array  # by lightpath
    lane_shift: int


@inline_step
def hops_of(paths: Lightpaths, path: int) -> range:
    return range(paths.start[path], paths.start[path] + paths.size[path])


@inline_step
def places_of(paths: Lightpaths, service: int) -> range:
    """Those of both its lightpaths, filled or not."""
    return range(paths.start[working_of(service)], paths.start[working_of(service + 1)])


@inline_step
def room_of(paths: Lightpaths, path: int) -> int:
    return paths.start[path + 1] - paths.start[path]


@inline_step
def lane_at(paths: Lightpaths, hop: int) -> int:
    return paths.arc[hop] >> paths.lane_shift


@inline_step
def block_of(paths: Lightpaths, service: int) -> Block:
    return Block(paths.width[service], paths.tuning[service])


@view_step
def route_of(paths: Lightpaths, path: int) -> Array:
    return paths.arc[paths.start[path] : paths.start[path] + paths.size[path]]


@step
def count_backup_risks(graph: Graph, board: Board, paths: Lightpaths, service: int, space: Array) -> int:
    """List in `space` the risks that call on the service's backup, if that may share."""
    if not paths.shared[service]:
        return 0
    return list_callers(
        graph, board.groups, route_of(paths, working_of(service)), paths.disjoint[service], paths.width[service], space
    )


@step
def book(board: Board, terms: Terms, paths: Lightpaths, service: int, risks: Array, change: int) -> int:
    """Put the service on the board (+1) or take it off (-1). Return how many channels that takes or frees."""
    channels = 0
    for path in paths_of(service):
        for hop in hops_of(paths, path):
            lane, wavelength, group = lane_at(paths, hop), paths.wavelength[hop], paths.group[hop]
            if group >= 0:
                takes_channel = change_group(board.groups, lane, group, risks, change)
                board.part[lane, group] = 2**PART_BITS / (board.groups.size[lane, group] + 1)
                if not takes_channel:
                    continue
                board.group_wavelength[lane, group] = wavelength
            change_use(board, terms, lane, wavelength, paths.width[service], change)
            channels += paths.width[service]
    return channels


@inline_step
def converts_before(paths: Lightpaths, path: int, hop: int) -> bool:
    return hop > paths.start[path] and (
        paths.regenerated[hop] != 0 or paths.wavelength[hop] != paths.wavelength[hop - 1]
    )


@inline_step
def tied_wavelength(paths: Lightpaths, path: int, end: int) -> int:
    """The only one on which the lightpath needs no converter at its source (0) or target (1), or -1."""
    service = service_of(path)
    is_tied = len(paths.tied_wavelength) > 0 and is_backup(path) == (paths.size[backup_of(service)] > 0)
    return paths.tied_wavelength[2 * service + end] if is_tied else -1


@inline_step
def misses_tie(paths: Lightpaths, path: int, end: int) -> bool:
    tied = tied_wavelength(paths, path, end)
    return tied >= 0 and tied != paths.wavelength[paths.start[path] + end * (paths.size[path] - 1)]


@step
def count_converters(paths: Lightpaths, service: int) -> int:
    count, working, backup = 0, hops_of(paths, working_of(service)), hops_of(paths, backup_of(service))
    for path in paths_of(service):
        for hop in hops_of(paths, path):
            count += converts_before(paths, path, hop)
        count += misses_tie(paths, path, 0) + misses_tie(paths, path, 1)
    if paths.tied[service]:
        count += paths.wavelength[working.start] != paths.wavelength[backup.start]
        count += paths.wavelength[working.stop - 1] != paths.wavelength[backup.stop - 1]
    return count


@inline_step
def overbooks(board: Board, paths: Lightpaths, service: int) -> bool:
    for path in paths_of(service):
        for hop in hops_of(paths, path):
            lane, first = lane_at(paths, hop), paths.wavelength[hop]
            for wavelength in range(first, first + paths.width[service]):
                if board.use[lane, wavelength] > board.capacity[lane, wavelength]:
                    return True
            if board.units[lane] > board.limit[lane]:
                return True
    return False
