"""What covers the paper in a drawing of yEd: the boxes of nodes and labels, and the lines of edges."""

from collections.abc import Iterator, Mapping, Sequence

from wdm_io.drawing.label_places import Box, text_size
from wdm_io.formats.graphml.yed_graphics import graphics
from wdm_io.formats.xml import Element
from wdm_io.raw.values import plain_number

_FONT_SIZE, _NODE_SIZE = 12.0, 30 + 30j  # where the file states none


def node_box(node: Element) -> Box:
    for geometry in graphics(node, "Geometry")[:1]:
        size = _point(geometry, "width", "height")
        return Box.around(_point(geometry, "x", "y") + size / 2, size)
    return Box.around(_NODE_SIZE / 2, _NODE_SIZE)


def node_boxes(node: Element) -> Iterator[Box]:
    """Those of the node and of its labels."""
    yield (box := node_box(node))
    for label, size in _labels(node, "NodeLabel"):
        if label.get("x"):
            yield Box.around(complex(box.left, box.top) + _point(label, "x", "y") + size / 2, size)
        elif label.get("modelPosition") == "s":
            yield Box.around(complex(box.centre.real, box.bottom + 4 + size.imag / 2), size)
        else:
            yield Box.around(box.centre, size)


def edge_line(edge: Element, boxes: Mapping[str | None, Box]) -> list[complex]:
    """From the border of its source to that of its target. `boxes` are those of the nodes, by id."""
    source, target = boxes[edge.get("source")], boxes[edge.get("target")]
    line = [source.centre, target.centre]
    for path in graphics(edge, "Path")[:1]:
        bends = [_point(bend, "x", "y") for bend in path.iter("{*}Point")]
        line = [line[0] + _point(path, "sx", "sy"), *bends, line[1] + _point(path, "tx", "ty")]
    return [_leaving(source, line[0], line[1]), *line[1:-1], _leaving(target, line[-1], line[-2])]


def edge_label_boxes(edge: Element, line: Sequence[complex]) -> Iterator[Box]:
    """yEd states the corner of a label as seen from the start of the line."""
    for label, size in _labels(edge, "EdgeLabel"):
        middle = (line[(len(line) - 1) // 2] + line[len(line) // 2]) / 2
        yield Box.around(line[0] + _point(label, "x", "y") + size / 2 if label.get("x") else middle, size)


def _leaving(box: Box, start: complex, towards: complex) -> complex:
    step = towards - start
    axes = (start.real, step.real, box.left, box.right), (start.imag, step.imag, box.top, box.bottom)
    share = min((((high if way > 0 else low) - at) / way for at, way, low, high in axes if way), default=0.0)
    return start + step * min(max(share, 0.0), 1.0)


def _labels(element: Element, name: str) -> Iterator[tuple[Element, complex]]:
    for label in graphics(element, name):
        if (text := (label.text or "").strip()) and label.get("visible") != "false":
            yield label, _point(label, "width", "height") or text_size(text, _number(label, "fontSize") or _FONT_SIZE)


def _point(element: Element, x: str, y: str) -> complex:
    return complex(_number(element, x), _number(element, y))


def _number(element: Element, name: str) -> float:
    number = plain_number(element.get(name, "")) or 0.0
    return float(number) if abs(number) < 1e12 else 0.0
