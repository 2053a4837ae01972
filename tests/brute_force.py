"""The true optimum of tiny routes, by trying every channel for every hop, and random routes small enough for that.

It shares nothing with the product but the model. About 14 hops on 3 wavelengths take milliseconds.
"""

import random
from collections import defaultdict
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from wdm_algos.model import Disjoint, Link, Network, Node, Options, Plan, Protection, Ragged, Routes, Services


class Optimum(NamedTuple):
    converters: int
    channels: int


def optimum(routes):
    """The best plan's figures in the order of `routes.options.sharing`, or None if the routes do not fit."""
    return _Search(routes).best_figures(converters_allowed=True)


def fewest_wavelengths(routes):
    """The smallest W that carries the routes without converters. The links keep their fibers, but not their W."""
    for width in count(routes.services.kept_wavelength.max(initial=0)):
        links = tuple(replace(link, wavelengths=(width,) * link.fibers) for link in routes.network.links)
        resized = replace(routes, network=replace(routes.network, links=links))
        if _Search(resized).best_figures(converters_allowed=False):
            return int(width)
    raise AssertionError


class _Search:
    def __init__(self, routes):
        self.routes, services = routes, routes.services
        self.offers, self.ties, self.risks = [], [], []
        for service in range(len(services)):
            working, protection = (routes.paths.row(2 * service + role).tolist() for role in (0, 1))
            first = len(self.offers)
            backup_risks = risks_of(routes.network, working, services.disjoint[service])
            for role, arcs in enumerate((working, protection)):
                for position, arc in enumerate(arcs):
                    self.ties.append([len(self.offers) - 1] if position else [])
                    self.offers.append(self.channels_for(2 * service + role, position, arc))
                    self.risks.append(
                        backup_risks if role and services.protection[service] == Protection.SHARED else None
                    )
            if protection and not services.tunable[service]:
                self.ties[first + len(working)].append(first)
                self.ties[-1].append(first + len(working) - 1)
        self.users, self.wavelength, self.best = defaultdict(list), {}, None

    def channels_for(self, path, position, arc):
        services, link = self.routes.services, self.routes.network.links[arc >> 1]
        lane = arc if self.routes.options.directed else arc >> 1
        if services.kept[path >> 1]:
            hop = services.given.start[path] + position
            return [(lane, int(services.kept_fiber[hop]), int(services.kept_wavelength[hop]))]
        return [
            (lane, fiber, wavelength)
            for fiber, size in enumerate(link.wavelengths, 1)
            for wavelength in range(1, size + 1)
            if wavelength not in link.reserved
        ]

    def best_figures(self, converters_allowed):
        self.converters_allowed = converters_allowed
        self.place(0, Optimum(0, 0))
        return self.best

    def rank(self, figures, hop):
        """The least that a plan can come to from here: each unshared hop still to come takes a channel of its own."""
        channels = figures.channels + self.risks[hop:].count(None)
        order = (figures.converters, channels)
        return order[::-1] if self.routes.options.sharing == "max" else order

    def is_free(self, hop, channel):
        mine = self.risks[hop]
        return all(mine and theirs and not mine & theirs for theirs in self.users[channel])

    def place(self, hop, figures):
        if not self.converters_allowed and (figures.converters or self.best):
            return
        if self.best and self.rank(figures, hop) >= self.rank(self.best, len(self.offers)):
            return
        if hop == len(self.offers):
            self.best = figures
            return
        for channel in self.offers[hop]:
            if self.is_free(hop, channel):
                users = self.users[channel]
                self.wavelength[hop] = channel[2]
                changes = sum(self.wavelength[other] != channel[2] for other in self.ties[hop])
                users.append(self.risks[hop])
                self.place(hop + 1, Optimum(figures.converters + changes, figures.channels + (len(users) == 1)))
                users.pop()


def risks_of(network, arcs, disjoint):
    risks = {("link", arc >> 1) for arc in arcs}
    if disjoint & Disjoint.NODE:
        risks |= {("node", network.arc_head[arc]) for arc in arcs[:-1]}
    if disjoint & Disjoint.SRLG:
        risks |= {("group", group) for arc in arcs for group in network.links[arc >> 1].srlg}
    return risks


