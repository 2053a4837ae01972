"""Fail each link, transit node and shared-risk group in turn, and see which services and clients survive.

All failures are played at once. A *hit* is a service together with a risk that cuts its working path, packed into one
key, so the work follows the number of hits and not services times risks. Risks count links, then nodes, then groups.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import is_
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from wdm_algos.model import PROTECTION, WORKING, Array, Disjoint, Plan, Protection, Ragged, Services, Status
from wdm_algos.model.ragged import among_sorted
from wdm_algos.verify.faults import Faults
from wdm_algos.verify.hops import Channels, number_channels, pack, unpack

# Pairs of a shared hop and a hit that are examined at a time, which bounds the memory; and what is few for one hop.
BATCH, FEW_CALLS = 1 << 18, 100


@dataclass(frozen=True)
class Failure:
    """The services that one failure cuts: `switched` go on over their protection paths, and the others are lost.

    A failed node counts only what passes through it, since nothing can save what ends there. A client is lost with
    any service that it rides, and with a node at which it changes services.
    """

    risk: str
    switched: int
    lost_services: tuple[str, ...]
    lost_clients: tuple[str, ...] = ()

    @property
    def lost(self) -> int:
        return len(self.lost_services)


class FailureCounts(NamedTuple):
    """The figures of `Failure` for every risk: the links, then the nodes, then the shared-risk groups."""

    switched: Array
    lost: Array
    clients_lost: Array | None = None


# A plan is checked, copied with its notes and times, and then written. The copies share what decides the counts,
# so the last ones are kept with that, for as long as the services live.
_last_counts: WeakKeyDictionary[Services, tuple[tuple[object, ...], FailureCounts]] = WeakKeyDictionary()


def failure_counts(plan: Plan) -> FailureCounts:
    """What each single failure does. The failures are not played again where the plan has been verified."""
    known = _last_counts.get(plan.services)
    if known and all(map(is_, known[0], _deciding_parts(plan))):
        return known[1]
    return _play(plan, number_channels(plan), Faults(plan))[0]


def _deciding_parts(plan: Plan) -> tuple[object, ...]:
    return plan.network, plan.paths, plan.fiber, plan.wavelength, plan.options.directed, plan.clients


def check_failures(plan: Plan, channels: Channels, faults: Faults) -> Failure | None:
    """Report each broken promise, and return the failure that loses most, or else switches most.

    A service for clients counts as the clients that it carries.
    """
    counts, service, risk = _play(plan, channels, faults)
    _check_survivors(plan, service, risk, faults)
    if not len(plan.paths.items):
        return None
    client, cause = _lost_clients(plan, service, risk)
    circuits = np.bincount(np.append(risk[~plan.services.is_for_clients[service]], cause), minlength=len(counts.lost))
    worst = int(np.lexsort((-counts.switched, -counts.lost, -circuits))[0])
    names = tuple(plan.services.ids[each] for each in service[risk == worst].tolist())
    failure = Failure(risk_words(faults, worst), int(counts.switched[worst]), names)
    if (clients := plan.clients) is None:
        return failure
    is_protected = (clients.protection != Protection.NONE) & (plan.client_status == Status.PLANNED)
    faults.add(
        is_protected[client] & _is_covered(plan, clients.disjoint[client], cause),
        lambda hit: f"{faults.client(client[hit])} is protected, but is lost with {risk_words(faults, cause[hit])}",
    )
    return replace(failure, lost_clients=tuple(clients.ids[each] for each in client[cause == worst].tolist()))


def _lost_clients(plan: Plan, service: Array, risk: Array) -> tuple[Array, Array]:
    """From the services that are lost and their risks: each client with each risk that loses it."""
    if (clients := plan.clients) is None:
        return service[:0], risk[:0]
    legs, links = plan.legs, len(plan.network.links)
    riders = Ragged.from_pairs(legs.service, legs.client, len(plan.services)).take(service)
    keys = np.append(pack(riders.items, risk[riders.item_rows]), pack(legs.client, legs.from_node + links))
    client, cause = unpack(np.unique(keys))
    passes = (cause != clients.source[client] + links) & (cause != clients.target[client] + links)
    return client[passes], cause[passes]


def _play(plan: Plan, channels: Channels, faults: Faults) -> tuple[FailureCounts, Array, Array]:
    """The counts, and the service and the risk of each hit that is lost."""
    hits = _hits(plan, WORKING)
    service, risk = unpack(hits)
    has_backup = plan.paths.sizes[PROTECTION::2][service] > 0
    promised = has_backup & _is_covered(plan, plan.services.disjoint[service], risk)
    both_cut = among_sorted(hits, _hits(plan, PROTECTION))
    faults.add(
        promised & both_cut,
        lambda hit: f"both paths of {faults.service(service[hit])} fail with {risk_words(faults, risk[hit])}",
    )
    switching = np.flatnonzero(has_backup & ~both_cut)
    lost = ~has_backup | both_cut
    claims = _contested_claims(
        plan, channels, Ragged.from_pairs(service[switching], switching, len(plan.services)), risk, promised
    )
    broken = np.flatnonzero(~claims.is_first & promised[claims.hit])
    hit, hop, holder = claims.hit[broken], claims.hop[broken], claims.hop[broken - 1]
    faults.add(
        np.arange(len(hit)),
        lambda n: (
            f"when {risk_words(faults, risk[hit[n]])} fails, {faults.service(plan.hop_path[holder[n]] >> 1)} and"
            f" {faults.service(service[hit[n]])} both need {faults.channel(hop[n])}"
        ),
    )
    lost |= _turned_away(claims, len(hits))
    risks = len(plan.network.links) + len(plan.network.nodes) + len(plan.network.srlg_names)
    causes = risk[~lost], risk[lost], _lost_clients(plan, service[lost], risk[lost])[1]
    counts = FailureCounts(*(np.bincount(each, minlength=risks) for each in causes))
    _last_counts[plan.services] = _deciding_parts(plan), counts
    return counts, service[lost], risk[lost]


def _hits(plan: Plan, role: int) -> Array:
    """Each service with each risk that cuts its path of this role, in ascending order."""
    network = plan.network
    hops = np.flatnonzero(plan.hop_path & 1 == role)
    owner, arc = plan.hop_path[hops] >> 1, plan.paths.items[hops]
    transit = np.flatnonzero(owner[:-1] == owner[1:])
    groups = network.link_srlgs.take(arc >> 1)
    keys = np.concatenate(
        [
            pack(owner, arc >> 1),
            pack(owner[transit], network.arc_head[arc[transit]] + len(network.links)),
            pack(owner[groups.item_rows], groups.items + len(network.links) + len(network.nodes)),
        ]
    )
    keys.sort()
    return keys[np.diff(keys, prepend=-1) > 0]


def _is_covered(plan: Plan, disjoint: Array, risk: Array) -> Array:
    """Whether each risk is of a kind that its `disjoint` names."""
    links, nodes = len(plan.network.links), len(plan.network.nodes)
    return (risk < links) | np.where(risk < links + nodes, disjoint & Disjoint.NODE > 0, disjoint & Disjoint.SRLG > 0)


class _Claims(NamedTuple):
    """Backup hops that one failure sends to one channel. Each such contest is a run of rows, in order of precedence."""

    hit: Array
    hop: Array
    is_first: Array  # in its contest


def _contested_claims(plan: Plan, channels: Channels, calls: Ragged, risk: Array, promised: Array) -> _Claims:
    """`calls` lists each service's hits that call on its backup.

    A service that was promised protection against the failure comes before one that merely could use it, and
    otherwise the first service does.
    """
    found = [_Claims(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, bool))]
    for hops, channel in _sharers(plan, channels, calls.sizes):
        wanted = calls.take(plan.hop_path[hops] >> 1)
        hit, hop = wanted.items, hops[wanted.item_rows]
        request = pack(channel[wanted.item_rows], 2 * risk[hit] + ~promised[hit])
        order = np.argsort(request, kind="stable")
        is_new = np.diff(request[order] >> 1, prepend=-1, append=-1) != 0
        contested = ~(is_new[:-1] & is_new[1:])
        found.append(_Claims(hit[order[contested]], hop[order[contested]], is_new[:-1][contested]))
    return _Claims(*map(np.concatenate, zip(*found, strict=True)))


def _turned_away(claims: _Claims, hits: int) -> Array:
    """For each hit, whether a service that switches before it takes a channel of its backup.

    A service takes all its backup channels or none, so one that is turned away stands in nobody's way. Each round
    settles those that lead all their contests, and whoever else claims their channels.
    """
    lost = np.zeros(hits, bool)
    hit, contest = claims.hit, np.cumsum(claims.is_first)
    while len(hit):
        switches = ~np.isin(hit, hit[np.diff(contest, prepend=-1) == 0])
        lost[hit[~switches & np.isin(contest, contest[switches])]] = True
        waiting = ~switches & ~lost[hit]
        hit, contest = hit[waiting], contest[waiting]
    return lost


def _sharers(plan: Plan, channels: Channels, calls: Array) -> Iterator[tuple[Array, Array]]:
    """The shared backup hops that are not alone on a channel, and those channels, in batches of whole channels."""
    hops, number = channels
    together = plan.hop_shared[hops] & (np.bincount(number)[number] > 1)
    number, hops = unpack(np.sort(pack(number[together], hops[together])))
    services = plan.hop_path[hops] >> 1
    if plan.services.widest > 1 or calls[services].sum() > FEW_CALLS * len(hops):
        # Along a block, or a long route, the same services meet again and again. Once is enough.
        bounds = [*np.flatnonzero(np.diff(number, prepend=-1)).tolist(), len(number)]
        meetings = {services[first:end].tobytes(): number[first] for first, end in pairwise(bounds)}
        telling = np.isin(number, list(meetings.values()))
        number, hops, services = number[telling], hops[telling], services[telling]
    work = np.cumsum(calls[services]) // BATCH
    starts = np.unique(np.searchsorted(number, number[np.diff(work, prepend=-1) > 0]))
    for first, end in pairwise([*starts.tolist(), len(hops)]):
        yield hops[first:end], number[first:end]


def _check_survivors(plan: Plan, service: Array, risk: Array, faults: Faults) -> None:
    """A demand with `survivors_required` keeps that many services through any link or transit-node failure."""
    column = plan.services.columns.get("survivors_required")
    if column is None:
        return
    demand, names = plan.services.demand, plan.services.demands.ids
    required = np.zeros(len(names))
    np.maximum.at(required, demand, np.nan_to_num(np.array(column, np.float64)))
    # A demand with a blocked service already says that it is not carried as asked.
    required[demand[plan.paths.sizes[WORKING::2] == 0]] = 0
    size = np.bincount(demand, minlength=len(names))
    faults.add(
        size < required,
        lambda n: f'demand "{names[n]}" has {size[n]} services, fewer than its {required[n]:.0f} required survivors',
    )
    counted = risk < len(plan.network.links) + len(plan.network.nodes)
    keys, losses = np.unique(pack(demand[service[counted]], risk[counted]), return_counts=True)
    cut, cause = unpack(keys)
    left = size[cut] - losses
    faults.add(
        left < required[cut],
        lambda n: (
            f'when {risk_words(faults, cause[n])} fails, demand "{names[cut[n]]}" keeps {left[n]} of the'
            f" {required[cut[n]]:.0f} services that must survive"
        ),
    )


def risk_words(faults: Faults, risk: int) -> str:
    network = faults.plan.network
    node = risk - len(network.links)
    group = node - len(network.nodes)
    if node < 0:
        return faults.link(risk)
    return faults.node(node) if group < 0 else f'shared-risk group "{network.srlg_names[group]}"'
