"""The plan's names in a form that GNPy takes."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from wdm_algos.model import Network, Plan
from wdm_algos.notes import Caution
from wdm_io.raw.text import counted, numbered, some

# GNPy's parser refuses these characters, all emoji among them. It also cuts its own modules' prefixes out of any text.
_REFUSED = re.compile(
    "[\x00-\x1f\ud800-\udfff\ufdd0-\ufdef\ufffe-\U0010ffff]|(?<=gnpy-network-topology):|(?<=gnpy-eqpt-config):"
)


class GnpyNames(NamedTuple):
    """By index. No name stands twice in a list."""

    nodes: list[str]
    links: list[str]
    modes: list[str]
    services: list[str]


def plan_names(plan: Plan, notes: list[str]) -> GnpyNames:
    modes = [mode.name for mode in plan.services.modes]
    return network_names(plan.network, notes, modes, plan.services.ids if modes else [])


def network_names(
    network: Network, notes: list[str], modes: Sequence[str] = (), services: Sequence[str] = ()
) -> GnpyNames:
    own = ([node.id for node in network.nodes], [link.id for link in network.links], modes, services)
    names = GnpyNames(*map(_distinct, own))
    pairs = (pair for lists in zip(own, names, strict=True) for pair in zip(*lists, strict=True))
    if changed := [new for old, new in pairs if new != old]:
        notes.append(Caution(f"GNPy refuses a character of {counted(len(changed), 'name')}, now {some(changed)}."))
    return names


def spelt_out(text: str) -> str:
    return _REFUSED.sub(lambda match: f"U+{ord(match[0]):04X}", text)


def _distinct(names: Sequence[str]) -> list[str]:
    """A name that can stay has the first claim."""
    changed = [name for name in names if _REFUSED.search(name)]
    new = dict(zip(changed, numbered(map(spelt_out, changed), names), strict=True))
    return [new.get(name, name) for name in names]
