"""Steering the search: its scales and schedule, the margins that make loads fit, and the prices for new columns."""

import json
import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeAlias

import numpy as np

from wdm_algos.budget import Progress, usable_cores
from wdm_algos.interrupts import postponing
from wdm_algos.jit.primitives import FLOATS
from wdm_algos.loading.cuts import Cuts
from wdm_algos.loading.equilibrium import Flow
from wdm_algos.loading.pool import Columns, Pool
from wdm_algos.loading.staircases import Staircases
from wdm_algos.loading.step_moves import BEST_COST, FLOW_COST, LEAST_FLOW_COST, Terms, Walk, anneal
from wdm_algos.model import Array
from wdm_algos.stop import Stop

P = dict(
    T0=0.13,
    T1=0.06,
    al=0.1,
    k=1.0,
    kd=0.1,
    bar=3.0,
    J=1024,
    depth=7,
    decay=0.2,
    pace=0.6,
    guess=0.7,
    kick=0.0,
    rounds=40,
    look=5,
    eta=0.6,
    up=0.15,
    go=0.9,
    cg=1.0,
    hopeless=1.5,
    every=8,
    noise=0.3,
    v=0,
    work=1.0,
)
P.update(json.loads(os.environ.get("P", "{}")))
RELIEVING_EPOCHS = 16

# From prices by resource and the commodities that are wanted, to a good column for each of those.
ColumnMaker: TypeAlias = Callable[[Array, Array], Columns]


class Loading(NamedTuple):
    stairs: Staircases
    fixed_load: Array  # by resource
    new_columns: ColumnMaker | None


class Design(NamedTuple):
    cost: float
    pool: Pool


class Scales(NamedTuple):
    """By staircase, but for the first."""

    unit: float  # the usual cost of a step, in which the search counts
    size: Array
    rise: Array
    opening: Array
    slope: Array


def scales_of(stairs: Staircases) -> Scales:
    first, last, cost = stairs.first[:-1], stairs.first[1:] - 1, stairs.cost + stairs.joint_cost
    second, fourth = np.minimum(first + 1, last), np.minimum(first + 3, last)
    steps = np.maximum(fourth - first, 1)
    size = np.where(last > first, (stairs.capacity[fourth] - stairs.capacity[first]) / steps, stairs.capacity[first])
    rise, opening = (cost[fourth] - cost[first]) / steps, cost[second] - cost[first]
    unit = float(np.median(rise[rise > 0])) if rise.any() else 1.0
    size = np.maximum(size, 1)
    slope = np.where(
        last > first, (cost[last] - cost[first]) / np.maximum(stairs.capacity[last] - stairs.capacity[first], 1), 0
    )
    return Scales(unit, size, np.maximum(rise / unit, 0.5), np.maximum(opening / unit, 0.5), slope / unit)


