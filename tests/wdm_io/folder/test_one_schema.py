"""A folder of plans of every kind is one set of tables, each of which says what it holds and is input again."""

import json
import runpy
import shutil
from dataclasses import replace
from functools import partial

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from python_calamine import load_workbook

import wdm as api
from tests.builders import SHARED
from tests.groomed import groomed_plan
from tests.helpers import ROOT, put, rows
from tests.wdm_io.folder.test_priced_folder import change
from wdm_io.folder.write import write_folder
from wdm_io.schema.plans import PLAN_TABLES

FIXTURES = ROOT / "tests/fixtures"
# A square with a diagonal. The shortest paths are A>B>C and B>C>D.
LINKS = {"link_id": ["ab", "bc", "cd", "da", "ac"], "source": [*"ABCDA"], "target": [*"BCDAC"]}
LINKS |= {"length_km": [100, 200, 300, 450, 500]}
NODES = {"node_id": [*"ABCD"], "longitude": [1, 2, 2, 1], "latitude": [50, 50, 51, 51]}
ENDS = {"service_id": ["x", "y"], "source": ["A", "B"], "target": ["C", "D"]}
COUNTED, IN_GBPS = ENDS | {"count": [2, 1]}, ENDS | {"demand": [650, 100]}
CLIENTS = ENDS | {"demand": [650, None], "client": [None, "10GE"], "count": [None, 3]}
KINDS = ("plain", "flexible", "priced", "systems", "equipped", "clients", "directed", "design", "ring", "gnpy")


def planned(services=COUNTED, links=LINKS, **options):
    return api.plan(api.read(links, services, node_table=NODES), iterations=0, routing="shortest", **options)


