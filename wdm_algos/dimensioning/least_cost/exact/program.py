"""The integer program. A service takes a candidate, and each of its paths is a chain of segments."""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from itertools import combinations, islice
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from wdm_algos.dimensioning.least_cost.exact.candidates import Candidate, Candidates
from wdm_algos.dimensioning.least_cost.exact.fibers import Block, Stock, channels_of, stocks_of
from wdm_algos.dimensioning.least_cost.supply import Supply
from wdm_algos.dimensioning.least_cost.traffic import Wants
from wdm_algos.model import Array, Plan, Protection
from wdm_algos.model.bands import L_BAND
from wdm_algos.model.network import NO_LIMIT
from wdm_algos.solvers.integer_program import TOLERANCE, Program
from wdm_algos.stop import Stop

# HiGHS's own heuristics take longer than the whole tree of such a program.
SOLVER_OPTIONS: dict[str, Any] = {
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")},
    "mip_allow_restart": False,
}
# Among plans of equal cost, the weight of a converter, a channel, the mean link's length, and a band on a fiber.
CONVERTER, CHANNEL, LENGTH, BAND = 1000.0, 10.0, 0.1, 0.003
L_SEGMENT = 0.001  # so that the C band fills first, as in any plan
AMONG_EQUALS = 0.1  # the share of the nodes for that last aim
MOST_CLIQUES = 24  # among the backups on one block
WIDEST_PRICE_RANGE = 1e6  # beyond that, the solver's tolerances hide the lowest prices

Terms = list[tuple[int, float]]  # variables with their factors


class Answer(NamedTuple):
    values: Array
    least_cost: float | None  # beyond that of the kept services, if it is proven for the most that can be carried


