"""Signal quality by the incoherent Gaussian-noise model, at full load and with equal power for each GBd.

Each link adds a term *x* that depends on the mode's baud rate, and a segment's GSNR follows from their sum. So a mode
has a plain budget for that sum. Inside, units are SI and ratios are linear.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from wdm_algos.model import Array, Mode, Network, Options
from wdm_algos.model.bands import BANDS
from wdm_algos.model.network import Plant
from wdm_algos.model.spans import LOSS_DB_PER_KM as LOSS_DB_PER_KM
from wdm_algos.optics.spans import span_counts as span_counts

PLANCK = 6.62607015e-34
CARRIER_HZ = 193.7e12  # the middle of the C band
BAND_HZ = 4.75e12  # the width of a full load
DISPERSION, NONLINEARITY = 2.13e-26, 1.2698e-3  # s²/m, and 1/(W m)
REFERENCE_BAUD, REFERENCE_HZ = 32e9, 12.5e9  # for which powers, and signal-to-noise ratios, are stated
ROADM_DBM = -20.0  # the power of a reference channel that leaves a ROADM
ADD_DROP_OSNR_DB = 38.0
LEAST_SPAN_LOSS_DB = 10.0  # a shorter span is padded to this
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


def link_terms(km: Array, loss_db_per_km: Array | float, gbaud: float, filled: float, options: Physics) -> Array:
    """The x of links with these lengths and losses."""
    baud, spans = gbaud * 1e9, span_counts(km, options.span_km)
    span_db, alpha = loss_db_per_km * km / spans, loss_db_per_km * math.log(10) / 1e4
    padded_db = np.maximum(span_db, LEAST_SPAN_LOSS_DB)
    launched, leaving_roadm = (_ratio(dbm - 30) * baud / REFERENCE_BAUD for dbm in (options.launch_dbm, ROADM_DBM))
    amplifiers = _ratio(options.noise_figure_db) * PLANCK * CARRIER_HZ * baud
    effective = (1 - _ratio(-span_db)) / alpha
    spread = math.pi**2 * DISPERSION * baud**2 * (BAND_HZ * filled / baud) ** (2 * filled) / (2 * alpha)
    eta = 8 / 27 * NONLINEARITY**2 * effective**2 * alpha / (math.pi * DISPERSION * baud**2) * np.arcsinh(spread)
    in_fiber = launched / _ratio(padded_db - span_db)
    return amplifiers * (1 / leaving_roadm + spans * _ratio(padded_db) / launched) + spans * eta * in_fiber**2


def network_terms(network: Network, modes: Sequence[Mode], options: Physics) -> Array:
    return terms_by_mode(network.link_km, link_losses(network), modes, options)


def terms_by_mode(km: Array, loss_db_per_km: Array, modes: Sequence[Mode], options: Physics) -> Array:
    """The x of each `[mode, link]`, or NaN for a mode without a baud rate."""
    filled = filling(modes)
    rows = [link_terms(km, loss_db_per_km, mode.gbaud or math.nan, filled, options) for mode in modes]
    return np.array(rows).reshape(len(modes), len(km))


def builtin_terms(plant: Sequence[Plant], modes: Sequence[Mode], options: Physics) -> Array:
    """The x of each `[band, mode, link]`, or NaN for a mode without a baud rate or a band that the link lacks."""
    km = np.array([link.length_km for link in plant], float)
    losses = np.array([link.loss_db_per_km or LOSS_DB_PER_KM for link in plant], float)
    offered = np.array([[band.name in (link.bands or "C") for link in plant] for band in BANDS], bool)
    return np.where(offered[:, None], terms_by_mode(km, losses, modes, options), np.nan)


def gsnr_db(
    total: Array, gbaud: Array | float, tx_osnr_db: Array | float, add_drop_osnr_db: float = ADD_DROP_OSNR_DB
) -> Array:
    """In 0.1 nm, of segments whose terms add up to `total`."""
    with np.errstate(over="ignore"):
        noise = REFERENCE_HZ / (gbaud * 1e9) * np.expm1(total) + _ratio(-add_drop_osnr_db) + _ratio(-tx_osnr_db)
    return -10 * np.log10(noise) - CAUTION_DB


def noise_budget(mode: Mode, options: Physics) -> float:
    """The most that the terms of one segment may add up to. It is 0 if the mode's own ends are too noisy."""
    if mode.osnr_db is None or mode.gbaud is None:
        return math.inf
    allowed = _ratio(-mode.osnr_db - options.margin_db - CAUTION_DB)
    left = allowed - _ratio(-options.add_drop_osnr_db) - _ratio(-mode.tx_osnr_db)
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


def _ratio(db: Array | float) -> Array:
    return np.power(10.0, np.asarray(db) / 10)
