"""Single panels. Each draws on Matplotlib axes, and overlays several runs where it can."""

from pathlib import Path
from typing import Any, Optional, Sequence

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation

from rarefy.grids import Array
from rarefy.labels import plain_text, pretty_unit
from rarefy.mesh import Numbers
from rarefy.snapshot import AXES

from .runs import PlotError, Position, Run, Snapshot
from .scales import label_axis
from .skin import Skin

Axes = Any
Title = tuple[str, str]  # a name and its unit
Limits = Optional[tuple[float, float]]  # of a field, where a series of pictures must share them
MOST_SLENDER = 12  # a domain that is more so is stretched, to be seen at all
FLOWS = ("velocity", "speed", "mach")  # the fields whose maps have streamlines
OPENINGS = ["crimson", "darkorange", "magenta", "deepskyblue", "limegreen"]
LINE_STYLES = ["-", "--", "-.", ":"]
TITLES = {
    "scale": r"scale $\beta$",
    "order": "order $N$",
    "dt": "time step",
    "spatial_tail": "share of the highest Fourier modes",
}


def titled(name: str, run: Optional[Run] = None) -> Title:
    title = TITLES.get(name, plain_text(name.replace("_", " ")))
    if run is None or not run.snapshots[0].si:
        return title, ""
    unit = run.snapshots[0].unit(name) or run.summary["units"].get(
        "surface_force" if "_force_" in name else name, ""
    )
    return title, pretty_unit(unit)


def title_of(name: str, run: Optional[Run] = None) -> str:
    """With its unit, if the run has any."""
    title, unit = titled(name, run)
    return f"{title} ({unit})" if unit else title


def new_figure(
    count: int, columns: int = 3, title: str = "", size: tuple[float, float] = (4.5, 3.6)
) -> tuple[Figure, list[Axes]]:
    """`size` is that of a panel, in inches."""
    columns = min(count, columns)
    rows = -(-count // columns)
    figure = Figure(figsize=(size[0] * columns, size[1] * rows + 0.3), constrained_layout=True)
    figure.set_constrained_layout_pads(w_pad=0.1, h_pad=0.06)
    if title:
        figure.suptitle(title)
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def save(figure: Figure, path: Path, dpi: float = 100) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=dpi, bbox_inches="tight")


def colour_bar(axes: Axes, colours: Any, title: Title) -> None:
    """As high as the picture, and as wide whatever its shape."""
    figure = axes.figure
    holder = axes.inset_axes([1, 0, 1, 1])

    def place(*_: Any) -> Any:
        axes.apply_aspect()
        box, inch = axes.get_position(), 1 / figure.get_figwidth()
        extra = max(0, 1.1 / figure.get_figheight() - box.height) / 2
        left, height = box.x1 + 0.1 * inch, box.height + 2 * extra
        return box.from_bounds(left, box.y0 - extra, 0.15 * inch, height)

    bar = figure.colorbar(colours, cax=holder)
    holder.set_axes_locator(place)
    label_axis(bar.ax.yaxis, *title, ticks=5)
    if len(title[0]) > 12:
        bar.ax.yaxis.label.set_fontsize("small")


def _thinned(x: Array, y: Array, buckets: int = 4000) -> tuple[Array, Array]:
    """The ends, and the lowest and highest point of each stretch: all that a picture can show."""
    size = len(x) // buckets
    if size < 3:
        return x, y
    stretches = y[: size * buckets].reshape(buckets, size)
    starts = size * np.arange(buckets)
    kept = np.unique(
        np.concatenate(
            [
                [0],
                starts + stretches.argmin(axis=1),
                starts + stretches.argmax(axis=1),
                np.arange(size * buckets - 1, len(x)),
            ]
        )
    )
    return x[kept], y[kept]


def _line(axes: Axes, x: Array, y: Array, label: str, **style: Any) -> None:
    x, y = _thinned(x, y)
    count = len(axes.lines)
    style.setdefault("marker", "o" if len(x) == 1 else None)
    axes.plot(x, y, linestyle=LINE_STYLES[count % len(LINE_STYLES)], label=label, **style)


def legend(axes: Axes, title: Optional[str] = None) -> None:
    """Under the panel, where it hides no data."""
    below = axes.transAxes + ScaledTranslation(0, -0.5, axes.figure.dpi_scale_trans)
    axes.legend(
        fontsize="small",
        title=title,
        title_fontsize="small",
        ncol=2,
        frameon=False,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=below,
        columnspacing=1,
    )


