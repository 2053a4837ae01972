"""Shares and risks as people read them."""

import math
from collections.abc import Sequence

from wdm_algos.model import Network
from wdm_io.raw.text import amount_text, shortened
from wdm_io.risks.names import risk_kind, risk_name

_MOST_DECIMALS = 10
_TELLING = 3  # so many letters of a node's label stand for it in a link's id


def percent(share: float) -> str:
    """With three digits of what is missing to 100%, and rounded down, so that it never promises too much."""
    if share >= 1:
        return "100%"
    decimals = min(max(2 - math.floor(math.log10(100 * (1 - share)) + 1e-9), 1), _MOST_DECIMALS)
    steps = 10 ** (decimals + 2)
    return f"{min(math.floor(share * steps + 1e-3), steps - 1) / 10**decimals:.{decimals}f}%"


def amount(number: float) -> str:
    """A value or a number of minutes, which need not be exact."""
    return f"{number:,.0f}" if number >= 100 else amount_text(float(f"{number:.3g}"))


def risk_label(network: Network, risk: int) -> str:
    """A link has its ends beside its id, unless that names them."""
    links, nodes, kind = network.links, network.nodes, risk_kind(network, risk)
    if kind != "link":
        label = nodes[risk - len(links)].label if kind == "node" else None
        return f"{kind} {shortened(label or risk_name(network, risk))}"
    link = links[risk]
    ends = [nodes[end].label or nodes[end].id for end in (link.source, link.target)]
    if link.id == "-".join(ends) or all(len(end) >= _TELLING and end[:_TELLING] in link.id for end in ends):
        return shortened(link.id)
    return f"{shortened(link.id)} ({' – '.join(map(shortened, ends))})"


def series_text(network: Network, risks: Sequence[int], most: int = 3) -> str:
    more = [f"{len(risks) - most:,} more"] if len(risks) > most else []
    return ", then ".join([*(risk_label(network, risk) for risk in risks[:most]), *more])
