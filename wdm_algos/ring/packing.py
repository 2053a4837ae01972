"""Wavelengths for chains: a circle takes one to itself, and segments that do not overlap go together."""

import math
from bisect import bisect_left, insort
from collections import defaultdict

from wdm_algos.ring.segments import Chain, Span, Traffic

MOST_CUTS = 64


def pack(traffic: Traffic, chains: list[Chain]) -> list[list[Chain]]:
    """The chains on each wavelength: the best of several greedy colourings of the segments as circular arcs."""
    size = traffic.size
    circles = [[chain] for chain in chains if traffic.span(chain)[1] == size]
    segments = [chain for chain in chains if traffic.span(chain)[1] < size]
    spans = [traffic.span(chain) for chain in segments]
    mirrored = [(-(start + length) % size, length) for start, length in spans]  # to sweep the other way round
    cuts = range(0, size, math.ceil(size / MOST_CUTS))
    best = min((_sweep(size, arcs, cut) for arcs in (spans, mirrored) for cut in cuts), key=len)
    return circles + [[segments[arc] for arc in arcs] for arcs in best]


def _sweep(size: int, spans: list[Span], cut: int) -> list[list[int]]:
    """Cut the ring open at a node. Each arc across the cut opens a wavelength, which is free from where the arc ends
    to where it starts. The others, from left to right, take the free wavelength that is needed again soonest.
    """
    wavelengths: list[list[int]] = []
    starting, released = defaultdict(list), defaultdict(list)
    for arc, (start, length) in enumerate(spans):
        first = (start - cut) % size
        if first + length > size:
            released[first + length - size].append((first, len(wavelengths)))
            wavelengths.append([arc])
        else:
            starting[first].append((first + length, arc))
    free: list[tuple[int, int]] = []  # (needed again at, wavelength)
    for node in range(size):
        for window in released.pop(node, ()):
            insort(free, window)
        for end, arc in sorted(starting.pop(node, ()), reverse=True):
            position = bisect_left(free, (end, 0))
            if position == len(free):
                free.append((size, len(wavelengths)))
                wavelengths.append([])
            window = free.pop(position)
            wavelengths[window[1]].append(arc)
            released[end].append(window)
    return wavelengths
