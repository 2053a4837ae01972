"""What kernels use besides Python and NumPy: vectors of costs and of floats, bits, and hints to the compiler.

The modules of `tuned` describe each of them.
"""

from importlib import import_module
from typing import Any

import numpy as np

from wdm_algos.jit.settings import FLOATS as FLOATS
from wdm_algos.jit.settings import IS_PLAIN
from wdm_algos.jit.settings import NEVER as NEVER
from wdm_algos.jit.settings import WIDTH as WIDTH
from wdm_algos.model import Array


def _either(tuned: str, plain: str) -> Any:
    return import_module(f"wdm_algos.jit.plain.{plain}" if IS_PLAIN else f"wdm_algos.jit.tuned.{tuned}")


_costs = _either("vectors", "vectors")
load, save, filled = _costs.load, _costs.save, _costs.filled
plus, minus, lower, higher = _costs.plus, _costs.minus, _costs.lower, _costs.higher
least, at_most = _costs.least, _costs.at_most

_floats = _either("float_vectors", "float_vectors")
read, write, all_of = _floats.read, _floats.write, _floats.all_of
added, less, times, over = _floats.added, _floats.less, _floats.times, _floats.over
capped, floored, total, smallest = _floats.capped, _floats.floored, _floats.total, _floats.smallest
toward = _floats.toward

_bits = _either("bits", "scalars")
trailing_zeros, count_bits = _bits.trailing_zeros, _bits.count_bits
by_reference = _either("by_reference", "scalars").by_reference
prefetch = _either("vectors", "scalars").prefetch


def upper_halves(values: Array) -> Array:
    """These numbers as a table of uint16 holds them."""
    return (values.astype(np.float32).view(np.uint32) >> 16).astype(np.uint16)
