"""Amplifiers and ROADM degrees stay where they are when the services that lit them leave."""

from dataclasses import replace

import numpy as np

from wdm_algos.cost.total import lit_line
from wdm_algos.model import Network, Options, Plan, Services
from wdm_algos.model.kept import kept_part
from wdm_io.services.kept_services import Earlier, same_arcs


def with_lit_before(network: Network, services: Services, options: Options, earlier: Earlier) -> Network:
    """Before anything is retired. It is left unsaid where no service leaves, or left in an earlier plan."""
    if network.prices is None:
        return network
    found: list[tuple[str, ...]] = [()] * len(network.links)
    if options.retire:
        found = _lit(kept_part(network, services, options))
    if folder := earlier.before if earlier.inventory_file else earlier:
        old = folder.plan.network
        lit = _lit(folder.plan) if folder.drop_missing else [()] * len(old.links)
        for at, link, own in zip((same_arcs(old, network) >> 1).tolist(), old.links, lit, strict=True):
            if at >= 0:
                found[at] = max(found[at], own, link.lit_before, key=lambda fibers: len(";".join(fibers)))
    links = (replace(link, lit_before=own) if own else link for link, own in zip(network.links, found, strict=True))
    return replace(network, links=tuple(links))


def _lit(plan: Plan) -> list[tuple[str, ...]]:
    line = lit_line(plan)
    return [
        ("C+L",) * (in_c + in_l - fibers) + ("C",) * (fibers - in_l) + ("L",) * (fibers - in_c)
        for fibers, in_c, in_l in np.vstack([line.fibers, line.bands]).T.tolist()
    ]
