"""The product's own engine: services bid for channels, and a channel that stays overbooked grows dearer."""

import numpy as np

from wdm_algos.budget import Budget, Progress, no_progress
from wdm_algos.model import Plan, Routes
from wdm_algos.negotiate.board import CONVERTER, Terms
from wdm_algos.negotiate.search import STRICT, Search
from wdm_algos.negotiate.setup import Problem


def negotiate(routes: Routes, progress: Progress = no_progress) -> Plan:
    options = routes.options
    search = Search(Problem(routes, np.zeros_like(routes.movable)), np.random.SeedSequence(options.seed))
    search.sweep(STRICT, 3)
    budget, sweeps = Budget(options.iterations, options.time_limit, 300), 0
    search.set_costs(0, 0.05 * CONVERTER)
    while (spent := budget.spent(sweeps)) < 1 and (sweeps or search.sketch().converter_count):
        search.sweep(Terms(CONVERTER, CONVERTER * (0.2 + 0.8 * spent**3), 0.0, 8.0, 8.0, 0.0, 0, 1.0, 0.0, 0))
        sweeps += 1
    search.sweep(STRICT, 3)
    return search.plan(search.placement())
