"""A service that is lost takes no backup channel from another."""

import random
from itertools import combinations

import pytest

import wdm
from tests.brute_force_failures import plain_failures
from tests.builders import network_of
from tests.helpers import rows
from tests.wdm_algos.verify.test_verify import plan_of
from wdm_algos.verify import failures, verify

TABLES = ("links", "services", "hops", "failures")


@pytest.mark.parametrize("count", [2, 3, 4, 7])
def test_in_a_chain_of_rivals_every_second_one_switches(count):
    """All work in one duct. The backup of service n runs Xn > Xn+1 > Xn+2, so it meets only those of its neighbours."""
    links = [f"A{n}-B{n}" for n in range(count)] + [f"X{n}-X{n + 1}" for n in range(count + 1)]
    links += [f"A{n}-X{n} X{n + 2}-B{n}" for n in range(count)]
    network = network_of(" ".join(links), (1,), **{f"L{n}": {"srlg": ("duct",)} for n in range(count)})
    specs = [f"A{n}>B{n} A{n}>X{n}>X{n + 1}>X{n + 2}>B{n}" for n in range(count)]
    verdict = verify(plan_of(network, specs, 1, "shared"))
    assert verdict.faults == ()
    assert verdict.worst_failure.lost_services == tuple(f"s{n}" for n in range(1, count, 2))
    assert verdict.worst_failure.switched == (count + 1) // 2


def ducted_mesh(seed):
    """Many shared services, of which only some are promised protection against nodes and ducts."""
    chance = random.Random(seed)
    ends = [(n, (n + step) % 12) for n in range(12) for step in (1, 3)]
    pairs = chance.choices(list(combinations(range(12), 2)), k=150)
    links = dict(zip(("source", "target"), zip(*ends, strict=True), strict=True))
    services = dict(zip(("source", "target"), zip(*pairs, strict=True), strict=True))
    services["disjoint"] = chance.choices(["link", "node", "srlg"], [6, 1, 1], k=len(pairs))
    return wdm.read(links | {"srlg": [f"duct{chance.randrange(9)}" for _ in ends]}, services)


def assert_as_counted_plainly(tables, directed=False):
    expected = plain_failures(tables, directed)
    for row in tables["failures"]:
        assert (row["switched"], row["lost"]) == tuple(map(len, expected[row["kind"], row["risk"]])), row


@pytest.mark.parametrize(("seed", "directed", "batch"), [(0, False, 1 << 18), (1, True, 1 << 18), (2, False, 50)])
def test_the_table_agrees_with_a_plain_count(seed, directed, batch, monkeypatch):
    monkeypatch.setattr(failures, "BATCH", batch)
    result = wdm.plan(ducted_mesh(seed), protection="shared", sharing="max", directed=directed, iterations=3)
    assert_as_counted_plainly({name: result.tables[name].to_pylist() for name in TABLES}, directed)


def test_the_demo_agrees_with_a_plain_count(wdm):
    assert wdm("demo --no-report -o plan").status == 0
    assert_as_counted_plainly({name: rows("plan", name) for name in TABLES})
