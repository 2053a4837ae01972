"""The signal quality of segments.

Each link adds a term *x* that depends on the mode's baud rate, and a segment's GSNR follows from their sum. So a mode
has a plain budget for that sum.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from wdm_algos.model import Array, Mode, Network, Options
from wdm_algos.model.bands import BANDS, C_BAND, band_offers
from wdm_algos.model.network import Plant
from wdm_algos.model.spans import LOSS_DB_PER_KM as LOSS_DB_PER_KM
from wdm_algos.optics.span_noise import Spans, one_band_terms, ratio
from wdm_algos.optics.two_bands import two_band_terms

REFERENCE_HZ = 12.5e9  # for which signal-to-noise ratios are stated
ADD_DROP_OSNR_DB = 38.0
# The formula lies up to 0.08 dB above GNPy, so this much is taken off.
CAUTION_DB = 0.1


class LineSystem(NamedTuple):
    """Each field is the option with the same name."""

    span_km: float
    launch_dbm: float
    noise_figure_db: float
    margin_db: float
    add_drop_osnr_db: float = ADD_DROP_OSNR_DB

    @classmethod
    def of(cls, options: Options) -> "LineSystem":
        return cls(*(getattr(options, name) for name in cls._fields))


Physics: TypeAlias = LineSystem | Options


def link_losses(network: Network) -> Array:
    """In dB for each km."""
    return np.array([link.loss_db_per_km or LOSS_DB_PER_KM for link in network.links], float)


def filling(modes: Sequence[Mode]) -> float:
    """The share of the band that signals may fill: that of the catalogue's densest mode."""
    return max((mode.gbaud / mode.width_ghz for mode in modes if mode.gbaud), default=1.0)


def builtin_terms(plant: Sequence[Plant], modes: Sequence[Mode], options: Physics) -> Array:
    """The x of each `[band, mode, link]`, in the noisier direction and with every band of the link full.

    It is NaN for a mode without a baud rate, a link without a length, and a band that the link lacks.
    """
    known = [number for number, mode in enumerate(modes) if mode.gbaud]
    signals = np.array([(modes[each].gbaud, modes[each].width_ghz) for each in known], float).reshape(-1, 2)
    signals, signal = np.unique(signals, axis=0, return_inverse=True)
    (gbaud, width_ghz), spans, filled = signals.T, Spans.of(plant, options), filling(modes)
    offered = band_offers(plant)
    worst = np.full((len(BANDS), len(signals), len(plant)), np.nan)

    def count(band: int | slice, way: Spans, terms: Array) -> None:
        links = np.unique(way.link)
        worst[band][..., links] = np.fmax(worst[band][..., links], terms)

    # A band may be lit before the other is, so it never counts as better than it is alone.
    for band in range(len(BANDS)):
        own = spans.where(offered[band, spans.link])
        count(band, own, one_band_terms(own, gbaud, filled, options, band))
    # Only on two bands does the order of the spans matter.
    for way in (spans, spans.backwards()):
        own = way.where(offered[:, way.link].sum(axis=0) > 1)
        count(slice(None), own, two_band_terms(own, gbaud, width_ghz, filled, options))
    terms = np.full((len(BANDS), len(modes), len(plant)), np.nan)
    terms[:, known] = worst[:, signal.reshape(-1)]
    return terms


def band_terms(plant: Sequence[Plant], modes: Sequence[Mode], options: Physics) -> Array:
    """The x of each `[band, mode, link]`: GNPy's where the link has its figures, and otherwise the built-in model's."""
    terms = builtin_terms(plant, modes, options)
    unknown = np.array([math.inf if mode.gbaud else math.nan for mode in modes])
    for at, link in enumerate(plant):
        if link.figures:
            stated = {(band, name): x for band, name, x in link.figures.terms}
            for number, band in enumerate(BANDS):
                terms[number, :, at] = [
                    stated.get((band.name, mode.name), x) for mode, x in zip(modes, unknown, strict=True)
                ]
    return terms


def link_terms(km: Array, loss_db_per_km: Array | float, gbaud: float, filled: float, options: Physics) -> Array:
    """The x in the C band of links that state only these lengths and losses."""
    return one_band_terms(Spans.cut(km, loss_db_per_km, options), np.array([gbaud]), filled, options)[0]


def network_terms(network: Network, modes: Sequence[Mode], options: Physics) -> Array:
    """The x of each `[mode, link]` in the C band."""
    return builtin_terms(network.plant, modes, options)[C_BAND]


def gsnr_db(
    total: Array, gbaud: Array | float, tx_osnr_db: Array | float, add_drop_osnr_db: float = ADD_DROP_OSNR_DB
) -> Array:
    """In 0.1 nm, of segments whose terms add up to `total`."""
    with np.errstate(over="ignore"):
        noise = REFERENCE_HZ / (gbaud * 1e9) * np.expm1(total) + ratio(-add_drop_osnr_db) + ratio(-tx_osnr_db)
    return -10 * np.log10(noise) - CAUTION_DB


def noise_budget(mode: Mode, options: Physics) -> float:
    """The most that the terms of one segment may add up to. It is 0 if the mode's own ends are too noisy."""
    if mode.osnr_db is None or mode.gbaud is None:
        return math.inf
    allowed = ratio(-mode.osnr_db - options.margin_db - CAUTION_DB)
    left = allowed - ratio(-options.add_drop_osnr_db) - ratio(-mode.tx_osnr_db)
    return math.log1p(max(float(left), 0.0) * mode.gbaud * 1e9 / REFERENCE_HZ)


def noise_shares(network: Network, modes: Sequence[Mode], options: Physics) -> Array:
    return budget_shares(network_terms(network, modes, options), modes, options)


def budget_shares(terms: Array, modes: Sequence[Mode], options: Physics) -> Array:
    """What each `[mode, link]` takes of a segment's budget. No share is above 2, so that sums stay finite."""
    budgets = np.array([noise_budget(mode, options) for mode in modes]).reshape(-1, 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(budgets == math.inf, 0.0, np.fmin(terms / budgets, 2.0))


def longest_link_km(mode: Mode, modes: Sequence[Mode], options: Physics) -> float:
    """How far the mode reaches over one link of the usual loss, in whole km unless its `reach_km` ends it."""
    budget, limit = noise_budget(mode, options), mode.reach_km or math.inf
    if budget == math.inf or mode.gbaud is None:
        return limit
    # Noise falls wherever a link gains a span, so this is the first length that fails.
    km = np.arange(1.0, 50_001)
    fails = link_terms(km, LOSS_DB_PER_KM, mode.gbaud, filling(modes), options) > budget
    return min(float(fails.argmax()) if fails.any() else math.inf, limit)
