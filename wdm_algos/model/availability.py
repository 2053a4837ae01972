"""How often things fail, and for what share of the time each service is up."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from wdm_algos.model.plan import Plan
from wdm_algos.model.ragged import Array


@dataclass(frozen=True, kw_only=True)
class FailureRates:
    """Each of the first two is the option of `wdm availability` with the same name."""

    cuts_per_1000_km: float = 2.73  # in a year
    repair_hours: float = 12.0
    # From `--risk-table`: the unavailability by the number of the risk. That of a link replaces all else for it.
    risks: Mapping[int, float] = field(default_factory=dict)


class Enclosure(NamedTuple):
    """The true availability lies between these. Both are NaN for what is blocked."""

    low: Array
    high: Array


class WorstPairs(NamedTuple):
    """Pairs of risks that are down together, the most value lost first. Protection acts, and restoration does not."""

    first: Array
    second: Array
    value_lost: Array
    services_lost: Array
    protected_lost: Array  # of those, the ones that have a backup
    clients_lost: Array
    probability: Array  # the share of the time for which both are down


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Availability:
    plan: Plan
    rates: FailureRates
    unavailability: Array  # by risk
    services: Enclosure
    clients: Enclosure  # empty without clients
    worst_pairs: WorstPairs
    notes: tuple[str, ...] = ()
