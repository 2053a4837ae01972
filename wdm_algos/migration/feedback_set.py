"""The lightest set of vertices without which a directed graph has no cycle: a minimum feedback vertex set.

The graph shrinks by the contractions of Levy and Low (1988). What is left of each strong component is solved by branch
and bound if it is small, and else by the annealing of Galinier, Lemamou and Bouzidi (2013), from a greedy start.
"""

import heapq
import math
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import TypeAlias

Graph: TypeAlias = Mapping[int, Set[int]]  # the successors of every vertex

MOST_EXACT = 40  # vertices of a component
# A sweep offers each chosen vertex a place once. A large graph gets fewer, so that all take about so many offers.
MOST_SWEEPS, FEWEST_SWEEPS, OFFERS = 400, 20, 400_000
HOTTEST, COLDEST = 0.6, 0.15  # in weights of the vertex on offer


def feedback_set(graph: Graph, weight: Sequence[int]) -> set[int]:
    """Weights are above 0. The same input gives the same set.

    >>> feedback_set({0: {1}, 1: {0, 2}, 2: {1}}, [1, 3, 1])
    {0, 2}
    """
    whole = _Shrinking(graph, weight)
    chosen = whole.chosen
    sweeps = min(max(OFFERS // max(len(whole.heads), 1), FEWEST_SWEEPS), MOST_SWEEPS)
    for members in strong_components(whole.heads):
        part = _Shrinking({vertex: whole.heads[vertex] & members for vertex in members}, weight)
        chosen |= part.chosen
        if part.heads:
            start = _greedy(part.heads, weight)
            is_small = len(part.heads) <= MOST_EXACT
            chosen |= _exact(part.heads, weight, start) if is_small else _annealed(part.heads, weight, start, sweeps)
    return chosen


def strong_components(graph: Graph) -> list[set[int]]:
    """Each stands after all that it leads to (Kosaraju's method)."""
    seen: set[int] = set()
    roots = reversed(list(_postorder(_reversed(graph), graph, set())))
    return [set(_postorder(graph, [root], seen)) for root in roots if root not in seen]


class _Shrinking:
    """A copy of a graph that contracts as far as it can without a loss, at the start and after each decision."""

    def __init__(self, graph: Graph, weight: Sequence[int]) -> None:
        self.heads, self.tails = {vertex: set(heads) for vertex, heads in graph.items()}, _reversed(graph)
        self.weight, self.chosen = weight, set[int]()
        self._contract(graph)

    def choose(self, vertex: int) -> None:
        self.chosen.add(vertex)
        self._contract(self._delete(vertex))

    def spare(self, vertex: int) -> None:
        self._contract(self._bypass(vertex))

    def merit(self, vertex: int) -> float:
        return len(self.heads[vertex]) * len(self.tails[vertex]) / self.weight[vertex]

    def _contract(self, vertices: Iterable[int]) -> None:
        stack = list(vertices)
        while stack:
            vertex = stack.pop()
            if vertex not in self.heads:
                continue
            if vertex in self.heads[vertex]:
                self.chosen.add(vertex)
                stack += self._delete(vertex)
            elif self._is_needless(vertex, self.heads[vertex]) or self._is_needless(vertex, self.tails[vertex]):
                stack += self._bypass(vertex)

    def _is_needless(self, vertex: int, side: set[int]) -> bool:
        """Every cycle through a vertex with one neighbour on a side passes that neighbour too."""
        return len(side) <= 1 and all(self.weight[other] <= self.weight[vertex] for other in side)

    def _bypass(self, vertex: int) -> set[int]:
        for tail in self.tails[vertex]:
            self.heads[tail] |= self.heads[vertex]
        for head in self.heads[vertex]:
            self.tails[head] |= self.tails[vertex]
        return self._delete(vertex)

    def _delete(self, vertex: int) -> set[int]:
        """Returns its neighbours."""
        heads, tails = self.heads.pop(vertex) - {vertex}, self.tails.pop(vertex) - {vertex}
        for head in heads:
            self.tails[head].remove(vertex)
        for tail in tails:
            self.heads[tail].remove(vertex)
        return heads | tails


def _greedy(graph: Graph, weight: Sequence[int]) -> set[int]:
    rest = _Shrinking(graph, weight)
    queue = sorted((-rest.merit(vertex), vertex) for vertex in rest.heads)
    while rest.heads:
        merit, vertex = heapq.heappop(queue)
        if vertex in rest.heads and rest.merit(vertex) < -merit:
            heapq.heappush(queue, (-rest.merit(vertex), vertex))
        elif vertex in rest.heads:
            rest.choose(vertex)
    return rest.chosen


def _exact(graph: Graph, weight: Sequence[int], best: set[int]) -> set[int]:
    branches = [_Shrinking(graph, weight)]
    while branches:
        branch = branches.pop()
        if _total(branch.chosen, weight) + _lower_bound(branch) >= _total(best, weight):
            continue
        if not branch.heads:
            best = branch.chosen
            continue
        vertex, other = max(branch.heads, key=branch.merit), _Shrinking(branch.heads, weight)
        other.chosen |= branch.chosen
        other.spare(vertex)
        branch.choose(vertex)
        branches += other, branch
    return best


def _lower_bound(graph: _Shrinking) -> int:
    """From cycles of two vertices, among which each vertex's weight is shared out."""
    left, bound = {vertex: graph.weight[vertex] for vertex in graph.heads}, 0
    for vertex, heads in graph.heads.items():
        for other in heads & graph.tails[vertex]:
            share = min(left[vertex], left[other])
            left[vertex], left[other], bound = left[vertex] - share, left[other] - share, bound + share
    return bound


def _annealed(graph: Graph, weight: Sequence[int], best: set[int], sweeps: int) -> set[int]:
    """The spared vertices stand in a row in which every arc points forward. A chosen one enters it just behind its last
    tail, or just before its first head, and the neighbours that are then on the wrong side leave."""
    tails, chance = _reversed(graph), random.Random(0)
    row = list(_postorder(tails, graph, set(best)))
    for sweep in range(sweeps):
        heat = HOTTEST * (COLDEST / HOTTEST) ** (sweep / (sweeps - 1))
        place = {vertex: float(number) for number, vertex in enumerate(row)}
        offered = [vertex for vertex in graph if vertex not in place]
        chance.shuffle(offered)
        for vertex in offered:
            before = [(place[other], other) for other in tails[vertex] if other in place]
            after = [(place[other], other) for other in graph[vertex] if other in place]
            last, first = max(before, default=(-math.inf,))[0], min(after, default=(math.inf,))[0]
            if chance.random() < 0.5:
                leaving = [other for at, other in after if at <= last]
                first = min((at for at, _ in after if at > last), default=math.inf)
            else:
                leaving = [other for at, other in before if at >= first]
                last = max((at for at, _ in before if at < first), default=-math.inf)
            low, high = max(last, min(first, 0) - 1), min(first, max(last, len(row)) + 1)
            at, loss = chance.uniform(low, high), _total(leaving, weight) / weight[vertex] - 1
            if low < at < high and (loss <= 0 or chance.random() < math.exp(-loss / heat)):
                for other in leaving:
                    del place[other]
                place[vertex] = at
        row = sorted(place, key=place.__getitem__)
        best = min(best, graph.keys() - place.keys(), key=lambda chosen: _total(chosen, weight))
    return best


def _total(vertices: Iterable[int], weight: Sequence[int]) -> int:
    return sum(weight[vertex] for vertex in vertices)


def _reversed(graph: Graph) -> dict[int, set[int]]:
    tails: dict[int, set[int]] = {vertex: set() for vertex in graph}
    for vertex, heads in graph.items():
        for head in heads:
            tails[head].add(vertex)
    return tails


def _postorder(graph: Graph, roots: Iterable[int], seen: set[int]) -> Iterator[int]:
    """Depth first, through the vertices that are not yet `seen`."""
    stack: list[tuple[int | None, Iterator[int]]] = [(None, iter(roots))]
    while stack:
        vertex = next((each for each in stack[-1][1] if each not in seen), None)
        if vertex is not None:
            seen.add(vertex)
            stack.append((vertex, iter(graph[vertex])))
        elif (done := stack.pop()[0]) is not None:
            yield done
