"""What the terminal, the report and the workbook say of a plan on two bands."""

from typing import NamedTuple

import numpy as np

from wdm_algos.model import PROTECTION, Array, Plan, Protection
from wdm_algos.model.bands import BANDS, L_BAND, band_of
from wdm_algos.model.bill import stock, tidy_costs
from wdm_io.folder.equipment_facts import new_transceivers
from wdm_io.network.band_grid import SLOTS
from wdm_io.network.band_use import band_capacity, band_channels
from wdm_io.raw.text import counted

GRID_TEXT = " and ".join(
    f"slots {SLOTS[band.name][0]} to {SLOTS[band.name][-1]} are the {band.name} band"
    f" ({band.low_thz} to {band.high_thz} THz)"
    for band in reversed(BANDS)
)


class BandUse(NamedTuple):
    band: int
    slots: int
    share: float  # of the slots that are offered
    links: str  # on how many it is lit, in words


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


def band_uses(plan: Plan) -> dict[str, BandUse]:
    """By the label of each band that a link offers."""
    used, offered, uses = band_channels(plan).T, band_capacity(plan), {}
    for at, band in enumerate(BANDS):
        if links := sum(band.name in link.bands for link in plan.network.links):
            slots, lit = int(used[at].sum()), f"lit on {np.count_nonzero(used[at]):,} of {counted(links, 'link')}"
            uses[f"{band.name} band"] = BandUse(at, slots, slots / max(offered[at], 1), lit)
    return uses


def band_sentences(plan: Plan) -> dict[str, str]:
    held, sentences = articles(plan) if plan.services.modes else None, {}
    for label, use in band_uses(plan).items():
        sentences[label] = f"{counted(use.slots, 'slot')} in use ({use.share:.0%}), {use.links}"
        if held:
            count = (held.at_ends + held.in_regenerators)[held.band == use.band].sum()
            sentences[label] += f", {counted(count, 'transceiver')}"
    return sentences
