"""Modes and routes where spectrum is short: most Gb/s first, and then the least cost.

This is column generation as for cutting stock (Gilmore and Gomory, 1961), rounded by diving. A *column* is a probe on
the routes that one round of pricing found, and a *pattern* is a set of columns for one need. A linear program takes a
mix of patterns for each need. Its dual prices give new columns, and those give new patterns. In the end few needs have
more than one, and an integer program settles those from single columns.
"""

from functools import partial, reduce
from typing import Any

import numpy as np
from scipy.sparse import block_diag, csr_array, eye_array, hstack, vstack

from wdm_algos.budget import Progress
from wdm_algos.model import Array, Ragged
from wdm_algos.model.services import lightpaths_of
from wdm_algos.modes.diving import WHOLE, Dive
from wdm_algos.modes.needs import Selection
from wdm_algos.modes.pricing import LIGHTING, PricedRoutes, Pricing
from wdm_algos.modes.room import Room, usage_of
from wdm_algos.solvers.column_master import add_sparse_columns, is_optimal, master_program, solve_within
from wdm_algos.solvers.integer_program import Program
from wdm_algos.stop import Stop

# Costs count in transceivers of the cheapest mode.
CHANNEL = 1e-4  # for a slot
# Blocks are hard to pack in this last share of a link, so a slot costs more there.
CROWDED_SHARE, CROWDED_CHANNEL = 0.1, 2e-3
# These two count in the dearest services instead.
MISSING = 300.0  # for leaving out the smallest service
TOP_SLOT = 10.0  # for a further slot under `--minimize wavelengths`

CLOSE_ENOUGH = 1e-3  # pricing ends once it promises less than this share of the cost
ALL_PROBES = 250_000  # or after about so many searches, within these bounds
FEWEST_ROUNDS, MOST_ROUNDS = 6, 40
MANY_PROBES = 1_000  # with more the program is *large*, and only probes that could improve a pattern are priced
# Where this share of the traffic or more is missing, pricing ends once so many rounds have gained less than a share of
# what is carried. The cost hardly counts then, and rounding loses more.
OVERLOADED, STALLED_ROUNDS, STALLED = 0.02, 3, 3e-3

# Diving settles one need after another.
MOST_FOR_DIVING, SHARE_FOR_DIVING = 4, 0.02  # a need's services, or in a large program its share of all
HASTE = 8  # when the time is up, a step settles so many times as many
MOST_DIVES = 400
UNDECIDED_NEEDS = 6  # so many are left to the integer program

FURTHER_NEEDS = 12  # the integer program takes so many others too
# Feasibility jump only looks for some solution, which here is trivial, and is most of the time of a small program.
TREE: dict[str, Any] = {"mip_max_nodes": 40, "mip_heuristic_run_feasibility_jump": False}
SHORTEST_SOLVE = 0.25  # seconds that a program gets when the time is up. A small one needs less.
# It ends this near to its bound, plus this share of the other needs' cost and, where some fall short, of their Gb/s.
GAP, GAP_SHARE = 0.02, 1e-3
VARIED_PRICINGS = 8  # at random prices: see `_candidates`


