"""Check a plan against the planning rules, every single failure included.

This package reads only the model and the physics, so that a mistake in the search is not repeated in its check.
"""

from dataclasses import dataclass

from wdm_algos.errors import InvalidPlanError
from wdm_algos.model import Plan
from wdm_algos.verify.claims import check_claims
from wdm_algos.verify.clients import check_clients, check_legs
from wdm_algos.verify.cost import check_cost, check_fibers
from wdm_algos.verify.equipment import check_equipment
from wdm_algos.verify.failures import Failure, check_failures
from wdm_algos.verify.faults import Faults
from wdm_algos.verify.hops import check_clashes, check_offered, number_channels
from wdm_algos.verify.paths import check_given_routes, check_kept, check_limits, check_paths, check_status
from wdm_algos.verify.rules import check_rules
from wdm_algos.verify.segments import check_converter_limits, check_segments

__all__ = ["Failure", "Verdict", "verify"]


@dataclass(frozen=True)
class Verdict:
    """`faults` has a sentence for the first few faults of each kind, and `fault_count` counts them all.

    `worst_failure` is None where no service is carried, or where the paths and channels are too broken to tell.
    """

    faults: tuple[str, ...]
    fault_count: int
    worst_failure: Failure | None
    cost: float | None = None  # counted anew, where the plan has one

    def raise_on_fault(self) -> None:
        if self.faults:
            raise InvalidPlanError("\n".join(("The plan breaks the planning rules:", *self.faults)))


def verify(plan: Plan) -> Verdict:
    """Every way in which `plan` breaks the rules, and the single failure that costs it the most."""
    faults, worst, channel = Faults(plan), None, None
    check_paths(plan, faults)
    check_offered(plan, faults)
    has_true_legs = check_legs(plan, faults)
    # Clashes, failures and costs mean something only for true paths and legs, on channels that exist.
    if not faults.count:
        channel = number_channels(plan)
        check_clashes(plan, channel, faults)
        worst = check_failures(plan, channel, faults)
    for check in (
        check_fibers,
        check_status,
        check_given_routes,
        check_kept,
        check_limits,
        check_rules,
        check_segments,
        check_converter_limits,
        check_equipment,
        check_claims,
    ):
        check(plan, faults)
    if has_true_legs:
        check_clients(plan, faults)
    cost = None if channel is None else check_cost(plan, channel, faults)
    return Verdict(tuple(faults.sentences), faults.count, worst, cost)
