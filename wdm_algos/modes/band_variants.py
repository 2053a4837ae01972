"""A mode held to one band, as a mode of its own for the search.

A mode that may lie in either band must close in the worse, so it gains from being held to the better. And where each
band has transceivers of its own, a shared backup must lie in the band of the working path whose transceivers it uses.
"""

from typing import Any, NamedTuple

import numpy as np

from wdm_algos.model import Array, Network, Options, Protection, Services
from wdm_algos.model.bands import C_BAND, L_BAND
from wdm_algos.model.modes import Mode
from wdm_algos.optics.line import BestOfBands, line_of
from wdm_algos.optics.tuning import in_band

LEAST_GAIN = 0.01  # the share of its noise that a mode must lose in a band


class Variants(NamedTuple):
    """By mode. Those of the catalogue come first."""

    modes: tuple[Mode, ...]
    parent: Array  # the mode of the catalogue that it stands for
    needs_c_band: Array
    needs_l_band: Array
    may_share: Array  # whether a service with a shared backup may take it


def band_variants(network: Network, services: Services, options: Options) -> Variants:
    modes, own = services.modes, np.arange(len(services.modes))
    if not network.offers_l_band or isinstance(modes[0], BestOfBands):
        return Variants(modes, own, own < 0, own < 0, own >= 0)
    line = line_of(network, modes, options)
    lies_in: Any = ~np.isnan(line.band_noise).all(axis=2)
    has_twin = np.array([mode.l_band_twin for mode in modes]) & lies_in[C_BAND] & lies_in[L_BAND]
    gains = np.nansum(line.noise[1:] - line.band_noise, axis=2) > LEAST_GAIN * np.nansum(line.band_noise, axis=2)
    band, parent = np.nonzero(gains | (has_twin & (services.protection == Protection.SHARED).any()))
    further = (in_band(modes[mode], number) for number, mode in zip(band.tolist(), parent.tolist(), strict=True))
    return Variants(
        (*modes, *further),
        np.append(own, parent),
        np.append(~line.tunes_into[L_BAND], band == C_BAND),
        np.append(~line.tunes_into[C_BAND], band == L_BAND),
        np.append(~has_twin, np.ones(len(band), bool)),
    )
