"""More clients in each year. They are whole, so the rows take turns, and their sum grows as it should."""

import numpy as np

from wdm_algos.model import Array, Services

_GOLDEN = (5**0.5 - 1) / 2  # its multiples spread evenly, so that no part of a list wins all ties


def client_groups(clients: Services, arrival: Array) -> tuple[Array, Array]:
    """The first client of each row's count of one signal, and the group of each. Like groups stand together."""
    names: dict[tuple[str, str], int] = {}
    row = [names.setdefault(clients.clients[client][:2], len(names)) for client in range(len(clients))]
    keys = np.stack([*_likeness(clients), clients.disjoint, np.asarray(clients.mode), arrival, row])
    _, first, group = np.unique(keys, axis=1, return_index=True, return_inverse=True)
    return first, group.reshape(-1)


def further_clients(firsts: Services, due: Array) -> Array:
    """`[year, group]`, in whole numbers that never fall. A year's sum is that of `due`, rounded up.

    It is shared out among the rates, then among the ends and protections of each rate, and then among the groups.
    """
    keys, whole = np.stack([*_likeness(firsts), np.arange(len(firsts))]), np.ceil(due.sum(axis=1) - 1e-6)[:, None]
    above = np.zeros(len(firsts), np.int64)
    for depth in (1, len(keys) - 1, len(keys)):
        _, first, part = np.unique(keys[:depth], axis=1, return_index=True, return_inverse=True)
        parent, above = above[first], part.reshape(-1)
        counts = [np.zeros(len(first), np.int64)]
        for own, total in zip(due, whole, strict=True):
            counts.append(_apportioned(total, parent, np.bincount(above, own), counts[-1]))
        whole = np.array(counts[1:])
    return whole


def _likeness(clients: Services) -> tuple[Array, ...]:
    return np.asarray(clients.demand_gbps), clients.source, clients.target, clients.protection


def _apportioned(total: Array, parent: Array, due: Array, before: Array) -> Array:
    """The parts of each parent rise from `before` to its `total`. Each further one goes where most is lacking."""
    offers = np.maximum(np.floor(due).astype(np.int64) + 1 - before, 0)
    part = np.repeat(np.arange(len(due)), offers)
    lacking = (due - before)[part] - (np.arange(len(part)) - np.repeat(np.cumsum(offers) - offers, offers))
    part = part[np.lexsort((part * _GOLDEN % 1, -lacking.round(6), parent[part]))]
    place = np.arange(len(part)) - np.searchsorted(parent[part], parent[part])
    return before + np.bincount(part[place < (total - np.bincount(parent, before))[parent[part]]], minlength=len(due))