class CostProgram:
    """The variables that say what was chosen are `taken` and `placed` by candidate, and `lit` by stock."""

    def __init__(self, wants: Wants, candidates: Candidates, supply: Supply, kept: Plan) -> None:
        self.wants, self.candidates, self.supply, self.kept = wants, candidates, supply, channels_of(kept)
        self.variables: list[tuple[float, float, float]] = []  # the most, the cost, and the weight among equals
        self.rows: list[tuple[Terms, float, float]] = []
        # What the services take: by need, by need and link, by lane and slot, by block and risks, and by node.
        self.carried: dict[int, Terms] = defaultdict(list)
        self.crossing: dict[tuple[int, int], Terms] = defaultdict(list)
        self.load: dict[tuple[int, int], Terms] = defaultdict(list)
        self.backups: dict[Block, dict[frozenset[int], Terms]] = defaultdict(lambda: defaultdict(list))
        self.converters: dict[int, Terms] = defaultdict(list)
        km = np.nan_to_num(supply.network.link_km)
        self.length = LENGTH * km / (km.mean() or 1)

        self.taken: list[int] = []
        self.placed: list[list[list[int]]] = []  # by path and segment
        for candidate in candidates.all:
            self._add_candidate(candidate)
        self.missing = [self._add_need(need) for need in range(len(wants.amount))]
        self._cliques = cache(_cliques)
        for block in self.backups:
            self._add_shared_channels(block)
        self.stocks = stocks_of(supply)
        self.lit = [self._add_stock(stock) for stock in self.stocks]
        self._add_links()
        limits = supply.network.converter_limits
        held = np.bincount(kept.converters.node, minlength=len(limits))
        for node in np.flatnonzero(limits < NO_LIMIT).tolist():
            self._row(self.converters[node], most=limits[node] - held[node])

    def solve(self, stop: Stop, nodes: float, tick: Callable[[], None]) -> Answer | None:
        """One aim after the other, each within so many `nodes` of the solver's tree."""
        upper, cost, weight = np.array(self.variables).T
        unit, missing = cost[cost > 0].min(initial=cost.max() or 1), np.zeros(len(cost))
        missing[self.missing] = 1 / self.wants.rate.min()
        program = Program()
        program.variables(cost[: self.missing[0]], upper[: self.missing[0]])
        program.variables(cost[self.missing], upper[self.missing], whole=False)
        program.variables(cost[self.missing[-1] + 1 :], upper[self.missing[-1] + 1 :])
        terms, least, most = zip(*self.rows, strict=True)
        variable, factor = np.array([term for own in terms for term in own]).T
        row = np.repeat(program.rows(len(terms), np.array(least), np.array(most)), list(map(len, terms)))
        program.enter(row, variable.astype(np.int64), factor)

        values, proven = None, [cost.max() <= WIDEST_PRICE_RANGE * unit]
        for aim, share in ((missing, 1.0), (cost / unit, 1.0), (weight, AMONG_EQUALS)):
            program.cost, limit = aim, math.ceil(share * nodes)
            solution = program.solve(stop.seconds_left, tick, start=values, mip_max_nodes=limit, **SOLVER_OPTIONS)
            stop.note(solution.interrupted)
            if solution.values is None:
                break
            values = np.where(missing > 0, solution.values, np.rint(solution.values))
            proven.append(aim @ values <= solution.bound + 10 * TOLERANCE)
            if stop.is_due:
                break
            program.enter(program.rows(1, upper=aim @ values + TOLERANCE / 10), np.flatnonzero(aim), aim[aim > 0])
        return None if values is None else Answer(values, cost @ values if proven[:3] == [True] * 3 else None)

    def _variable(self, most: float, cost: float = 0.0, weight: float = 0.0) -> int:
        self.variables.append((most, cost, weight))
        return len(self.variables) - 1

    def _row(self, terms: Terms, least: float = -math.inf, most: float = 0.0) -> None:
        self.rows.append((terms, least, most))

    def _add_candidate(self, candidate: Candidate) -> None:
        want, wants, services, rates = candidate.want, self.wants, self.wants.services, self.supply.rates
        need, width, protection = int(wants.need[want]), int(services.widths[want]), services.protection[want]
        transceiver = services.modes[wants.mode[want]].cost if services.modes else 0.0
        converter = 2 * transceiver if services.modes else rates.converter
        most = math.ceil(wants.amount[need] / wants.rate[want] - 1e-9)
        links = [np.array(path.arcs) >> 1 for path in candidate.paths]
        own = np.concatenate(links[:1] if protection == Protection.SHARED else links)
        taken = self._variable(
            most,
            transceiver * (4 if protection == Protection.DEDICATED else 2) + width * rates.channel[own].sum(),
            CHANNEL * width * len(own) + self.length[np.concatenate(links)].sum(),
        )
        self.taken.append(taken)
        self.carried[need].append((taken, wants.rate[want]))
        for link in np.concatenate(links).tolist():
            self.crossing[need, link].append((taken, 1))
        self.placed.append([self._add_path(candidate, role, most, converter) for role in range(len(links))])
        if protection != Protection.NONE and not services.tunable[want]:
            self._add_terminal_converters(candidate, converter)

    def _add_path(self, candidate: Candidate, role: int, most: int, converter: float) -> list[int]:
        path, services, placed = candidate.paths[role], self.wants.services, []
        width = int(services.widths[candidate.want])
        is_shared = role and services.protection[candidate.want] == Protection.SHARED
        chain: list[Terms] = [[(self.taken[-1], -1)], *([] for _ in path.arcs)]
        for first, end, wavelength in path.segments:
            weight = CONVERTER * bool(first) + L_SEGMENT * (self.candidates.band[wavelength] == L_BAND)
            placed.append(segment := self._variable(most, converter * bool(first), weight))
            chain[first].append((segment, 1))
            chain[end].append((segment, -1))
            if first:
                self.converters[int(self.supply.network.arc_tail[path.arcs[first]])].append((segment, 1))
            for lane in (arc if self.supply.ways == 2 else arc >> 1 for arc in path.arcs[first:end]):
                if is_shared:
                    self.backups[Block(lane, wavelength, width)][candidate.paths[0].risks].append((segment, 1))
                else:
                    self._occupy(Block(lane, wavelength, width), segment)
        for terms in chain[:-1]:
            self._row(terms, least=0)
        return placed

    def _occupy(self, block: Block, variable: int) -> None:
        for slot in block.slots:
            if self.candidates.is_counted[slot]:
                self.load[block.lane, slot].append((variable, 1))

    def _add_terminal_converters(self, candidate: Candidate, price: float) -> None:
        """One is needed at an end where the working path has a wavelength that the other has not."""
        services = self.wants.services
        for at_target, node in enumerate((services.source[candidate.want], services.target[candidate.want])):
            differences: dict[int, Terms] = defaultdict(list)
            for sign, path, placed in zip((1, -1), candidate.paths, self.placed[-1], strict=True):
                for segment, variable in zip(path.segments, placed, strict=True):
                    if segment.end == len(path.arcs) if at_target else not segment.first:
                        differences[segment.wavelength].append((variable, sign))
            for terms in differences.values():
                converter = self._variable(1, price, CONVERTER)
                self._row([*terms, (converter, -1)])
                self.converters[int(node)].append((converter, 1))

    def _add_need(self, need: int) -> int:
        amount, carried = self.wants.amount[need], self.carried[need]
        missing = self._variable(amount)
        self._row([*carried, (missing, 1)], amount, math.inf)
        self._row([(taken, 1) for taken, _ in carried], most=self.wants.most[need])
        return missing

    def _add_shared_channels(self, block: Block) -> None:
        """Backups of which every two have a risk in common need a channel each. So do the kept channels."""
        backups, price = self.backups[block], self.supply.rates.channel[block.lane // self.supply.ways]
        # The negative numbers set kept channels apart from each other.
        kept = [risks | {-1, -2 - fiber} for (own, fiber), risks in self.kept.items() if own == block and risks]
        channels = self._variable(self.wants.most.sum(), block.width * price, block.width * CHANNEL)
        self._occupy(block, channels)
        for clique in self._cliques((*backups, *kept)):
            terms = [term for risks in clique for term in backups.get(risks, ())]
            self._row([*terms, (channels, -1)], most=sum(risks not in clique for risks in kept))

    def _add_stock(self, stock: Stock) -> tuple[int, list[int]]:
        """How many of its fibers are newly lit, and on how many each band is."""
        rates, most = self.supply.rates, len(stock.numbers) or self.wants.most.sum()
        cost = rates.fiber[stock.link] + (stock.system.cost if stock.system else 0.0)
        fibers = self._variable(0 if stock.lit else most, cost, BAND * (1 if stock.numbers else 1.5))
        bands = [
            self._variable(0 if band in stock.lit else most, rates.band[band, stock.link], BAND * (1 + band))
            for band in range(self.supply.bands)
        ]
        for band in () if stock.lit else bands:
            self._row([(band, 1), (fibers, -1)])
        return fibers, bands

    def _add_links(self) -> None:
        supply, band = self.supply, self.candidates.band
        stocks: list[list[tuple[Stock, int, list[int]]]] = [[] for _ in supply.network.links]
        for stock, lit in zip(self.stocks, self.lit, strict=True):
            stocks[stock.link].append((stock, *lit))
        held = {(block.lane, slot, fiber) for block, fiber in self.kept for slot in block.slots}
        for (lane, slot), terms in self.load.items():
            offers = [(stock, bands) for stock, _, bands in stocks[lane // supply.ways] if stock.size > slot]
            free = sum(band[slot] in stock.lit and (lane, slot, *stock.numbers) not in held for stock, _ in offers)
            self._row([*terms, *((bands[band[slot]], -1) for _, bands in offers)], most=free)
        for link, own in enumerate(stocks):
            further = [(fibers, 1.0) for stock, fibers, _ in own if not stock.numbers]
            self._row(further, most=max(supply.most[link] - len(supply.sizes(link)), 0))
            if any(stock.lit for stock, _, _ in own):
                continue
            # Besides the setup, this makes a fraction of a service pay for that fraction of a whole fiber.
            used = self._variable(1, supply.rates.setup[link])
            self._row([(used, 1), *((each, -1) for _, _, bands in own for each in bands)])
            for need, most in enumerate(self.wants.most.tolist()):
                self._row([*self.crossing[need, link], (used, -most)])


def _cliques(backups: tuple[frozenset[int], ...]) -> list[list[frozenset[int]]]:
    """Where they are too many, only those that one failure calls on."""
    graph = nx.empty_graph(len(backups))
    graph.add_edges_from((a, b) for a, b in combinations(graph, 2) if backups[a] & backups[b])
    if len(found := list(islice(nx.find_cliques(graph), MOST_CLIQUES + 1))) <= MOST_CLIQUES:
        return [[backups[at] for at in clique] for clique in found]
    return [[risks for risks in backups if risk in risks] for risk in sorted(frozenset().union(*backups))]
