"""`two-step`, from "A Scalable Wavelength Assignment Algorithm Using Minimal Number of Wavelength Converters in
Resilient WDM Networks".
"""

import numpy as np

from wdm_algos.budget import Progress
from wdm_algos.kernels.channels import make_plan
from wdm_algos.model import Plan, Routes
from wdm_algos.published.fragments import colour_fragments
from wdm_algos.published.units import (
    UNCOLOURED,
    around_kept,
    by_falling_degree,
    empty_spectrum,
    first_fit,
    tied_paths,
    uncoloured,
    units_of,
)


def two_step(routes: Routes, progress: Progress) -> Plan:
    """Give as many services as possible one wavelength (Algorithm 1), and the others several (Algorithm 2)."""
    wavelength, free = around_kept(routes)
    units = units_of(np.where(wavelength == UNCOLOURED, tied_paths(routes), -1), routes.hop_lane)
    progress("Assigning", 0.0, "colouring the conflict graph")
    order, colour = by_falling_degree(units), uncoloured(units)
    first_fit(units, order, empty_spectrum(units, free), colour)
    wavelength[units.hops.items] = colour[units.hops.item_rows]
    progress("Assigning", 0.8, "colouring fragments")
    colour_fragments(routes.network, routes.paths.items, units, order[colour[order] == UNCOLOURED], free, wavelength)
    return make_plan(routes, wavelength)
