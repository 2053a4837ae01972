"""What dispersion, PMD and PDL cost a mode. They are sums along a segment, and so never fall as it grows."""

from collections.abc import Sequence

import numpy as np

from wdm_algos.model import Array, Mode
from wdm_algos.model.modes import Curve
from wdm_algos.model.network import Plant
from wdm_algos.model.spans import Impairments
from wdm_algos.optics.spans import spans_of

KINDS = len(Impairments._fields)
POWERS = np.array([1.0, 2.0, 2.0])  # in which each kind adds up
# Sums differ in their last digits with the order of adding.
SUM_TOLERANCE = 1 + 1e-12


def link_impairments(plant: Sequence[Plant], span_km: float) -> tuple[Array, Array]:
    """What each `[link, kind]` adds to a segment's sums, and what those begin with. The built-in line has no PDL."""

    def of_link(link: Plant) -> Impairments:
        if link.figures:
            return link.figures.impairments
        spans = spans_of(link, span_km)
        dispersion = sum(span.length_km * span.fiber_type.dispersion_ps_per_nm_km for span in spans)
        pmd = sum(span.length_km * span.fiber_type.pmd_ps_per_sqrt_km**2 for span in spans) ** 0.5
        return Impairments(dispersion, pmd)

    by_link = np.abs(np.array(list(map(of_link, plant)), float).reshape(-1, KINDS))
    at_ends = np.max([Impairments(), *(link.figures.at_ends for link in plant if link.figures)], axis=0)
    return by_link**POWERS, at_ends**POWERS


def rising(curve: Curve) -> Array:
    """`[amount or dB, point]`, from an amount of 0 on. Where the stated curve falls, this one stays level."""
    if not curve:
        return np.array([[0.0, np.inf], [0.0, 0.0]])
    amounts, db = np.array(sorted(curve), float).T
    # As in GNPy, a curve that begins above 0 rises from no penalty there.
    first, beyond = 0.0 if amounts[0] > 0 else np.interp(0, amounts, db), amounts > 0
    return np.array([[0.0, *amounts[beyond]], np.maximum.accumulate(np.maximum([first, *db[beyond]], 0))])


def penalty_db(mode: Mode, sums: Array) -> Array:
    """Of segments with these sums, as `[segment, kind]`. It is infinite past the end of a curve."""
    total = np.zeros(len(sums))
    for curve, amounts in zip(mode.penalties or (), (sums ** (1 / POWERS)).T, strict=False):
        if curve:
            points, db = rising(curve)
            total += np.interp(amounts / SUM_TOLERANCE, points, db, right=np.inf)
    return total


def penalties_by_mode(modes: Sequence[Mode], mode: Array, sums: Array) -> Array:
    """The same where each segment has its own `mode`."""
    total = np.zeros(len(mode))
    for number in np.unique(mode[mode >= 0]).tolist():
        total[mode == number] = penalty_db(modes[number], sums[mode == number])
    return total
