"""The baseline for speed, as a program: colour the services' conflict graph with NetworkX."""

import sys
from collections import defaultdict
from itertools import combinations, pairwise


def main(services: str) -> None:
    import networkx as nx
    import pyarrow.parquet as pq

    graph, on_link = nx.Graph(), defaultdict(list)
    for service, route in enumerate(pq.read_table(services)["working_path"].to_pylist()):
        graph.add_node(service)
        for ends in pairwise(route.split(">")):
            on_link[frozenset(ends)].append(service)
    for users in on_link.values():
        graph.add_edges_from(combinations(users, 2))
    print(max(nx.greedy_color(graph).values()) + 1)


if __name__ == "__main__":
    main(sys.argv[1])
