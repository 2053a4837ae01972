"""`value` and `min_availability`, from each input through each way of planning to the folder and back."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import wdm as api
from tests.helpers import SQUARE, put, rows
from wdm_algos.model.traffic import traffic_of

MODES = {"mode": ["100G"], "gbps": [100], "width_ghz": [50]}
FAST = {"iterations": 0}
LIT = "service_id,source,target,working_path,wavelength,"


@pytest.fixture(autouse=True)
def network(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    put("net.csv", SQUARE.replace(",4,", ",16,"))


def read(services=None, lit=None, **keywords):
    return api.read("net.csv", services and put("s.csv", services), lit=lit and put("lit.csv", lit), **keywords)


def terms(result, table="services"):
    rows = result.tables[table].to_pylist()
    return {row[f"{table[:-1]}_id"]: (row.get("value"), row.get("min_availability")) for row in rows}


def saved(result, folder="out"):
    """The result as it is loaded again, which must be the same."""
    api.write(result, folder, report=False)
    assert api.verify(folder).faults == []
    loaded = api.load(folder)
    for before, after in zip(traffic_of(result.plan)[:3], traffic_of(loaded.plan)[:3], strict=True):
        assert np.array_equal(before, after)
    for table in {"services", "clients"} & set(result.tables):
        assert terms(loaded, table) == terms(result, table)
    return loaded


@pytest.mark.parametrize(
    "text",
    [
        "source,target,value,min_availability\nA,B,1500.5,0.9999\nA,C,,\nA,D,0,1\n",
        "source;target;Value (EUR);Required availability\nA;B;1.500,5;99,99 %\nA;C;n/a;-\nA;D;0;100%\n",
        "source,target,Value,Availability (%)\nA,B,1.5005e3,99.99\nA,C,,\nA,D,0,100\n",
    ],
)
def test_every_spelling_gives_the_same_figures(text):
    problem = read(text)
    assert problem.demands.select(["value", "min_availability"]).to_pydict() == {
        "value": [1500.5, None, 0],
        "min_availability": [0.9999, None, 1],
    }
    assert problem.warnings == problem.unread == []


@pytest.mark.parametrize(
    ("name", "cells", "warns"),
    [
        ("value", ["high", "low"], False),
        ("value", ["12", "ask sales"], True),
        ("value", ["100G", "400G"], True),
        ("min_availability", ["99.9% monthly", "99.9"], True),
        ("Availability", ["1", "0"], True),
        ("Service value", ["-5", "3"], True),
    ],
)
def test_a_column_that_holds_something_else_stays_unread(name, cells, warns):
    problem = api.read("net.csv", {"source": ["A", "A"], "target": ["B", "C"], name: cells})
    assert [entry["name"] for entry in problem.unread] == [name]
    assert bool(problem.warnings) == warns
    assert not {"value", "min_availability"} & set(problem.demands.column_names)


@pytest.mark.parametrize(
    ("name", "cell"),
    [*(("value", cell) for cell in ("-1", "inf", "1e300")), *(("min_availability", cell) for cell in ("5", "101%"))],
)
def test_a_number_out_of_range_is_an_error(name, cell):
    with pytest.raises(api.InputError, match=f"row 3: {name} is .*none={name}"):
        read(f"source,target,{name}\nA,B,1\nA,C,{cell}\n")


def test_a_value_is_a_size_only_where_the_user_says_so():
    text = "source,target,value\nA,B,3\n"
    assert any("demand=value" in note for note in read(text).notes)
    assert read(text).demands["demand"].to_pylist() == [None]
    sized = read(text, column="demand=value").demands
    assert sized["demand"].to_pylist() == [3]
    assert "value" not in sized.column_names
    assert read("source,target,fee\nA,B,3\n", column="value=fee").demands["value"].to_pylist() == [3]
    with pytest.raises(api.InputError, match='row 2: fee is "low"'):
        read("source,target,fee\nA,B,low\n", column="value=fee")


@pytest.mark.parametrize(
    ("size", "options"),
    [
        ("count", {}),
        ("count", {"routing": "dsp", "protected_share": 0.5}),
        ("demand", {"equipment": MODES, "demand_scale": 100}),
    ],
)
def test_each_service_of_a_row_gets_its_figures(size, options):
    text = f"id,source,target,{size},value,min_availability\nx,A,C,2,7,0.99\ny,B,C,1,,\n"
    loaded = saved(api.plan(read(text), **FAST, **options))
    found = terms(loaded)
    assert sum(name.startswith("x") for name in found) >= 2
    assert found == {name: (7, 0.99) if name.startswith("x") else (None, None) for name in found}
    again = api.read("net.csv", "out/services.parquet").demands
    assert again["value"].to_pylist() == [value for value, _ in found.values()]


def test_a_design_keeps_the_figures_of_its_services():
    """Each cross-connect has room for two of the six routers, so some of these need a link."""
    table = {"id": list("12345"), "source": list("AAAAA"), "target": list("BCDEF"), "value": [1, 2, 3, 4, 5]}
    found = terms(saved(api.design(services=table, ports=4, **FAST)))
    assert found == {name: (int(name), None) for name in found} != {}


def test_kept_services_keep_their_figures_unless_others_are_stated():
    first = "id,source,target,value,min_availability\na,A,B,1,0.9\nb,B,C,2,0.8\nc,C,D,3,\n"
    saved(api.plan(read(first), **FAST))
    lit = f"{LIT}value\nl,A,D,A>D,9,5\nb,B,C,B>C,1,20\n"
    problem = read("id,source,target,value\nn,A,C,4\na,A,B,10\nl,A,D,\n", lit, keep="out")
    assert terms(saved(api.plan(problem, retire=["bc"], **FAST), "next")) == {
        "a": (10, 0.9),
        "b": (20, 0.8),
        "c": (3, None),
        "l": (5, None),
        "n": (4, None),
    }


CLIENTS = "id,source,target,client,count,demand,value,min_availability\n"


def test_clients_have_the_figures_and_their_service_shows_the_sum():
    """The third client states no value, so it counts its 40 Gb/s."""
    text = f"{CLIENTS}x,A,B,10GE,2,,7,0.999\ny,A,B,40GE,1,,,\nplain,C,D,,,50,3,\n"
    loaded = saved(api.plan(read(text), equipment=MODES, **FAST))
    expected = {"x#1": (7, 0.999), "x#2": (7, 0.999), "y": (None, None)}
    assert terms(loaded, "clients") == expected
    assert terms(loaded) == {"plain": (3, None), "A-B/1": (54, None)}
    assert api.read("net.csv", "out/services.parquet").demands["value"].to_pylist() == [3, None]
    api.export(loaded, "out.xlsx")
    for source in ("out/clients.parquet", "out.xlsx"):
        assert api.read("net.csv", source).demands["value"].to_pylist() == [7, 7, None]

    kept = api.plan(read(f"{CLIENTS}y,A,B,40GE,1,,1,\n", keep="out"), equipment=MODES, **FAST)
    assert terms(kept, "clients") == expected | {"y": (1, None)}
    assert terms(kept)["A-B/1"] == (15, None)
    assert kept.summary["warnings"] == []


def test_the_figures_of_a_lit_service_go_to_its_clients():
    """Of 100, the named client has 40. The others share 60 as 10 to 10 to 40."""
    lit = f"{LIT}mode,clients,value,min_availability\nl,A,B,A>B,1,100G,2x10GE;40GE;bank,100,0.99\n"
    problem = read(f"{CLIENTS}bank,A,B,10GE,1,,40,0.9999\n", f"{lit}idle,C,D,C>D,1,100G,none,5,\n")
    result = api.plan(problem, equipment=MODES, **FAST)
    assert terms(saved(result), "clients") == {
        "bank": (40, 0.9999),
        "l/10GE#1": (10, 0.99),
        "l/10GE#2": (10, 0.99),
        "l/40GE#1": (40, 0.99),
    }
    assert terms(result) == {"l": (100, None), "idle": (0, None)}
    assert ['"idle"' in each and '"l"' not in each for each in result.summary["warnings"]] == [True]


@pytest.mark.parametrize(("name", "figure", "said"), [("value", -1.0, "cannot be"), ("value", 11.0, "should be 10")])
def test_verify_finds_a_changed_figure(name, figure, said):
    saved(api.plan(read(f"{CLIENTS}x,A,B,10GE,1,,,\n"), equipment=MODES, **FAST))
    table = pa.Table.from_pylist([row | {name: figure} for row in rows("out", "services")])
    pq.write_table(table, "out/services.parquet")
    assert any(said in fault for fault in api.verify("out").faults)


def test_the_commands_for_files_know_the_fields(wdm):
    put("s.csv", "source,target,count,Service value,SLA availability\nA,B,1,7,99.9%\n")
    assert wdm("convert s.csv s.parquet").status == 0
    assert pq.read_table("s.parquet").to_pylist()[0] == {
        **{"source": "A", "target": "B", "count": 1},
        **{"value": 7, "min_availability": 0.999},
    }
    assert '"value": "Service value"' in wdm("info s.csv --json").out
