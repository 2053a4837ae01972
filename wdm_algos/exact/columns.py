"""A lower bound on converters by column generation (after Koster and Zymolka, ZIB-Report 04-41).

A *column* is a set of hops that fit on one wavelength, worth the ties within it. The master program covers the hops
with fractions of columns, one column's worth for each wavelength. Its prices for the hops pose an integer program for
the best further column. Any prices at all prove a bound, so the search may stop at any round.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from wdm_algos.budget import Budget
from wdm_algos.channels import lane_capacity
from wdm_algos.errors import UnsupportedError
from wdm_algos.exact.highs import add_columns, is_optimal, master_program, whole_bound
from wdm_algos.exact.seating import Hops, Seating
from wdm_algos.exact.stars import star_bound
from wdm_algos.model import Array, Plan, Protection, Routes

MOST_HOPS = 3_000  # different ones
DEFAULT_ROUNDS = 400
PRICING_NODES = 200
# What the master pays for a hop that it leaves out, on top of the ties that it loses. Any amount gives a true bound.
SHARED_PENALTY = 2.0
TRUST = 0.7  # in the best prices so far, against the master's latest
TOLERANCE = 1e-6


def column_bound(routes: Routes, seconds: float | None) -> int:
    """Converters that every plan on these routes needs. It is never below the star bound."""
    return max(rising_column_bounds(routes, seconds))


def check_column_size(routes: Routes) -> None:
    """Raise `UnsupportedError` if the routes are too many for `column_bound`."""
    _distinct_hops(routes)


def rising_column_bounds(routes: Routes, seconds: float | None) -> Iterator[int]:
    """The bound after each round. If `routes` is a plan, its wavelengths are the first columns."""
    budget, (hops, stand_in) = Budget(None, seconds, DEFAULT_ROUNDS), _distinct_hops(routes)
    bound = star_bound(routes)
    yield bound
    if not hops.ties.size:
        return
    master = _Master(hops)
    if isinstance(routes, Plan):
        master.add_plan(stand_in, routes.wavelength - 1)
    for number in count():
        if budget.spent(number) >= 1 or whole_bound(master.solve()) <= bound:
            return
        grew = master.grow(math.inf if seconds is None else seconds * (1 - budget.spent(number)))
        yield (bound := max(bound, whole_bound(master.bound)))
        if not grew:
            return


def _distinct_hops(routes: Routes) -> tuple[Hops, Array]:
    """The hops with equal services merged, and for each hop of the routes the one that stands for it."""
    services, paths = routes.services, routes.paths
    apart = (services.protection == Protection.SHARED) | services.kept
    firsts: dict[object, int] = {}
    first = np.arange(len(services))
    for service in np.flatnonzero(~apart).tolist():
        kind = (paths.row(2 * service).tobytes(), paths.row(2 * service + 1).tobytes(), bool(services.tunable[service]))
        first[service] = firsts.setdefault(kind, service)
    copies = np.bincount(first, minlength=len(services))
    merged = replace(routes, paths=paths.only(np.repeat(copies > 0, 2)))
    if len(merged.paths.items) > MOST_HOPS:
        raise UnsupportedError(
            f"--bound columns takes at most {MOST_HOPS:,} hops on different routes, and these have"
            f" {len(merged.paths.items):,}",
            "Leave it out: the star bound works at any size.",
        )
    owner = routes.hop_path >> 1
    stand_in = merged.paths.start[2 * first[owner]] + np.arange(len(owner)) - paths.start[2 * owner]
    return Hops(merged, copies[merged.hop_path >> 1]), stand_in


class _Pricing:
    """The best column for the wavelengths that the lanes offer just as they do this one."""

    def __init__(self, hops: Hops, capacity: Array, wavelength: int) -> None:
        self.seating = Seating(hops, capacity, np.array([wavelength]), complete=False)
        matches = self.seating.add_matches()
        self.seating.program.cost[matches] = -1
        self.highs = self.seating.program.solver(mip_max_nodes=PRICING_NODES, mip_improving_solution_save=True)

    def solve(self, prices: Array, seconds: float) -> tuple[float, list[Array]]:
        """A bound on the most that a column is worth beyond its hops' prices, and the columns met on the way."""
        seats, hop = self.seating.seats, self.seating.hop
        if not len(seats):
            return 0.0, []
        self.highs.changeColsCost(len(seats), seats, prices[hop])
        self.highs.setOptionValue("time_limit", seconds)
        self.highs.run()
        found = [solution.col_value for solution in self.highs.getSavedMipSolutions()]
        if is_optimal(self.highs):
            found.append(self.highs.getSolution().col_value)
        least = self.highs.getObjectiveValue() if is_optimal(self.highs) else self.highs.getInfo().mip_dual_bound
        return -least, [np.bincount(hop, np.rint(values)[seats], len(prices)) for values in found]


