"""Which inputs get the program, and what its answer proves."""

import math

from wdm_algos.cost.total import whole_cost
from wdm_algos.dimensioning.least_cost.exact.candidates import Candidates, TooManyError
from wdm_algos.dimensioning.least_cost.exact.lighting import lighting_of
from wdm_algos.dimensioning.least_cost.exact.program import CostProgram
from wdm_algos.dimensioning.least_cost.trials import Trial, Trials
from wdm_algos.stop import Stop

MOST_LINKS, MOST_SERVICES = 16, 20
TREE_NODES = 50  # at the default work


def try_exactly(trials: Trials, stop: Stop) -> bool:
    """Make a trial of the program's answer, if the input is tiny. True if no plan carries more, or as much for less.

    As the first trial it takes all routes or none. After others it may do with the best one's and a few more.
    """
    job, traffic, supply = trials.job, trials.traffic, trials.supply
    if len(job.network.links) > MOST_LINKS or not 0 < traffic.first.units.sum() <= MOST_SERVICES or stop.spent() >= 1:
        return False
    # These routes are settled by length, before any price is known.
    if job.options.routing != "balanced" or job.services.is_grouped.any():
        return False
    wants, favourites = traffic.wants(), None
    if trials.count:
        paths = trials.best.lit.paths
        favourites = {tuple(paths.row(path).tolist()) for path in range(len(paths.sizes))}
    try:
        candidates = Candidates(wants, supply, traffic.kept, favourites)
    except TooManyError:
        return False
    program = CostProgram(wants, candidates, supply, traffic.kept)
    answer = program.solve(stop, TREE_NODES * stop.effort, lambda: job.progress("Dimensioning", stop.spent(), ""))
    if answer is None or (chosen := lighting_of(program, answer.values)) is None:
        return False
    trial = trials.adopt(*chosen)
    if answer.least_cost is None or not _has_all_choices(trials, candidates, trial):
        return False
    return math.isclose(trial.cost, whole_cost(trials.for_job(traffic.kept)) + answer.least_cost, rel_tol=1e-9)


def _has_all_choices(trials: Trials, candidates: Candidates, trial: Trial) -> bool:
    job = trials.job
    if candidates.favourites is not None:
        return False
    # A service that is short of room might do without its backup.
    if job.options.allow_unprotected and candidates.services.protection.any() and trial.rank[0]:
        return False
    # A mode that differs between the bands is tried in the worse, or held to one, but never changes between them.
    differs = (mode.osnr_db is not None or mode.penalties or mode.l_band_twin for mode in job.services.modes)
    return not (job.network.offers_l_band and any(differs))