@pytest.fixture(scope="module")
def plans(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plans")
    results = {
        "plain": planned(),
        "flexible": planned(grid="flex", slots=3),
        "priced": planned(prices="example"),
        "systems": planned(systems={"system": ["eight"], "wavelengths": [8], "cost": [5]}),
        "equipped": planned(IN_GBPS, equipment="openzr"),
        "clients": planned(CLIENTS, equipment="openzr", prices="example"),
        "directed": planned(directed=True),
        "design": api.design(routers=4, transceivers=1, ports=8, iterations=1),
        "ring": api.ring(api.read(api.ring_network(4), {"source": [0, 2], "target": [2, 0]}), name="my ring"),
        "gnpy": api.load(FIXTURES / "plan-on-gnpy-line"),
    }
    for kind in KINDS:
        api.write(results[kind], folder / kind, report=False)
    return folder


def id_in(folder):
    return json.loads((folder / "summary.json").read_text())["plan_id"]


def assert_described(file):
    schema = pq.read_schema(file)
    listed = json.loads(schema.metadata[b"columns"])
    assert "plan_id" in schema.names
    for field in schema:
        own = {key.decode(): value.decode() for key, value in field.metadata.items()}
        assert own == listed[field.name]
        assert own["description"].endswith(".") and "user's own" not in own["description"], (file, field.name)
        if field.name.endswith(("_km", "_ghz", "_thz", "_ms", "_db", "gbps", "cost", "watts")):
            assert own["unit"], (file, field.name)


@pytest.mark.parametrize("name", PLAN_TABLES)
def test_one_query_runs_over_plans_of_every_kind(plans, name):
    files = list(plans.glob(f"*/{name}.parquet"))
    schemas = [pq.read_schema(file) for file in files]
    assert all(schema.equals(schemas[0], check_metadata=True) for schema in schemas)
    assert_described(files[0])
    found = duckdb.sql(f"FROM '{plans}/*/{name}.parquet'").fetchall()
    ids = [id_in(file.parent) for file in files for _ in range(pq.read_metadata(file).num_rows)]
    assert sorted(row[schemas[0].names.index("plan_id")] for row in found) == sorted(ids)
    assert len(files) == len(KINDS) or PLAN_TABLES[name].only


def test_ghz_compare_where_counts_do_not(plans):
    """All three services cross bc: one wavelength of 50 GHz each, or three slots of 12.5 GHz. A fiber has 4,800 GHz."""
    query = f"SELECT plan_id, channels, channels_ghz, capacity_ghz, free_ghz FROM '{plans}/*/links.parquet'"
    found = {own: rest for own, *rest in duckdb.sql(f"{query} WHERE link_id = 'bc'").fetchall()}
    assert found[id_in(plans / "plain")] == [3, 150, 4800, 4650]
    assert found[id_in(plans / "flexible")] == [9, 112.5, 4800, 4687.5]
    assert found[id_in(plans / "directed")] == [3, 150, 9600, 9450]
    for name in ("services", "hops", "channels"):
        assert {row["width_ghz"] for row in rows(plans / "flexible", name)} == {37.5}
    assert rows(plans / "flexible", "summary")[0]["channels_ghz"] == 6 * 37.5
    assert {row["wavelengths_ghz"] for row in rows(plans / "systems", "fibers")} == {400}


@pytest.mark.parametrize("kind", KINDS)
def test_the_summary_table_has_every_figure_and_the_folder_is_valid(plans, kind):
    (row,) = pq.read_table(plans / kind / "summary.parquet").to_pylist()
    summary = json.loads((plans / kind / "summary.json").read_text())
    figures = {key: value for key, value in summary.items() if not isinstance(value, list | dict) and value != ""}
    assert row.items() >= figures.items()
    assert json.loads(row["options_json"]).items() <= summary["options"].items()
    assert api.verify(plans / kind).faults == []
    demands = rows(plans / kind, "demands")
    for name in ("gbps_asked", "gbps_carried"):
        assert sum(each[name] or 0 for each in demands) == summary.get(name, 0)
    if (checker := SHARED / "tools/check_plan.py").exists():
        assert runpy.run_path(str(checker))["Check"](plans / kind).faults == []


def test_what_does_not_apply_is_null(plans):
    (summary,), service = rows(plans / "plain", "summary"), rows(plans / "plain", "services")[0]
    assert [summary[name] for name in ("cost", "clients", "adms", "oxcs")] == [None] * 4
    assert [service[name] for name in ("mode", "gbps", "client_count", "source_router")] == [None] * 4
    assert service["kept"] is False  # or WHERE NOT kept would lose the plan's rows


def test_demands_count_services_and_clients_once(tmp_path):
    write_folder(groomed_plan(), tmp_path)
    names = ("demand_id", "status", "services", "clients", "clients_blocked", "gbps_asked", "gbps_carried", "cost")
    assert [tuple(row[name] for name in names) for row in rows(tmp_path, "demands")] == [
        ("plain", "planned", 1, 0, 0, 60, 60, 6),
        ("gold", "planned", 0, 1, 0, 10, 10, 0),
        ("d", "planned", 0, 2, 0, 20, 20, 0),
        ("big", "planned", 0, 1, 0, 100, 100, 0),
        ("huge", "blocked", 0, 1, 1, 800, 0, 0),
    ]


def test_a_demand_may_be_carried_in_part_or_have_several_ends():
    """ab has room for two of the three, and the line has no backup to offer."""
    line = {"source": ["A", "B"], "target": ["B", "C"], "wavelengths": [2, 9], "fibers": [1, 1]}
    services = {"demand_id": ["p", "u", "u"], "source": [*"ABC"], "target": [*"BCB"], "count": [3, 1, 1]}
    services |= {"service_id": [*"pqr"], "protection": ["none", "none", "dedicated"]}
    demands = api.plan(api.read(line, services), iterations=0, allow_unprotected=True).tables["demands"]
    names = ["demand_id", "source", "protection", "status", "planned", "unprotected", "blocked", "width_ghz"]
    assert [tuple(row.values()) for row in demands.select(names).to_pylist()] == [
        ("p", "A", "none", "partial", 2, 0, 1, 100),
        ("u", None, None, "unprotected", 1, 1, 0, 100),
    ]


def test_the_id_follows_from_the_input_and_options_alone(wdm, plans):
    def id_of(folder, flags="", km=80, cost=1):
        links = put(f"{folder}/{folder}.csv", f"source,target,length_km\nA,B,{km}\n")
        modes = put(f"{folder}/modes-{folder}.csv", f"mode,gbps,width_ghz,cost\nm,100,50,{cost}\n")
        run = wdm(f"plan {links} --equipment {modes} --all-pairs 1 --no-report --json -o {folder}/plan {flags}")
        return json.loads(run.out)["plan_id"]

    assert id_of("here") == id_of("there")
    assert len({id_of("a"), id_of("b", "--seed 1"), id_of("c", km=81), id_of("d", cost=2)}) == 4
    assert id_of("e", "--name Q3") == api.load("e/plan").plan_id == "Q3"
    assert len({id_in(plans / kind) for kind in KINDS}) == len(KINDS)
    assert id_in(plans / "ring") == "my ring"
    # Another result for the same question has the same id.
    result = planned()
    shifted = api.Result(replace(result.plan, wavelength=result.plan.wavelength + 1))
    assert shifted.plan_id == result.plan_id == id_in(plans / "plain")


@pytest.mark.parametrize("name", ["", " ", "a\nb", "x" * 201, 7])
def test_a_name_is_one_line_of_text(name):
    with pytest.raises(api.InputError, match="name cannot be"):
        api.Options(name=name)


def test_years_restorations_and_availabilities_have_ids_and_descriptions(plans, tmp_path):
    grow = partial(api.grow, api.read(LINKS, COUNTED), years=1, iterations=0, wavelengths=3, report=False)
    grown = grow(growth=100, name="g", output=tmp_path / "grown")
    assert grown.tables["years"]["plan_id"].to_pylist() == ["g-year-0", "g-year-1"]
    assert set(grown.tables["upgrades"]["plan_id"].to_pylist()) == {id_in(tmp_path / "grown/year-1")}
    assert len({result.plan_id for growth in (0, 1) for result in grow(growth=growth).results}) == 4
    api.restore(plans / "clients", fail=["bc"], iterations=0, output=tmp_path / "restored")
    api.availability(plans / "clients", output=tmp_path / "available")
    for file in tmp_path.glob("*/*.parquet"):
        assert_described(file)
        if file.parent.name != "grown":
            assert {*pq.read_table(file)["plan_id"].to_pylist(), id_in(file.parent)} == {id_in(plans / "clients")}


@pytest.mark.parametrize("form", ["parquet", "csv", "arrow"])
def test_the_tables_are_input_again_without_a_word_on_their_further_columns(plans, tmp_path, form):
    def table(kind, name):
        file = plans / kind / f"{name}.parquet"
        if form == "csv" and not (tmp_path / kind).exists():
            api.export(plans / kind, tmp_path / kind, "csv")
        return {"parquet": file, "csv": tmp_path / kind / f"{name}.csv", "arrow": pq.read_table(file)}[form]

    def task(kind, services="services", **options):
        problem = api.read(table(kind, "links"), table(kind, services))
        found = problem.task(api.Options(strict=True, **options))
        assert problem.unread == []
        return found

    plain = task("plain")
    assert (plain.services.ids, plain.services.slots, plain.services.columns) == (["x#1", "x#2", "y"], None, {})
    assert (plain.options.grid, plain.services.modes) == ("fixed", ())
    assert [(link.id, link.attributes) for link in plain.network.links] == [(name, {}) for name in LINKS["link_id"]]
    assert task("flexible", grid="flex").services.slots.tolist() == [3] * 3
    assert task("equipped", equipment="openzr").services.demands.gbps.tolist() == [650, 100]
    assert task("clients", "clients", equipment="openzr").services.ids == ["y#1", "y#2", "y#3"]
    modes = api.catalogue(table("equipped", "modes"))
    assert (modes["modes"], modes["warnings"]) == (api.catalogue("openzr")["modes"], [])
    with pytest.raises(api.InputError, match="only sums up its services"):
        api.read(LINKS, table("plain", "demands"))


def test_a_width_counts_without_the_slots_and_a_users_columns_are_still_reported(plans):
    services = pq.read_table(plans / "plain/services.parquet").drop_columns("slots")
    problem = api.read(LINKS, services.append_column("customer", pa.array([*"abc"])))
    assert problem.task(api.Options(grid="flex")).services.slots.tolist() == [4] * 3  # 50 GHz
    assert [entry["name"] for entry in problem.unread] == ["customer"]
    own = api.read(LINKS | {"plan_id": [*"vwxyz"]}).network.links[0]
    assert (own.id, own.attributes) == ("ab", {"plan_id": "v"})


def test_a_map_is_input_again_even_with_dark_links(plans, tmp_path):
    api.export(plans / "systems", tmp_path / "map.geojson")
    features = json.loads((tmp_path / "map.geojson").read_text())["features"]
    assert {each["properties"]["plan_id"] for each in features} == {id_in(plans / "systems")}
    assert 0 in [each["properties"].get("fibers") for each in features]
    unread = [entry["name"] for entry in api.read(tmp_path / "map.geojson").unread]
    assert [name for name in unread if name == "plan_id" or name.endswith("_ghz")] == []


def test_a_programs_own_columns_and_tables_displace_none(tmp_path):
    plan = planned().plan
    services = replace(plan.services, columns={"owner": [*"abc"], "cost": ["low"] * 3})
    write_folder(replace(plan, services=services, tables={"demands": {"mine": [1]}}), tmp_path)
    assert rows(tmp_path, "input_demands") == [{"mine": 1}]
    names = pq.read_schema(tmp_path / "services.parquet").names
    assert names == [*PLAN_TABLES["services"].by_name, "owner", "input_cost"]
    assert api.verify(tmp_path).faults == []


@pytest.mark.parametrize("kind", ["plain", "clients"])
def test_a_workbook_has_no_empty_column(plans, tmp_path, kind):
    api.export(plans / kind, tmp_path / "plan.xlsx")
    book = load_workbook(tmp_path / "plan.xlsx")
    assert ["Plan id", id_in(plans / kind)] in book.get_sheet_by_name("Summary").to_python()
    for sheet in ("Services", "Links", "Sites"):
        columns = zip(*book.get_sheet_by_name(sheet).to_python(), strict=True)
        assert [heading for heading, *cells in columns if set(cells) == {""}] == []


@pytest.mark.parametrize(
    ("kind", "table", "values", "fault"),
    [
        ("plain", "demands", {"planned": 1}, "demands.parquet, row 1: planned is 1 and should be 2"),
        ("plain", "summary", {"channels": 7}, "summary.parquet, row 1: channels is 7 and should be 6"),
        ("plain", "links", {"free_ghz": 1.0}, "links.parquet, row 1: free_ghz is 1.0 and should be 4700.0"),
        ("plain", "services", {"cost": 1.0}, "services.parquet, row 1: cost is 1.0 and should be empty"),
        ("ring", "adms", {"plan_id": "other"}, 'adms.parquet, row 1: plan_id is "other" and should be "my ring"'),
        ("systems", "systems", {"wavelengths_ghz": 1.0}, "wavelengths_ghz is 1.0 and should be 400.0"),
        ("plain", "demands", None, "demands.parquet: the file is missing"),
        ("plain", "summary", None, "summary.parquet: the file is missing"),
    ],
)
def test_verify_checks_the_further_tables_and_columns(plans, tmp_path, kind, table, values, fault):
    file = shutil.copytree(plans / kind, tmp_path / "plan") / f"{table}.parquet"
    change(file, 0, **values) if values else file.unlink()
    (found,) = api.verify(tmp_path / "plan").faults
    assert fault in found


@pytest.mark.parametrize("version", range(1, 7))
def test_a_stored_folder_is_valid_and_written_again_with_its_columns_as_they_were(plans, tmp_path, version):
    old = FIXTURES / f"plan-format-{version}"
    api.write(api.load(old), tmp_path, report=False)
    assert api.verify(old).faults == api.verify(tmp_path).faults == []
    for file in (file for file in old.glob("*.parquet") if file.stem != "summary"):
        before = pq.read_table(file)
        assert pq.read_table(tmp_path / file.name, columns=before.column_names).equals(before), file.name
    assert pq.read_schema(tmp_path / "services.parquet") == pq.read_schema(plans / "plain/services.parquet")
