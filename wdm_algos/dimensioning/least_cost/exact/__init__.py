"""A tiny input is solved as one integer program over modes, routes, wavelengths, converters, fibers and systems.

Loads mislead most where every single service counts. `candidates` lists what each service could do, `program` chooses
among that, and `lighting` puts the choice on fibers.
"""
