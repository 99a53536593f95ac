"""The fields of one snapshot or checkpoint."""

import math
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, Iterator, Optional, Union

import h5py
import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError
from .grids import Array, Axis, ElementAxis, MeshAxis, PeriodicAxis
from .mesh import Mesh

FORMAT_VERSION = 3
AXES = "xyz"
STORED: dict[str, list[str]] = {
    "density": [],
    "velocity": list(AXES),
    "temperature": [],
    "stress": ["xx", "xy", "xz", "yy", "yz", "zz"],
    "heat_flux": list(AXES),
}
DERIVED: dict[str, list[str]] = {"pressure": [], "speed": [], "mach": [], "vorticity": list(AXES)}
# In a monatomic gas they are the temperature.
MOLECULAR: dict[str, list[str]] = {"translational_temperature": [], "internal_temperature": []}
COMPONENTS = STORED | DERIVED | MOLECULAR
SCALARS = [
    f"{name}_{part}" if part else name
    for name, parts in COMPONENTS.items()
    for part in parts or [""]
]
# Those of a mixture, whose axis for its components comes before any other.
OF_COMPONENTS: dict[str, list[str]] = {
    "fraction": [],
    "component_velocity": list(AXES),
    "component_temperature": [],
}
UNITS = {
    "density": "kg/m^3",
    "velocity": "m/s",
    "temperature": "K",
    "translational_temperature": "K",
    "internal_temperature": "K",
    "component_velocity": "m/s",
    "component_temperature": "K",
    "stress": "Pa",
    "heat_flux": "W/m^2",
    "pressure": "Pa",
    "speed": "m/s",
    "vorticity": "1/s",
    "time": "s",
    "x": "m",
    "y": "m",
    "z": "m",
}

# A file is whole before it gets its name, and cluster file systems often have no locks.
UNLOCKED = {"locking": False} if h5py.version.version_tuple >= (3, 5) else {}


def split_name(name: str) -> tuple[str, tuple[int, ...]]:
    """A field, and the index of the component if the name is that of one."""
    if name in COMPONENTS or name in ("coefficients", "internal_coefficients"):
        return name, ()
    if name not in SCALARS:
        raise InputError(
            f"there is no field {name!r}; the fields are {', '.join(COMPONENTS)}, "
            "and components such as velocity_x"
        )
    field, _, part = name.rpartition("_")
    return field, (COMPONENTS[field].index(part),)


