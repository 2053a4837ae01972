from wdm_algos.model import Link, Network, Node

# The risks are 0 to 3 for the links, 4 to 7 for the nodes, and 8 and 9 for the groups.
NETWORK = Network(
    (Node("A", "Aachen"), Node("B", "Berlin"), Node("7", "Essen"), Node("D", "Essen")),
    (
        Link("L1", 0, 1, srlg=("Duct 1",)),
        Link("L2", 1, 2, srlg=("Duct 1", "B")),
        Link("7", 2, 3),
        Link("node:A", 3, 0),
    ),
)