class Chain:
    """One annealing run."""

    def __init__(self, loading: Loading, pool: Pool, seed: np.random.SeedSequence, taken: Array) -> None:
        stairs, self.loading, self.random = loading.stairs, loading, np.random.default_rng(seed)
        self.scales = scales = scales_of(stairs)
        self.stairs = stairs._replace(cost=stairs.cost / scales.unit, joint_cost=stairs.joint_cost / scales.unit)
        self.best, self.epochs = Design(math.inf, pool), 0
        self.taken = taken
        self.figures = np.zeros(9)
        self.figures[BEST_COST] = math.inf
        self.width = float(pool.columns.usage.data.mean())
        self.limit = np.repeat(stairs.capacity[self.taken], stairs.ways)
        size, resources = P["J"], len(self.limit)
        self.cuts = Cuts(
            np.zeros((size, resources), np.uint8),
            np.zeros((len(self.taken), size), np.float32),
            np.zeros(size),
            np.zeros((2, size), np.float32),
            np.zeros(size, bool),
            np.zeros(size, np.int64),
        )
        self.tally = np.zeros(5, np.int64)
        self._use(pool)

    def _use(self, pool: Pool) -> None:
        ways, stairs, unit = self.stairs.ways, self.stairs, self.scales.unit
        slope = self.scales.slope + 0.1 / self.scales.size
        table = pool.table(np.repeat(P["al"] * unit * slope, ways))
        # What all columns of a commodity cost would only take digits from their differences.
        least = np.where(np.isinf(table.guide), np.inf, table.cost).min(axis=1, keepdims=True)
        self.offset = float(least[pool.columns.commodity, 0].astype(float) @ pool.count) / unit
        table = table._replace(
            cost=(table.cost - least) / np.float32(unit), guide=(table.guide - least) / np.float32(unit)
        )
        count, resources = pool.by_place(pool.count, 0, np.int32), len(self.loading.fixed_load)
        dearest = float(table.cost[pool.places].max())
        self.stiff = stiffness = P["k"] * np.median(slope) / self.width + P["kd"] * dearest / self.width**2
        bar = np.full(len(slope), P["bar"] * np.median(slope) + dearest / self.width)
        load = pool.load + self.loading.fixed_load
        toll = np.repeat(bar * (stairs.capacity[self.taken] == 0), ways)
        flow = Flow(
            count,
            (count > 0) @ (1 << np.arange(FLOATS)),
            np.zeros(count.shape, bool),
            load,
            toll,
            self.limit,
            toll + stiffness * np.maximum(load - self.limit, 0),
            np.zeros((1000 + 20 * len(count), 4), np.int32),
            np.zeros(resources, np.int32),
            np.full(resources, -1.0),
            np.zeros(resources),
            np.zeros(resources, np.int32),
            np.zeros(resources, bool),
            np.zeros(resources, np.int32),
            np.zeros(len(count), np.int64),
            np.zeros((1, FLOATS), np.float32),
            self.tally,
            float(stiffness),
            self.width,
            np.zeros((resources, 2), np.float32),
            np.zeros(resources + 1, np.uint32),
            np.zeros(resources),
        )
        self.pool, self.cuts.is_stale[:] = pool, True
        self.walk = Walk(
            stairs,
            table,
            flow,
            self.cuts,
            self.taken,
            bar,
            np.flatnonzero(np.diff(stairs.first) > 1),
            np.zeros((16, 2), np.int64),
            self.taken.copy(),
            count.copy(),
            self.figures,
            self.random.integers(2**62, size=1),
        )

    def run(self, time: float, work: float) -> None:
        """One epoch. `time` runs from 0 to 1."""
        walk, scales, figures = self.walk, self.scales, self.figures
        figures[FLOW_COST] = self.offset + (walk.table.cost.astype(float) * walk.flow.count).sum()
        figures[LEAST_FLOW_COST] = self.offset
        before = figures[BEST_COST]
        T = P["T0"] * (P["T1"] / P["T0"]) ** time
        anneal(
            walk,
            Terms(
                T,
                float(work),
                P["depth"],
                P["rounds"],
                P["look"],
                P["eta"],
                P["up"],
                P["go"],
                P["cg"],
                P["hopeless"],
                P["decay"],
                P["pace"],
                P["guess"],
                P["kick"],
            ),
        )
        if figures[BEST_COST] < before:
            self.best = Design(figures[BEST_COST] * scales.unit, self.pool._replace(count=walk.best[self.pool.places]))
        self.epochs += 1
        if P["v"] and self.epochs % P["v"] == 0:
            print(
                f"{self.epochs} {figures[3] * scales.unit:.0f} {figures[1] * scales.unit:.0f} {self.best.cost:.0f} {figures[4:].astype(int)} {len(self.pool.count)} {(self.cuts.need > 0).sum()}\n",
                end="",
            )

    @property
    def present(self) -> Pool:
        flow, places = self.walk.flow, self.pool.places
        count = flow.count[places]
        return Pool(
            self.pool.columns, count, np.where(flow.tried[places] | (count > 0), self.epochs, self.pool.last_useful)
        )

    def renew_columns(self) -> None:
        if self.loading.new_columns is None:
            return
        pool = self.present
        new = self.loading.new_columns(*self._varied_prices(pool))
        self._use(pool.offered(new, self.epochs + 0.5))

    def _varied_prices(self, pool: Pool) -> tuple[Array, Array]:
        random, scales, flow, ways = self.random, self.scales, self.walk.flow, self.stairs.ways
        count = len(self.taken)
        is_open = self.stairs.capacity[self.taken] > 0
        can_open = self.stairs.capacity[self.stairs.first[1:] - 1] > 0
        closed = is_open & (random.random(count) < random.choice([0, 0.03, 0.08, 0.15]))
        opened = ~is_open & can_open & (random.random(count) < random.choice([0, 0.1, 0.4]))
        slope = (scales.slope + 0.1 / scales.size) * random.lognormal(0, P["noise"], count)
        bar = scales.opening / self.width * random.uniform(0.5, 1, count) * (1 + 3 * closed + 1000 * ~can_open)
        base = np.where((is_open & ~closed) | opened, slope * random.choice([0.1, 1]), bar)
        pressure = flow.stiffness * np.maximum(flow.load - flow.limit, 0)
        return (np.repeat(base, ways) + pressure) * scales.unit, np.ones(len(flow.in_use), bool)


