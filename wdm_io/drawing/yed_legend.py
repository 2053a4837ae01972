"""The legend of a plan in yEd. It is one empty group with several labels, and a group without a link is no site."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from wdm_io.drawing import styles
from wdm_io.drawing.label_places import Box, text_size
from wdm_io.formats import xml
from wdm_io.raw.document import Data
from wdm_io.raw.text import amount_text

_FONT_SIZE, _ROW, _MARGIN, _SIGN_WIDTH, _GAP = 12, 22.0, 12.0, 26.0, 40.0
_SIGNS = {"ellipse": "\u25cf", "diamond": "\u25c6", "hexagon": "\u2b22"}
_SQUARE, _BAR = "\u25a0", "\u25ac"
_NODE_KINDS: dict[str, Data] = {
    "Without converters": {},
    "With converters": {"wdm_converters": 1},
    "With regenerators": {"wdm_regenerators": 1},
}


class Entry(NamedTuple):
    text: str
    sign: str = ""
    colour: str = "#000000"
    is_heading: bool = False


def entries(nodes: Iterable[tuple[str | None, str | None]], links: Sequence[Data], labelled: bool) -> list[Entry]:
    """`nodes` are the colours and shapes that nodes have in the drawing. Only those of a plan are explained."""
    of_losses = any("wdm_failures" in row for row in links)
    found = list(_losses(links) if of_losses else _loads())
    shapes = dict(nodes)
    colours = {text: styles.node_look(row).hex for text, row in _NODE_KINDS.items()}
    if shown := {text: colour for text, colour in colours.items() if colour in shapes}:
        found.append(Entry("Nodes", is_heading=True))
        found += [Entry(text, _SIGNS.get(shapes[colour] or "", _SQUARE), colour) for text, colour in shown.items()]
    steps = "slots" if any("wdm_slot_ghz" in row for row in links) else "wavelengths"
    if labelled and not of_losses:
        found += [
            Entry("Labels of links", is_heading=True),
            Entry(f"F1: 1-4,9 = {steps} in use on fiber 1"),
            Entry(f"+7 = and 7 more {steps}"),
        ]
    return [*found, Entry(f"A link's tooltip lists all its {steps}.")]


def _loads() -> Iterator[Entry]:
    yield Entry("Load of a link", is_heading=True)
    yield Entry("Unused", _BAR, styles.link_look({}).hex)
    for load, text in ((0, "Nearly empty"), (0.25, "25%"), (0.5, "50%"), (0.75, "75%"), (1, "Full")):
        yield Entry(text, _BAR, styles.link_look({"wdm_channels": 1, "wdm_utilization": load}).hex)


def _losses(links: Sequence[Data]) -> Iterator[Entry]:
    means = (row.get("wdm_value_lost_mean") for row in links)
    largest = max((mean for mean in means if isinstance(mean, float | int)), default=0)
    yield Entry("Mean value lost when a link fails", is_heading=True)
    yield Entry("Never fails", _BAR, styles.link_look({}).hex)
    for share in (0, 0.5, 1) if largest else (0,):
        look = styles.link_look({"wdm_failures": 1, "wdm_relative_loss": share})
        yield Entry(amount_text(round(share * largest, 2)), _BAR, look.hex)


def legend_box(legend: Sequence[Entry], drawn: Sequence[Box], earlier: Box | None = None) -> Box:
    """Where the user has put it, if that hides nothing. Otherwise to the right of all that is drawn."""
    width = max(text_size(each.text, _FONT_SIZE).real + _SIGN_WIDTH * bool(each.sign) for each in legend)
    size = complex(round(width) + 2 * _MARGIN, len(legend) * _ROW + 2 * _MARGIN)
    if earlier and not any(map((box := Box.around(complex(*earlier[:2]) + size / 2, size)).overlaps, drawn)):
        return box
    whole = Box.holding(drawn)
    return Box.around(complex(round(whole.right + _GAP), round(whole.top)) + size / 2, size)


def legend_node(name: str, legend: Sequence[Entry], box: Box, mark_key: str, graphics_key: str) -> str:
    labels = []
    for number, entry in enumerate(legend):
        y = _MARGIN + number * _ROW
        labels.append(_label(entry.text, _MARGIN + _SIGN_WIDTH * bool(entry.sign), y, "#000000", entry.is_heading))
        if entry.sign:
            labels.append(_label(entry.sign, _MARGIN, y - 3, entry.colour, font_size=16))
    name, mark_key, graphics_key = map(xml.attribute, (name, mark_key, graphics_key))
    return (
        f'<node id="{name}" yfiles.foldertype="group"><data key="{mark_key}">true</data><data key="{graphics_key}">'
        '<y:ProxyAutoBoundsNode><y:Realizers active="0"><y:GroupNode>'
        f'<y:Geometry x="{box.left:.1f}" y="{box.top:.1f}" width="{box.size.real:.1f}" height="{box.size.imag:.1f}"/>'
        '<y:Fill color="#FFFFFF" transparent="false"/><y:BorderStyle color="#909090" type="line" width="1.0"/>'
        f'{"".join(labels)}<y:Shape type="rectangle"/><y:State closed="false"/>'
        '</y:GroupNode></y:Realizers></y:ProxyAutoBoundsNode></data><graph edgedefault="undirected"/></node>'
    )


def _label(text: str, x: float, y: float, colour: str, is_bold: bool = False, font_size: int = _FONT_SIZE) -> str:
    size = text_size(text, font_size)
    return (
        f'<y:NodeLabel alignment="left" fontSize="{font_size}" fontStyle="{"bold" if is_bold else "plain"}"'
        f' textColor="{colour}" modelName="free" modelPosition="anywhere" x="{x:.1f}" y="{y:.1f}"'
        f' width="{size.real:.1f}" height="{size.imag:.1f}">{xml.content(text)}</y:NodeLabel>'
    )