class Snapshot:
    """Arrays are indexed [z][y][x][component], without absent axes, and are NaN inside solids.

    On a mesh they are [point][component], and "x" has a value for each point.
    Data is read only as it is asked for.
    """

    def __init__(self, path: Path) -> None:
        self.path = Path(path)
        with self._file() as file:
            if file.attrs["format_version"] > FORMAT_VERSION:
                raise InputError(f"{path} is of a newer format; use a newer Rarefy")
            self.time = float(file.attrs["time"])
            self.order = int(file.attrs["order"])
            self.scale = float(file.attrs["scale"])
            self.center: Array = file.attrs["center"]
            self.si: bool = "gas_constant" in file.attrs
            self.gas_constant = float(file.attrs.get("gas_constant", 1))
            self.internal_degrees = float(file.attrs.get("internal_degrees", 0))
            # Of a mixture. One gas has no name, and the relative mass 1.
            self.components: list[str] = []
            self.masses: Array = np.ones(1)
            self._degrees: Array = np.full(1, self.internal_degrees)
            if "component_masses" in file:
                self.components = file["component_names"][()].decode().split("\n")[:-1]
                self.masses = file["component_masses"][()]
                self._degrees = file["component_internal_degrees"][()]
            self.is_molecular = bool(self._degrees.any())
            self.length: list[float] = list(file["length"]) if "length" in file else []
            self.points: list[int] = list(file["density"].shape[::-1])[: len(self.length)]
            # Solids of no thickness, as [plate][corner][axis].
            self.plates: Array = file["plates"][()] if "plates" in file else np.zeros((0, 2, 0))
            self.has_coefficients: bool = "multi_index" in file
            self.has_elements: bool = "degree" in file.attrs
            self.mesh = Mesh(file) if "mesh_nodes" in file else None
            self._bases: dict[str, Axis] = {
                axis: ElementAxis(file[f"edges_{axis}"][()], int(file.attrs["degree"]))
                if self.has_elements
                else PeriodicAxis(length, count)
                for axis, length, count in zip("" if self.mesh else AXES, self.length, self.points)
            }
        self.axes = AXES[: len(self.length)]
        self.grid: dict[str, Union[Axis, MeshAxis]] = dict(self._bases)
        if self.mesh:
            for axis, nodes, points in zip(self.axes, self.mesh.nodes.T, self.mesh.points.T):
                self.grid[axis] = MeshAxis((nodes.min(), nodes.max()), points)

    @contextmanager
    def _file(self) -> Iterator[Any]:
        with h5py.File(self.path, "r", **UNLOCKED) as file:
            yield file

    def coordinates(self, axis: str) -> Array:
        if axis not in self.grid:
            raise InputError(f"{self.path} has no {axis} axis")
        return self.grid[axis].points

    def unit(self, name: str) -> str:
        """Of a field, a coordinate or the time; empty unless the run is in SI."""
        name = self._of_components.get(name, (name,))[0]
        return UNITS.get(name, UNITS.get(name.rpartition("_")[0], "")) if self.si else ""

    @cached_property
    def _of_components(self) -> dict[str, tuple[str, tuple[Any, ...]]]:
        """The dataset and the index behind each name that only a mixture has."""
        names: dict[str, tuple[str, tuple[Any, ...]]] = {}
        for i, component in enumerate(self.components):
            for field, parts in OF_COMPONENTS.items():
                names[field] = field, ()
                names[f"{field}_{component}"] = field, (i,)
                for j, part in enumerate(parts):
                    names[f"{field}_{component}_{part}"] = field, (i, j)
            for field in ["coefficients"] + ["internal_coefficients"] * bool(self._degrees[i]):
                names[f"{field}_{component}"] = f"component_{i}_{field}", ()
        return names

    @property
    def scalars(self) -> list[str]:
        """The names of all fields that have one value at a point."""
        return SCALARS + [
            name
            for name, (field, index) in self._of_components.items()
            if field in OF_COMPONENTS and len(index) > bool(OF_COMPONENTS[field])
        ]

    def _split(self, name: str) -> tuple[str, tuple[Any, ...]]:
        if name in self._of_components:
            return self._of_components[name]
        if self.components and (name.startswith(tuple(OF_COMPONENTS)) or "coefficients" in name):
            raise InputError(
                f"there is no field {name!r}; add a component's name, as in "
                f"fraction_{self.components[0]}. They are {', '.join(self.components)}"
            )
        if name.startswith(tuple(OF_COMPONENTS)):
            raise InputError(f"{self.path} is of one gas, which has no {name}")
        return split_name(name)

    def __getitem__(self, name: str) -> Array:
        """A field, a component such as "heat_flux_y", the "coefficients", or a coordinate."""
        if self.mesh and name in ("points", "weight"):
            return self.mesh.points if name == "points" else self.mesh.weights
        return self.coordinates(name) if name in tuple(AXES) else self.read(name)

    def read(self, name: str, index: tuple[Any, ...] = ()) -> Array:
        """The part of a field that an index of slices selects, one for each axis."""
        index = index or (slice(None),) * max(1, len(self.points))
        field, component = self._split(name)
        if field in MOLECULAR and not self.is_molecular:
            field = "temperature"
        if field == "internal_coefficients" and not self.internal_degrees:
            raise InputError(f"{self.path} is of a monatomic gas, which has no {field}")
        if field.endswith("coefficients") and not self.has_coefficients:
            raise InputError(
                f"{self.path} holds no coefficients; use one of the run's "
                "checkpoints, or run it with output.coefficients = true"
            )
        if field in DERIVED:
            derived = self._derive(field, index)
            return derived[..., component[0]] if component else derived
        with self._file() as file:
            values = np.asarray(file[field][index + component])
            if self.has_elements and not self.mesh:
                values[file["solid"][index] == 1] = np.nan
        return values

    def _derive(self, field: str, index: tuple[Any, ...]) -> Array:
        if field == "vorticity":
            u = self.read("velocity")

            def slope(of: int, along: int) -> Array:
                if along >= len(self.axes):
                    return 0 * u[..., of]
                if self.mesh:
                    return self.mesh.gradient(u[:, of])[:, along]
                return self._bases[AXES[along]].derivative(u[..., of], -1 - along)

            curl = [slope(b, a) - slope(a, b) for a, b in [(1, 2), (2, 0), (0, 1)]]
            if self.mesh and self.mesh.axisymmetric:
                curl[0] += u[:, 2] / self["y"]
            return np.asarray(np.stack(curl, axis=-1)[index])
        fractions = self.read("fraction", index) if self.components else np.ones(1)
        gas_constant = self.gas_constant / (fractions @ self.masses)
        if field == "pressure":
            theta = gas_constant * self.read("translational_temperature", index)
            return np.asarray(self.read("density", index) * theta)
        speed = np.linalg.norm(self.read("velocity", index), axis=-1)
        if field == "speed":
            return np.asarray(speed)
        degrees = fractions @ self._degrees
        heat_ratio = (5 + degrees) / (3 + degrees)
        theta = gas_constant * self.read("temperature", index)
        return np.asarray(speed / np.sqrt(heat_ratio * np.where(theta > 0, theta, np.nan)))

    def at(
        self,
        name: str,
        x: Optional[ArrayLike] = None,
        y: Optional[ArrayLike] = None,
        z: Optional[ArrayLike] = None,
    ) -> Any:
        """A field at any point, or at arrays of points, interpolated by the solver's own basis."""
        given = {axis: value for axis, value in zip(AXES, (x, y, z)) if value is not None}
        if "".join(given) != self.axes:
            raise InputError(
                f"{self.path} needs the coordinates ({', '.join(self.axes)}), and "
                f"was given ({', '.join(given)})"
            )
        values = self.read(name)
        if not self.axes:
            return values[0]
        places = np.broadcast_arrays(*(np.asarray(value, float) for value in given.values()))
        if self.mesh:
            for (axis, line), place in zip(self.grid.items(), places):
                low, high = line.bounds
                for beyond in place[abs(place - (low + high) / 2) > 0.501 * (high - low)][:1]:
                    raise InputError(f"{axis} = {beyond:g} is outside the domain, which runs from "
                                     f"{low:g} to {high:g}")
            rows = self.mesh.interpolate(values, np.column_stack([p.ravel() for p in places]))
            return rows.reshape(places[0].shape + values.shape[1:])[()]
        found = [self._at_point(values, point) for point in zip(*(p.ravel() for p in places))]
        return np.reshape(found, places[0].shape + (found[0].shape if found else ()))[()]

    def _at_point(self, values: Array, point: tuple[float, ...]) -> Array:
        """On the face of a solid, the value is the gas's."""
        if not self.axes[: len(point)]:
            return values
        axis = self.axes[len(point) - 1]
        for points, weights in self._bases[axis].stencils(point[-1], axis):
            found = self._at_point(np.tensordot(weights, values[points], 1), point[:-1])
            if not np.isnan(found).all():
                break
        return found

    @property
    def multi_index(self) -> Any:
        """The k of each coefficient, by rows."""
        return np.array(
            [
                (n - m, m - k, k)
                for n in range(self.order + 1)
                for m in range(n + 1)
                for k in range(m + 1)
            ]
        )

    def hermite_functions(self, axis: int, speeds: ArrayLike, mass: float = 1) -> Array:
        """Along one velocity axis, with the Gaussian weight, as [degree][speed]."""
        scale = self.scale * math.sqrt(mass)
        x = scale * (np.asarray(speeds, float) - self.center[axis])
        rows = [0 * x, scale * np.exp(-(x**2) / 2) / math.sqrt(2 * math.pi)]
        for k in range(self.order):
            rows.append((x * rows[-1] - math.sqrt(k) * rows[-2]) / math.sqrt(k + 1))
        return np.array(rows[1:])

    def expansions(self, component: Optional[str] = None) -> list[tuple[str, float]]:
        """The name of the coefficients and the mass, of one component or of each."""
        if component is not None and component not in self.components:
            raise InputError(
                f"{self.path} has no component {component!r}; it has "
                + (", ".join(self.components) or "one gas")
            )
        return [
            (f"coefficients_{name}", float(mass))
            for name, mass in zip(self.components, self.masses)
            if component in (None, name)
        ] or [("coefficients", 1.0)]

    def distribution(
        self,
        vx: ArrayLike,
        vy: ArrayLike,
        vz: ArrayLike,
        component: Optional[str] = None,
        **point: float,
    ) -> Array:
        """f at one point, such as x=0.5, for velocities that broadcast against each other.

        Its integral over the velocities is the density: of a mixture, or of one component.
        Near a wall, it is the smooth part of f.
        """
        total: Any = 0
        for name, mass in self.expansions(component):
            rows = [self.hermite_functions(axis, v, mass) for axis, v in enumerate((vx, vy, vz))]
            for value, (i, j, k) in zip(self.at(name, **point), self.multi_index):
                total = total + value * rows[0][i] * rows[1][j] * rows[2][k]
        return np.asarray(total)

    def to_xarray(self) -> Any:
        """An xarray.Dataset with every field's components, which needs that package."""
        import xarray

        def labelled(name: str, dimensions: list[str], values: Array) -> tuple[Any, ...]:
            return dimensions, values, {"units": self.unit(name)} if self.si else {}

        dimensions = ["point"] if self.mesh else list(self.axes[::-1])
        fields = {
            name: labelled(name, dimensions, self[name].reshape(self.points[::-1]))
            for name in self.scalars
            if self.is_molecular or name not in MOLECULAR
        }
        coordinates = {
            axis: labelled(axis, dimensions if self.mesh else [axis], self[axis])
            for axis in self.axes
        }
        return xarray.Dataset(
            fields, coordinates | {"time": labelled("time", [], np.array(self.time))}
        )
