"""Single panels. Each draws on Matplotlib axes, and overlays several runs where it can."""

from pathlib import Path
from typing import Any, Optional, Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .runs import AXES, Array, PlotError, Position, Run, Snapshot

Axes = Any
MOST_SLENDER = 12  # a domain that is more so is stretched, to be seen at all
LINE_STYLES = ["-", "--", "-.", ":"]
TITLES = {"scale": r"scale $\beta$", "order": "order $N$", "dt": "time step",
          "spatial_tail": "share of the highest Fourier modes"}


def title_of(name: str) -> str:
    return TITLES.get(name, name.replace("_", " ").replace("$", r"\$"))


def new_figure(count: int, columns: int = 3, title: str = "") -> tuple[Figure, list[Axes]]:
    columns = min(count, columns)
    rows = -(-count // columns)
    figure = Figure(figsize=(4.3 * columns, 3.6 * rows + 0.3), constrained_layout=True)
    if title:
        figure.suptitle(title)
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def save(figure: Figure, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=100)


def _thinned(x: Array, y: Array, buckets: int = 4000) -> tuple[Array, Array]:
    """The ends, and the lowest and highest point of each stretch: all that a picture can show."""
    size = len(x) // buckets
    if size < 3:
        return x, y
    stretches = y[:size * buckets].reshape(buckets, size)
    starts = size * np.arange(buckets)
    kept = np.unique(np.concatenate([
        [0], starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1),
        np.arange(size * buckets - 1, len(x))]))
    return x[kept], y[kept]


def _line(axes: Axes, x: Array, y: Array, label: str, **style: Any) -> None:
    x, y = _thinned(x, y)
    count = len(axes.lines)
    style.setdefault("marker", "o" if len(x) == 1 else None)
    axes.plot(x, y, linestyle=LINE_STYLES[count % len(LINE_STYLES)], label=label, **style)


def legend(axes: Axes, title: Optional[str] = None) -> None:
    """Under the panel, where it hides no data."""
    axes.legend(fontsize="small", title=title, title_fontsize="small", ncol=2, frameon=False,
                loc="upper center", bbox_to_anchor=(0.5, -0.2), columnspacing=1)


def _finish(axes: Axes, x: str, y: str, title: str = "") -> None:
    axes.set(xlabel=x, ylabel=y)
    axes.set_title(title, fontsize="medium")
    axes.grid(alpha=0.3)
    if len(axes.lines) > 1:
        legend(axes)


def _logarithmic(axes: Axes) -> None:
    """A log axis, on which zeros and round-off at the start do not squeeze the rest."""
    values = np.concatenate([[]] + [line.get_ydata()[1:] for line in axes.lines])
    values = values[values > 0]
    if len(values) == 0:
        return
    axes.set_yscale("log", nonpositive="mask")
    if axes.get_ylim()[0] < 1e-3 * values.min():
        axes.set_ylim(values.min() / 3, values.max() * 3)


def history(axes: Axes, runs: Sequence[Run], column: str) -> None:
    abscissa = "iterations" if runs[0].steady else "time"
    for run in runs:
        if not {abscissa, column} <= set(run.history):
            raise PlotError(f"{run.folder} has no history of the kind of {runs[0].folder}; "
                            "draw them apart, or with --kind profile or map")
        style = "steps-post" if column == "order" else "default"
        _line(axes, run.history[abscissa], run.history[column], run.label, drawstyle=style)
    if column in ("indicator", "spatial_tail", "residual"):
        _logarithmic(axes)
    if column == "order":
        orders = np.concatenate([run.history[column] for run in runs])
        axes.set_ylim(orders.min() - 1, orders.max() + 1)
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    _finish(axes, abscissa, title_of(column))


def errors(axes: Axes, runs: Sequence[Run], reference: Optional[Run], field: str) -> None:
    for run in runs:
        if table := run.errors(reference):
            _line(axes, table["time"], table[field], run.label, marker=".")
    _logarithmic(axes)
    _finish(axes, "time", f"$L^2$ error of {title_of(field)}",
            "against " + (reference.label if reference else "the exact solution"))


def evolution(axes: Axes, runs: Sequence[Run], field: str, at: Position) -> None:
    """A field at one point, over time."""
    for run in runs:
        times = np.array([snapshot.time for snapshot in run.snapshots])
        values = np.array([snapshot.field(field, "", at) for snapshot in run.snapshots])
        _line(axes, times, values, run.label, marker=".")
    _finish(axes, "time", title_of(field))


def _curves(runs: Sequence[Run], time: Optional[float],
            coefficients: bool, several: bool = True) -> list[tuple[Snapshot, str]]:
    """Each run at one time; or one run at up to four times, if no time is asked for."""
    first = runs[0].snapshot(time, coefficients)
    if len(runs) == 1 and time is None and several and not runs[0].steady:
        every = runs[0].distributions if coefficients else runs[0].snapshots
        picks = sorted({round(share * (len(every) - 1)) for share in (0, 0.2, 0.5, 1)})
        return [(every[i], f"t = {every[i].time:.4g}") for i in picks]
    curves = []
    for run in runs:
        snapshot = run.snapshot(min(first.time, run.snapshots[-1].time) if time is None else time,
                                coefficients)
        same = np.isclose(snapshot.time, first.time, atol=0)
        elsewhen = "" if same else f" (t = {snapshot.time:.4g})"
        curves.append((snapshot, run.label + elsewhen))
    return curves


