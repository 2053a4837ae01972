"""The same kernels by `numba.njit` alone: for a Numba whose internals have changed, or to rule them out as a cause.

A vector is a small array here, which every operation allocates anew. So the engine is many times slower.
"""
