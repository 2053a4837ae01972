"""What is lit already, and stays as it is."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from wdm_algos.model.ragged import Array


@dataclass(frozen=True, eq=False)
class InstalledBase:
    """Each array has an entry for each hop of `Services.given`. A service with a lit hop is *kept*."""

    fiber: Array  # int32 from 1, or 0 where the hop is not lit
    wavelength: Array  # the same, and the lowest of its block
    regenerated: Array | None = None  # whether a regenerator stands before the hop. None stands for false throughout.
    # The `Reason` of each service that is lit without the protection that it asked for.
    reasons: Mapping[int, int] = field(default_factory=dict)

    @classmethod
    def empty(cls, hops: int) -> "InstalledBase":
        return cls(np.zeros(hops, np.int32), np.zeros(hops, np.int32))

    @property
    def is_lit(self) -> Array:
        return self.wavelength > 0

    @property
    def lit(self) -> "InstalledBase":
        """The lit hops alone. They are in the order in which any routes have the hops of the kept services."""
        return self.take(self.is_lit, self.reasons)

    @property
    def has_regenerator(self) -> Array:
        return np.zeros(len(self.fiber), bool) if self.regenerated is None else self.regenerated

    def take(self, hops: Array, reasons: Mapping[int, int]) -> "InstalledBase":
        regenerated = None if self.regenerated is None else self.regenerated[hops]
        return InstalledBase(self.fiber[hops], self.wavelength[hops], regenerated, reasons)

    def spread(self, places: Array, hops: int) -> "InstalledBase":
        """These entries at their `places` among so many hops, of which the others are not lit."""

        def placed(values: Array) -> Array:
            by_hop = np.zeros(hops, values.dtype)
            by_hop[places] = values
            return by_hop

        regenerated = None if self.regenerated is None else placed(self.regenerated)
        return InstalledBase(placed(self.fiber), placed(self.wavelength), regenerated, self.reasons)
