"""The spectrum of a plan over the years, in which channels change places by ejection chains.

A *channel* is a block on one fiber. A *piece* is the channels that must have one wavelength. A channel is needed from
some year on, and lies on slots that are open by then. Every move leaves the plan valid, and none adds a converter.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from wdm_algos.growth.ejection import CLOSED, FREE, PINNED, Grid, relocate
from wdm_algos.growth.schedule import highest_fibers
from wdm_algos.model import Array, Plan, Protection, Ragged
from wdm_algos.model.bands import BANDS, C_BAND, band_of
from wdm_algos.model.ragged import spans
from wdm_algos.optics.segment_quality import segment_quality
from wdm_algos.optics.tuning import slot_bands, tunings

NEVER = np.iinfo(np.int16).max
# A piece of more channels, as shared backups make them, keeps its wavelength. Its channels change fibers one by one.
LARGEST_PIECE = 40
_CALL_MOVES = 20  # a call from Python takes as long


class Spectrum:
    def __init__(self, plan: Plan, year: Array) -> None:
        """`year` is that of each service. It stays the caller's, who reports its changes to `update`."""
        self.plan, self.year, self.last_year = plan, year, int(year.max())
        self.random = np.random.default_rng(plan.options.seed)
        self.work = 0  # moves, times the slots that each has looked at
        self.ways = 2 if plan.options.directed else 1
        fibers = np.repeat(highest_fibers(plan), self.ways)
        self.rows_of = Ragged.from_sizes(fibers, np.arange(fibers.sum()))
        self.band = slot_bands(plan.network, plan.options, plan.wavelengths_used)

        place = (self.rows_of.start[plan.hop_lane] + plan.fiber - 1) * len(self.band) + plan.wavelength - 1
        places, hop, self.hop_channel = np.unique(place, return_index=True, return_inverse=True)
        self.row, self.slot = np.divmod(places, len(self.band))
        self.lane, self.width, service = plan.hop_lane[hop], plan.hop_slots[hop], plan.hop_path >> 1
        self.users = Ragged.from_pairs(self.hop_channel, service, len(places))
        self.of_service = Ragged.from_pairs(service, self.hop_channel, len(year))
        self.needed = np.minimum.reduceat(year[self.users.items], self.users.start[:-1])

        self._stack(np.setdiff1d(np.arange(len(places)), self.hop_channel[plan.services.kept[service]]))
        self.piece, is_pinned = self._pieces()
        members = Ragged.from_pairs(self.piece, np.arange(len(places)), len(is_pinned))
        weight = members.sizes / self.width[members.items[members.start[:-1]]]
        weight[self.piece[self.hop_channel[plan.services.kept[service]]]] = CLOSED
        owner = np.full((fibers.sum(), len(self.band)), FREE, np.int32)
        channel = np.repeat(np.arange(len(places)), self.width)
        owner[self.row[channel], spans(self.slot, self.width)] = channel
        self.opens = self._first_uses()
        self.grid = Grid(
            *(self.rows_of.start, owner, self.opens),
            *(self.lane, self.width, self.needed, self.piece, self.row, self.slot),
            *(members.start, members.items, weight, *self._rules(is_pinned)),
            ejections=np.zeros(len(weight), np.int32),
            home=np.zeros((len(places), 2), np.int64),
        )

    def _stack(self, free: Array) -> None:
        """Those of these channels that differ only in their fibers exchange them, so that the earliest lies lowest."""
        alike = self.width[free], self.slot[free], self.lane[free]
        self.row[free[np.lexsort((self.needed[free], *alike))]] = self.row[free[np.lexsort((self.row[free], *alike))]]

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

    def _rules(self, is_pinned: Array) -> tuple[Array, Array]:
        """See `Grid.rule` and `Grid.may_start`. A piece stays in its modes' ranges, and in bands in which it closes."""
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
        starts = np.vstack([tuned.starts, self.band == np.arange(len(BANDS))[:, None]])
        holds = np.zeros((len(is_pinned), len(starts)), bool)
        holds[self.piece[self.hop_channel], np.stack(rules)] = True
        distinct, rule = np.unique(holds, axis=0, return_inverse=True)
        return np.where(is_pinned, PINNED, rule.reshape(-1)), np.array([starts[own].all(axis=0) for own in distinct])

    def _first_uses(self) -> Array:
        """`[row, slot]`: the year in which that band of that fiber is lit, or `NEVER` for a slot that it lacks."""
        lit = np.full((len(self.rows_of.items), len(BANDS)), NEVER, np.int16)
        np.minimum.at(lit, (self.row, self.band[self.slot]), self.needed)
        # The C band fills first, so it may open with its fiber.
        lit[:, C_BAND] = np.where(lit[:, C_BAND] < NEVER, lit.min(axis=1), NEVER)
        opens, slots = np.empty((len(lit), len(self.band)), np.int16), np.arange(1, len(self.band) + 1)
        for at, link in enumerate(self.plan.network.links):
            rows = self.link_rows(at)
            offered = (slots <= np.array(link.wavelengths)[: rows.shape[1], None]) & ~np.isin(slots, link.reserved)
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

    def warm_up(self) -> None:
        self._relocate(int(self.grid.weight.argmin()))

    def _relocate(self, piece: int) -> bool:
        if self.grid.weight[piece] == CLOSED:
            return False
        moves = relocate(self.grid, int(piece), int(self.random.integers(2**31)))
        self.work += (abs(moves) + _CALL_MOVES) * len(self.band)
        return moves > 0

    def as_plan(self) -> Plan:
        """A regenerator stays one, even if both of its sides now have the same wavelength."""
        plan, regenerated = self.plan, self.plan.regenerated
        if plan.regenerates.any():
            regenerated = np.zeros(len(plan.fiber), bool) if regenerated is None else regenerated.copy()
            regenerated[plan.converters.after[plan.regenerates]] = True
        fiber, wavelength = (self.row - self.rows_of.start[self.lane] + 1), self.slot + 1
        by_hop = {"fiber": fiber[self.hop_channel], "wavelength": wavelength[self.hop_channel]}
        return replace(plan, regenerated=regenerated, **{name: own.astype(np.int32) for name, own in by_hop.items()})
