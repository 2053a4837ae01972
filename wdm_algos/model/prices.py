"""What the parts of a network cost. Transceivers have their prices in their `Mode`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

# The items of a price list.
ITEMS = ("fiber_km", "amplifier", "degree", "amplifier_l", "degree_l", "converter", "client_port")
PRE_INSTALLED = "pre-installed"  # the name of the system on SNDlib's pre-installed capacity


class Price(NamedTuple):
    cost: float
    watts: float | None = None
    part: str | None = None


@dataclass(frozen=True)
class Prices:
    """`items` has only those that the list states."""

    items: Mapping[str, Price] = field(default_factory=dict)
    currency: str | None = None

    def of(self, item: str) -> Price | None:
        """What is for the L band costs as in the C band, unless it has a price of its own."""
        own, in_c_band = self.items.get(item), self.items.get(item.removesuffix("_l"))
        return own or (in_c_band._replace(part=None) if in_c_band else None)

    def cost(self, item: str) -> float:
        return price.cost if (price := self.of(item)) else 0.0


class System(NamedTuple):
    """What one fiber pair can be lit with: a WDM system, or a module of SNDlib."""

    name: str
    wavelengths: int
    cost: float
    watts: float | None = None
    part: str | None = None