def _finish(axes: Axes, x: Title, y: Title, title: str = "") -> None:
    label_axis(axes.xaxis, *x)
    label_axis(axes.yaxis, *y)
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
            raise PlotError(
                f"{run.folder} has no history of the kind of {runs[0].folder}; "
                "draw them apart, or with --kind profile or map"
            )
        style = "steps-post" if column == "order" else "default"
        _line(axes, run.history[abscissa], run.history[column], run.label, drawstyle=style)
    if column in ("indicator", "spatial_tail", "residual"):
        _logarithmic(axes)
    if column == "order":
        orders = np.concatenate([run.history[column] for run in runs])
        axes.set_ylim(orders.min() - 1, orders.max() + 1)
    _finish(axes, titled(abscissa, runs[0]), titled(column, runs[0]))
    if column == "order":
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))


def errors(axes: Axes, runs: Sequence[Run], reference: Optional[Run], field: str) -> None:
    for run in runs:
        if table := run.errors(reference):
            _line(axes, table["time"], table[field], run.label, marker=".")
    _logarithmic(axes)
    _finish(
        axes,
        titled("time", runs[0]),
        (f"$L^2$ error of {titled(field)[0]}", titled(field, runs[0])[1]),
        "against " + (reference.label if reference else "the exact solution"),
    )


def _label(component: str, curve: str, curves: int) -> str:
    return ", ".join(filter(None, [plain_text(component), curve * (curves > 1 or not component)]))


def evolution(axes: Axes, runs: Sequence[Run], field: str, at: Position) -> None:
    """A field at one point, over time."""
    for run in runs:
        times = np.array([snapshot.time for snapshot in run.snapshots])
        for component, member in run.snapshots[0].members(field).items():
            values = np.array([snapshot.field(member, "", at) for snapshot in run.snapshots])
            _line(axes, times, values, _label(component, run.label, len(runs)), marker=".")
    _finish(axes, titled("time", runs[0]), titled(field, runs[0]))


def _curves(
    runs: Sequence[Run], time: Optional[float], coefficients: bool, several: bool = True
) -> list[tuple[Snapshot, str]]:
    """Each run at one time; or one run at up to four times, if no time is asked for."""
    first = runs[0].snapshot(time, coefficients)
    if len(runs) == 1 and time is None and several and not runs[0].steady:
        every = runs[0].distributions if coefficients else runs[0].snapshots
        picks = sorted({round(share * (len(every) - 1)) for share in (0, 0.2, 0.5, 1)})
        return [(every[i], "t = " + every[i].quantity("time", every[i].time)) for i in picks]
    curves = []
    for run in runs:
        snapshot = run.snapshot(
            min(first.time, run.snapshots[-1].time) if time is None else time, coefficients
        )
        same = np.isclose(snapshot.time, first.time, atol=0)
        elsewhen = "" if same else f" (t = {snapshot.time:.4g})"
        curves.append((snapshot, run.label + elsewhen))
    return curves


def _caption(
    curves: list[tuple[Snapshot, str]], runs: Sequence[Run], along: str, at: Position
) -> str:
    return curves[0][0].where(along, at, timed=len(curves) <= len(runs) and not runs[0].steady)


def _require_axes(snapshot: Snapshot, along: str) -> None:
    if not set(along) <= set(snapshot.axes):
        raise PlotError(
            f"{snapshot.path.parent} has {len(snapshot.axes)} axes in space, so it "
            f"cannot be drawn along {along}; choose another --kind or --along"
        )


def profile(
    axes: Axes,
    runs: Sequence[Run],
    field: str,
    time: Optional[float],
    along: str,
    at: Position,
    limits: Limits = None,
) -> None:
    curves = _curves(runs, time, coefficients=False)
    for snapshot, label in curves:
        _require_axes(snapshot, along)
        for component, member in snapshot.members(field).items():
            (x,), values = snapshot.smooth(member, along, at)
            _line(axes, x, values, _label(component, label, len(curves)))
    if limits and limits[0] < limits[1]:
        margin = (limits[1] - limits[0]) / 20
        axes.set_ylim(limits[0] - margin, limits[1] + margin)
    _finish(axes, titled(along, runs[0]), titled(field, runs[0]), _caption(curves, runs, along, at))


def _sides_of(normals: Array, along: int) -> dict[str, Array]:
    """The points that face each way. A curved wall faces across the axis of the picture."""
    main = abs(normals * np.where(np.arange(3) == along, 1e-6, 1)).argmax(axis=1)
    signs = np.sign(normals[np.arange(len(main)), main])
    return {
        f"facing {'+' if sign > 0 else '-'}{AXES[axis]}": (main == axis) & (signs == sign)
        for axis, sign in sorted(set(zip(main, signs)))
    }


