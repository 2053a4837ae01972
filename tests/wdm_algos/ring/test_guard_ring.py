"""ADMs and wavelengths on busy rings. Each test fails without the heuristic that it names."""

import random

import wdm


def busy_ring(nodes, count, longest, seed=0):
    chance = random.Random(seed)
    sources = [chance.randrange(nodes) for _ in range(count)]
    targets = [(source + chance.randint(2, longest)) % nodes for source in sources]
    return wdm.read(wdm.ring_network(nodes), {"source": sources, "target": targets})


def test_least_interference_shares_more_adms_than_its_papers_baseline():
    ring = busy_ring(40, 300, 39)
    ours, baseline = (wdm.ring(ring, algorithm=name).summary for name in ("least-interference", "iterative-merging"))
    assert ours["shared_adms"] >= 1.05 * baseline["shared_adms"]


def test_short_segments_are_packed_as_tightly_as_the_busiest_link_allows():
    found = wdm.ring(busy_ring(40, 300, 8), algorithm="least-interference").summary
    assert found["wavelengths_used"] <= 1.05 * found["wavelengths_lower_bound"]
