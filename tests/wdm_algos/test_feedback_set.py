"""The lightest set of vertices that breaks every cycle."""

import random
from itertools import combinations

import networkx
import pytest

from wdm_algos.migration.feedback_set import feedback_set


def breaks_all(graph, chosen):
    left = graph.keys() - chosen
    while ends := {vertex for vertex in left if not graph[vertex] & left}:
        left -= ends
    return not left


@pytest.mark.parametrize("seed", range(30))
def test_small_graphs_agree_with_brute_force(seed):
    rng = random.Random(seed)
    graph = {vertex: set(rng.sample(sorted({*range(9)} - {vertex}), rng.randint(1, 5))) for vertex in range(9)}
    weight = [rng.choice([1, 1, 2, 5]) for _ in graph]
    sets = (set(each) for size in range(10) for each in combinations(graph, size))
    least = min(sum(weight[vertex] for vertex in each) for each in sets if breaks_all(graph, each))
    chosen = feedback_set(graph, weight)
    assert (breaks_all(graph, chosen), sum(weight[vertex] for vertex in chosen)) == (True, least)


def test_guard_a_large_graph_is_broken_at_its_planted_set():
    """Each of 40 disjoint cycles needs a vertex. Other arcs point forward or touch the first of a cycle, so 40 do."""
    rng, graph = random.Random(1), networkx.DiGraph()
    for first in range(40):
        networkx.add_cycle(graph, [first, *range(40 + first, 200, 40)])
    graph.add_edges_from(sorted(rng.sample(range(40, 200), 2)) for _ in range(600))
    graph.add_edges_from(rng.sample([first, rng.randrange(40, 200)], 2) for first in [*range(40)] * 4)
    heads = {vertex: set(graph[vertex]) for vertex in graph}
    chosen = feedback_set(heads, [1] * 200)
    assert (breaks_all(heads, chosen), len(chosen)) == (True, 40)