def surface(axes: Axes, runs: Sequence[Run], field: str, name: str, along: Optional[str]) -> None:
    """A load at each point of a surface, against the axis on which that is longest."""
    for run in runs:
        if name not in run.results.surfaces:
            raise PlotError(
                f"{run.folder} has no surface {name}; it has "
                + (", ".join(run.results.surfaces) or "none")
            )
        table = run.results.surfaces[name]
        if field not in table:
            raise PlotError(f"{run.folder} is of a release that did not store the {field} there")
        along = along or max(AXES, key=lambda axis: float(np.ptp(table[axis])))
        normals = np.stack([table[f"normal_{axis}"] for axis in AXES], axis=1)
        for facing, side in _sides_of(normals, AXES.index(along)).items():
            x, y = table[along][side], table[field][side]
            axes.plot(
                x,
                y,
                marker=".",
                linestyle="-" if (np.diff(x) > 0).all() else "",
                label=facing if len(runs) == 1 else f"{run.label}, {facing}",
            )
    _finish(axes, titled(along or "x", runs[0]), load_title(field, runs[0]), plain_text(name))


def load_title(field: str, run: Run) -> Title:
    if field.startswith("mass_flux_"):
        name = plain_text(field.removeprefix("mass_flux_"))
        return f"mass flux of {name}", titled("mass_flux", run)[1]
    if field[-2] == "_":
        return f"{field[:-2]} along {field[-1]}", titled(field[:-2], run)[1]
    return titled(field, run)


def contours(
    axes: Axes, layers: list[tuple[Array, Array, Array, str]], name: Title, limits: Limits = None
) -> None:
    """The first layer in colour, and the others as lines at its levels."""
    x, y, values, label = layers[0]
    low, high = limits or (np.nanmin(values), np.nanmax(values))
    signed = low < -0.2 * high < 0
    levels = np.unique(MaxNLocator(15).tick_values(low, high))
    filled = axes.contourf(
        x,
        y,
        values,
        levels,
        cmap="RdBu_r" if signed else "viridis",
        **(dict(vmin=min(low, -high), vmax=max(high, -low)) if signed else {}),
    )
    colour_bar(axes, filled, name)
    for i, (x, y, values, other) in enumerate(layers[1:]):
        style = dict(
            colors=["black", "darkorange", "magenta"][i % 3],
            linewidths=0.9,
            linestyles=["solid", "dashed", "dotted"][i % 3],
        )
        if np.nanmax(values) > np.nanmin(values):
            axes.contour(x, y, values, filled.levels, **style)
        axes.plot([], [], label=other, color=style["colors"], linestyle=style["linestyles"])
    if len(layers) > 1:
        legend(axes, f"in colour: {label}")


def streamlines(axes: Axes, x: Array, y: Array, u: Array, v: Array, snapshot: Snapshot) -> None:
    if not np.nanmax(np.hypot(u, v)) > 1e-12 / snapshot.scale:
        return
    even_x, even_y = np.linspace(x[0], x[-1], 200), np.linspace(y[0], y[-1], 200)
    nearest = np.ix_(np.searchsorted(y, even_y), np.searchsorted(x, even_x))
    earlier = len(axes.patches)
    drawn = axes.streamplot(
        even_x,
        even_y,
        u[nearest],
        v[nearest],
        color="white",
        linewidth=0.9,
        density=0.7,
        arrowsize=0.8,
    )
    for part in [drawn.lines, *list(axes.patches)[earlier:]]:  # white on dark shows on any colour
        part.set_path_effects([withStroke(linewidth=1.9, foreground="0.15")])


def outline(axes: Axes, snapshot: Snapshot, curves: Array, surfaces: Numbers) -> None:
    """The boundary of a mesh: walls dark, and each opening in a colour, with its name."""
    assert snapshot.mesh
    colours: dict[str, str] = {}
    for number in np.unique(surfaces[surfaces >= 0]):
        kind, name = snapshot.mesh.surfaces[number]
        style: dict[str, Any] = dict(colors="0.2", linewidths=1.2 if kind == "wall" else 0.4)
        if kind not in ("wall", "symmetry"):
            label = "" if name in colours else plain_text(name)
            colour = colours.setdefault(name, OPENINGS[len(colours) % len(OPENINGS)])
            style = dict(colors=colour, linewidths=2.5, label=label, clip_on=False, zorder=3)
        axes.add_collection(LineCollection(curves[surfaces == number], **style))
    if colours and axes.get_legend() is None:
        legend(axes)


