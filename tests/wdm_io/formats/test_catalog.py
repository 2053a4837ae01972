"""What holds for every format: it is known by its content, keeps the limits, and raises nothing but input errors."""

import csv
import io
import json
import random
import zipfile
from contextlib import suppress

import pytest

from tests.builders import needs_shared
from tests.helpers import DATA, put, task
from tests.wdm_io.formats.samples import BOOKS, CASES, REQUESTS, TEXTS, spans
from wdm_algos.errors import InputError
from wdm_io.formats.catalog import FORMATS
from wdm_io.formats.detect import read_file
from wdm_io.problem import read_inputs, read_network

pytestmark = pytest.mark.usefixtures("wdm")
OTHER = DATA / "other"


def zipped(members):
    sink = io.BytesIO()
    with zipfile.ZipFile(sink, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return sink.getvalue()


@needs_shared
def test_the_public_networks_have_their_counts():
    with (OTHER / "counts.csv").open() as file:
        counts = [row for row in csv.DictReader(file) if row["nodes"] and row["file"] != "italy-nodes.csv"]
    assert len(counts) == 15
    for row in counts:
        network = read_network(OTHER / row["file"])
        km = round(sum(link.length_km for link in network.links)) if row["km"] else ""
        found = [len(network.nodes), row["links"] and len(network.links), km]
        assert list(map(str, found)) == [row["nodes"], row["links"], row["km"]], row["file"]


@needs_shared
def test_gnpy_gives_the_same_from_its_workbook_as_from_its_json():
    mesh = OTHER / "meshTopologyExampleV2"
    both = task(f"{mesh}.xls", channel_rate=100), task(f"{mesh}.json", f"{mesh}_services.json", channel_rate=100)
    first, second = (
        (
            [(node.id, node.latitude, node.longitude) for node in network.nodes],
            [(link.id, link.source, link.target, link.length_km) for link in network.links],
            list(services.ids),
            services.given.items.tolist(),
        )
        for network, services, *_ in both
    )
    assert first == second
    assert ("Lannion_CAS", "Lorient_KMA", 20 + 50 + 60) in spans(both[0].network)
    assert len(both[0].services) == 1 + 2 + 1 + 2 + 1 + 3 + 4 + 4
    coronet = read_network(OTHER / "CORONET_Global_Topology.xlsx").nodes
    assert (coronet[0].latitude, [node for node in coronet if node.latitude is None]) == (32.45, [])


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"\x1f\x8b\x08", "compressed with gzip"),
        (b"\x80\x04\x95", "a Python pickle"),
        (b"\0\0\x27\x0a" + bytes(90), "a shapefile"),
        (zipped({"links.csv": "a"}), "a ZIP archive"),
        (zipped({"word/document.xml": "a"}), "a Word document"),
        ("<!DOCTYPE html><html><br>", "a web page"),
        ("<kml/>", "a KML map"),
        ("<topology/>", "XML with the root <topology>"),
        ("// x\ndigraph G {\n graph [a=1]\n a -> b }", "a Graphviz"),
        ("*Vertices 2\n1 a\n2 b\n*Edges\n1 2", "a Pajek network"),
        ("nodes:\n  - a\n", "YAML"),
        ('{"Edfa": [], "Fiber": []}', "GNPy's equipment library"),
        ('{"gnpy-path-computation:responses": {}}', "a response of GNPy"),
        ('{"a": 1}', 'JSON with the keys "a"'),
        ('[{"source": 1}]', "a JSON list"),
        ("// x\n{}", "JSON with comments"),
    ],
    ids=range(16),
)
def test_a_kind_that_is_not_read_is_named(wdm, content, kind):
    run = wdm("info", put("file", content))
    assert (run.status, f"file: this is {kind}" in run.err) == (2, True)


def test_help_names_every_format(wdm):
    said = " ".join((wdm("plan --help").out + wdm("convert --help").out).replace("│", " ").split())
    assert [each.name for each in FORMATS if each.name not in said] == []
    assert [output.suffix for each in FORMATS for output in each.outputs if output.suffix not in said] == []


@pytest.mark.parametrize(
    "text",
    [
        lambda: "graph [ " + "a [ " * 100_000,
        lambda: "graph [ " + "node [ " * 200_001,
        lambda: '{"nodes": ' + "[" * 100_000,
        lambda: '{"links": [' + '{"target":0},' * 500_001,
        lambda: '{"links": [], "nodes": [' + "0," * 200_000 + "0]}",
        lambda: "<gexf>" + "<node " * 200_001,
        lambda: "<network><layer>" + "<link " * 500_001,
        lambda: "1 2\n" * 1_000_001,
    ],
    ids=range(8),
)
def test_input_past_a_limit_is_refused(text):
    with pytest.raises(InputError, match="over the limit"):
        read_network(put("net", text()))


def damaged_bytes(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 3)):
        at, other = chance.randrange(len(data) + 1), chance.randrange(len(data) + 1)
        odd = chance.choice([b"", b'"', b"[", b"]", b"-", b"\n", b" ", b"\xff", b"1e999", b"9" * 40, b"&#0;", b"\t"])
        data[at : at + chance.choice([0, 1, 1, 4, 40])] = chance.choice([odd, data[other : other + 12]])
    return bytes(data)


def damaged_json(data, chance):
    """Still JSON, but with a value of another type, or without a key."""
    top = parent = json.loads(data)
    while True:
        key = chance.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
        if not (isinstance(parent[key], dict | list) and parent[key]) or chance.random() < 0.2:
            break
        parent = parent[key]
    parent[key] = chance.choice(
        [None, [], {}, [None], [[1]], {"id": []}, "", "x", -1, 1e308, 10**400, True, parent[key]]
    )
    if chance.random() < 0.2:
        del parent[key]
    return json.dumps(top).encode()


def damaged_member(data, chance):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = chance.choice([name for name in members if name == "content.xml" or name.startswith("xl/")])
    return zipped(members | {name: damaged_bytes(members[name], chance)})


SEEDS = {name: text.encode() for name, text in TEXTS.items()} | {"requests": json.dumps(REQUESTS).encode()}
SEEDS |= {path.name: path.read_bytes() for path in BOOKS.glob("backbone.*")}
SEEDS |= {name: (CASES / name / "net.xlsx").read_bytes() for name in ("gnpy-east-west", "gnpy-service-sheet")}


@pytest.mark.parametrize("name", SEEDS)
def test_a_damaged_file_raises_only_input_errors(name, rounds=25):
    chance, data = random.Random(name), SEEDS[name]
    ways = [damaged_bytes] + [damaged_json] * data.startswith(b"{") + [damaged_member] * data.startswith(b"PK")
    network, read = read_network(put("net", TEXTS["GNPy"])), 0
    for _ in range(rounds // 5 if name.endswith(".xls") else rounds):
        file = put("damaged", chance.choice(ways)(data, chance))
        with suppress(InputError):
            read_inputs(network, file) if name == "requests" else read_inputs(file)
            read += 1
    assert read < rounds and read_file(put("whole", data), "links")
