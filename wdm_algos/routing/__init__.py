"""Where each service runs."""

from wdm_algos.routing.methods import route

__all__ = ["route"]
