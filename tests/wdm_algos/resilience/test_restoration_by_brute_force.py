"""The search against the enumeration of every choice, and against the check, on tiny crowded plans."""

import random

import pytest

from tests.brute_force_restoration import most_value_up
from tests.restoration_cases import contested_plan, may_be_stricter, telling_risks
from wdm_algos.model.restoration import Scenarios
from wdm_algos.model.risks import risk_count
from wdm_algos.resilience.restoration import restore
from wdm_algos.stop import Stop
from wdm_algos.verify.restoration import verify_restoration


def restored(plan, series, seed):
    restoration = restore(plan, Scenarios.of(series), Stop(1000), seed, lambda *_, **__: None)
    verify_restoration(restoration)
    return restoration


@pytest.mark.parametrize("seed", range(20))
def test_one_failure_leaves_the_most_value_up(seed):
    plan = contested_plan(seed)
    risks = telling_risks(plan)
    restoration = restored(plan, [[risk] for risk in risks], seed)
    for risk, lost in zip(risks, restoration.value_lost, strict=True):
        up, most = restoration.traffic.value.sum() - lost, most_value_up(plan, risk)
        if most is not None:
            assert up == most or (up < most and may_be_stricter(seed, plan)), f"risk {risk}"


@pytest.mark.parametrize("seed", range(12))
def test_series_of_failures_keep_the_rules(seed):
    plan, rng = contested_plan(seed), random.Random(seed)
    kinds = [len(plan.network.links)] * 5 + [risk_count(plan.network)]
    restored(plan, [[rng.randrange(rng.choice(kinds)) for _ in range(5)] for _ in range(12)], seed)
