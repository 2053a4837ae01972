"""Wavelength assignment on fixed routes as an integer program.

A *choice* is a variable that puts a hop on a wavelength. Fibers need no variables, because only their number matters,
except among shared hops: those have a choice for each fiber, told apart by a *rank*, and a *backup channel* variable
says that the fiber is in use. For a block, a choice is its lowest wavelength, and blocks share only with their like.
A *match* variable says that both hops of a tie have one wavelength, which saves a converter.
"""

from functools import cached_property

import numpy as np

from wdm_algos.bounds.ties import backup_calls, kept_of, ties_of
from wdm_algos.model import Array, Ragged, Routes
from wdm_algos.model.ragged import spans
from wdm_algos.solvers.integer_program import Program


class Hops:
    """What the program needs to know of the routes."""

    def __init__(self, routes: Routes) -> None:
        self.routes, self.lane, self.shared = routes, routes.hop_lane, routes.hop_shared
        (self.ties, self.tie_arcs), self.kept = ties_of(routes), kept_of(routes)
        self.callers, self.calls = backup_calls(routes)

    @cached_property
    def rivals(self) -> Ragged:
        """Sets of shared hops on one lane, of which no two may share. None lies within another."""
        order = np.argsort(self.calls, kind="stable")
        groups = np.split(self.callers[order], np.flatnonzero(np.diff(self.calls[order])) + 1) if len(order) else []
        sets: list[list[int]] = []
        within: dict[int, list[set[int]]] = {}
        for group in sorted((group.tolist() for group in groups), key=len, reverse=True):
            members = set(group)
            if not any(members <= larger for larger in within.get(group[0], ())):
                sets.append(group)
                for hop in group:
                    within.setdefault(hop, []).append(members)
        return Ragged.from_lists(sets)

    def entries(self, capacity: Array) -> int:
        """About how many coefficients the program has, without building it."""
        offered, channels = np.count_nonzero(capacity, axis=1), capacity.sum(axis=1, dtype=np.int64)
        choices = np.where(self.shared, channels[self.lane], offered[self.lane])
        return int(choices @ (1 + self.routes.hop_slots) + choices[self.callers].sum() + 2 * choices[self.ties].sum())


