import networkx as nx
import numpy as np

from tests.builders import network_of
from tests.wdm_algos.published.cases import assigned, offering, wavelengths_of

STAR = ["A>H>B", "B>H>C", "C>H>A"]


def test_figure_3_needs_two_converters():
    # The text gives the number of free wavelengths on each fiber, their popularity, and the result.
    network = offering(4, n0_n1=(1, 2), n1_n2=(2, 3, 4), n0_n3=(1, 3), n3_n4=(1, 4), n4_n2=(2,))
    plan = assigned("two-step", network, ["n0>n1>n2 n0>n3>n4>n2"], "dedicated")
    assert wavelengths_of(plan, 0) == [2, 2]
    assert wavelengths_of(plan, 0, role=1) == [1, 1, 2]
    assert sorted(network.nodes[node].id for node in plan.converters.node) == ["n0", "n4"]


def test_tunable_transceivers_save_the_two_converters_of_figure_2():
    network = offering(2, A_B=(2,), B_C=(2,), A_D=(1,), D_C=(1,))
    counts = [assigned("two-step", network, ["A>B>C A>D>C"], "dedicated", tunable=t).converter_count for t in (0, 1)]
    assert counts == [2, 0]


def test_a_star_needs_a_converter_on_one_fiber_and_none_on_two():
    assert assigned("two-step", network_of("A-H B-H C-H", (2,)), STAR).converter_count == 1
    assert assigned("two-step", network_of("A-H B-H C-H", (1, 1)), STAR).converter_count == 0


def test_step_1_is_the_largest_first_colouring_of_networkx():
    mesh, random = nx.circulant_graph(12, [1, 4]), np.random.default_rng(0)
    paths = [nx.shortest_path(mesh, *random.choice(12, 2, replace=False).tolist()) for _ in range(80)]
    links = [{frozenset(pair) for pair in nx.utils.pairwise(path)} for path in paths]
    conflicts = nx.empty_graph(80)
    conflicts.add_edges_from((a, b) for a in range(80) for b in range(a) if links[a] & links[b])
    network = network_of(" ".join(f"{a}-{b}" for a, b in mesh.edges), (80,))
    plan = assigned("two-step", network, [">".join(map(str, path)) for path in paths])
    assert {s: wavelengths_of(plan, s)[0] - 1 for s in range(80)} == nx.greedy_color(conflicts, "largest_first")
