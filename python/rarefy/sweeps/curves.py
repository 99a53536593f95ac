"""A sweep's results against its first key, as a picture and as text."""

import difflib
import re
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from matplotlib.figure import Figure

from ..errors import InputError
from ..grids import Array
from ..labels import plain_text, pretty_unit
from ..units import conversion
from .measurements import Heading, Measurements, Series
from .table import Sweep

USUAL_UNITS = {"conductance": "L/s"}
MOST_PANELS = 3
LOADS = ["mass", "force_x", "force_y", "force_z", "energy", "temperature"]


def _unit(wanted: str) -> str:
    return f" ({pretty_unit(wanted)})" if wanted else ""


def _is_by_ratio(positive: Array) -> bool:
    """Whether they span a decade, and crowd at its low end."""
    if len(positive) < 3 or positive.max() < 10 * positive.min():
        return False
    return bool(np.median(positive) < 0.4 * positive.max())


class Curves:
    def __init__(self, sweep: Sweep, names: list[str], measured: list[str]) -> None:
        self.sweep, self.axis = sweep, sweep.plan.axes[0]
        if not sweep.units:
            raise InputError(f"{sweep.folder} has no finished run to draw")
        self.shown = dict(map(self._resolve, names or self._usual_names()))
        self.measured: list[tuple[Measurements, dict[str, Series]]] = []
        for path in measured:
            table = Measurements(Path(path), self.axis)
            self.measured.append((table, table.match(sweep.units, list(self.shown))))
        found = dict(self._resolve(name) for _, series in self.measured for name in series)
        self.shown = self.shown | {name: self.shown.get(name, found[name]) for name in found}

    def _resolve(self, text: str) -> tuple[str, str]:
        """A result's name, and the unit to show it in."""
        units = self.sweep.units
        heading = Heading(text, "") if text in units else Heading.of(text)
        name = text if text in units else next(filter(heading.names, units), "")
        if not name:
            near = difflib.get_close_matches(heading.name, units, 3, 0.5) or self._usual_names()
            raise InputError(
                f"--plot {text}: there is no such result; give a column of sweep.csv, such as "
                + " or ".join(near)
            )
        if heading.unit and not heading.converts_to(units[name] or "m/m"):
            raise InputError(
                f"--plot {text}: {name} has "
                + (f"the unit {units[name]}; give one like it" if units[name] else "no unit")
            )
        return name, heading.unit or (units[name] and USUAL_UNITS.get(name, units[name]))

    def _usual_names(self) -> list[str]:
        """The device's results; or else the loads that vary, of its first solid or busiest face."""
        sweep = self.sweep
        key = ["conductance", "thrust", "drag_coefficient", "drag"]
        names = [name for name in key if name in sweep.results]
        if names:
            return names[:1] if names[0].startswith("drag") else names
        surfaces = [
            name.removesuffix("_torque_x") for name in sweep.units if name.endswith("_torque_x")
        ]
        solids = [name for name in surfaces if name[1:] not in ("_min", "_max")]
        varying = [
            [name for load in LOADS if self._varies(name := f"{surface}_{load}")]
            for surface in solids[:1] or surfaces
        ]
        probes = [name for name in sweep.units if re.fullmatch("probe_.*_(pressure|mach)", name)]
        varying.sort(key=len, reverse=True)
        return next(filter(None, [*varying, probes]), ["energy"])[:MOST_PANELS]

    def _varies(self, name: str) -> bool:
        """By more than its error, and is more than what the iteration leaves."""
        values = self.sweep[name][np.isfinite(self.sweep[name])]
        noise = np.nan_to_num(self.sweep.errors(name)).max() + 1e-6 * abs(values).max()
        if name.endswith("_mass"):  # a force, over the thermal speed
            sweep, surface = self.sweep, name.removesuffix("_mass")
            force = sweep[f"{surface}_pressure"] * sweep[f"{surface}_area"]
            noise += 1e-5 * np.nanmax(abs(force) * np.sqrt(sweep["mass"] / sweep["energy"]))
        return bool(np.ptp(values) > 3 * noise)

    def _conversion(self, name: str) -> tuple[float, float]:
        own, shown = self.sweep.units[name], self.shown[name]
        return (1, 0) if own == shown else conversion(own or "m/m", shown)

    def _x(self) -> Array:
        numbers = self.axis.numbers
        every = np.array(numbers or range(len(self.axis.texts)), float)
        return np.array([every[point.place[0]] for point in self.sweep.points])

    def _families(self) -> Iterator[tuple[str, Any]]:
        """The rows of each curve, by ascending x."""
        count = len(self.axis.texts)
        for first in range(0, len(self.sweep), count):
            place = self.sweep.points[first].place[1:]
            words = [f"{a.leaf} = {a.labels[i]}" for a, i in zip(self.sweep.plan.axes[1:], place)]
            yield ", ".join(words), first + np.argsort(self._x()[:count])

    def _draw(self, axes: Any, name: str) -> None:
        factor, offset = self._conversion(name)
        x, y = self._x(), factor * self.sweep[name] + offset
        errors = np.nan_to_num(factor * self.sweep.errors(name))
        warned = np.array([bool(row["message"]) for row in self.sweep.rows])
        for label, rows in self._families():
            line = axes.errorbar(
                x[rows],
                y[rows],
                errors[rows],
                marker="o",
                markersize=4,
                capsize=3,
                linestyle="" if self.axis.numbers is None else "-",
                label=plain_text(label or "Rarefy"),
            )[0]
            rows = rows[warned[rows]]
            axes.plot(x[rows], y[rows], "o", ms=5, color=line.get_color(), mfc="white", zorder=3)
        if (absent := np.isnan(y)).any():
            foot = dict(transform=axes.get_xaxis_transform(), clip_on=False)
            axes.plot(x[absent], 0 * x[absent], "rx", label="no result", **foot)
        for (table, series), marker in zip(self.measured, "sD^v<>" * len(self.measured)):
            if own := series.get(name):
                axes.errorbar(
                    table.x.values,
                    factor * own.values + offset,
                    None if own.errors is None else factor * own.errors,
                    table.x.errors,
                    fmt=marker,
                    color="0.15",
                    mfc="none",
                    elinewidth=0.8,
                    label=plain_text(table.path.stem),
                )
        self._scale(axes, x, y[np.isfinite(y)])
        leaf = self.axis.key.removeprefix("define.").removeprefix("space.mesh_parameters.")
        axes.set_xlabel(plain_text(leaf) + _unit(self.axis.unit))
        axes.set_ylabel(plain_text(name.replace("_", " ")) + _unit(self.shown[name]))
        axes.grid(alpha=0.3)
        if len(axes.get_legend_handles_labels()[1]) > 1:
            axes.legend(fontsize="small")

    def _scale(self, axes: Any, x: Array, y: Array) -> None:
        positive = x[x > 0]
        if self.axis.numbers is None:
            axes.set_xticks(range(len(self.axis.texts)))
            axes.set_xticklabels(map(plain_text, self.axis.labels))
            axes.margins(x=0.2)
        elif x.min() >= 0 and _is_by_ratio(positive):
            if x.min() > 0:
                axes.set_xscale("log")
            else:
                axes.set_xscale("symlog", linthresh=positive.min())
        if len(y) and y.min() > 0 and y.max() > 30 * y.min() and axes.get_xscale() != "linear":
            axes.set_yscale("log")
        else:
            axes.ticklabel_format(axis="y", useOffset=False, useMathText=True, scilimits=(-3, 5))

    def figure(self) -> Figure:
        columns = min(MOST_PANELS, len(self.shown))
        rows = -(-len(self.shown) // columns)
        figure = Figure(figsize=(5 * columns, 3.8 * rows + 0.3), constrained_layout=True)
        for i, name in enumerate(self.shown):
            self._draw(figure.add_subplot(rows, columns, i + 1), name)
        notes = []
        if any(np.isfinite(self.sweep.errors(name)).any() for name in self.shown):
            cause = "estimated error" if self.sweep.plan.converge else "error of the velocity order"
            notes.append(f"Bars: {cause}.")
        if any(row["message"] and row["status"] == "finished" for row in self.sweep.rows):
            notes.append("Hollow: the run warned.")
        figure.suptitle(" ".join(notes), fontsize="small", color="0.35")
        return figure

    def _differences(self) -> Iterator[str]:
        """Between its points, the curve counts as the cubic through the nearest four."""
        if len(self.sweep.plan.axes) > 1:
            return
        for table, series in self.measured:
            for name, own in series.items():
                done = np.isfinite(self.sweep[name])
                x, y, at = self._x()[done], self.sweep[name][done], table.x.values
                inside = (
                    (at >= x.min()) & (at <= x.max()) & np.isfinite(own.values) & (own.values != 0)
                )
                at, known = at[inside], own.values[inside]
                if x.min() > 0 and _is_by_ratio(x):
                    x, at = np.log(x), np.log(at)
                shares = [
                    abs(_interpolated(x, y, place) / one - 1) for place, one in zip(at, known)
                ]
                yield f"Measured  {table.path.name}: " + (
                    f"{name} is within {max(shares):.1%} at its {len(shares)} points in range"
                    if shares
                    else f"no point of {name} is in the sweep's range"
                )

    def text(self) -> str:
        sweep = self.sweep
        columns = [
            [axis.key + f" ({axis.unit})" * bool(axis.unit)]
            + [
                axis.labels[point.place[k]]
                if axis.numbers is None
                else f"{axis.numbers[point.place[k]]:.5g}"
                for point in sweep.points
            ]
            for k, axis in enumerate(sweep.plan.axes)
        ]
        for name, unit in self.shown.items():
            factor, offset = self._conversion(name)
            cells = [name + f" ({unit})" * bool(unit)]
            for value, error, row in zip(sweep[name], sweep.errors(name), sweep.rows):
                spread = f" +- {factor * error:.2g}" * bool(error > 0)
                cells.append(
                    f"{factor * value + offset:.5g}{spread}" if value == value else row["status"]
                )
            columns.append(cells)
        widths = [max(map(len, cells)) for cells in columns]
        lines = ["  ".join(map(str.ljust, cells, widths)).rstrip() for cells in zip(*columns)]
        return "\n".join([*lines, *self._differences()])


def _interpolated(x: Array, y: Array, at: float) -> float:
    near = np.argsort(abs(x - at))[:4]
    return float(np.polyfit((x[near] - at) / (np.ptp(x[near]) or 1), y[near], len(near) - 1)[-1])
