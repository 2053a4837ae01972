"""Writing GEXF 1.2, which every Gephi and every NetworkX reads."""

from collections import Counter
from collections.abc import Iterator

from wdm_io.formats import xml
from wdm_io.formats.attributes import take_colour, writable
from wdm_io.formats.graphml.writing import KeyTable, graph_data, key_ids
from wdm_io.raw.document import Data, Document
from wdm_io.raw.text import some
from wdm_io.raw.values import text_of

_NAMESPACE = "http://www.gexf.net/1.2draft"


def gexf_text(document: Document, notes: list[str]) -> str:
    about = graph_data(document)
    name = about.pop("name", None)
    if about:
        lost = ["the demands" if key == "sndlib_demands" else key for key in about]
        notes.append(f"GEXF has no place for these graph attributes, which were left out: {some(lost, 40)}.")
    sites = [writable(site.data, ("id",)) for site in document.sites]
    edges = [writable(edge.data, ("id", "key")) for edge in document.edges]
    site_tags = [
        (_tag(id=site.id, label=row.pop("label", None)), _take_drawing(row))
        for site, row in zip(document.sites, sites, strict=True)
    ]
    ends = [(e.source, e.target) if document.directed else frozenset((e.source, e.target)) for e in document.edges]
    between, edge_tags = Counter(ends), []
    for edge, row, pair in zip(document.edges, edges, ends, strict=True):
        own = _tag(id=edge.id, source=edge.source, target=edge.target, label=row.pop("label", None))
        # Gephi merges parallel edges of one kind.
        own += _tag(weight=row.pop("weight", None), kind=edge.id if between[pair] > 1 else None)
        edge_tags.append((own, _colour(row)))
    ids = key_ids()
    of_nodes, of_edges = KeyTable("node", sites, ids), KeyTable("edge", edges, ids)
    lines = [
        xml.DECLARATION,
        f'<gexf xmlns="{_NAMESPACE}" xmlns:viz="{_NAMESPACE}/viz" version="1.2">',
        f"<graph{_tag(defaultedgetype='directed' if document.directed else 'undirected', mode='static', name=name)}>",
        *_declarations(of_nodes),
        *_declarations(of_edges),
        *_elements(of_nodes, site_tags, sites),
        *_elements(of_edges, edge_tags, edges),
    ]
    return "\n".join([*lines, "</graph>", "</gexf>", ""])


def _tag(**attributes: object) -> str:
    return "".join(
        f' {name}="{xml.attribute(text_of(value))}"' for name, value in attributes.items() if value is not None
    )


def _colour(row: Data) -> str:
    colour = take_colour(row)
    return f"<viz:color{_tag(**dict(zip('rgb', colour, strict=True)))}/>" if colour else ""


def _take_drawing(row: Data) -> str:
    drawing = _colour(row)
    if "x" in row and "y" in row:
        drawing += f"<viz:position{_tag(x=row.pop('x'), y=row.pop('y'), z=0)}/>"
    return drawing + (f"<viz:size{_tag(value=row.pop('size'))}/>" if "size" in row else "")


def _declarations(keys: KeyTable) -> Iterator[str]:
    if keys.types:
        yield f'<attributes class="{keys.domain}" mode="static">'
        for name, kind in keys.types.items():
            yield f"<attribute{_tag(id=keys.ids[name], title=name, type='integer' if kind == 'int' else kind)}/>"
        yield "</attributes>"


def _elements(keys: KeyTable, tags: list[tuple[str, str]], rows: list[Data]) -> Iterator[str]:
    yield f"<{keys.domain}s>"
    for (own, drawing), row in zip(tags, rows, strict=True):
        values = "".join(f'<attvalue for="{keys.ids[name]}"{_tag(value=value)}/>' for name, value in row.items())
        yield f"<{keys.domain}{own}>{values and f'<attvalues>{values}</attvalues>'}{drawing}</{keys.domain}>"
    yield f"</{keys.domain}s>"
