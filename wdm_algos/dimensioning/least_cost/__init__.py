"""`--minimize cost`: the network's fibers, bands and systems as a problem of network loading.

`supply` turns links into staircases, and steps back into links. `traffic` turns services or demands into commodities,
and asks the router for their columns. `planning` is the method, and `exact` its first step on a tiny input.
"""
