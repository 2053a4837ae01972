"""The cheapest packing, by whichever method suits its size."""

import numpy as np

from wdm_algos.grooming.packing.problem import ANY_NUMBER, Items, Offers, Packing, undominated
from wdm_algos.grooming.packing.program import packed_by_program
from wdm_algos.grooming.packing.table import packed_by_table
from wdm_algos.model import Array
from wdm_algos.stop import Stop


class Packer:
    """It remembers what it has solved, because many pairs of nodes pose the same problem, and pose it again."""

    def __init__(self, stop: Stop) -> None:
        self.stop, self.solved = stop, dict[tuple[bytes, ...], Packing]()

    def pack(self, items: Items, offers: Offers) -> Packing:
        """Items that no new bin holds are left out. Kinds come in falling order of their rates."""
        key = tuple(column.tobytes() for column in (*items, *offers))
        if key not in self.solved:
            self.solved[key] = self._pack(items, offers)
        return self.solved[key]

    def _pack(self, items: Items, offers: Offers) -> Packing:
        admits = offers.admits & (offers.room[:, None] >= items.rate)
        admits &= admits[(offers.supply == ANY_NUMBER) & np.isfinite(offers.cost)].any(axis=0) & (items.number > 0)
        useful = undominated(items, offers := offers._replace(admits=admits))
        if not len(useful):
            return Packing(useful, np.zeros((0, len(items.rate)), np.int64), 0.0)
        # Kinds that the same offers admit, at the same rate, are one.
        members: dict[tuple[int, bytes], list[int]] = {}
        for kind in np.flatnonzero(admits.any(axis=0)).tolist():
            members.setdefault((items.rate[kind], admits[useful, kind].tobytes()), []).append(kind)
        first = [kinds[0] for kinds in members.values()]
        merged = Items(items.rate[first], np.array([items.number[kinds].sum() for kinds in members.values()]))
        offers = offers._replace(admits=admits[:, first]).take(useful)
        packing = packed_by_table(merged, offers) or packed_by_program(merged, offers, self.stop)
        packing = packing or _each_kind_alone(merged, offers)
        load = np.zeros((len(packing.offer), len(items.rate)), np.int64)
        for column, kinds in enumerate(members.values()):
            load[:, kinds] = _dealt_out(packing.load[:, column], items.number[kinds])
        return Packing(useful[packing.offer], load, packing.bound)


def _dealt_out(places: Array, numbers: Array) -> Array:
    """`[bin, kind]`, where the kinds take the places of the bins in turn."""
    if len(numbers) == 1:
        return places[:, None]
    reached = np.minimum(np.append(0, np.cumsum(places))[:, None], np.append(0, np.cumsum(numbers)))
    return np.diff(np.diff(reached, axis=0), axis=1)


def _each_kind_alone(items: Items, offers: Offers) -> Packing:
    """For when the solver is stopped before it has anything."""
    holds = np.minimum(np.minimum(offers.room[:, None] // items.rate, offers.ports[:, None]), items.number)
    bins = -(-items.number // np.maximum(holds, 1))
    is_usable = offers.admits & (offers.supply == ANY_NUMBER)[:, None]
    best, kinds = np.where(is_usable, bins * offers.cost[:, None], np.inf).argmin(axis=0), np.arange(len(items.rate))
    kind = np.repeat(kinds, bins[best, kinds])
    full = holds[best[kind], kind]
    number = np.minimum(full, items.number[kind] - full * (np.arange(len(kind)) - np.searchsorted(kind, kind)))
    return Packing(best[kind], (kind[:, None] == kinds) * number[:, None], 0.0)
