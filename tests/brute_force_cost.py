"""The least whole cost of tiny priced cases, by trying every mode, route, wavelength and fiber, and random such cases.

It shares nothing with the product but the model's data classes.
"""

import math
import random
from dataclasses import replace
from functools import cache
from itertools import combinations, combinations_with_replacement, pairwise, product
from typing import NamedTuple

import numpy as np

from wdm_algos.model import NO_MODE, Disjoint, Link, Mode, Network, Node, Options, Protection, Ragged, Services
from wdm_algos.model.installed import InstalledBase
from wdm_algos.model.prices import Price, Prices, System

# Spans of 80 km, for any rule that aims at 90 and allows 100.
AMPLIFIERS = {80: 0, 160: 1, 240: 2}
# Two bands in five wide slots: 1 and 2 are L, 3 is the gap, and 4 and 5 are C.
BAND_GRID = {"wavelengths": 5, "first_thz": 190.3, "spacing_ghz": 400.0}
KINDS = ("prices", "systems", "protected", "reach", "modes", "bands", "kept")


class Case(NamedTuple):
    network: Network
    services: Services
    options: Options


class Optimum(NamedTuple):
    missing: float  # the services that are blocked, or with modes the Gb/s
    cost: float


def random_case(seed, kind=None):
    """The `kind`, by default each in turn, says what the case is sure to have. Other features come by chance."""
    rng, kind = random.Random(seed), kind or KINDS[seed % len(KINDS)]
    has_modes = kind == "modes" or (kind == "bands" and rng.random() < 0.3)
    protects = kind == "protected" or rng.random() < 0.15
    grid = BAND_GRID if kind == "bands" else {"wavelengths": rng.randint(2, 4) if has_modes else rng.randint(1, 3)}
    options = Options(
        minimize="cost",
        directed=rng.random() < 0.2,
        max_fibers=rng.choice([None, None, None, 1, 2]),
        fibers=rng.choice(["auto"] * 7 + [1]),
        seed=seed,
        **grid,
    )
    has_systems = kind == "systems" or (kind not in ("prices", "bands") and rng.random() < 0.3)
    network = _random_network(rng, 4 if protects else rng.randint(3, 5), has_systems, kind == "bands")
    count = rng.randint(2, 3) if protects or has_modes else rng.randint(3, 5)
    ends = [rng.sample(range(len(network.nodes)), 2) for _ in range(count - (protects and has_modes))]
    fields = {}
    if protects:
        kinds = rng.choice([[Protection.DEDICATED], [Protection.SHARED], [Protection.SHARED], list(Protection)])
        fields["protection"] = [rng.choice(kinds) for _ in ends]
        fields["disjoint"] = rng.choice([Disjoint.LINK, Disjoint.NODE])
        fields["tunable"] = has_modes or rng.random() < 0.5
    if has_modes:
        step = options.spacing_ghz
        near = Mode("near", 200, rng.randint(1, 2) * step, rng.choice([1, 1.5, 3]), rng.choice([160, 240, 400]))
        fields["modes"] = (Mode("far", 100, step, 1.0, rng.choice([240, 480, None])), near)
        fields["mode"] = np.full(len(ends), NO_MODE, np.int32)
        fields["demand_gbps"] = np.array(
            [rng.choice([150, 200, 200 if protects else 300]), 100, 100][: len(ends)], float
        )
    else:
        if kind == "reach" or rng.random() < 0.1:
            fields["reach_km"] = np.full(len(ends), rng.choice([160.0, 240.0, 320.0]))
        if options.wavelengths > 1 and rng.random() < 0.15:
            fields["slots"] = np.array([rng.randint(1, 2) for _ in ends], np.int32)
    case = Case(network, Services.between(*zip(*ends, strict=True), **fields), options)
    return _with_first_route(rng, case) if kind == "kept" else case


