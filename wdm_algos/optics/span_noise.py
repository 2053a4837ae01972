"""The noise that spans add, by the incoherent Gaussian-noise model, at full load and with equal power for each GBd.

Inside, units are SI and ratios are linear.
"""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple, Protocol

import numpy as np

from wdm_algos.model import Array
from wdm_algos.model.bands import BANDS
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
RAMAN_SLOPE = 3e-17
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
        return Spans(*(column[::-1] for column in self._replace(before_db=self.after_db, after_db=self.before_db)))


def band_terms(spans: Spans, gbaud: Array, filled: float, line: Amplifiers, band: int, load: Sequence[int]) -> Array:
    """The x of each `[baud rate, link]` in this band, while the bands of `load` are full. Links are in rising order."""
    links, link = np.unique(spans.link, return_inverse=True)
    fiber_db, alpha = spans.loss_db_per_km * spans.km, np.maximum(spans.loss_db_per_km, 1e-9) * math.log(10) / 1e4
    span_db = np.clip(spans.before_db + fiber_db + spans.after_db, LEAST_SPAN_LOSS_DB, None)
    launched, leaving_roadm = (ratio(dbm - 30) / REFERENCE_BAUD for dbm in (line.launch_dbm, ROADM_DBM))
    in_fiber = launched * ratio(np.minimum(fiber_db + spans.after_db - span_db, 0))
    effective = -np.expm1(-alpha * 1000 * spans.km) / alpha
    loss = ratio(np.minimum(span_db, _MOST_LOSS_DB))
    if len(load) > 1:
        edges = np.array([[BANDS[each].low_thz, BANDS[each].high_thz] for each in load]) * 1e12
        k = np.clip(RAMAN_SLOPE * effective * in_fiber * filled * BAND_HZ * len(load), 1e-20, 5e-11)
        edges -= BANDS[band].high_thz * 1e12
        mean = sum((np.exp(-k * low) - np.exp(-k * high)) / (k * (high - low)) for low, high in edges) / len(load)
        loss = loss * np.maximum(mean, 1)
    photon = PLANCK * CARRIER_HZ * ratio(BANDS[band].further_noise_db)
    amplifiers = np.bincount(link, spans.repeats * ratio(spans.noise_figure_db) * loss / launched, len(links))
    amplifiers = photon * (amplifiers + ratio(line.noise_figure_db) / leaving_roadm)
    beta, gamma = DISPERSION * np.maximum(spans.dispersion, 1e-9), NONLINEARITY * spans.nonlinearity
    strength = spans.repeats * 8 / 27 * (gamma * effective * in_fiber) ** 2 * alpha / (math.pi * beta)
    walk_off = math.pi**2 * beta / (2 * alpha)
    widths = (gbaud * 1e9) ** 2 * (len(load) * BAND_HZ * filled / (gbaud * 1e9)) ** (2 * filled)
    rows = [amplifiers + np.bincount(link, strength * np.arcsinh(walk_off * width), len(links)) for width in widths]
    return np.array(rows).reshape(len(gbaud), len(links))


def ratio(db: Array | float) -> Array:
    return np.power(10.0, np.asarray(db) / 10)
