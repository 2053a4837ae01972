"""The vertices of a conflict graph, and its greedy colouring. The graph itself is never built.

A *unit* is a set of hops, on different lanes, that should all have one wavelength.
"""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, kernel, lean_kernel
from wdm_algos.kernels.channels import lane_capacity
from wdm_algos.model import Array, Ragged, Routes

UNCOLOURED = -1


class Units(NamedTuple):
    hops: Ragged
    hop_lane: Array
    # Two units with risks here are backups, and may share channels unless they have one in common.
    risks: Ragged


class Spectrum(NamedTuple):
    """The channels taken so far. The shared hops on one wavelength of a lane form a linked list."""

    free: Array  # [lane, w]: fibers
    first_sharer: Array  # [lane, w]: a hop, or -1
    next_sharer: Array  # by hop
    owner: Array  # by hop: its unit
    group: Array  # by hop: the same for shared hops on one channel, and -1 for an unshared hop
    group_size: Array
    group_count: Array  # one number
    called_on: Array  # by risk, scratch
    barred: Array  # by group, scratch


def units_of(hop_unit: Array, hop_lane: Array, risks: Ragged | None = None) -> Units:
    """Gather hops by their unit. A hop whose unit is negative is left out."""
    hops = np.flatnonzero(hop_unit >= 0)
    count = int(hop_unit.max(initial=-1)) + 1 if risks is None else len(risks.sizes)
    members = Ragged.from_pairs(hop_unit[hops], hops, count)
    return Units(members, hop_lane.astype(np.int32), Ragged.empty(count) if risks is None else risks)


def tied_paths(routes: Routes) -> Array:
    """For each hop, the first of the lightpaths that its transceivers tie to one wavelength."""
    return np.where(routes.services.tunable[routes.hop_path >> 1], routes.hop_path, routes.hop_path & ~1)


def around_kept(routes: Routes) -> tuple[Array, Array]:
    """The wavelength of each hop, uncoloured unless it is kept, and the channels that the kept ones leave free."""
    wavelength = np.full(len(routes.hop_path), UNCOLOURED, np.int32)
    services = routes.services
    kept = services.kept[routes.hop_path >> 1]
    wavelength[kept] = services.installed.lit.wavelength - 1
    free = lane_capacity(routes.network, routes.options.directed)
    np.subtract.at(free, (routes.hop_lane[kept], wavelength[kept]), 1)
    return wavelength, free


def by_falling_degree(units: Units) -> Array:
    """The units that have hops, those with the most neighbours in the conflict graph first."""
    lanes = units.hop_lane[units.hops.items]
    on_lane = Ragged.from_pairs(lanes, units.hops.item_rows, int(lanes.max(initial=0)) + 1)
    order = np.argsort(-_degrees(units, on_lane, _risk_count(units)), kind="stable")
    return order[units.hops.sizes[order] > 0]


def empty_spectrum(units: Units, free: Array) -> Spectrum:
    """A spectrum that takes its channels from `free`, in place."""
    hops = len(units.hop_lane)
    owner = np.zeros(hops, np.int32)
    owner[units.hops.items] = units.hops.item_rows
    # A backup may open a group on each hop twice: before its working path is found not to fit, and once that does.
    return Spectrum(
        free=free,
        first_sharer=np.full(free.shape if len(units.risks.items) else (0, 0), -1, np.int32),
        next_sharer=np.full(hops, -1, np.int32),
        owner=owner,
        group=np.full(hops, -1, np.int32),
        group_size=np.zeros(2 * hops, np.int32),
        group_count=np.zeros(1, np.int64),
        called_on=np.full(_risk_count(units), -1, np.int32),
        barred=np.zeros(2 * hops, bool),
    )


def first_fit(units: Units, order: Array, spectrum: Spectrum, colour: Array, *, in_pairs: bool = False) -> None:
    """Give each unit in `order` the lowest wavelength that it can have on all its lanes, if there is one.

    With `in_pairs`, units `2 * k` and `2 * k + 1` are coloured both or not at all.
    """
    _first_fit(units, order.astype(np.int64), spectrum, colour, in_pairs, np.zeros(len(colour), bool))


def colour_without_limit(units: Units, order: Array, fibers: Array, reserved: Ragged) -> tuple[Array, Spectrum]:
    """First fit with as many wavelengths as it takes, given each lane's fibers and reserved wavelengths (from 1)."""
    width = 64
    while True:
        free = np.repeat(fibers.astype(np.int32)[:, None], width, axis=1)
        inside = reserved.items <= width
        free[reserved.item_rows[inside], reserved.items[inside] - 1] = 0
        colour, spectrum = uncoloured(units), empty_spectrum(units, free)
        first_fit(units, order, spectrum, colour)
        left = np.count_nonzero(colour[order] == UNCOLOURED)
        if not left:
            return colour, spectrum
        width *= 2 if 2 * left < len(order) else 4


def uncoloured(units: Units) -> Array:
    return np.full(len(units.hops.sizes), UNCOLOURED, np.int32)


def _risk_count(units: Units) -> int:
    return int(units.risks.items.max(initial=0)) + 1


