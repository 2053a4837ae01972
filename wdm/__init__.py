"""Plan optical (WDM) networks in three calls: `read`, `plan` and `write`.

problem = wdm.read("network.graphml", "services.csv")
result = wdm.plan(problem, protection="dedicated")
wdm.write(result, "plan")
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wdm_algos import __version__
from wdm_algos.errors import InputError, InvalidPlanError, UnsupportedError

if TYPE_CHECKING:
    from wdm.api import (
        Exported,
        Options,
        Problem,
        Result,
        catalogue,
        design,
        diff,
        export,
        plan,
        read,
        ring,
        ring_network,
        study,
        write,
    )

__all__ = [
    "Exported",
    "InputError",
    "InvalidPlanError",
    "Options",
    "Problem",
    "Result",
    "UnsupportedError",
    "__version__",
    "catalogue",
    "design",
    "diff",
    "export",
    "plan",
    "read",
    "ring",
    "ring_network",
    "study",
    "write",
]


def __getattr__(name: str) -> Any:
    """The API is imported on first use, so that `python -m wdm --help` does not wait for it."""
    if name not in __all__:
        raise AttributeError(f"module 'wdm' has no attribute {name!r}")
    from wdm_io.raw.hidden_packages import check_not_hidden

    check_not_hidden("converters")
    return getattr(import_module("wdm.api"), name)


def __dir__() -> list[str]:
    return __all__
