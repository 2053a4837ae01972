"""A plan's transceivers as the articles that are ordered."""

from typing import NamedTuple

import numpy as np

from wdm_algos.model import PROTECTION, Array, Mode, Plan, Protection
from wdm_algos.model.bands import BORDER_THZ, L_BAND, band_of
from wdm_algos.model.bill import stock, tidy_costs, to_buy


class Articles(NamedTuple):
    """`bill.stock` by band: a transceiver for the L band is another article than one for the C band."""

    node: Array
    mode: Array
    band: Array
    at_ends: Array
    in_regenerators: Array
    new: Array
    cost: Array


def articles(plan: Plan) -> Articles:
    held, new = stock(plan), new_transceivers(plan)
    at_ends, inside, unlit = _in_l_band(plan, held.node * len(plan.services.modes) + held.mode)
    # What is owned is known by node and mode alone, and counts for the C band first.
    new_in_l = np.maximum(np.minimum(new, unlit), new - (held.at_ends + held.in_regenerators - at_ends - inside))
    pairs = ((held.at_ends, at_ends), (held.in_regenerators, inside), (new, new_in_l))
    ends, regenerating, lacking = (np.column_stack([both - in_l, in_l]) for both, in_l in pairs)
    entry, band = found = np.nonzero(ends + regenerating)
    cost = (ends + regenerating)[found] * np.array([mode.cost for mode in plan.services.modes])[held.mode[entry]]
    counts = ends[found], regenerating[found], lacking[found]
    return Articles(held.node[entry], held.mode[entry], band, *counts, tidy_costs(cost))


def _in_l_band(plan: Plan, keys: Array) -> list[Array]:
    """For each key of a node and a mode, its transceivers at ends, those in regenerators, and those not kept."""
    services, network, arcs, path = plan.services, plan.network, plan.paths.items, plan.hop_path
    counts = (band_of(network, plan.options, plan.wavelength, plan.hop_slots) == L_BAND) & services.has_mode[path >> 1]
    # Each segment has one at either end, but a shared backup uses those at the ends of its working path.
    borrows = (path & 1 == PROTECTION) & (services.protection[path >> 1] == Protection.SHARED)
    hop = np.tile(np.arange(len(arcs)), 2)
    node = np.append(network.arc_tail[arcs], network.arc_head[arcs]).astype(np.int64)
    ends_segment = np.append(plan.starts_segment, np.roll(plan.starts_segment, -1))
    ends_path = np.append(np.diff(path, prepend=-1), np.diff(path, append=-1)) != 0
    has_one = counts[hop] & ends_segment & ~(ends_path & borrows[hop])
    service, is_end = path[hop[has_one]] >> 1, ends_path[has_one]
    entry = np.searchsorted(keys, node[has_one] * len(services.modes) + np.asarray(services.mode)[service])
    return [np.bincount(entry[each], minlength=len(keys)) for each in (is_end, ~is_end, ~services.kept[service])]


def new_transceivers(plan: Plan) -> Array:
    """For each entry of `stock`, those that are not owned already."""
    lacking = to_buy(plan)
    return lacking.at_ends + lacking.in_regenerators


def part_name(mode: Mode, band: int) -> str:
    """The L-band twin of a mode has no part number of its own."""
    is_twin = band == L_BAND and (mode.max_thz is None or mode.max_thz > BORDER_THZ)
    return (mode.part or mode.name) + ", L band" * is_twin
