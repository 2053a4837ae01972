"""Names and positions from the drawing in a file of yEd or yEd Live."""

import html
import re
from collections.abc import Iterator

from wdm_io.formats import xml
from wdm_io.formats.xml import Element
from wdm_io.raw.document import OTHER_LABELS, Data, replace_value
from wdm_io.raw.text import amount_text
from wdm_io.raw.units import NAMES_A_LENGTH
from wdm_io.raw.values import plain_number, text_of

# yEd renders a label that begins with <html>, but not after this invisible character.
NO_MARKUP = "\u200b"
# The properties by which wdm knows what it drew: that of its legend, and the text of its label on an edge.
LEGEND, DRAWN_LABEL = "wdm_legend", "wdm_edge_label"


def is_graphics_key(key: Element) -> bool:
    return any(name == "yfiles.type" or str(name).endswith("}attr.uri") for name in key.attrib)


def is_drawing(root: Element) -> bool:
    return any(map(is_graphics_key, xml.children(root, "key")))


def graphics(element: Element, *names: str) -> list[Element]:
    """The parts of this node's or edge's own drawing that have one of these names."""
    tags = [f"{{*}}{name}" for name in names]
    return [part for item in xml.children(element, "data") if len(item) for part in item.iter(*tags)]


def read_node(element: Element, data: Data) -> None:
    _tidy(data)
    if label := next(_labels(element, "NodeLabel"), ""):
        replace_value(data, "label", label)
    for box in graphics(element, "Geometry", "RectD")[:1]:
        x, y, width, height = (
            plain_number(box.get(name) or box.get(name.title()) or "0") or 0.0 for name in ("x", "y", "width", "height")
        )
        replace_value(data, "x", x + width / 2)
        replace_value(data, "y", 0.0 - (y + height / 2))


def read_edge(element: Element, data: Data) -> None:
    _tidy(data)
    labels = list(_labels(element, "EdgeLabel", text_of(data.pop(DRAWN_LABEL, None))))
    if labels:
        data.setdefault("label", labels[0])
    if lengths := [text for text in labels if text != data["label"] and NAMES_A_LENGTH.search(text)]:
        data.setdefault(OTHER_LABELS, "\n".join(lengths))


def own_lines(label: str, drawn: str) -> str:
    """What the user wrote in a label, without the lines that wdm has `drawn` there."""
    ours = set(filter(None, map(str.strip, drawn.split("\n"))))
    return "\n".join(line for line in label.split("\n") if line.strip() not in ours)


def plain(text: str) -> str:
    """The text as a label that yEd shows letter for letter."""
    return NO_MARKUP + text if _is_markup(text) else text


def described(own: str, data: Data) -> str:
    """The user's description, and below it the wavelengths of a planned link."""
    return plain("\n".join(filter(None, (own, link_description(data)))))


def _tidy(data: Data) -> None:
    """Undo `described`, and drop the empty properties that yEd writes for every element."""
    if isinstance(description := data.get("description"), str):
        data["description"] = own_description(description, data).removeprefix(NO_MARKUP)
    for name in ("description", "url"):
        if data.get(name) == "":
            del data[name]


def _is_markup(text: str) -> bool:
    return text.lstrip().lower().startswith("<html")


def _labels(element: Element, name: str, drawn: str = "") -> Iterator[str]:
    for part in graphics(element, name, "Label.Text", "Label", "UMLClassModel"):
        text = own_lines(part.get("Text") or part.get("className") or xml.decoded(part.text or ""), drawn)
        if _is_markup(text):
            text = " ".join(html.unescape(re.sub(r"<[^<>]*>", "", re.sub(r"(?i)<(br|p)\b", " <", text))).split())
        if text.strip():
            yield text.removeprefix(NO_MARKUP).strip()


def link_description(data: Data) -> str:
    """The wavelengths or slots of a planned link, for its tooltip."""
    if "wdm_channels" not in data:
        return ""
    fibers = [part.partition(":") for part in text_of(data.get("wdm_fiber_wavelengths")).split(";") if part]
    step = "slot" if "wdm_slot_ghz" in data else "wavelength"
    lines = [f"Fiber {fiber}: {step}s {numbers}" for fiber, _, numbers in fibers] or [f"No {step} in use"]
    if offered := text_of(data.get("wdm_bands")):
        lines.append(f"Bands: {offered} offered, {text_of(data.get('wdm_bands_lit')) or 'none'} lit")
    mean, worst = (plain_number(text_of(data.get(f"wdm_value_lost_{name}"))) for name in ("mean", "worst"))
    if mean is not None and worst is not None:
        lines.append(
            f"Value lost when it fails: {amount_text(round(mean, 2))} on average, {amount_text(worst)} at worst"
        )
    return "\n".join(lines)


def own_description(description: str, data: Data) -> str:
    """What the user wrote in a description, without what a plan added."""
    ours = link_description(data)
    return description.removesuffix(ours).removesuffix("\n") if ours and description.endswith(ours) else description
