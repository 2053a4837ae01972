"""Restoration on tiny plans, by listing every route, every channel and every place for a converter.

It shares nothing with the product but the model and the formulas of noise and penalties.
"""

import math
from collections import Counter
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from wdm_algos.model import Disjoint, Ragged, RouteRule
from wdm_algos.model.restoration import Events, Outcome, Restoration, Scenarios
from wdm_algos.optics.penalties import link_impairments, penalty_db
from wdm_algos.optics.quality import band_terms, gsnr_db

BORDER_THZ = 191.1  # between the L band and the C band


class Hop(NamedTuple):
    arc: int
    fiber: int
    wavelength: int
    converts: bool  # before this hop


def most_value_up(plan, risk):
    """After this one failure. It is None for the few cases that have too many choices to try."""
    world = World(plan)
    return world.best_value(world.fail(risk)[1])


def restoration_of(plan, series, handled):
    """`handled` has a dict for each failure, from service to its `Outcome` or its new hops."""
    rows = [(failure, service, own[service]) for failure, own in enumerate(handled) for service in sorted(own)]
    paths = [() if isinstance(what, Outcome) else what for *_, what in rows]
    events = [(*row, what if isinstance(what, Outcome) else Outcome.RESTORED) for *row, what in rows]
    failure, service, outcome = np.array(events, np.int32).reshape(-1, 3).T
    arcs, fiber, wavelength, converts = np.array([hop for path in paths for hop in path], np.int32).reshape(-1, 4).T
    return Restoration(
        plan=plan,
        scenarios=series if isinstance(series, Scenarios) else Scenarios.of(series),
        events=Events(failure, service, outcome.astype(np.int8)),
        routes=Ragged.from_sizes([len(path) for path in paths], arcs),
        fiber=fiber,
        wavelength=wavelength,
        regenerated=converts.astype(bool),
    )


class Lightpaths:
    """What the links offer a service, and how far its signal goes."""

    def __init__(self, network, services, options):
        self.network, self.services, self.options = network, services, options
        self.tail, self.head = network.arc_tail.tolist(), network.arc_head.tolist()
        self.widths, self.reach = services.widths.tolist(), services.reach.tolist()
        self.open = [
            [set(range(1, size + 1)) - set(link.reserved) for size in link.wavelengths] for link in network.links
        ]
        if services.modes:
            self.terms = band_terms(network.plant, services.modes, options)
            self.impairments = link_impairments(network.plant, options.span_km)[0]

    def routes(self, source, target, seen=()):
        if source == target:
            yield ()
            return
        for arc, (tail, head) in enumerate(zip(self.tail, self.head, strict=True)):
            if tail == source and head not in seen:
                yield from ((arc, *rest) for rest in self.routes(head, target, (*seen, source)))

    def along(self, service, arcs, may_take=lambda channel: True, may_convert=lambda node: True):
        """Every lightpath on these arcs, those with the fewest converters first."""
        for cuts in sorted(product((False, True), repeat=len(arcs) - 1), key=sum):
            firsts = [0, *(hop for hop, cut in enumerate(cuts, 1) if cut)]
            if all(may_convert(self.tail[arcs[hop]]) for hop in firsts[1:]):
                segments = [
                    list(self._segments(service, arcs[first:end], first > 0, may_take))
                    for first, end in pairwise([*firsts, len(arcs)])
                ]
                yield from (sum(each, ()) for each in product(*segments))

    def _segments(self, service, arcs, is_regenerated, may_take):
        for low in sorted(set().union(*self.open[arcs[0] >> 1])):
            block, offers = set(range(low, low + self.widths[service])), []
            for at, arc in enumerate(arcs):
                fibers = (fiber for fiber, slots in enumerate(self.open[arc >> 1], 1) if block <= slots)
                hops = (Hop(arc, fiber, low, is_regenerated and not at) for fiber in fibers)
                offers.append([hop for hop in hops if all(map(may_take, self.channels(service, [hop])))])
            if all(offers) and self._closes(service, arcs, low):
                yield from product(*offers)

    def _closes(self, service, arcs, low):
        options, links = self.options, [arc >> 1 for arc in arcs]
        foot = options.first_thz + (low - 1.5) * options.spacing_ghz / 1000
        top = foot + self.widths[service] * options.spacing_ghz / 1000
        is_l_band = self.network.offers_l_band and top < BORDER_THZ
        if any("CL"[is_l_band] not in (self.network.links[link].bands or "C") for link in links):
            return False
        if self.km(arcs) > self.reach[service]:
            return False
        if not self.services.has_mode[service]:
            return True
        number = self.services.mode[service]
        mode = self.services.modes[number]
        is_tuned = (mode.min_thz or 0) - 1e-6 <= foot and top <= (mode.max_thz or math.inf) + 1e-6
        if not (is_tuned or (mode.l_band_twin and is_l_band)):
            return False
        penalty = penalty_db(mode, self.impairments[links].sum(axis=0, keepdims=True))[0]
        if mode.osnr_db is None:
            return penalty < math.inf
        gsnr = gsnr_db(self.terms[int(is_l_band), number, links].sum(), mode.gbaud, mode.tx_osnr_db)
        return gsnr >= mode.osnr_db + options.margin_db + penalty

    def km(self, arcs):
        return sum(self.network.links[arc >> 1].length_km for arc in arcs)

    def nodes(self, arcs):
        return [self.tail[arcs[0]], *(self.head[arc] for arc in arcs)]

    def channels(self, service, hops):
        return {
            (hop.arc if self.options.directed else hop.arc >> 1, hop.fiber, hop.wavelength + slot)
            for hop in hops
            for slot in range(self.widths[service])
        }

    def converters(self, hops):
        return {self.tail[hop.arc] for hop in hops if hop.converts}

    def risks(self, arcs, disjoint):
        """The end nodes included."""
        found = {("link", arc >> 1) for arc in arcs}
        if disjoint & Disjoint.NODE:
            found |= {("node", node) for node in self.nodes(arcs)}
        if disjoint & Disjoint.SRLG:
            found |= {("group", name) for arc in arcs for name in self.network.links[arc >> 1].srlg}
        return found


