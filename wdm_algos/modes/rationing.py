"""Modes and routes where spectrum is short: most Gb/s first, and then the least cost.

A linear program takes a mix of *patterns* for each need. A pattern is a set of services, each an *offer*: a probe on
the routes of one quote. The program's prices give new quotes, and those give new patterns. In the end few needs have
more than one, and an integer program settles those from single offers.
"""

from functools import reduce
from typing import Any

import numpy as np
from scipy.sparse import block_diag, csr_array, eye_array, hstack, vstack

from wdm_algos.budget import Progress
from wdm_algos.model import Array, Ragged
from wdm_algos.model.services import lightpaths_of
from wdm_algos.modes.needs import Selection
from wdm_algos.modes.quotes import Quoter, Quotes
from wdm_algos.modes.room import Room, usage_of
from wdm_algos.solvers.column_master import add_sparse_columns, is_optimal, master_program
from wdm_algos.solvers.integer_program import Program, run_stoppably
from wdm_algos.stop import Stop

# Costs count in transceivers of the cheapest mode. A slot has a small one, and in the last tenth of a link, where
# blocks are hard to pack, a larger one.
CHANNEL, CROWDED_CHANNEL, CROWDED_SHARE = 1e-4, 2e-3, 0.1
# In the dearest services: what it costs to leave out the smallest, and under `--minimize wavelengths` a further slot.
MISSING, TOP_SLOT = 300.0, 10.0
# New quotes are sought until they promise less than this share of the cost, within so many searches and rounds.
CLOSE_ENOUGH, ALL_PROBES, FEWEST_ROUNDS, MOST_ROUNDS = 1e-3, 250_000, 6, 40
# Needs of up to so many services are settled one by one, at most so often, until so many are undecided.
MOST_FOR_DIVING, MOST_DIVES, UNDECIDED_NEEDS = 4, 400, 6
# The integer program takes those and so many others. It ends after so many nodes, or this near to its bound: a
# share of the other needs' cost and, where some fall short, of their Gb/s.
FURTHER_NEEDS, TREE_NODES, GAP, GAP_SHARE = 12, 40, 0.02, 1e-3
WHOLE, VARIED_QUOTES = 1e-6, 8


