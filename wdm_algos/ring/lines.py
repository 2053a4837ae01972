"""The ring, unrolled once from each node into a line. Both integer programs count the lightpaths on each line.

Lightpaths of the same span are one *kind*, so the size of a program does not follow the number of lightpaths.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array
from wdm_algos.ring.segments import Chain, Span, take
from wdm_algos.solvers.integer_program import Program


class Places(NamedTuple):
    """Each way in which a kind can lie on a line. `first` and `last` count links from the line's own node."""

    line: Array
    kind: Array
    first: Array
    last: Array


def places(size: int, kinds: list[Span], most: int, *, chained: bool) -> Places | None:
    """All places, or if `chained` those that lightpaths can lead to from the line's node. None if more than `most`."""
    start, length = np.array(kinds).T
    found, count = [], 0
    for line in np.unique(start).tolist():
        first = (start - line) % size
        fitting = np.flatnonzero(first + length <= size)
        if chained:
            fitting = fitting[np.isin(first[fitting], _reachable(first[fitting], length[fitting]))]
        found.append(np.stack([np.full(len(fitting), line), fitting, first[fitting], (first + length)[fitting]]))
        if (count := count + len(fitting)) > most:
            return None
    return Places(*np.concatenate(found, axis=1))


def _reachable(first: Array, length: Array) -> list[int]:
    """The positions on a line at which a chain from its own node can end."""
    reached = {0}
    for node, links in sorted(zip(first.tolist(), length.tolist(), strict=True)):
        if node in reached:
            reached.add(node + links)
    return list(reached)


def place_lightpaths(program: Program, where: Places, number: Array, cost: Array) -> Array:
    """Add a variable for each place, and rows that put every lightpath on exactly one line."""
    variables = program.variables(cost, number[where.kind])
    program.enter(program.rows(len(number), number, number)[where.kind], variables, 1)
    return variables


def count_departures(program: Program, where: Places, variables: Array, size: int, lower: float) -> tuple[Array, Array]:
    """Add a row for each inner node of each line: what leaves less what arrives, from `lower` to 0.

    Returns the rows, and their nodes as `line * size + position`.
    """
    leaves, arrives = where.first > 0, where.last < size
    keys = np.concatenate([(where.line * size + where.first)[leaves], (where.line * size + where.last)[arrives]])
    nodes, row = np.unique(keys, return_inverse=True)
    rows = program.rows(len(nodes), lower, 0)
    program.enter(rows[row[: leaves.sum()]], variables[leaves], 1)
    program.enter(rows[row[leaves.sum() :]], variables[arrives], -1)
    return rows, nodes


def open_at_the_cut(where: Places, size: int) -> Array:
    """What each place adds to the segments that start at its line's node: it leaves it, or closes a circle there."""
    return (where.first == 0).astype(float) - (where.last == size)


def lay_out(where: Places, counts: Array, kinds: list[Span], pool: dict[Span, list[Chain]]) -> list[list[Chain]]:
    """Turn a solution into tracks, each the chains of one turn of the ring.

    A lightpath continues a chain wherever one ends at its first node, and otherwise follows one that ended earlier.
    """
    pool = {span: chains[::-1] for span, chains in pool.items()}
    tracks: list[list[Chain]] = []
    ending: dict[int, dict[int, list[list[Chain]]]] = defaultdict(lambda: defaultdict(list))
    used = np.flatnonzero(counts)
    for place in used[np.argsort(where.first[used], kind="stable")].tolist():
        line, kind, first, last = (int(column[place]) for column in where)
        for _ in range(counts[place]):
            lightpath = take(pool, kinds[kind])
            if ending[line][first]:
                track = ending[line][first].pop()
                track[-1] += lightpath
            else:
                idle = next((waiting for node, waiting in ending[line].items() if node < first and waiting), None)
                if idle:
                    track = idle.pop()
                else:
                    tracks.append(track := [])
                track.append(lightpath)
            ending[line][last].append(track)
    return tracks
