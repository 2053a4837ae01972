"""All that touches Numba or llvmlite. Kernels take their decorators from `compiled`, and the rest from `primitives`.

Both have two implementations, which give the same plans. `tuned` leans on Numba's internals for speed. `plain` uses
only its documented decorator, and is chosen by the environment variable that `settings` reads.
"""
