"""What is planned and what comes of it: `Network` and `Services`, then `Routes`, then `Plan`."""

from wdm_algos.model.demands import Demands as Demands
from wdm_algos.model.installed import InstalledBase as InstalledBase
from wdm_algos.model.modes import NO_MODE, Mode
from wdm_algos.model.network import Link, Network, Node
from wdm_algos.model.options import Options
from wdm_algos.model.plan import Converters, Plan, Reason, Routes, Status
from wdm_algos.model.ragged import Array, Ragged
from wdm_algos.model.rules import RouteRule
from wdm_algos.model.services import PROTECTION, WORKING, Disjoint, Protection, Services

__all__ = [
    "NO_MODE",
    "PROTECTION",
    "WORKING",
    "Array",
    "Converters",
    "Disjoint",
    "Link",
    "Mode",
    "Network",
    "Node",
    "Options",
    "Plan",
    "Protection",
    "Ragged",
    "Reason",
    "RouteRule",
    "Routes",
    "Services",
    "Status",
]
