"""A plan's id, which follows from what was asked: not from paths, times or the result."""

import hashlib
import json
from collections.abc import Mapping, Set
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from operator import itemgetter
from typing import Any, cast

import numpy as np

from wdm_algos.model.network import Link, Network, Node
from wdm_algos.model.options import Options
from wdm_algos.model.plan import Plan
from wdm_algos.model.services import Services

_DIGITS = 16  # 64 bits: among a million plans, two share an id by chance once in 37 million times
# Where the input was read, and what it holds that planning ignores. A network may be named after its file.
_IGNORED: dict[type, tuple[str, ...]] = {
    Network: ("name", "attributes", "document", "line_model"),
    Node: ("attributes",),
    Link: ("attributes",),
    Services: ("file", "rows"),
}
# Options that name a file. What was read from it stands in the network or the services.
_FILES = ("equipment", "line_library", "sim_params", "prices", "systems")


def id_for(options: Options, *asked: Any) -> str:
    """`asked` is the rest of what a job starts from: objects of the model, and plain values."""
    if options.name is not None:
        return options.name
    text = json.dumps([options, *asked], default=_plain, check_circular=False)
    return hashlib.sha256(text.encode()).hexdigest()[:_DIGITS]


def plan_id(plan: Plan) -> str:
    """A plan from before ids, or one that was built by hand, has only itself to tell what was asked."""
    return plan.id or id_for(plan.options, plan.network, plan.services, plan.clients)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype != object:
        return [value.shape, hashlib.sha256(np.ascontiguousarray(value).data).hexdigest()]
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if is_dataclass(value):
        return _stated_fields(value)
    if isinstance(value, Set):
        return sorted(value)
    return str(value)


def _stated_fields(value: Any) -> dict[str, Any]:
    """Those at their default are left out, so that a field which a later version adds changes no id."""
    stated, kind = {}, cast(type, type(value))
    for name, default in _defaults(kind):
        if (own := getattr(value, name)) is not default and (isinstance(own, np.ndarray) or own != default):
            stated[name] = sorted(own.items(), key=itemgetter(0)) if isinstance(own, Mapping) else own
    return stated | {name: True for name in _FILES if name in stated} if isinstance(value, Options) else stated


@cache
def _defaults(kind: type) -> list[tuple[str, Any]]:
    listed = (each for each in fields(kind) if each.name not in _IGNORED.get(kind, ()))
    return [(each.name, each.default if each.default_factory is MISSING else each.default_factory()) for each in listed]
