"""Random pairs of plans, and a work order carried out step by step. It shares no code with the work order."""

import random
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import networkx
import numpy as np

from tests.random_cases import random_network
from wdm_algos.model import Options, Plan, Ragged, Services
from wdm_io.folder.tables import plan_tables

OTHER = {"working": "protection", "protection": "working"}


class Hop(NamedTuple):
    link: str
    tail: str
    head: str
    fiber: int
    low_ghz: float
    high_ghz: float


def overlap(first, second, directed):
    return any(
        (a.link, a.fiber) == (b.link, b.fiber)
        and (a.tail == b.tail or not directed)
        and (a.low_ghz < b.high_ghz and b.low_ghz < a.high_ghz)
        for a in first
        for b in second
    )


def hop_at(link, tail, head, fiber, thz, ghz):
    return Hop(
        link, tail, head, int(fiber), round(1000 * float(thz) - ghz / 2, 3), round(1000 * float(thz) + ghz / 2, 3)
    )


class Live:
    """The lightpaths that are up, by service and role."""

    def __init__(self, network, directed):
        self.groups, self.directed = {link.id: link.srlg for link in network.links}, directed
        self.lit, self.shared, self.disjoint = {}, set(), {}

    @classmethod
    def of(cls, plan):
        live, tables = cls(plan.network, plan.options.directed), plan_tables(plan)
        for row in tables["hops"].to_pylist():
            fields = (row[name] for name in ("link_id", "from_node", "to_node", "fiber", "frequency_thz"))
            hop = hop_at(*fields, row["slots"] * plan.options.spacing_ghz)
            live.lit.setdefault((row["service_id"], row["role"]), []).append(hop)
        for row in tables["services"].to_pylist():
            live.disjoint[row["service_id"]] = row["disjoint"]
            live.shared |= {(row["service_id"], "protection")} if row["protection"] == "shared" else set()
        return live

    def risks(self, service, role="working"):
        hops, disjoint = self.lit.get((service, role), []), self.disjoint[service]
        nodes = {hop.tail for hop in hops[1:] if "node" in disjoint}
        groups = {group for hop in hops for group in self.groups[hop.link] if "srlg" in disjoint}
        return {hop.link for hop in hops} | nodes | groups

    def rivals(self, path):
        return [
            other for other in self.lit if other != path and overlap(self.lit[path], self.lit[other], self.directed)
        ]

    def clashes(self, service):
        return [
            (path, other)
            for path in ((service, role) for role in OTHER if (service, role) in self.lit)
            for other in self.rivals(path)
            if not {path, other} <= self.shared or self.risks(service) & self.risks(other[0])
        ]


def stated_hops(step, side):
    def each(text):
        return text.split(";") if ";" in text else [text] * len(links)

    nodes, links = step[f"{side}_route"].split(">"), step[f"{side}_links"].split(">")
    thz = each(step[f"{side}_frequencies_thz"] or str(step[f"{side}_frequency_thz"]))
    rows = zip(links, nodes[:-1], nodes[1:], each(step[f"{side}_fiber"]), thz, strict=True)
    return [hop_at(*row, step[f"{side}_width_ghz"]) for row in rows]


def replay(old, new, steps):
    """Every step must find its channels free, and be marked just if a service that stays loses its traffic."""
    live, goal = Live.of(old), Live.of(new)
    live.groups |= goal.groups
    live.disjoint |= goal.disjoint
    on_backup, down = set(), set()
    for number, step in enumerate(steps, 1):
        service, role = path = step["service_id"], step["role"]
        was = live.lit.pop(path, None)
        assert (step["step"], was) == (number, None if step["action"] == "add" else stated_hops(step, "old"))
        if step["action"] != "remove":
            live.lit[path] = stated_hops(step, "new")
            live.shared = live.shared - {path} | goal.shared & {path}
        assert live.clashes(service) == [], step

        def is_usable(each):
            return each in live.lit and not any(rival[0] in on_backup for rival in live.rivals(each))

        carried = was and service not in down and (service in on_backup) == (role == "protection")
        is_cut = carried and (not is_usable(path) or overlap(was, live.lit[path], live.directed))
        is_hit = bool(is_cut and not is_usable((service, OTHER[role])) and service in goal.disjoint)
        assert step["interrupts_traffic"] == is_hit, step
        on_backup.discard(service)
        down.discard(service)
        if (service, "working") not in live.lit:
            (on_backup if is_usable((service, "protection")) else down).add(service)
    assert live.lit == goal.lit


