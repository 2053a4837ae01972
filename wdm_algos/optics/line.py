"""The line system under the links, and the one test of whether a segment closes on it.

A segment closes if it is within its km, within its budget for noise, and within that budget still once its penalties
are taken off. `is_too_far` asks the first two, and `is_too_impaired` the third. The check of a finished plan has a test
of its own.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from wdm_algos.model import Array, Mode, Network, Options, Routes, Services
from wdm_algos.model.bands import BANDS, band_offers
from wdm_algos.model.network import Plant
from wdm_algos.model.options import MAX_WAVELENGTHS
from wdm_algos.optics.penalties import KINDS, SUM_TOLERANCE, link_impairments, rising
from wdm_algos.optics.quality import (
    CAUTION_DB,
    REFERENCE_HZ,
    LineSystem,
    band_terms,
    budget_shares,
    gsnr_db,
    noise_budget,
)
from wdm_algos.optics.tuning import block_starts, fiber_width, has_range, slot_bands, tuned_slots

# Sums of lengths differ in their last digits with the order of adding.
KM_TOLERANCE = 1 + 1e-12
CLOSED = 2.0  # the share of a link that no segment can cross
# The columns of `Tolerances.receiver`.
HAS_PENALTIES, BUDGET, PER_TERM, OWN_NOISE, ALLOWED_NOISE, AT_ENDS = range(6)


class Tolerances(NamedTuple):
    """The modes' penalties as flat arrays. Rows are those of `Line.noise`."""

    by_link: Array  # [link, kind]: see `link_impairments`
    receiver: Array  # [row, column], with a column for each kind from `AT_ENDS` on
    curves: Array  # [row, kind, amount or dB, point]. A shorter curve repeats its last point.


def is_too_far(km: Any, noise: Any, reach_km: Any) -> Any:
    """Whether a segment with these sums over its links fails to close. Kernels compile it, and NumPy takes arrays.

    The searches rely on this: a segment that is too far stays so when it grows.
    """
    return (km > reach_km) | (noise > 1)


def is_too_impaired(receiver: Array, curves: Array, row: int, noise: float, sums: tuple[float, float, float]) -> bool:
    """The same for the penalties of a segment with this share of noise, and these sums of `Tolerances.by_link`."""
    penalty_db = 0.0
    for kind in range(KINDS):
        amount, point = sums[kind] + receiver[row, AT_ENDS + kind], 1
        amount = (math.sqrt(amount) if kind else amount) / SUM_TOLERANCE
        while point < curves.shape[3] and curves[row, kind, 0, point] < amount:
            point += 1
        if point == curves.shape[3]:
            return True
        before, after = curves[row, kind, 0, point - 1], curves[row, kind, 0, point]
        part = (amount - before) / (after - before) if after > before else 0.0
        penalty_db += (1 - part) * curves[row, kind, 1, point - 1] + part * curves[row, kind, 1, point]
    total = receiver[row, PER_TERM] * math.expm1(noise * receiver[row, BUDGET]) + receiver[row, OWN_NOISE]
    return total * 10.0 ** (penalty_db / 10) > receiver[row, ALLOWED_NOISE]


class BestOfBands(Mode):
    """For bounds: a mode that each link wears only as it does in the better of its bands."""

    __slots__ = ()


class BestOfModes(Mode):
    """For bounds: a mode that no link wears more than it does the best of the others."""

    __slots__ = ()


