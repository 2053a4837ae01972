"""Design the line for loads alone, let the engine assign channels on it, and learn from what does not fit."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from wdm_algos.cost.bound import cost_bound
from wdm_algos.dimensioning.least_cost.exact.step import try_exactly
from wdm_algos.dimensioning.least_cost.mode_traffic import ModeTraffic
from wdm_algos.dimensioning.least_cost.nearby_steps import raise_for_blocked, try_nearby_steps
from wdm_algos.dimensioning.least_cost.service_traffic import ServiceTraffic
from wdm_algos.dimensioning.least_cost.spare import Spare
from wdm_algos.dimensioning.least_cost.supply import Supply
from wdm_algos.dimensioning.least_cost.traffic import Traffic
from wdm_algos.dimensioning.least_cost.trials import Trial, Trials
from wdm_algos.errors import UnsupportedError
from wdm_algos.job import Job
from wdm_algos.loading.annealing import Loading, least_cost_design
from wdm_algos.loading.pool import Pool
from wdm_algos.loading.run import Design
from wdm_algos.loading.staircases import steps_for
from wdm_algos.model import Plan, Protection
from wdm_algos.objective import objective_of

# The work of a design, in epochs for each link and at most. `--iterations` changes it in proportion.
EPOCHS_FOR_A_LINK, MOST_EPOCHS = 1.2, 105
# The shares of that work, or of the time that is left: where loads tell all, and else for the first and a later design.
ONLY_DESIGN, FIRST_DESIGN, REDESIGN = 0.85, 0.3, 0.2
# The shares of the time that is left for a run of the engine: where further designs may follow, and where none will.
ASSIGNING, LAST_ASSIGNING = 0.4, 0.8
EXACT = 0.5  # the share of the time for the program of a tiny input
# The number of later designs for a plan of up to so many hops.
REDESIGNS = ((3000, 3), (40_000, 2), (math.inf, 1))
FEW_HOPS = 1000  # a plan with more gets its bound meanwhile, and so cannot end early on reaching it


def plan_least_cost(job: Job, plan_unpriced: Callable[[Job], Plan]) -> Plan:
    """`plan_unpriced` plans for the fewest converters."""
    if job.options.routing in ("simple", "dsp"):
        cause = f"--routing {job.options.routing} does not support --minimize cost"
        raise UnsupportedError(cause, "Leave it out, or give its routes in the service table.")
    search = _CostSearch(job, plan_unpriced)
    if search.try_exactly():
        return replace(search.trials.best.plan, cost_lower_bound=search.trials.best.cost)
    if not job.bounds_cost and search.hops > FEW_HOPS:
        return search.plan(-math.inf)
    with ThreadPoolExecutor(1) as thread:
        bound = thread.submit(search.lower_bound)
        try:
            plan = search.plan(bound.result() if search.hops <= FEW_HOPS else -math.inf)
        except BaseException:
            search.stop.note(interrupted=True)  # so that the thread ends
            raise
        with search.stop.catching():
            bound.result()
    return replace(plan, cost_lower_bound=bound.result())


class _CostSearch:
    def __init__(self, job: Job, plan_unpriced: Callable[[Job], Plan]) -> None:
        self.job, self.plan_unpriced = job, plan_unpriced
        self.traffic: Traffic = (ModeTraffic if job.services.modes else ServiceTraffic)(job.unpriced(), job)
        first, kept, probes = self.traffic.first, self.traffic.kept, self.traffic.probes
        widths = np.unique(probes.widths)
        self.hops = int(first.units @ first.columns.content.sizes) + len(kept.hop_path)
        # Twice the load leaves room for spare slots, and for fibers that only save converters.
        most = min(float(first.units @ self.traffic.slots(first.columns)), 3 * first.load.max(initial=0))
        self.supply = Supply(job.network, job.options, kept, 2 * most + widths.max(initial=1), widths)
        self.trials, self.stop = Trials(job, self.traffic, self.supply), job.stop.restarted()
        self.spare = Spare(self.supply, self.traffic)
        self.loads_tell_all = not self.spare.share and not (probes.protection == Protection.SHARED).any()
        self.has_systems = any(link.is_modular for link in job.network.links)
        self.sunk = sum(link.systems_cost for link in job.network.links)

    def try_exactly(self) -> bool:
        """True if the best trial is then proven to be the best plan."""
        return self.hops <= FEW_HOPS and try_exactly(self.trials, self.stop.time_share(EXACT))

    def lower_bound(self) -> float:
        job, traffic = self.job, self.traffic
        return cost_bound(job.network, traffic.routable, job.options, self.stop, traffic.transceiver_bound)

    def plan(self, bound: float) -> Plan:
        """The search ends on reaching the bound."""
        trials, stop = self.trials, self.stop
        share = ONLY_DESIGN if self.loads_tell_all else FIRST_DESIGN
        had_program = trials.count
        if had_program and trials.best.meets(bound):
            return trials.best.plan
        tried = [self._try(design := self._design(self.traffic.first, share, bound))]
        with stop.catching():
            for _ in range(next(count for hops, count in REDESIGNS if self.hops <= hops)):
                if stop.spent() >= 1 or trials.best.meets(bound) or not self._learn(tried[-1]):
                    break
                design = self._design(self.traffic.reweighed(design.pool), REDESIGN, -math.inf)
                tried.append(self._try(design))
            raise_for_blocked(trials, stop)
            if not self.loads_tell_all or trials.count > 1 + had_program:
                try_nearby_steps(trials, tried, stop, bound)
            if not had_program and not trials.best.meets(bound):
                self.try_exactly()
        best, plan = trials.best, trials.best.plan
        # The plan that ignores prices takes far less time, and with it the result is never dearer than that.
        is_rival = not self.has_systems and stop.spent() < 1
        if (best.is_short or is_rival) and not (stop.interrupted or best.meets(bound)):
            with stop.catching():
                plan = objective_of(plan).best(plan, self._unpriced_plan())
        return plan

    def _design(self, pool: Pool, share: float, bound: float) -> Design:
        job, stop = self.job, self.stop.time_share(share)
        if stop.seconds is None or stop.iterations is not None:
            epochs = min(EPOCHS_FOR_A_LINK * len(job.network.links), MOST_EPOCHS) * share / ONLY_DESIGN
            stop = stop.with_iterations(epochs * stop.effort)
        new_columns = self.traffic.new_columns if job.options.routing == "balanced" else None
        loading = Loading(self.spare.staircases(), self.spare.fixed_load, new_columns)
        # A design does not count what kept services cost, and may count too little for backups.
        enough = (bound - self.sunk) * (1 + 1e-6) if self.loads_tell_all and not job.services.kept.any() else -math.inf
        return least_cost_design(loading, pool, stop, job.options.seed + self.trials.count, job.progress, enough)

    def _try(self, design: Design) -> Trial:
        """Where channels have a price, the design's own routes are tried first."""
        taken = steps_for(self.spare.staircases(), design.pool.load + self.spare.fixed_load)
        trials, held = self.trials, bool(self.supply.rates.channel.any())
        choice = self.traffic.selection(design.pool)
        trial = trials.make(
            choice, taken, self.stop.time_share(LAST_ASSIGNING if self.loads_tell_all else ASSIGNING), held=held
        )
        if held and trials.troubled(trial).any() and not self.stop.interrupted:
            trials.make(choice, taken, self.stop.time_share(ASSIGNING))
        return trial

    def _learn(self, trial: Trial) -> bool:
        """False if another design promises nothing."""
        self.traffic.sharing = self.trials.sharing(trial)
        return self.spare.learn(self.trials, trial) or bool(trial.lit.hop_shared.any())

    def _unpriced_plan(self) -> Plan:
        """With systems, that is on the top steps."""
        job, systems = replace(self.traffic.job, stop=self.stop.time_share(1.0)), None
        if self.has_systems:
            taken = self.supply.stairs.first[1:] - 1
            job, systems = replace(job, network=self.supply.network_on(taken)), self.supply.systems_on(taken)
        return self.trials.for_job(self.plan_unpriced(job), systems)
