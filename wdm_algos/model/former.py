"""The constructors and pickles of earlier releases, as a thin layer over the present fields."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias, TypeVar

from wdm_algos.model.demands import Demands
from wdm_algos.model.installed import InstalledBase

Class = TypeVar("Class", bound=type)
Fields: TypeAlias = dict[str, Any]

SERVICE_ARGUMENTS = (
    *("ids", "demand_ids", "source", "target", "protection", "disjoint", "tunable", "given", "given_by_nodes"),
    *("kept_fiber", "kept_wavelength", "max_hops", "admissible", "kept_reason", "columns", "file", "rows"),
    *("reach_km", "kept_renewed", "slots", "modes", "mode", "demand_gbps", "link_noise"),
)
_INSTALLED = {
    "kept_fiber": "fiber",
    "kept_wavelength": "wavelength",
    "kept_renewed": "renewed",
    "kept_reason": "reasons",
}


def accepting(present: Callable[[Fields], Fields], positional: Sequence[str] = ()) -> Callable[[Class], Class]:
    """For a dataclass. `present` turns the arguments of any release, or the state in its pickles, into today's."""

    def decorate(cls: Any) -> Any:
        own_init = cls.__init__

        def init(self: Any, *values: Any, **named: Any) -> None:
            if values:
                bound = signature.bind(self, *values, **named).arguments
                named = {name: bound[name] for name in positional if name in bound} | bound.get("fields", {})
            own_init(self, **present(named))

        kind = inspect.Parameter
        parameters = [kind(name, kind.POSITIONAL_OR_KEYWORD, default=None) for name in positional]
        signature = inspect.Signature(
            [kind("self", kind.POSITIONAL_ONLY), *parameters, kind("fields", kind.VAR_KEYWORD)]
        )
        init.__signature__ = signature  # type: ignore[attr-defined]
        cls.__init__ = init
        cls.__setstate__ = lambda self, state: self.__dict__.update(present(dict(state)))
        return cls

    return decorate


def present_services(fields: Fields) -> Fields:
    """A former field that is given replaces its part of `installed` or `demands`, as `dataclasses.replace` needs."""
    fields.pop("link_noise", None)  # it follows from the modes, the links and the options: see `optics.line`
    if kept := {new: fields.pop(old) for old, new in _INSTALLED.items() if old in fields}:
        fields["installed"] = replace(fields["installed"], **kept) if "installed" in fields else InstalledBase(**kept)
    if fields.keys() & {"demand_ids", "demand_gbps"}:
        if (before := fields.get("demands")) is not None:
            fields.setdefault("demand_ids", [before.ids[demand] for demand in before.first.tolist()])
            fields.setdefault("demand_gbps", None if before.gbps is None else before.gbps[before.first])
        fields["demands"] = Demands.named(fields.pop("demand_ids"), fields.pop("demand_gbps", None))
    return fields
