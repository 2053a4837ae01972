"""Every mode, route, segment and wavelength that a service could take, as long as those are few."""

from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from wdm_algos.dimensioning.least_cost.supply import Supply
from wdm_algos.dimensioning.least_cost.traffic import Wants
from wdm_algos.kernels.rules import flat_rules
from wdm_algos.model import Array, Network, Plan, Protection, Ragged
from wdm_algos.model.bands import band_offers
from wdm_algos.model.risks import path_risks
from wdm_algos.optics.line import line_of
from wdm_algos.optics.tuning import block_starts, slot_bands, tunings
from wdm_algos.routing.requests import make_requests
from wdm_algos.routing.route_limits import route_limits

MOST_WANTS = 100
MOST_SEGMENTS = 50_000  # that are listed before the favourites and the shortest are picked
MOST_STEPS = 2000  # of the search for all paths between two nodes
MOST_PATHS = 24  # of one lightpath
MOST_SIZE = 8000  # the hops of all segments, times the slots in which they count
FEWEST_TURNS = 3  # fewer candidates for each want would hardly find anything

Arcs = tuple[int, ...]


class TooManyError(Exception):
    """The input is not tiny."""


class Segment(NamedTuple):
    """The hops from `first` to before `end`, on one wavelength."""

    first: int
    end: int
    wavelength: int  # from 0, and the lowest of its block


class Path(NamedTuple):
    arcs: Arcs
    risks: frozenset[int]
    segments: list[Segment]


class Candidate(NamedTuple):
    want: int
    paths: tuple[Path, ...]  # the working one, and any backup


