"""A greedy groomer and an integer program, which pay for each service what the planner is quoted for it."""

from collections import Counter, defaultdict
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from wdm_algos.algorithms import algorithm_named
from wdm_algos.budget import no_progress
from wdm_algos.grooming.quotes import Quotes, Request
from wdm_algos.grooming.wishes import ANY
from wdm_algos.job import Job
from wdm_algos.model import Array, Plan
from wdm_algos.solvers.integer_program import Program
from wdm_algos.stop import Stop

FURTHER_CHAINS = 6  # that the program may choose for each kind of client
Chain = tuple[int, ...]  # its nodes
Kind = tuple[int, int, float]  # the ends and the rate of a client


class Task(NamedTuple):
    clients: Counter[Kind]
    room: Array  # by mode
    price: Array  # [node, node, mode]


class Grooming(NamedTuple):
    cost: float
    rides: Counter[tuple[Kind, Chain]]
    bought: Array  # like `Task.price`, from the lower node to the higher


def task_of(plan: Plan) -> Task:
    """For unprotected clients without rules, and modes without a limit on their ports."""
    clients, options, nodes = plan.clients, plan.options, len(plan.network.nodes)
    quotes = Quotes(Job(plan.network, clients, options, algorithm_named(options.algorithm), Stop(), no_progress))
    rows = quotes.ask(Request(*pair, ANY) for pair in combinations(range(nodes), 2))
    price, pairs = np.full((nodes, nodes, len(clients.modes)), np.inf), np.triu_indices(nodes, 1)
    price[pairs] = price[pairs[::-1]] = quotes.table.cost[rows]
    kinds = zip(*np.sort([clients.source, clients.target], axis=0).tolist(), clients.demand_gbps.tolist(), strict=True)
    return Task(Counter(kinds), np.array([mode.gbps for mode in clients.modes]), price)


def greedy(task: Task, has_hubs: bool) -> Grooming:
    """The largest clients come first. Among equals it tries both the near ones first and the far ones first."""
    far = (task.price / task.room).min(axis=2)
    orders = (sorted(task.clients, key=lambda kind: (-kind[2], sign * far[kind[:2]])) for sign in (1, -1))
    return min((_greedy(task, order, has_hubs) for order in orders), key=lambda grooming: grooming.cost)


def _greedy(task: Task, order: list[Kind], has_hubs: bool) -> Grooming:
    """Each takes the chain of up to three legs that adds least, by using room, upgrading a service or adding one."""
    loads: dict[Chain, list[float]] = defaultdict(list)
    rides, rate, tie_break = Counter[tuple[Kind, Chain]](), 0.0, 1e-3 * (task.price / task.room).min(axis=2)

    def prices(pair: Chain, load: float) -> Array:
        return np.where(task.room >= load, task.price[pair], np.inf)

    def best_seat(pair: Chain) -> tuple[float, float, int]:
        """What it adds. Among equals the fullest service is best."""
        own = enumerate(loads[pair])
        seats = [(prices(pair, load + rate).min() - prices(pair, load).min(), -load, at) for at, load in own]
        return min([*seats, (prices(pair, rate).min(), 0.0, len(seats))])

    for kind in order:
        if kind[2] != rate:
            rate, added = kind[2], np.where(task.room >= kind[2], task.price, np.inf).min(axis=2)
            for pair in loads:
                added[pair] = added[pair[::-1]] = best_seat(pair)[0]
        for _ in range(task.clients[kind]):
            chain = _cheapest_chain(added + tie_break, *kind[:2]) if has_hubs else kind[:2]
            rides[kind, chain] += 1
            for pair in _pairs(chain):
                own, at = loads[pair], best_seat(pair)[2]
                own[at : at + 1] = [sum(own[at : at + 1]) + rate]
                added[pair] = added[pair[::-1]] = best_seat(pair)[0]
    bought = np.zeros(task.price.shape)
    for pair, own in loads.items():
        for load in own:
            bought[pair][prices(pair, load).argmin()] += 1
    return Grooming(float(bought[bought > 0] @ task.price[bought > 0]), rides, bought)


def _cheapest_chain(price: Array, source: int, target: int) -> Chain:
    """A leg from a node to itself stands for none."""
    np.fill_diagonal(price, 0)
    hubs = np.unravel_index((price[source, :, None] + price + price[target]).argmin(), price.shape)
    return tuple(dict.fromkeys((source, *map(int, hubs), target)))


def _pairs(chain: Chain) -> list[Chain]:
    return [tuple(sorted(leg)) for leg in pairwise(chain)]


def by_highs(task: Task, start: Grooming, has_hubs: bool, seconds: float) -> float:
    """It improves on the `start`. A client may take its chains from there, go direct, or change at one likely hub.

    For each rate, the clients of at least that rate fit the modes that hold it. That is exact where all rates divide
    the higher ones.
    """
    rides = dict.fromkeys([*start.rides, *((kind, kind[:2]) for kind in task.clients)])
    is_lit = (start.bought + start.bought.transpose(1, 0, 2)).any(axis=2)
    likely = (task.price / task.room).min(axis=2) * np.where(is_lit, 1, 2)
    for kind in task.clients if has_hubs else ():
        hubs = np.argsort(likely[kind[0]] + likely[kind[1]], kind="stable")[:FURTHER_CHAINS].tolist()
        rides |= dict.fromkeys((kind, (kind[0], hub, kind[1])) for hub in hubs if hub not in kind[:2])
    number = {kind: at for at, kind in enumerate(task.clients)}
    legs = np.array([(at, kind[2], *pair) for at, (kind, chain) in enumerate(rides) for pair in _pairs(chain)])
    pairs, leg_pair = np.unique(legs[:, 2:].astype(int), axis=0, return_inverse=True)
    price, program = task.price[tuple(pairs.T)], Program()
    pair, mode = np.nonzero(np.isfinite(price))
    bought, taken = program.variables(price[pair, mode]), program.variables(np.zeros(len(rides)))
    asked = np.array(list(task.clients.values()))
    program.enter(program.rows(len(asked), asked, asked)[[number[kind] for kind, _ in rides]], taken, 1)
    for rate in np.unique(legs[:, 1]):
        room, own = program.rows(len(pairs), lower=0), legs[:, 1] >= rate
        program.enter(room[pair], bought, task.room[mode] // rate)
        program.enter(room[leg_pair.reshape(-1)[own]], taken[legs[own, 0].astype(int)], -legs[own, 1] / rate)
    first = np.append(start.bought[tuple(pairs.T)][pair, mode], [start.rides[ride] for ride in rides])
    values = program.solve(seconds, lambda: None, start=first).values
    return float(program.cost @ np.rint(first if values is None else values))
