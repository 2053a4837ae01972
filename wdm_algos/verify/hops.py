"""Each hop has a channel that exists, and has it alone unless it may share."""

import numpy as np

from wdm_algos.model import Array, Plan, Ragged
from wdm_algos.verify.faults import Faults


def check_offered(plan: Plan, faults: Faults) -> None:
    links, link = plan.network.links, plan.paths.items >> 1
    faults.add(
        [number for number, each in enumerate(links) if each.fibers != len(each.wavelengths)],
        lambda number: f"{faults.link(number)} does not state the wavelengths of each of its fibers",
    )
    sizes = Ragged.from_lists(each.wavelengths for each in links)
    offered = (plan.fiber >= 1) & (plan.fiber <= sizes.sizes[link]) & (plan.wavelength >= 1)
    offered[offered] = plan.wavelength[offered] <= sizes.items[sizes.start[link[offered]] + plan.fiber[offered] - 1]
    faults.add(
        ~offered, lambda hop: f"{faults.path(plan.hop_path[hop])} takes {faults.channel(hop)}, which is not offered"
    )
    reserved = Ragged.from_lists(each.reserved for each in links)
    if len(reserved.items):
        faults.add(
            np.isin(pack(link, plan.wavelength), pack(reserved.item_rows, reserved.items)),
            lambda hop: f"{faults.path(plan.hop_path[hop])} takes {faults.channel(hop)}, which is reserved",
        )


def number_channels(plan: Plan) -> Array:
    """For each hop a number from 0 that it has in common with just the hops on its channel."""
    way = plan.paths.items if plan.options.directed else plan.paths.items >> 1
    fiber = way.astype(np.int64) * (int(plan.fiber.max(initial=0)) + 1) + plan.fiber
    return np.unique(fiber * (int(plan.wavelength.max(initial=0)) + 1) + plan.wavelength, return_inverse=True)[1]


def check_clashes(plan: Plan, channel: Array, faults: Faults) -> None:
    """Whether the shared backups on one channel may share it is for `check_failures` to say."""
    crowded = np.flatnonzero((np.bincount(channel)[channel] > 1) & ~plan.hop_shared)

    def clash(hop: int) -> str:
        other = next(other for other in np.flatnonzero(channel == channel[hop]) if other != hop)
        first, second = (faults.path(plan.hop_path[each]) for each in (hop, other))
        return f"{first} and {second} clash on {faults.channel(hop)}"

    faults.add(crowded[np.unique(channel[crowded], return_index=True)[1]], clash)


def pack(high: Array, low: Array) -> Array:
    """Pairs of 32-bit numbers as single keys, which sort by `high` and then by `low`."""
    return (high.astype(np.int64) << 32) + low


def unpack(keys: Array) -> tuple[Array, Array]:
    return keys >> 32, keys & 0xFFFFFFFF
