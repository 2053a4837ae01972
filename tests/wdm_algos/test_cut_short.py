"""A time limit or Ctrl-C never gives a worse plan than no search does. Time passes only when progress is reported."""

import time
from dataclasses import replace

import numpy as np
import pytest

import wdm
from tests.helpers import DATA
from tests.optical_cases import mixed_case
from tests.wdm_algos.modes.test_mixed_inputs import mixed_input
from wdm_algos.generate import random_mesh, random_services
from wdm_algos.model import Options, Ragged, Status
from wdm_algos.model.bill import gbps_carried, plan_cost
from wdm_algos.planning import plan

pytestmark = pytest.mark.usefixtures("short_search_for_room")


class Clock:
    """A `Progress` that takes a second for each report, and presses Ctrl-C once at one of them."""

    def __init__(self, monkeypatch, interrupts_at=None):
        self.now, self.interrupts_at = 0, interrupts_at
        monkeypatch.setattr(time, "monotonic", lambda: float(self.now))

    def __call__(self, stage, done, detail):
        self.now += stage != "Routing"
        if self.now == self.interrupts_at and stage != "Routing":
            raise KeyboardInterrupt


def aims(result):
    """What a user would compare, in the order of the planning rules."""
    first = {"wavelengths": result.wavelengths_used, "sites": len(result.converter_sites)}.get(result.options.minimize)
    if result.services.modes:
        return -round(gbps_carried(result), 6), first or 0, plan_cost(result)
    if first is None and result.options.sharing == "max" and result.hop_shared.any():
        first = result.channel_count
    return result.count(Status.BLOCKED), first or 0, result.converter_count


def case(kind, seed):
    if kind == "mesh":
        routes = random_services(random_mesh(14, 24, 8, seed=seed), Options(protection="shared", seed=seed), load=0.95)
        return routes.network, routes.services.with_routes(Ragged.empty(2 * len(routes.services))), Options(seed=seed)
    if kind == "mixed":
        network, services, options = mixed_case(seed)
        return network, services, replace(options, iterations=None)
    network, services, options = mixed_input(seed)
    return network, services, Options(equipment="test", **options | {"iterations": None})


CASES = [(kind, seed) for kind, count in (("mesh", 4), ("mixed", 12), ("priced", 6)) for seed in range(count)]


@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_no_time_limit_gives_a_worse_plan_than_none_at_all(monkeypatch, kind, seed):
    network, services, options = case(kind, seed)
    clock = Clock(monkeypatch)
    unsearched = plan(network, services, replace(options, time_limit=0), clock)
    for limit in (1, clock.now + 2, clock.now + 12):
        result = plan(network, services, replace(options, time_limit=limit), Clock(monkeypatch))
        assert aims(result) <= aims(unsearched)
        assert result.options.time_limit == limit


@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_nor_does_ctrl_c(monkeypatch, kind, seed):
    network, services, options = case(kind, seed)
    unsearched = plan(network, services, replace(options, time_limit=0))
    for moment in (1, 4):
        try:
            result = plan(network, services, replace(options, iterations=20), Clock(monkeypatch, moment))
        except KeyboardInterrupt:
            continue  # there was no plan yet
        assert not result.interrupted or aims(result) <= aims(unsearched)


@pytest.mark.parametrize("seed", range(12))
def test_with_fibers_to_add_nothing_lacks_room_even_without_time(seed):
    """A further fiber on every link of a route holds any block, and needs no converter."""
    routes = random_services(random_mesh(12, 18, 16, seed=seed), Options(protection="shared", seed=seed), count=60)
    links = tuple(replace(link, fibers=None, wavelengths=()) for link in routes.network.links)
    services = replace(
        routes.services, slots=np.random.default_rng(seed).integers(1, 8, len(routes.services), np.int32)
    )
    options = Options(wavelengths=12, max_converters=0, time_limit=0)
    assert not plan(replace(routes.network, links=links), services, options).count(Status.BLOCKED)


@pytest.mark.skipif(not (DATA / "equipment").exists(), reason="the public instances are absent")
def test_time_that_runs_out_while_fibers_are_added_blocks_nothing(monkeypatch):
    """The first short search has time, and so beats the many that follow it and have none."""
    problem = wdm.read(DATA / "equipment/kdl300.csv", DATA / "equipment/kdl300-600.csv", twins="apart")
    task = problem.task(Options(equipment="openroadm", protection="shared", iterations=8, time_limit=1000))
    now = [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])

    def progress(stage, done, detail):
        now[0] += 1000 * (stage == "Assigning" and 0.5 < done < 1)

    result = plan(task.network, task.services, task.options, progress)
    assert (gbps_carried(result), plan_cost(result)) == (281_400, 1674)


def test_a_finished_plan_has_no_scratch_of_its_search():
    result = plan(*case("mesh", 0)[:2], Options(iterations=2))
    assert (result.backup_group, result.sensible_km, result.waiting, result.unprotected_reason) == (None,) * 4