def _outline_across(axes: Axes, snapshot: Snapshot, along: str, at: Position) -> None:
    assert snapshot.mesh
    if len(snapshot.axes) == 2:
        curves = snapshot.mesh.sides(True)
        surfaces = snapshot.mesh.side_surfaces[snapshot.mesh.on_boundary]
    else:
        ((axis, height),) = snapshot.cut_at(along, at).items()
        normal = np.eye(3)[AXES.index(axis)]
        curves, surfaces = Skin(snapshot.mesh).section(height * normal, normal)
    outline(axes, snapshot, curves[..., [AXES.index(axis) for axis in along]], surfaces)


def field_map(
    axes: Axes,
    runs: Sequence[Run],
    field: str,
    time: Optional[float],
    along: str,
    at: Position,
    limits: Limits = None,
) -> None:
    """A 2D field, or a slice of a 3D one. Solids are grey."""
    first = runs[0].snapshot(time)
    layers = []
    for snapshot, label in _curves(runs, time, coefficients=False, several=False):
        _require_axes(snapshot, along)
        (x, y), values = snapshot.smooth(field, along, at)
        if np.isnan(values).all():
            raise PlotError(f"this cut of {snapshot.path.parent} has no gas; choose another --at")
        layers.append((x, y, values, label))
    contours(axes, layers, titled(field, runs[0]), limits)
    if first.has_elements and len(runs) == 1 and field.startswith(FLOWS):
        (x, y), u = first.smooth(f"velocity_{along[0]}", along, at, 400)
        streamlines(axes, x, y, u, first.smooth(f"velocity_{along[1]}", along, at, 400)[1], first)
    for corners in list(first.plates) if len(first.axes) == 2 else []:
        axes.plot(*corners[:, [AXES.index(axis) for axis in along]].T, color="0.6", linewidth=2.5)
    if first.mesh:
        _outline_across(axes, first, along, at)
    axes.set_facecolor("0.6")
    _frame(axes, runs[0], first, along, first.where(along, at, timed=not runs[0].steady))


def mesh(axes: Axes, run: Run) -> None:
    """The elements of a 2D run, and the points of each surface."""
    last = run.snapshot()
    if len(last.axes) != 2 or not last.has_elements:
        raise PlotError(f"{run.folder} has neither a mesh nor elements in 2D; use --kind map")
    axes.add_collection(LineCollection(last.element_sides(), colors="0.35", linewidths=0.4))
    for name, table in run.results.surfaces.items():
        axes.plot(table["x"], table["y"], ".", markersize=3, label=plain_text(name), clip_on=False)
    if run.results.surfaces:
        axes.legend(fontsize="small", frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    _frame(axes, run, last, "xy", "")


def _frame(axes: Axes, run: Run, snapshot: Snapshot, along: str, caption: str) -> None:
    (left, right), (bottom, top) = (snapshot.grid[axis].bounds for axis in along)
    slender = not 1 / MOST_SLENDER <= (top - bottom) / (right - left) <= MOST_SLENDER
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="auto" if slender else "equal")
    largest = max(-left, right, -bottom, top) * (not slender)
    label_axis(axes.xaxis, *titled(along[0], run), largest)
    label_axis(axes.yaxis, *titled(along[1], run), largest)
    axes.set_title(", ".join(filter(None, [caption, "not to scale" * slender])), fontsize="medium")


def marginal(
    axes: Axes, runs: Sequence[Run], time: Optional[float], along: str, at: Position
) -> None:
    """The distribution of one velocity component, or of two, at one point."""
    curves = _curves(runs, time, coefficients=True, several=len(along) == 1)
    speeds = {AXES.index(axis): curves[0][0].speeds(AXES.index(axis)) for axis in along}
    x, y = list(speeds.values())[0], list(speeds.values())[-1]
    name = "marginal $f$(" + ", ".join(f"$v_{axis}$" for axis in along) + ")", ""
    labels = [(f"$v_{axis}$", "m/s" * curves[0][0].si) for axis in along]
    if len(along) == 1:
        for snapshot, label in curves:
            for component in snapshot.components or [""]:
                values = snapshot.marginal(speeds, at, component or None)
                _line(axes, x, values, _label(component, label, len(curves)))
        _finish(axes, labels[0], name, _caption(curves, runs, "", at))
        return
    contours(axes, [(x, y, s.marginal(speeds, at).T, label) for s, label in curves], name)
    label_axis(axes.xaxis, *labels[0])
    label_axis(axes.yaxis, *labels[1])
    axes.set_title(_caption(curves, runs, "", at), fontsize="medium")
