"""`--minimize sites`: the fewest nodes that hold converters.

A *cut* is a set of nodes of which one must be a site. `cover` finds few sites that serve every service, and proves a
bound from cuts. `planning` then plans within those sites, and adds more where wavelengths need converting.
"""
