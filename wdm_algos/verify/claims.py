"""What the plan says of itself: its converters, its bounds, and that it is optimal."""

import numpy as np

from wdm_algos.model import WORKING, Plan
from wdm_algos.verify.faults import Faults
from wdm_algos.verify.segments import converter_nodes, unforced_converters


def check_claims(plan: Plan, faults: Faults) -> None:
    options, nodes, highest = (
        plan.options,
        converter_nodes(plan),
        int((plan.wavelength + plan.hop_slots).max(initial=1)) - 1,
    )
    converters, sites = len(nodes), len(np.unique(nodes))
    if options.minimize == "wavelengths" and converters:
        unforced = unforced_converters(plan)
        faults.add_if(
            unforced > 0,
            f"--minimize wavelengths allows no converters unless reach forces them, but the plan needs {unforced:,}",
        )
    for name, bound, reached in (
        ("converters", plan.converters_lower_bound, converters),
        ("wavelengths", plan.wavelengths_lower_bound or 0, highest),
        ("converter sites", plan.converter_sites_lower_bound or 0, sites),
    ):
        faults.add_if(bound > reached, f"the lower bound of {bound:,} {name} is above the plan's own {reached:,}")
    if plan.optimal:
        faults.add_if(not plan.paths.sizes[WORKING::2].all(), "the plan is called optimal, but a service is blocked")
        other_aim = bool(plan.services.modes) or (options.sharing == "max" and bool(plan.hop_shared.any()))
        faults.add_if(
            options.minimize == "converters" and not other_aim and converters > plan.converters_lower_bound,
            f"the plan is called optimal, but its {converters:,} converters are above its lower bound",
        )
        faults.add_if(
            options.minimize == "sites" and sites > (plan.converter_sites_lower_bound or 0),
            f"the plan is called optimal, but its {sites:,} converter sites are above its lower bound",
        )
