"""How a planned node or link looks.

A look follows from the element's own `wdm_*` attributes alone. So in a file that is annotated again, a look that
an earlier plan gave can be told from one that the user chose: only the first is replaced.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from wdm_io.raw.document import Data

Colour = tuple[int, int, int]

_SITE, _CONVERTING, _UNUSED = (120, 165, 210), (230, 120, 30), (190, 190, 190)
_REGENERATING = (150, 80, 180)
_LOADS = ((70, 140, 200), (240, 180, 50), (200, 40, 40))  # nearly empty, half full, full


class Look(NamedTuple):
    size: float  # of a node, or the width of a link
    colour: Colour

    @property
    def hex(self) -> str:
        return "#{:02X}{:02X}{:02X}".format(*self.colour)


def node_look(data: Data) -> Look:
    """Larger with more services, orange with converters, and purple if any of them is a regenerator."""
    colour = _REGENERATING if _regenerates(data) else _CONVERTING if has_converters(data) else _SITE
    return _node_look(_figure(data, "wdm_services"), colour)


def link_look(data: Data) -> Look:
    """Wider and warmer with its load, and grey without any. After a restoration, with what its failures lose."""
    if "wdm_failures" in data:
        return _link_look(min(_figure(data, "wdm_relative_loss"), 1.0), _figure(data, "wdm_failures") > 0)
    return _link_look(min(_figure(data, "wdm_utilization"), 1.0), _figure(data, "wdm_channels") > 0)


def node_shape(data: Data) -> str:
    return "hexagon" if _regenerates(data) else "diamond" if has_converters(data) else "ellipse"


def has_converters(data: Data) -> bool:
    return _figure(data, "wdm_converters") > 0


def _regenerates(data: Data) -> bool:
    return _figure(data, "wdm_regenerators") > 0


@lru_cache(4096)
def _node_look(services: float, colour: Colour) -> Look:
    return Look(10.0 + round(2 * math.log2(1 + services)), colour)


@lru_cache(4096)
def _link_look(load: float, in_use: bool) -> Look:
    low, high, share = (*_LOADS[:2], 2 * load) if load < 0.5 else (*_LOADS[1:], 2 * load - 1)
    red, green, blue = (round(first + (last - first) * share) for first, last in zip(low, high, strict=True))
    return Look(1 + round(10 * load) / 2, (red, green, blue) if in_use else _UNUSED)


def _figure(data: Data, name: str) -> float:
    value = data.get(name)
    return value if value and isinstance(value, int | float) and 0 < value < 1e18 else 0.0
