"""The figures that follow from a restoration: by failure, by risk, by service and by client."""

from typing import NamedTuple

import numpy as np

from wdm_algos.model.plan import Plan
from wdm_algos.model.ragged import Array, Ragged
from wdm_algos.model.restoration import Outcome, Restoration
from wdm_algos.model.risks import risk_count
from wdm_algos.model.traffic import Traffic


class Losses(NamedTuple):
    """How often each of some risks fails, and the value that is lost at those steps: NaN where it never does."""

    failures: Array
    mean: Array
    worst: Array


def outcome_counts(restoration: Restoration, owner: Array, owners: int) -> dict[str, Array]:
    """For each outcome by name, the events of each owner. `owner` has one entry for each event."""
    return {each.text: np.bincount(owner[restoration.events.outcome == each], minlength=owners) for each in Outcome}


def risk_losses(restoration: Restoration) -> Losses:
    return _losses(restoration.scenarios.risks.items, restoration.value_lost, risk_count(restoration.plan.network))


def link_losses(restoration: Restoration) -> Losses:
    """A link fails alone or with a shared-risk group. What the failure of a node loses is not laid to its links."""
    network, groups = restoration.plan.network, restoration.plan.network.link_srlgs
    links = np.arange(len(network.links))
    risks = np.append(links, groups.items + len(links) + len(network.nodes))
    members = Ragged.from_pairs(risks, np.append(links, groups.item_rows), risk_count(network))
    failed = members.take(restoration.scenarios.risks.items)
    return _losses(failed.items, restoration.value_lost[failed.item_rows], len(links))


def _losses(owner: Array, value: Array, owners: int) -> Losses:
    failures, worst = np.bincount(owner, minlength=owners), np.full(owners, np.nan)
    np.fmax.at(worst, owner, value)
    return Losses(failures, np.bincount(owner, value, owners) / np.where(failures, failures, np.nan), worst)


def lost_clients(restoration: Restoration) -> tuple[Array, Array]:
    """The failure and the client of each loss of a client, ordered by failure."""
    lost, traffic = restoration.lost_circuits, restoration.traffic
    is_client = lost.items >= len(traffic.service)
    return lost.item_rows[is_client], traffic.client[lost.items[is_client] - len(traffic.service)]


def service_values(plan: Plan, traffic: Traffic) -> Array:
    """What is lost with each service: its own value, or that of the clients that ride it."""
    rides = traffic.rides
    return np.bincount(rides.items, traffic.value[rides.item_rows], len(plan.services)).astype(np.float64)


def client_values(plan: Plan, traffic: Traffic) -> Array:
    """0 for a client that is blocked."""
    values = np.zeros(len(plan.client_status))
    values[traffic.client] = traffic.value[len(traffic.service) :]
    return values
