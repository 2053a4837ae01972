"""Each hop has a channel that exists, and has it alone unless it may share."""

from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array, Plan, Ragged
from wdm_algos.model.bands import band_of, band_offers
from wdm_algos.model.ragged import spans
from wdm_algos.verify.faults import Faults


def check_offered(plan: Plan, faults: Faults) -> None:
    links, link = plan.network.links, plan.paths.items >> 1
    faults.add(
        [number for number, each in enumerate(links) if each.fibers != len(each.wavelengths)],
        lambda number: f"{faults.link(number)} does not state the wavelengths of each of its fibers",
    )
    sizes = Ragged.from_lists(each.wavelengths for each in links)
    offered = (plan.fiber >= 1) & (plan.fiber <= sizes.sizes[link]) & (plan.wavelength >= 1)
    offered[offered] = (plan.wavelength + plan.hop_slots - 1)[offered] <= sizes.items[
        sizes.start[link[offered]] + plan.fiber[offered] - 1
    ]
    faults.add(
        ~offered, lambda hop: f"{faults.path(plan.hop_path[hop])} takes {faults.channel(hop)}, which is not offered"
    )
    if plan.network.offers_l_band:
        _check_bands(plan, faults)
    reserved = Ragged.from_lists(each.reserved for each in links)
    if len(reserved.items):
        closed = np.append(np.sort(pack(reserved.item_rows, reserved.items)), np.iinfo(np.int64).max)
        lowest = pack(link, plan.wavelength)
        faults.add(
            closed[np.searchsorted(closed, lowest)] < lowest + plan.hop_slots,
            lambda hop: f"{faults.path(plan.hop_path[hop])} takes {faults.channel(hop)}, which is reserved",
        )


def _check_bands(plan: Plan, faults: Faults) -> None:
    offered = band_offers(plan.network.links)
    lowest, highest = (band_of(plan.network, plan.options, plan.wavelength + up) for up in (0, plan.hop_slots - 1))
    faults.add(
        (lowest != highest) | ~offered[lowest, plan.paths.items >> 1],
        lambda hop: f"{faults.path(plan.hop_path[hop])} takes {faults.channel(hop)}, which is in no band of that link",
    )


class Channels(NamedTuple):
    """One entry for each slot of each hop's block."""

    hop: Array
    number: Array  # from 0, and the same for just the entries on one channel


def number_channels(plan: Plan) -> Channels:
    hop = np.repeat(np.arange(len(plan.hop_path), dtype=np.int32), plan.hop_slots)
    wavelength = spans(plan.wavelength, plan.hop_slots)
    way = plan.paths.items if plan.options.directed else plan.paths.items >> 1
    fiber = way.astype(np.int64) * (int(plan.fiber.max(initial=0)) + 1) + plan.fiber
    return Channels(
        hop, np.unique(fiber[hop] * (int(wavelength.max(initial=0)) + 1) + wavelength, return_inverse=True)[1]
    )


def check_clashes(plan: Plan, channels: Channels, faults: Faults) -> None:
    """Whether the shared backups on one channel may share it is for `check_failures` to say."""
    hop, channel = channels
    crowded = np.flatnonzero((np.bincount(channel)[channel] > 1) & ~plan.hop_shared[hop])
    crowded = crowded[np.unique(channel[crowded], return_index=True)[1]]

    def clash(entry: int) -> str:
        other = next(other for other in np.flatnonzero(channel == channel[entry]) if other != entry)
        first, second = (faults.path(plan.hop_path[hop[each]]) for each in (entry, other))
        return f"{first} and {second} clash on {faults.channel(hop[entry])}"

    faults.add(crowded[np.sort(np.unique(hop[crowded], return_index=True)[1])], clash)


def pack(high: Array, low: Array) -> Array:
    """Pairs of 32-bit numbers as single keys, which sort by `high` and then by `low`."""
    return (high.astype(np.int64) << 32) + low


def unpack(keys: Array) -> tuple[Array, Array]:
    return keys >> 32, keys & 0xFFFFFFFF
