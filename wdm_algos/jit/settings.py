"""The switch between the two ways to compile, and what they have in common."""

import os

import numba

from wdm_algos.errors import InputError

WIDTH = 32  # the 16-bit costs in one vector. Rows of tables are padded to it.
NEVER = 65535  # the highest cost, at which sums stop
FLOATS = 16  # the 32-bit floats in one vector
SHARE_BITS = 12  # of the share by which one such vector moves toward another


def _is_plain() -> bool:
    value = os.environ.get("WDM_PLAIN_NUMBA", "").strip()
    if value not in ("", "0", "1"):
        raise InputError(f"WDM_PLAIN_NUMBA cannot be {value!r}", "Set it to 1 or 0, or unset it.")
    return value == "1"


IS_PLAIN = _is_plain()

# Kernels count on machine integers, which wrap around and widen otherwise than Python's and NumPy's do.
if numba.config.DISABLE_JIT:
    raise InputError(
        "NUMBA_DISABLE_JIT switches off the compiler that wdm plans with", "Unset that variable, or set it to 0."
    )
