"""What can be lit on each link. A *module* is a kind of fiber pair with certain bands lit, or with a certain system."""

import math
from collections import Counter
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from wdm_algos.cost.rates import Rates
from wdm_algos.model import Array, Network, Options
from wdm_algos.model.bands import C_BAND, L_BAND, room_by_band
from wdm_algos.model.fibers import most_fibers
from wdm_algos.model.options import MAX_FIBERS

BAND_CHOICES = ((C_BAND,), (L_BAND,), (C_BAND, L_BAND))


class Modules(NamedTuple):
    """By module."""

    link: Array
    capacity: Array  # in slots of each lane
    cost: Array
    bands: Array  # [band, module]: whether it is lit
    stock: Array  # those with the same number draw on the same fibers
    most: Array  # of that stock


class _Module(NamedTuple):
    capacity: int
    cost: float
    bands: tuple[int, ...]


def modules_of(task: Network, network: Network, options: Options, rates: Rates, widths: Array) -> Modules:
    """`network` is that of the task, equipped."""
    room = cache(partial(room_by_band, network, options, widths))

    def lit_with(link: int, size: int, cost: float) -> list[_Module]:
        slots, cost = room(size, network.links[link].reserved), cost + rates.fiber[link]
        choices = (bands for bands in BAND_CHOICES if all(slots[band] for band in bands))
        return [_Module(sum(slots[b] for b in bands), cost + rates.band[bands, link].sum(), bands) for bands in choices]

    rows, stock = [], 0
    for number, (link, most) in enumerate(zip(network.links, most_fibers(task, options).tolist(), strict=True)):
        sizes, further = Counter(link.wavelengths), most - len(link.wavelengths)
        if not link.is_modular:
            sizes[link.wavelengths[-1]] += further
        stocks = [(lit_with(number, size, 0), count) for size, count in sizes.items()]
        offered = [own for system in link.systems for own in lit_with(number, system.wavelengths, system.cost)]
        stocks.append((_undominated(offered), MAX_FIBERS) if most >= MAX_FIBERS else (offered, further))
        for modules, count in stocks:
            limit, stock = math.inf if count >= MAX_FIBERS else count, stock + 1
            rows += [
                (number, *own[:2], C_BAND in own.bands, L_BAND in own.bands, stock, limit) for own in modules if count
            ]
    table = np.array(rows, float).reshape(-1, 7).T
    return Modules(table[0].astype(int), table[1], table[2], table[3:5] > 0, table[5].astype(int), table[6])


def _undominated(modules: list[_Module]) -> list[_Module]:
    """SNDlib lists dozens of modules that are no cheaper than several of two others."""
    left: list[_Module] = []
    for module in sorted(modules, key=lambda own: (own.cost, -own.capacity)):
        best = min(left, key=lambda own: own.cost / own.capacity, default=module)
        count, rest = divmod(module.capacity, best.capacity)
        if all(count * best.cost + math.ceil(rest / own.capacity) * own.cost > module.cost for own in left):
            left.append(module)
    return left
