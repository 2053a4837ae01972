"""Tiny, crowded plans on which the services that a failure cuts compete for channels and converters.

They are laid out at random rather than planned, so that they waste spectrum and converters as a live network does.
"""

import random
from dataclasses import replace
from itertools import islice

import numpy as np

from tests.brute_force_restoration import Lightpaths, World, arcs_in
from wdm_algos.model import (
    NO_MODE,
    Demands,
    InstalledBase,
    Link,
    Mode,
    Network,
    Node,
    Options,
    Plan,
    Protection,
    Ragged,
    RouteRule,
    Services,
)
from wdm_algos.model.clients import NOT_FOR_CLIENTS, Client
from wdm_algos.model.modes import Penalties
from wdm_algos.optics.quality import gsnr_db, link_terms
from wdm_algos.verify import verify
from wdm_io.network.band_grid import SLOTS, TOP
from wdm_io.network.grids import BAND_GRID

# The share of the cases that have each feature.
FEATURES = {
    **{"widths": 0.35, "fibers": 0.3, "directed": 0.2, "protection": 0.5, "converters": 0.65, "reach": 0.25},
    **{"modes": 0.45, "bands": 0.15, "clients": 0.25, "rules": 0.35, "groups": 0.3, "limits": 0.2, "kept": 0.15},
    "any groups": 0.2,
}
VALUES = (None, 0.0, 1.0, 2.0, 3.0, 5.0, 8.0, 13.0)


def features_of(seed):
    rng = random.Random(f"features {seed}")
    has = {name for name, share in FEATURES.items() if rng.random() < share}
    return has | {"modes"} if has & {"bands", "clients"} else has


def contested_plan(seed):
    rng, has = random.Random(seed), features_of(seed)
    options = Options(directed="directed" in has, grooming="hubs")
    if "modes" in has:
        options = replace(options, equipment="modes.csv", **(BAND_GRID._asdict() if "bands" in has else {}))
    network = _network(rng, has)
    plan = _laid_out(rng, has, network, _services(rng, has, network, options), options)
    if "clients" in has:
        plan = _with_clients(rng, plan)
    verify(plan).raise_on_fault()
    changes = [_keep] * ("kept" in has) + [_limit] * 3 * ("limits" in has)
    changes += [_rule] * 7 * ("rules" in has) + [_group] * 5 * ("groups" in has)
    changes += [_any_group] * 5 * ({"any groups", "clients"} <= has)
    for change in changes:
        if not verify(changed := change(rng, plan)).faults:
            plan = changed
    return plan


def may_be_stricter(seed, plan):
    """Whether the search may refuse lawful routes.

    It shares out the rules of a client with several legs among them, and keeps them even as that client is lost.
    """
    clients = plan.clients
    if clients is None:
        return False
    has_rules = clients.is_steered | clients.has_reach | (clients.max_hops > 0)
    has_rules |= ~np.isnan(clients.max_latency_ms) | bool(plan.options.max_latency_ms)
    return "any groups" in features_of(seed) or bool((has_rules & (np.bincount(plan.legs.client) > 1)).any())


def telling_risks(plan):
    """Of each kind of risk, the one after which the most services wait for a route and could have one."""
    links, nodes, groups = (len(getattr(plan.network, name)) for name in ("links", "nodes", "srlg_names"))

    def hopeful(risk):
        world = World(plan)
        return sum(bool(world.lawful_routes(service)) for service in world.fail(risk)[1])

    kinds = range(links), range(links, links + nodes), range(links + nodes, links + nodes + groups)
    return [max(kind, key=hopeful) for kind in kinds if kind]


