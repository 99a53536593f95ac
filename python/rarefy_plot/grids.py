"""The axes of a stored grid. Each interpolates by the basis that the solver used along it."""

from dataclasses import dataclass
from typing import Union

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass
class PeriodicAxis:
    length: float
    count: int

    @property
    def bounds(self) -> tuple[float, float]:
        return 0.0, self.length

    @property
    def points(self) -> Array:
        return np.linspace(0, self.length, self.count, endpoint=False)

    def cut(self, x: float) -> tuple[float, slice, Array]:
        """Where a cut near x is taken, and the weights of the points that give it."""
        i = round(x / self.length * self.count) % self.count
        return float(self.points[i]), slice(i, i + 1), np.ones(1)

    def refined(self, values: Array, axis: int, count: int) -> tuple[Array, Array]:
        """Coordinates and values at `count` points or more, from one end to the other."""
        factor = -(-count // self.count)
        modes = np.fft.rfft(values, axis=axis)
        if self.count % 2 == 0 and factor > 1:  # the Nyquist mode splits in two
            np.moveaxis(modes, axis, 0)[-1] /= 2
        fine = factor * np.fft.irfft(modes, factor * self.count, axis=axis)
        closed = np.take(fine, np.arange(factor * self.count + 1), axis, mode="wrap")
        return np.linspace(0, self.length, factor * self.count + 1), closed


@dataclass
class ElementAxis:
    edges: Array
    degree: int

    @property
    def bounds(self) -> tuple[float, float]:
        return float(self.edges[0]), float(self.edges[-1])

    @property
    def points(self) -> Array:
        return self._spread(self._nodes())

    def _nodes(self) -> Array:
        return np.asarray(np.polynomial.legendre.leggauss(self.degree + 1)[0])

    def _spread(self, local: Array) -> Array:
        return np.ravel(self.edges[:-1, None] + np.outer(np.diff(self.edges), (local + 1) / 2))

    def _lagrange(self, local: Array) -> Array:
        legendre = np.polynomial.legendre.legvander
        return np.asarray(legendre(local, self.degree)
                          @ np.linalg.inv(legendre(self._nodes(), self.degree)))

    def cut(self, x: float) -> tuple[float, slice, Array]:
        element = int(np.clip(np.searchsorted(self.edges, x) - 1, 0, len(self.edges) - 2))
        low, high = self.edges[element:element + 2]
        size = self.degree + 1
        weights = self._lagrange(np.array([2 * (x - low) / (high - low) - 1]))[0]
        return x, slice(size * element, size * (element + 1)), weights

    def refined(self, values: Array, axis: int, count: int) -> tuple[Array, Array]:
        """Each element is drawn almost to its edges, so that jumps show as they are."""
        elements = len(self.edges) - 1
        local = np.linspace(-1, 1, max(self.degree + 2, -(-count // elements))) * (1 - 1e-6)
        lines = np.moveaxis(values, axis, -1)
        fine = lines.reshape(*lines.shape[:-1], elements, -1) @ self._lagrange(local).T
        return self._spread(local), np.moveaxis(fine.reshape(*lines.shape[:-1], -1), -1, axis)


Axis = Union[PeriodicAxis, ElementAxis]
