"""Draws the output of Rarefy runs. With only a folder it draws an overview."""

import argparse
import math
import sys
from functools import partial
from pathlib import Path
from typing import Callable, Optional

import numpy as np

import rarefy
from rarefy.snapshot import AXES, DERIVED
from rarefy.units import split_quantity

from . import film, panels, spatial
from .runs import FIELDS, GROUPS, PlotError, Position, Run

Panel = Callable[[panels.Axes], None]


# The options that each kind of picture obeys, beside --label, --dpi and --output.
OPTIONS: dict[str, set[str]] = {
    "overview": {"field", "time", "along", "at", "reference"},
    "history": {"field", "reference"},
    "profile": {"field", "time", "along", "at"},
    "map": {"field", "time", "along", "at", "normal"},
    "marginal": {"time", "along", "at"},
    "surface": {"field", "along", "surface", "view"},
    "mesh": {"view"},
}
SURFACE_FIELDS = ["pressure", "shear", "heat_flux", "mass_flux", "shear_x", "shear_y", "shear_z",
                  "temperature"]


def finite(text: str) -> float:
    if not math.isfinite(float(text)):
        raise ValueError
    return float(text)


def plain_number(text: str, unit: str) -> float:
    quantity = split_quantity(text)
    return rarefy.convert(text, unit) if quantity and quantity[1] else finite(text)


def moment(text: str) -> float:
    return plain_number(text, "s")


def resolution(text: str) -> float:
    if not 20 <= finite(text) <= 1200:
        raise argparse.ArgumentTypeError("give 20 to 1200")
    return float(text)


def position(text: str) -> Position:
    try:
        pairs = (part.split("=") for part in text.split(","))
        at = {axis.strip(): plain_number(value, "m") for axis, value in pairs}
        if set(at) <= set(AXES) and all(map(math.isfinite, at.values())):
            return at
    except ValueError:
        pass
    raise argparse.ArgumentTypeError("give coordinates, as in z=0.5 or y=0.25,z=1")


def direction(text: str) -> tuple[float, ...]:
    try:
        vector = tuple(map(finite, text.split(",")))
        if len(vector) == 3 and 1e-100 < math.hypot(*vector) < 1e100:
            return vector
    except ValueError:
        pass
    raise argparse.ArgumentTypeError("give three numbers that are not all zero, as in 1,1,0")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="rarefy-plot", description=__doc__)
    add = parser.add_argument
    add("folders", metavar="DIR", type=Path, nargs="+", help="output folders, to be overlaid")
    add("--kind", default="overview", choices=list(OPTIONS),
        help="map draws a 2D field or a slice of a 3D one")
    add("--field", action="append", metavar="NAME",
        help=f"may be repeated; one of {', '.join(FIELDS)}; in a mixture {', '.join(GROUPS)}, "
             "or one component's, such as fraction_helium; or on a surface, "
             + ", ".join(SURFACE_FIELDS))
    add("--surface", action="append", metavar="NAME",
        help="may be repeated; by default the solids or, if there are none, the faces")
    add("--time", type=moment, help="use the snapshot nearest to this time")
    add("--along", choices=["x", "y", "z", "xy", "xz", "yz"],
        help="the axes of a profile or map, or the velocity axes of a marginal")
    add("--at", type=position, default={}, metavar="z=0.5",
        help="where to cut the other axes (default: a quarter of the way along; on a 3D mesh, "
             "its mirror or its middle)")
    add("--normal", type=direction, metavar="1,1,0",
        help="a map in 3D lies across this, through the point --at")
    add("--view", type=direction, metavar="1,1,1",
        help="the direction from which the surfaces of a 3D mesh are seen")
    add("--reference", type=Path, metavar="DIR", help="draw errors against this run")
    add("--label", action="append", default=[], help="names the runs, in order")
    add("--dpi", type=resolution, help="dots an inch (default: 150, and 100 for a film)")
    add("--output", type=Path, metavar="FILE",
        help="default: KIND.png in the first folder. A .gif or .mp4 shows every snapshot")
    return parser.parse_args()


