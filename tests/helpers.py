"""Small files for the tests, and ways to look into what was written."""

from pathlib import Path

import pyarrow.parquet as pq
from lxml import etree

from tests.builders import SHARED
from wdm_algos.model import Options
from wdm_io.folder.keeping import read_problem

DATA = SHARED / "data"
ROOT = Path(__file__).parents[1]
SQUARE = "link_id,source,target,wavelengths,length_km\nab,A,B,4,10\nbc,B,C,4,20\ncd,C,D,4,30\nda,D,A,4,45\n"


def put(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def graphml(body, keys="", edges="undirected"):
    """`keys` is "for:name:type ...", and each key's id is its name."""
    declared = "".join(
        '<key for="{0}" id="{1}" attr.name="{1}" attr.type="{2}"/>'.format(*key.split(":")) for key in keys.split()
    )
    graph = f'<graph edgedefault="{edges}">\n{body}\n</graph>'
    return f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{declared}{graph}</graphml>'


def nodes(names):
    return "".join(f'<node id="{name}"/>' for name in names)


def edge(ends, **data):
    items = "".join(f'<data key="{key}">{value}</data>' for key, value in data.items())
    return f'<edge source="{ends[0]}" target="{ends[1]}">{items}</edge>'


def native(links, demands="", paths=""):
    """Links are "AB BA", and named so in lower case. Demands and paths are in the format's own words."""
    names = sorted({node for link in links.split() for node in link[:2]})
    lines = "\n".join(f"{link.lower()} ( {link[0]} {link[1]} ) 0 0 0 0 ( )" for link in links.split())
    sections = (
        f"NODES ( {' '.join(names)} )\nLINKS (\n{lines}\n)\nDEMANDS (\n{demands}\n)\nADMISSIBLE_PATHS ( {paths} )"
    )
    return f"?SNDlib native format; type: network; version: 1.0\n{sections}\n"


def task(network, services=None, **options):
    return read_problem(network, services).task(Options(**options))


def rows(folder, name):
    """Without the plan's id, so that the rows of two plans can be compared."""
    table = pq.read_table(Path(folder, f"{name}.parquet"))
    return table.select([each for each in table.column_names if each != "plan_id"]).to_pylist()


def snapshot(folder):
    return {str(path.relative_to(folder)): path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


def elements(path, name):
    """Each node or edge of a GraphML file as its XML attributes, and its data by name."""
    root = etree.parse(str(path)).getroot()
    names = {key.get("id"): key.get("attr.name") for key in root.iter("{*}key")}
    return [
        (dict(each.attrib), {names[item.get("key")]: item.text for item in each.findall("{*}data")})
        for each in root.iter(f"{{*}}{name}")
    ]


def assert_valid(path, schema):
    etree.XMLSchema(etree.parse(str(DATA / "schemas" / schema))).assertValid(etree.parse(str(path)))
