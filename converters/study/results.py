"""results.parquet: one flat row for each run."""

from typing import Any, NamedTuple

import pyarrow as pa

from converters.study.grid import Run, Study, value_text
from wdm_io.folder.summary import BILL_FIGURES, FIGURES, STAGES
from wdm_io.raw.text import printable
from wdm_io.schema.beyond import study_results

_ARROW_TYPES = {int: pa.int64(), float: pa.float64(), bool: pa.bool_()}
_FIGURES = {
    **{name: _ARROW_TYPES[kind] for name, kind in (FIGURES | BILL_FIGURES | {"watts": float}).items()},
    "blocking_ratio": pa.float64(),
    **dict.fromkeys(("channels_ghz", "wavelengths_used_ghz"), pa.float64()),
    **dict.fromkeys(("seconds", *(f"seconds_{stage}" for stage in STAGES)), pa.float64()),
}
# The summary repeats these options, so the table has them whether or not the grid does.
_STATED = ("algorithm", "seed", "directed")


class Outcome(NamedTuple):
    """A run has a plan, with its folder and summary, or else an error."""

    run: Run
    folder: str | None = None
    summary: dict[str, Any] | None = None
    error: str | None = None

    @property
    def notes(self) -> list[str]:
        return self.summary["notes"] if self.summary else []

    @property
    def warnings(self) -> list[str]:
        return self.summary.get("warnings", []) if self.summary else []

    def figure(self, name: str) -> Any:
        if self.summary is None:
            return None
        if name == "blocking_ratio":
            return _blocking_ratio(self.summary)
        seconds = self.summary["seconds"]
        if name == "seconds":
            return round(sum(seconds.values()), 3)
        return seconds[name.removeprefix("seconds_")] if name.startswith("seconds_") else self.summary.get(name)


def _blocking_ratio(summary: dict[str, Any]) -> float:
    """The share of the services that is blocked, or with equipment that of the Gb/s."""
    if asked := summary.get("gbps_asked"):
        return round(max(1 - summary["gbps_carried"] / asked, 0.0), 12)
    return summary["blocked"] / max(summary["services"], 1)


def results_table(study: Study, outcomes: list[Outcome]) -> pa.Table:
    runs = [outcome.run for outcome in outcomes]
    columns = {
        "network": pa.array([run.network for run in runs]),
        "case": pa.array([run.case for run in runs]),
        **{
            f"option_{name}" if name in _FIGURES else name: _axis([run.point[name] for run in runs])
            for name in study.grid
        },
        **({} if "load" in study.grid else _loads(runs)),
        "status": pa.array(["ok" if outcome.summary else "failed" for outcome in outcomes]),
        "error": pa.array([outcome.error and printable(outcome.error) for outcome in outcomes], pa.string()),
        "folder": pa.array([outcome.folder for outcome in outcomes], pa.string()),
        **{name: pa.array([getattr(run.options, name) for run in runs]) for name in _STATED if name not in study.grid},
        **{name: pa.array([outcome.figure(name) for outcome in outcomes], kind) for name, kind in _FIGURES.items()},
        "notes": pa.array([printable(" ".join(outcome.notes)) or None for outcome in outcomes], pa.string()),
        "warnings": pa.array([printable(" ".join(outcome.warnings)) or None for outcome in outcomes], pa.string()),
        "plan_id": pa.array([outcome.figure("plan_id") for outcome in outcomes], pa.string()),
    }
    return study_results(columns, study.grid.keys() - _FIGURES.keys())


def _loads(runs: list[Run]) -> dict[str, pa.Array]:
    loads = [run.traffic and run.traffic.load for run in runs]
    return {"load": _axis(loads)} if any(loads) else {}


def _axis(values: list[Any]) -> pa.Array:
    """Numbers beside "auto" become text, since a column has one type."""
    kinds = {type(value) for value in values} - {type(None)}
    if kinds == {int, float}:
        return pa.array(values, pa.float64())
    return pa.array(values if len(kinds) == 1 and tuple not in kinds else list(map(value_text, values)))
