"""The constructors and pickles of earlier releases, as a thin layer over the present fields."""

from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from inspect import Parameter, Signature
from operator import attrgetter
from typing import Any, TypeAlias

from wdm_algos.model.demands import Demands
from wdm_algos.model.installed import InstalledBase

Decorator: TypeAlias = Callable[[Any], Any]
Fields: TypeAlias = dict[str, Any]

SERVICE_ARGUMENTS = (
    *("ids", "demand_ids", "source", "target", "protection", "disjoint", "tunable", "given", "given_by_nodes"),
    *("kept_fiber", "kept_wavelength", "max_hops", "admissible", "kept_reason", "columns", "file", "rows"),
    *("reach_km", "kept_renewed", "slots", "modes", "mode", "demand_gbps", "link_noise"),
)
_INSTALLED = {
    "kept_fiber": "fiber",
    "kept_wavelength": "wavelength",
    "kept_renewed": "regenerated",
    "kept_reason": "reasons",
}


def accepting(present: Callable[[Fields], Fields], former: Sequence[str], positional: Sequence[str]) -> Decorator:
    """For a dataclass. `present` turns the arguments of any release, or the state in its pickles, into today's."""

    def decorate(cls: Any) -> Any:
        own_init, own_setstate = cls.__init__, getattr(cls, "__setstate__", _set_state)
        by_name = [name for name in (*(each.name for each in fields(cls)), *former) if name not in positional]
        signature = Signature(
            [
                *(Parameter(name, Parameter.POSITIONAL_OR_KEYWORD, default=...) for name in ("self", *positional)),
                *(Parameter(name, Parameter.KEYWORD_ONLY, default=...) for name in by_name),
            ]
        )

        def init(self: Any, *values: Any, **named: Any) -> None:
            if values:
                named = signature.bind(self, *values, **named).arguments
                del named["self"]
            own_init(self, **present(named))

        init.__signature__ = signature  # type: ignore[attr-defined]
        cls.__init__ = init
        cls.__setstate__ = lambda self, state: own_setstate(self, present(dict(state)))
        return cls

    return decorate


def _set_state(instance: Any, state: Fields) -> None:
    vars(instance).update(state)


def renaming(**new_names: str) -> Decorator:
    """For a dataclass whose fields had other names. Each keyword is one of those, and can still be given and read."""

    def present(given: Fields) -> Fields:
        former = {new: given.pop(old) for old, new in new_names.items() if old in given}
        return given | former

    def decorate(cls: Any) -> Any:
        for old, new in new_names.items():
            setattr(cls, old, property(attrgetter(new)))
        old_names = {new: old for old, new in new_names.items()}
        positional = [old_names.get(each.name, each.name) for each in fields(cls) if not each.kw_only]
        return accepting(present, list(new_names), positional)(cls)

    return decorate


def present_services(given: Fields) -> Fields:
    """A former field that is given replaces its part of `installed` or `demands`, as `dataclasses.replace` needs."""
    given = {"rules": {}, "group_disjoint": {}, "clients": {}} | given
    given.pop("link_noise", None)  # it follows from the modes, the links and the options: see `optics.line`
    if kept := {new: given.pop(old) for old, new in _INSTALLED.items() if old in given}:
        given["installed"] = replace(given["installed"], **kept) if "installed" in given else InstalledBase(**kept)
    if given.keys() & {"demand_ids", "demand_gbps"}:
        if (before := given.get("demands")) is not None:
            given.setdefault("demand_ids", [before.ids[demand] for demand in before.first.tolist()])
            given.setdefault("demand_gbps", None if before.gbps is None else before.gbps[before.first])
        given["demands"] = Demands.named(given.pop("demand_ids"), given.pop("demand_gbps", None))
    return given
