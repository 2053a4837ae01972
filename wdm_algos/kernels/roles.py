"""Which of a dedicated service's two paths works."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from wdm_algos.lengths import path_km
from wdm_algos.model.plan import Routes
from wdm_algos.model.ragged import Array
from wdm_algos.model.services import PROTECTION, WORKING, Protection

AnyRoutes = TypeVar("AnyRoutes", bound=Routes)
BY_HOP = ("backup_group", "fiber", "wavelength", "regenerated")


def shorter_path_works(routes: AnyRoutes, by_hops_too: bool = False) -> AnyRoutes:
    """Swap the two lightpaths where both were free and the protection is shorter in km. No channel changes.

    With `by_hops_too`, hops decide where km are equal or unknown.
    """
    hops, most_hops = routes.paths.sizes, routes.services.max_hops
    km_gain, hop_gain = (length[WORKING::2] - length[PROTECTION::2] for length in (path_km(routes).round(9), hops))
    swap = (km_gain > 0) | (by_hops_too & ~(km_gain < 0) & (hop_gain > 0))
    swap &= routes.movable.reshape(-1, 2).all(axis=1) & (routes.services.protection == Protection.DEDICATED)
    swap &= ~routes.services.has_fixed_roles
    swap &= (most_hops == 0) | (hops[PROTECTION::2] <= most_hops)
    if not swap.any():
        return routes
    order = np.arange(len(hops)) ^ np.repeat(swap, 2)
    moved = routes.paths.positions(order)
    changes: dict[str, Array] = {
        name: values[moved] for name in BY_HOP if (values := getattr(routes, name, None)) is not None
    }
    if routes.sensible_km is not None:
        changes["sensible_km"] = routes.sensible_km[order]
    return replace(routes, paths=routes.paths.take(order), **changes)  # type: ignore[arg-type]
