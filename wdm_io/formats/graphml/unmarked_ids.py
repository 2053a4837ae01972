"""The ids of nodes that yEd numbered anew in a file of an earlier wdm, which marked only the links with theirs."""

import re
from collections import Counter, defaultdict

from wdm_io.raw.document import LINK_ID, Document, Edge
from wdm_io.raw.text import id_of_ends
from wdm_io.raw.values import text_of

_OF_YED = re.compile(r"(n\d+::)*(e\d+|n\d+-[n\d:]+)(_\d+)?")
_MOST_DASHES = 8


def guessed_ids(document: Document, has_labels: bool) -> dict[str, str]:
    """The earlier ids by those of yEd, as far as the file shows them. Without `has_labels`, wdm drew the ids."""
    links = {text_of(edge.data.get(LINK_ID)): edge for edge in reversed(document.edges)}
    links.pop("", None)
    labels = {site.id: text_of(site.data.get("label")) for site in document.sites}
    asked = {end for demand in document.demands for end in (demand.source, demand.target)}
    if not asked and 2 * sum(bool(_OF_YED.fullmatch(name)) for name in links) > len(links):
        return {}  # the user's own drawing, whose labels never were ids
    ids = _from_link_ids(links, labels) or ({} if has_labels else dict(labels))
    # One node that was planned and is asked for no more, beside one that is asked for and is gone, was renamed.
    planned = {end for edge in document.edges if edge.data.get(LINK_ID) for end in (edge.source, edge.target)}
    served = [site.id for site in document.sites if site.id in planned and site.data.get("wdm_services") != 0]
    strangers, missing = [name for name in served if name in ids and ids[name] not in asked], asked - set(ids.values())
    if len(strangers) == len(missing) == 1:
        ids[strangers[0]] = missing.pop()
    elif asked and not has_labels:  # they are copies, which bear their labels as any new node does
        ids = {name: ids[name] for name in ids.keys() - strangers}
    return ids


def _from_link_ids(links: dict[str, Edge], labels: dict[str, str]) -> dict[str, str]:
    """Where the input gave its links no ids, they are SOURCE-TARGET."""
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for name, edge in links.items():
        for whole in dict.fromkeys((re.sub(r"_\d+$", "", name), name)):
            for dash in list(re.finditer("-", whole))[:_MOST_DASHES]:
                votes[edge.source][whole[: dash.start()]] += 1
                votes[edge.target][whole[dash.end() :]] += 1
    ids = {}
    for node, counts in votes.items():
        label = labels.get(node, "")
        spelt = id_of_ends(label)
        ids[node] = label if counts[spelt] == max(counts.values()) else counts.most_common(1)[0][0]
    borne_out = sum(
        bool(
            re.fullmatch(r"(_\d+)?", name.removeprefix(id_of_ends(ids.get(edge.source, ""), ids.get(edge.target, ""))))
        )
        for name, edge in links.items()
    )
    return ids if borne_out >= 0.8 * len(links) and len(set(ids.values())) >= 0.8 * len(ids) else {}