def _caption(curves: list[tuple[Snapshot, str]], runs: Sequence[Run], along: str,
             at: Position) -> str:
    return curves[0][0].where(along, at, timed=len(curves) <= len(runs) and not runs[0].steady)


def _require_axes(snapshot: Snapshot, along: str) -> None:
    if not set(along) <= set(snapshot.axes):
        raise PlotError(f"{snapshot.path.parent} has {len(snapshot.axes)} axes in space, so it "
                        f"cannot be drawn along {along}; choose another --kind or --along")


def profile(axes: Axes, runs: Sequence[Run], field: str, time: Optional[float], along: str,
            at: Position) -> None:
    curves = _curves(runs, time, coefficients=False)
    for snapshot, label in curves:
        _require_axes(snapshot, along)
        (x,), values = snapshot.smooth(field, along, at)
        _line(axes, x, values, label)
    _finish(axes, along, title_of(field), _caption(curves, runs, along, at))


def _contours(axes: Axes, layers: list[tuple[Array, Array, Array, str]], name: str) -> None:
    """The first layer in colour, and the others as lines at its levels."""
    x, y, values, label = layers[0]
    low, high = np.nanmin(values), np.nanmax(values)
    signed = low < -0.2 * high < 0
    filled = axes.contourf(x, y, values, 14, cmap="RdBu_r" if signed else "viridis",
                           **(dict(vmin=min(low, -high), vmax=max(high, -low)) if signed else {}))
    axes.figure.colorbar(filled, ax=axes, label=name)
    for i, (x, y, values, other) in enumerate(layers[1:]):
        style = dict(colors=["black", "darkorange", "magenta"][i % 3], linewidths=0.9,
                     linestyles=["solid", "dashed", "dotted"][i % 3])
        if np.nanmax(values) > np.nanmin(values):
            axes.contour(x, y, values, filled.levels, **style)
        axes.plot([], [], label=other, color=style["colors"], linestyle=style["linestyles"])
    if len(layers) > 1:
        legend(axes, f"in colour: {label}")


def _streamlines(axes: Axes, snapshot: Snapshot, along: str, at: Position) -> None:
    (x, y), u = snapshot.smooth(f"velocity_{along[0]}", along, at, 400)
    v = snapshot.smooth(f"velocity_{along[1]}", along, at, 400)[1]
    if not np.nanmax(np.hypot(u, v)) > 1e-12 / snapshot.scale:
        return
    even_x, even_y = np.linspace(x[0], x[-1], 200), np.linspace(y[0], y[-1], 200)
    nearest = np.ix_(np.searchsorted(y, even_y), np.searchsorted(x, even_x))
    axes.streamplot(even_x, even_y, *(np.ma.masked_invalid(part[nearest]) for part in (u, v)),
                    color="black", linewidth=0.5, density=0.8, arrowsize=0.6)


def field_map(axes: Axes, runs: Sequence[Run], field: str, time: Optional[float], along: str,
              at: Position) -> None:
    """A 2D field, or a slice of a 3D one. Solids are grey."""
    first = runs[0].snapshot(time)
    layers = []
    for snapshot, label in _curves(runs, time, coefficients=False, several=False):
        _require_axes(snapshot, along)
        (x, y), values = snapshot.smooth(field, along, at)
        if np.isnan(values).all():
            raise PlotError(f"this cut of {snapshot.path.parent} has no gas; choose another --at")
        layers.append((x, y, values, label))
    _contours(axes, layers, title_of(field))
    if first.has_elements and len(runs) == 1 and field.startswith("velocity"):
        _streamlines(axes, first, along, at)
    (left, right), (bottom, top) = (first.grid[axis].bounds for axis in along)
    slender = not 1 / MOST_SLENDER <= (top - bottom) / (right - left) <= MOST_SLENDER
    axes.set(xlabel=along[0], ylabel=along[1], xlim=(left, right), ylim=(bottom, top),
             facecolor="0.6", aspect="auto" if slender else "equal")
    notes = [first.where(along, at, timed=not runs[0].steady), "not to scale" * slender]
    axes.set_title(", ".join(filter(None, notes)), fontsize="medium")


def marginal(axes: Axes, runs: Sequence[Run], time: Optional[float], along: str,
             at: Position) -> None:
    """The distribution of one velocity component, or of two, at one point."""
    curves = _curves(runs, time, coefficients=True, several=len(along) == 1)
    speeds = {AXES.index(axis): curves[0][0].speeds(AXES.index(axis)) for axis in along}
    x, y = list(speeds.values())[0], list(speeds.values())[-1]
    name = "marginal $f$(" + ", ".join(f"$v_{axis}$" for axis in along) + ")"
    if len(along) == 1:
        for snapshot, label in curves:
            _line(axes, x, snapshot.marginal(speeds, at), label)
        _finish(axes, f"$v_{along}$", name, _caption(curves, runs, "", at))
        return
    _contours(axes, [(x, y, s.marginal(speeds, at).T, label) for s, label in curves], name)
    axes.set(xlabel=f"$v_{along[0]}$", ylabel=f"$v_{along[1]}$")
    axes.set_title(_caption(curves, runs, "", at), fontsize="medium")
