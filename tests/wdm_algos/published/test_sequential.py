from collections import Counter
from itertools import pairwise, takewhile

import networkx as nx
import numpy as np
import pytest

from tests.builders import network_of
from tests.wdm_algos.published.cases import assigned, offering, wavelengths_of

ITERATIVE = ["fpr", "lpr", "apr", "aprr"]


def crowded(seed):
    """Random walks on a small mesh, whose links get unequal fibers that just hold them."""
    mesh, random = nx.circulant_graph(9, [1, 3]), np.random.default_rng(seed)
    paths = []
    for _ in range(70):
        nx.set_edge_attributes(mesh, {edge: random.random() ** 3 for edge in mesh.edges}, "weight")
        paths.append(nx.shortest_path(mesh, *random.choice(9, 2, replace=False).tolist(), weight="weight"))
    load = Counter(frozenset(pair) for path in paths for pair in pairwise(path))
    sizes = {edge: (6,) * (load[frozenset(edge)] // 6) + (max(load[frozenset(edge)] % 6, 1),) for edge in mesh.edges}
    fields = {f"L{number}": {"wavelengths": size} for number, size in enumerate(sizes.values())}
    free = Counter((frozenset(edge), w) for edge, fibers in sizes.items() for size in fibers for w in range(size))
    network = network_of(" ".join(f"{a}-{b}" for a, b in mesh.edges), **fields)
    return (
        network,
        [">".join(map(str, path)) for path in paths],
        [list(map(frozenset, pairwise(p))) for p in paths],
        free,
    )


def by_the_book(paths, free, key):
    """The paper's procedure in plain Python: the converters of each path, in the order in which they were taken."""
    free, waiting, converters = free.copy(), [p for p in range(len(paths)) if len(paths[p]) > 1], {}
    while waiting:
        path = min(waiting, key=lambda p: key(p, sum(all(free[link, w] for link in paths[p]) for w in range(6))))
        waiting.remove(path)
        rest, converters[path] = paths[path], -1
        while rest:
            reach = [len(list(takewhile(bool, (free[link, w] for link in rest)))) for w in range(6)]
            free.subtract((link, reach.index(max(reach))) for link in rest[: max(reach)])
            rest = rest[max(reach) :]
            converters[path] += 1
    return converters


@pytest.mark.parametrize("seed", [0, 1, 4])
def test_the_constructive_rules_agree_with_a_plain_reading_of_the_paper(seed):
    network, specs, paths, free = crowded(seed)
    for name, key in {
        "lpf": lambda path, usable: -len(paths[path]),
        "mipf": lambda path, usable: usable,
        "milpf": lambda path, usable: (usable, -len(paths[path])),
    }.items():
        found = Counter(assigned(name, network, specs).converters.service.tolist())
        assert found == +Counter(by_the_book(paths, free, key))
        assert found


@pytest.mark.parametrize("name", ITERATIVE)
def test_reordering_agrees_with_a_plain_reading_of_the_paper(name):
    network, specs, paths, free = crowded(4)
    results = [by_the_book(paths, free, lambda path, usable: -len(paths[path]))]
    for _ in range(5):
        converted = [path for path, count in results[-1].items() if count]
        front = {"fpr": converted[:1], "lpr": converted[-1:], "apr": converted, "aprr": converted[::-1]}[name]
        order = front + [path for path in results[-1] if path not in front]
        results.append(by_the_book(paths, free, lambda path, usable, order=order: order.index(path)))
    best = min(results, key=lambda result: sum(result.values()))
    assert Counter(assigned(name, network, specs, iterations=5).converters.service.tolist()) == +Counter(best)


@pytest.mark.parametrize("name", ["lpr", "aprr"])
def test_figure_3_reordering_saves_one_converter(name):
    # Wavelengths a, b, c are 1, 2, 3. The longer lightpath goes first and takes b on B-C, which the other needs.
    # Both are converted, so only the rules that put the last one first change the order.
    network = offering(3, W_X=(1,), X_A=(1,), Y_A=(2,), A_B=(1, 2), B_C=(2, 3))
    specs = ["W>X>A>B>C", "Y>A>B>C"]
    assert assigned("lpf", network, specs).converter_count == 2
    assert assigned(name, network, specs, time_limit=0).converter_count == 2
    plan = assigned(name, network, specs)
    assert [wavelengths_of(plan, service) for service in (0, 1)] == [[1, 1, 1, 3], [2, 2, 2]]


def test_a_lightpath_of_one_hop_never_costs_another_a_converter():
    assert assigned("mipf", offering(3, A_B=(1, 2), B_C=(1, 3)), ["A>B", "A>B>C"]).converter_count == 0


def test_ctrl_c_returns_the_best_plan_so_far():
    network, specs, _, _ = crowded(4)

    def interrupt(stage, done, detail):
        if done >= 0.2:
            raise KeyboardInterrupt

    plan = assigned("aprr", network, specs, iterations=10, progress=interrupt)
    assert plan.interrupted
    assert plan.converter_count == assigned("aprr", network, specs, iterations=2).converter_count
