"""From the program's answer to services with their wavelengths, on numbered fibers."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from wdm_algos.dimensioning.least_cost.exact.candidates import Candidate, Path
from wdm_algos.dimensioning.least_cost.exact.fibers import Block
from wdm_algos.dimensioning.least_cost.exact.program import CostProgram
from wdm_algos.dimensioning.least_cost.trials import Lighting
from wdm_algos.model import Array, Protection, Ragged
from wdm_algos.model.prices import System
from wdm_algos.modes.needs import Selection


class Hop(NamedTuple):
    block: Block
    risks: frozenset[int] | None  # as in `Channels`
    regenerated: bool


def lighting_of(program: CostProgram, values: Array) -> tuple[Selection, Lighting] | None:
    """None if the blocks do not fit. The program only counts them, which in rare cases promises too much."""
    wants, left = program.wants, np.rint(values).astype(np.int64)
    chosen, paths = [], []
    hops: list[Hop] = []
    for candidate, taken, placed in zip(program.candidates.all, program.taken, program.placed, strict=True):
        for _ in range(left[taken]):
            chosen.append(candidate.want)
            paths += [*(path.arcs for path in candidate.paths), ()][:2]
            for path, own in zip(candidate.paths, placed, strict=True):
                hops += _hops(program, candidate, path, own, left)
    offers, systems = _lit_fibers(program, left)
    if (fiber := _first_fit(program, hops, offers)) is None:
        return None
    wavelength = np.array([hop.block.wavelength for hop in hops], np.int32)
    lighting = Lighting(fiber + 1, wavelength + 1, np.array([hop.regenerated for hop in hops], bool), systems)
    return Selection(wants.need[chosen], wants.mode[chosen], Ragged.from_lists(paths)), lighting


def _hops(program: CostProgram, candidate: Candidate, path: Path, placed: list[int], left: Array) -> Iterator[Hop]:
    """It takes one chain of segments from those that are `left`."""
    services, want, done = program.wants.services, candidate.want, 0
    is_shared = path is not candidate.paths[0] and services.protection[want] == Protection.SHARED
    for (first, end, wavelength), variable in zip(path.segments, placed, strict=True):
        if first == done and left[variable]:
            left[variable], done = left[variable] - 1, end
            for at, arc in enumerate(path.arcs[first:end]):
                block = Block(arc if program.supply.ways == 2 else arc >> 1, wavelength, int(services.widths[want]))
                regenerated = bool(first and not at and services.has_reach[want])
                yield Hop(block, candidate.paths[0].risks if is_shared else None, regenerated)


def _lit_fibers(
    program: CostProgram, values: Array
) -> tuple[dict[tuple[int, int], dict[int, int]], list[list[System]]]:
    """By link and band, the size of each fiber on which it is lit. And by link, the systems of the further fibers."""
    supply, links = program.supply, range(len(program.supply.network.links))
    offers: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
    systems: list[list[System]] = [[] for _ in links]
    further = [count(len(supply.sizes(link))) for link in links]
    for stock, (fibers, bands) in zip(program.stocks, program.lit, strict=True):
        numbers = stock.numbers or [next(further[stock.link]) for _ in range(values[fibers])]
        if stock.system:
            systems[stock.link] += [stock.system] * len(numbers)
        for band, lit in enumerate(bands):
            offers[stock.link, band] |= dict.fromkeys(numbers[: values[lit] + (band in stock.lit)], stock.size)
    return offers, systems


def _first_fit(program: CostProgram, hops: list[Hop], offers: dict[tuple[int, int], dict[int, int]]) -> Array | None:
    """From the top down, as in `block_fibers`. A backup shares wherever it can."""
    channels, fibers = dict(program.kept), np.zeros(len(hops), np.int32)
    held = {(block.lane, slot, fiber) for block, fiber in channels for slot in block.slots}
    for at in sorted(range(len(hops)), key=lambda at: (-hops[at].block.slots.stop, -len(hops[at].risks or ()))):
        block, risks, _ = hops[at]
        sizes = offers[block.lane // program.supply.ways, program.candidates.band[block.wavelength]]
        own = [fiber for fiber in sorted(sizes) if sizes[fiber] >= block.slots.stop]
        shared = [fiber for fiber in own if risks and (others := channels.get((block, fiber))) and not risks & others]
        free = shared or [fiber for fiber in own if all((block.lane, slot, fiber) not in held for slot in block.slots)]
        if not free:
            return None
        fibers[at] = fiber = free[0]
        channels[block, fiber] = risks and risks.union(channels.get((block, fiber)) or ())
        held.update((block.lane, slot, fiber) for slot in block.slots)
    return fibers
