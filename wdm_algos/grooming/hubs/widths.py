"""A staircase knows only the sum of its load. So clients move together only if whatever fits in sum fits one by one."""

import numpy as np

from wdm_algos.model import Array

MOST_WIDTH = 40  # in grains
MOST_ROUNDING = 1.12
MANY = 8  # a carrier that holds so many of the fastest clients wastes little


def grain_of(rates: Array) -> float:
    """About the slowest rate, and a whole part of the fastest."""
    return float(rates.max() / round(rates.max() / rates.min()))


def in_grains(rates: Array, grain: float) -> Array:
    return np.ceil(rates / grain - 1e-9).astype(np.int64)


def rate_batches(rates: Array, room: Array, ports: Array) -> list[list[int]]:
    """The rates that move together, the fastest first. `room` and `ports` are those of the modes."""
    batches: list[list[int]] = []
    for rate in np.unique(rates)[::-1].tolist():
        if batches and _pack_by_sum(np.array([*batches[-1], rate]), room, ports):
            batches[-1].append(rate)
        else:
            batches.append([rate])
    return batches


def _pack_by_sum(falling: Array, room: Array, ports: Array) -> bool:
    grain, room, ports = grain_of(falling), room[room >= falling[-1]], ports[room >= falling[-1]]
    widths = in_grains(falling, grain)
    if (
        widths[0] > MOST_WIDTH
        or (widths * grain > MOST_ROUNDING * falling).any()
        or (ports < room // falling[-1]).any()
    ):
        return False
    divides = not (widths[:-1] % widths[1:]).any()
    return bool(((divides & (room % falling[0] == 0)) | (room >= MANY * falling[0])).all())
