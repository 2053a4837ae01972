"""Adding to the XML of a drawing, in the order that yEd's schema asks for."""

from collections.abc import Iterator

from lxml import etree

from wdm_io.formats import xml
from wdm_io.formats.graphml.writing import key_ids
from wdm_io.formats.xml import Element

Y_NAMESPACE = "http://www.yworks.com/xml/graphml"
_PARSER = etree.XMLParser(huge_tree=True, resolve_entities=False)


def parse_own(text: str) -> Element:
    """XML that wdm has just written."""
    return etree.fromstring(text.encode(), _PARSER)


def insert(parent: Element, text: str, after: tuple[str, ...]) -> None:
    """Put elements behind the leading children of these names."""
    namespace = xml.attribute(etree.QName(parent).namespace or "")
    later = (
        index for index, item in enumerate(parent) if isinstance(item.tag, str) and xml.local_name(item) not in after
    )
    at = next(later, len(parent))
    new = parse_own(f'<new xmlns="{namespace}" xmlns:y="{Y_NAMESPACE}">{text}</new>')
    for offset, element in enumerate(new):
        element.tail = parent.text
        parent.insert(at + offset, element)


def remove(element: Element) -> None:
    if (parent := element.getparent()) is not None:
        parent.remove(element)


def set_data(element: Element, key: str, content: str) -> None:
    """`content` is XML. Without any, the element has no data of that key."""
    for item in data_of(element, key):
        element.remove(item)
    if content:
        insert(element, f'<data key="{xml.attribute(key)}">{content}</data>', after=("desc", "data"))


def data_of(element: Element, key: str) -> list[Element]:
    return [item for item in xml.children(element, "data") if item.get("key") == key]


def free_key_ids(root: Element) -> Iterator[str]:
    taken = {key.get("id", "").lower() for key in xml.children(root, "key")}
    return (name for name in key_ids("wdm") if name not in taken)


def find_key(root: Element, domain: str, name: str) -> Element | None:
    """The key of a property, or that of the "nodegraphics" or "edgegraphics"."""
    keys = (key for key in xml.children(root, "key") if key.get("for", "all") in (domain, "all"))
    return next((key for key in keys if key.get("yfiles.type", key.get("attr.name", key.get("id"))) == name), None)


def has_yed_graphics(root: Element) -> bool:
    """yEd Live has graphics of another kind, which wdm does not write."""
    return any(find_key(root, domain, f"{domain}graphics") is not None for domain in ("node", "edge"))


def key_for(root: Element, domain: str, name: str) -> str:
    """The id of that key, which is declared if the file lacks it."""
    if (key := find_key(root, domain, name)) is not None:
        return key.get("id", "")
    new = next(free_key_ids(root))
    kind = f'yfiles.type="{name}"' if name == f"{domain}graphics" else f'attr.name="{name}" attr.type="string"'
    insert(root, f'<key id="{new}" for="{domain}" {kind}/>', after=("desc", "key"))
    return new


def text_of_file(root: Element) -> str:
    return f"{xml.DECLARATION}\n{etree.tostring(root, encoding='unicode')}\n"