def steps_for(stairs: Staircases, load: Array) -> Array:
    """The lowest step of each staircase that holds this load by resource, or else its top one."""
    sizes = np.diff(stairs.first)
    too_low = stairs.capacity < np.repeat(load.reshape(len(sizes), -1).max(axis=1), sizes) - 1e-3
    return stairs.first[:-1] + np.minimum(np.add.reduceat(too_low, stairs.first[:-1], dtype=np.int64), sizes - 1)


def _overload(loading: Loading, pool: Pool) -> Array:
    """By staircase, above its top step."""
    stairs = loading.stairs
    peak = (pool.load + loading.fixed_load).reshape(len(stairs.twin), -1).max(axis=1)
    return np.maximum(peak - stairs.capacity[stairs.first[1:] - 1], 0)


def _within_top_steps(loading: Loading, pool: Pool, seed: np.random.SeedSequence) -> tuple[Loading, Pool]:
    """Overload is spread as far as that goes. What is left of it is added to the top steps."""
    stairs, tops = loading.stairs, loading.stairs.first[1:] - 1
    if _overload(loading, pool).any():
        chain = Chain(loading, pool, seed, tops.copy())
        for _ in range(RELIEVING_EPOCHS):
            chain.renew_columns()
            chain.run(0.0, 0.0)
            if not _overload(
                loading, pool := min(pool, chain.present, key=lambda each: _overload(loading, each).sum())
            ).any():
                break
    capacity = stairs.capacity.copy()
    capacity[tops] += _overload(loading, pool)
    return loading._replace(stairs=stairs._replace(capacity=capacity)), pool


def least_cost_design(
    loading: Loading, pool: Pool, stop: Stop, seed: int, progress: Progress, since: float = 0.0
) -> Design:
    """Two runs side by side. An iteration of `stop` is an epoch, and `since` is where the schedule starts."""
    if not pool.count.any():
        return Design(0.0, pool)
    first, *seeds = np.random.SeedSequence(seed).spawn(3)
    loading, pool = _within_top_steps(loading, pool, first)
    chains = [Chain(loading, pool, each, steps_for(loading.stairs, pool.load + loading.fixed_load)) for each in seeds]
    staircases, commodities = len(loading.stairs.twin), len(chains[0].walk.flow.in_use)
    work = P["work"] * min(3e3 * staircases * (commodities + 10) ** 0.5 * min(staircases / 50, 1), 2e7)
    if commodities * staircases < 200 and stop.iterations:
        stop = stop.with_iterations(stop.iterations / 8)
    done = 0
    with postponing() as interrupts, ThreadPoolExecutor(min(usable_cores(), 2)) as threads, stop.catching():
        while (spent := stop.spent(done)) < 1 or not done:
            progress("Dimensioning", spent, "")
            for chain in chains:
                if spent < 1 and (done % P["every"] == 0 or done < 12):
                    chain.renew_columns()
            time = since + (1 - since) * spent
            list(threads.map(lambda chain, time=time: chain.run(time, work * (spent < 1)), chains))
            done += 1
            interrupts.deliver()
    if "P" in os.environ:
        print(
            [(round(float(c.best.cost), 1), *c.figures[4:].astype(int).tolist()) for c in chains],
            round(stop.elapsed, 1),
        )
    return min((chain.best for chain in chains), key=lambda design: design.cost)
