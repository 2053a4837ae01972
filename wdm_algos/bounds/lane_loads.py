"""What the lanes carry for certain, and how many wavelengths it takes to hold a load."""

from collections.abc import Callable

import numpy as np

from wdm_algos.bounds.ties import backup_calls
from wdm_algos.model import Array, Ragged, Routes
from wdm_algos.model.risks import risk_count


def least_backup_channels(routes: Routes, counted: Array, lanes: int) -> Array:
    """For each lane, the most slots of shared hops of the `counted` services that one failure calls on."""
    hops, keys = backup_calls(routes)
    wanted = counted[routes.hop_path[hops] >> 1]
    keys, call = np.unique(keys[wanted], return_inverse=True)
    calls = np.bincount(call, routes.hop_slots[hops[wanted]]).astype(np.int64)
    most = np.zeros(lanes, np.int64)
    np.maximum.at(most, keys // risk_count(routes.network), calls)
    return most


class CertainLoads:
    """`load` is the least number of channels that the `fixed` services take on each lane."""

    def __init__(self, routes: Routes, fixed: Array) -> None:
        links = routes.network.links
        self.per_link = 2 if routes.options.directed else 1
        self.link_fibers = np.array([len(link.wavelengths) for link in links], np.int64)
        self.fibers = np.repeat(self.link_fibers, self.per_link)
        self.reserved = Ragged.from_lists(link.reserved for link in links)
        alone = fixed[routes.hop_path >> 1] & ~routes.hop_shared
        self.load = np.bincount(routes.hop_lane[alone], routes.hop_slots[alone], len(self.fibers)).astype(np.int64)
        self.load += least_backup_channels(routes, fixed, len(self.fibers))

    def room(self, width: int) -> Array:
        """The channels that each lane has left if every fiber offers `width` wavelengths."""
        lost = np.bincount(self.reserved.item_rows[self.reserved.items <= width], minlength=len(self.link_fibers))
        return self.fibers * np.repeat(width - lost, self.per_link) - self.load

    def link_capacity(self, width: int) -> Array:
        """`capacity[link, w]` at this width."""
        capacity = np.repeat(self.link_fibers[:, None].astype(np.int32), width, axis=1)
        inside = self.reserved.items <= width
        capacity[self.reserved.item_rows[inside], self.reserved.items[inside] - 1] = 0
        return capacity


def least_width(suffices: Callable[[int], bool], start: int) -> int:
    """The first width from `start` that suffices. One that does not must prove that no smaller one does."""
    low, high = start - 1, start
    while not suffices(high):
        low, high = high, 2 * high - start + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if suffices(middle) else (middle, high)
    return high
