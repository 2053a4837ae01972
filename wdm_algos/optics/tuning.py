"""Where in the spectrum the blocks of a mode may lie, and in which order the spectrum fills."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array, Mode, Network, Options, Services
from wdm_algos.model.bands import BORDER_THZ, C_BAND, L_BAND, band_of, frequency_thz
from wdm_algos.model.options import MAX_WAVELENGTHS

_SLACK_THZ = 1e-7


class Tunings(NamedTuple):
    """Services that may lie alike have one row. In row 0 a block may begin anywhere."""

    row: Array  # by service
    starts: Array  # [row, wavelength from 0]: whether a block may begin there


def has_range(mode: Mode) -> bool:
    return mode.min_thz is not None or mode.max_thz is not None


def tuned_slots(modes: Sequence[Mode], options: Options, count: int) -> Array:
    """`[mode, slot from 0]`: whether all of the slot lies in the mode's range."""
    centre, half = frequency_thz(options, np.arange(1, count + 1)), options.spacing_ghz / 2000 - _SLACK_THZ
    low, high, has_twin = (
        np.array([[mode.min_thz or 0, mode.max_thz or math.inf, mode.l_band_twin] for mode in modes], float)
        .reshape(-1, 3)
        .T[:, :, None]
    )
    return ((centre - half >= low) & (centre + half <= high)) | ((has_twin > 0) & (centre + half <= BORDER_THZ))


def block_starts(slots: Array, width: int) -> Array:
    """Whether so many adjacent ones of these slots begin at each. Those past the end count as open."""
    closed = np.cumsum(np.concatenate([[False], ~slots, np.zeros(width, bool)]))
    return closed[width : width + len(slots)] == closed[: len(slots)]


def tunings(services: Services, options: Options, count: int) -> Tunings:
    """On `count` wavelengths. A kept service lies where it lies."""
    row, known = np.zeros(len(services), np.int64), {np.ones(count, bool).tobytes(): 0}
    if services.mode is not None and any(map(has_range, services.modes)):
        slots, chosen = tuned_slots(services.modes, options, count), services.has_mode & ~services.kept
        kinds, kind = np.unique(np.stack([services.mode, services.widths])[:, chosen], axis=1, return_inverse=True)
        rows = [known.setdefault(block_starts(slots[mode], width).tobytes(), len(known)) for mode, width in kinds.T]
        row[chosen] = np.array(rows, np.int64)[kind.reshape(-1)]
    return Tunings(row, np.array([np.frombuffer(starts, bool) for starts in known]))


def slots_below_tuning(services: Services, options: Options) -> int:
    """How many of the lowest slots no service can take."""
    if not services.modes or not all(map(has_range, services.modes)) or services.kept.any():
        return 0
    return int(tuned_slots(services.modes, options, MAX_WAVELENGTHS).any(axis=0).argmax())


def slot_bands(network: Network, options: Options, count: int) -> Array:
    """The band of each of `count` slots."""
    return band_of(network, options, np.arange(1, count + 1))


def filling_order(network: Network, options: Options, count: int) -> Array:
    """The slots from 0, with those of the C band first. Closed ones stand between its top and the L band."""
    band = slot_bands(network, options, count)
    border = int(np.count_nonzero(band == L_BAND))
    if border in (0, count):
        return np.arange(count)
    return np.concatenate([np.arange(border + 1, count), [border], np.arange(border)])


def in_band(mode: Mode, band: int) -> Mode:
    """The mode with its range cut to one band."""
    if band == C_BAND:
        return replace(mode, min_thz=max(mode.min_thz or 0, BORDER_THZ), l_band_twin=False)
    if mode.l_band_twin:
        return replace(mode, min_thz=None, max_thz=BORDER_THZ, l_band_twin=False)
    return replace(mode, max_thz=min(mode.max_thz or math.inf, BORDER_THZ))


def fiber_width(network: Network, options: Options) -> int:
    """The slots of the widest fiber."""
    return max((max(link.wavelengths, default=options.wavelengths) for link in network.links), default=1)
