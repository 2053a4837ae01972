"""The few columns of each commodity among which its units choose."""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import vstack

from wdm_algos.jit.primitives import FLOATS, upper_halves
from wdm_algos.loading.equilibrium import ColumnTable
from wdm_algos.model import Array, Ragged

_WHOLE = (np.arange(2**15, dtype=np.uint32) << 16).view(np.float32)


class Columns(NamedTuple):
    commodity: Array
    cost: Array  # of one unit
    usage: Any  # [column, resource], in compressed rows
    content: Ragged  # what each column stands for, which only its maker reads

    def take(self, chosen: Array) -> "Columns":
        return Columns(self.commodity[chosen], self.cost[chosen], self.usage[chosen], self.content.take(chosen))

    def plus(self, *others: "Columns") -> "Columns":
        commodity, cost, usage, content = zip(self, *others, strict=True)
        sizes, items = (np.concatenate(each) for each in zip(*((own.sizes, own.items) for own in content), strict=True))
        return Columns(
            np.concatenate(commodity),
            np.concatenate(cost),
            vstack(usage, format="csr"),
            Ragged.from_sizes(sizes, items),
        )


class Pool(NamedTuple):
    """The columns are ordered by commodity, and each commodity has at least one."""

    columns: Columns
    units: Array  # by column
    last_useful: Array  # when it was last offered or tried

    @property
    def load(self) -> Array:
        return np.asarray(self.units @ self.columns.usage, np.float64)

    @property
    def places(self) -> tuple[Array, Array]:
        """The index of each column in a `ColumnTable`."""
        commodity = self.columns.commodity
        return commodity, np.arange(len(commodity)) - np.searchsorted(commodity, commodity)

    def by_place(self, values: Array, otherwise: float, kind: type) -> Array:
        table: Array = np.full((int(self.columns.commodity.max(initial=-1)) + 1, FLOATS), otherwise, kind)
        table[self.places] = values
        return table

    def offered(self, new: Columns, now: float) -> "Pool":
        """Where places run out, the empty columns give way that have been of no use for the longest."""
        columns, count = self.columns.plus(new), np.pad(self.units, (0, len(new.cost)))
        useful = np.append(self.last_useful, np.full(len(new.cost), now))
        # Whole weights make the sum exact, whatever the order of its terms.
        weights = np.random.default_rng(0).integers(2**40, size=columns.usage.shape[1])
        usage = columns.usage.copy()
        usage.data = np.rint(usage.data * 64).astype(np.int64)
        digest = usage @ weights
        order = np.lexsort((columns.cost, digest, columns.commodity))
        # Of those with the same loads, only the cheapest stays.
        starts = np.flatnonzero(np.diff(digest[order], prepend=-1) | np.diff(columns.commodity[order], prepend=-1))
        kept, count, useful = (
            order[starts],
            np.add.reduceat(count[order], starts),
            np.maximum.reduceat(useful[order], starts),
        )
        commodity = columns.commodity[kept]
        rank = np.lexsort((-useful, count == 0, commodity))
        rank = rank[np.arange(len(rank)) - np.searchsorted(commodity, commodity) < FLOATS]
        return Pool(columns.take(kept[rank]), count[rank], useful[rank])

    def within_places(self) -> "Pool":
        """Where a commodity has too many columns, the units of the emptiest go to its fullest."""
        commodity, order = self.columns.commodity, np.lexsort((-self.units, self.columns.commodity))
        first = np.searchsorted(commodity, commodity)
        has_place = np.arange(len(order)) - first < FLOATS
        units = np.bincount(np.where(has_place, order, order[first]), self.units[order], len(order)).astype(np.int64)
        kept = np.sort(order[has_place])
        return Pool(self.columns.take(kept), units[kept], self.last_useful[kept])

    def table(self, toll: Array) -> ColumnTable:
        """`toll` is by resource: see `ColumnTable.guide`."""
        columns, (commodity, place) = self.columns, self.places
        usage, resources, commodities = columns.usage.tocoo(), len(toll), int(commodity[-1]) + 1
        keys, entry = np.unique(commodity[usage.row].astype(np.int64) * resources + usage.col, return_inverse=True)
        owner, resource = (part.astype(np.int32) for part in np.divmod(keys, resources))
        halves = np.zeros((len(keys), FLOATS), np.uint16)
        halves[entry, place[usage.row]] = upper_halves(usage.data)
        return ColumnTable(
            np.searchsorted(owner, np.arange(commodities + 1)).astype(np.uint64),
            self.by_place(columns.cost, 0.0, np.float32),
            self.by_place(columns.cost + columns.usage @ toll, np.inf, np.float32),
            resource.astype(np.uint32),
            owner,
            np.bincount(entry, 1 << place[usage.row], len(keys)).astype(np.int32),
            halves,
            _WHOLE,
            Ragged.from_pairs(resource, np.arange(len(keys)), resources),
        )


def as_held(usage: Any) -> Any:
    """Rounded as a `ColumnTable` holds it: whole numbers up to 256 stay exact."""
    usage.sum_duplicates()
    usage.data = _WHOLE[upper_halves(usage.data)].astype(np.float64)
    return usage
