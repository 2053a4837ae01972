"""Where clients change services. That is network loading one layer up, and the search of `loading` solves it.

The links of that layer are pairs of nodes, the steps of a link are the cheapest carriers for ever more clients, and a
column is a *chain*: the nodes at which the legs of a client start and end.
"""
