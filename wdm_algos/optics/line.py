"""The line system under the links, and the one test of whether a segment closes on it.

A further physical limit goes into `is_too_far`. One that depends only on length may as well shorten `Line.reach_km`.
The check of a finished plan has a test of its own.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from wdm_algos.model import Array, Mode, Network, Options, Routes, Services
from wdm_algos.optics.quality import LineSystem, budget_shares, link_losses, terms_by_mode

# Sums of lengths differ in their last digits with the order of adding.
KM_TOLERANCE = 1 + 1e-12


def is_too_far(km: Any, noise: Any, reach_km: Any) -> Any:
    """Whether a segment with these sums over its links fails to close. Kernels compile it, and NumPy takes arrays.

    The searches rely on this: a segment that is too far stays so when it grows.
    """
    return (km > reach_km) | (noise > 1)


class BestOfModes(Mode):
    """For bounds: a mode that no link wears more than it does the best of the others."""

    __slots__ = ()


@dataclass(frozen=True, eq=False)
class Line:
    """Get it from `line_of`, and change none of its arrays."""

    system: LineSystem
    modes: tuple[Mode, ...]
    link_km: Array
    loss_db_per_km: Array

    @cached_property
    def terms(self) -> Array:
        """`[mode, link]`: the x of the Gaussian-noise model."""
        return terms_by_mode(self.link_km, self.loss_db_per_km, self.modes, self.system)

    @cached_property
    def noise(self) -> Array:
        """`[row, link]`: the share of a segment's budget for noise that the link takes. See `noise_rows`."""
        shares = budget_shares(self.terms, self.modes, self.system)
        if (is_best := np.array([isinstance(mode, BestOfModes) for mode in self.modes], bool)).any():
            shares[is_best] = shares[~is_best].min(axis=0)
        return np.vstack([np.zeros(len(self.link_km)), shares])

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


def line_of(network: Network, modes: tuple[Mode, ...], options: Options) -> Line:
    """Networks that differ only in their fibers or nodes have the same line, and so work out its noise once."""
    losses = link_losses(network) if modes else np.zeros(0)
    return _line(LineSystem.of(options), tuple(modes), network.link_km.tobytes(), losses.tobytes())


def line_under(routes: Routes) -> Line:
    return line_of(routes.network, routes.services.modes, routes.options)


@lru_cache(maxsize=4)
def _line(system: LineSystem, modes: tuple[Mode, ...], km: bytes, losses: bytes) -> Line:
    return Line(system, modes, np.frombuffer(km), np.frombuffer(losses))
