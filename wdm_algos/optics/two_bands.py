"""The noise of links whose C and L bands are both full.

Stimulated Raman scattering moves power from higher frequencies to lower ones. Each amplifier answers with a gain and
a tilt for each band, which are set here as GNPy's auto-design sets them. What those miss adds up from span to span
until a ROADM evens it out. So a few carriers are followed along the link, and the worst of each band counts.
"""

import math

import numpy as np

from wdm_algos.model import Array
from wdm_algos.model.bands import BANDS
from wdm_algos.optics.span_noise import (
    BAND_HZ,
    CARRIER_HZ,
    NONLINEARITY_POWER,
    Amplifiers,
    Passage,
    Spans,
    booster_term,
    load_squared,
    per_baud,
    ratio,
)

# Auto-design sets amplifiers for 32 GBd in 50 GHz, without regard to the loss before the fiber. It raises the middle
# of each band to this share of the stronger one's.
DESIGN_FILLING, DESIGN_SHARE = 32 / 50, 0.86
# The next two are fitted to GNPy's default amplifier and fiber. An erbium amplifier does not tilt along a straight
# line: this is its change in gain for a tilt of 100, at each carrier from the bottom of its band to the top.
TILT_SHAPE = np.array([65, 72, 79, 84, 89, 94, 96, 100, 107, 112, 116, 119, 126, 138, 158, 170, 175]) / 100
# The Raman gain of SSMF in 1/(W km), between carriers that are so many THz apart.
RAMAN_THZ, RAMAN_GAIN = (0, 2.6, 6.2, 8, 10), (0, 0.084, 0.151, 0.18, 0.287)
# Where exactly the carriers lie matters more as the amplifiers tilt more, and most where each tilts steeply. So the
# noise of a link is raised by so many dB, and by so many for each dB² in the sum of the squares of its tilts.
CAUTION_DB, CAUTION_PER_TILT, _MOST_CAUTION_DB = 0.05, 0.008, 2.5

_MOST_STEPS = 64  # A longer run of equal spans is followed in strides.
_BATCH = 2048  # pairs of a signal and a link that are followed at once
_MOST_NEPERS = 30.0  # of any power, which keeps every figure finite

_COUNT = len(TILT_SHAPE)
_HZ = np.array([np.linspace(band.low_thz, band.high_thz, _COUNT) for band in BANDS]).ravel() * 1e12
_STEP_HZ = _HZ[1] - _HZ[0]
_WIDTH_GHZ = round(_STEP_HZ * (_COUNT - 1) / 1e9)
_SIDES = np.tile([1, *[2] * (_COUNT - 2), 1], len(BANDS))  # on which each carrier stands for half a step of spectrum
_APART = _HZ[:, None] - _HZ
_BAND_MEAN = np.eye(len(BANDS)).repeat(_COUNT, axis=0) * _SIDES[:, None] / (2 * _COUNT - 2)  # [carrier, band]
# This and `_CROSSTALK` are [from carrier, to carrier].
_RAMAN = np.sign(_APART) * np.interp(abs(_APART) / 1e12, RAMAN_THZ, RAMAN_GAIN) / 1000 * _SIDES[:, None] * _STEP_HZ / 2
_SHAPE = np.tile(TILT_SHAPE, len(BANDS))


def _crosstalk() -> Array:
    """The integral of 1 / distance over the spectrum that each other carrier stands for."""
    edges = _HZ.reshape(len(BANDS), _COUNT)[:, [0, -1]].repeat(_COUNT, axis=0)
    low, high = (np.clip(_HZ + side * _STEP_HZ / 2, *edges.T)[:, None] - _HZ for side in (-1, 1))
    return abs(np.log(np.where(_APART == 0, 1, high) / np.where(_APART == 0, 1, low)))


_CROSSTALK = _crosstalk()


