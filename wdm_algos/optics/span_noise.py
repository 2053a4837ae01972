"""The noise that spans add, by the incoherent Gaussian-noise model, at full load and with equal power for each GBd.

Inside, units are SI and ratios are linear.
"""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple, Protocol

import numpy as np

from wdm_algos.model import Array
from wdm_algos.model.bands import BANDS, C_BAND
from wdm_algos.model.network import Plant
from wdm_algos.model.spans import LOSS_DB_PER_KM, SSMF
from wdm_algos.optics.spans import span_counts, spans_of

PLANCK = 6.62607015e-34
CARRIER_HZ = 193.7e12  # the middle of the C band
BAND_HZ = 4.75e12  # the width of a full load
DISPERSION, NONLINEARITY = 2.13e-26, 1.2698e-3  # of SSMF, in s²/m and 1/(W m)
REFERENCE_BAUD = 32e9  # for which powers are stated
ROADM_DBM = -20.0  # the power of a reference channel that leaves a ROADM
LEAST_SPAN_LOSS_DB = 10.0  # a shorter span is padded to this
NONLINEARITY_POWER = 2.5  # of the frequency: the mode narrows as that rises
# The closed form falls short of the sum over carriers where dispersion is low: by this share at none, and by 0 in SSMF.
LOW_DISPERSION_CAUTION = 0.06
# Nothing crosses a span that loses more, and the cap keeps every figure finite.
_MOST_LOSS_DB = 300.0


class Amplifiers(Protocol):
    @property
    def span_km(self) -> float: ...
    @property
    def launch_dbm(self) -> float: ...
    @property
    def noise_figure_db(self) -> float: ...


class Spans(NamedTuple):
    """Each row is a run of equal spans. The rows of a link are adjacent, in the order in which the light meets them."""

    link: Array
    repeats: Array
    km: Array
    loss_db_per_km: Array
    before_db: Array
    after_db: Array
    dispersion: Array  # over that of SSMF
    nonlinearity: Array  # over that of SSMF
    noise_figure_db: Array

    @classmethod
    def cut(cls, km: Array, loss_db_per_km: Array | float, line: Amplifiers) -> "Spans":
        """Of links that state only these two."""
        count = span_counts(km, line.span_km)
        same = (loss_db_per_km, 0.0, 0.0, 1.0, 1.0, line.noise_figure_db)
        return cls(np.arange(len(km)), count, km / count, *(np.broadcast_to(each, len(km)) for each in same))

    @classmethod
    def of(cls, plant: Sequence[Plant], line: Amplifiers) -> "Spans":
        """From each link's source. Most links state little, and are cut all at once."""
        km = np.array([link.length_km for link in plant], float)
        plain = cls.cut(km, np.array([link.loss_db_per_km or LOSS_DB_PER_KM for link in plant], float), line)
        states = np.array([bool(link.spans or link.loss_db or link.fiber_type) for link in plant], bool)
        rows = [
            (
                *(link, len(list(run)), span.length_km, span.loss_db_per_km, span.loss_before_db, span.loss_after_db),
                abs(span.fiber_type.dispersion_ps_per_nm_km) / SSMF.dispersion_ps_per_nm_km,
                SSMF.effective_area_um2 / span.fiber_type.effective_area_um2,
                line.noise_figure_db if span.noise_figure_db is None else span.noise_figure_db,
            )
            for link in np.flatnonzero(states & ~np.isnan(km)).tolist()
            for span, run in groupby(spans_of(plant[link], line.span_km))
        ]
        stated = np.array(rows, float).reshape(-1, len(cls._fields)).T
        link, *columns = np.hstack([np.array(plain)[:, ~states & ~np.isnan(km)], stated])
        return cls(link.astype(np.int64), *columns)

    def where(self, chosen: Array) -> "Spans":
        return Spans(*(column[chosen] for column in self))

    def backwards(self) -> "Spans":
        """From each link's target, without the links that plainly are the same both ways."""
        return self.where(np.flatnonzero(np.bincount(self.link)[self.link] > 1)[::-1])


class Passage(NamedTuple):
    """What one span of each row does to the light, at `CARRIER_HZ`."""

    loss: Array  # with its padding
    entering: Array  # the share of the amplifier's power that enters the fiber
    effective_m: Array
    amplifier: Array  # the x of the amplifier at its end
    nonlinear: Array  # the x of its fiber is this times asinh(walk_off * the square of a bandwidth)
    walk_off: Array

    @classmethod
    def of(cls, spans: Spans, line: Amplifiers) -> "Passage":
        alpha = np.maximum(spans.loss_db_per_km, 1e-9) * math.log(10) / 1e4
        beta, gamma = DISPERSION * np.maximum(spans.dispersion, 1e-9), NONLINEARITY * spans.nonlinearity
        rest_db = spans.loss_db_per_km * spans.km + spans.after_db
        before_db = np.maximum(spans.before_db, LEAST_SPAN_LOSS_DB - rest_db)
        loss, entering = ratio(np.minimum(before_db + rest_db, _MOST_LOSS_DB)), ratio(-before_db)
        effective, launched = -np.expm1(-alpha * 1000 * spans.km) / alpha, per_baud(line.launch_dbm)
        amplifier = ratio(spans.noise_figure_db) * PLANCK * CARRIER_HZ * loss / launched
        nonlinear = 8 / 27 * (gamma * effective * launched * entering) ** 2 * alpha / (math.pi * beta)
        nonlinear *= 1 + LOW_DISPERSION_CAUTION * np.maximum(1 - spans.dispersion, 0)
        return cls(loss, entering, effective, amplifier, nonlinear, math.pi**2 * beta / (2 * alpha))


def one_band_terms(spans: Spans, gbaud: Array, filled: float, line: Amplifiers, band: int = C_BAND) -> Array:
    """The x of each `[baud rate, link]` in the middle of a band that is lit alone. Links are in rising order."""
    links, link = np.unique(spans.link, return_inverse=True)
    passage, shift = Passage.of(spans, line), (BANDS[band].low_thz - BANDS[C_BAND].low_thz) * 1e12 / CARRIER_HZ + 1
    amplifiers = booster_term(line) + np.bincount(link, spans.repeats * passage.amplifier, len(links))
    amplifiers = amplifiers * shift * ratio(BANDS[band].further_noise_db)
    nonlinear = spans.repeats * passage.nonlinear * shift ** (2 * NONLINEARITY_POWER)
    rows = [
        amplifiers + np.bincount(link, nonlinear * np.arcsinh(passage.walk_off * squared), len(links))
        for squared in load_squared(gbaud, filled)
    ]
    return np.array(rows).reshape(len(gbaud), len(links))


def booster_term(line: Amplifiers) -> Array:
    return ratio(line.noise_figure_db) * PLANCK * CARRIER_HZ / per_baud(ROADM_DBM)


def load_squared(gbaud: Array, filled: float) -> Array:
    """The square of the bandwidth that one carrier would need, to suffer as the middle one of a full band does."""
    return (gbaud * 1e9) ** 2 * (BAND_HZ * filled / (gbaud * 1e9)) ** (2 * filled)


def per_baud(dbm: float) -> Array:
    """In W, from the power of a reference channel."""
    return ratio(dbm - 30) / REFERENCE_BAUD


def ratio(db: Array | float) -> Array:
    return np.power(10.0, np.asarray(db) / 10)
