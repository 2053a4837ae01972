"""The heuristic of Yuan and Fulay, "Wavelength Assignment to Minimize the Number of SONET ADMs in WDM Rings"."""

import heapq

import numpy as np

from wdm_algos.model import Array
from wdm_algos.model.ragged import spans as ranges
from wdm_algos.ring.segments import Chain, Span, Traffic, take, take_pairs


def least_interference(traffic: Traffic) -> list[Chain]:
    """Take out circles, the smallest first. Then keep merging the two segments that leave the most merges possible."""
    pool = traffic.by_span(traffic.singles())
    circles = take_pairs(traffic, pool) + _take_circles(traffic, pool)
    while pair := _least_interfering(traffic.size, pool):
        merged = take(pool, pair[0]) + take(pool, pair[1])
        pool.setdefault(traffic.span(merged), []).append(merged)
    return circles + [chain for chains in pool.values() for chain in chains]


def _take_circles(traffic: Traffic, pool: dict[Span, list[Chain]]) -> list[Chain]:
    leaving: dict[int, list[Span]] = {}
    for span in pool:
        leaving.setdefault(span[0], []).append(span)
    # The smallest circle through a node only grows as lightpaths are taken, so a node waits under its last size.
    circles, waiting = [], [(0, node) for node in sorted(leaving)]
    while waiting:
        size, node = heapq.heappop(waiting)
        if circle := _smallest_circle(traffic.size, leaving, node):
            while len(circle) == size and all(span in pool for span in circle):
                circles.append(sum((take(pool, span) for span in circle), ()))
            for span in circle:
                if span not in pool:
                    leaving[span[0]].remove(span)
            heapq.heappush(waiting, (len(circle), node))
    return circles


def _smallest_circle(size: int, leaving: dict[int, list[Span]], origin: int) -> list[Span]:
    """Breadth first, by the distance covered from `origin`. Empty if no circle starts there."""
    ways: dict[int, list[Span]] = {0: []}
    queue = [0]
    for covered in queue:
        for span in leaving.get((origin + covered) % size, ()):
            reached = covered + span[1]
            if reached == size:
                return [*ways[covered], span]
            if reached < size and reached not in ways:
                ways[reached] = [*ways[covered], span]
                queue.append(reached)
    return []


def _least_interfering(size: int, pool: dict[Span, list[Chain]]) -> tuple[Span, Span] | None:
    """The spans of the two segments whose merging loses the fewest possible merges. The pool holds no circle."""
    if not pool:
        return None
    spans = sorted(pool)
    (start, length), number = np.array(spans).T, np.array([len(pool[span]) for span in spans])
    end = (start + length) % size
    starting, ending = _LengthCounts(start, length, number, size), _LengthCounts(end, length, number, size)
    # The spans are sorted as `starting` is, so those that can follow each one are a range of them.
    first_follower, past_followers = starting.positions(end, size - length)
    followers = past_followers - first_follower
    first, second = np.repeat(np.arange(len(spans)), followers), ranges(first_follower, followers)
    if not len(first):
        return None
    partners = starting.count(end, size - length) + ending.count(start, size - length)
    # What the merged segment could still be merged with, less what its two parts could.
    room = size - length[first] - length[second]
    change = starting.count(end[second], room) + ending.count(start[first], room) - partners[first] - partners[second]
    best = int(np.argmax(change))
    return spans[first[best]], spans[second[best]]


class _LengthCounts:
    """Counts the segments at a node that are no longer than a given length."""

    def __init__(self, node: Array, length: Array, number: Array, size: int) -> None:
        order = np.argsort(node * size + length)
        self.size, self.keys = size, (node * size + length)[order]
        self.before = np.concatenate([[0], np.cumsum(number[order])])

    def positions(self, node: Array, longest: Array) -> Array:
        return np.searchsorted(self.keys, [node * self.size, node * self.size + longest], side="right")

    def count(self, node: Array, longest: Array) -> Array:
        first, end = self.before[self.positions(node, longest)]
        return end - first
