"""What the plan says of itself: its converters, its bounds, and that it is optimal."""

import numpy as np

from wdm_algos.model import PROTECTION, WORKING, Plan
from wdm_algos.verify.faults import Faults


def check_claims(plan: Plan, faults: Faults) -> None:
    options, converters, highest = plan.options, _count_converters(plan), int(plan.wavelength.max(initial=0))
    faults.add_if(
        options.minimize == "wavelengths" and converters > 0,
        f"--minimize wavelengths allows no converters, but the plan needs {converters:,}",
    )
    for name, bound, reached in (
        ("converters", plan.converters_lower_bound, converters),
        ("wavelengths", plan.wavelengths_lower_bound or 0, highest),
    ):
        faults.add_if(bound > reached, f"the lower bound of {bound:,} {name} is above the plan's own {reached:,}")
    if plan.optimal:
        faults.add_if(not plan.paths.sizes[WORKING::2].all(), "the plan is called optimal, but a service is blocked")
        channels_first = options.sharing == "max" and bool(plan.hop_shared.any())
        faults.add_if(
            not channels_first and converters > plan.converters_lower_bound,
            f"the plan is called optimal, but its {converters:,} converters are above its lower bound",
        )


def _count_converters(plan: Plan) -> int:
    wavelength, start, sizes = plan.wavelength, plan.paths.start, plan.paths.sizes
    transit = np.count_nonzero((np.diff(wavelength) != 0) & (np.diff(plan.hop_path) == 0))
    fixed = 2 * np.flatnonzero((sizes[WORKING::2] > 0) & (sizes[PROTECTION::2] > 0) & ~plan.services.tunable)
    at_source = np.count_nonzero(wavelength[start[fixed]] != wavelength[start[fixed + 1]])
    at_target = np.count_nonzero(wavelength[start[fixed + 1] - 1] != wavelength[start[fixed + 2] - 1])
    return int(transit + at_source + at_target)
