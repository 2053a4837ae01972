"""How much work the engine does, and on what. Its prices are in `schedule`, and `moves.work` says what work is."""

import math
from typing import NamedTuple

from wdm_algos.model import PROTECTION, Routes
from wdm_algos.negotiate.moves.auction import may_block
from wdm_algos.objective import aim_of


class DefaultBudget(NamedTuple):
    """It trades converters for seconds."""

    sweeps: int
    hops: int  # a plan with more gets fewer sweeps


FIXED_ROUTES = DefaultBudget(sweeps=700, hops=20_000)
FIXED_AND_SHARED = DefaultBudget(sweeps=700, hops=35_000)
FREE_ROUTES = DefaultBudget(sweeps=600, hops=60_000)
FREE_AND_SHARED = DefaultBudget(sweeps=500, hops=40_000)
WAVELENGTHS = DefaultBudget(sweeps=2000, hops=35_000)
# With this exponent, ten times the hops get two and a half times the work.
FEWER_SWEEPS = 0.6
# Under that budget, a sweep that takes more work than this counts as several.
SWEEP_WORK, SWEEP_WORK_PER_HOP = 2_000_000, 250

# Easy instances end in the first, short annealing runs, and hard ones lose those sweeps.
FIRST_RUN = 16
GROWTH = 6  # each run is so many times as long as the last
# A small instance gains more from starting again than from annealing for more sweeps than it has hops.
SHORTEST_LAST_RUN = 60
# Backups are packed where the first run leaves more converters than this for each service.
FEWEST_CONVERTING = 0.4
# While services are blocked, this share of the budget goes to them, and the rest to the converters of the others.
CARRYING_SHARE = 0.75
# Before the search for fewest wavelengths, this share settles who gets the regenerators of nodes with a limit.
NODE_LIMITS_SHARE = 0.2
BOUND_SHARE = 0.25  # of a time limit: the most that the bound on the wavelengths takes

# Blocks get these starts before they negotiate, in this order and each with a share of what is left.
FIRST_PACKING = 0.08
PARTITIONING_SHARE = 0.75
PARTITIONING_GAP = 1.12  # it is tried only if the first packing ends this many times as high as the bound
PACKING_SHARE = 0.8  # a longer packing, unless partitioning did better
AFTER_STARTS = 0.3  # the share of the sweeps that negotiation then gets
# The share of a rough plan's sweeps that a skyline gets, where it takes their place.
ROUGH_PACKING = 0.25
# With more hops, a rough plan that follows another goes on from its routes, and does not balance them from the start.
FEW_HOPS_TO_BALANCE = 5_000

# A *stride* is the sweeps of one call to the kernel. It is long enough to hide Python's share of the time.
STRIDE_WORK = 6_000_000
# It is also short enough to follow the schedule, and to stop soon.
STRIDES_PER_RUN = 20
LONGEST_STRIDE = 1000
# Valid plans are tried on the way once at most this share of the hops is overbooked.
NEARLY_VALID = 0.01

# Belief propagation pays where there are too many hops for prices to try everything.
FEWEST_HOPS_FOR_BELIEFS = 1_000
BELIEF_SHARE = 0.6  # of each annealing run
# It knows no converters. With more than this many for each service, a longer run does better.
MOST_CONVERTING = 0.35
# More routes to choose from leave fewer services over, but each round takes longer.
CANDIDATES = 4
MOST_CLAIMS = 250_000_000  # they take two bytes each
# Gathering those routes takes so many rounds, or this share of the start's budget if that is less.
BALANCING_ROUNDS, BALANCING_SHARE = 150, 0.25
# The search for the fewest wavelengths starts anew after so many sweeps without gain.
FIRST_ATTEMPT = 30
ATTEMPT_GROWTH = 1.6  # it then allows itself this many times more
ONE_IN_RESERVE = 0.3  # the chance that a start leaves one wavelength empty, for the services that it leaves over
# A sweep on free routes takes about so many times the work of one on fixed routes.
FREE_SWEEP = 3

# Larger plans get a reinforced start instead, whose kernels a first run need not compile for smaller ones.
FEWEST_HOPS_TO_REINFORCE = 100_000
MOST_CHAIN_CLAIMS = 1_000_000_000
MOST_TIED = 0.5  # of the services
# Each doubling of its sweeps saves about a tenth of the converters, so the default budget does not fall below this.
FEWEST_REINFORCED_SWEEPS = 125
FIRST_REINFORCED_RUN = 8.0
REINFORCED_SHARE = 0.9  # of the last run, on given routes and one fiber
FEW_ON_SEVERAL_FIBERS = 0.2  # a plan with no more than this share of its hops on such lanes counts as of one fiber
NEARLY_UNCONVERTED = 0.002  # with no more converters than this for each service, annealing may remove some
# Beliefs mislead where routes run side by side for long, as on a ring. If a start leaves more than this share of first
# fit's converters, the search for smaller plans takes over.
MOST_OF_FIRST_FIT = 0.85
CLOSING_TIME = 6  # putting such a start on the board takes up to so many times as long as setting it up

# Detours are all that the last pass and the search for fewest wavelengths have, so they get a multiple of the usual.
POLISH_DETOURS, WAVELENGTH_DETOURS = 5, 3
# With more hops, a schedule's wider corridor takes more work than it gains.
MOST_HOPS_FOR_WIDER = 80_000
# The last pass ends when it finds nothing more, or after about this many hops.
POLISH_HOPS, MOST_POLISH_ROUNDS = 2_500_000, 20
# With equipment and so many hops, it also ends once a round saves less than this share of the channels.
MANY_POLISH_HOPS, LEAST_POLISH_GAIN = 20_000, 5e-4

# Beyond this, two searches slow each other in the memory they share by more than the better of two gains.
MOST_HOPS_FOR_TWO = 200_000
# That one search has so many parts, for a plan of up to so many hops. Each part loses a little by what it cannot see.
# On the largest plans parts save no time on two cores, and leave 7 to 17% more converters in their few sweeps.
PARTS = ((MOST_HOPS_FOR_TWO, 1), (400_000, 2), (math.inf, 1))
# Below this, handing work to threads takes longer than doing it.
FEWEST_HOPS_FOR_THREADS = 1_000


def suits_beliefs(routes: Routes) -> bool:
    """Beliefs know single wavelengths that nobody shares, and no regenerator."""
    return not (may_block(routes) or routes.hop_shared.any() or routes.services.has_reach.any())


def suits_reinforcement(routes: Routes) -> bool:
    """It minimizes converters, and does not know that the two paths of a tied service close a cycle."""
    sizes, is_new = routes.paths.sizes.reshape(-1, 2), ~routes.services.kept
    if sizes[is_new].sum() < FEWEST_HOPS_TO_REINFORCE or aim_of(routes.options).sizes_spectrum:
        return False
    tied = (sizes[:, PROTECTION] > 0) & ~routes.services.tunable
    return suits_beliefs(routes) and bool(tied[is_new].mean() <= MOST_TIED)


def default_sweeps(routes: Routes) -> float:
    shared = routes.hop_shared.any()
    if aim_of(routes.options).sizes_spectrum:
        budget = WAVELENGTHS
    elif routes.movable.any():
        budget = FREE_AND_SHARED if shared else FREE_ROUTES
    else:
        budget = FIXED_AND_SHARED if shared else FIXED_ROUTES
    sweeps = budget.sweeps * (budget.hops / max(len(routes.hop_path), budget.hops)) ** FEWER_SWEEPS
    return max(sweeps, FEWEST_REINFORCED_SWEEPS) if budget is FIXED_ROUTES and suits_reinforcement(routes) else sweeps