@inline_step
def _mark_risks(risks: Ragged, unit: int, called_on: Array) -> bool:
    """Mark this unit's risks as its own, and say whether it has any."""
    for position in range(risks.start[unit], risks.start[unit + 1]):
        called_on[risks.items[position]] = unit
    return risks.start[unit] < risks.start[unit + 1]


@inline_step
def _may_share(risks: Ragged, unit: int, other: int, called_on: Array) -> bool:
    """Whether `other` is a backup with none of the marked risks of `unit`."""
    for position in range(risks.start[other], risks.start[other + 1]):
        if called_on[risks.items[position]] == unit:
            return False
    return risks.start[other] < risks.start[other + 1]


@kernel
def _degrees(units: Units, on_lane: Ragged, risk_count: int) -> Array:
    count = len(units.hops.start) - 1
    degree, met_by, called_on = np.full(count, 0), np.full(count, -1), np.full(risk_count, -1)
    for unit in range(count):
        met_by[unit] = unit
        is_backup = _mark_risks(units.risks, unit, called_on)
        for position in range(units.hops.start[unit], units.hops.start[unit + 1]):
            lane = units.hop_lane[units.hops.items[position]]
            for other in on_lane.items[on_lane.start[lane] : on_lane.start[lane + 1]]:
                if met_by[other] != unit:
                    met_by[other] = unit
                    degree[unit] += not (is_backup and _may_share(units.risks, unit, other, called_on))
    return degree


@lean_kernel
def _first_fit(units: Units, order: Array, spectrum: Spectrum, colour: Array, in_pairs: bool, dropped: Array) -> None:
    for unit in order:
        if dropped[unit]:
            continue
        is_backup = _mark_risks(units.risks, unit, spectrum.called_on)
        for wavelength in range(spectrum.free.shape[1]):
            if _fits(units, spectrum, unit, wavelength, is_backup):
                _take(units, spectrum, unit, wavelength, is_backup)
                colour[unit] = wavelength
                break
        if in_pairs and colour[unit] == UNCOLOURED:
            dropped[unit ^ 1] = True
            if colour[unit ^ 1] != UNCOLOURED:
                _release(units, spectrum, unit ^ 1, colour[unit ^ 1])
                colour[unit ^ 1] = UNCOLOURED


@inline_step
def _fits(units: Units, spectrum: Spectrum, unit: int, wavelength: int, is_backup: bool) -> bool:
    for position in range(units.hops.start[unit], units.hops.start[unit + 1]):
        lane = units.hop_lane[units.hops.items[position]]
        if spectrum.free[lane, wavelength] == 0 and not (
            is_backup and _group_to_join(units.risks, spectrum, unit, spectrum.first_sharer[lane, wavelength]) >= 0
        ):
            return False
    return True


@inline_step
def _group_to_join(risks: Ragged, spectrum: Spectrum, unit: int, first: int) -> int:
    """The oldest group in the list from `first` whose channel this backup may share, or -1."""
    hop = first
    while hop >= 0:
        spectrum.barred[spectrum.group[hop]] = False
        hop = spectrum.next_sharer[hop]
    hop = first
    while hop >= 0:
        if not spectrum.barred[spectrum.group[hop]]:
            spectrum.barred[spectrum.group[hop]] = not _may_share(risks, unit, spectrum.owner[hop], spectrum.called_on)
        hop = spectrum.next_sharer[hop]
    hop, found = first, -1
    while hop >= 0:
        if not spectrum.barred[spectrum.group[hop]] and (found < 0 or spectrum.group[hop] < found):
            found = spectrum.group[hop]
        hop = spectrum.next_sharer[hop]
    return found


@inline_step
def _take(units: Units, spectrum: Spectrum, unit: int, wavelength: int, is_backup: bool) -> None:
    for position in range(units.hops.start[unit], units.hops.start[unit + 1]):
        hop = units.hops.items[position]
        lane = units.hop_lane[hop]
        group = (
            _group_to_join(units.risks, spectrum, unit, spectrum.first_sharer[lane, wavelength]) if is_backup else -1
        )
        if group < 0:
            spectrum.free[lane, wavelength] -= 1
        if is_backup:
            if group < 0:
                group = spectrum.group_count[0]
                spectrum.group_count[0] += 1
            spectrum.group[hop] = group
            spectrum.group_size[group] += 1
            spectrum.next_sharer[hop] = spectrum.first_sharer[lane, wavelength]
            spectrum.first_sharer[lane, wavelength] = hop


@inline_step
def _release(units: Units, spectrum: Spectrum, unit: int, wavelength: int) -> None:
    for position in range(units.hops.start[unit], units.hops.start[unit + 1]):
        hop = units.hops.items[position]
        lane, group = units.hop_lane[hop], spectrum.group[hop]
        if group >= 0:
            spectrum.group_size[group] -= 1
            before = spectrum.first_sharer[lane, wavelength]
            if before == hop:
                spectrum.first_sharer[lane, wavelength] = spectrum.next_sharer[hop]
            else:
                while spectrum.next_sharer[before] != hop:
                    before = spectrum.next_sharer[before]
                spectrum.next_sharer[before] = spectrum.next_sharer[hop]
        if group < 0 or spectrum.group_size[group] == 0:
            spectrum.free[lane, wavelength] += 1