def two_band_terms(spans: Spans, gbaud: Array, width_ghz: Array, filled: float, line: Amplifiers) -> Array:
    """The x of each `[band, signal, link]`. Links are in rising order."""
    links = np.unique(spans.link)
    terms, at_once = np.zeros((len(BANDS), len(gbaud), len(links))), max(_BATCH // max(len(gbaud), 1), 1)
    spans = spans.where(np.argsort(spans.link, kind="stable"))
    rows = np.append(np.searchsorted(spans.link, links[::at_once]), len(spans.link))
    for batch, start in enumerate(range(0, len(links), at_once)):
        noise = _carrier_terms(spans.where(np.arange(*rows[batch : batch + 2])), gbaud, width_ghz, filled, line)
        terms[..., start : start + at_once] = noise.reshape(*noise.shape[:2], len(BANDS), _COUNT).max(axis=3).T
    return terms


def _carrier_terms(spans: Spans, gbaud: Array, width_ghz: Array, filled: float, line: Amplifiers) -> Array:
    """`[link, signal, carrier]`. As in GNPy, the load that scatters consists of the signal itself."""
    passage, steps = Passage.of(spans, line), np.minimum(spans.repeats, _MOST_STEPS).astype(np.int64)
    scattering = per_baud(line.launch_dbm) * passage.effective_m * spans.nonlinearity
    gain, tilted, tilt = _design(scattering * DESIGN_FILLING)
    photons = _HZ / CARRIER_HZ * ratio(np.repeat([band.further_noise_db for band in BANDS], _COUNT))
    gamma_squared = (_HZ / CARRIER_HZ) ** (2 * NONLINEARITY_POWER)
    # The one-band formula is split into a carrier's own share, and that of its neighbours by their distance and power.
    slot_hz, own_hz2, all_hz2 = gbaud * 1e9 / filled, (gbaud * 1e9) ** 2, load_squared(gbaud, filled)
    near = np.log(np.maximum(_STEP_HZ / slot_hz, 1))[:, None] * _SIDES
    whole = 2 * np.log(np.maximum(BAND_HZ / slot_hz, 2))
    density = gbaud * np.maximum(_WIDTH_GHZ // width_ghz, 1) / _WIDTH_GHZ

    row_of_step = np.repeat(np.arange(len(steps)), steps)
    _, first, counts = np.unique(spans.link[row_of_step], return_index=True, return_counts=True)
    order = np.argsort(-counts)  # so that the links which go on are always the first
    power = np.ones((len(order), len(gbaud), len(_HZ)))
    noise = power * booster_term(line) * photons
    for step in range(counts.max()):
        row = row_of_step[first[order[: len(power)]] + step]
        stride = (spans.repeats[row] / steps[row])[:, None]
        own, full = (np.arcsinh(passage.walk_off[row, None] * hz2) for hz2 in (own_hz2, all_hz2))
        own, others = (
            (stride * passage.nonlinear[row, None] * each)[..., None]
            for each in (own, np.maximum(full - own, 0) / whole)
        )
        squared = power**2
        noise[: len(row)] += gamma_squared * ((own + others * near) * squared + others * _across(squared, _CROSSTALK))
        power = _scattered(power, ((scattering * passage.entering)[row, None] * density)[..., None])
        noise[: len(row)] += (stride * passage.amplifier[row, None] * photons)[:, None] / power
        row = row[: np.count_nonzero(counts > step + 1)]
        power = _amplified(power[: len(row)], gain[row, None], tilted[row, None])
    caution_db = CAUTION_DB + CAUTION_PER_TILT * np.add.reduceat((tilt[row_of_step] * 10 / math.log(10)) ** 2, first)
    return noise[np.argsort(order)] * ratio(np.minimum(caution_db, _MOST_CAUTION_DB))[:, None]


def _design(strength: Array) -> tuple[Array, Array, Array]:
    """By `[span, carrier]`: the gain of its band beyond the span's loss, the tilt's gain, and the tilt in nepers."""
    left = _scattered(np.ones((len(strength), len(_HZ))), strength[:, None]).reshape(-1, len(BANDS), _COUNT)
    middle = left[..., _COUNT // 2]
    gain = DESIGN_SHARE * middle.max(axis=1, keepdims=True) / middle
    tilt = np.log(left[..., 0] / left[..., -1]).repeat(_COUNT, axis=1)
    tilted = np.exp(tilt * _SHAPE)
    return gain.repeat(_COUNT, axis=1), tilted / _across(tilted, _BAND_MEAN).repeat(_COUNT, axis=1), tilt


def _scattered(power: Array, strength: Array) -> Array:
    """What leaves a fiber, apart from its loss, to the second order in the strength of the scattering."""
    halfway = power * (1 + strength / 2 * _across(power, _RAMAN))
    return power * np.exp(np.clip(strength * _across(halfway, _RAMAN), -_MOST_NEPERS, _MOST_NEPERS))


def _amplified(power: Array, gain: Array, tilted: Array) -> Array:
    """An amplifier holds the gain of its band's total power, and tilts a little more or less to do so."""
    out = power * tilted
    further = out * _SHAPE
    further *= (_across(power - out, _BAND_MEAN) / _across(further, _BAND_MEAN)).repeat(_COUNT, axis=-1)
    return np.clip((out + further) * gain, math.exp(-_MOST_NEPERS), math.exp(_MOST_NEPERS))


def _across(values: Array, matrix: Array) -> Array:
    """The product, in pieces so small that BLAS starts no threads, which on a busy machine cost more than all else."""
    rows = values.reshape(-1, len(_HZ))
    product = np.empty((len(rows), matrix.shape[1]))
    for start in range(0, len(rows), 200):
        np.matmul(rows[start : start + 200], matrix, out=product[start : start + 200])
    return product.reshape(*values.shape[:-1], matrix.shape[1])
