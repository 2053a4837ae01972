"""The elements of a GNPy topology as the parts of a line."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from wdm_algos.errors import InputError
from wdm_io.formats.attributes import name_of
from wdm_io.formats.gnpy import element_kind
from wdm_io.formats.gnpy.own_names import amplifier_of, is_span
from wdm_io.formats.json_text import inner, objects
from wdm_io.raw.document import Data
from wdm_io.raw.line import USUAL_DB_PER_KM, Amplifier, Fiber, Joint, Part
from wdm_io.raw.text import quoted
from wdm_io.raw.values import amount, located

AMPLIFIERS = ("Edfa", "Multiband_amplifier")
_KM = {"km": 1.0, "m": 0.001}
_MOST_DB = 100  # of one connector, attenuator or joint


def place_of(uid: object) -> str:
    return f"element {quoted(uid)}"


def parts_of(elements: Iterable[Data]) -> Iterator[Part]:
    for element in elements:
        kind, variety, params = element_kind(element), name_of(element.get("type_variety")), inner(element, "params")
        with located("", place_of(element["uid"])):
            if kind.endswith("Fiber"):
                yield _fiber(params, variety)._replace(is_span=is_span(name_of(element["uid"])))
            elif kind == "Fused":
                yield Joint() if (db := loss_in(params.get("loss"), "loss")) is None else Joint(db)
            elif kind in AMPLIFIERS:
                yield Amplifier(variety, own.noise_figure_db if (own := amplifier_of(variety)) else None)


def is_beyond_spans(parts: Sequence[Part]) -> bool:
    """Whether the line is more than a booster and spans. A joint at a ROADM tells GNPy to put no amplifier there."""
    shape = "".join(type(part).__name__[0] for part in parts)
    is_open = shape.startswith("J") or shape.endswith("J")
    return "F" not in shape or is_open or "AA" in shape.replace("J", "") or "AJ" in shape


def loss_in(value: Any, name: str) -> float | None:
    if value in (None, [None], ""):
        return None
    if (db := amount(name_of(value).replace(",", "."), name, ".")) > _MOST_DB:
        raise InputError(f"{name} is {db:g}", f"Give a loss from 0 to {_MOST_DB} dB.")
    return db


def loss_coefficient(params: Data) -> float:
    """In dB/km, or 0 where none is stated. Of losses by frequency, in either form, the highest counts."""
    given = params.get("loss_coef")
    if isinstance(given, dict):
        given = given.get("value", given.get("loss_coef_value"))
    elif "loss_coef_per_frequency" in params:
        given = [each.get("loss_coef_value") for each in objects(params, "loss_coef_per_frequency")]
    values = filter(None, map(name_of, given if isinstance(given, list) else [given]))
    return max((amount(value, "loss_coef", ".") for value in values), default=0.0)


def _fiber(params: Data, kind: str) -> Fiber:
    unit = name_of(params.get("length_units", "km")).rpartition(":")[2]
    if params.get("length") is None or unit not in _KM:
        raise InputError("the fiber has no length in km or m", 'Give its params a "length" and "length_units".')
    km = round(amount(name_of(params["length"]), "length", ".") * _KM[unit], 9)
    con_in, con_out, pad, total = (
        loss_in(params.get(key), key) for key in ("con_in", "con_out", "att_in", "total_loss")
    )
    lumped = sum(loss_in(each.get("loss"), "a lumped loss") or 0 for each in objects(params, "lumped_losses"))
    return Fiber(km, loss_coefficient(params) or USUAL_DB_PER_KM, kind, con_in, con_out, pad or 0.0, lumped, total)
