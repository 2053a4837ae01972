"""What yEd does to a file, modelled on files that it saved.

It numbers keys, nodes and edges anew, marks the graph as directed, and keeps custom properties, also on a duplicate.
"""

from copy import deepcopy

from lxml import etree

G, Y = "{http://graphml.graphdrawing.org/xmlns}", "{http://www.yworks.com/xml/graphml}"


class Editor:
    def __init__(self, path):
        self.root = etree.parse(str(path)).getroot()
        self.graph = self.root.find(f"{G}graph")
        self.made = 0

    def node(self, label):
        return next(each for each in self.graph.iter(f"{G}node") if self._label(each).text == label)

    def rename(self, label, new):
        self._label(self.node(label)).text = new
        return self

    def add(self, label):
        node = etree.SubElement(self.graph, f"{G}node", id=self._id())
        shape = etree.SubElement(etree.SubElement(node, f"{G}data", key=self._key("nodegraphics")), f"{Y}ShapeNode")
        etree.SubElement(shape, f"{Y}Geometry", x=str(-40 * self.made), y="-40", width="30", height="30")
        etree.SubElement(shape, f"{Y}NodeLabel").text = label
        return self

    def link(self, *labels):
        source, target = (self.node(label).get("id") for label in labels)
        etree.SubElement(self.graph, f"{G}edge", id=self._id(), source=source, target=target)
        return self

    def duplicate(self, label, new, with_edges=False):
        """The copy comes first in the file, as after "Lower Selection"."""
        original = self.node(label)
        copy = deepcopy(original)
        copy.set("id", self._id())
        self._label(copy).text = new
        self.graph.find(f"{G}node").addprevious(copy)
        for edge in map(deepcopy, self._edges(original) if with_edges else ()):
            edge.set("source" if edge.get("source") == original.get("id") else "target", copy.get("id"))
            self.graph.find(f"{G}edge").addprevious(edge)
        return self

    def delete(self, label):
        node = self.node(label)
        for element in (node, *self._edges(node)):
            element.getparent().remove(element)
        return self

    def group(self, *labels):
        group = self.add("Group").node("Group")
        group.set("yfiles.foldertype", "group")
        self.graph.find(f"{G}node").addprevious(group)
        etree.SubElement(group, f"{G}graph").extend([self.node(label) for label in labels])
        return self

    def without(self, *names):
        """As an earlier release wrote it."""
        keys = {key.get("id") for key in self.root.iter(f"{G}key") if key.get("attr.name") in names}
        for element in [*self.root.iter(f"{G}key", f"{G}data")]:
            if element.get("key", element.get("id")) in keys:
                element.getparent().remove(element)
        return self

    def save(self, path):
        keys = {key.get("id"): f"d{number}" for number, key in enumerate(reversed(self.root.findall(f"{G}key")))}
        for element in self.root.iter(f"{G}key", f"{G}data"):
            name = "id" if element.tag == f"{G}key" else "key"
            element.set(name, keys[element.get(name)])
        ids = dict(self._numbered(self.graph, ""))
        for number, edge in enumerate(self.graph.findall(f"{G}edge")):
            edge.attrib.update({"id": f"e{number}"} | {end: ids[edge.get(end)] for end in ("source", "target")})
            self.graph.append(edge)
        etree.ElementTree(self.root).write(str(path), encoding="UTF-8", xml_declaration=True, standalone=False)
        return path

    def _numbered(self, graph, prefix):
        graph.attrib.update({"edgedefault": "directed", "id": prefix[:-1] or "G"})
        for number, node in enumerate(graph.findall(f"{G}node")):
            yield node.get("id"), f"{prefix}n{number}"
            node.set("id", f"{prefix}n{number}")
            for nested in node.findall(f"{G}graph"):
                yield from self._numbered(nested, f"{prefix}n{number}::")

    def _edges(self, node):
        return [
            edge for edge in self.graph.iter(f"{G}edge") if node.get("id") in (edge.get("source"), edge.get("target"))
        ]

    def _label(self, node):
        return next(node.iter(f"{Y}NodeLabel"))

    def _key(self, kind):
        return next(key.get("id") for key in self.root.iter(f"{G}key") if key.get("yfiles.type") == kind)

    def _id(self):
        self.made += 1
        return f"made{self.made}"
