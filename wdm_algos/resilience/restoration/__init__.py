"""Handle each failure of each scenario when it happens: switch to backups, and restore the rest where they fit."""

from wdm_algos.budget import Progress, no_progress
from wdm_algos.model import Plan
from wdm_algos.model.restoration import Restoration, Scenarios
from wdm_algos.stop import Stop


def restore(
    plan: Plan, scenarios: Scenarios, stop: Stop, seed: int = 0, progress: Progress = no_progress
) -> Restoration:
    raise NotImplementedError
