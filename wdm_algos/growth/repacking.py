"""The legs between two nodes change among the carriers there, so that each year lights the cheapest that it can."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from wdm_algos.growth.schedule import cheapest_cover
from wdm_algos.model import Array


class Parallel(NamedTuple):
    """Carriers with the same ends, and the kinds of leg that may move among them. The choosiest come first."""

    rate: Array  # by kind, in the unit of `room`
    admits: Array  # [kind, carrier]
    held: Array  # [kind, carrier]: a seating of all legs that are still to arrive
    # By carrier.
    room: Array  # without those legs, like `ports`
    ports: Array
    size: Array  # the room of an empty one
    cost: Array
    lit_in: Array  # the year of its first other leg


def repacked(carriers: Parallel, arrivals: Array) -> Iterator[Array]:
    """From `arrivals[year, kind]` to each year's `[kind, carrier]`. There is always room for the later years."""
    for year, now in enumerate(arrivals):
        seated, held = (
            _cheapest(carriers, now, carriers.lit_in > year) if now.any() else (0 * carriers.held, carriers.held)
        )
        carriers = carriers._replace(
            held=held,
            room=carriers.room - carriers.rate @ seated,
            ports=carriers.ports - seated.sum(axis=0),
            lit_in=np.where(seated.any(axis=0), np.minimum(carriers.lit_in, year), carriers.lit_in),
        )
        yield seated


def _cheapest(carriers: Parallel, now: Array, is_dark: Array) -> tuple[Array, Array]:
    """The seats of this year's legs, and of the later ones. No seating costs less than the cheapest cover of Gb/s."""
    price, unit = carriers.cost * is_dark, carriers.size.max()
    lacking = carriers.rate @ now - carriers.room[~is_dark].sum()
    cover = cheapest_cover(carriers.size * is_dark / unit, price, lacking / unit) if lacking > 0 else []
    of_use = carriers.rate @ np.minimum(carriers.held, now[:, None])
    orders = (
        np.lexsort((carriers.room, price / carriers.size, is_dark & ~np.isin(np.arange(len(price)), cover), is_dark)),
        np.argsort(price / np.maximum(of_use, 1e-9), kind="stable"),
        np.argsort(price, kind="stable"),
    )
    found = []
    for order, seat in product(orders, (_exchanged, _first_fit)):
        if seats := seat(carriers, now, is_dark, order):
            found.append((price @ seats[0].any(axis=0), seats))
            if found[-1][0] <= price[cover].sum() * (1 + 1e-9):
                break
    return min(found, key=lambda each: each[0])[1]


def _exchanged(carriers: Parallel, now: Array, is_dark: Array, order: Array) -> tuple[Array, Array]:
    """Legs only take the seats of their own kind, which cannot fail."""
    seated = np.zeros_like(carriers.held)
    for kind, count in enumerate(now.tolist()):
        seated[kind] = _filled(count, carriers.held[kind], order := _used_first(order, seated, is_dark))
    return seated, carriers.held - seated


def _first_fit(carriers: Parallel, now: Array, is_dark: Array, order: Array) -> tuple[Array, Array] | None:
    """This year's legs fill the carriers in this order, and the later ones from its other end."""
    seated, held = np.zeros((2, *carriers.held.shape), np.int64)
    room, ports, later = carriers.room.copy(), carriers.ports.copy(), carriers.held.sum(axis=1) - now
    for kind, rate in enumerate(carriers.rate.tolist()):
        order = _used_first(order, seated, is_dark)
        for loads, count, way in ((seated, now[kind], order), (held, later[kind], order[::-1])):
            loads[kind] = _filled(count, np.minimum(room // rate, ports) * carriers.admits[kind], way)
            if loads[kind].sum() < count:
                return None
            room -= rate * loads[kind]
            ports -= loads[kind]
    return seated, held


def _used_first(order: Array, seated: Array, is_dark: Array) -> Array:
    return order[np.argsort((is_dark & ~seated.any(axis=0))[order], kind="stable")]


def _filled(count: int, seats: Array, order: Array) -> Array:
    taken = np.empty_like(seats)
    taken[order] = np.diff(np.minimum(np.cumsum(seats[order]), count), prepend=0)
    return taken
