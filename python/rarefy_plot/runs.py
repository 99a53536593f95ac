"""Runs and snapshots as pictures need them: labelled, cut, and chosen by their time."""

from functools import cached_property
from pathlib import Path
from typing import Any, Optional

import numpy as np

import rarefy
from rarefy.grids import Array
from rarefy.labels import plain_text
from rarefy.results import Table, read_csv
from rarefy.snapshot import SCALARS

from .scales import scaled_unit
from .skin import Skin

Position = dict[str, float]
PlotError = rarefy.InputError
FIELDS = SCALARS
RATIOS = ("velocity", "temperature", "translational", "internal_t", "speed", "mach")
MAGNITUDES = ("speed", "mach")  # whose polynomials dip below zero where the gas comes to rest
# Each stands for that field of every component of a mixture.
GROUPS = ["fraction", "component_temperature", *(f"component_velocity_{axis}" for axis in "xyz")]


class Snapshot(rarefy.Snapshot):
    def _cuts(self, along: str, at: Position) -> dict[str, tuple[float, slice, Array]]:
        """Of the other axes: at `at`, or where `_usual_cut` says if that is silent."""
        for axis in at:
            if axis not in self.grid:
                raise PlotError(f"--at names {axis}, but {self.path.parent} has no such axis")
            if axis in along:
                raise PlotError(
                    f"--at fixes {axis}, which this picture runs along; "
                    "leave it out, or change --along"
                )
        cuts = {}
        for axis in (axis for axis in self.axes if axis not in along):
            low, high = self.grid[axis].bounds
            x = at.get(axis, self._usual_cut(axis))
            if not low <= x <= high + 1e-9 * (high - low):
                raise PlotError(
                    f"--at {axis}={x:g} is outside {self.path.parent}, where {axis} "
                    f"runs from {low:g} to {high:g}"
                )
            x = min(x, high)
            cuts[axis] = (x, slice(0), np.ones(0)) if self.mesh else self._bases[axis].cut(x)
        return cuts

    @cached_property
    def mirrors(self) -> Position:
        """Where a 3D mesh has a plane of symmetry across an axis."""
        if not self.mesh or len(self.axes) < 3:
            return {}
        names = [one.name for one in self.mesh.surfaces if one.kind == "symmetry"]
        sides = Skin(self.mesh, names).outlines()
        return {
            axis: float(np.clip(heights[0], *line.bounds))
            for (axis, line), of_axis in zip(self.grid.items(), sides.transpose(2, 0, 1))
            for heights in of_axis[np.ptp(of_axis, axis=1) < 1e-9 * np.ptp(line.bounds)][:1]
        }

    def read(self, name: str, index: tuple[Any, ...] = ()) -> Array:
        """In a vacuum, a ratio to the density is noise. It is held to its range elsewhere."""
        values = super().read(name, index)
        own = self._of_components.get(name, ("", ()))[1][:1]
        if self.has_elements and (name.startswith(RATIOS) or own):
            density = super().read("density", index)
            if own and name.startswith("component"):
                density = density * super().read("fraction", index)[..., own[0]]
            noise = -np.min(density, initial=0, where=density < 0)
            sound = values[density > 3 * noise]
            if noise > 0 and len(sound) > 0:
                return np.asarray(
                    np.clip(values, np.nanmin(sound, axis=0), np.nanmax(sound, axis=0))
                )
        return values

    def members(self, field: str) -> dict[str, str]:
        """Of one of the GROUPS, by component; any other field is alone."""
        if field not in GROUPS or not self.components:
            return {"": field}
        stem, axis = (field[:-2], field[-2:]) if "velocity" in field else (field, "")
        return {name: f"{stem}_{name}{axis}" for name in self.components}

    def _usual_cut(self, axis: str) -> float:
        """A quarter of the way along; but in 3D on a mesh its mirror, or the middle of its gas."""
        low, high = self.grid[axis].bounds
        if not self.mesh or len(self.axes) < 3:
            return low + (high - low) / 4
        if axis in self.mirrors:
            return self.mirrors[axis]
        order = np.argsort(self[axis])
        below = np.cumsum(self.mesh.weights[order])
        median = self[axis][order[np.searchsorted(below, below[-1] / 2)]]
        return float(
            low + (high - low) * np.clip(round(10 * (median - low) / (high - low)), 1, 9) / 10
        )

    def cut_at(self, along: str, at: Position) -> Position:
        return {axis: cut[0] for axis, cut in self._cuts(along, at).items()}

    def quantity(self, name: str, value: float) -> str:
        size, unit = scaled_unit(self.unit(name), abs(value)) if self.si else (1, "")
        return f"{value / size:.4g} {unit}".strip()

    def where(self, along: str, at: Position, timed: bool = True) -> str:
        """The time, and the coordinates of the cut that `field` takes."""
        fixed = [f"{axis} = {self.quantity(axis, x)}" for axis, x in self.cut_at(along, at).items()]
        return ", ".join([f"t = {self.quantity('time', self.time)}"] * timed + fixed)

    def field(self, name: str, along: str, at: Position) -> Array:
        """A field such as "heat_flux_y", on the cut along some axes through a position."""
        if self.mesh:
            return self._sampled(name, along, at, 200)[1]
        cuts = self._cuts(along, at)
        values = self.read(
            name, tuple(cuts[axis][1] if axis in cuts else slice(None) for axis in self.axes[::-1])
        )
        for axis, (_, _, weights) in cuts.items():
            values = np.tensordot(weights, values, (0, self.axes[::-1].index(axis)))
        return values if self.axes else np.asarray(values[0])

    def _sampled(
        self, name: str, along: str, at: Position, count: int
    ) -> tuple[list[Array], Array]:
        """A mesh's field at evenly spaced points of a cut."""
        lines = [np.linspace(*self.grid[axis].bounds, count) for axis in along]
        place: dict[str, Any] = self.cut_at(along, at)
        values = np.asarray(self.at(name, **place, **dict(zip(along, np.meshgrid(*lines)))))
        if not along and np.isnan(values).all():
            raise PlotError(
                f"{self.path.parent} has no gas at {self.where('', at, False)}; "
                "choose another --at"
            )
        return lines, np.maximum(values, 0) if name in MAGNITUDES else values

    def smooth(
        self, name: str, along: str, at: Position, count: int = 200
    ) -> tuple[list[Array], Array]:
        """The same on a finer grid, with its coordinates."""
        if self.mesh:
            return self._sampled(name, along, at, 320 if len(along) > 1 else 1000)
        values = self.field(name, along, at)
        coordinates = []
        for i, axis in enumerate(along):
            x, values = self._bases[axis].refined(values, -1 - i, count)
            coordinates.append(x)
        return coordinates, np.maximum(values, 0) if name in MAGNITUDES else values

    def element_sides(self) -> Array:
        """Of a run in 2D, as [side][sample][axis]."""
        if self.mesh:
            return self.mesh.sides()
        with self._file() as file:
            x, y = file["edges_x"][()], file["edges_y"][()]
        return np.array([[(a, y[0]), (a, y[-1])] for a in x] + [[(x[0], b), (x[-1], b)] for b in y])

    def speeds(self, axis: int) -> Array:
        """A range of velocities that covers the distribution."""
        widest = self.scale * float(self.masses.min()) ** 0.5
        count = 241 if len(self.masses) == 1 else 961
        return np.asarray(np.linspace(-5, 5, count) / widest + float(self.center[axis]))

    def marginal(
        self, speeds: dict[int, Array], at: Position, component: Optional[str] = None
    ) -> Array:
        """f at one point, on the given velocity axes and integrated over the others."""
        k, kept = self.multi_index, list(speeds)
        survives = k[:, kept].sum(axis=1) == k.sum(axis=1)
        parts = []
        for name, mass in self.expansions(component):
            values = np.zeros([self.order + 1] * len(kept))
            values[tuple(k[survives][:, kept].T)] = self.field(name, "", at)[survives]
            for axis in kept:
                functions = self.hermite_functions(axis, speeds[axis], mass)
                values = np.tensordot(values, functions, (0, 0))
            parts.append(values)
        return np.asarray(np.sum(parts, axis=0))