class Rationing:
    """`gbps` is what each need asks, and may be 0. Patterns stay from one `choose` to the next."""

    def __init__(self, quoter: Quoter, room: Room, gbps: Array, progress: Progress) -> None:
        self.quoter, self.room, self.gbps, self.progress = quoter, room, gbps, progress
        needs, self.lanes = quoter.needs, len(room.widest)
        quoter.keep_within(room)
        asked = np.bincount(quoter.need_probes[needs.allowed & (gbps > 0)[:, None]], minlength=len(quoter.wanted)) > 0
        first = quoter.at_prices(np.zeros(self.lanes), CHANNEL, asked)
        self.alive = asked & (first.routes.paths.sizes[::2] > 0)
        self.dearest = max(float(first.cost[np.isfinite(first.cost)].max(initial=0)), 1.0)
        self.missing = MISSING * self.dearest / min(needs.rates.min(), gbps[gbps > 0].min(initial=np.inf) * 10)
        self.missing *= 1 if room.growth is None else 10 * TOP_SLOT
        # Offer number `pass * probes + probe` is that probe in `passes[pass]`.
        self.passes: list[Quotes] = [first]
        self.pattern_need, self.pattern_cost = np.arange(len(gbps)), self.missing * gbps
        self.patterns = [csr_array((len(gbps), len(asked)))]  # for each pass: [pattern, probe]
        self.price = np.zeros(len(room.free))  # by resource

    def choose(self, margin: Array, sharing: Array, stop: Stop) -> Selection:
        """`margin` and `sharing` are by lane: the slots to leave free, and see `usage_of`."""
        free = self.room.free - np.pad(margin, (0, len(self.price) - self.lanes))
        free = free if self.room.growth is not None else np.maximum(free, 0)
        master, share, worth = self.settle_prices(free, sharing, stop)
        return self._whole_services(*self._dive(master, share, worth, free), free, stop)

    def settle_prices(self, free: Array, sharing: Array, stop: Stop) -> tuple[Any, Array, Array]:
        """Leave them in `price`. Returns the program, and its solution as from `_solve`."""
        self.sharing, self.usages = (
            sharing,
            [usage_of(quotes.routes, quotes.renewed, sharing) for quotes in self.passes],
        )
        master = self._master(free)
        rounds = int(np.clip(ALL_PROBES // (self.alive.sum() + 1), FEWEST_ROUNDS, MOST_ROUNDS))
        share, worth = self._solve(master) if len(self.patterns) > 1 else (np.ones(0), np.full(len(self.gbps), np.inf))
        for done in range(rounds):
            self.progress("Choosing modes", done / rounds, "")
            quotes = (
                self.quoter.at_prices(self.price[: self.lanes], CHANNEL, self.alive)
                if self.price.any()
                else self.passes[0]
            )
            promise = self._add_patterns(master, quotes, worth)
            share, worth = self._solve(master)
            if promise <= CLOSE_ENOUGH * self._money(share) or stop.is_due:
                break
        return master, share, worth

    def _dive(self, master: Any, share: Array, worth: Array, free: Array) -> tuple[Array, Array]:
        """Settle one undecided need after another on its largest share, and let all others adapt."""
        usage, left = self._pattern_usage(), np.where(self._grows(len(free)), np.inf, free)
        is_small = np.concatenate([part.sum(axis=1) for part in self.patterns]) <= MOST_FOR_DIVING
        may_dive = (np.bincount(self.pattern_need, ~is_small) == 0)[self.pattern_need]
        for _ in range(MOST_DIVES):
            undecided = np.flatnonzero(may_dive & (share > WHOLE) & (share < 1 - WHOLE))
            if len(np.unique(self.pattern_need[undecided])) <= UNDECIDED_NEEDS:
                break
            pattern = undecided[share[undecided].argmax()]
            taken = usage[[pattern]].toarray()[0]
            fits = float((taken <= left).all())
            left -= fits * taken
            master.changeColBounds(self.slack_count + pattern, fits, fits)
            share, worth = self._solve(master)
        return share, worth

    def _grows(self, resources: int) -> Array:
        return (np.arange(resources) < self.lanes) & (self.room.growth is not None)

    def _value(self, quotes: Quotes) -> Array:
        return quotes.cost + CHANNEL * quotes.channels

    def _money(self, share: Array) -> float:
        """Roughly the cost of the transceivers in this solution. What is missing counts at the same rate."""
        return float(np.minimum(self.pattern_cost, 3 * self.dearest) @ share) / 3 + 1e-9

    def _slack_columns(self, free: Array) -> tuple[Array, Array, Array, csr_array]:
        """The rows' limits. Then the cost, upper bound and `[column, resource]` of what lets a lane pass its limit."""
        growth, lanes = self.room.growth, np.arange(len(free)) < self.lanes
        if growth is not None:
            column = csr_array(-np.pad(growth, (0, len(free) - self.lanes))[None, :].astype(float))
            return free, np.array([TOP_SLOT * self.dearest]), np.array([np.inf]), column
        crowded = np.where(lanes & np.isfinite(free), CROWDED_SHARE * free, 0)
        columns = -eye_array(len(free), format="csr")[crowded > 0]
        return free - crowded, np.full(columns.shape[0], CROWDED_CHANNEL), crowded[crowded > 0], columns

    def _master(self, free: Array) -> Any:
        limits, cost, upper, slack = self._slack_columns(free)
        count, self.slack_count = len(self.gbps), len(cost)
        master = master_program(
            np.append(np.ones(count), np.full(len(free), -np.inf)), np.append(np.ones(count), limits)
        )
        add_sparse_columns(master, cost, hstack([csr_array((len(cost), count)), slack], format="csr"), upper)
        self._enter(master, self.pattern_need, self.pattern_cost, self._pattern_usage())
        return master

    def _pattern_usage(self) -> csr_array:
        return vstack([part @ usage for part, usage in zip(self.patterns, self.usages, strict=True)], format="csr")

    def _enter(self, master: Any, need: Array, cost: Array, usage: csr_array) -> None:
        own_row = csr_array((np.ones(len(need)), (np.arange(len(need)), need)), (len(need), len(self.gbps)))
        add_sparse_columns(master, cost, hstack([own_row, usage], format="csr"))

    def _solve(self, master: Any) -> tuple[Array, Array]:
        """The share of each pattern, and what each need costs at the new prices."""
        for _ in range(2):
            run_stoppably(master, lambda: None)
            if is_optimal(master):
                break
            master.clearSolver()  # a basis can go bad among such unlike costs
        else:
            raise RuntimeError("HiGHS could not solve the program that chooses the modes.")
        solution, count = master.getSolution(), len(self.gbps)
        duals = np.array(solution.row_dual)
        self.price = np.maximum(-duals[count:], 0)
        return np.array(solution.col_value)[self.slack_count :], duals[:count]

    def _add_patterns(self, master: Any, quotes: Quotes, worth: Array) -> float:
        """Return how much they could gain at most."""
        quoter, value, usage = self.quoter, self._value(quotes), usage_of(quotes.routes, quotes.renewed, self.sharing)
        counts, cost = quoter.covers(value + usage @ self.price, self.gbps, self.missing)
        better = np.flatnonzero((cost < worth - CHANNEL / 2) & counts.any(axis=1))
        row, mode = np.nonzero(counts[better])
        probes = quoter.need_probes[better[row], mode]
        patterns = csr_array((counts[better[row], mode].astype(float), (row, probes)), (len(better), len(value)))
        left = np.maximum(self.gbps[better] - counts[better] @ quoter.needs.rates, 0)
        own_cost = patterns @ np.nan_to_num(value, posinf=0) + self.missing * left
        self._enter(master, better, own_cost, patterns @ usage)
        self._note(quotes, patterns)
        self.pattern_need, self.pattern_cost = (
            np.append(self.pattern_need, better),
            np.append(self.pattern_cost, own_cost),
        )
        return float((worth - cost)[better].sum())

    def _note(self, quotes: Quotes, patterns: csr_array) -> None:
        self.passes.append(quotes)
        self.usages.append(usage_of(quotes.routes, quotes.renewed, self.sharing))
        self.patterns.append(patterns)

    def _whole_services(self, share: Array, worth: Array, free: Array, stop: Stop) -> Selection:
        """Needs with one pattern keep it, but for those that would lose least by another."""
        need_of, pattern_usage = self.pattern_need, self._pattern_usage()
        regret = np.full(len(self.gbps), np.inf)
        loss = self.pattern_cost + pattern_usage @ self.price - worth[need_of]
        np.minimum.at(regret, need_of[share < 1 - WHOLE], loss[share < 1 - WHOLE])
        is_open = np.bincount(need_of, share > WHOLE) > 1
        others = np.flatnonzero(~is_open & (self.gbps > 0))
        is_open[others[np.argsort(regret[others], kind="stable")[: FURTHER_NEEDS * is_open.any()]]] = True
        stays = (share > 0.5) & ~is_open[need_of]
        pattern, offer, count = self._pattern_offers()
        need, chosen = (np.repeat(each[stays[pattern]], count[stays[pattern]]) for each in (need_of[pattern], offer))
        if is_open.any():
            seen = is_open[need_of[pattern]]
            candidates = self._candidates(need_of[pattern[seen]], offer[seen], is_open)
            gap = GAP + GAP_SHARE * self._money(share * stays)
            if self.pattern_cost @ share > self.missing * self.quoter.needs.rates.min():
                gap += GAP_SHARE * self.missing * self.gbps[~is_open].sum()
            count = self._solve_whole(*candidates, free, stays @ pattern_usage, gap, stop)
            need, chosen = (np.append(a, np.repeat(b, count)) for a, b in zip((need, chosen), candidates, strict=True))
        order = np.argsort(need, kind="stable")
        return Selection(need[order], self.quoter.mode[chosen[order] % len(self.alive)], self._paths(chosen[order]))

    def _pattern_offers(self) -> tuple[Array, Array, Array]:
        """Each pattern's offers, and how often it has them."""
        entries = block_diag(self.patterns, format="coo")
        return entries.row, entries.col.astype(np.int64), entries.data.astype(np.int64)

    def _paths(self, offers: Array) -> Ragged:
        every = reduce(Ragged.plus, (quotes.routes.paths for quotes in self.passes))
        return every.take(lightpaths_of(offers))

    def _candidates(self, need: Array, offer: Array, is_open: Array) -> tuple[Array, Array]:
        """For the open needs: the offers of their patterns and of the first and last quotes, each route once.

        Whole services may fit only on routes that no price has favoured, so few needs also get quotes at random prices.
        """
        quoter, random = self.quoter, self.quoter.router.random
        varied = VARIED_QUOTES * (np.count_nonzero(self.gbps) <= FURTHER_NEEDS)
        for _ in range(varied):
            price = random.exponential(size=self.lanes) ** 3
            self._note(quoter.at_prices(price, CHANNEL, self.alive), csr_array((0, len(self.alive))))
        for number in (0, *range(len(self.passes) - 1 - varied, len(self.passes))):
            quoted = np.isfinite(self.passes[number].cost)[quoter.need_probes]
            further, mode = np.nonzero(quoter.needs.allowed & quoted & is_open[:, None])
            need, offer = (
                np.append(need, further),
                np.append(offer, number * len(self.alive) + quoter.need_probes[further, mode]),
            )
        paths = self._paths(offer)
        keys = (
            (need[at], offer[at] % len(self.alive), paths.row(2 * at).tobytes(), paths.row(2 * at + 1).tobytes())
            for at in range(len(need))
        )
        distinct = list({key: at for at, key in enumerate(keys)}.values())
        return need[distinct], offer[distinct]

    def _solve_whole(self, need: Array, offer: Array, free: Array, taken: Array, gap: float, stop: Stop) -> Array:
        """How often each offer is taken."""
        program, (limits, cost, upper, slack) = Program(), self._slack_columns(free)
        needs, own = np.unique(need, return_inverse=True)
        gbps, rate = self.gbps[need], self.quoter.needs.rates[self.quoter.mode[offer % len(self.alive)]]
        value = np.concatenate([self._value(quotes) for quotes in self.passes])[offer]
        services = program.variables(value, np.ceil(gbps / rate - 1e-9))
        missing = program.variables(np.full(len(needs), self.missing), whole=False)
        beyond = program.variables(cost, upper, whole=self.room.growth is not None)
        covered = program.rows(len(needs), lower=self.gbps[needs])
        program.enter(covered[own], services, np.minimum(rate, gbps))
        program.enter(covered, missing, 1)
        resources = program.rows(len(free), upper=limits - taken + 1e-6)
        for variables, usage in ((services, vstack(self.usages, format="csr")[offer].tocoo()), (beyond, slack.tocoo())):
            program.enter(resources[usage.col], variables[usage.row], usage.data)
        solution = program.solve(max(stop.seconds_left, 1.0), lambda: None, mip_max_nodes=TREE_NODES, mip_abs_gap=gap)
        stop.note(solution.interrupted)
        return (
            np.zeros(len(offer), np.int64)
            if solution.values is None
            else np.rint(solution.values[services]).astype(np.int64)
        )