def _random_network(rng, size, has_systems, has_bands):
    pairs = [(node, (node + 1) % size) for node in range(size)]
    chords = [pair for pair in combinations(range(size), 2) if 1 < pair[1] - pair[0] < size - 1]
    pairs += rng.sample(chords, min(len(chords), rng.randint(0, 2)))
    unit, has_setups, has_channels = rng.choice([1, 1, 1, 0.001, 1e5]), rng.random() < 0.3, rng.random() < 0.3
    links = []
    for number, pair in enumerate(pairs):
        fields = {"setup_cost": unit * rng.randint(0, 9) * has_setups}
        fields["channel_cost"] = unit * rng.choice([0, 0.5, 1, 2]) * has_channels
        if has_systems and rng.random() < 0.9:
            sizes = sorted(rng.sample(range(1, 5), rng.randint(1, 2)))
            fields["systems"] = tuple(System(f"w{w}", w, unit * (rng.randint(1, 6) + 2 * w)) for w in sizes)
            if rng.random() < 0.2:
                there = System("pre-installed", rng.randint(1, 2), unit * rng.randint(0, 3))
                fields |= {"wavelengths": (there.wavelengths,), "fiber_systems": (there,), "owned_fibers": 1}
        elif rng.random() < 0.15:
            fields["fibers"] = rng.randint(1, 2)
        if has_bands:
            only_c = number and rng.random() < 0.2
            fields |= {"bands": ("C",), "reserved": (1, 2, 3)} if only_c else {"bands": ("C", "L"), "reserved": (3,)}
            fields["reserved"] += (5,) * (rng.random() < 0.5)
        elif rng.random() < 0.1:
            fields["reserved"] = (rng.randint(1, 2),)
        if rng.random() < 0.1:
            fields["max_fibers"] = rng.randint(1, 2)
        links.append(Link(f"L{number}", *pair, float(rng.choice(list(AMPLIFIERS))), **fields))
    offers = {"fiber_km": [0.01, 0.025], "amplifier": [1, 1.5], "degree": [1, 3], "converter": [0.5, 2, 20]}
    if has_bands:
        offers |= {"amplifier_l": [0.5, 2], "degree_l": [0.5, 4]}
    share = 0.3 if has_systems else 0.75
    items = {item: Price(unit * rng.choice(costs)) for item, costs in offers.items() if rng.random() < share}
    return Network(tuple(Node(f"N{node}") for node in range(size)), tuple(links), prices=Prices(items))


def _with_first_route(rng, case):
    """The first service loses its protection and gets a route, on which it is lit if its first fibers allow that."""
    network, services, options = case
    arcs = rng.choice(_paths(network, services.source[0], services.target[0]))
    links, protection = [network.links[arc >> 1] for arc in arcs], np.append(0, services.protection[1:]).astype(np.int8)
    width, given = int(services.widths[0]), Ragged.from_lists([arcs] + [[]] * (2 * len(services) - 1))
    is_lit = sum(link.length_km for link in links) <= services.reach[0] and all(
        not link.reserved and (there := _fibers_there(link, options)) and there[0] >= width for link in links
    )
    ones = np.full(len(arcs), is_lit, np.int32)
    services = replace(services, protection=protection, given=given, installed=InstalledBase(ones, ones))
    return case._replace(services=services)


def _paths(network, source, target, seen=()):
    if source == target:
        return [()]
    ends = [pair for link in network.links for pair in ((link.source, link.target), (link.target, link.source))]
    steps = [(arc, head) for arc, (tail, head) in enumerate(ends) if tail == source and head not in seen]
    return [(arc, *rest) for arc, head in steps for rest in _paths(network, head, target, (*seen, source))]


def _fibers_there(link, options):
    if link.systems or link.fiber_systems:
        return link.wavelengths
    return (options.wavelengths,) * (link.fibers or (1 if options.fibers == "auto" else options.fibers))


class _Hop(NamedTuple):
    lane: int
    width: int
    risks: tuple  # of its working path, if it may share
    is_kept: bool  # then it lies on the first fiber
    wavelength: int = 0  # until it is chosen


class _Service(NamedTuple):
    paths: tuple
    width: int
    risks: tuple
    is_kept: bool
    is_tied: bool  # whether different wavelengths at its ends take a converter
    reach: float
    gbps: float
    at_ends: float
    converter: float


def optimum(network, services, options):
    """The most that can be carried, and then the least cost."""
    return _Search(network, services, options).best


