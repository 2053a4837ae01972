"""The fibers that each link could light, and the channels that are in use on them."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from wdm_algos.dimensioning.least_cost.supply import Supply
from wdm_algos.model import Plan
from wdm_algos.model.prices import System
from wdm_algos.model.risks import working_risks


class Block(NamedTuple):
    lane: int
    wavelength: int  # from 0, and the lowest
    width: int

    @property
    def slots(self) -> range:
        return range(self.wavelength, self.wavelength + self.width)


# By block and fiber (from 0): the risks on which its shared backups are called, or None if it is not shared.
Channels = dict[tuple[Block, int], frozenset[int] | None]


class Stock(NamedTuple):
    """Like fibers of a link: those with these `numbers` (from 0), or else further ones."""

    link: int
    size: int
    numbers: tuple[int, ...]
    system: System | None = None
    lit: frozenset[int] = frozenset()  # the bands that kept services have lit. Such a fiber is a stock of its own.


def stocks_of(supply: Supply) -> list[Stock]:
    stocks: list[Stock] = []
    for number, link in enumerate(supply.network.links):
        sizes, lit = supply.sizes(number), supply.lit[number * supply.bands : (number + 1) * supply.bands]
        bands = [frozenset(band for band, own in enumerate(lit) if fiber in own) for fiber in range(len(sizes))]
        stocks += (Stock(number, sizes[fiber], (fiber,), lit=own) for fiber, own in enumerate(bands) if own)
        dark = [fiber for fiber, own in enumerate(bands) if not own]
        for size in Counter(sizes[fiber] for fiber in dark):
            stocks.append(Stock(number, size, tuple(fiber for fiber in dark if sizes[fiber] == size)))
        if supply.most[number] > len(sizes):
            stocks += (Stock(number, system.wavelengths, (), system) for system in link.systems)
            if not link.is_modular:
                stocks.append(Stock(number, sizes[-1], ()))
    return stocks


def channels_of(kept: Plan) -> Channels:
    risks = working_risks(kept.network, kept.paths, kept.services.disjoint)
    columns = kept.hop_lane, kept.wavelength - 1, kept.hop_slots, kept.fiber - 1, kept.hop_shared, kept.hop_path >> 1
    channels: Channels = {}
    for lane, wavelength, width, fiber, is_shared, service in np.column_stack(columns).tolist():
        key, own = (Block(lane, wavelength, width), fiber), frozenset(risks.row(service).tolist())
        channels[key] = own.union(channels.get(key) or ()) if is_shared else None
    return channels
