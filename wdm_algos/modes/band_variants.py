"""A mode that may lie in either band must close in the worse. So where one band is better, the search also gets the
mode held to that band, as a mode of its own.
"""

from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array, Mode, Network, Options
from wdm_algos.model.bands import C_BAND
from wdm_algos.optics.line import line_of
from wdm_algos.optics.tuning import in_band

LEAST_GAIN = 0.01  # the share of its noise that a mode must lose in a band


class Variants(NamedTuple):
    modes: tuple[Mode, ...]  # those of the catalogue come first
    parent: Array  # by mode: the one of the catalogue that it stands for
    needs_l_band: Array


def band_variants(network: Network, modes: tuple[Mode, ...], options: Options) -> Variants:
    own = np.arange(len(modes))
    if not network.offers_l_band:
        return Variants(modes, own, np.zeros(len(modes), bool))
    line = line_of(network, modes, options)
    gain = np.nansum(line.noise[1:] - line.band_noise, axis=2)
    band, parent = np.nonzero(gain > LEAST_GAIN * np.nansum(line.band_noise, axis=2))
    further = (in_band(modes[mode], number) for number, mode in zip(band.tolist(), parent.tolist(), strict=True))
    return Variants((*modes, *further), np.append(own, parent), np.append(~line.tunes_into[C_BAND], band != C_BAND))
