"""The input of one stage: the displaced services that lack a lightpath of one role, beside all that is lit.

A search takes a service as kept or as free, never as half of each. So a lightpath that survives is lit on its own, and
its new partner is a service of one lightpath that is barred from the survivor's risks and tied to its wavelengths.
A new shared backup also needs a working path, to say which failures call on it. That one runs on a *mirror* of the
network, where it takes no real channel, and so do the working paths of the lit backups with which it may share.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from wdm_algos.kernels.rules import apart_from_rivals
from wdm_algos.model import (
    NO_MODE,
    PROTECTION,
    WORKING,
    Array,
    Demands,
    InstalledBase,
    Network,
    Plan,
    Protection,
    Ragged,
    RouteRule,
    Services,
)
from wdm_algos.model.fibers import equip
from wdm_algos.model.kept import kept_converter_nodes
from wdm_algos.model.risks import links_at_risk, path_risks
from wdm_algos.model.rules import NO_RULE


class Stage(NamedTuple):
    network: Network
    services: Services  # the movers come first, in their order
    rows: Array  # for each mover: the lightpath here that becomes the one that it lacks


def stage_of(lit: Plan, movers: Array, role: int) -> Stage:
    """`lit` is the `kept_part` of all services. A mover that lacks both lightpaths is planned as a whole."""
    network, services = lit.network, lit.services
    has_survivor = lit.paths.sizes[2 * movers + 1 - role] > 0
    shares = (services.protection[movers] == Protection.SHARED) & (role == PROTECTION)
    free = _movers(lit, movers, role, has_survivor, shares)
    joinable = lit.hop_shared & shares.any()
    whole = _joined([free, _held_channels(lit, joinable), _held_backups(lit, joinable)])
    if shares.any():
        network, whole = _on_mirror(network, whole)
    return Stage(_with_room_left(network, lit, whole), whole, 2 * np.arange(len(movers)) + shares)


def _movers(lit: Plan, movers: Array, role: int, has_survivor: Array, shares: Array) -> Services:
    services, paths = lit.services, lit.paths
    free, survivor = services.take(movers), 2 * movers + 1 - role
    apart = apart_from_rivals(lit.network, services, paths, movers).rules
    mates = _channel_mates(lit, movers[has_survivor]) if role == WORKING else {}
    rules: dict[int, RouteRule] = {}
    for new, service in enumerate(movers.tolist()):
        rule, barred = free.rules.get(new, NO_RULE), _barred_by(lit, survivor[new], services.disjoint[service], service)
        if role == PROTECTION:
            rule, links = RouteRule(rule.max_latency_ms, avoid=rule.avoid), tuple(sorted(barred))
            rules[new] = replace(rule, barred_backup_links=links) if shares[new] else replace(rule, barred_links=links)
            continue
        groups = list(rule.groups)
        for mate in mates.get(service, ()):
            barred |= _barred_by(lit, 2 * mate, services.disjoint[service] & services.disjoint[mate], service)
            if not paths.sizes[2 * mate]:  # it needs a new working path too
                groups.append(f"\0{min(service, mate)}-{max(service, mate)}")
        barred.update(apart.get(new, NO_RULE).barred_links)
        rules[new] = replace(rule, groups=tuple(groups), barred_links=tuple(sorted(barred)))
    is_tied, ends = has_survivor & ~free.tunable, np.zeros((len(movers), 2), np.int32)
    ends[is_tied] = lit.wavelength[np.stack([paths.start[survivor], paths.start[survivor + 1] - 1], axis=1)[is_tied]]
    was_alone = np.isin(movers, list(services.installed.reasons))
    given = paths.take(np.repeat(survivor, 2)).only(np.stack([shares, np.zeros_like(shares)], axis=1).reshape(-1))
    return replace(
        free,
        protection=np.where((has_survivor & ~shares) | was_alone, Protection.NONE, free.protection).astype(np.int8),
        tunable=free.tunable | has_survivor,
        given=given,
        installed=InstalledBase.empty(len(given.items)),
        max_hops=free.max_hops * (role == WORKING),
        admissible=free.admissible if role == WORKING else {},
        rules=rules,
        tied_wavelengths=ends if is_tied.any() else None,
    )


def _barred_by(lit: Plan, path: int, disjoint: int, service: int) -> set[int]:
    """The links that fail together with this lightpath. The ends of the `service` are no risk of its own."""
    network, ends = lit.network, np.array([lit.services.source[service], lit.services.target[service]])
    risks = path_risks(network, Ragged.from_lists([lit.paths.row(path)]), np.array([disjoint])).items
    return set(np.flatnonzero(links_at_risk(network, np.setdiff1d(risks, len(network.links) + ends))).tolist())


def _channel_mates(lit: Plan, chosen: Array) -> dict[int, list[int]]:
    """For each of these services, the others whose backups share a channel with its own."""
    hops, users = np.flatnonzero(lit.hop_shared), defaultdict(list)
    channels = zip(*(column[hops].tolist() for column in (lit.hop_lane, lit.fiber, lit.wavelength)), strict=True)
    for channel, service in zip(channels, (lit.hop_path[hops] >> 1).tolist(), strict=True):
        users[channel].append(service)
    mates: dict[int, set[int]] = {service: set() for service in chosen.tolist()}
    for services in users.values():
        for service in mates.keys() & services:
            mates[service].update(services)
    return {service: sorted(others - {service}) for service, others in mates.items()}


def _held_channels(lit: Plan, but: Array) -> Services:
    """A kept service of one hop for each block in use."""
    hops = lit.channel_hops[~but[lit.channel_hops]]
    arcs, network = lit.paths.items[hops], lit.network
    return Services.between(
        network.arc_tail[arcs],
        network.arc_head[arcs],
        given=Ragged.from_sizes(np.tile([1, 0], len(hops)), arcs),
        installed=InstalledBase(lit.fiber[hops], lit.wavelength[hops]),
        slots=lit.hop_slots[hops],
    )


def _held_backups(lit: Plan, hops: Array) -> Services:
    """The services of these shared hops. `_on_mirror` moves their working paths."""
    chosen = np.unique(lit.hop_path[hops] >> 1)
    held = lit.services.take(chosen)
    return replace(held, tunable=np.ones(len(held), bool))


def _joined(parts: list[Services]) -> Services:
    """The first part keeps all that it asks for. The others only hold their channels."""
    first, count = parts[0], sum(map(len, parts))

    def stacked(name: str) -> Array:
        return np.concatenate(list(map(attrgetter(name), parts)))

    def padded(values: Array | None, fill: float) -> Array | None:
        if values is None:
            return None
        return np.concatenate([values, np.full((count - len(first), *values.shape[1:]), fill, values.dtype)])

    given = first.given.plus(parts[1].given).plus(parts[2].given)
    names = [*first.demand_ids, *(f"\0{number}" for number in range(count - len(first)))]
    gbps = None
    if first.modes:
        rates = np.bincount(first.demand, np.nan_to_num(first.by_mode("gbps")))
        gbps = padded(rates[first.demand], 0)
    return Services.between(
        stacked("source"),
        stacked("target"),
        protection=stacked("protection"),
        disjoint=stacked("disjoint"),
        tunable=stacked("tunable"),
        given=given,
        demands=Demands.named(names, gbps),
        installed=InstalledBase(stacked("installed.fiber"), stacked("installed.wavelength")),
        slots=stacked("widths"),
        max_hops=padded(first.max_hops, 0),
        reach_km=padded(first.reach_km, np.nan),
        mode=padded(first.mode, NO_MODE),
        tied_wavelengths=padded(first.tied_wavelengths, 0),
        **{name: getattr(first, name) for name in ("modes", "admissible", "rules", "group_disjoint")},
    )


def _on_mirror(network: Network, services: Services) -> tuple[Network, Services]:
    """The working hops of shared services go to the mirror, each on a fiber of its own."""
    given, own, nodes, links = services.given, services.installed, len(network.nodes), len(network.links)
    paths = given.item_rows
    hops = np.flatnonzero((paths & 1 == WORKING) & (services.protection == Protection.SHARED)[paths >> 1])
    arcs, fiber, wavelength, used = given.items.copy(), own.fiber.copy(), own.wavelength.copy(), Counter[int]()
    for hop, link in zip(hops.tolist(), (arcs[hops] >> 1).tolist(), strict=True):
        used[link] += 1
        fiber[hop] = used[link] * (fiber[hop] > 0)
    arcs[hops] += 2 * links
    wavelength[hops] = wavelength[hops] > 0
    mirrored = (
        replace(
            link,
            id=f"\0{link.id}",
            source=link.source + nodes,
            target=link.target + nodes,
            length_km=link.length_km and 0.0,
            fibers=used[number] + 1,
            wavelengths=(services.widest,),
            reserved=(),
        )
        for number, link in enumerate(network.links)
    )
    twins = (replace(node, id=f"\0{node.id}", max_converters=None) for node in network.nodes)
    network = replace(network, nodes=(*network.nodes, *twins), links=(*network.links, *mirrored))
    return network, replace(services, given=given._replace(items=arcs), installed=InstalledBase(fiber, wavelength))


def _with_room_left(network: Network, lit: Plan, stage: Services) -> Network:
    """Each node's limit, less the lit converters that the stage does not see. It replaces `--max-converters`."""
    nodes = list(equip(lit.network, lit.options).nodes)
    unseen = np.bincount(lit.converters.node, minlength=len(network.nodes))
    unseen -= np.bincount(kept_converter_nodes(network, stage), minlength=len(network.nodes))
    for number, node in enumerate(nodes):
        if node.max_converters is not None:
            nodes[number] = replace(node, max_converters=max(node.max_converters - int(unseen[number]), 0))
    return replace(network, nodes=(*nodes, *network.nodes[len(nodes) :]))