class Run:
    def __init__(self, folder: Path, label: Optional[str] = None) -> None:
        self.results = rarefy.open(folder)
        self.folder = folder
        self.name = label or folder.resolve().name
        self.label = plain_text(self.name)
        self._errors: dict[Path, Table] = {}

    @property
    def history(self) -> Table:
        return self.results.history

    @property
    def summary(self) -> dict[str, Any]:
        return self.results.summary

    @property
    def steady(self) -> bool:
        return self.snapshots[0].has_elements and self.results.steady

    @cached_property
    def snapshots(self) -> list[Snapshot]:
        if not self.results.snapshots:
            raise PlotError(f"{self.folder} has no snapshots yet")
        return [Snapshot(snapshot.path) for snapshot in self.results.snapshots]

    @cached_property
    def distributions(self) -> list[Snapshot]:
        """The files that hold coefficients: snapshots, or else checkpoints."""
        return [snapshot for snapshot in self.snapshots if snapshot.has_coefficients] or [
            Snapshot(checkpoint.path) for checkpoint in self.results.checkpoints
        ]

    def snapshot(self, time: Optional[float] = None, coefficients: bool = False) -> Snapshot:
        """The one nearest to `time`, or the last. A time that none stands for is refused."""
        choices = self.distributions if coefficients else self.snapshots
        if not choices:
            raise PlotError(
                f"{self.folder} holds no coefficients; " "run with --set output.coefficients=true"
            )
        wanted = choices[-1].time if time is None else time
        nearest = min(choices[::-1], key=lambda snapshot: abs(snapshot.time - wanted))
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
                + (", or run with --set output.coefficients=true" if coefficients else "")
            )
        return nearest

    def errors(self, reference: Optional["Run"] = None) -> Table:
        """Against a reference run, or else against the exact solution; empty if there is none."""
        if reference is None:
            exact = self.folder / "errors.csv"
            return read_csv(exact) if exact.is_file() else {}
        if reference.folder not in self._errors:
            self._errors[reference.folder] = self.results.compare(reference.folder)
        return self._errors[reference.folder]
