"""Output folders and their snapshots."""

import csv
import json
import math
import os
import re
import subprocess
from array import array
from functools import cached_property
from pathlib import Path
from typing import Any, Iterable, Optional

import h5py
import numpy as np
from .grids import Array, Axis, ElementAxis, PeriodicAxis

Table = dict[str, Array]
Position = dict[str, float]

# A file is whole before it gets its name, and cluster file systems often have no locks.
UNLOCKED = {"locking": False} if h5py.version.version_tuple >= (3, 5) else {}

FORMAT_VERSION = 2
AXES = "xyz"
COMPONENTS: dict[str, list[str]] = {
    "density": [], "velocity": list(AXES), "temperature": [],
    "stress": ["xx", "xy", "xz", "yy", "yz", "zz"], "heat_flux": list(AXES),
}
FIELDS = [f"{name}_{part}" if part else name
          for name, parts in COMPONENTS.items() for part in parts or [""]]


class PlotError(Exception):
    """Something that the user can mend."""


def read_table(lines: Iterable[str]) -> Table:
    """The columns of CSV lines; empty cells are NaN. A row still being written is left out."""
    rows = csv.reader(line for line in lines if line.endswith("\n"))
    names: list[str] = next(rows, [])
    values = array("d")
    for row in rows:
        values.extend(float(cell or "nan") for cell in row)
    return dict(zip(names, np.frombuffer(values).reshape(-1, max(1, len(names))).T))


def read_csv(path: Path) -> Table:
    with path.open() as file:
        return read_table(file)


def rarefy_command() -> str:
    return os.environ.get("RAREFY", "rarefy")