def arcs_in(hops):
    return [hop.arc for hop in hops]


class Owner(NamedTuple):
    """A service or a client, with its rules."""

    kind: str  # "plain", "carrier" or "client"
    legs: list  # of services
    ends: tuple
    value: float
    demand: tuple
    rule: RouteRule
    disjoint: int
    max_ms: float
    max_hops: float
    reach_km: float


def _owners(plan, table, are_clients):
    for row in range(len(table)):
        kind = "client" if are_clients else "carrier" if table.is_for_clients[row] else "plain"
        legs = [plan.services.ids.index(name) for name in table.clients[row].legs] if are_clients else [row]
        value = table.columns.get("value", [None] * len(table))[row]
        if value is None:
            value = table.demand_gbps[row] if are_clients else table.by_mode("gbps")[row] if table.modes else 1.0
        rule, is_kept = table.rules.get(row, RouteRule()), table.kept[row] or table.is_kept_client[row]
        yield Owner(
            kind,
            legs,
            (int(table.source[row]), int(table.target[row])),
            0.0 if kind == "carrier" else float(value),
            (are_clients, table.demand_ids[row]),
            rule,
            int(table.disjoint[row]),
            rule.max_latency_ms or (not is_kept and plan.options.max_latency_ms) or math.inf,
            table.max_hops[row] or math.inf,
            math.inf if table.reach_km is None else np.fmin(table.reach_km[row], math.inf),
        )


