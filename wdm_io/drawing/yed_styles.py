"""The colours, widths and shapes of a plan in an existing drawing, and which of the user's own they may replace."""

from collections.abc import Sequence
from typing import NamedTuple

from wdm_io.drawing import styles
from wdm_io.drawing.yed_elements import data_of, insert, key_for, set_data
from wdm_io.formats import xml
from wdm_io.formats.graphml.yed_graphics import described, graphics, link_description
from wdm_io.formats.xml import Element
from wdm_io.raw.document import LINK_ID, Data
from wdm_io.raw.values import text_of

BORDER = "#404040"  # of the nodes that wdm draws
# What yEd gives a new edge or node, and so is nobody's choice.
_PLAIN_LINE, _PLAIN_FILL = ("#000000", "1.0"), "#FFCC00"
_PICTURES = ("SVGNode", "ImageNode")  # these never show their colour
_NEW_LINE = '<y:PolyLineEdge><y:BendStyle smoothed="false"/></y:PolyLineEdge>'


class Drawn(NamedTuple):
    """A node or an edge, with its attributes as they were read and those of the new plan."""

    element: Element
    earlier: Data
    now: Data


def has_our_links(edges: Sequence[Drawn]) -> bool:
    """Whether most of the links that wdm wrote still look as it drew them."""
    written = [edge for edge in edges if edge.earlier.get(LINK_ID)]
    return 2 * sum(map(_looks_as_drawn, written)) > len(written)


def node_sign(node: Element) -> tuple[str | None, str | None]:
    """Its colour and its shape."""
    return _attribute(node, "Fill", "color"), _attribute(node, "Shape", "type")


def restyle_nodes(nodes: Sequence[Drawn], plain: bool, every: bool) -> None:
    """Those that have the colour of an earlier plan get that of this one, and so may the `plain` ones, or `every` one.

    Shapes change only in a drawing that wdm began.
    """
    shaped = 2 * sum(_attribute(node.element, "BorderStyle", "color") == BORDER for node in nodes) > len(nodes)
    for element, earlier, now in nodes:
        colour, shape = node_sign(element)
        is_ours, is_plain = colour == styles.node_look(earlier).hex, colour in (None, _PLAIN_FILL)
        if not (every or is_ours or (plain and is_plain)) or graphics(element, *_PICTURES):
            continue
        for geometry in graphics(element, "Geometry")[:1]:
            fill = _part(geometry.getparent(), "Fill", after=("Geometry",))
            fill.set("color", styles.node_look(now).hex)
            for name in () if is_ours else ("color2", "hasColor"):
                fill.attrib.pop(name, "")
        if shaped and (is_plain or shape == styles.node_shape(earlier)):
            for part in graphics(element, "Shape")[:1]:
                part.set("type", styles.node_shape(now))


def refresh_links(edges: Sequence[Drawn]) -> None:
    """In a drawing that stays as it is, only what an earlier plan has left in it is renewed."""
    for edge in edges:
        if _looks_as_drawn(edge):
            _draw(graphics(edge.element, "LineStyle")[0], edge.now)
        own = text_of(edge.earlier.get("description"))
        for item in xml.children(edge.element, "data") if link_description(edge.earlier) else ():
            if not len(item) and xml.text_in(item) == described(own, edge.earlier):
                item.text = xml.encoded(described(own, edge.now))


def restyle_links(root: Element, edges: Sequence[Drawn], every: bool) -> None:
    """Each link gets its tooltip, and its look unless the user has changed one that wdm gave it."""
    graphics_key, description_key = key_for(root, "edge", "edgegraphics"), key_for(root, "edge", "description")
    written = [edge.element for edge in edges if edge.earlier.get(LINK_ID)]
    arrowless = bool(written) and all(_attribute(each, "Arrows", "target") in (None, "none") for each in written)
    for edge in edges:
        element, is_new = edge.element, not edge.earlier.get(LINK_ID)
        if every or is_new or _looks_as_drawn(edge) or _line_of(element) in (_PLAIN_LINE, (None, None)):
            if not any(xml.child(item, "*") is not None for item in data_of(element, graphics_key)):
                set_data(element, graphics_key, _NEW_LINE)
            realizer = next(part for item in data_of(element, graphics_key) for part in xml.children(item))
            _draw(_part(realizer, "LineStyle", after=("Path",)), edge.now)
            if is_new and arrowless:
                _part(realizer, "Arrows", after=("Path", "LineStyle")).attrib.update(
                    {"source": "none", "target": "none"}
                )
        text, items = described(text_of(edge.earlier.get("description")), edge.now), data_of(element, description_key)
        if text and items and not len(items[0]):
            items[0].text = xml.encoded(text)
        elif text:
            set_data(element, description_key, xml.content(text))


def _looks_as_drawn(edge: Drawn) -> bool:
    look = styles.link_look(edge.earlier)
    return _line_of(edge.element) == (look.hex, str(look.size))


def _line_of(edge: Element) -> tuple[str | None, str | None]:
    return _attribute(edge, "LineStyle", "color"), _attribute(edge, "LineStyle", "width")


def _draw(line: Element, row: Data) -> None:
    look = styles.link_look(row)
    line.attrib.update({"color": look.hex, "width": str(look.size), "type": line.get("type", "line")})
    line.attrib.pop("hasColor", "")


def _attribute(element: Element, part: str, name: str) -> str | None:
    return next((each.get(name) for each in graphics(element, part)), None)


def _part(realizer: Element | None, name: str, after: tuple[str, ...]) -> Element:
    """That part of a node's or an edge's graphics, which is added if it lacks."""
    if realizer is not None and next(xml.children(realizer, name), None) is None:
        insert(realizer, f"<y:{name}/>", after)
    return next(xml.children(realizer, name))
