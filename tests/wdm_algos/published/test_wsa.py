import numpy as np

from tests.builders import network_of
from tests.wdm_algos.published.cases import assigned, offering, wavelengths_of
from wdm_algos.published.wsa import channel_owners


def channels_on(plan, link):
    """The services on each channel of the link that joins these two nodes."""
    names = [{plan.network.nodes[end].id for end in (each.source, each.target)} for each in plan.network.links]
    hops = np.flatnonzero(plan.paths.items >> 1 == names.index(set(link.split("-"))))
    users = {}
    for hop in hops:
        users.setdefault((plan.fiber[hop], plan.wavelength[hop]), []).append(int(plan.hop_path[hop] >> 1))
    return sorted(users.values())


def test_figure_7_three_backups_take_two_channels():
    network = network_of("0-1 0-2 2-3 3-1 4-5 4-2 3-5", (4,))
    plan = assigned("wsa", network, ["0>1 0>2>3>1", "0>1 0>2>3>1", "4>5 4>2>3>5"], "shared")
    assert channels_on(plan, "2-3") == [[0, 2], [1]]
    assert plan.converter_count == 0


def test_figure_5_three_backups_take_three_channels_though_a_failure_calls_on_two():
    network = network_of("H-A H-B H-C A-4 B-4 4-5 5-B 5-C", (4,))
    specs = ["A>H>B A>4>5>B", "B>H>C B>4>5>C", "A>H>C A>4>5>C"]
    assert channels_on(assigned("wsa", network, specs, "shared"), "4-5") == [[0], [1], [2]]


def test_figure_3_interference_leaves_two_undecided_channels():
    # The backups share 0-4 and 1-5, but the second runs over 0-1, where the first works.
    network = network_of("0-1 0-4 4-5 5-1 4-6 6-5", (4,))
    plan = assigned("wsa", network, ["0>1 0>4>5>1", "4>6>5 4>0>1>5"], "shared")
    assert channels_on(plan, "0-4") == channels_on(plan, "5-1") == [[0, 1]]
    # Both go to the first service, which has fewer links. The second converts at both ends of each.
    assert len({*wavelengths_of(plan, 0), *wavelengths_of(plan, 0, role=1)}) == 1
    assert plan.converters.service.tolist() == [1, 1, 1, 1]


def test_a_backup_joins_the_channel_with_the_least_interference():
    # The first two have the same working link. The third would interfere with the first, which protects over C-D.
    network = network_of("A-B A-X X-Y Y-B Y-C C-D D-B C-X Y-D", (4,))
    specs = ["A>B A>X>Y>C>D>B", "A>B A>X>Y>B", "C>D C>X>Y>D"]
    assert channels_on(assigned("wsa", network, specs, "shared"), "X-Y") == [[0], [1, 2]]


def test_without_interference_a_backup_joins_the_channel_with_the_most_common_links():
    network = network_of("A-B A-X X-Y Y-B Y-Z Z-B C-D C-X Z-D", (4,))
    specs = ["A>B A>X>Y>B", "A>B A>X>Y>Z>B", "C>D C>X>Y>Z>D"]
    assert channels_on(assigned("wsa", network, specs, "shared"), "X-Y") == [[0], [1, 2]]


def test_an_undecided_channel_goes_to_the_part_with_the_fewest_channels():
    assert channel_owners(np.array([0, 0, 0, 1, 1]), np.array([0, 1, 2, 2, 3])).tolist() == [0, 0, 1, 1]


def test_the_colours_that_cover_most_channels_get_the_wavelengths():
    # Each two clash, on two wavelengths. The first has the fewest hops, so it is the one that is converted.
    network = network_of("A-H B-H C-H C-D", (2,))
    plan = assigned("wsa", network, ["A>H>B", "B>H>C>D", "D>C>H>A"])
    assert plan.converters.service.tolist() == [0]


def test_figure_9_needs_two_converters():
    network = offering(4, n0_n1=(1, 2), n1_n2=(2, 3, 4), n0_n3=(1, 3), n3_n4=(1, 4), n4_n2=(2,))
    plan = assigned("wsa", network, ["n0>n1>n2 n0>n3>n4>n2"], "shared")
    assert (wavelengths_of(plan, 0), wavelengths_of(plan, 0, role=1)) == ([2, 2], [1, 1, 2])
