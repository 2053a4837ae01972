"""From clients to the services that carry them, which this package calls *carriers*.

A client is cut into legs, the legs between two nodes are packed into carriers, and the carriers are planned like any
other services.
"""