def _network(rng, has):
    """The first link is a trunk, whose services the others cannot all take."""
    count = rng.randint(4, 6)
    ends = [(node, (node + 1) % count) for node in range(count)]
    ends += [rng.sample(range(count), 2) for _ in range(rng.randint(2, 4))]
    size, links = rng.randint(5, 7) if "widths" in has else rng.randint(2, 4), []
    for number, pair in enumerate(ends):
        sizes = (size - 1, size // 2) if "fibers" in has and rng.random() < 0.4 else (size,)
        sizes = sizes if number else (size,) * 2
        reserved = (rng.randint(1, size),) if rng.random() < 0.2 else ()
        groups = tuple(name for name in ("duct", "bridge") if rng.random() < 0.2)
        link = Link(
            f"L{number}", *pair, 100.0 * rng.randint(1, 4 if number else 2), len(sizes), sizes, reserved, groups
        )
        if "bands" in has:
            bands = rng.choice([("C", "L")] * 3 + [("C",), ("L",)]) if number else ("C", "L")
            slots = {"C": SLOTS["C"][: size // 2 + 1], "L": SLOTS["L"][-(size // 2) :]}
            closed = set(range(1, TOP + 1)).difference(*(slots[band] for band in bands))
            link = replace(link, bands=bands, wavelengths=(TOP,) * link.fibers, reserved=tuple(sorted(closed)))
        links.append(link)
    return Network(tuple(Node(f"n{node}") for node in range(count)), tuple(links))


def _mode(rng, has, options, number):
    slots, spacing = rng.randint(1, 3) if "widths" in has else 1, options.spacing_ghz
    mode = Mode(f"m{number}", 100.0 * (number + 1), slots * spacing, reach_km=rng.choice((None, None, 600.0)))
    if rng.random() < 0.7:
        gbaud = 0.8 * mode.width_ghz
        noise = link_terms(np.array([100.0]), 0.2, gbaud, 0.8, options)[0] * rng.uniform(4.5, 11)
        mode = replace(mode, gbaud=gbaud, osnr_db=float(gsnr_db(noise, gbaud, mode.tx_osnr_db)) - options.margin_db)
        if rng.random() < 0.4:
            mode = replace(mode, penalties=Penalties(((4000.0, 0.0), (rng.choice((9000.0, 14000.0)), 0.5))))
    if rng.random() < 0.4:
        lowest = rng.randint(0, 1) + (SLOTS["C"][0] if "bands" in has else 1)
        foot = options.first_thz + (lowest - 1.5) * spacing / 1000
        top = foot + (slots + rng.randint(1, 3)) * spacing / 1000
        mode = replace(mode, min_thz=foot, max_thz=top, l_band_twin="bands" in has and rng.random() < 0.6)
    return mode


def _services(rng, has, network, options):
    """Many have the same ends, so that one failure cuts several."""
    count, pairs = rng.randint(7, 13), [rng.sample(range(len(network.nodes)), 2) for _ in range(rng.randint(3, 8))]

    def each(*choices, dtype=np.int32):
        return np.array(rng.choices(choices, k=count), dtype)

    pairs += [rng.sample((0, 1), 2), [0, 2]]
    fields = {"columns": {"value": rng.choices(VALUES, k=count)}, "tunable": each(0, 1, dtype=bool)}
    if "widths" in has:
        fields["slots"] = each(1, 2, 2, 3)
    if "reach" in has:
        fields["reach_km"] = each(400, 500, 700, np.nan, dtype=float)
    if "modes" in has:
        modes, mode = tuple(_mode(rng, has, options, number) for number in range(3)), each(0, 1, 2)
        fields |= {"modes": modes, "mode": mode, "tunable": True, "demand_gbps": 100.0 * (mode + 1)}
        fields["slots"] = np.array([own.slots(options.spacing_ghz) for own in modes], np.int32)[mode]
    protection = each(0, 0, 0, 1, 2, 2, 2) if "protection" in has else 0
    source, target = zip(*rng.choices(pairs, k=count), strict=True)
    return Services.between(source, target, protection=protection, disjoint=each(0, 0, 0, 1, 2, 3), **fields)


def _laid_out(rng, has, network, services, options):
    """A service that finds no working path is left out, and one that finds no backup asks for none."""
    offer, users, paths = Lightpaths(network, services, options), {}, {}

    def place(service, routes, may_take, pull=0):
        for arcs in sorted(routes, key=lambda arcs: len(arcs) + 2 * rng.random() - pull * (min(arcs) >> 1 == 0)):
            sites = {node for node in offer.nodes(arcs) if "converters" in has and rng.random() < 0.6}
            if found := list(islice(offer.along(service, arcs, may_take, sites.__contains__), 40)):
                sharing = [path for path in found if not offer.channels(service, path).isdisjoint(users)]
                return rng.choice(sharing or found)
        return ()

    for service, (source, target) in enumerate(zip(services.source.tolist(), services.target.tolist(), strict=True)):
        routes, disjoint = list(offer.routes(source, target)), services.disjoint[service]
        if not (working := place(service, routes, lambda channel: channel not in users, rng.choice((0, 2, 3)))):
            continue
        risks = offer.risks(arcs_in(working), disjoint) - {("node", source), ("node", target)}
        # What a backup holds against others: its risks, and its width, since those that share have the same block.
        claim = (risks, offer.widths[service]) if services.protection[service] == Protection.SHARED else None

        def may_join(channel, claim=claim):
            return all(claim and other and not claim[0] & other[0] for other in users.get(channel, ()))

        apart = [arcs for arcs in routes if services.protection[service] and not offer.risks(arcs, disjoint) & risks]
        backup = place(service, apart, may_join)
        blocks = {frozenset(offer.channels(service, [hop])) for hop in backup}
        others = {frozenset(offer.channels(each, [hop])) for each, own in paths.items() for hop in own[1]}
        paths[service] = working, () if any(a & b and a != b for a in blocks for b in others) else backup
        for path, own in zip(paths[service], (None, claim), strict=True):
            for channel in offer.channels(service, path):
                users.setdefault(channel, []).append(own)
    services, rows = services.take(np.array(list(paths), np.int64)), [path for pair in paths.values() for path in pair]
    _, fiber, wavelength, converts = np.array([hop for path in rows for hop in path], np.int32).reshape(-1, 4).T.copy()
    # As in a planned network, only a service with a reach is regenerated on its own wavelength.
    may_regenerate = np.repeat(np.repeat(services.has_reach, 2), [len(path) for path in rows])
    plan = Plan(
        network=network,
        services=replace(services, protection=services.protection * np.array(list(map(bool, rows[1::2])), bool)),
        options=options,
        paths=Ragged.from_lists(map(arcs_in, rows)),
        reason=np.zeros(len(services), np.int8),
        fiber=fiber,
        wavelength=wavelength,
        regenerated=converts.astype(bool) & may_regenerate,
    )
    used = np.bincount(plan.converters.node, minlength=len(network.nodes)).tolist()
    spare = [rng.choice((None, 0, 1, 1, 2)) if "converters" in has else None for _ in used]
    most = [None if more is None else count + more for count, more in zip(used, spare, strict=True)]
    nodes = tuple(replace(node, max_converters=own) for node, own in zip(network.nodes, most, strict=True))
    return replace(plan, network=replace(network, nodes=nodes))


def _with_clients(rng, plan):
    services, chains = plan.services, []
    carriers = [service for service in range(len(services)) if rng.random() < 0.8]
    ends = list(zip(services.source.tolist(), services.target.tolist(), strict=True))
    rides = [(each, *ends[each][::way]) for each in carriers for way in ((1,) if plan.options.directed else (1, -1))]
    for _ in range(rng.randint(4, 10) if rides else 0):
        first, *stops = rng.choice(rides)
        legs = [first]
        while len(legs) < 3 and rng.random() < 0.5:
            if onward := [ride for ride in rides if ride[1] == stops[-1] and ride[2] not in stops]:
                leg, _, node = rng.choice(onward)
                legs, stops = [*legs, leg], [*stops, node]
        chains.append((stops[0], stops[-1], legs))
    if not chains:
        return plan
    source, target, legs = zip(*chains, strict=True)
    clients = Services.between(
        source,
        target,
        ids=[f"c{number}" for number in range(len(legs))],
        disjoint=rng.choices((0, 0, 1, 2), k=len(legs)),
        modes=services.modes,
        mode=np.full(len(legs), NO_MODE, np.int32),
        demand_gbps=np.full(len(legs), 10.0),
        columns={"value": rng.choices(VALUES, k=len(legs))},
        clients={at: Client("10GE", f"c{at}", tuple(services.ids[leg] for leg in own)) for at, own in enumerate(legs)},
    )
    riders = np.bincount([leg for own in legs for leg in own], minlength=len(services))
    is_carrier = np.isin(np.arange(len(services)), carriers)
    services = replace(
        services,
        client_count=np.where(is_carrier, riders, NOT_FOR_CLIENTS).astype(np.int32),
        demands=Demands.named(services.ids, np.where(is_carrier, 10.0 * riders, services.demand_gbps)),
    )
    return replace(plan, services=services, clients=clients)


def _keep(rng, plan):
    """Every route becomes a given one, and about half of the services are lit."""
    is_lit = np.array([rng.random() < 0.5 for _ in plan.reason], bool)[plan.hop_path >> 1]
    installed = InstalledBase(plan.fiber * is_lit, plan.wavelength * is_lit, plan.regenerated & is_lit)
    return replace(plan, services=replace(plan.services, given=plan.paths, installed=installed))


def _limit(rng, plan):
    limits = {"max_hops": (2, 3, 4), "max_km": (700.0, 1000.0), "max_latency_ms": (3.5, 5.0), "max_stretch": (2.0, 4.0)}
    name = rng.choice(list(limits))
    return replace(plan, options=replace(plan.options, **{name: rng.choice(limits[name])}))


def _table(rng, plan):
    return "clients" if plan.clients is not None and rng.random() < 0.7 else "services"


def _with_rule(rng, plan, name, change):
    table = getattr(plan, name)
    if not len(table):
        return plan
    row = rng.randrange(len(table))
    return replace(plan, **{name: change(table, row, table.rules.get(row, RouteRule()))})


def _rule(rng, plan):
    """The plan may well break it. Then it is dropped."""
    network = plan.network
    nodes = [node.id for node in network.nodes]

    def change(table, row, rule):
        kind, is_row = rng.choice(("ms", "via", "via", "avoid", "hops", "reach")), np.arange(len(table)) == row
        inner = [name for at, name in enumerate(nodes) if at not in (table.source[row], table.target[row])]
        if kind == "hops":
            return replace(table, max_hops=np.where(is_row, rng.randint(2, 4), table.max_hops).astype(np.int32))
        if kind == "reach":
            others = np.nan if table.reach_km is None else table.reach_km
            return replace(table, reach_km=np.where(is_row, rng.choice((400.0, 600.0)), others))
        stated = {
            "ms": {"max_latency_ms": 0.49 * rng.randint(4, 10) + 0.1},
            "via": {"via": tuple(rng.sample(inner, rng.choice((1, 1, 2))))},
            "avoid": {"avoid": (rng.choice([*inner, *(link.id for link in network.links), *network.srlg_names]),)},
        }
        return replace(table, rules={**table.rules, row: replace(rule, **stated[kind])})

    return _with_rule(rng, plan, _table(rng, plan), change)


def _joining(name):
    def change(table, row, rule):
        return replace(table, rules={**table.rules, row: replace(rule, groups=tuple(sorted({*rule.groups, name})))})

    return change


def _group(rng, plan):
    """As the planner has them: a client in a group has one leg, whose service is in that group too."""
    join = _joining(rng.choice("ab"))
    for service in rng.sample(range(len(plan.services)), min(len(plan.services), 2)):
        services, clients, legs = plan.services, plan.clients, plan.legs
        if services.is_for_clients[service]:
            riders = [at for at in legs.client[legs.service == service].tolist() if len(clients.clients[at].legs) == 1]
            if not riders:
                continue
            client = rng.choice(riders)
            disjoint = np.where(np.arange(len(clients)) == client, services.disjoint[service], clients.disjoint)
            clients = join(replace(clients, disjoint=disjoint), client, clients.rules.get(client, RouteRule()))
        plan = replace(
            plan, services=join(services, service, services.rules.get(service, RouteRule())), clients=clients
        )
    return plan


def _any_group(rng, plan):
    """Also clients of several legs, and services for clients that are not in their groups."""
    join = _joining(rng.choice("ab"))
    for _ in range(2):
        plan = _with_rule(rng, plan, _table(rng, plan), join)
    return plan
