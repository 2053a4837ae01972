"""Very long names are cut in every line of the terminal, and stay whole in files and in JSON."""

import json
import os

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.helpers import put, rows
from wdm_io.raw.text import legible


@pytest.mark.parametrize("tail", ["x" * 3000, " of a long name" * 200], ids=["one word", "many words"])
def test_no_command_shows_a_long_name_whole(wdm, tail):
    def write(name, text):
        put(name, text.replace("~", tail))

    def run(line, status=0):
        done = wdm(line)
        assert done.status == status, done.err
        assert tail[:100] not in done.out + done.err, line
        return done.out + done.err

    links = "".join(f"{a}{b}~,{a}~,{b}~,300,1,duct{a}~,1\n" for a, b in ("AB", "BC", "CD", "DA", "DE"))
    write("links.csv", f"link_id,source,target,length_km,fibers,srlg,other~\n{links}")
    write("services.csv", "service_id,source,target,demand,more~\none~,A~,C~,800,1\ntwo~,B~,E~,400,1\n")
    write("wrong.csv", "source,target\nA~,Z~\n")
    write("modes.csv", "mode,gbps,width_ghz,reach_km,gbaud,osnr_db\nfast~,400,75,400,60,15\n")
    nodes = "".join(f'node [ id {at} label "{name}~" ]' for at, name in enumerate("AB"))
    write("named.gml", f'graph [ name "net~" {nodes} edge [ source 0 target 1 ] ]')
    write("study.toml", '[[case]]\nnetwork = "links.csv"\nservices = "wrong.csv"\n')
    plan = "plan links.csv --services services.csv --no-report"
    assert f"A{tail[:70]}" in run(f"{plan} --channel-rate 400 --reach-km 400 -o plain")
    assert f"fast{tail[:70]}" in run(f"{plan} --equipment modes.csv --protection shared -o lit", 3)
    assert "Advice" in run(f"{plan} --channel-rate 100 --wavelengths 2 -o full", 3)
    for name in ("links.csv --services services.csv", "services.csv", "modes.csv", "named.gml"):
        run(f"info {name}")
    for line in (
        "plan named.gml --all-pairs 1 -o named",
        "verify plain",
        "verify lit",
        "diff plain lit",
        "diff lit full",
        "diff plain named --all",
        "convert links.csv links.xml",
        "export plain -o plan.xlsx",
        "export lit --format gnpy -o gnpy",
        "compare links.csv --services services.csv --algorithms negotiate,wsa",
    ):
        run(line)
    write("ring.csv", "source,target\nA~,B~\nB~,C~\nC~,A~\n")
    ring = wdm("ring ring.csv --all-pairs 1 -o ring")
    assert ring.status == 0 and tail not in ring.out + ring.err
    run("plan links.csv --services wrong.csv -o wrong", 2)
    run("ring links.csv --all-pairs 1 -o wrong", 2)
    run(f"{plan} --channel-rate 400 --reach-km 100 -o short", 3)

    assert rows("plain", "nodes")[0]["node_id"] == f"A{tail}"
    assert json.loads(wdm("info links.csv --json").out)["bridges"] == [f"DE{tail}"]
    hops = pq.read_table("plain/hops.parquet")
    at = hops.column_names.index("wavelength")
    pq.write_table(hops.set_column(at, "wavelength", pa.array([999] * len(hops), pa.int32())), "plain/hops.parquet")
    assert "not offered" in run("verify plain", 1)


def test_paths_and_routes_stay_whole(tmp_path):
    folder = tmp_path / ("a" * 100) / ("b" * 100)
    route = ">".join(f"node{number}" for number in range(100))
    for line in (f"wdm export {folder}{os.sep}plan", route):
        assert legible(line) == line


def test_a_line_that_is_too_long_keeps_its_cause_and_its_cure():
    shown = legible(f"the cause is {'word ' * 100_000}. This is the cure.")
    assert len(shown) < 2100
    assert shown.startswith("the cause is") and shown.endswith("This is the cure.")