class Candidates:
    """Where the routes are too many, it takes only the `favourites` and the shortest others, if there are any."""

    def __init__(self, wants: Wants, supply: Supply, kept: Plan, favourites: set[Arcs] | None) -> None:
        if len(wants.services) > MOST_WANTS:
            raise TooManyError
        self.favourites, self.segments_left = favourites, MOST_SIZE if favourites is None else MOST_SEGMENTS
        self.network, self.services = network, services = supply.network, wants.services
        options, slots = supply.options, max(link.widest for link in network.links)
        self.band, self.tunings = slot_bands(network, options, slots), tunings(services, options, slots)
        self.is_open = band_offers(network.links)[self.band].T | (not network.offers_l_band)  # [link, slot]
        for is_open, link in zip(self.is_open, network.links, strict=True):
            is_open[[slot - 1 for slot in link.reserved if slot <= slots]] = is_open[link.widest :] = False
        borders, grain = self._borders(kept), int(np.gcd.reduce(services.widths))
        # Blocks can slide down until each rests on a border or on another. So no other slot begins one, or is fuller.
        self.is_counted = np.isin(np.arange(slots) % grain, borders[:-1] % grain)
        # Backups that pay for their channels gain from meeting, for which each hop may need another wavelength.
        meet = (services.protection == Protection.SHARED).any() and supply.rates.channel.any() and favourites is None
        self.is_tried = self.is_counted & _needed_starts(wants, borders, len(network.links) if meet else 1)
        self.requests = make_requests(network, services, options, route_limits(network, services, options))
        self.rules, self.line = flat_rules(network, services), line_of(network, services.modes, options)
        self._between, self._starts = cache(self._paths_between), cache(self._starts_on)
        self.all = self._in_turns([sorted(self._candidates(want), key=self._rank) for want in range(len(services))])

    def _in_turns(self, by_want: list[list[Candidate]]) -> list[Candidate]:
        """Each want gets one more, for as long as the size allows."""
        taken: list[Candidate] = []
        size = 0
        for turn in range(max(map(len, by_want))):
            more = [own[turn] for own in by_want if turn < len(own)]
            for want, paths in more:
                hops = sum(end - first for path in paths for first, end, _ in path.segments)
                size += hops * self.is_counted[: self.services.widths[want]].sum()
            if size > MOST_SIZE:
                if self.favourites is None or turn < FEWEST_TURNS:
                    raise TooManyError
                break
            taken += more
        return sorted(taken, key=lambda candidate: candidate.want)

    def _rank(self, candidate: Candidate) -> tuple[int, int]:
        routes = [path.arcs for path in candidate.paths]
        return sum(arcs not in (self.favourites or ()) for arcs in routes), sum(map(len, routes))

    def _borders(self, kept: Plan) -> Array:
        """The slots that differ in anything from the one below, and the end."""
        traits = np.vstack([self.band, self.is_open, self.tunings.starts])
        changes = np.flatnonzero((traits[:, 1:] != traits[:, :-1]).any(axis=0)) + 1
        sizes = [size for link in self.network.links for size in link.wavelengths]
        sizes += (system.wavelengths for link in self.network.links for system in link.systems)
        ends = np.append(kept.wavelength, kept.wavelength + kept.hop_slots) - 1
        return np.unique(np.concatenate([[0], changes, sizes, ends]).astype(np.int64))

    def _candidates(self, want: int) -> Iterator[Candidate]:
        protection, working = self.services.protection[want], self._paths(2 * want)
        if protection == Protection.NONE:
            yield from (Candidate(want, (path,)) for path in working)
            return
        seen = set()
        for first, second in product(working, self._paths(2 * want + 1)):
            if not first.risks & second.risks and (second.arcs, first.arcs) not in seen:
                yield Candidate(want, (first, second))
                if protection == Protection.DEDICATED:  # its roles make no difference, so the shorter path works
                    seen.add((first.arcs, second.arcs))

    def _paths(self, lightpath: int) -> list[Path]:
        """The shortest first."""
        want, km = lightpath >> 1, np.nan_to_num(self.network.link_km)
        ends = int(self.services.source[want]), int(self.services.target[want])
        routes = [arcs for arcs in self._between(*ends) if self._allows(lightpath, np.array(arcs))]
        if len(routes) > MOST_PATHS:
            if self.favourites is None:
                raise TooManyError
            routes = sorted(routes, key=lambda arcs: (arcs not in (self.favourites or ()), len(arcs)))[:MOST_PATHS]
        routes.sort(key=lambda arcs: (km[np.array(arcs) >> 1].sum(), len(arcs)))
        risks = path_risks(self.network, Ragged.from_lists(routes), np.full(len(routes), self.services.disjoint[want]))
        paths = (
            Path(arcs, frozenset(risks.row(at).tolist()), self._segments(want, np.array(arcs) >> 1))
            for at, arcs in enumerate(routes)
        )
        return [path for path in paths if path.segments]

    def _paths_between(self, source: int, target: int) -> list[Arcs]:
        found: list[Arcs] = []
        begun: list[tuple[Arcs, tuple[int, ...]]] = [((), (source,))]
        for _ in range(MOST_STEPS):
            if not begun:
                return found
            arcs, nodes = begun.pop()
            if nodes[-1] == target:
                found.append(arcs)
            else:
                begun += (((*arcs, arc), (*nodes, head)) for arc, head in _ways_on(self.network, nodes))
        raise TooManyError

    def _allows(self, lightpath: int, arcs: Array) -> bool:
        requests, rules, head = self.requests, self.rules, self.network.arc_head
        km = np.nansum(self.network.link_km[arcs >> 1])
        if len(arcs) > requests.max_hops[lightpath] or km > requests.max_km[lightpath]:
            return False
        if len(rules.kind):
            ahead, via = iter(head[arcs].tolist()), () if lightpath & 1 else rules.via.row(lightpath >> 1).tolist()
            if np.isin(arcs >> 1, rules.barred.row(lightpath)).any() or not all(node in ahead for node in via):
                return False
        named = head if requests.by_nodes[lightpath] else np.arange(len(head))
        choices = range(*requests.first_choice[lightpath : lightpath + 2])
        return not choices or any(np.array_equal(named[arcs], named[requests.choices.row(at)]) for at in choices)

    def _segments(self, want: int, links: Array) -> list[Segment]:
        """There are none if it has a link that the service cannot cross."""
        row, reach = self.line.noise_rows(self.services)[want], self.line.reach_km(self.services)[want]
        found: list[Segment] = []
        for first in range(len(links)):
            starts = self.is_tried[want] & self.tunings.starts[self.tunings.row[want]]
            for end in range(first + 1, len(links) + 1):
                starts = starts & self._starts(int(links[end - 1]), int(self.services.widths[want]))
                if not (starts.any() and self.line.closes(row, reach, links[first:end])):
                    if end == first + 1:
                        return []
                    break
                found += (Segment(first, end, start) for start in np.flatnonzero(starts).tolist())
        self.segments_left -= len(found)
        if self.segments_left < 0:
            raise TooManyError
        return found

    def _starts_on(self, link: int, width: int) -> Array:
        """A block lies in one band."""
        in_band = (np.append(self.is_open[link] & (self.band == band), False) for band in np.unique(self.band))
        return np.asarray(np.any([block_starts(slots, width)[:-1] for slots in in_band], axis=0))


def _needed_starts(wants: Wants, borders: Array, blocks: int) -> Array:
    """`[want, slot]`. Between two borders: enough for so many `blocks` of each service, and where one would cross."""
    slot, widths, enough = np.arange(borders[-1]), wants.services.widths, np.zeros(len(wants.amount))
    np.maximum.at(enough, wants.need, widths * wants.most[wants.need])
    above = np.searchsorted(borders, slot, "right")
    is_low = slot - borders[above - 1] < blocks * enough.sum() + 2 * (widths.max() - 1)
    return np.asarray(is_low | (borders[above] - slot < widths[:, None]))


def _ways_on(network: Network, nodes: tuple[int, ...]) -> Iterator[tuple[int, int]]:
    arcs = network.arcs_out.row(nodes[-1])
    return (each for each in zip(arcs.tolist(), network.arc_head[arcs].tolist(), strict=True) if each[1] not in nodes)