class ColumnGeneration:
    """`gbps` is what each need asks, and may be 0. Patterns stay from one `choose` to the next."""

    def __init__(self, pricing: Pricing, room: Room, gbps: Array, progress: Progress) -> None:
        self.pricing, self.room, self.gbps, self.progress = pricing, room, gbps, progress
        needs, self.lanes = pricing.needs, room.lanes
        self.spectrum = self.lanes * len(needs.windows.slots)  # how many resources count in slots
        pricing.keep_within(room)
        asked = np.bincount(pricing.need_probes[needs.allowed & (gbps > 0)[:, None]], minlength=len(pricing.wanted)) > 0
        first = pricing.at_prices(np.zeros(self.lanes), CHANNEL, asked)
        self.alive = asked & (first.routes.paths.sizes[::2] > 0)
        self.dearest = first.dearest
        self.missing = MISSING * self.dearest / min(needs.rates.min(), gbps[gbps > 0].min(initial=np.inf) * 10)
        self.missing *= 1 if room.growth is None else 10 * TOP_SLOT
        # Column number `pass * probes + probe` is that probe in `passes[pass]`.
        self.passes: list[PricedRoutes] = [first]
        self.pattern_need, self.pattern_cost = np.arange(len(gbps)), self.missing * gbps
        self.patterns = [csr_array((len(gbps), len(asked)))]  # for each pass: [pattern, probe]
        self.price = np.zeros(len(room.free))  # by resource
        self.slot_prices: Array | None = None  # by link: what a further slot is worth, before any are left spare
        self.is_large = bool(self.alive.sum() > MANY_PROBES)
        self.entered: Array | slice = slice(None)  # the patterns that are in the present program

    def choose(self, spare_slots: Array, sharing: Array, stop: Stop) -> Selection:
        """`spare_slots` and `sharing` are by lane: the slots to leave free, and see `usage_of`."""
        free = self.room.free - np.pad(np.resize(spare_slots, self.spectrum), (0, len(self.price) - self.spectrum))
        free = free if self.room.growth is not None else np.maximum(free, 0)
        master, share, worth = self.settle_prices(free, sharing, stop)
        return self._whole_services(*self._dive(master, share, worth, free, stop), free, stop)

    def settle_prices(self, free: Array, sharing: Array, stop: Stop) -> tuple[Any, Array, Array]:
        """Leave them in `price`. Returns the program, and its solution as from `_solve`."""
        self.sharing = sharing
        self.usages = list(map(self._usage, self.passes))
        master = self._master(free)
        rounds = int(np.clip(ALL_PROBES // (self.alive.sum() + 1), FEWEST_ROUNDS, MOST_ROUNDS))
        # The first patterns carry nothing.
        share, worth = np.ones(len(self.gbps)), np.full(len(self.gbps), np.inf)
        if len(self.patterns) > 1:
            share, worth = self._solve(master, share, worth, stop)
        costs = []
        for done in range(rounds):
            self.progress("Choosing modes", done / rounds, "")
            promise = self._add_patterns(master, self._priced(worth) if self.price.any() else self.passes[0], worth)
            share, worth = self._solve(master, share, worth, stop)
            costs.append(float(self.pattern_cost @ share))
            if promise <= CLOSE_ENOUGH * self._money(share) or self._has_stalled(costs) or stop.is_due:
                break
        if self.slot_prices is None:
            by_lane = self.price[: self.spectrum].reshape(
                -1, len(self.pricing.network.links), 1 + self.pricing.options.directed
            )
            self.slot_prices = by_lane.sum(axis=(0, 2))
        return master, share, worth

    def _priced(self, worth: Array) -> PricedRoutes:
        """The probes at the present prices. Each is searched only once the best pattern at a lower bound has it."""
        pricing, at_prices = self.pricing, partial(self.pricing.at_prices, self.price[: self.spectrum], CHANNEL)
        if not self.is_large:
            return at_prices(self.alive, LIGHTING * self.dearest)
        from wdm_algos.modes.slot_costs import least_slot_costs  # late, because it brings the whole cost bound with it

        first = self.passes[0]
        least = (
            first.cost + CHANNEL * first.channels + least_slot_costs(pricing, self.price[: self.lanes], self.sharing)
        )
        searched = np.zeros_like(self.alive)
        while True:
            counts, cost = pricing.covers(least, self.gbps, self.missing)
            hopeful = pricing.need_probes[(counts > 0) & (cost < worth - CHANNEL / 2)[:, None]]
            if not (wanted := (np.bincount(hopeful, minlength=len(least)) > 0) & ~searched).any():
                return pricing.priced(searched)
            priced = at_prices(wanted, LIGHTING * self.dearest)
            least[wanted] = (self._value(priced) + self._usage(priced) @ self.price)[wanted]
            searched |= wanted

    def _has_stalled(self, costs: list[float]) -> bool:
        """`costs` are those of the program after each round."""
        if not self.is_large or len(costs) <= STALLED_ROUNDS:
            return False
        of_nothing = self.missing * self.gbps.sum()
        gain = costs[-1 - STALLED_ROUNDS] - costs[-1]
        return bool(costs[-1] > OVERLOADED * of_nothing and gain < STALLED * (of_nothing - costs[-1]))

    def _dive(self, master: Any, share: Array, worth: Array, free: Array, stop: Stop) -> tuple[Array, Array]:
        """Until only a few needs are undecided, but for those too large to take one pattern."""
        usage, need = self._pattern_usage(), self.pattern_need
        dive = Dive(master, self.slack_count, usage, need, np.where(self._grows(len(free)), np.inf, free))
        services = np.concatenate([part.sum(axis=1) for part in self.patterns])
        is_small = services <= max(MOST_FOR_DIVING, self.is_large * SHARE_FOR_DIVING * (services @ share))
        may_dive = (np.bincount(need, ~is_small) == 0)[need]
        if self.is_large and is_optimal(master):
            dive.keep_likely(self.pattern_cost + usage @ self.price - worth[need])
            self.entered = dive.entered
        for _ in range(MOST_DIVES):
            if len(undecided := dive.undecided(share * may_dive)) <= UNDECIDED_NEEDS or not stop.may_finish(0):
                break
            if self.is_large:
                doubt = worth[need] / np.maximum(self.gbps[need], 1e-9)
                dive.settle_many(undecided, share * may_dive, doubt, HASTE if stop.is_due else 1)
            else:
                dive.settle(undecided[:1])
            share, worth = self._solve(master, share, worth, stop, dual=self.is_large)
        return share, worth

    def _grows(self, resources: int) -> Array:
        return (np.arange(resources) < self.lanes) & (self.room.growth is not None)

    def _value(self, priced: PricedRoutes) -> Array:
        return priced.cost + CHANNEL * priced.channels + LIGHTING * self.dearest * self.pricing.dark_hops(priced)

    def _usage(self, priced: PricedRoutes) -> csr_array:
        return usage_of(priced.routes, priced.regenerated, self.sharing, self.pricing.needs.windows)

    def _money(self, share: Array) -> float:
        """Roughly the cost of the transceivers in this solution. What is missing counts at the same rate."""
        return float(np.minimum(self.pattern_cost, 3 * self.dearest) @ share) / 3 + 1e-9

    def _slack_columns(self, free: Array) -> tuple[Array, Array, Array, csr_array]:
        """The rows' limits. Then the cost, upper bound and `[column, resource]` of what lets a lane pass its limit."""
        growth, lanes = self.room.growth, np.arange(len(free)) < self.spectrum
        if growth is not None:
            column = csr_array(-np.pad(growth, (0, len(free) - self.lanes))[None, :].astype(float))
            return free, np.array([TOP_SLOT * self.dearest]), np.array([np.inf]), column
        crowded = np.where(lanes & np.isfinite(free), CROWDED_SHARE * free, 0)
        columns = -eye_array(len(free), format="csr")[crowded > 0]
        return free - crowded, np.full(columns.shape[0], CROWDED_CHANNEL), crowded[crowded > 0], columns

    def _master(self, free: Array) -> Any:
        limits, cost, upper, slack = self._slack_columns(free)
        count, self.slack_count, self.entered = len(self.gbps), len(cost), slice(None)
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

    def _solve(self, master: Any, share: Array, worth: Array, stop: Stop, dual: bool = False) -> tuple[Array, Array]:
        """The share of each pattern, and what each need costs at the new prices. Out of time, they stay the same."""
        for _ in range(2):
            if not solve_within(master, max(stop.seconds_to_finish, SHORTEST_SOLVE), dual):
                return np.pad(share, (0, len(self.pattern_need) - len(share))), worth
            if is_optimal(master):
                break
            master.clearSolver()  # a basis can go bad among such unlike costs
        else:
            raise RuntimeError("HiGHS could not solve the program that chooses the modes.")
        solution, count = master.getSolution(), len(self.gbps)
        duals = np.array(solution.row_dual)
        self.price = np.maximum(-duals[count:], 0)
        share = np.zeros(len(self.pattern_need))
        share[self.entered] = solution.col_value[self.slack_count :]
        return share, duals[:count]

    def _add_patterns(self, master: Any, priced: PricedRoutes, worth: Array) -> float:
        """Return how much they could gain at most."""
        pricing, value, usage = (
            self.pricing,
            self._value(priced),
            self._usage(priced),
        )
        counts, cost = pricing.covers(value + usage @ self.price, self.gbps, self.missing)
        better = np.flatnonzero((cost < worth - CHANNEL / 2) & counts.any(axis=1))
        row, mode = np.nonzero(counts[better])
        probes = pricing.need_probes[better[row], mode]
        patterns = csr_array((counts[better[row], mode].astype(float), (row, probes)), (len(better), len(value)))
        left = np.maximum(self.gbps[better] - counts[better] @ pricing.needs.rates, 0)
        own_cost = patterns @ np.nan_to_num(value, posinf=0) + self.missing * left
        self._enter(master, better, own_cost, patterns @ usage)
        self._note(priced, patterns)
        self.pattern_need, self.pattern_cost = (
            np.append(self.pattern_need, better),
            np.append(self.pattern_cost, own_cost),
        )
        return float((worth - cost)[better].sum())

    def _note(self, priced: PricedRoutes, patterns: csr_array) -> None:
        self.passes.append(priced)
        self.usages.append(self._usage(priced))
        self.patterns.append(patterns)

    def _whole_services(self, share: Array, worth: Array, free: Array, stop: Stop) -> Selection:
        """Needs with one pattern keep it, but for those that would lose least by another."""
        need_of, pattern_usage = self.pattern_need, self._pattern_usage()
        regret = np.full(len(self.gbps), np.inf)
        loss = self.pattern_cost + pattern_usage @ self.price - worth[need_of]
        np.minimum.at(regret, need_of[share < 1 - WHOLE], loss[share < 1 - WHOLE])
        is_open = np.bincount(need_of, share > WHOLE) > 1
        others = np.flatnonzero(~is_open & (self.gbps > 0))
        is_open &= stop.may_finish(0)
        is_open[others[np.argsort(regret[others], kind="stable")[: FURTHER_NEEDS * is_open.any()]]] = True
        stays = (share > 0.5) & ~is_open[need_of]
        pattern, column, count = self._pattern_columns()
        need, chosen = (np.repeat(each[stays[pattern]], count[stays[pattern]]) for each in (need_of[pattern], column))
        if is_open.any():
            seen = is_open[need_of[pattern]]
            candidates = self._candidates(need_of[pattern[seen]], column[seen], is_open)
            gap = GAP + GAP_SHARE * self._money(share * stays)
            if self.pattern_cost @ share > self.missing * self.pricing.needs.rates.min():
                gap += GAP_SHARE * self.missing * self.gbps[~is_open].sum()
            count = self._solve_whole(*candidates, free, stays @ pattern_usage, gap, stop)
            need, chosen = (np.append(a, np.repeat(b, count)) for a, b in zip((need, chosen), candidates, strict=True))
        order = np.argsort(need, kind="stable")
        return Selection(need[order], self.pricing.mode[chosen[order] % len(self.alive)], self._paths(chosen[order]))

    def _pattern_columns(self) -> tuple[Array, Array, Array]:
        """Each pattern's columns, and how often it has them."""
        entries = block_diag(self.patterns, format="coo")
        return entries.row, entries.col.astype(np.int64), entries.data.astype(np.int64)

    def _paths(self, columns: Array) -> Ragged:
        every = reduce(Ragged.plus, (priced.routes.paths for priced in self.passes))
        return every.take(lightpaths_of(columns))

    def _candidates(self, need: Array, column: Array, is_open: Array) -> tuple[Array, Array]:
        """For the open needs: the columns of their patterns and of the first and last pricing, each route once.

        Whole services may fit only on routes that no price has favoured, so few needs are also priced at random.
        """
        pricing, random = self.pricing, self.pricing.router.random
        varied = VARIED_PRICINGS * (np.count_nonzero(self.gbps) <= FURTHER_NEEDS)
        for _ in range(varied):
            price = random.exponential(size=self.lanes) ** 3
            self._note(pricing.at_prices(price, CHANNEL, self.alive), csr_array((0, len(self.alive))))
        for number in (0, *range(len(self.passes) - 1 - varied, len(self.passes))):
            has_routes = np.isfinite(self.passes[number].cost)[pricing.need_probes]
            further, mode = np.nonzero(pricing.needs.allowed & has_routes & is_open[:, None])
            need, column = (
                np.append(need, further),
                np.append(column, number * len(self.alive) + pricing.need_probes[further, mode]),
            )
        paths = self._paths(column)
        keys = (
            (need[at], column[at] % len(self.alive), paths.row(2 * at).tobytes(), paths.row(2 * at + 1).tobytes())
            for at in range(len(need))
        )
        distinct = list({key: at for at, key in enumerate(keys)}.values())
        return need[distinct], column[distinct]

    def _solve_whole(self, need: Array, column: Array, free: Array, taken: Array, gap: float, stop: Stop) -> Array:
        """How often each column is taken."""
        program, (limits, cost, upper, slack) = Program(), self._slack_columns(free)
        needs, own = np.unique(need, return_inverse=True)
        gbps, rate = self.gbps[need], self.pricing.needs.rates[self.pricing.mode[column % len(self.alive)]]
        value = np.concatenate([self._value(priced) for priced in self.passes])[column]
        services = program.variables(value, np.ceil(gbps / rate - 1e-9))
        missing = program.variables(np.full(len(needs), self.missing), whole=False)
        beyond = program.variables(cost, upper, whole=self.room.growth is not None)
        covered = program.rows(len(needs), lower=self.gbps[needs])
        program.enter(covered[own], services, np.minimum(rate, gbps))
        program.enter(covered, missing, 1)
        resources = program.rows(len(free), upper=limits - taken + 1e-6)
        for variables, usage in (
            (services, vstack(self.usages, format="csr")[column].tocoo()),
            (beyond, slack.tocoo()),
        ):
            program.enter(resources[usage.col], variables[usage.row], usage.data)
        seconds = max(stop.seconds_left, min(stop.seconds_to_finish / 2, 1.0), SHORTEST_SOLVE)
        solution = program.solve(seconds, lambda: None, mip_abs_gap=gap, **TREE)
        stop.note(solution.interrupted)
        return (
            np.zeros(len(column), np.int64)
            if solution.values is None
            else np.rint(solution.values[services]).astype(np.int64)
        )