def fewest_interruptions(old, new):
    """Without protection: try every set of lightpaths to take down first, and move the others as they find room."""
    was, goal = Live.of(old), Live.of(new)
    moving = {path for path in was.lit if goal.lit.get(path, was.lit[path]) != was.lit[path]}
    in_place = {path for path in moving if overlap(was.lit[path], goal.lit[path], was.directed)}
    blockers = {a: {b for b in moving - {a} if overlap(goal.lit[a], was.lit[b], was.directed)} for a in moving}

    def works(left):
        while free := {path for path in left if not blockers[path] & left}:
            left = left - free
        return not left

    sets = (set(down) for size in range(len(moving) + 1) for down in combinations(moving, size))
    return min(len(down | in_place) for down in sets if works(moving - down))


def random_pair(seed, protections=(0, 1, 2, 2, 2), services=12):
    """The second plan may lack a link, be on another grid, and leave services and single lightpaths where they are."""
    rng = random.Random(seed)
    network = random_network(rng, rng.randint(3, 5), rng.randint(1, 4), sizes=((3,), (4,), (2, 2)))
    links = tuple(replace(link, reserved=()) for link in network.links)
    asked = [
        (f"s{number}", *rng.sample(range(len(network.nodes)), 2), rng.randrange(4), rng.choice(protections))
        for number in range(services)
    ]
    options, placed = Options(directed=rng.random() < 0.3), {}
    old = _random_plan(rng, replace(network, links=links), asked[1:], options, placed)
    if rng.random() < 0.3:
        options, placed = replace(options, grid="flex"), {}
        links = tuple(replace(link, wavelengths=tuple(4 * size + 2 for size in link.wavelengths)) for link in links)
    links = tuple(rng.sample(links, len(links) - (rng.random() < 0.3)))
    asked = [(*each[:-1], rng.choice(protections)) if rng.random() < 0.15 else each for each in asked[:-1]]
    return old, _random_plan(rng, replace(network, links=links), rng.sample(asked, len(asked)), options, placed)


def _random_plan(rng, network, asked, options, placed):
    """Services that find no room in a few tries are left out. `placed` has and gets the hops of each lightpath."""
    live, graph, carried, rows = Live(network, options.directed), networkx.MultiGraph(), [], []
    graph.add_nodes_from(range(len(network.nodes)))
    graph.add_edges_from((link.source, link.target, link.id) for link in network.links)
    links = {link.id: (number, link) for number, link in enumerate(network.links)}
    for name, source, target, disjoint, protection in asked:
        live.disjoint[name] = ("link", "node", "srlg", "node+srlg")[disjoint]
        live.shared |= {(name, "protection")} if protection == 2 else set()
        slots = rng.randint(3, 5) if options.grid == "flex" else 1
        routes, roles = list(networkx.all_simple_edge_paths(graph, source, target)), list(OTHER)[: 1 + bool(protection)]
        for _ in range(30 if routes else 0):
            own = {}
            for role in roles:
                own[role] = placed.get((name, role))
                if not own[role] or rng.random() < 0.6 or any(hop[2] not in links for hop in own[role]):
                    own[role] = []
                    for edge in rng.choice(routes):
                        sizes = links[edge[2]][1].wavelengths
                        own[role].append((*edge, rng.randint(1, len(sizes)), rng.randint(1, sizes[0] - slots + 1)))
                live.lit[name, role] = [
                    hop_at(link, f"n{a}", f"n{b}", fiber, _centre(options, low, slots), slots * options.spacing_ghz)
                    for a, b, link, fiber, low in own[role]
                ]
            if not live.clashes(name) and not live.risks(name) & live.risks(name, "protection"):
                placed |= {(name, role): hops for role, hops in own.items()}
                carried.append((name, source, target, disjoint, protection, slots))
                rows += own["working"], own.get("protection", [])
                break
            for role in roles:
                del live.lit[name, role]
    ids, source, target, disjoint, protection, slots = zip(*carried, strict=True) if carried else [()] * 6
    arcs = [[2 * links[link][0] + (links[link][1].source != a) for a, _, link, *_ in row] for row in rows]
    fiber, wavelength = (np.array([hop[at] for row in rows for hop in row], np.int32) for at in (3, 4))
    services = Services.between(
        source, target, ids=ids, disjoint=disjoint, protection=protection, slots=np.array(slots, np.int32)
    )
    paths, reason = Ragged.from_lists(arcs), np.zeros(len(ids), np.int8)
    return Plan(
        network=network,
        services=services,
        options=options,
        paths=paths,
        reason=reason,
        fiber=fiber,
        wavelength=wavelength,
    )


def _centre(options, lowest, slots):
    return options.first_thz + (lowest - 1 + (slots - 1) / 2) * options.spacing_ghz / 1000
