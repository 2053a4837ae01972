"""How much work the engine does, and on what. Its prices are in `schedule`.

*Work* is counted by the kernels, roughly in nanoseconds. Unlike the time, it is the same on every machine.
"""

import math

from wdm_algos.model import Routes
from wdm_algos.objective import aim_of

QUOTE_WORK, VECTOR_WORK, GROUP_WORK, ARC_WORK = 30, 4, 2, 16
ROUND_WORK, CLAIM_WORK, FLOATS_WORK, TREE_ARC_WORK, OFFER_WORK = 10_000, 6, 7, 5, 15

# The default budget trades converters for seconds: the most sweeps, and the hops from which on there are fewer.
FIXED_ROUTES, FIXED_AND_SHARED = (700, 20_000), (700, 35_000)
FREE_ROUTES, FREE_AND_SHARED = (600, 60_000), (500, 40_000)
WAVELENGTHS = (2000, 35_000)
# Under that budget, a sweep that takes more work than this counts as several.
SWEEP_WORK, SWEEP_WORK_PER_HOP = 2_000_000, 250

# Easy instances end in the first, short coolings, and hard ones lose those sweeps. Each is `GROWTH` times the last.
FIRST_COOLING, GROWTH = 16, 6
# A small instance gains more from starting again than from cooling for more sweeps than it has hops.
SHORTEST_LAST_COOLING = 60
# Backups are packed where the first cooling leaves more converters than this for each service.
FEWEST_CONVERTING = 0.4
# While services are blocked, this share of the budget goes to them, and the rest to the converters of the others.
CARRYING_SHARE = 0.75
# Before the search for fewest wavelengths, this share settles who gets the regenerators of nodes with a limit.
NODE_LIMITS_SHARE = 0.2
# Blocks get starts before they negotiate, each with a share of what is left: a brief packing, strata if that ends
# this many times as high as the bound, and a longer packing unless strata did better.
FIRST_PACKING, STRATA_GAP, STRATA_SHARE, PACKING_SHARE, AFTER_STARTS = 0.08, 1.12, 0.75, 0.8, 0.3
# A stride is long enough to hide Python's share, and short enough to follow the schedule and to stop soon.
STRIDE_WORK, STRIDES_PER_COOLING, LONGEST_STRIDE = 6_000_000, 20, 1000
# Valid plans are tried on the way once at most this share of the hops is overbooked.
NEARLY_VALID = 0.01

# A forecast pays where there are too many hops for prices to try everything. It gets this share of each cooling.
FEWEST_HOPS_TO_FORECAST, FORECAST_SHARE = 1_000, 0.6
# It knows no converters. With more than this many for each service, a longer cooling does better.
MOST_CONVERTING = 0.35
# More routes to choose from leave fewer over, but each round takes longer. The claims take two bytes each.
CANDIDATES, MOST_CLAIMS = 4, 250_000_000
# Gathering those routes takes so many rounds, or this share of the forecast's budget if that is less.
BALANCING_ROUNDS, BALANCING_SHARE = 150, 0.25
# The search for the fewest wavelengths starts anew after so many sweeps without gain, and then allows itself this
# many times more. Now and then its forecast leaves one wavelength empty, for those that it leaves over.
FIRST_ATTEMPT, ATTEMPT_GROWTH, ONE_IN_RESERVE = 30, 1.6, 0.3
# A sweep on free routes takes about so many times the work of one on fixed routes.
FREE_SWEEP = 3

# What one sweep may spend on detours. It binds on large, sparse networks, where a search for one goes far.
DETOUR_WORK, DETOUR_WORK_PER_HOP = 20_000_000, 200
# Detours are all that the last pass and the search for fewest wavelengths have, so they get a multiple.
POLISH_DETOURS, WAVELENGTH_DETOURS = 5, 3
# A detour may be as much longer than the shortest route as leaves about this many times as many routes to try.
CHOICE_OF_ROUTES = 30
# With more hops and no backups to share, more searches in a narrower corridor do better for the same work.
NARROW_CHOICE, MOST_HOPS_FOR_WIDE_CHOICE = 8, 150_000
# With more hops, a schedule's wider corridor takes more work than it gains.
MOST_HOPS_FOR_WIDER = 80_000
# The last pass ends when it finds nothing more, or after about this many hops.
POLISH_HOPS, MOST_POLISH_ROUNDS = 2_500_000, 20

# Beyond this, two searches slow each other in the memory they share by more than the better of two gains.
MOST_HOPS_FOR_TWO = 200_000
# That one search has so many parts, for a plan of up to so many hops. Each part loses a little by what it cannot see.
# On the largest plans parts save no time on two cores, and leave 7 to 17% more converters in their few sweeps.
PARTS = ((MOST_HOPS_FOR_TWO, 1), (400_000, 2), (math.inf, 1))
# Below this, handing work to threads takes longer than doing it.
FEWEST_HOPS_FOR_THREADS = 1_000

# The share of a rough plan's sweeps that a skyline gets, where it takes their place.
ROUGH_PACKING = 0.25


def default_sweeps(routes: Routes) -> float:
    """Past some size, ten times the hops get two and a half times the work."""
    shared = routes.hop_shared.any()
    if aim_of(routes.options).sizes_spectrum:
        sweeps, hops = WAVELENGTHS
    elif routes.movable.any():
        sweeps, hops = FREE_AND_SHARED if shared else FREE_ROUTES
    else:
        sweeps, hops = FIXED_AND_SHARED if shared else FIXED_ROUTES
    return sweeps * (hops / max(len(routes.hop_path), hops)) ** 0.6