@dataclass(frozen=True, eq=False)
class Line:
    """Get it from `line_of`, and change none of its arrays."""

    system: LineSystem
    modes: tuple[Mode, ...]
    link_km: Array
    plant: tuple[Plant, ...]  # empty without modes
    tunes_into: Array  # [band, mode]

    @cached_property
    def terms(self) -> Array:
        """`[band, mode, link]`: the x of the Gaussian-noise model."""
        return band_terms(self.plant, self.modes, self.system)

    @cached_property
    def band_noise(self) -> Array:
        """`[band, mode, link]`: the share of a segment's budget that the link takes, or NaN where it cannot lie."""
        offered = band_offers(self.plant)
        shares = np.array([budget_shares(terms, self.modes, self.system) for terms in self.terms])
        receiver, curves, by_link = self.tolerances.receiver, self.tolerances.curves, self.tolerances.by_link.tolist()
        usable = offered[:, None] & self.tunes_into[:, :, None]
        for band, mode, link in np.argwhere(usable & (receiver[1:, HAS_PENALTIES, None] > 0) & (shares <= 1)).tolist():
            if is_too_impaired(receiver, curves, mode + 1, shares[band, mode, link], tuple(by_link[link])):
                shares[band, mode, link] = CLOSED
        return np.where(usable, shares, np.nan)

    @cached_property
    def noise(self) -> Array:
        """`[row, link]`: that share in the worse band, so that a segment closes wherever it lies. See `noise_rows`."""
        if not self.modes:
            return np.zeros((1, len(self.link_km)))
        shares, least = np.nan_to_num(np.fmax.reduce(self.band_noise), nan=CLOSED), self.least_noise[1:]
        is_best = np.array([isinstance(mode, BestOfBands | BestOfModes) for mode in self.modes], bool)
        return np.vstack([np.zeros(len(self.link_km)), np.where(is_best[:, None], least, shares)])

    @cached_property
    def least_noise(self) -> Array:
        """The same in the better band: a segment that is too far by these closes nowhere."""
        if not self.modes:
            return self.noise
        shares = np.nan_to_num(np.fmin.reduce(self.band_noise), nan=CLOSED)
        if (is_best := np.array([isinstance(mode, BestOfModes) for mode in self.modes], bool)).any():
            shares[is_best] = shares[~is_best].min(axis=0)
        return np.vstack([np.zeros(len(self.link_km)), shares])

    @cached_property
    def tolerances(self) -> Tolerances:
        penalized = {row: mode for row, mode in enumerate(self.modes, 1) if mode.penalties and any(mode.penalties)}
        by_link, at_ends = np.zeros((len(self.link_km), KINDS)), np.zeros(KINDS)
        if penalized:
            by_link, at_ends = link_impairments(self.plant, self.system.span_km)
        points = {row: list(map(rising, mode.penalties or ())) for row, mode in penalized.items()}
        longest = max((curve.shape[1] + 1 for own in points.values() for curve in own), default=0)
        receiver = np.zeros((len(self.modes) + 1, AT_ENDS + KINDS))
        curves = np.zeros((len(self.modes) + 1, KINDS, 2, longest))
        for row, mode in penalized.items():
            receiver[row] = 1, *self._receiver(mode), *at_ends
            curves[row] = [np.pad(curve, ((0, 0), (0, longest - curve.shape[1])), "edge") for curve in points[row]]
        return Tolerances(by_link, receiver, curves)

    def _receiver(self, mode: Mode) -> tuple[float, float, float, float]:
        """The columns from `BUDGET` to `ALLOWED_NOISE`. Noise counts as 1 over the GSNR."""
        if mode.osnr_db is None or mode.gbaud is None:
            return 0.0, 0.0, 0.0, math.inf
        own_db = float(gsnr_db(np.zeros(()), mode.gbaud, mode.tx_osnr_db, self.system.add_drop_osnr_db)) + CAUTION_DB
        needed_db = mode.osnr_db + self.system.margin_db + CAUTION_DB
        per_term = REFERENCE_HZ / (mode.gbaud * 1e9)
        return noise_budget(mode, self.system), per_term, 10 ** (-own_db / 10), 10 ** (-needed_db / 10)

    @staticmethod
    def noise_rows(services: Services) -> Array:
        """The row of each service. Row 0 is silent, for those without a mode."""
        return np.zeros(len(services), np.int64) if services.mode is None else services.mode.astype(np.int64) + 1

    @staticmethod
    def reach_km(services: Services) -> Array:
        """The longest segment of each service, or infinity."""
        return services.reach * KM_TOLERANCE

    def wear(self, routes: Routes) -> tuple[Array, Array]:
        """The km and the noise that each hop adds to its segment."""
        link = routes.paths.items >> 1
        return self.link_km[link], self.noise[self.noise_rows(routes.services)[routes.hop_path >> 1], link]

    def closes(self, row: int, reach_km: float, links: Array) -> bool:
        """Whether one segment may cross these links."""
        noise, (by_link, receiver, curves) = float(self.noise[row, links].sum()), self.tolerances
        if is_too_far(self.link_km[links].sum(), noise, reach_km):
            return False
        sums = tuple(by_link[links].sum(axis=0))
        return not (receiver[row, HAS_PENALTIES] and is_too_impaired(receiver, curves, row, noise, sums))


def line_of(network: Network, modes: tuple[Mode, ...], options: Options) -> Line:
    """Networks that differ only in their fibers or nodes have the same line, and so work out its noise once."""
    modes, plant = tuple(modes), network.plant if modes else ()
    return _line(LineSystem.of(options), modes, network.link_km.tobytes(), plant, _tunes_into(network, modes, options))


def line_under(routes: Routes) -> Line:
    return line_of(routes.network, routes.services.modes, routes.options)


def at_their_best(network: Network, services: Services) -> Services:
    """For bounds: the services in modes to which each link adds only the noise of its better band."""
    if not (network.offers_l_band and services.modes):
        return services
    return replace(services, modes=tuple(BestOfBands(*attrgetter(*Mode.__slots__)(mode)) for mode in services.modes))


def _tunes_into(network: Network, modes: tuple[Mode, ...], options: Options) -> bytes:
    """Whether a block of each mode fits into each band."""
    fits = np.ones((len(BANDS), len(modes)), bool)
    if ranged := [at for at, mode in enumerate(modes) if has_range(mode)]:
        count = MAX_WAVELENGTHS if options.minimize == "wavelengths" else fiber_width(network, options)
        band, slots = slot_bands(network, options, count), tuned_slots([modes[at] for at in ranged], options, count)
        for at, own in zip(ranged, slots, strict=True):
            width = modes[at].slots(options.spacing_ghz)
            for number in range(len(BANDS)):
                inside = band == number
                # A fiber that is too narrow for the mode lacks room, whatever the range.
                fits[number, at] = own[inside].all() or block_starts(np.append(own & inside, False), width)[:-1].any()
    return fits.tobytes()


@lru_cache(maxsize=6)
def _line(system: LineSystem, modes: tuple[Mode, ...], km: bytes, plant: tuple[Plant, ...], fits: bytes) -> Line:
    return Line(system, modes, np.frombuffer(km), plant, np.frombuffer(fits, bool).reshape(len(BANDS), len(modes)))
