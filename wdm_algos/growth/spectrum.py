"""The spectrum of a plan over the years, in which channels change places by ejection chains.

A *channel* is a block on one fiber. A *piece* is the channels that must have one wavelength. A channel is needed from
some year on, and lies on slots that are open by then. Every move leaves the plan valid, and none adds a converter.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from wdm_algos.model import Array, Plan, Protection, Ragged
from wdm_algos.model.bands import BANDS, band_of
from wdm_algos.model.fibers import fiber_counts
from wdm_algos.model.ragged import spans
from wdm_algos.optics.segment_quality import segment_quality
from wdm_algos.optics.tuning import slot_bands, tunings

NEVER = np.iinfo(np.int16).max
FREE = -1
# A piece of more channels, as shared backups make them, keeps its wavelength. Its channels change fibers one by one.
LARGEST_PIECE = 40
LONGEST_CHAIN = 40
_CLOSED = 1e12


class Spectrum:
    """Each fiber of each lane is a *row* of slots, which count from 0."""

    def __init__(self, plan: Plan, year: Array) -> None:
        """`year` is that of each service. It stays the caller's, who reports its changes to `update`."""
        self.plan, self.year, self.last_year = plan, year, int(year.max())
        self.random, self.moves = np.random.default_rng(plan.options.seed), 0
        self.ways = 2 if plan.options.directed else 1
        fibers = np.repeat(fiber_counts(plan.network), self.ways)
        self.rows_of = Ragged.from_sizes(fibers, np.arange(fibers.sum()))
        self.band = slot_bands(plan.network, plan.options, plan.wavelengths_used)

        place = (self.rows_of.start[plan.hop_lane] + plan.fiber - 1) * len(self.band) + plan.wavelength - 1
        places, hop, self.hop_channel = np.unique(place, return_index=True, return_inverse=True)
        self.row, self.slot = np.divmod(places, len(self.band))
        self.lane, self.width, service = plan.hop_lane[hop], plan.hop_slots[hop], plan.hop_path >> 1
        self.users = Ragged.from_pairs(self.hop_channel, service, len(places))
        self.of_service = Ragged.from_pairs(service, self.hop_channel, len(year))
        self.needed = np.minimum.reduceat(year[self.users.items], self.users.start[:-1])

        self.piece, is_pinned = self._pieces()
        self.of_piece = Ragged.from_pairs(self.piece, np.arange(len(places)), len(is_pinned))
        self.may_start, self.start_row = self._starts(is_pinned)
        # What it costs to eject each piece, for each of its slots. The last entry is that of `FREE`.
        self.weight = np.append(self.of_piece.sizes / self.width[self.of_piece.items[self.of_piece.start[:-1]]], 0)
        self.weight[self.piece[self.hop_channel[plan.services.kept[service]]]] = _CLOSED
        self.owner = np.full((fibers.sum(), len(self.band)), FREE, np.int32)
        self.owner[self._cells(np.arange(len(places)))] = np.repeat(self.piece, self.width)
        self.opens = self._first_uses()

    def _pieces(self) -> tuple[Array, Array]:
        """The piece of each channel, and whether each piece must keep its wavelength."""
        plan, start = self.plan, self.plan.paths.start
        inner = np.flatnonzero(~plan.starts_segment)
        tied = 2 * np.flatnonzero((plan.paths.sizes[1::2] > 0) & ~plan.services.tunable)
        first = np.concatenate([inner - 1, start[tied], start[tied + 1] - 1])
        second = np.concatenate([inner, start[tied + 1], start[tied + 2] - 1])
        same, count = plan.wavelength[first] == plan.wavelength[second], len(self.row)
        pairs = self.hop_channel[first[same]], self.hop_channel[second[same]]
        piece = connected_components(coo_array((np.ones(same.sum()), pairs), (count, count)), directed=False)[1]
        sizes, lanes = np.bincount(piece), len(self.rows_of.sizes)
        distinct = np.bincount(np.unique(piece.astype(np.int64) * lanes + self.lane) // lanes)
        is_split = ((sizes > LARGEST_PIECE) | (distinct < sizes))[piece]
        names, piece = np.unique(np.where(is_split, count + np.arange(count), piece), return_inverse=True)
        return piece, names >= count

    def _starts(self, is_pinned: Array) -> tuple[Array, list[tuple[int, ...]]]:
        """`[row, slot]`: whether a block may begin there. And for each piece, the rows that hold for it."""
        plan, services = self.plan, self.plan.services
        tuned, service = tunings(services, plan.options, len(self.band)), plan.hop_path >> 1
        rules = [tuned.row[service], np.zeros(len(service), np.int64)]
        if services.modes and plan.network.offers_l_band:
            other = segment_quality(plan, other_band=True)
            # A shared backup uses the transceivers of its working path, which tune over one band.
            stays = (services.protection == Protection.SHARED)[service]
            stays[other.first_hop[other.margin_db < 0]] = True
            own = band_of(plan.network, plan.options, plan.wavelength, plan.hop_slots)
            rules[1] = np.where(stays, len(tuned.starts) + own, 0)
        piece, rows = self.piece[self.hop_channel], [set[int]() for _ in is_pinned]
        for each, row in zip(np.tile(piece, 2).tolist(), np.concatenate(rules).tolist(), strict=True):
            rows[each].add(row)
        starts = np.vstack([tuned.starts, self.band == np.arange(len(BANDS))[:, None]])
        return starts, [() if pinned else tuple(own) for own, pinned in zip(rows, is_pinned.tolist(), strict=True)]

    def _first_uses(self) -> Array:
        """`[row, slot]`: the year in which that band of that fiber is lit, or `NEVER` for a slot that it lacks."""
        lit = np.full((len(self.owner), len(BANDS)), NEVER, np.int16)
        np.minimum.at(lit, (self.row, self.band[self.slot]), self.needed)
        opens, slots = np.empty(self.owner.shape, np.int16), np.arange(1, len(self.band) + 1)
        for at, link in enumerate(self.plan.network.links):
            rows = self.link_rows(at)
            offered = (slots <= np.array(link.wavelengths)[:, None]) & ~np.isin(slots, link.reserved)
            opens[rows] = np.where(offered, lit[rows].min(axis=0, initial=NEVER)[:, self.band], NEVER)
        return opens

    def link_rows(self, link: int) -> Array:
        """`[lane, fiber]`."""
        first, end = self.rows_of.start[[link * self.ways, (link + 1) * self.ways]]
        return np.arange(first, end).reshape(self.ways, (end - first) // self.ways)

    def update(self, service: int) -> None:
        """After a change of its year."""
        for channel in self.of_service.row(service).tolist():
            self.needed[channel] = self.year[self.users.row(channel)].min()

    def is_early(self, channels: Array) -> Array:
        """Whether each is needed before its slots are open."""
        return self.needed[channels] < self.opens[self.row[channels], self.slot[channels]]

    def settle(self, channels: Array) -> bool:
        """Move those of them that are early. False if one finds no place."""
        early = channels[self.is_early(channels)].tolist()
        return all(not self.is_early(np.array([each]))[0] or self._relocate(self.piece[each]) for each in early)

    def _relocate(self, piece: int) -> bool:
        """It takes the best place and ejects those that are there, which do the same. Or else nothing changes."""
        if self.weight[piece] >= _CLOSED:
            return False
        before: dict[int, tuple[Array, Array, float]] = {}
        homeless: list[int] = []

        def lift(each: int) -> None:
            own = self.of_piece.row(each)
            before.setdefault(each, (self.row[own], self.slot[own], self.weight[each]))
            self.owner[self._cells(own)] = FREE
            homeless.append(each)

        lift(piece)
        for _ in range(LONGEST_CHAIN):
            if not homeless or (place := self._best_place(homeless[-1])) is None:
                break
            own = self.of_piece.row(moved := homeless.pop())
            self.row[own], self.slot[own] = place
            for other in set(self.owner[cells := self._cells(own)].tolist()) - {FREE}:
                lift(other)
            self.owner[cells] = moved
            self.weight[moved] *= 8  # so that the chain does not turn in a circle
        for each, (_, _, weight) in before.items():
            self.weight[each] = weight
            if homeless and each not in homeless:
                self.owner[self._cells(self.of_piece.row(each))] = FREE
        for each, (rows, slots, _) in before.items() if homeless else ():
            own = self.of_piece.row(each)
            self.row[own], self.slot[own] = rows, slots
            self.owner[self._cells(own)] = each
        return not homeless

    def _best_place(self, piece: int) -> tuple[Array, int] | None:
        """The row of each of its channels, and their slot, at which the least is ejected."""
        self.moves += 1
        own = self.of_piece.row(piece)
        start, lane, width, now = self.rows_of.start, self.lane[own], self.width[own[0]], self.slot[own[0]]
        fibers = start[lane + 1] - start[lane]
        rows, first = spans(start[lane], fibers), np.cumsum(fibers) - fibers
        owner, opens, needed = self.owner[rows], self.opens[rows], np.repeat(self.needed[own], fibers)[:, None]
        # What is needed late has more places to go to. And it leaves the slots that open early to others.
        lateness = self.needed[self.of_piece.items[self.of_piece.start[np.maximum(owner, 0)]]]
        cost = np.minimum(self.weight[owner], _CLOSED) * (2 + self.last_year - lateness) + 0.01 * (needed - opens)
        cost[opens > needed] = _CLOSED
        if width > 1:
            cost = sum(cost[:, step : cost.shape[1] + 1 - width + step] for step in range(width))
        total = np.minimum.reduceat(cost, first).sum(axis=0) * (1 + 0.2 * self.random.random(cost.shape[1]))
        if rules := self.start_row[piece]:
            total[now] = total[now] / 4 if total[now] < _CLOSED else total[now]  # others need only change fibers
            total[~self.may_start[list(rules), : len(total)].all(axis=0)] = np.inf
            now = total.argmin()
        if total[now] >= _CLOSED:
            return None
        return rows[np.lexsort((cost[:, now], np.repeat(first, fibers)))[first]], now

    def _cells(self, channels: Array) -> tuple[Array, Array]:
        width = self.width[channels]
        return np.repeat(self.row[channels], width), spans(self.slot[channels], width)

    def as_plan(self) -> Plan:
        """A regenerator stays one, even if both of its sides now have the same wavelength."""
        plan, regenerated = self.plan, self.plan.regenerated
        if plan.regenerates.any():
            regenerated = np.zeros(len(plan.fiber), bool) if regenerated is None else regenerated.copy()
            regenerated[plan.converters.after[plan.regenerates]] = True
        fiber, wavelength = (self.row - self.rows_of.start[self.lane] + 1), self.slot + 1
        by_hop = {"fiber": fiber[self.hop_channel], "wavelength": wavelength[self.hop_channel]}
        return replace(plan, regenerated=regenerated, **{name: own.astype(np.int32) for name, own in by_hop.items()})
