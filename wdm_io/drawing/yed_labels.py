"""The short labels of planned links in yEd: the wavelengths on each fiber, or what a failure loses."""

from collections.abc import Sequence

from wdm_io.drawing.label_places import Place, place_labels, text_size
from wdm_io.drawing.yed_elements import data_of, find_key, insert, key_for, remove, set_data
from wdm_io.drawing.yed_geometry import edge_label_boxes, edge_line, node_box, node_boxes
from wdm_io.formats import xml
from wdm_io.formats.graphml.yed_graphics import DRAWN_LABEL, graphics, own_lines
from wdm_io.formats.xml import Element
from wdm_io.raw.document import LINK_ID, Data
from wdm_io.raw.text import amount_text, counted
from wdm_io.raw.values import text_of

MOST_LABELLED = 200  # edges
_FONT_SIZE = 10
_ROOMS = ((22, 4), (14, 3), (8, 2))  # for so many letters of a fiber's list, and so many lines


def is_small(nodes: int, edges: int) -> bool:
    return max(nodes, edges) <= MOST_LABELLED


def wordings(row: Data) -> list[str]:
    """What the label of a link may say, the fullest first. One with nothing to tell has none."""
    if "wdm_failures" in row:
        lost = row.get("wdm_value_lost_mean")
        return [f"loses {amount_text(round(lost, 2))}"] if isinstance(lost, float | int) and lost > 0 else []
    fibers = [part.partition(":")[::2] for part in text_of(row.get("wdm_fiber_wavelengths")).split(";") if part]
    texts = []
    for letters, most in _ROOMS if fibers else ():
        shown = fibers if len(fibers) <= most else fibers[: most - 1]
        lines = [f"F{fiber}: {_shortened(numbers, letters)}" for fiber, numbers in shown]
        if others := len(fibers) - len(shown):
            lines.append(f"+{counted(others, 'fiber')}")
        texts.append("\n".join(lines))
    return list(dict.fromkeys(texts))


def _shortened(numbers: str, letters: int) -> str:
    """The first ranges, and how many wavelengths follow: "1-12,15 +7"."""
    if len(numbers) <= letters or "," not in numbers:
        return numbers
    ranges = numbers.split(",")
    shown = max(1, numbers[: letters - 3].count(","))
    ends = [[int(end) for end in each.split("-") if end.isdecimal() and len(end) < 9] for each in ranges[shown:]]
    return f"{','.join(ranges[:shown])} +{sum(each[-1] - each[0] + 1 for each in ends if each)}"


def remove_labels(root: Element, edges: Sequence[Element]) -> None:
    """Those of an earlier plan. What the user has written into one stays."""
    if (key := find_key(root, "edge", DRAWN_LABEL)) is None:
        return
    for edge in edges:
        drawn = "".join(map(xml.text_in, data_of(edge, key.get("id", ""))))
        for label in graphics(edge, "EdgeLabel", "Label.Text") if drawn else ():
            if (own := own_lines(label.text or "", drawn)) == (label.text or ""):
                continue
            if own.strip():
                label.text = own
            else:
                remove(next(label.iterancestors("{*}Label"), label))  # yEd Live has the text in an element of its own


def add_labels(root: Element, nodes: Sequence[Element], edges: Sequence[Element], rows: Sequence[Data]) -> bool:
    """Label each link that has room for it, and say whether any has. Twins share one."""
    firsts = {row.get(LINK_ID): number for number, row in reversed(list(enumerate(rows)))}
    texts = [wordings(row) if firsts[row.get(LINK_ID)] == number else [] for number, row in enumerate(rows)]
    boxes = {node.get("id"): node_box(node) for node in nodes}
    lines = [edge_line(edge, boxes) for edge in edges]
    taken = [box for node in nodes for box in node_boxes(node)]
    taken += [box for edge, line in zip(edges, lines, strict=True) for box in edge_label_boxes(edge, line)]
    places = place_labels(lines, texts, taken, _FONT_SIZE)
    key = key_for(root, "edge", DRAWN_LABEL) if any(places) else ""
    for edge, line, place in zip(edges, lines, places, strict=True):
        for style in graphics(edge, "LineStyle")[:1]:
            if place and (realizer := style.getparent()) is not None:
                insert(realizer, _label(place, line[0]), after=("Path", "LineStyle", "Arrows", "EdgeLabel"))
                set_data(edge, key, xml.content(place.text))
    return any(places)


def _label(place: Place, start: complex) -> str:
    """In yEd's usual model, so that it follows its edge and can be dragged anywhere."""
    size = text_size(place.text, _FONT_SIZE)
    corner = place.box.centre - size / 2 - start
    side = "center" if not place.offset else "right" if place.offset > 0 else "left"
    return (
        f'<y:EdgeLabel alignment="left" backgroundColor="#FFFFFF" fontSize="{_FONT_SIZE}" modelName="custom"'
        f' x="{corner.real:.1f}" y="{corner.imag:.1f}" width="{size.real:.1f}" height="{size.imag:.1f}">'
        f"{xml.content(place.text)}<y:LabelModel>"
        '<y:SmartEdgeLabelModel autoRotationEnabled="false" defaultAngle="0.0" defaultDistance="10.0"/></y:LabelModel>'
        f'<y:ModelParameter><y:SmartEdgeLabelModelParameter angle="0.0" distance="{abs(place.offset):.1f}"'
        f' distanceToCenter="true" position="{side}" ratio="{place.ratio}" segment="{place.segment}"/>'
        "</y:ModelParameter></y:EdgeLabel>"
    )
