"""A *pattern* is a way to fill one bin: how many items of each kind it takes."""

from typing import NamedTuple

import numpy as np

from wdm_algos.grooming.packing.problem import Items, Offers
from wdm_algos.jit.compiled import lean_kernel
from wdm_algos.model import Array

STEPS_FOR_A_PATTERN = 50  # the search gives up after so many times the patterns that it may find
SAMPLES = 100  # for each offer


class Patterns(NamedTuple):
    offer: Array  # ascending
    load: Array  # [pattern, kind of item]


def full_patterns(items: Items, offers: Offers, most: int) -> Patterns | None:
    """All to which no item can be added, unless they are more than `most`. The smallest items should come last."""
    found = Patterns(np.zeros(most, np.int64), np.empty((most, len(items.rate)), np.int64))
    limit = np.ascontiguousarray(offers.admits * items.number)  # another layout would be compiled again
    count = _enumerate(items.rate, limit, offers.room, offers.ports, np.zeros(len(items.rate), np.int64), found)
    return None if count < 0 else Patterns(found.offer[:count], found.load[:count])


@lean_kernel
def _enumerate(rate: Array, limit: Array, rooms: Array, ports: Array, load: Array, found: Patterns) -> int:
    """Fill greedily, then take away one of the last kind but one that is there, and fill again after it."""
    count, steps, kinds = 0, 0, len(rate)
    for offer in range(len(rooms)):
        room, free, changed = rooms[offer], ports[offer], -1
        while True:
            for kind in range(changed + 1, kinds):
                load[kind] = min(limit[offer, kind], room // rate[kind], free)
                room, free = room - load[kind] * rate[kind], free - load[kind]
            is_full, steps = True, steps + 1
            for kind in range(kinds):
                is_full &= not free or load[kind] == limit[offer, kind] or room < rate[kind]
            if count == len(found.offer) or steps > STEPS_FOR_A_PATTERN * len(found.offer):
                return -1
            if is_full:
                found.offer[count] = offer
                for kind in range(kinds):
                    found.load[count, kind] = load[kind]
                count += 1
            changed = kinds - 2
            while changed >= 0 and not load[changed]:
                changed -= 1
            if changed < 0:
                break
            load[changed] -= 1
            room, free = room + rate[changed] + load[kinds - 1] * rate[kinds - 1], free + 1 + load[kinds - 1]
    return count


def sampled_patterns(items: Items, offers: Offers) -> Patterns:
    """Where they are too many to list. Each kind comes first in one, and the others take a random share at first."""
    random, kinds = np.random.default_rng(0), len(items.rate)
    offer = np.repeat(np.arange(len(offers.room)), kinds + SAMPLES)
    share = np.vstack([np.eye(kinds), random.random((SAMPLES, kinds)) ** 2 * 2 * _shares(items)])
    room, free, limit = offers.room[offer], offers.ports[offer], offers.admits[offer] * items.number
    load, wanted = np.zeros_like(limit), np.tile(share, (len(offers.room), 1)) * room[:, None]
    for at_most in (np.rint(wanted / items.rate).astype(np.int64), limit):
        for kind, rate in enumerate(items.rate.tolist()):
            more = np.minimum.reduce([at_most[:, kind], limit[:, kind] - load[:, kind], room // rate, free])
            load[:, kind], room, free = load[:, kind] + more, room - more * rate, free - more
    distinct = np.unique(np.column_stack([offer, load]), axis=0)
    return Patterns(distinct[:, 0], distinct[:, 1:])


def _shares(items: Items) -> Array:
    volume = items.rate * items.number
    return np.asarray(volume / volume.sum())
