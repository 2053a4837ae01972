"""One triangle in every format of graphs: Köln-Bonn 30 km, Bonn-Aachen 90 km and Aachen-Köln 70 km."""

import json
from itertools import pairwise

from tests.helpers import ROOT
from wdm_io.problem import read_network

CASES, BOOKS = ROOT / "tests/fixtures/cases", ROOT / "tests/fixtures/workbooks"
PLACES = {"Köln": (6.96, 50.94), "Bonn": (7.1, 50.73), "Aachen": (6.08, 50.78)}
LINKS = [("Köln", "Bonn", 30), ("Bonn", "Aachen", 90), ("Aachen", "Köln", 70)]
BOTH_WAYS = LINKS + [(target, source, km) for source, target, km in LINKS]
TRIANGLE = [("Aachen", "Bonn", 90), ("Aachen", "Köln", 70), ("Bonn", "Köln", 30)]
NUMBER = {name: number for number, name in enumerate(PLACES)}


def spans(network):
    """Each link as the names of its ends and its length, in a fixed order."""
    network = network if hasattr(network, "links") else read_network(network)
    names = [node.label or node.id for node in network.nodes]
    return sorted((*sorted((names[link.source], names[link.target])), link.length_km) for link in network.links)


def each(template, rows):
    return "\n".join(template.format(*row) for row in rows)


def gnpy_topology(links=BOTH_WAYS, length=lambda km: {"length": km, "length_units": "km"}):
    elements, ways = [], []
    for name, (longitude, latitude) in PLACES.items():
        about = {"metadata": {"location": {"city": name, "latitude": latitude, "longitude": longitude}}}
        elements += [{"uid": f"roadm {name}", "type": "Roadm"} | about, {"uid": f"trx {name}", "type": "Transceiver"}]
        ways.append([f"trx {name}", f"roadm {name}", f"trx {name}"])
    for number, (source, target, km) in enumerate(links):
        elements += [{"uid": f"{half}{number}", "type": "Fiber", "params": length(km / 2)} for half in "fg"]
        elements.append({"uid": f"amp{number}", "type": "Edfa"})
        ways.append([f"roadm {source}", f"f{number}", f"amp{number}", f"g{number}", f"roadm {target}"])
    pairs = [pair for way in ways for pair in pairwise(way)]
    return {"elements": elements, "connections": [{"from_node": a, "to_node": b} for a, b in pairs]}


def span_feature(source, target, **properties):
    ends = {
        key: {"id": f"n{NUMBER[name]}", "name": name, "location": {"type": "Point", "coordinates": PLACES[name]}}
        for key, name in (("start", source), ("end", target))
    }
    line = {"type": "LineString", "coordinates": [PLACES[source], PLACES[target]]}
    return {"type": "Feature", "geometry": line, "properties": ends | properties}


def _json(value):
    return json.dumps(value, ensure_ascii=False, indent=1)


_NODES = [(NUMBER[name], name, *point) for name, point in PLACES.items()]
_EDGES = [(NUMBER[source], NUMBER[target], km) for source, target, km in LINKS]
_ARCS = [(NUMBER[source], NUMBER[target], km) for source, target, km in BOTH_WAYS]

WITH_COORDINATES = {
    "GML": '# a comment\nCreator "x"\ngraph [\n'
    + each('node [\nid {}\nlabel "{}"\nLongitude {}\nLatitude {}\n]', _NODES)
    + each("\nedge [ source {} target {} length {} ]", _EDGES)
    + "\n]\n",
    "GEXF": '<gexf xmlns="http://www.gexf.net/1.3"><graph defaultedgetype="directed">\n<attributes class="node">'
    '<attribute id="0" title="lon" type="double"/><attribute id="1" title="lat" type="double"/></attributes>\n'
    '<attributes class="edge"><attribute id="0" title="km" type="float"/></attributes><nodes>\n'
    + each(
        '<node id="{}" label="{}"><attvalues><attvalue for="0" value="{}"/><attvalue for="1" value="{}"/></attvalues>'
        "</node>",
        _NODES,
    )
    + "</nodes><edges>\n"
    + each('<edge source="{}" target="{}"><attvalues><attvalue for="0" value="{}"/></attvalues></edge>', _ARCS)
    + "</edges></graph></gexf>",
    "node-link JSON": _json(
        {
            "directed": False,
            "nodes": [{"id": number, "name": name, "pos": [x, y]} for number, name, x, y in _NODES],
            "edges": [{"source": source, "target": target, "distance": km} for source, target, km in _EDGES],
        }
    ),
    "Net2Plan": '<network version="6">\n'
    + each('<node id="{}" name="{}" xCoord="{}" yCoord="{}"/>', _NODES)
    + '<layer id="9">\n'
    + each('<link id="{0}{1}" originNodeId="{0}" destinationNodeId="{1}" lengthInKm="{2}"/>', _ARCS)
    + '<demand id="7" ingressNodeId="0" egressNodeId="2" offeredTraffic="2.5"/></layer></network>',
    "GeoJSON": _json({"features": [span_feature(source, target, fibreLength=km) for source, target, km in LINKS]}),
    "GNPy": _json(gnpy_topology()),
    "GNPy for YANG": _json(
        {
            "gnpy-network-topology:topology": gnpy_topology(
                length=lambda km: {"length": f"{km * 1000}", "length_units": "m"}
            )
        }
    ),
}
TEXTS = WITH_COORDINATES | {
    "edge list": "# three cities\n3\n3\n" + each("{} {}  {}", LINKS) + "\n",
    "edge list with tabs and twins": each("{}\t{}\t{}", BOTH_WAYS),
    "edge list with a legend": "# from to km\n" + each("{} \t{} {},0 # lit", LINKS),
    "edge list of NetworkX": each("{} {} {{'km': {}, 'owner': 'a, b'}}", LINKS),
    "matrix with names": "     Köln Bonn Aachen\nKöln   0 30 70\nBonn   30 0 90\nAachen 70 90 0\n",
    "links of a simulator": _json(
        {"nodes": list(PLACES), "links": [{"src": a, "dst": b, "length": km} for a, b, km in BOTH_WAYS]}
    ),
    "Cytoscape JSON": _json(
        {
            "elements": {
                "nodes": [{"data": {"id": name}} for name in PLACES],
                "edges": [{"data": {"source": a, "target": b, "km": km}} for a, b, km in LINKS],
            }
        }
    ),
}
REQUESTS = {
    "path-request": [
        {
            "request-id": name,
            "source": "trx Köln",
            "destination": "trx Aachen",
            "path-constraints": {
                "te-bandwidth": {"path_bandwidth": bits, "effective-freq-slot": [{"N": None}]} | wants
            },
            "explicit-route-objects": {
                "route-object-include-exclude": [
                    {"index": index, "num-unnum-hop": {"node-id": hop, "hop-type": "STRICT"}}
                    for index, hop in enumerate(hops)
                ]
            },
        }
        for name, bits, hops, wants in (
            ("round", 2e11, ["roadm Köln", "roadm Bonn"], {"trx_mode": [None]}),
            ("free", "100000000000.0", [], {"spacing": 5e10}),
            ("amplified", 1e11, ["amp0"], {}),
        )
    ],
    "synchronization": [{"svec": {"request-id-number": ["round", "free"]}}],
}
