"""What a Net2Plan file states beyond one layer's links and one layer's demands."""

from wdm_io.formats import xml
from wdm_io.formats.attributes import finite
from wdm_io.formats.leftovers import Leftovers
from wdm_io.formats.xml import Element
from wdm_io.raw.bearing import Holds
from wdm_io.raw.ledger import ATTRIBUTE, ELEMENT, Unread

_OF = {"node": "nodes", "link": "links", "demand": "services", "demandEntry": "services"}
_READ = {
    *("id", "name", "description", "isUp", "xCoord", "yCoord", "population", "originNodeId", "destinationNodeId"),
    *("lengthInKm", "linkLengthInKm", "capacity", "linkCapacityInErlangs"),
    *("ingressNodeId", "egressNodeId", "offeredTraffic", "offeredTrafficInErlangs"),
}
# Net2Plan writes these for every element, and they cannot bear on a plan.
_STANDARD = {
    *("bidirectionalPairId", "propagationSpeedInKmPerSecond", "propagationSpeedInMetersPerSecond", "routingType"),
    *("mapLayout2NodeXYPositionMap", "layersWithIconsDefined", "siteName", "qosType", "tag", "planningDomain"),
    *("monitoredOrForecastedTraffics", "trafficPredictor"),
}
_STRUCTURE = ("node", "layer", "link", "demand", "demandSet", "physicalTopology", "srg", "srgInfo", "attribute")
_UNSET = ("", "NOTSPECIFIED", "NONE", "UNKNOWNTYPE")


def left_unread(
    root: Element, layers: list[Element], links_of: Element, demands_of: Element | None, file: str
) -> list[Unread]:
    """The links were read from the layer `links_of`, and the demands from `demands_of`."""
    left = Leftovers(file)
    read = [*root.iter("{*}node"), *xml.children(links_of, "link")]
    read += [each for name in ("demand", "demandEntry") for each in xml.children(demands_of, name)]
    for element in (each for each in read if not _is_member(each)):
        _add_element(left, element)
    for item in xml.children(root, "attribute"):
        left.add(ATTRIBUTE, item.get("key", "attribute"), "network", [item.get("value")])
    for layer in layers:
        for tag, taken in (("link", links_of), ("demand", demands_of)):
            if layer is not taken and xml.child(layer, tag) is not None:
                left.add(
                    ELEMENT,
                    f"the {tag}s of the layer {layer.get('name') or layer.get('id')}",
                    _OF[tag],
                    holds=Holds.TABLE,
                )
        for item in xml.children(layer, "attribute") if layer is not root else ():
            left.add(ATTRIBUTE, item.get("key", "attribute"), "network", [item.get("value")])
    for parent in dict.fromkeys((root, *layers)):
        for child in xml.children(parent):
            _add_further(left, child)
    return left.entries()


def _is_member(node: Element) -> bool:
    """A shared-risk group lists its members as <node> and <link> too."""
    return any(xml.local_name(parent) == "srg" for parent in node.iterancestors())


def _add_element(left: Leftovers, element: Element) -> None:
    of = _OF[xml.local_name(element)]
    for name, value in element.attrib.items():
        # A limit or a growth of 0 or less is none.
        if name not in _READ and value not in _UNSET and (finite(value) is None or float(value) > 0):
            holds = Holds.STANDARD if name in _STANDARD else Holds.RULE if "recovery" in str(name).lower() else None
            left.add(ATTRIBUTE, str(name), of, [value], holds)
    for child in xml.children(element):
        if (tag := xml.local_name(child)) != "attribute":
            left.add(ELEMENT, tag, of, child.attrib.values(), Holds.STANDARD if tag in _STANDARD else None)
        elif of == "services":  # those of nodes and links become their attributes
            left.add(ATTRIBUTE, child.get("key", "attribute"), of, [child.get("value")])


def _add_further(left: Leftovers, element: Element) -> None:
    """Routes, resources and the like. The couplings only tell the layers apart, and multicast has its own warning."""
    tag = xml.local_name(element)
    if tag in _STRUCTURE or tag == "multicastDemand" or "coupling" in tag.lower():
        return
    if tag in _STANDARD:
        left.add(ELEMENT, tag, "network", holds=Holds.STANDARD)
    elif element.attrib or xml.child(element, "*") is not None:
        left.add(ELEMENT, tag, "network", holds=Holds.TABLE)
