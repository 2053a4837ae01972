"""The options of the command line as typed keywords, and errors that name those keywords."""

import ast
import functools
import inspect
import json
import re
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from itertools import pairwise
from os import PathLike
from typing import Any, Literal, ParamSpec, Protocol, SupportsIndex, TypeAlias, TypedDict, TypeVar, get_args

from wdm_algos.errors import InputError
from wdm_algos.model import Mode, Options
from wdm_algos.model.options import (
    BoundName,
    DisjointName,
    GridName,
    Grooming,
    LineName,
    LinkModel,
    Minimize,
    ProtectionName,
    RoutingName,
    Sharing,
)
from wdm_algos.own.task import AssignmentTask


class ArrowStream(Protocol):
    """A table of Arrow, pandas, Polars or DuckDB."""

    def __arrow_c_stream__(self, *arguments: Any, **keywords: Any) -> object: ...


AlgorithmName: TypeAlias = Literal[
    "negotiate", "exact", "two-step", "cfz", "wsa", "dpp", "spp-jwa", "spp-swa",
    "lpf", "mipf", "milpf", "fpr", "lpr", "apr", "aprr",
]  # fmt: skip
# "module:function" works too, but allowing any text here would keep a type checker from finding a misspelt name.
AssignFunction: TypeAlias = Callable[[AssignmentTask], Iterable[Iterable[SupportsIndex] | None]]
RingAlgorithmName: TypeAlias = Literal["exact", "least-interference", "iterative-merging"]
DesignAlgorithmName: TypeAlias = Literal["negotiate", "dpp", "spp-jwa", "spp-swa"]
TableLike: TypeAlias = ArrowStream | Mapping[str, Any]
Equipment: TypeAlias = Literal["openzr", "openroadm"] | str | PathLike[str] | Sequence[Mode] | TableLike


class SignalKeywords(TypedDict, total=False):
    """The options of the model of signal quality."""

    margin_db: float
    """What a segment's GSNR must have to spare above the OSNR that its mode needs."""
    noise_figure_db: float
    """The noise figure of every amplifier."""
    launch_dbm: float
    """The power into a span, for each 32 GBd."""
    span_km: float
    """The longest span between two amplifiers."""
    add_drop_osnr_db: float
    """The OSNR that adding and dropping a signal leave, for each segment."""
    spacing_ghz: float
    """The step between two wavelengths, or the width of a slot."""


