"""A study whose figures follow from reasoning.

Three leaves hang on a hub, with a service between each two. Every link carries two of the three services, so one
wavelength carries one service, two wavelengths carry all with one converter, and three need no converter.
"""

from pathlib import Path

import pyarrow.parquet as pq

from tests.helpers import put, rows

STAR = "source,target\nhub,A\nhub,B\nhub,C\n"
TRIANGLE = "source,target\nA,B\nB,C\nC,A\n"
CASE = '[[case]]\nnetwork = "star.csv"\nservices = "triangle.csv"\n'
BLOCKED_AND_CONVERTERS = {1: (2, 0), 2: (0, 1), 3: (0, 0)}


def star_study(grid="wavelengths = [2, 3]\nseed = [0, 1, 2]", options="", cases=CASE, home="."):
    put(Path(home, "star.csv"), STAR)
    put(Path(home, "triangle.csv"), TRIANGLE)
    return put(Path(home, "study.toml"), f"{cases}\n[options]\nfibers = 1\n{options}\n[grid]\n{grid}\n")


def assert_right(folder, runs):
    results = rows(folder, "results")
    assert len(results) == runs
    for row in results:
        assert (row["status"], row["error"]) == ("ok", None)
        assert (row["blocked"], row["converters"]) == BLOCKED_AND_CONVERTERS[row["wavelengths"]]
        assert len(rows(Path(folder, row["folder"]), "converters")) == row["converters"]
    results = pq.read_table(Path(folder, "results.parquet"))
    ids = [pq.read_table(Path(folder, run, "summary.parquet"))["plan_id"][0] for run in results["folder"].to_pylist()]
    assert list(results["plan_id"]) == ids and len(set(ids)) == len(ids)
    assert results.schema.field("seconds").metadata[b"unit"] == b"s"


def timeless(folder):
    """Every table of a study, but for the seconds."""
    tables = {path.relative_to(folder): pq.read_table(path) for path in Path(folder).rglob("*.parquet")}
    return {
        path: table.select([name for name in table.column_names if not name.startswith("seconds")])
        for path, table in tables.items()
    }
