"""Lines in several parts, and features that stand one a line."""

import json
from itertools import permutations, product

import pytest

from tests.helpers import put
from tests.wdm_io.formats.samples import CASES
from tests.wdm_io.reading import lengths, warned
from wdm_algos.errors import InputError
from wdm_io.formats.line_parts import ends_of
from wdm_io.problem import read_inputs

pytestmark = pytest.mark.usefixtures("wdm")
FEATURES = (CASES / "geojson-lines/cables.geojsonl").read_text().splitlines()
# A line that curls back, so that its ends are not its two farthest points.
CURL = [(0.0, 0.0), (3.0, 0.0), (3.0, 1.0), (0.0, 1.0)]


def test_parts_in_another_order():
    problem = read_inputs(CASES / "multiline-part-order/cables.geojson")
    assert sorted(lengths(problem)) == ["AlderBirch", "AlderCedar", "BirchCedar"]
    assert (round(sum(lengths(problem).values()), 1), warned(problem)) == (218.2, "")


@pytest.mark.parametrize(("gap", "sure"), [(0, True), (0.0003, True), (0.05, False)])
def test_any_order_and_direction_of_the_parts(gap, sure):
    """0.0003 degrees are 33 m, and 0.05 are 5.6 km."""
    parts = [[CURL[0], CURL[1]], [(3.0, gap), CURL[2]], [CURL[2], CURL[3]]]
    for order, turns in product(permutations(parts), product((1, -1), repeat=3)):
        ends = ends_of([part[::turn] for part, turn in zip(order, turns, strict=True)])
        assert ({ends.first, ends.last}, ends.sure) == ({CURL[0], CURL[3]}, sure)


def test_parts_that_agree_on_a_direction_keep_it():
    for points in (CURL, CURL[::-1]):
        for order in permutations([points[:2], points[1:3], points[2:]]):
            assert ends_of(order)[:2] == (points[0], points[3])


def test_a_branch_gets_a_warning():
    parts = [[[5, 52], [5.5, 52]], [[5.5, 52], [5.5, 52.1]], [[5.5, 52], [6, 52]]]
    line = {"type": "Feature", "id": "y", "geometry": {"type": "MultiLineString", "coordinates": parts}}
    problem = read_inputs(put("net", "\n".join([*FEATURES[:2], json.dumps(line)])))
    assert (list(lengths(problem)), 'branch or leave a gap: "y"' in warned(problem)) == (["AlderBirch"], True)


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(FEATURES),
        "\ufeff" + "\r\n\r\n".join(FEATURES),
        "".join(f"\x1e{line}\n" for line in FEATURES),
        "".join(f"\x1e{json.dumps(json.loads(line), indent=1)}\n" for line in FEATURES),
        f"[{','.join(FEATURES)}]",
        "\n".join(f'{{"type": "FeatureCollection", "features": [{line}]}}' for line in FEATURES),
    ],
    ids=["lines", "Windows", "RFC 8142", "RFC 8142, indented", "a list", "collections"],
)
def test_a_sequence_of_features(text):
    problem = read_inputs(put("net", text))
    assert (sorted(lengths(problem)), warned(problem)) == (["AlderBirch", "AlderCedar", "BirchCedar"], "")


@pytest.mark.parametrize(
    ("text", "message"),
    [("\n".join(FEATURES)[:-9], "line 6: the JSON is cut off"), ('{"source": 1}\n{"source": 2}', "JSON Lines")],
)
def test_other_sequences_are_named(text, message):
    with pytest.raises(InputError, match=message):
        read_inputs(put("net", text))