class World(Lightpaths):
    """One scenario, from failure to failure."""

    def __init__(self, plan):
        super().__init__(plan.network, plan.services, plan.options)
        converts = plan.starts_segment & (np.diff(plan.hop_path, prepend=-1) == 0)
        columns = plan.paths.items, plan.fiber, plan.wavelength, converts
        hops = list(map(Hop, *(column.tolist() for column in columns)))
        paths = [tuple(hops[first:end]) for first, end in pairwise(plan.paths.start.tolist())]
        self.working, self.backup, self.held = paths[0::2], paths[1::2], paths[0::2]
        self.up = {service: path for service, path in enumerate(self.working) if path}
        self.on_backup, self.failed = set(), set()
        self.own_converters = [self.converters(path) for path in self.working]
        used = Counter(plan.converters.node.tolist())
        self.spare = [max((node.max_converters or 0) - used[at], 0) for at, node in enumerate(plan.network.nodes)]
        self.owners = list(_owners(plan, plan.services, False))
        if plan.clients is not None:
            self.owners += [client for client in _owners(plan, plan.clients, True) if client.legs]

    def value(self, up, riding=None):
        owners = [owner for owner in self.owners if riding is None or riding in owner.legs]
        return sum(owner.value for owner in owners if all(leg in up for leg in owner.legs))

    def fail(self, risk):
        """The services that switch, and the others that are cut. Those are down until `restore` has them."""
        links, nodes = self.network.links, len(self.network.nodes)
        node, kind = risk - len(links), Disjoint.NODE if risk < len(links) + nodes else Disjoint.SRLG
        group = self.network.srlg_names[node - nodes] if node >= nodes else None
        self.failed |= {
            at
            for at, link in enumerate(links)
            if at == risk or node in (link.source, link.target) or group in link.srlg
        }
        cut = [service for service, path in self.up.items() if not self.is_whole(arcs_in(path))]
        cut.sort(
            key=lambda each: (node >= 0 and not self.services.disjoint[each] & kind, -self.value(self.up, each), each)
        )
        self.up = {service: path for service, path in self.up.items() if service not in cut}
        self.on_backup -= set(cut)
        for service in cut:
            backup = self.backup[service]
            taken = set().union(*(self.channels(other, self.backup[other]) for other in self.on_backup))
            if backup and self.is_whole(arcs_in(backup)) and not taken & self.channels(service, backup):
                self.up[service] = backup
                self.on_backup.add(service)
        return [service for service in cut if service in self.up], [
            service for service in cut if service not in self.up
        ]

    def restore(self, new):
        for service, path in new.items():
            own = self.converters(path) - self.converters(self.backup[service])
            for node in own ^ self.own_converters[service]:
                self.spare[node] += -1 if node in own else 1
            self.own_converters[service], self.held[service], self.up[service] = own, path, path

    def is_whole(self, arcs):
        return self.failed.isdisjoint(arc >> 1 for arc in arcs)

    def barred(self, service):
        """The channels that others hold."""
        others = [other for other in range(len(self.held)) if other != service]
        return set().union(*(self.channels(other, self.held[other] + self.backup[other]) for other in others))

    def held_converters(self, service):
        return self.own_converters[service] | self.converters(self.backup[service])

    def lawful_routes(self, service):
        most_hops, most_km = self.options.max_hops or math.inf, self.options.max_km or math.inf
        routes = self.routes(*self.owners[service].ends)
        return [arcs for arcs in routes if self.is_whole(arcs) and len(arcs) <= most_hops and self.km(arcs) <= most_km]

    def ways(self, service):
        """Those that it could take if no other service were restored."""
        barred, held = self.barred(service), self.held_converters(service)
        tests = (lambda channel: channel not in barred), (lambda node: node in held or self.spare[node] > 0)
        paths = (path for arcs in self.lawful_routes(service) for path in self.along(service, arcs, *tests))
        return [path for path in paths if self.keeps_rules({service: path})]

    def have_room(self, new):
        """Whether these new lightpaths, by service, find their channels and converters together."""
        channels = {service: self.channels(service, path) for service, path in new.items()}
        taken = Counter(
            node for each, path in new.items() for node in self.converters(path) - self.held_converters(each)
        )
        return (
            sum(map(len, channels.values())) == len(set().union(*channels.values()))
            and not any(own & self.barred(service) for service, own in channels.items())
            and all(count <= self.spare[node] for node, count in taken.items())
        )

    def keeps_rules(self, new):
        """More services that are up can only break more rules, so a part of a choice may be tested too."""
        up = self.up | new
        alive = [owner for owner in self.owners if all(leg in up for leg in owner.legs)]
        bound = [(owner, new[leg]) for owner in alive for leg in owner.legs if leg in new]
        return all(
            self._keeps_own(owner, path, up) and all(self._is_apart(owner, path, other, up) for other in alive)
            for owner, path in bound
        )

    def _keeps_own(self, owner, path, up):
        """A backup answers to no rule: for hops and via, a leg that has switched may count as its working path."""
        network, arcs = self.network, arcs_in(path)
        names = {network.nodes[node].id for node in self.nodes(arcs)}
        names |= {name for arc in arcs for name in (network.links[arc >> 1].id, *network.links[arc >> 1].srlg)}
        firsts = [0, *(at for at, hop in enumerate(path) if hop.converts), len(path)]
        choices = [{up[leg], self.working[leg] if leg in self.on_backup else up[leg]} for leg in owner.legs]
        return (
            names.isdisjoint(owner.rule.avoid)
            and all(self.km(arcs[first:end]) <= owner.reach_km for first, end in pairwise(firsts))
            and 0.0049 * sum(self.km(arcs_in(up[leg])) for leg in owner.legs) <= owner.max_ms + 1e-12
            and sum(min(map(len, each)) for each in choices) <= owner.max_hops
            and any(self._passes_via(owner, paths) for paths in product(*choices))
        )

    def _passes_via(self, owner, paths):
        nodes = [owner.ends[0]]
        for path in paths:
            own = self.nodes(arcs_in(path))
            nodes += (own if own[0] == nodes[-1] else own[::-1])[1:]
        ahead = (self.network.nodes[node].id for node in nodes)
        return all(name in ahead for name in owner.rule.via)

    def _is_apart(self, owner, path, other, up):
        kinds = {owner.kind, other.kind}
        if owner.demand == other.demand or kinds == {"client", "carrier"}:
            return True
        outsider = "carrier" if "client" in kinds else "client"
        for group in set(owner.rule.groups) & set(other.rule.groups):
            codes = [each.disjoint for each in self.owners if group in each.rule.groups and each.kind != outsider]
            disjoint = np.bitwise_or.reduce(codes)
            theirs = set().union(*(self.risks(arcs_in(up[leg]), disjoint) for leg in other.legs))
            if self.risks(arcs_in(path), disjoint) & theirs - {
                ("node", end) for end in owner.ends if end in other.ends
            }:
                return False
        return True

    def best_value(self, waiting, most_steps=3_000_000):
        """The most that can be up if any of these services are restored, or None if it takes too many steps to tell."""
        best, steps, bits = -1.0, 0, {}
        value = cache(self.value)
        are_tied = any(owner.rule.groups or len(owner.legs) > 1 for owner in self.owners)

        def needs(service, path):
            channels = sum(1 << bits.setdefault(channel, len(bits)) for channel in self.channels(service, path))
            return path, channels, self.converters(path) - self.held_converters(service)

        def go_on(new, left, spare):
            """`left` has the ways that are still open to each service that is undecided."""
            nonlocal best, steps
            left = {service: ways for service, ways in left.items() if ways}
            at_most = value(frozenset((*self.up, *new, *left)))
            if not left:
                best = max(best, at_most)
            if at_most <= best:
                return
            service = min(left, key=lambda each: len(left[each]))
            for path, channels, nodes in left.pop(service):
                steps += 20 + 200 * are_tied + sum(map(len, left.values()))
                if at_most <= best or steps > most_steps:
                    return
                if not are_tied or self.keeps_rules(new | {service: path}):
                    rest = [count - (node in nodes) for node, count in enumerate(spare)]
                    gone = {node for node in nodes if not rest[node]}
                    still = {
                        other: [way for way in ways if not way[1] & channels and gone.isdisjoint(way[2])]
                        for other, ways in left.items()
                    }
                    go_on(new | {service: path}, still, rest)
            go_on(new, left, spare)

        go_on({}, {service: [needs(service, path) for path in self.ways(service)] for service in waiting}, self.spare)
        return None if steps > most_steps else best