class Snapshot:
    """One snapshot or checkpoint. Data is read only as it is asked for."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with h5py.File(path, "r", **UNLOCKED) as file:
            if file.attrs["format_version"] > FORMAT_VERSION:
                raise PlotError(f"{path} is of a newer format; use a newer rarefy-plot")
            self.time = float(file.attrs["time"])
            self.order = int(file.attrs["order"])
            self.scale = float(file.attrs["scale"])
            self.center: Array = file.attrs["center"]
            self.length: list[float] = list(file["length"]) if "length" in file else []
            self.points: list[int] = list(file["density"].shape[::-1])[:len(self.length)]
            self.has_coefficients: bool = "coefficients" in file
            self.has_elements: bool = "degree" in file.attrs
            self.grid: dict[str, Axis] = {
                axis: ElementAxis(file[f"edges_{axis}"][()], int(file.attrs["degree"]))
                if self.has_elements else PeriodicAxis(length, count)
                for axis, length, count in zip(AXES, self.length, self.points)}
        self.axes = AXES[:len(self.length)]

    def coordinates(self, axis: str) -> Array:
        return self.grid[axis].points

    def _cuts(self, along: str, at: Position) -> dict[str, tuple[float, slice, Array]]:
        """Of the other axes: at `at`, or a quarter of the way along where that is silent."""
        for axis in at:
            if axis not in self.axes:
                raise PlotError(f"--at names {axis}, but {self.path.parent} has no such axis")
            if axis in along:
                raise PlotError(f"--at fixes {axis}, which this picture runs along; "
                                "leave it out, or change --along")
        cuts = {}
        for axis in (axis for axis in self.axes if axis not in along):
            low, high = self.grid[axis].bounds
            x = at.get(axis, low + (high - low) / 4)
            if not low <= x <= high + 1e-9 * (high - low):
                raise PlotError(f"--at {axis}={x:g} is outside {self.path.parent}, where {axis} "
                                f"runs from {low:g} to {high:g}")
            cuts[axis] = self.grid[axis].cut(x)
        return cuts

    def _read(self, dataset: str, along: str, at: Position, *component: int) -> Array:
        """NaN inside solids."""
        cuts = self._cuts(along, at)
        index: tuple[Any, ...] = tuple(cuts[axis][1] if axis in cuts else slice(None)
                                       for axis in self.axes[::-1]) or (0,)
        with h5py.File(self.path, "r", **UNLOCKED) as file:
            values = np.asarray(file[dataset][index + component])
            if self.has_elements:
                values[file["solid"][index] == 1] = np.nan
        for axis, (_, _, weights) in cuts.items():
            values = np.tensordot(weights, values, (0, self.axes[::-1].index(axis)))
        return values

    def where(self, along: str, at: Position, timed: bool = True) -> str:
        """The time, and the coordinates of the cut that `field` takes."""
        fixed = [f"{axis} = {x:.4g}" for axis, (x, _, _) in self._cuts(along, at).items()]
        return ", ".join([f"t = {self.time:.6g}"] * timed + fixed)

    def field(self, name: str, along: str, at: Position) -> Array:
        """A field such as "heat_flux_y", on the cut along some axes through a position."""
        if name in COMPONENTS:
            return self._read(name, along, at)
        name, _, part = name.rpartition("_")
        return self._read(name, along, at, COMPONENTS[name].index(part))

    def smooth(self, name: str, along: str, at: Position,
               count: int = 200) -> tuple[list[Array], Array]:
        """The same on a finer grid, with its coordinates."""
        values = self.field(name, along, at)
        coordinates = []
        for i, axis in enumerate(along):
            x, values = self.grid[axis].refined(values, -1 - i, count)
            coordinates.append(x)
        return coordinates, values

    def speeds(self, axis: int) -> Array:
        """A range of velocities that covers the distribution."""
        return np.linspace(-5, 5, 241) / self.scale + float(self.center[axis])

    def _hermite_functions(self, axis: int, speeds: Array) -> Array:
        x = self.scale * (speeds - self.center[axis])
        rows = [0 * x, self.scale * np.exp(-x**2 / 2) / math.sqrt(2 * math.pi)]
        for k in range(self.order):
            rows.append((x * rows[-1] - math.sqrt(k) * rows[-2]) / math.sqrt(k + 1))
        return np.array(rows[1:])

    def marginal(self, speeds: dict[int, Array], at: Position) -> Array:
        """f at one point, on the given velocity axes and integrated over the others."""
        with h5py.File(self.path, "r", **UNLOCKED) as file:
            k = file["multi_index"][()]
        c = self._read("coefficients", "", at)
        kept = list(speeds)
        survives = k[:, kept].sum(axis=1) == k.sum(axis=1)
        values = np.zeros([self.order + 1] * len(kept))
        values[tuple(k[survives][:, kept].T)] = c[survives]
        for axis in kept:
            values = np.tensordot(values, self._hermite_functions(axis, speeds[axis]), (0, 0))
        return values


class Run:
    """An output folder."""

    def __init__(self, folder: Path, label: Optional[str] = None) -> None:
        if not (folder / "history.csv").is_file():
            raise PlotError(f"{folder} has no history.csv; give the output folder of a run")
        self.folder = folder
        self.name = label or folder.resolve().name
        # Matplotlib would read $ as mathematics, and hide a label that starts with _.
        self.label = re.sub("^_", " _", self.name.replace("$", r"\$"))
        self._errors: dict[Path, Table] = {}

    @cached_property
    def history(self) -> Table:
        return read_csv(self.folder / "history.csv")

    @cached_property
    def summary(self) -> dict[str, Any]:
        return dict(json.loads((self.folder / "summary.json").read_text()))

    @property
    def steady(self) -> bool:
        return "residual" in self.history and not self.history["dt"].any() and bool(
            self.history["iterations"].any())

    def _numbered(self, prefix: str) -> list[Snapshot]:
        paths = [path for path in self.folder.iterdir()
                 if re.fullmatch(prefix + r"-\d+\.h5", path.name)]
        return sorted(map(Snapshot, paths), key=lambda snapshot: snapshot.time)

    @cached_property
    def snapshots(self) -> list[Snapshot]:
        found = self._numbered("snapshot")
        if not found:
            raise PlotError(f"{self.folder} has no snapshots yet")
        return found

    @cached_property
    def distributions(self) -> list[Snapshot]:
        """The files that hold coefficients: snapshots, or else checkpoints."""
        return [s for s in self.snapshots if s.has_coefficients] or self._numbered("checkpoint")

    def snapshot(self, time: Optional[float] = None, coefficients: bool = False) -> Snapshot:
        """The one nearest to `time`, or the last. A time that none stands for is refused."""
        choices = self.distributions if coefficients else self.snapshots
        if not choices:
            raise PlotError(f"{self.folder} holds no coefficients; "
                            "run with --set output.coefficients=true")
        wanted = choices[-1].time if time is None else time
        nearest = min(choices, key=lambda snapshot: abs(snapshot.time - wanted))
        slack = 1e-3 * self.snapshots[-1].time
        if choices[0] in self.snapshots:
            found = choices[0].time - slack <= wanted <= choices[-1].time + slack
        else:
            found = abs(nearest.time - wanted) <= slack
        if not found:
            held = " to ".join(sorted({f"{choices[i].time:g}" for i in (0, -1)}, key=float))
            raise PlotError(
                f"{self.folder} has no {'coefficients' if coefficients else 'snapshot'} at "
                f"t = {wanted:g}, only at t = {held}; choose another --time"
                + (", or run with --set output.coefficients=true" if coefficients else ""))
        return nearest

    def errors(self, reference: Optional["Run"] = None) -> Table:
        """Against a reference run, or else against the exact solution; empty if there is none."""
        if reference is None:
            exact = self.folder / "errors.csv"
            return read_csv(exact) if exact.is_file() else {}
        if reference.folder not in self._errors:
            folders = [str(run.folder.resolve()) for run in (self, reference)]
            result = subprocess.run([rarefy_command(), "compare", *folders],
                                    capture_output=True, text=True)
            if result.returncode != 0:
                raise PlotError(result.stderr.strip().removeprefix("error: "))
            self._errors[reference.folder] = read_table(result.stdout.splitlines(keepends=True))
        return self._errors[reference.folder]
