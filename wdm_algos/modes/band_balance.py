"""Under `--fibers auto`, services that are held to one band still use the L band before they take a further fiber."""

import numpy as np

from wdm_algos.kernels.channels import lane_capacity
from wdm_algos.model import Array, Plan
from wdm_algos.model.bands import C_BAND, L_BAND, band_of
from wdm_algos.model.services import lightpaths_of
from wdm_algos.modes.needs import Selection
from wdm_algos.modes.pricing import PricedRoutes, Pricing
from wdm_algos.modes.room import usage_of
from wdm_algos.optics.tuning import slot_bands

FULL = 0.9  # of a band. Blocks seldom pack more tightly.


def with_bands_balanced(
    choice: Selection, pricing: Pricing, priced: PricedRoutes, kept: Plan, sharing: Array
) -> Selection:
    """Those on a lane whose C band is full change to a mode for the L band that is as fast and no dearer."""
    needs, lanes = pricing.needs, len(sharing)
    capacity = lane_capacity(priced.routes.network, kept.options.directed)
    band_room = capacity[:, slot_bands(kept.network, kept.options, capacity.shape[1]) == C_BAND].sum(axis=1)
    probes, entry = pricing.need_probes[choice.need], np.arange(len(choice.need))
    cost = np.where(needs.allowed[choice.need] & needs.needs_l_band, priced.cost[probes], np.inf)
    cost[needs.rates < needs.rates[choice.mode, None]] = np.inf
    own, other = probes[entry, choice.mode], probes[entry, cost.argmin(axis=1)]
    may_change = needs.needs_c_band[choice.mode] & (cost.min(axis=1) <= priced.cost[own])
    usage = usage_of(priced.routes, priced.regenerated, sharing, needs.windows)[:, :lanes].tocsr()
    total, in_c, in_l = (
        usage[own[chosen]].sum(axis=0)
        for chosen in (entry, needs.needs_c_band[choice.mode], needs.needs_l_band[choice.mode])
    )
    blocks = kept.channel_hops
    band = band_of(kept.network, kept.options, kept.wavelength[blocks])
    held = [
        np.bincount(kept.hop_lane[blocks], kept.hop_slots[blocks] * (band == each), lanes) for each in (C_BAND, L_BAND)
    ]
    total, in_c, in_l = total + sum(held), in_c + held[C_BAND], in_l + held[L_BAND]
    room = FULL * band_room * np.maximum(np.ceil(total / np.maximum(2 * FULL * band_room, 1)), 1)
    # First those that light the L band on the fewest further lanes, and among them the longest.
    order = np.lexsort((-priced.channels[own], pricing.dark_hops(priced)[other]))
    for at in order[may_change[order]].tolist():
        left, taken = (slice(*usage.indptr[probe : probe + 2]) for probe in (own[at], other[at]))
        old, new = usage.indices[left], usage.indices[taken]
        if (in_c[old] > room[old]).any() and (in_l[new] < in_c[new]).all():
            in_c[old] -= usage.data[left]
            in_l[new] += usage.data[taken]
            own[at] = other[at]
    return Selection(choice.need, pricing.mode[own], priced.routes.paths.take(lightpaths_of(own)))