class CompareKeywords(SignalKeywords, total=False):
    """The options that `plan` and `compare` have in common."""

    all_pairs: int | None
    """Plan this many services between every two nodes, in place of the problem's own."""
    channel_rate: float | None
    """The demand that one lightpath carries. With equipment, the Gb/s of each unit of a count."""
    demand_scale: float
    """A factor on every demand, and on every count of clients."""
    equipment: Equipment | None
    """The transceiver modes on offer: a built-in catalogue, a file, a table, or a list of `Mode`."""
    grooming: Grooming
    """With whom a client shares a service: nobody ("none"), clients of the same two nodes ("ends"), or any ("hubs")."""
    max_legs: int
    """With the grooming "hubs", the most services that one client rides in a row."""
    wavelengths: int
    """The wavelengths or slots of each fiber, on links that state none."""
    fibers: int | Literal["auto"]
    """The fiber pairs of each link that states none. "auto" installs as few as carry the services."""
    grid: GridName
    """The grid. "flex" has 384 slots of 12.5 GHz, and equipment implies it."""
    bands: str | Sequence[str]
    """The bands of links that state none, such as "C,L". The C band fills first."""
    line: LineName | None
    """Who computes signal quality. By default GNPy, if there is a line library and GNPy is found."""
    line_library: str | PathLike[str] | None
    """GNPy's library of amplifiers and ROADMs. By default the file of `equipment`, if it states amplifiers."""
    sim_params: str | PathLike[str] | None
    """GNPy's simulation parameters. By default, Raman scattering is on for two bands."""
    slots: int
    """The adjacent slots that a service takes, where it states none."""
    directed: bool
    """Whether lightpaths are one-way, so that a link's two directions are separate channels."""
    protection: ProtectionName
    """The protection of services that state none."""
    disjoint: DisjointName
    """What a service's two paths may not have in common, where it states nothing."""
    tunable: float
    """The share, from 0 to 1, of the protected services that get tunable transceivers."""
    allow_unprotected: bool
    """Whether to carry the working path alone where no disjoint pair of paths exists."""
    sharing: Sharing
    """What shared backups save first: converters with "auto", and channels with "max"."""
    routing: RoutingName
    """How the first routes are chosen."""
    protected_share: float | None
    """With the routing "dsp", the share of each demand that survives any one failure."""
    reroute: bool
    """Whether routes that the input gives may be changed."""
    max_km: float | None
    """The greatest length of a lightpath."""
    max_hops: int | None
    """The most links of a lightpath."""
    max_stretch: float | None
    """How many times as long as the shortest path a working path may be."""
    max_latency_ms: float | None
    """The longest one-way delay of a lightpath, for services that state none."""
    retire: str | Sequence[str]
    """Links or nodes to take out of use. Kept services that used them move."""
    demand_limits: bool
    """Whether working paths are held to SNDlib's maxPathLength and admissiblePaths."""
    reach_km: float | None
    """The longest way without a regenerator, for services that state none."""
    route_factor: float
    """A factor on the lengths that follow from coordinates."""
    max_converters: int | None
    """The most converters at a node that states none, regenerators included."""
    minimize: Minimize
    """What the plan has fewest of, once it carries all that it can."""
    prices: Literal["example"] | str | PathLike[str] | TableLike | None
    """A price list: "example", a file, a table, or a dict of items and their costs. It implies the aim "cost"."""
    systems: str | PathLike[str] | TableLike | None
    """A file or table of the WDM systems with which a fiber can be lit. It implies the aim "cost"."""
    max_fibers: int | None
    """The most fibers that are lit on a link which states no limit of its own."""
    link_model: LinkModel
    """Whether of two opposite demands the larger counts ("bidirected"), or they add up ("undirected")."""
    bound: BoundName
    """The lower bound on converters. "columns" is tighter, and only for small networks."""
    seed: int
    """Without a time limit, the same input and seed give the same plan."""
    iterations: int | None
    """The budget of the search. By default it follows the size of the problem."""
    time_limit: float | None
    """The seconds after which the search stops with its best valid plan."""
    strict: bool
    """Whether a warning about the input raises `InputError`."""


class PlanKeywords(CompareKeywords, total=False):
    """The options of `wdm plan`."""

    algorithm: AlgorithmName | AssignFunction
    """The algorithm that assigns wavelengths: one of ours, a function of your own, or "module:function"."""
    first_thz: float
    """The frequency of wavelength 1."""
    name: str | None
    """The `plan_id` in every table. By default it follows from the input and the options."""