class AssignmentProgram:
    """The rules for hops on lanes that offer `capacity[lane, w]`, with no objective yet.

    The `optional` services may be left out. `carried` then has a variable for each service.
    """

    def __init__(self, hops: Hops, capacity: Array, optional: Array | None = None) -> None:
        self.program = Program()
        self.hops, self.capacity, self.width = hops, capacity, capacity.shape[1]
        self._add_choices()
        if optional is None:
            self.add_rows(len(hops.lane), 1, 1, (self.hop, self.choices, 1))
        else:
            self.carried = self._variables(len(optional))
            self.program.lower[self.carried] = ~optional
            wanted = np.arange(len(hops.lane)), self.carried[hops.routes.hop_path >> 1], -1
            self.add_rows(len(hops.lane), 0, 0, (self.hop, self.choices, 1), wanted)
        self._add_backup_channels()
        self._add_capacities()

    def add_rows(
        self, count: int, lower: Array | float, upper: Array | float, *terms: tuple[Array, Array, Array | int]
    ) -> None:
        """Each term has rows, counted within the new ones, a variable for each, and their factor."""
        rows = self.program.rows(count, lower, upper)
        for row, variables, factor in terms:
            self.program.enter(rows[row], variables, factor)

    def _variables(self, count: int) -> Array:
        return self.program.variables(np.zeros(count), upper=1)

    def _add_choices(self) -> None:
        hops, held = self.hops, self.hops.kept.wavelength
        offered, widths = self.capacity[hops.lane], hops.routes.hop_slots
        padded = np.pad(offered, ((0, 0), (0, hops.routes.services.widest)))
        for further in range(1, hops.routes.services.widest):
            offered = np.where(
                widths[:, None] > further, np.minimum(offered, padded[:, further:][:, : self.width]), offered
            )
        slots = np.where(hops.shared[:, None], offered, offered > 0)
        slots[held > 0] = held[held > 0, None] - 1 == np.arange(self.width)
        hop, column = np.nonzero(slots)
        sizes = slots[hop, column]
        self.hop, self.wavelength = np.repeat(hop, sizes), np.repeat(column, sizes)
        self.cell = hops.lane[self.hop].astype(np.int64) * self.width + self.wavelength
        self.rank = spans(np.zeros_like(sizes), sizes)
        kept = held[self.hop] > 0
        sharing = kept & hops.shared[self.hop]
        self.rank[sharing] = self._ranks(self.cell[sharing], hops.kept.fiber[self.hop[sharing]])
        self.choices = self._variables(len(self.hop))
        self.program.lower[self.choices[kept]] = 1

    @staticmethod
    def _ranks(cell: Array, fiber: Array) -> Array:
        """Number the different fibers of each cell from 0."""
        keys, which = np.unique((cell << 16) + fiber, return_inverse=True)
        return (np.arange(len(keys)) - np.searchsorted(keys >> 16, keys >> 16))[which]

    def _add_backup_channels(self) -> None:
        self.sharing = np.flatnonzero(self.hops.shared[self.hop])
        widths = self.hops.routes.hop_slots[self.hop[self.sharing]].astype(np.int64)
        names = (self.cell[self.sharing] << 32) + (widths << 16) + self.rank[self.sharing]
        keys, self.channel_of = np.unique(names, return_inverse=True)
        self.channels, self.channel_cell, self.channel_slots = (
            self._variables(len(keys)),
            keys >> 32,
            keys >> 16 & 0xFFFF,
        )
        rivals = self.hops.rivals
        member = Ragged.from_pairs(self.hop[self.sharing], np.arange(len(self.sharing)), len(self.hops.lane)).take(
            rivals.items
        )
        pairs = rivals.item_rows[member.item_rows].astype(np.int64) * len(keys) + self.channel_of[member.items]
        pairs, row = np.unique(pairs, return_inverse=True)
        in_use = (np.arange(len(pairs)), self.channels[pairs % max(len(keys), 1)], -1)
        self.add_rows(len(pairs), -np.inf, 0, (row, self.choices[self.sharing[member.items]], 1), in_use)

    def _add_capacities(self) -> None:
        alone = ~self.hops.shared[self.hop]
        widths = np.append(self.hops.routes.hop_slots[self.hop[alone]], self.channel_slots)
        cells, row = np.unique(spans(np.append(self.cell[alone], self.channel_cell), widths), return_inverse=True)
        units = np.repeat(np.append(self.choices[alone], self.channels), widths)
        self.add_rows(len(cells), -np.inf, self.capacity.ravel()[cells], (row, units, 1))

    def _sides(self) -> list[tuple[Array, Array]]:
        """For either hop of the ties: its choices, each with a key of the tie and the choice's wavelength."""
        by_hop = Ragged.from_pairs(self.hop, self.choices, len(self.hops.lane))
        sides = (by_hop.take(side) for side in self.hops.ties)
        return [
            (side.item_rows.astype(np.int64) * self.width + self.wavelength[side.items], side.items) for side in sides
        ]

    def add_matches(self) -> Array:
        """The converters are the ties less the sum of these variables."""
        sides = self._sides()
        self.match_keys = keys = np.intersect1d(sides[0][0], sides[1][0])
        matches = self._variables(len(keys))
        for key, choices in sides:
            both = np.isin(key, keys)
            chosen = (np.searchsorted(keys, key[both]), choices[both], -1)
            self.add_rows(len(keys), -np.inf, 0, (np.arange(len(keys)), matches, 1), chosen)
        return matches

    def forbid_converters(self) -> None:
        (first, first_choices), (second, second_choices) = self._sides()
        keys, row = np.unique(np.append(first, second), return_inverse=True)
        self.add_rows(len(keys), 0, 0, (row[: len(first)], first_choices, 1), (row[len(first) :], second_choices, -1))

    def values_of(self, wavelength: Array, fiber: Array) -> Array:
        """The variables' values for hops on these wavelengths (from 0) and fibers. The matches must be there."""
        hops, rank = self.hops, np.zeros(len(fiber), np.int64)
        cell = hops.lane.astype(np.int64) * self.width + wavelength
        # Fibers with a kept hop come first, as they do in the choices of kept hops.
        channel = (cell << 16) + fiber
        later = ~np.isin(channel, channel[hops.kept.wavelength > 0])
        rank[hops.shared] = self._ranks(cell[hops.shared], (fiber + (later << 15))[hops.shared])
        taken = (self.wavelength == wavelength[self.hop]) & (self.rank == rank[self.hop])
        in_use = np.bincount(self.channel_of, taken[self.sharing], len(self.channels)) > 0
        tie, common = np.divmod(self.match_keys, self.width)
        return np.concatenate([taken, in_use, (wavelength[hops.ties[:, tie]] == common).all(axis=0)]).astype(float)

    def assignment_of(self, values: Array) -> tuple[Array, Array]:
        """Each hop's wavelength and its group, as `make_plan` takes them."""
        taken = values[self.choices] > 0.5
        return self.wavelength[taken], np.where(self.hops.shared[self.hop[taken]], self.rank[taken], -1)
