"""The frequencies of wavelengths, and the bands that amplifiers cover."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wdm_algos.model.network import Link, Network, Plant
from wdm_algos.model.options import Options
from wdm_algos.model.ragged import Array

# From the foot of the L band (1625 nm) to the top of the C band as line systems extend it.
LOWEST_THZ, HIGHEST_THZ = 184.48, 196.25
# What the model of signal quality covers. Its 4.75 THz lie between the centres of the outermost channels.
C_BAND_THZ = 191.3, 196.1


class Band(NamedTuple):
    name: str
    low_thz: float
    high_thz: float
    further_noise_db: float  # by which its amplifiers exceed `--noise-figure-db`


# In the order in which they fill. Arrays by band have this order.
BANDS = (Band("C", *C_BAND_THZ, 0.0), Band("L", 186.1, 190.9, 0.5))
C_BAND, L_BAND = range(len(BANDS))
BORDER_THZ = (BANDS[L_BAND].high_thz + BANDS[C_BAND].low_thz) / 2


def frequency_thz(options: Options, wavelength: Array, slots: Array | int = 1) -> Array:
    """The centre of each block, from its lowest wavelength."""
    return (options.first_thz + (wavelength - 1 + (slots - 1) / 2) * (options.spacing_ghz / 1000)).round(9)


def band_offers(links: Sequence[Link | Plant]) -> Array:
    """`[band, link]`: whether the link offers it. One that states no bands offers the C band."""
    return np.array([[band.name in (link.bands or "C") for link in links] for band in BANDS], bool)


def band_of(network: Network, options: Options, wavelength: Array, slots: Array | int = 1) -> Array:
    """The index in `BANDS` of each block. Where no link offers the L band, all of a fiber counts as its C band."""
    return np.where((frequency_thz(options, wavelength, slots) < BORDER_THZ) & network.offers_l_band, L_BAND, C_BAND)


def room_by_band(network: Network, options: Options, widths: Array, size: int, reserved: Sequence[int]) -> list[int]:
    """The slots of a fiber of this size that blocks of these widths can fill."""
    narrowest, grain = widths.min(initial=widths.max(initial=1)), np.gcd.reduce(widths) or 1
    band = band_of(network, options, np.arange(1, size + 1))
    band[[slot - 1 for slot in reserved if slot <= size]] = -1
    gaps = (np.diff(np.flatnonzero(np.diff(band == own, prepend=False, append=False)))[::2] for own in (C_BAND, L_BAND))
    return [int((own // grain * grain)[own >= narrowest].sum()) for own in gaps]
