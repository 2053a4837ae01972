"""Compiling the kernels of a restoration, on one service on one link."""

import numpy as np

from wdm_algos.model import Link, Network, Node, Options, Plan, Ragged, Services
from wdm_algos.resilience.restoration.handler import Handler
from wdm_algos.resilience.restoration.state import flat_plan


def warm_up() -> None:
    _handler().compile()


def warm_up_failures() -> None:
    """All but the search for new routes, which takes far longer and is left to the process that asked."""
    _handler().compile_failures()


def _handler() -> Handler:
    plan = Plan(
        network=Network((Node("A"), Node("B")), (Link("A-B", 0, 1, fibers=1, wavelengths=(1,)),)),
        services=Services.between([0], [1]),
        options=Options(),
        paths=Ragged.from_lists([[0], []]),
        reason=np.zeros(1, np.int8),
        fiber=np.ones(1, np.int32),
        wavelength=np.ones(1, np.int32),
    )
    return Handler(*flat_plan(plan, 0))
