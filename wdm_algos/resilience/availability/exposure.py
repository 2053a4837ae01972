"""What each risk does to each service."""

from typing import NamedTuple

import numpy as np

from wdm_algos.model import PROTECTION, WORKING, Array, Disjoint, Plan, Ragged
from wdm_algos.model.ragged import among_sorted
from wdm_algos.model.risks import path_risks


class Exposure(NamedTuple):
    """The risks of each service, in three rows that have none in common. A blocked service has none."""

    fatal: Ragged  # its end nodes, and what cuts both of its paths or its only one
    working: Ragged  # what cuts the working path and leaves the backup whole
    backup: Ragged  # what cuts the backup alone
    links: int  # how many of the risks are links


def exposure_of(plan: Plan, can_fail: Array) -> Exposure:
    """Only the risks that `can_fail` count."""
    network, services, risks = plan.network, plan.services, len(can_fail)
    links, nodes = len(network.links), len(network.nodes)
    kinds = Disjoint.NODE * can_fail[links : links + nodes].any() | Disjoint.SRLG * can_fail[links + nodes :].any()
    on_paths = path_risks(network, plan.paths, np.full(2 * len(services), kinds, np.int8))
    path = on_paths.item_rows
    keys = (path >> 1).astype(np.int64) * risks + on_paths.items
    working, backup = (keys[path & 1 == role] for role in (WORKING, PROTECTION))
    is_fatal = among_sorted(working, backup) | (plan.paths.sizes[PROTECTION::2] == 0)[working // risks]
    carried = np.flatnonzero(plan.paths.sizes[WORKING::2])
    ends = [carried * risks + links + node[carried] for node in (services.source, services.target)]

    def by_service(keys: Array) -> Ragged:
        service, risk = np.divmod(keys[can_fail[keys % risks]], risks)
        return Ragged.from_sizes(np.bincount(service, minlength=len(services)), risk)

    fatal = np.sort(np.concatenate([working[is_fatal], *ends]), kind="stable")
    return Exposure(
        by_service(fatal), by_service(working[~is_fatal]), by_service(backup[~among_sorted(backup, working)]), links
    )
