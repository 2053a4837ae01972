"""Which edges of a file are one link, and what each link is called."""

import re
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable

from wdm_io.raw.document import Edge
from wdm_io.raw.text import counted, numbered, some
from wdm_io.raw.values import text_of

LINK_ID = "wdm_link_id"


def name_edges(edges: list[Edge]) -> None:
    """Give every edge an id of its own. It is made of its ends, so that it outlasts changes elsewhere in the file."""
    uses = Counter(edge.id for edge in edges)
    nameless = [edge for edge in edges if not edge.id or uses[edge.id] > 1]
    wishes = (_earlier_id(edge) or re.sub(r"[^\w.:-]", "_", f"{edge.source}-{edge.target}") for edge in nameless)
    taken = (name for name, count in uses.items() if name and count == 1)
    for edge, name in zip(nameless, numbered(wishes, taken), strict=True):
        edge.id = name


def group_edges(edges: list[Edge], notes: list[str]) -> dict[str, list[int]]:
    """The one or two edges of each link, by the link's id. Loops belong to none."""
    proper = [index for index, edge in enumerate(edges) if edge.source != edge.target]
    if len(proper) < len(edges):
        loops = [edge.id for edge in edges if edge.source == edge.target]
        notes.append(f"No route uses {counted(len(loops), 'edge')} from a node to itself: {some(loops)}.")
    if any(_earlier_id(edges[index]) for index in proper):
        twins = _twins(edges, [index for index in proper if _earlier_id(edges[index])], _earlier_id)
    else:
        twins = _twins(edges, [index for index in proper if edges[index].one_way], lambda _: None)
        if 0 < 2 * len(twins) < len(proper):
            names = [f"{edges[first].id} / {edges[second].id}" for first, second in twins.items()]
            notes.append(
                f"Only some links are listed in both directions, so these count as separate, parallel links:"
                f" {some(names, 20)}. If a pair is one cable, remove one of the two."
            )
            twins = {}
    if twins:
        notes.append(f"Each link listed once for each direction was merged with its twin: {len(twins):,} pairs.")
    seconds = set(twins.values())
    groups = [[index, twins[index]] if index in twins else [index] for index in proper if index not in seconds]
    # An earlier id has the first claim: an editor may since have handed it to a new edge.
    firsts = sorted((group[0] for group in groups), key=lambda index: not _earlier_id(edges[index]))
    ids = dict(zip(firsts, numbered(_earlier_id(edges[i]) or str(edges[i].id) for i in firsts), strict=True))
    return {ids[group[0]]: group for group in groups}


def _twins(edges: list[Edge], candidates: list[int], mark: Callable[[Edge], Hashable]) -> dict[int, int]:
    """Pair each edge with the next one that runs the other way and has the same mark."""
    waiting: dict[Hashable, deque[int]] = defaultdict(deque)
    twins = {}
    for index in candidates:
        edge = edges[index]
        if opposite := waiting.get((edge.target, edge.source, mark(edge))):
            twins[opposite.popleft()] = index
        else:
            waiting[edge.source, edge.target, mark(edge)].append(index)
    return twins


def _earlier_id(edge: Edge) -> str:
    return text_of(edge.data.get(LINK_ID))
