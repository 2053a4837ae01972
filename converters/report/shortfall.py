"""The services that fall short, by demand, and the advice on further fibers that the plan holds."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from converters.report.facts import node_names
from wdm_algos.errors import InputError
from wdm_algos.model import Plan, Reason, Status
from wdm_io.raw.text import counted


class Demand(NamedTuple):
    id: str
    service: int  # the first that falls short
    short: int  # services
    total: int


class Shortfall(NamedTuple):
    status: Status
    reason: Reason
    demands: list[Demand]  # those that lack most come first


class FurtherFiber(NamedTuple):
    links: list[int]  # each gets one
    services: int  # how many more are carried then


def shortfalls(plan: Plan) -> list[Shortfall]:
    if plan.count(Status.PLANNED) == len(plan.services):
        return []
    demand_ids, found = plan.services.demand_ids, []
    totals = Counter(demand_ids)
    for status in (Status.BLOCKED, Status.UNPROTECTED):
        for reason in np.unique(plan.reason[plan.status == status]).tolist():
            members: dict[str, list[int]] = {}
            for service in np.flatnonzero((plan.status == status) & (plan.reason == reason)).tolist():
                members.setdefault(demand_ids[service], []).append(service)
            demands = [Demand(name, each[0], len(each), totals[name]) for name, each in members.items()]
            found.append(Shortfall(status, Reason(reason), sorted(demands, key=lambda demand: -demand.short)))
    return found


def unserved(plan: Plan) -> str:
    """How many demands get nothing, and how many only a part. Empty where no service is blocked."""
    blocked = Counter(plan.services.demand_ids[at] for at in np.flatnonzero(plan.status == Status.BLOCKED).tolist())
    if not blocked:
        return ""
    totals = Counter(plan.services.demand_ids)
    nothing = sum(count == totals[name] for name, count in blocked.items())
    if len(totals) == 1:
        return f"The one demand gets {'nothing' if nothing else 'only a part'}."
    part = len(blocked) - nothing
    first = f"Of {counted(len(totals), 'demand')}, {_get(nothing)} nothing"
    return f"{first}, and {_get(part)} only a part." if part else f"{first}."


def further_fibers(plan: Plan) -> list[FurtherFiber]:
    """What `wdm_algos.routing.advice` found when the plan was made."""
    if "advice" not in plan.figures:
        return []
    index = {link.id: at for at, link in enumerate(plan.network.links)}
    try:
        return [
            FurtherFiber([index[name] for name in each["link_ids"]], int(each["more_services"]))
            for each in plan.figures["advice"]["further_fibers"]
        ]
    except (KeyError, TypeError, ValueError, OverflowError):
        raise InputError("the advice is not that of this plan", "Write the plan again.", "summary.json") from None


def advice_sentences(plan: Plan) -> list[str]:
    fibers = further_fibers(plan)
    names = node_names(plan.network) if fibers else []
    sentences = []
    for links, services in fibers:
        chosen = [plan.network.links[link] for link in links]
        named = ", ".join(f"{link.id} ({names[link.source]} to {names[link.target]})" for link in chosen)
        where = f"each of {named}" if len(links) > 1 else named
        sentences.append(f"A further fiber on {where} carries {counted(services, 'more service')}.")
    return sentences


def advice_basis(plan: Plan) -> str:
    """How far the gains can be trusted. Empty where no fiber was tried."""
    if "advice" not in plan.figures:
        return ""
    if not (fibers := further_fibers(plan)):
        return "No gain from one further fiber could be confirmed."
    apart = "Each gain stands alone, and was" if len(fibers) > 1 else "That gain was"
    if plan.figures["advice"].get("replanned"):
        return f"{apart} confirmed by routing everything again."
    return f"{apart} reached from this plan's routes. Planning afresh may give more or less."


def _get(count: int) -> str:
    return f"{count:,} get" if count > 1 else f"{count or 'none'} gets"
