"""Traffic that is generated from the seed and a load."""

from collections import Counter
from pathlib import Path

import pytest
from scipy import stats

import wdm as api
from converters.jobs.study_worker import do_job
from converters.study.grid import read_study
from converters.study.store import run_key
from converters.study.traffic import Traffic, with_traffic
from tests.converters.study.cases import star_study
from tests.helpers import SQUARE, put, rows

pytestmark = pytest.mark.usefixtures("wdm")


def drawn(traffic, seed=0, services=None, links=SQUARE):
    demands = with_traffic(api.read(put("l.csv", links), services), traffic, seed).demands
    return [(row["source"] + row["target"], row["demand"]) for row in demands.to_pylist()]


def test_a_higher_load_extends_a_lower_and_another_seed_differs():
    assert drawn(Traffic(50))[:20] == drawn(Traffic(20)) != drawn(Traffic(20), seed=1)
    assert drawn(Traffic(20)) == drawn(Traffic(20), links="source,target\nD,B\nC,A\nA,B\n")


def test_requests_in_gbps_add_up_to_the_load():
    assert [gbps for _, gbps in drawn(Traffic(250, request_gbps=(100,)))] == [100, 100, 50]
    low, high = (drawn(Traffic(load, request_gbps=(100, 400))) for load in (5000, 9000))
    assert (sum(gbps for _, gbps in low), low[:-1], {gbps for _, gbps in low[:-1]}) == (
        *(5000, high[: len(low) - 1]),
        {100, 400},
    )


def test_pairs_are_drawn_alike_or_in_proportion_to_the_demands():
    uniform = Counter(ends for ends, _ in drawn(Traffic(6000)))
    assert len(uniform) == 4 * 3 and stats.chisquare(list(uniform.values())).pvalue > 0.01
    services = {"from": list("ABC"), "to": list("BDA"), "demand": [10, 15, 0], "count": [1, 2, 1]}
    weighted = Counter(ends for ends, _ in drawn(Traffic(4000, "demands"), services=services))
    assert weighted.keys() == {"AB", "BD"} and stats.binomtest(weighted["AB"], 4000, 1 / 4).pvalue > 0.01


def test_what_the_demands_cannot_give_is_said():
    with pytest.raises(api.InputError, match="the case has none"):
        drawn(Traffic(5, "demands"))
    problem = api.read("l.csv", {"from": ["A"], "to": ["B"], "protection": ["shared"]})
    assert "and not protection" in with_traffic(problem, Traffic(5, "demands"), 0).warnings[0]


def test_runs_of_one_seed_and_load_plan_the_same_services(monkeypatch):
    """Each service takes two of the star's three links, or one, so one wavelength carries three at most."""
    monkeypatch.setattr("converters.study.local._Worker.do", lambda _, job: do_job(job.problem, job.settings))
    monkeypatch.setattr("converters.jobs.study_worker.take_turns_compiling", lambda: None)
    file = star_study("directed = [false, true]\nseed = [0, 1]", 'load = 9\nwavelengths = 1\nalgorithm = "lpf"')
    results = api.study(file, "out", jobs=1, report=False).to_pylist()
    ends = [
        [(row["source"], row["target"]) for row in rows(Path("out", each["folder"]), "services")] for each in results
    ]
    assert ends[0] == ends[2] != ends[1] == ends[3] and len(ends[0]) == 9
    assert results[0]["load"] == 9 and results[0]["blocking_ratio"] == results[0]["blocked"] / 9 >= 6 / 9


def test_each_traffic_is_stored_apart():
    runs = read_study(star_study('load = [5, 6]\ntraffic = ["uniform", "demands"]')).runs
    assert len({run_key(run, "") for run in runs}) == 4


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("load = 0", "load cannot be 0"),
        ("load = nan", "load cannot be nan"),
        ("load = [1, 2]", "under .grid."),
        ("load = 2.5", "the load counts services"),
        ("load = 1e9", "over the limit"),
        ('load = 5\ntraffic = "gravity"', "traffic cannot be"),
        ('traffic = "uniform"', "no effect without a load"),
        ("load = 5\nrequest_gbps = 400", "request_gbps has no effect"),
        ("load = 5\nall_pairs = 1", "both say how much"),
    ],
)
def test_a_load_that_makes_no_sense_is_refused(options, words):
    with pytest.raises(api.InputError, match=words):
        read_study(star_study(options=options))
