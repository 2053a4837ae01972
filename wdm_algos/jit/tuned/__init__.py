"""Faster compiling, caching and vectors, by way of Numba's internals. `plain` stands in for all of it."""
