"""Lower bounds. Import the module that you need: each brings Numba or HiGHS with it."""
