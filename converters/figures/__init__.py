"""The map and the spectrum of a plan, drawn with Matplotlib. This module alone can be imported without it."""

from numbers import Real
from typing import Literal, TypeAlias, get_args

from wdm_algos.errors import InputError

Kind: TypeAlias = Literal["map", "spectrum"]
KINDS = get_args(Kind)
FORMATS = ("svg", "pdf", "png")
COLUMN_MM = 88.0  # one of the two columns of a journal's page
LEAST_MM, MOST_MM = 60, 500
MAKER = "wdm plot"  # in the metadata of each file


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        cure = 'Install it with pip install ".[plot]" in your clone of wdm.'
        raise InputError("figures need Matplotlib, which is not installed", cure) from None


def check_choices(kind: object, width_mm: object) -> None:
    if kind not in KINDS:
        raise InputError(f"--kind cannot be {kind!r}", f"Give one of {', '.join(KINDS)}.")
    if width_mm is not None and not (isinstance(width_mm, Real) and LEAST_MM <= float(width_mm) <= MOST_MM):
        raise InputError(f"--width-mm cannot be {width_mm!r}", f"Give a number from {LEAST_MM} to {MOST_MM}.")