class Layout:
    """Chooses the panels of each kind of picture."""

    def __init__(self, options: argparse.Namespace) -> None:
        labels = options.label + [None] * len(options.folders)
        if len({folder.resolve().name for folder in options.folders}) < len(options.folders):
            labels = options.label + list(map(str, options.folders))[len(options.label):]
        self.runs = [Run(folder, label) for folder, label in zip(options.folders, labels)]
        self.reference = Run(options.reference) if options.reference else None
        self.options = options
        self.axes = self.runs[0].snapshot().axes
        self.fields: list[str] = options.field or self._usual_fields()
        self.has_tetrahedra = len(self.axes) == 3 and self.runs[0].snapshot().mesh is not None
        self._refuse_idle_options()

    def _usual_fields(self) -> list[str]:
        last = self.runs[0].snapshot()
        fields = ["pressure" if last.si else "density", self._main_velocity(), "temperature"]
        if not last.components:
            return fields
        fields.append(f"fraction_{last.components[0]}")
        if len(self.axes) > 1:
            return fields
        velocities = [f"component_{fields[1]}"] if fields[1].startswith("velocity") else []
        return fields + velocities + ["component_temperature"]

    def _single(self, fields: list[str]) -> list[str]:
        """With each component's in place of a group."""
        last = self.runs[0].snapshot()
        return [member for field in fields for member in last.members(field).values()]

    def _main_velocity(self) -> str:
        """Between two plates the gas flows along them, or only conducts heat."""
        last = self.runs[0].snapshot()
        if not last.has_elements or last.axes != "x":
            return "velocity_x"
        conducted = np.nanmax(abs(last["heat_flux_x"] / last["pressure"]))
        if np.nanmax(last["speed"]) < 1e-3 * conducted:
            return "heat_flux_x"
        return max((f"velocity_{axis}" for axis in AXES),
                   key=lambda name: float(np.nanmax(abs(last[name]))))

    def _refuse_idle_options(self) -> None:
        options = self.options
        for name in sorted(set.union(*OPTIONS.values()) - OPTIONS[options.kind]):
            if getattr(options, name) not in (None, {}):
                kinds = " or ".join(kind for kind in OPTIONS if name in OPTIONS[kind])
                raise PlotError(f"--{name} has no meaning with --kind {options.kind}; "
                                f"leave it out, or use --kind {kinds}")
        if options.kind == "history" and options.field and not self.reference:
            raise PlotError("--field has no meaning with --kind history unless --reference names "
                            "a run to measure its error against; or use --kind profile or map")
        if options.view and (options.along or not self.has_tetrahedra):
            raise PlotError("--view needs a mesh in 3D, and no --along; leave it out")
        if options.normal and options.along:
            raise PlotError("--normal and --along both choose the plane; give one")
        last = self.runs[0].snapshot()
        allowed = last.scalars + GROUPS * bool(last.components)
        if options.kind == "surface":
            allowed = SURFACE_FIELDS + [f"mass_flux_{name}" for name in last.components]
        for field in options.field or []:
            if field not in allowed:
                raise PlotError(f"--kind {options.kind} has no --field {field}; give one of "
                                + ", ".join(allowed))
            if self.reference and field.partition("_")[0] in DERIVED:
                raise PlotError(f"--reference measures errors in stored fields, and not in {field}")
        if len(options.label) > len(self.runs):
            raise PlotError("--label is given more often than there are folders")

    def time_note(self) -> str:
        """Says so if the picture is not of the time that was asked for."""
        asked = self.options.time
        drawn = self.runs[0].snapshot(asked, self.options.kind == "marginal").time
        if asked is None or math.isclose(drawn, asked, rel_tol=1e-3):
            return ""
        return f"warning: there is no snapshot at t = {asked:g}; drawing t = {drawn:g}\n"

    def _along(self, count: int) -> str:
        along: Optional[str] = self.options.along
        if along is not None and len(along) != count:
            raise PlotError(f"this picture needs {count} axes in --along, as in {AXES[:count]}")
        return along or (AXES[:count] if count == 1 or len(self.axes) < 3 else self._free_axes())

    def _free_axes(self) -> str:
        fixed = list(self.options.at) or list(self.runs[0].snapshot().mirrors)[-1:]
        free = "".join(axis for axis in AXES if axis not in fixed)
        return free if len(free) == 2 else "xy"

    def _each_field(self, draw: Callable[..., None], along: str) -> list[Panel]:
        fields = self.fields if len(along) == 1 else self._single(self.fields)
        return [partial(draw, runs=self.runs, field=field, time=self.options.time, along=along,
                        at=self.options.at) for field in fields]

    def profile(self) -> list[Panel]:
        return self._each_field(panels.profile, self._along(1))

    def map(self) -> list[Panel]:
        options = self.options
        if options.normal:
            return [partial(spatial.oblique_map, run=run, field=field, time=options.time,
                            normal=options.normal, at=options.at)
                    for run in self.runs for field in self._single(self.fields)]
        return self._each_field(panels.field_map, self._along(2))

    def surface(self) -> list[Panel]:
        if self.has_tetrahedra and not self.options.along:
            return [partial(spatial.loads, run=run, field=field, names=self.options.surface,
                            view=self.options.view or spatial.DEFAULT_VIEW)
                    for run in self.runs for field in self.options.field or SURFACE_FIELDS[:3]]
        names = list(self.runs[0].results.surfaces)
        solids = [name for name in names if name[1:] not in ("_min", "_max")]
        if len(self.axes) < 2 or not names:
            raise PlotError(f"{self.runs[0].folder} has no surface to draw along; "
                            "see its summary.json")
        return [partial(panels.surface, runs=self.runs, field=field, name=name,
                        along=self.options.along and self._along(1))
                for name in self.options.surface or solids or names
                for field in self.options.field or SURFACE_FIELDS[:3]]

    def mesh(self) -> list[Panel]:
        return [partial(spatial.mesh, run=run, view=self.options.view or spatial.DEFAULT_VIEW)
                if run.snapshot().mesh and len(run.snapshot().axes) == 3
                else partial(panels.mesh, run=run) for run in self.runs]

    def save_film(self, title: str, path: Path) -> None:
        options = self.options
        is_map = options.kind == "map" or (options.kind == "overview" and len(self.axes) > 1)
        if options.kind not in ("overview", "map", "profile") or options.time is not None \
                or self.reference or options.normal:
            raise PlotError("a film shows a map or a profile at every time; leave out --time, "
                            "--normal and --reference, and use one of those kinds")
        along = self._along(2 if is_map else 1)
        limits = {}
        fields = self._single(self.fields)
        for field in fields:
            ends = [float(end(snapshot.smooth(field, along, options.at)[1])) for run in self.runs
                    for snapshot in run.snapshots if set(along) <= set(snapshot.axes)
                    for end in (np.nanmin, np.nanmax)]
            limits[field] = (min(ends, default=0), max(ends, default=0))
        figure, axes = panels.new_figure(len(fields), 3, title)

        def draw(time: float) -> None:
            for field, panel in zip(fields, axes):
                panel.clear()
                (panels.field_map if is_map else panels.profile)(
                    panel, self.runs, field, time, along, options.at, limits[field])

        figure.set_dpi(self.options.dpi or 100)
        film.save(figure, draw, [snapshot.time for snapshot in self.runs[0].snapshots], path)

    def _arrangement(self, count: int) -> tuple[int, tuple[float, float]]:
        """The columns, and the size of a panel. Maps of a long domain go one below the other."""
        columns, size = 2 if count == 4 else 3, (4.5, 3.6)
        has_maps = self.options.kind in ("overview", "map") and len(self.axes) > 1
        if not has_maps or self.options.normal:
            return columns, size
        grid = self.runs[0].snapshot().grid
        width, height = (np.ptp(grid[axis].bounds) for axis in self._along(2))
        if width < 1.3 * height:
            return columns, (5, 3.8)
        if width < 2.6 * height:
            return 2, (6.2, 1.2 + 4.6 * height / width)
        return 1, (9, 1.3 + 7.5 * max(height / width, 1 / panels.MOST_SLENDER))

    def save_picture(self, title: str, path: Path) -> None:
        chosen = getattr(self, self.options.kind)()
        columns, size = self._arrangement(len(chosen))
        figure, axes = panels.new_figure(len(chosen), columns, title, size)
        if self.options.kind == "mesh":
            figure.set_size_inches(10 * min(3, len(chosen)), 6 * -(-len(chosen) // 3))
        for draw, panel in zip(chosen, axes):
            draw(panel)
        sys.stderr.write(self.time_note())
        panels.save(figure, path, self.options.dpi or 150)

    def marginal(self) -> list[Panel]:
        return [partial(panels.marginal, runs=self.runs, time=self.options.time, along=along,
                        at=self.options.at)
                for along in ([self.options.along] if self.options.along else AXES)]

    def _history_columns(self) -> list[str]:
        first = self.runs[0]
        if not first.snapshot().has_elements:
            return ["order", "scale", "indicator"]
        if first.steady:
            return ["residual"]
        forces = [name for name in first.history if name[:-1].endswith("_force_")]
        forces.sort(key=lambda name: -np.ptp(first.history[name]))
        return ["dt"] + forces[:2]

    def history(self) -> list[Panel]:
        chosen: list[Panel] = [partial(panels.history, runs=self.runs, column=column)
                               for column in self._history_columns()]
        tables = [table for run in self.runs if (table := run.errors(self.reference))]
        fields = ["f"] if any(np.isfinite(table["f"]).any() for table in tables) else []
        if self.reference and (self.axes or self.options.field):
            fields += self._single(self.options.field or ["density", "temperature"])
        elif self.reference and not fields:
            fields = ["stress"]
        return chosen + [partial(panels.errors, runs=self.runs, reference=self.reference,
                                 field=field) for field in fields]

    def overview(self) -> list[Panel]:
        if self.axes:
            return (self.profile() if len(self.axes) == 1 else self.map()) + self.history()
        options = self.options
        usual = ["stress_xx", "heat_flux_x"]
        if self.runs[0].snapshot().components:
            usual = ["component_temperature", "component_velocity_x"]
        top: list[Panel] = [partial(panels.evolution, runs=self.runs, field=field, at=options.at)
                            for field in options.field or usual]
        if options.time is not None or options.along or all(r.distributions for r in self.runs):
            keep_stress = not self.runs[0].errors()  # the exact solution has none
            top = self.marginal()[:2] + (top if options.field else top[:keep_stress])
        return top + self.history()


def main() -> int:
    options = parse_arguments()
    try:
        layout = Layout(options)
        title = layout.runs[0].label if len(layout.runs) == 1 else ""
        path = options.output or options.folders[0] / f"{options.kind}.png"
        is_film = path.suffix.lower() in film.SUFFIXES
        (layout.save_film if is_film else layout.save_picture)(title, path)
    except (rarefy.Error, OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1 if isinstance(error, OSError) else 2
    print(f"The picture is {path}")
    return 0
