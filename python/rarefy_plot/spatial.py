"""Panels of runs in 3D: a slice in any plane, and the surfaces of a mesh in perspective."""

from itertools import product
from typing import Any, Optional, Sequence

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.patches import Patch

from rarefy.grids import Array
from rarefy.labels import plain_text
from rarefy.snapshot import AXES

from . import panels
from .panels import Axes
from .runs import PlotError, Position, Run, Snapshot
from .scales import label_axis
from .skin import Skin

DEFAULT_VIEW = (-1.0, -1.3, 0.9)


def frame_across(normal: Sequence[float]) -> Array:
    """Unit vectors to the right, up, and along the normal. Up is as near to z as it can be."""
    toward = np.array(normal) / np.linalg.norm(normal)
    right = np.cross([0, 0, 1], toward) if np.hypot(*toward[:2]) > 1e-9 else np.array([1.0, 0, 0])
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(toward, right), toward])


def _vector(values: Any) -> str:
    return "(" + ", ".join(f"{value + 0:.2g}" for value in values) + ")"


def _sample(snapshot: Snapshot, name: str, positions: Array) -> Array:
    low, high = np.transpose([snapshot.grid[axis].bounds for axis in AXES])
    slack = 1e-9 * (high - low)
    inside = ((low - slack <= positions) & (positions <= high + slack)).all(axis=-1)
    found = np.asarray(snapshot.at(name, *np.clip(positions[inside], low, high).T))
    values = np.full(inside.shape + found.shape[1:], np.nan)
    values[inside] = found
    return values


def oblique_map(axes: Axes, run: Run, field: str, time: Optional[float], normal: Sequence[float],
                at: Position) -> None:
    """A field in the plane through a point, which is the middle where `at` is silent."""
    snapshot = run.snapshot(time)
    if len(snapshot.axes) != 3:
        raise PlotError(f"{run.folder} is not in 3D, so --normal has no meaning; leave it out")
    bounds = [snapshot.grid[axis].bounds for axis in AXES]
    origin = np.array([at.get(axis, sum(ends) / 2) for axis, ends in zip(AXES, bounds)])
    frame = frame_across(normal)
    section = Skin(snapshot.mesh).section(origin, frame[2]) if snapshot.mesh else None
    extremes = section[0].reshape(-1, 3) if section else np.array(list(product(*bounds)))
    no_gas = PlotError(f"this cut of {run.folder} has no gas; choose another --at")
    if len(extremes) == 0:
        raise no_gas
    spans = (extremes - origin) @ frame[:2].T
    x, y = np.linspace(spans.min(axis=0), spans.max(axis=0), 240 if section else 100).T
    positions = origin + x[None, :, None] * frame[0] + y[:, None, None] * frame[1]
    values = _sample(snapshot, field, positions)
    if np.isnan(values).all():
        raise no_gas
    panels.contours(axes, [(x, y, values, run.label)], panels.titled(field, run))
    if field.startswith(panels.FLOWS):
        u, v = (_sample(snapshot, "velocity", positions) @ frame[:2].T).transpose(2, 0, 1)
        panels.streamlines(axes, x, y, u, v, snapshot)
    if section:
        panels.outline(axes, snapshot, (section[0] - origin) @ frame[:2].T, section[1])
    axes.set(aspect="equal", facecolor="0.6")
    for axis, toward in zip((axes.xaxis, axes.yaxis), frame):
        label_axis(axis, f"along {_vector(toward)}", "m" * snapshot.si, abs(spans).max())
    timed = [f"t = {snapshot.quantity('time', snapshot.time)}"] * (not run.steady)
    axes.set_title(", ".join([*timed, f"through {_vector(origin)}"]), fontsize="medium")


def _project(axes: Axes, polygons: Array, normals: Array, view: Sequence[float],
             **style: Any) -> tuple[PolyCollection, Any]:
    """Draws those whose gas faces the eye, far ones first, so a vessel is seen cut open."""
    frame = frame_across(view)
    seen = np.flatnonzero(normals @ frame[2] > 0)
    if len(seen) == 0:
        raise PlotError("these surfaces face away from the eye; choose another --view")
    seen = seen[np.argsort((polygons[seen] @ frame[2]).mean(axis=1))]
    drawn = axes.add_collection(PolyCollection(polygons[seen] @ frame[:2].T, **style))
    axes.autoscale_view()
    axes.set(aspect="equal", xticks=[], yticks=[], frame_on=False)
    triad = axes.inset_axes([-0.1, -0.1, 0.2, 0.2], xlim=(-1.4, 1.4), ylim=(-1.4, 1.4), aspect=1)
    triad.set_axis_off()
    for axis, tip in zip(AXES, frame[:2].T):
        triad.plot([0, tip[0]], [0, tip[1]], color="0.3", linewidth=1)
        triad.text(*1.3 * tip, axis, ha="center", va="center", fontsize="small")
    return drawn, seen


def loads(axes: Axes, run: Run, field: str, names: Optional[Sequence[str]],
          view: Sequence[float]) -> None:
    """In colour; by default on the walls."""
    mesh = run.snapshot().mesh
    if mesh is None or mesh.dimensions != 3:
        raise PlotError(f"{run.folder} has no mesh in 3D; draw it apart, or give --along")
    tables = run.results.surfaces
    names = names or [one.name for one in mesh.surfaces
                      if one.kind == "wall" and one.name in tables] or list(tables)
    for name in names:
        if name not in tables:
            raise PlotError(f"{run.folder} has no surface {name}; it has {', '.join(tables)}")
    skin = Skin(mesh, names)
    values = skin.values([tables[name] for name in dict.fromkeys(names)], field)
    normals = np.repeat(skin.normals, values.shape[1], axis=0)
    drawn, seen = _project(axes, skin.triangles.reshape(-1, 3, 3), normals, view,
                           edgecolors="face", linewidths=0.3)
    scale = ScalarMappable(Normalize(values.min(), values.max()))
    lighting = 0.85 + 0.15 * normals[seen] @ (np.array([-0.48, 0.6, 0.64]) @ frame_across(view))
    drawn.set_facecolor(scale.to_rgba(values.ravel()[seen])[:, :3] * lighting[:, None])
    panels.colour_bar(axes, scale, panels.load_title(field, run))
    axes.set_title(plain_text(", ".join(dict.fromkeys(names))), fontsize="medium")


def mesh(axes: Axes, run: Run, view: Sequence[float]) -> None:
    """The sides on the surfaces, in a colour for each."""
    stored = run.snapshot().mesh
    assert stored
    skin = Skin(stored)
    drawn, seen = _project(axes, skin.outlines(), skin.normals, view, edgecolors="0.2",
                           linewidths=0.3)
    drawn.set_facecolor([f"C{surface}" for surface in skin.surfaces[seen]])
    axes.legend(handles=[Patch(color=f"C{i}", label=plain_text(stored.surfaces[i].name))
                         for i in np.unique(skin.surfaces[seen])],
                fontsize="small", frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
