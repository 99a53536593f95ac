"""The results of a sweep, as columns."""

import csv
import io
import math
import os
from pathlib import Path
from typing import Any, Iterator, Optional, Sequence, Union

import numpy as np

from ..errors import InputError
from ..results import Run
from .plan import Plan
from .point import Point, replace_file

Reading = tuple[str, Optional[float], Optional[float], str]  # name, value, error, unit
ABOUT_THE_RUN = ["order", "sweeps", "steps", "seconds", "folder", "message"]
LOAD_UNITS = {"mass": "surface_mass", "force": "surface_force", "energy": "surface_energy"}
LOAD_UNITS |= {"internal_energy": "surface_energy"}


def _readings(summary: dict[str, Any]) -> Iterator[Reading]:
    units = summary.get("units", {})
    results = summary.get("results", {})
    for name in (name for name in results if name != "error"):
        yield name, results[name], results.get("error", {}).get(name), units.get(name, "")
    for name in ("knudsen_number", "mach_number"):
        if name in summary:
            yield name, summary[name], None, ""
    for surface, loads in summary.get("surfaces", {}).items():
        for name in (name for name in loads if name != "error"):
            value, error = loads[name], loads.get("error", {}).get(name)
            unit = units.get(LOAD_UNITS.get(name, name), "")
            if not isinstance(value, list):
                yield f"{surface}_{name}", value, error, unit
                continue
            stem, parts = (name, "xyz")
            if name == "component_mass":
                stem, parts = "mass", summary["components"]
            for i, part in enumerate(parts):
                yield f"{surface}_{stem}_{part}", value[i], error[i] if error else None, unit
    for probe, fields in summary.get("probes", {}).items():
        for name, value in fields.items():
            kind = max((kind for kind in units if f"{name}_".startswith(f"{kind}_")), default="")
            yield f"probe_{probe}_{name}", value, None, units.get(kind, "")


def _integrals(folder: Path, summary: dict[str, Any]) -> Iterator[Reading]:
    history = Run(folder).history
    for name in ("mass", "momentum_x", "momentum_y", "momentum_z", "energy"):
        unit = summary.get("units", {}).get(name.partition("_")[0], "")
        yield name, float(history[name][-1]), None, unit


def _with_whole_errors(readings: list[Reading], folder: Path) -> list[Reading]:
    """Those of `rarefy converge`. A flow in other units has the relative error of its mass."""
    with (folder / "converge.csv").open(newline="", encoding="utf-8") as file:
        rows = {row["quantity"]: row for row in csv.DictReader(file)}
    whole: list[Reading] = []
    for name, value, _, unit in readings:
        error = float(rows[name]["error"]) if name in rows else None
        for flow in ("throughput", "mbar_l_per_s", "sccm"):
            mass = rows.get(name.removesuffix(flow) + "mass") if name.endswith(f"_{flow}") else None
            if mass and value:
                error = abs(value * float(mass["error"]) / float(mass["value"]))
        whole.append((name, value, error, unit))
    return whole


def _cell(value: Any) -> str:
    """A spreadsheet would run text that starts like a formula."""
    if isinstance(value, str):
        return "'" + value if value.lstrip().startswith(tuple("=+-@")) else value
    return "" if value is None or not math.isfinite(value) else repr(value)


class Sweep:
    """A sweep's folder as it is now. `sweep[name]` is a column, with NaN where a run failed."""

    def __init__(self, folder: Union[str, "os.PathLike[str]"]) -> None:
        self.folder = Path(folder)
        self.plan = Plan.read(self.folder)
        self.points = self.plan.points(self.folder)
        self.units: dict[str, str] = {}  # of each result
        self.results: list[str] = []  # those among them that are no loads or probes
        self.rows = [self._row(point) for point in self.points]

    def __repr__(self) -> str:
        return f"rarefy.Sweep({str(self.folder)!r})"

    def __len__(self) -> int:
        return len(self.points)

    def _values_of(self, point: Point) -> dict[str, Any]:
        row: dict[str, Any] = {}
        for axis, i in zip(self.plan.axes, point.place):
            row[axis.key] = axis.labels[i]
            if axis.numbers is not None and axis.plain_numbers is not None:
                row[axis.key] = float(axis.plain_numbers[i])
                if axis.unit:
                    row[f"{axis.key} ({axis.unit})"] = float(axis.numbers[i])
        return row

    def _row(self, point: Point) -> dict[str, Any]:
        record, summary = point.read_record(), point.summary(self.plan.converge)
        row = self._values_of(point) | {"status": point.status(self.plan.converge)}
        row |= {"folder": point.folder.name, "message": record.get("message", "")}
        if row["status"] != "finished":
            return row
        readings = list(_readings(summary))
        readings += _integrals(point.results_folder(self.plan.converge), summary)
        if self.plan.converge:
            readings = _with_whole_errors(readings, point.folder)
        for name, value, error, unit in readings:
            self.units[name] = unit
            row |= {name: value} | ({} if error is None else {f"{name}_error": error})
        self.results += [
            name for name in summary.get("results", {}) if name not in ["error", *self.results]
        ]
        if "iterations" in summary:
            row["sweeps"] = summary["iterations"] + record.get("lost_sweeps", 0)
        if not self.plan.is_steady:
            row["steps"] = summary["steps"]
        row |= {"order": summary["order"], "seconds": round(record["seconds"], 2)}
        return row | {"message": "; ".join(summary["warnings"])}

    @property
    def columns(self) -> list[str]:
        present = {name for row in self.rows for name in row}
        results = [column for name in self.units for column in (name, f"{name}_error")]
        names = [*self._values_of(self.points[0]), "status", *results, *ABOUT_THE_RUN]
        return [name for name in dict.fromkeys(names) if name in present]

    def __getitem__(self, name: str) -> Any:
        values = [row.get(name) for row in self.rows]
        if not any(name in row for row in self.rows):
            raise InputError(
                f"{self.folder} has no column {name}; it has {', '.join(self.columns)}"
            )
        return np.array(values, object if any(isinstance(one, str) for one in values) else float)

    def errors(self, name: str) -> Any:
        """NaN where none was measured."""
        return np.array([row.get(f"{name}_error") for row in self.rows], float)

    def run(self, index: int) -> Run:
        """The output of a row."""
        return Run(self.points[index].results_folder(self.plan.converge))

    def write(self) -> Path:
        text = io.StringIO()
        columns = self.columns
        csv.writer(text, lineterminator="\n").writerows(
            [map(_cell, columns)] + [map(_cell, map(row.get, columns)) for row in self.rows]
        )
        # Spreadsheets need the mark to see that it is UTF-8.
        encoding = "utf-8" if text.getvalue().isascii() else "utf-8-sig"
        replace_file(self.folder / "sweep.csv", text.getvalue(), encoding)
        return self.folder / "sweep.csv"

    def plot(self, names: Sequence[str] = (), measured: Sequence[Any] = ()) -> Any:
        """A Matplotlib figure of results such as "conductance (L/s)", and of CSV files."""
        from .curves import Curves  # which imports Matplotlib

        return Curves(self, list(names), [os.fspath(path) for path in measured]).figure()