class _Search:
    """Routes come first and wavelengths second. No further choice lowers a cost, so a dear beginning is dropped."""

    def __init__(self, network, services, options):
        self.network, self.services, self.options = network, services, options
        self.link_cost, self.converters = cache(self.link_cost), cache(self.converters)
        self.offers = [self.offers_for(row) for row in range(len(services))]
        self.best = Optimum(math.inf, math.inf)
        self.route(0, 0, (), ((),) * len(network.links))

    def price(self, item):
        items = self.network.prices.items
        return items.get(item, items.get(item.removesuffix("_l"), Price(0))).cost

    def offers_for(self, row):
        """What is then missing, and the services that carry the rest."""
        services, protection = self.services, self.services.protection[row]
        paths = _paths(self.network, services.source[row], services.target[row])
        given = tuple(services.given.row(2 * row).tolist())
        routes = [(given,)] if given else [(path,) for path in paths]
        if protection:
            routes = [(a, b) for a, b in product(paths, paths) if not self.risks(row, a) & self.risks(row, b)]
            routes = [(a, b) for a, b in routes if protection == Protection.SHARED or a < b]
        is_kept, reach = bool(services.kept[row]), services.reach[row]
        is_tied = bool(protection and not services.tunable[row] and not services.modes)
        ways = []
        for route in sorted(routes, key=lambda route: sum(map(len, route))):
            risks = tuple(sorted(self.risks(row, route[0]))) if protection == Protection.SHARED else ()
            way = _Service(
                route, int(services.widths[row]), risks, is_kept, is_tied, reach, 1, 0, self.price("converter")
            )
            ends = 4 if protection == Protection.DEDICATED else 2
            ways += [
                way._replace(
                    width=math.ceil(mode.width_ghz / self.options.spacing_ghz),
                    reach=mode.reach_km or math.inf,
                    gbps=mode.gbps,
                    at_ends=ends * mode.cost,
                    converter=2 * mode.cost,
                )
                for mode in services.modes
            ] or [way]
        ways = [way for way in ways if self.converters(way, None) < math.inf]
        asked = services.demand_gbps[row] if services.modes else 1
        offers = []
        for count in range(is_kept, math.ceil(asked / min((way.gbps for way in ways), default=asked)) + 1):
            for chosen in combinations_with_replacement(ways, count):
                left = asked - sum(way.gbps for way in chosen)
                if all(left + way.gbps > 0 for way in chosen):
                    offers.append((max(left, 0), chosen))
        return sorted(offers, key=lambda offer: offer[0])

    def risks(self, row, path):
        nodes = self.network.arc_tail[list(path[1:])].tolist() if self.services.disjoint[row] == Disjoint.NODE else []
        return {("link", arc >> 1) for arc in path} | {("node", node) for node in nodes}

    def hops(self, way):
        for role, path in enumerate(way.paths):
            for arc in path:
                lane = arc & 1 if self.options.directed else 0
                yield arc >> 1, _Hop(lane, way.width, way.risks if role else (), way.is_kept, int(way.is_kept))

    def converters(self, way, wavelengths):
        """Without wavelengths, the fewest. A regenerator is put off for as long as the reach allows."""
        colours, count, ends = iter(wavelengths or [1] * sum(map(len, way.paths))), 0, []
        for path in way.paths:
            own, km = [next(colours) for _ in path], 0
            ends.append((own[0], own[-1]))
            for arc, (before, now) in zip(path, pairwise([own[0], *own]), strict=True):
                if (length := self.network.links[arc >> 1].length_km) > way.reach:
                    return math.inf
                if before != now or km + length > way.reach:
                    count, km = count + 1, 0
                km += length
        return count + (sum(a != b for a, b in zip(*ends, strict=True)) if way.is_tied else 0)

    def is_better(self, missing, chosen, wavelengths, loads):
        colours = wavelengths + (None,) * (len(chosen) - len(wavelengths))
        cost = sum(
            way.at_ends + way.converter * self.converters(way, own) for way, own in zip(chosen, colours, strict=True)
        )
        cost += sum(self.link_cost(link, tuple(sorted(hops))) for link, hops in enumerate(loads))
        if cost == math.inf or (missing, cost * (1 + 1e-12)) >= self.best:
            return False
        if len(wavelengths) == len(chosen) and self.is_routed:
            self.best = Optimum(float(missing), cost)
        return True

    def route(self, row, missing, chosen, loads):
        self.is_routed = row == len(self.offers)
        if self.is_routed:
            self.colour(missing, chosen, (), loads)
        elif self.is_better(missing, chosen, (), loads):
            for left, ways in self.offers[row]:
                more = list(loads)
                for link, hop in (each for way in ways for each in self.hops(way)):
                    more[link] += (hop,)
                self.route(row + 1, missing + left, chosen + ways, more)

    def colour(self, missing, chosen, wavelengths, loads):
        if not self.is_better(missing, chosen, wavelengths, loads) or len(wavelengths) == len(chosen):
            return
        way = chosen[len(wavelengths)]
        hops = list(self.hops(way))
        steps = [self.placings(link, loads[link], hop) for link, hop in hops]
        for choice in sorted(product(*steps), key=lambda choice: self.converters(way, next(zip(*choice, strict=True)))):
            placed = list(loads)
            for (link, _), (_, own) in zip(hops, choice, strict=True):
                placed[link] = own
            self.colour(missing, chosen, (*wavelengths, tuple(own for own, _ in choice)), placed)

    def placings(self, number, hops, hop):
        """Each wavelength that this one of a link's hops may take, with the hops that the link then has."""
        link, at = self.network.links[number], hops.index(hop)
        widest = max([*_fibers_there(link, self.options), *(system.wavelengths for system in link.systems)])
        for own in [hop.wavelength] if hop.wavelength else range(1, widest - hop.width + 2):
            if not set(range(own, own + hop.width)) & set(link.reserved):
                yield own, tuple(sorted((*hops[:at], hop._replace(wavelength=own), *hops[at + 1 :])))

    def link_cost(self, number, hops):
        """The least, over the wavelengths that are still open and all ways of putting the hops on fibers."""
        link, options = self.network.links[number], self.options
        if open_hops := [hop for hop in hops if not hop.wavelength]:
            placed = self.placings(number, hops, open_hops[0])
            return min((self.link_cost(number, own) for _, own in placed), default=math.inf)
        there = _fibers_there(link, options)
        may_grow = link.systems or (link.fibers is None and options.fibers == "auto")
        most = link.max_fibers or ((options.max_fibers or math.inf) if may_grow else 0)

        def least(fibers, left):
            if not left:
                sizes = there + (None,) * (len(fibers) - len(there))
                return sum(self.fiber_cost(link, size, own) for size, own in zip(sizes, fibers, strict=True))
            hop, tried = left[0], fibers + ((),) * (len(fibers) < most)
            free = [at for at, own in enumerate(tried[: 1 if hop.is_kept else None]) if not _clashes(hop, own)]
            further = ((*fibers[:at], (*tried[at], hop), *fibers[at + 1 :]) for at in free)
            return min((least(own, left[1:]) for own in further), default=math.inf)

        channels = sum(hop.width for hop in hops if not hop.risks)
        fixed = sum(system.cost for system in link.fiber_systems) + link.setup_cost * bool(hops)
        return fixed + channels * link.channel_cost + least(((),) * len(there), hops)

    def fiber_cost(self, link, size, hops):
        """With its shared channels. `size` is None for a fiber that is added."""
        if not hops:
            return 0
        offers = [(each.wavelengths, each.cost) for each in link.systems] or [(self.options.wavelengths, 0)]
        top = max(hop.wavelength + hop.width - 1 for hop in hops)
        cost = min((cost for width, cost in ([(size, 0)] if size else offers) if width >= top), default=math.inf)
        for band in {"_l" if link.bands and hop.wavelength < 3 else "" for hop in hops}:
            cost += AMPLIFIERS[link.length_km] * self.price(f"amplifier{band}") + 2 * self.price(f"degree{band}")
        shared = sum(width for _, width, _ in {(hop.lane, hop.width, hop.wavelength) for hop in hops if hop.risks})
        return cost + link.length_km * self.price("fiber_km") + shared * link.channel_cost


def _clashes(hop, others):
    """Backups share whole blocks, and only if no one failure calls on both."""

    def clash(a, b):
        if a.lane != b.lane or a.wavelength >= b.wavelength + b.width or b.wavelength >= a.wavelength + a.width:
            return False
        shares = a.risks and b.risks and not set(a.risks) & set(b.risks)
        return not (shares and (a.wavelength, a.width) == (b.wavelength, b.width))

    return any(clash(hop, other) for other in others)
