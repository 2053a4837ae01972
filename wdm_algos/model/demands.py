"""What is asked for, and which services carry it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wdm_algos.model.ragged import Array, Ragged

GBPS_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Demands:
    """A demand may take any number of services, none included, and a service may carry several demands."""

    ids: Sequence[str]
    gbps: Array | None  # only with equipment
    by_service: Ragged  # the demands that each service carries: at least one
    share: Array  # for each of those entries: the part of the service's rate that the demand gets

    @classmethod
    def named(cls, ids: Sequence[str], gbps: Array | None = None) -> "Demands":
        """From the id and the size of each service's one demand. They are numbered as they first appear."""
        names, own = list(dict.fromkeys(ids)), np.arange(len(ids), dtype=np.int32)
        if len(names) < len(ids):
            numbers = {name: number for number, name in enumerate(names)}
            own = np.fromiter(map(numbers.__getitem__, ids), np.int32, len(ids))
        sizes = None
        if gbps is not None:
            sizes = np.zeros(len(names))
            sizes[own] = gbps
        return cls(names, sizes, Ragged(np.arange(len(ids) + 1, dtype=np.int64), own), np.ones(len(ids)))

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def first(self) -> Array:
        """The first demand of each service, which its row in a table names."""
        return self.by_service.items[self.by_service.start[:-1]].astype(np.int64)

    def missing(self, rates: Array) -> Array:
        """The Gb/s that each demand lacks if the services have these rates."""
        assert self.gbps is not None
        given = rates[self.by_service.item_rows] * self.share
        left = self.gbps - np.bincount(self.by_service.items, given, len(self))
        return np.where(left > GBPS_TOLERANCE, left, 0.0)

    def of_services(self, chosen: Array) -> "Demands":
        """All the demands, and only these services to carry them."""
        return Demands(self.ids, self.gbps, self.by_service.take(chosen), self.share[self.by_service.positions(chosen)])

    def plus(self, other: "Demands") -> "Demands":
        """Those of these services, and then those of further ones."""
        further = Ragged(other.by_service.start, other.by_service.items + len(self))
        gbps = None if self.gbps is None or other.gbps is None else np.append(self.gbps, other.gbps)
        return Demands([*self.ids, *other.ids], gbps, self.by_service.plus(further), np.append(self.share, other.share))

    def served(self) -> "Demands":
        """Without the demands that have no service. The others are numbered as they first appear."""
        present, first = np.unique(self.by_service.items, return_index=True)
        old, new = present[np.argsort(first)], np.zeros(len(self), np.int32)
        new[old] = np.arange(len(old))
        by_service = Ragged(self.by_service.start, new[self.by_service.items])
        gbps = None if self.gbps is None else self.gbps[old]
        return Demands([self.ids[demand] for demand in old.tolist()], gbps, by_service, self.share)
