"""The fibers and bands that a year lights."""

from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array, Plan
from wdm_algos.model.bands import BANDS, band_of


class Upgrade(NamedTuple):
    link_id: str
    upgrade: str  # "fiber", or "band" for a further one on a fiber
    fiber: int
    band: str
    system: str | None
    ran_out: bool  # false where the link was dark


def upgrades(plan: Plan) -> list[Upgrade]:
    """What carries a channel, but none of a kept service."""
    kept = plan.services.kept[plan.hop_path >> 1]
    before, found = _lit(plan, kept), []
    fibers, links = {each[:2] for each in before}, {each[0] for each in before}
    for at, fiber, band in sorted(_lit(plan, ~kept) - before):
        link = plan.network.links[at]
        system = link.fiber_systems[fiber - 1] if link.fiber_systems else None
        kind = "band" if (at, fiber) in fibers else "fiber"
        found.append(Upgrade(link.id, kind, fiber, BANDS[band].name, system.name if system else None, at in links))
        fibers.add((at, fiber))
    return found


def _lit(plan: Plan, hops: Array) -> set[tuple[int, ...]]:
    band = band_of(plan.network, plan.options, plan.wavelength, plan.hop_slots)
    return set(map(tuple, np.unique(np.stack([plan.paths.items >> 1, plan.fiber, band])[:, hops], axis=1).T.tolist()))