class _Master:
    """One row for each hop, and then one for each kind of wavelength. It minimizes converters."""

    def __init__(self, hops: Hops) -> None:
        self.hops, self.size = hops, len(hops.lane)
        capacity = lane_capacity(hops.routes.network, hops.routes.options.directed)
        numbers = np.arange(1, capacity.shape[1] + 1)
        traits = np.vstack([capacity[np.unique(hops.lane)], numbers * np.isin(numbers, hops.kept.wavelength)])
        _, first, kind, self.wavelengths = np.unique(
            traits, axis=1, return_index=True, return_inverse=True, return_counts=True
        )
        self.kind = kind.ravel()
        self.pricings = [_Pricing(hops, capacity, wavelength) for wavelength in first]
        self.ties = int(hops.copies[hops.ties[0]].sum())
        upper = np.append(hops.copies, self.wavelengths).astype(float)
        self.highs = master_program(np.append(hops.copies, np.zeros(len(first))), upper)
        # Unshared hops that are left out always find a channel later. Among shared ones that is not so.
        crowded = np.isin(hops.lane, hops.lane[hops.shared])
        self.penalty = SHARED_PENALTY * crowded
        add_columns(self.highs, self.penalty, np.eye(self.size, len(upper)))
        self.seen: set[tuple[int, bytes]] = set()
        self.bound, self.best = -math.inf, np.zeros(self.size)

    def add_plan(self, stand_in: Array, wavelength: Array) -> None:
        for each in np.unique(wavelength):
            self.add(int(self.kind[each]), np.bincount(stand_in[wavelength == each], minlength=self.size).astype(float))

    def worth(self, column: Array) -> float:
        return float(column[self.hops.ties].min(axis=0).sum())

    def add(self, kind: int, column: Array) -> bool:
        if is_new := (kind, column.tobytes()) not in self.seen:
            self.seen.add((kind, column.tobytes()))
            entries = np.append(column, np.arange(len(self.wavelengths)) == kind)
            add_columns(self.highs, np.array([-self.worth(column)]), entries[None])
        return is_new

    def solve(self) -> float:
        """The converters of the best mix of the columns so far. No bound from here can be higher."""
        self.highs.run()
        return float(self.ties + self.highs.getObjectiveValue())

    def grow(self, seconds: float) -> bool:
        """Raise the bound, and say whether there was a column to improve the master."""
        duals = -np.array(self.highs.getSolution().row_dual)
        latest, rent = np.maximum(duals[: self.size], -self.penalty), duals[self.size :]
        for trust in (TRUST, 0):
            prices, gain, grew = trust * self.best + (1 - trust) * latest, 0.0, False
            for kind, pricing in enumerate(self.pricings):
                most, columns = pricing.solve(prices, seconds / (2 * len(self.pricings)))
                gain += most * self.wavelengths[kind]
                for column in columns:
                    if self.worth(column) - column @ latest > rent[kind] + TOLERANCE:
                        grew |= self.add(kind, column)
            if (bound := self.ties - prices @ self.hops.copies - gain) > self.bound:
                self.bound, self.best = bound, prices
            if grew:
                return True
        return False
