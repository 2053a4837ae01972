"""What can take a lightpath down. Risks are numbered: links first, then nodes, then shared-risk groups."""

import numpy as np

from wdm_algos.model import Array, Disjoint, Network, Ragged


def risk_count(network: Network) -> int:
    return len(network.links) + len(network.nodes) + len(network.srlg_names)


def path_risks(network: Network, paths: Ragged, disjoint: Array) -> Ragged:
    """The risks of each path in ascending order, given the `Disjoint` code of each path."""
    hop_path, link = paths.item_rows, paths.items >> 1
    flags = disjoint[hop_path]
    transit = np.flatnonzero((hop_path[:-1] == hop_path[1:]) & (flags[:-1] & Disjoint.NODE > 0))
    grouped = np.flatnonzero(flags & Disjoint.SRLG)
    groups = network.link_srlgs.take(link[grouped])
    first_node, first_group = len(network.links), len(network.links) + len(network.nodes)
    owner = np.concatenate([hop_path, hop_path[transit], hop_path[grouped][groups.item_rows]])
    risk = np.concatenate([link, first_node + network.arc_head[paths.items[transit]], first_group + groups.items])
    keys = np.sort(owner.astype(np.int64) * risk_count(network) + risk)
    owner, risk = np.divmod(keys[np.diff(keys, prepend=-1) > 0], risk_count(network))
    return Ragged.from_sizes(np.bincount(owner, minlength=len(disjoint)), risk)


def working_risks(network: Network, paths: Ragged, disjoint: Array) -> Ragged:
    """The risks of each service's working path. Backups may share a channel if theirs have none in common."""
    return path_risks(network, paths.take(2 * np.arange(len(disjoint))), disjoint)


def links_at_risk(network: Network, risks: Array) -> Array:
    """Whether each link fails with any of these risks."""
    links, groups = len(network.links), network.link_srlgs
    failed = np.isin(np.arange(links), risks) | np.isin(network.arc_tail + links, risks).reshape(-1, 2).any(axis=1)
    failed[groups.item_rows[np.isin(groups.items + links + len(network.nodes), risks)]] = True
    return failed


def covering_flag(network: Network, risk: int) -> int:
    """The flag of `Disjoint` that covers this kind of risk. That for a link is 0, which every code has."""
    links = len(network.links)
    return int(Disjoint.LINK if risk < links else Disjoint.NODE if risk < links + len(network.nodes) else Disjoint.SRLG)


def describe_risk(network: Network, risk: int) -> str:
    links, nodes = len(network.links), len(network.nodes)
    if risk < links:
        return f'link "{network.links[risk].id}"'
    if risk < links + nodes:
        return f'node "{network.nodes[risk - links].id}"'
    return f'shared-risk group "{network.srlg_names[risk - links - nodes]}"'
