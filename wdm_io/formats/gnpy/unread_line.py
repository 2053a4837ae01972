"""What a GNPy topology states beyond its nodes, lengths and losses for each km."""

from collections.abc import Iterable, Sequence

from wdm_io.formats.attributes import finite, name_of
from wdm_io.formats.gnpy import element_kind
from wdm_io.formats.json_text import inner
from wdm_io.formats.leftovers import Leftovers
from wdm_io.raw.bearing import Holds
from wdm_io.raw.document import Data
from wdm_io.raw.ledger import ELEMENT, KEY, Unread

STATED_SITES = "the sites of amplifiers and joints"
_READ = ("uid", "type", "type_variety", "params", "operational", "metadata")
_READ_OF_FIBER = ("length", "length_units", "loss_coef", "loss_coef_per_frequency")
_NO_EFFECT_AT_0 = ("con_in", "con_out", "att_in", "loss", "tilt_target", "out_voa", "in_voa", "delta_p")
_KINDS = ("Roadm", "Transceiver", "Fiber", "Edfa", "Fused")


def unread_line(topology: Data, elements: dict[str, Data], links: Iterable[Sequence[str]], file: str) -> list[Unread]:
    """`links` are the chains of elements from one node to the next."""
    left = Leftovers(file)
    left.add_keys(topology, ("elements", "connections", "network_name", "metadata"), "network")
    left.add_keys(topology, [key for key in topology if key != "metadata"], "network", holds=Holds.STANDARD)
    for connection in topology.get("connections") or ():
        left.add_keys(connection or {}, ("from_node", "to_node"), "links", "connections.")
    for element in elements.values():
        _add_element(left, element)
    for chain in links:
        kinds = [element_kind(elements[uid]) for uid in chain[1:-1]]
        # A booster and one fiber leave the other amplifiers to GNPy, which places them as wdm does.
        if kinds not in (["Fiber"], ["Edfa", "Fiber"]):
            left.add(ELEMENT, STATED_SITES, "links", holds=Holds.LINE)
    return left.entries()


def _add_element(left: Leftovers, element: Data) -> None:
    kind, variety = element_kind(element), name_of(element.get("type_variety"))
    of = "nodes" if kind in ("Roadm", "Transceiver") else "links"
    if kind not in _KINDS or (kind == "Fused" and inner(element, "params").get("loss") is None):  # 1 dB by default
        left.add(ELEMENT, kind or "no type", of, holds=Holds.LINE)
    if variety and not kind.endswith("Fiber"):  # that of a fiber becomes an attribute of its link
        left.add(KEY, f"{kind}.type_variety", of, holds=Holds.LINE)
    for group in ("params", "operational"):
        settings = inner(element, group)
        idle = [key for key in _NO_EFFECT_AT_0 if finite(settings.get(key)) == 0]
        left.add_keys(
            settings, [*idle, *(_READ_OF_FIBER if kind.endswith("Fiber") else ())], of, f"{kind}.", Holds.LINE
        )
    by_frequency = inner(element, "params", "loss_coef")
    left.add_keys(by_frequency, ("frequency", "value", "loss_coef_value"), of, f"{kind}.loss_coef.", Holds.LINE)
    left.add_keys(element, _READ, of, f"{kind}.")
    left.add_keys(inner(element, "metadata"), ("location",), of, f"{kind}.metadata.")