P = ParamSpec("P")
R = TypeVar("R")
_OPTIONS = {each.name: each for each in fields(Options)}
_OF_OTHER_CALLS = (
    *("services", "lit", "keep", "drop_missing", "column", "twins", "node_table", "span_table"),
    *("algorithms", "own_routes", "format", "years", "growth", "first_year"),
    *("routers", "transceivers", "ports", "oxcs", "link_density", "nodes", "reverse", "jobs", "scheduler"),
    *("fail", "scenarios", "all", "cuts_per_1000_km", "repair_hours", "risk_table", "kind", "width_mm"),
)
_SWITCHES = ("drop_missing", "own_routes", "reverse", *(name for name in _OPTIONS if getattr(Options, name) is False))
_FLAG = "|".join(name.replace("_", "-") for name in (*_OPTIONS, *_OF_OTHER_CALLS))
_CHOICES = (
    AlgorithmName,
    BoundName,
    DisjointName,
    GridName,
    LineName,
    Minimize,
    ProtectionName,
    RoutingName,
    Sharing,
    LinkModel,
    Grooming,
)
_WORDS = "|".join(re.escape(word) for choices in _CHOICES for word in (*get_args(choices), "merge", "apart"))
_END = r"(?=[.,:;)]?(?:\s|$))"
# Text in double quotes is the user's own, and stays as it is.
_COMMAND_LINE = re.compile(
    rf"""(?<!\S)--column (?P<choice>"[^"=]+=[^"]*"|(?:'[^']*'|"'")+|[^\s='"]+=[^\s'"\\]+?{_END})|"[^"]*\""""
    rf"|(?<![^\s(])--(?P<flag>{_FLAG})(?: (?:(?P<number>-?\d[\d.,]*?|[A-Z]+)|(?P<word>{_WORDS})))?{_END}"
    r"|(?P<output> to -o(?=\.$))"
    r"|(?<!\S)wdm (?P<command>plan|grow|verify|study|ring|design|compare)(?: --help)?\b"
)


def in_python_words(text: str) -> str:
    """A message with keywords and calls where it has flags and commands: "--grid flex" becomes grid="flex"."""

    def reworded(match: re.Match[str]) -> str:
        if match["choice"]:
            return f"column={json.dumps(shlex.split(match['choice'])[0], ensure_ascii=False)}"
        if match["command"]:
            return f"wdm.{match['command']}"
        if not match["flag"]:
            return "" if match["output"] else match[0]
        name = match["flag"].replace("-", "_")
        if name in _SWITCHES:
            return f"{name}=True{match[0].removeprefix('--' + match['flag'])}"
        return (
            f'{name}="{match["word"]}"' if match["word"] else f"{name}={match['number']}" if match["number"] else name
        )

    return _COMMAND_LINE.sub(reworded, text)


def naming_keywords(call: Callable[P, R]) -> Callable[P, R]:
    """The call, whose input errors name keywords. The code below it serves the command line too, and names flags."""

    @functools.wraps(call)
    def with_keywords(*arguments: P.args, **keywords: P.kwargs) -> R:
        try:
            return call(*arguments, **keywords)
        except InputError as error:
            error.cause, error.cure = in_python_words(error.cause), in_python_words(error.cure)
            error.file = in_python_words(error.file) if error.file.startswith("--") else error.file
            error.args = error.cause, error.cure, error.file, error.place
            raise

    return with_keywords


def spelling_out(keywords: type) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Put these keywords into a call's signature and docstring, where `help` and notebooks look for them."""

    def decorate(call: Callable[P, R]) -> Callable[P, R]:
        signature, meanings = inspect.signature(call), _meanings()
        *own, others = signature.parameters.values()
        spelt = [
            inspect.Parameter(name, others.KEYWORD_ONLY, default=getattr(Options, name), annotation=kind)
            for name, kind in keywords.__annotations__.items()
        ]
        call.__signature__ = signature.replace(parameters=[*own, *spelt])  # type: ignore[attr-defined]
        lines = (f"    {each.name}: {meanings.get(each.name, '')}" for each in spelt)
        call.__doc__ = "\n".join([inspect.cleandoc(call.__doc__ or ""), "", "Keyword Args:", *lines])
        return call

    return decorate


@functools.cache
def _meanings() -> dict[str, str]:
    """The docstring of each keyword. Editors read these from the source, and Python does not keep them."""
    try:
        module = ast.parse(inspect.getsource(inspect.getmodule(_meanings)))  # type: ignore[arg-type]
    except OSError:
        return {}
    return {
        ast.unparse(keyword.target): ast.literal_eval(text.value)
        for kind in module.body
        if isinstance(kind, ast.ClassDef)
        for keyword, text in pairwise(kind.body)
        if isinstance(keyword, ast.AnnAssign) and isinstance(text, ast.Expr)
    }
