"""What a GNPy topology states beyond its nodes, spans and losses."""

from collections.abc import Iterable

from wdm_io.formats.attributes import finite, name_of
from wdm_io.formats.gnpy import element_kind
from wdm_io.formats.gnpy.element_parts import is_beyond_spans
from wdm_io.formats.gnpy.own_links import own_bands
from wdm_io.formats.gnpy.own_names import amplifier_of
from wdm_io.formats.json_text import inner
from wdm_io.formats.leftovers import Leftovers
from wdm_io.raw.bearing import Holds
from wdm_io.raw.document import Data
from wdm_io.raw.ledger import ELEMENT, KEY, Unread
from wdm_io.raw.line import Way

STATED_SITES = "amplifiers and joints that form no span"
_READ = ("uid", "type", "type_variety", "params", "operational", "metadata")
_READ_OF_FIBER = (
    *("length", "length_units", "loss_coef", "loss_coef_per_frequency"),
    *("con_in", "con_out", "att_in", "lumped_losses", "total_loss"),
)
_NO_EFFECT_AT_0 = ("con_in", "con_out", "att_in", "loss", "tilt_target", "out_voa", "in_voa", "delta_p")
_DESIGN_BANDS = ("design_bands", "per_degree_design_bands")
_KINDS = ("Roadm", "Transceiver", "Fiber", "Edfa", "Fused")


def unread_line(topology: Data, elements: dict[str, Data], ways: Iterable[Way], file: str) -> list[Unread]:
    left = Leftovers(file)
    left.add_keys(topology, ("elements", "connections", "network_name", "metadata"), "network")
    left.add_keys(topology, [key for key in topology if key != "metadata"], "network", holds=Holds.STANDARD)
    for connection in topology.get("connections") or ():
        left.add_keys(connection or {}, ("from_node", "to_node"), "links", "connections.")
    read_of_roadm = _DESIGN_BANDS if own_bands(elements) else ()
    for element in elements.values():
        _add_element(left, element, read_of_roadm)
    if any(is_beyond_spans(way.parts) for way in ways):
        left.add(ELEMENT, STATED_SITES, "links", holds=Holds.LINE)
    return left.entries()


def _add_element(left: Leftovers, element: Data, read_of_roadm: tuple[str, ...]) -> None:
    kind, variety = element_kind(element), name_of(element.get("type_variety"))
    of = "nodes" if kind in ("Roadm", "Transceiver") else "links"
    if kind not in _KINDS and not amplifier_of(variety):
        left.add(ELEMENT, kind or "no type", of, holds=Holds.LINE)
    if variety and not kind.endswith("Fiber") and not amplifier_of(variety):
        left.add(KEY, f"{kind}.type_variety", of, holds=Holds.LINE)
    for group in ("params", "operational"):
        settings = inner(element, group)
        idle = [key for key in _NO_EFFECT_AT_0 if finite(settings.get(key)) == 0]
        read = _READ_OF_FIBER if kind.endswith("Fiber") else {"Fused": ("loss",), "Roadm": read_of_roadm}.get(kind, ())
        left.add_keys(settings, [*idle, *(read if group == "params" else ())], of, f"{kind}.", Holds.LINE)
    by_frequency = inner(element, "params", "loss_coef")
    left.add_keys(by_frequency, ("frequency", "value", "loss_coef_value"), of, f"{kind}.loss_coef.", Holds.LINE)
    left.add_keys(element, _READ, of, f"{kind}.")
    left.add_keys(inner(element, "metadata"), ("location",), of, f"{kind}.metadata.")
