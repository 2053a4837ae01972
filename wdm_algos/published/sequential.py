"""The seven sequential algorithms of Koster and Zymolka, "Minimum Converter Wavelength Assignment in All-Optical
Networks". Each takes the lightpaths in some order, and gives each the wavelengths that reach farthest.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wdm_algos.budget import Progress
from wdm_algos.jit.compiled import kernel, lean_kernel, step
from wdm_algos.kernels.channels import make_plan
from wdm_algos.model import Array, Plan, Ragged, Routes
from wdm_algos.published.units import around_kept
from wdm_algos.stop import Stop

# The default budget: about as many iterations as the paper ran, and fewer on a network with very many hops.
MOST_ITERATIONS, FEWEST_ITERATIONS = 2_000, 100
HOP_VISITS = 40_000_000


class Assignment(NamedTuple):
    wavelength: Array  # by hop
    free: Array  # [lane, w]
    converters: Array  # by lightpath


class Sequencer:
    """Assigns lightpaths in a given order, around the kept ones.

    One of a single hop never needs a converter, so it is set aside and takes what is free at the end. That is our
    addition: the paper orders all lightpaths.
    """

    def __init__(self, routes: Routes) -> None:
        self.routes = routes
        self.lanes = Ragged.from_sizes(routes.paths.sizes, routes.hop_lane)
        self._kept_wavelength, self._free = around_kept(routes)
        self.sizes = self.lanes.sizes * ~np.repeat(routes.services.kept, 2)  # the hops that are still to assign
        self.paths = np.flatnonzero(self.sizes > 1)

    def longest_first(self) -> Array:
        return self.paths[np.argsort(-self.sizes[self.paths], kind="stable")]

    def start(self) -> Assignment:
        return Assignment(self._kept_wavelength.copy(), self._free.copy(), np.zeros(len(self.sizes), np.int32))

    def assign(self, order: Array) -> Assignment:
        assignment = self.start()
        assign_in_order(self.lanes, order, assignment)
        return assignment

    def finish(self, assignment: Assignment, interrupted: bool = False) -> Plan:
        assign_in_order(self.lanes, np.flatnonzero(self.sizes == 1), assignment)
        return make_plan(self.routes, assignment.wavelength, interrupted=interrupted)


def lpf(routes: Routes, progress: Progress) -> Plan:
    """Longest path first."""
    sequencer = Sequencer(routes)
    return sequencer.finish(sequencer.assign(sequencer.longest_first()))


def mipf(routes: Routes, progress: Progress) -> Plan:
    """Most inflexible path first: next is the one with the fewest wavelengths that are free all along it."""
    sequencer = Sequencer(routes)
    return _most_inflexible_first(sequencer, sequencer.paths)


def milpf(routes: Routes, progress: Progress) -> Plan:
    """Most inflexible path first, and the longest among equals."""
    sequencer = Sequencer(routes)
    return _most_inflexible_first(sequencer, sequencer.longest_first())


def fpr(routes: Routes, progress: Progress, stop: Stop | None = None) -> Plan:
    """First path reordering."""
    return _reorder(routes, progress, stop, lambda converted: converted[:1])


def lpr(routes: Routes, progress: Progress, stop: Stop | None = None) -> Plan:
    """Last path reordering."""
    return _reorder(routes, progress, stop, lambda converted: converted[-1:])


def apr(routes: Routes, progress: Progress, stop: Stop | None = None) -> Plan:
    """All paths reordering."""
    return _reorder(routes, progress, stop, lambda converted: converted)


def aprr(routes: Routes, progress: Progress, stop: Stop | None = None) -> Plan:
    """All paths reordering, reversed."""
    return _reorder(routes, progress, stop, lambda converted: converted[::-1])


def _reorder(routes: Routes, progress: Progress, stop: Stop | None, choose: Callable[[Array], Array]) -> Plan:
    """Assign again and again, each time with the chosen converted lightpaths moved to the front. Keep the best."""
    sequencer = Sequencer(routes)
    order = sequencer.longest_first()
    best = latest = sequencer.assign(order)
    default = min(max(HOP_VISITS // max(len(routes.hop_lane), 1), FEWEST_ITERATIONS), MOST_ITERATIONS)
    stop, iteration = Stop.after(routes, stop).or_default(default), 0
    with stop.catching():
        while (fewest := best.converters.sum()) and (spent := stop.spent(iteration)) < 1:
            progress("Assigning", spent, f"{fewest:,} converters")
            front = choose(np.flatnonzero(latest.converters[order]))
            if np.array_equal(front, np.arange(len(front))):
                break  # the order would stay as it is for ever
            order = np.concatenate([order[front], np.delete(order, front)])
            latest = sequencer.assign(order)
            if latest.converters.sum() < fewest:
                best = latest
            iteration += 1
    return sequencer.finish(best, interrupted=stop.interrupted)


def _most_inflexible_first(sequencer: Sequencer, tie_order: Array) -> Plan:
    assignment, lanes = sequencer.start(), sequencer.lanes.take(tie_order)
    on_lane = Ragged.from_pairs(lanes.items, lanes.item_rows, len(assignment.free))
    usable = np.ones((len(tie_order), assignment.free.shape[1]), bool)
    if len(tie_order):
        usable = np.logical_and.reduceat((assignment.free > 0)[lanes.items], lanes.start[:-1])
    _assign_by_flexibility(sequencer.lanes, tie_order, on_lane, usable, usable.sum(axis=1), assignment)
    return sequencer.finish(assignment)


@lean_kernel
def assign_in_order(lanes: Ragged, order: Array, assignment: Assignment) -> None:
    """Give each lightpath in turn the fewest converters that the free channels allow."""
    for path in order:
        _reach_farthest(lanes, path, assignment)


@step
def _reach_farthest(lanes: Ragged, path: int, assignment: Assignment) -> None:
    free, first, end = assignment.free, lanes.start[path], lanes.start[path + 1]
    while first < end:
        chosen, farthest = 0, first
        for wavelength in range(free.shape[1]):
            reach = first
            while reach < end and free[lanes.items[reach], wavelength] > 0:
                reach += 1
            if reach > farthest:
                chosen, farthest = wavelength, reach
                if reach == end:
                    break
        farthest = max(farthest, first + 1)  # routes that do not fit are for verification to report
        for hop in range(first, farthest):
            assignment.wavelength[hop] = chosen
            free[lanes.items[hop], chosen] -= 1
        assignment.converters[path] += farthest < end
        first = farthest


@kernel
def _assign_by_flexibility(
    lanes: Ragged, paths: Array, on_lane: Ragged, usable: Array, flexibility: Array, assignment: Assignment
) -> None:
    """Lightpaths are named by their rank in `paths`. A tournament tree holds the least (flexibility, rank)."""
    count, done = len(paths), np.iinfo(np.int64).max
    tree = np.full(2 * count, done)
    for rank in range(count):
        _set_leaf(tree, count + rank, flexibility[rank] * count + rank)
    for _ in range(count):
        rank = tree[1] % count
        _set_leaf(tree, count + rank, done)
        _reach_farthest(lanes, paths[rank], assignment)
        for hop in range(lanes.start[paths[rank]], lanes.start[paths[rank] + 1]):
            lane, wavelength = lanes.items[hop], assignment.wavelength[hop]
            if assignment.free[lane, wavelength] == 0:
                for other in on_lane.items[on_lane.start[lane] : on_lane.start[lane + 1]]:
                    if usable[other, wavelength] and tree[count + other] != done:
                        usable[other, wavelength] = False
                        _set_leaf(tree, count + other, tree[count + other] - count)


@step
def _set_leaf(tree: Array, leaf: int, key: int) -> None:
    tree[leaf] = key
    while leaf > 1:
        leaf >>= 1
        tree[leaf] = min(tree[2 * leaf], tree[2 * leaf + 1])