def simple_paths(network, source, target, visited=()):
    """Every loop-free path, as a list of arcs."""
    if source == target:
        yield []
        return
    for arc in network.arcs_out.row(source).tolist():
        if network.arc_head[arc] not in visited:
            for rest in simple_paths(network, network.arc_head[arc], target, (*visited, source)):
                yield [arc, *rest]


def route_choices(network, source, target, protection, disjoint):
    """Every working path that a service could take, each with every protection path that goes with it."""
    paths = list(simple_paths(network, source, target))
    if protection == Protection.NONE:
        return [(path, []) for path in paths]
    risks = [(path, risks_of(network, path, disjoint)) for path in paths]
    return [(working, backup) for working, cut in risks for backup, also_cut in risks if not cut & also_cut]


SHAPES = ("01 02 03", "01 02 03 12", "01 12 20", "01 12 23 30 02", "01 01 12 20", "01 02 03 12 23 31", "01 12 23 34 40")
FIBERS = ((2,), (2,), (2,), (3,), (1, 1), (2, 1), (1, 2))


def tiny_routes(seed, protections=("none", "dedicated", "shared"), hops=13, uniform=False, **options):
    """Random given routes of at most `hops` hops that fit a small, crowded network.

    Unless it is `uniform` (one fiber of two wavelengths), links differ in fibers and reserve wavelengths.
    """
    rng = random.Random(seed)
    routes = None
    while routes is None or not len(routes.services):
        network = _tiny_network(rng, uniform)
        chosen, routes = [], _routes_of(network, [], Options(**options))
        for _ in range(25):
            source, target = rng.sample(range(len(network.nodes)), 2)
            protection, disjoint = Protection.code(rng.choice(protections)), rng.randrange(4)
            # One-hop services need no converter, and would only fill the links.
            choices = [
                pair
                for pair in route_choices(network, source, target, protection, disjoint)
                if len(pair[0] + pair[1]) > 1
            ]
            if choices:
                service = (source, target, protection, disjoint, rng.random() < 0.25, rng.choice(choices))
                larger = _routes_of(network, [*chosen, service], routes.options)
                if len(larger.paths.items) <= hops and first_fit(larger):
                    chosen, routes = [*chosen, service], larger
    return routes


def _tiny_network(rng, uniform):
    ends, links = rng.choice(SHAPES).split(), []
    for number, (source, target) in enumerate(ends):
        sizes = (2,) if uniform else rng.choice(FIBERS)
        reserved = (rng.randint(1, 3),) if sizes == (3,) and rng.random() < 0.7 else ()
        groups = ("duct",) if rng.random() < 0.25 else ()
        links.append(Link(f"L{number}", int(source), int(target), None, len(sizes), sizes, reserved, groups))
    return Network(tuple(Node(name) for name in sorted(set("".join(ends)))), tuple(links))


def _routes_of(network, chosen, options):
    source, target, protection, disjoint, tunable, pairs = zip(*chosen, strict=True) if chosen else [()] * 6
    paths = Ragged.from_lists(path for pair in pairs for path in pair)
    services = Services.between(source, target, protection=protection, disjoint=disjoint, tunable=tunable, given=paths)
    return given_routes(network, services, options)


def given_routes(network, services, options):
    """The services on their given routes, with no router involved."""
    reason = np.zeros(len(services), np.int8)
    return Routes(network=network, services=services, options=options, paths=services.given, reason=reason)


def first_fit(routes):
    """A valid plan with each hop on its first free channel, kept hops first, or None if that leaves one without."""
    search, chosen = _Search(routes), {}
    kept = routes.services.kept[routes.hop_path >> 1]
    for hop in np.argsort(~kept, kind="stable"):
        chosen[hop] = next((channel for channel in search.offers[hop] if search.is_free(hop, channel)), None)
        if chosen[hop] is None:
            return None
        search.users[chosen[hop]].append(search.risks[hop])
    _, fiber, wavelength = np.array([chosen[hop] for hop in range(len(kept))], np.int32).reshape(-1, 3).T
    return Plan(**routes.as_fields(), fiber=fiber, wavelength=wavelength)
