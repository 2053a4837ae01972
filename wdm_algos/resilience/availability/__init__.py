"""For what share of the time each service and client is up, and which pairs of failures take down the most.

Nothing here is compiled, because every report asks for the availability of its services.
"""

from dataclasses import replace

from wdm_algos.budget import Progress, no_progress
from wdm_algos.model import Array, Plan
from wdm_algos.model.availability import Availability, Enclosure, FailureRates
from wdm_algos.resilience.availability.clients import client_enclosure
from wdm_algos.resilience.availability.contention import lost_to_rivals
from wdm_algos.resilience.availability.exposure import exposure_of
from wdm_algos.resilience.availability.pairs import worst_pairs
from wdm_algos.resilience.availability.rates import has_failure_rates, rate_notes, risk_unavailability
from wdm_algos.resilience.availability.rivals import Rivals
from wdm_algos.resilience.availability.series import enclosure, hazard_of, protected_downtime
from wdm_algos.resilience.availability.shortfalls import shortfall_warnings

__all__ = ["availability", "has_failure_rates", "service_availability"]

# The steps that each stage may spend on making the two figures close: a fraction of a second, or some seconds.
QUICK_STEPS, THOROUGH_STEPS = 20_000_000, 1_000_000_000


def availability(plan: Plan, rates: FailureRates, progress: Progress = no_progress) -> Availability:
    """The figures of every service and client, the worst pairs of failures, and a warning of any missed minimum."""
    unavailability = risk_unavailability(plan, rates)
    notes = rate_notes(plan, rates, unavailability)
    progress("Availability", 0.0, "")
    services, clients = _enclosures(plan, unavailability, THOROUGH_STEPS, notes)
    pairs = worst_pairs(plan, unavailability, notes, progress)
    result = Availability(
        plan=plan, rates=rates, unavailability=unavailability, services=services, clients=clients, worst_pairs=pairs
    )
    return replace(result, notes=(*notes, *shortfall_warnings(result)))


def service_availability(
    plan: Plan, rates: FailureRates, notes: list[str] | None = None
) -> tuple[Enclosure, Enclosure]:
    """The figures of the services and of the clients, in a time that grows only as the hops do.

    On a large plan they may lie further apart than those of `availability`, and `notes` then gets a sentence on that.
    """
    return _enclosures(plan, risk_unavailability(plan, rates), QUICK_STEPS, [] if notes is None else notes)


def _enclosures(plan: Plan, unavailability: Array, steps: int, notes: list[str]) -> tuple[Enclosure, Enclosure]:
    exposure, hazard = exposure_of(plan, unavailability > 0), hazard_of(unavailability)
    least = protected_downtime(exposure, hazard)
    contention = lost_to_rivals(exposure, Rivals.of(plan), hazard, steps, notes)
    services = enclosure(least, least + contention, plan.status)
    return services, client_enclosure(plan, exposure, hazard, contention, steps, notes)
