"""In which bands a plan's blocks lie, for its tables, drawings and exports."""

from bisect import bisect_right

import numpy as np

from wdm_algos.model import Array, Plan
from wdm_algos.model.bands import BANDS, BORDER_THZ, C_BAND, HIGHEST_THZ, L_BAND, LOWEST_THZ, frequency_thz
from wdm_algos.model.usage import link_capacity
from wdm_io.network.band_grid import SLOTS
from wdm_io.raw.band_names import bands_text

NO_BAND = len(BANDS)
BAND_NAMES = (*(band.name for band in BANDS), None)


def hop_bands(plan: Plan) -> Array:
    """For each hop an index in `BAND_NAMES`. It goes by frequency, since --first-thz can put a grid anywhere."""
    return bands_at(frequency_thz(plan.options, plan.wavelength, plan.hop_slots))


def bands_at(thz: Array) -> Array:
    return np.where((thz < LOWEST_THZ) | (thz > HIGHEST_THZ), NO_BAND, np.where(thz < BORDER_THZ, L_BAND, C_BAND))


def bands_offered(plan: Plan) -> list[str | None]:
    usual = "C" if BORDER_THZ < plan.options.first_thz < HIGHEST_THZ else None
    return [bands_text(link.bands) or usual for link in plan.network.links]


def band_channels(plan: Plan) -> Array:
    """The channels in use in each `[link, band]`."""
    hops, links = plan.channel_hops, len(plan.network.links)
    cell = (plan.paths.items[hops] >> 1) * len(BAND_NAMES) + hop_bands(plan)[hops]
    return np.bincount(cell, plan.hop_slots[hops], links * len(BAND_NAMES)).astype(np.int64).reshape(links, -1)[:, :-1]


def bands_lit(plan: Plan) -> list[str | None]:
    c_band, l_band = (band_channels(plan) > 0).T
    return np.array([None, "C", "L", "C+L"], object)[c_band + 2 * l_band].tolist()


def band_capacity(plan: Plan) -> tuple[int, int]:
    """The channels that all links of a plan on two bands offer in each band."""
    top = SLOTS["L"][-1]
    sizes = ((min(size, top), link.reserved) for link in plan.network.links for size in link.wavelengths)
    in_l = sum(size - bisect_right(reserved, size) for size, reserved in sizes) * (1 + plan.options.directed)
    return int(link_capacity(plan).sum()) - in_l, in_l
