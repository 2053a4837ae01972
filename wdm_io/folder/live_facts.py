"""What the terminal, the report and the workbook all say of route rules, and of what was retired and moved."""

from collections import defaultdict

import numpy as np

from wdm_algos.lengths import latency_limits
from wdm_algos.model import Array, Plan, Services
from wdm_algos.model.client_usage import stand_ins
from wdm_algos.model.kept import moved_lightpaths
from wdm_algos.model.rules import MS_PER_KM
from wdm_io.raw.text import counted

LATENCY_BASIS = f"one way, at {1000 * MS_PER_KM:g} µs for each km of fiber, without the delay of any equipment"


def moved_text(plan: Plan) -> str:
    """Such as "3 lightpaths of 2 services". Empty unless something was retired."""
    moved = moved_lightpaths(plan).reshape(-1, 2)
    if not moved.any():
        return "nothing" if plan.options.retire else ""
    return f"{counted(int(moved.sum()), 'lightpath')} of {counted(int(moved.any(axis=1).sum()), 'service')}"


def rule_holders(plan: Plan, clients: Services | None = None) -> dict[str, Array]:
    """Whether each service, or else each of the `clients`, has a rule, for each column of rules that any has."""
    services = plan.services if clients is None else clients
    holders = {"max_latency_ms": ~np.isnan(latency_limits(services, plan.options))}
    for column, field in (("via", "via"), ("avoid", "avoid"), ("diversity_group", "groups")):
        holders[column] = np.zeros(len(services), bool)
        holders[column][[service for service, rule in services.rules.items() if getattr(rule, field)]] = True
    return {column: has for column, has in holders.items() if has.any()}


def rules_text(plan: Plan) -> str:
    """Such as "max_latency_ms for 4 services, via for 1 service". Clients count in place of their services."""
    holders, is_own = defaultdict(list), plan.services.client_counts <= 0
    for column, has in () if plan.clients is None else rule_holders(plan, plan.clients).items():
        holders[column].append(counted(int(has.sum()), "client"))
    for column, has in rule_holders(plan).items():
        if count := int((has & is_own & ~stand_ins(plan)).sum()):
            holders[column].append(counted(count, "service"))
    return ", ".join(f"{column} for {' and '.join(counts)}" for column, counts in holders.items())
