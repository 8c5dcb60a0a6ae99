"""The bands and cones that a table over photon energy and angle needs, and its means in them.

Directions are measured by sin²θ, which is in proportion to étendue. A mean is exact for light that
is even over its band and zone, so the cuts need only follow what makes light uneven: the spectrum,
and light that meets the table twice.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pvsystem._bose import Array
from pvsystem._light.axis import subdivided
from pvsystem._light.curve import Curve
from pvsystem.constants import BOLTZMANN

MOST_BANDS, MOST_ZONES = 600, 32
# The errors allowed, relative to the share; and the faintest share that counts for more than that.
_BAND_ERROR, _FAINT_IN_BAND = 0.01, 0.05
_ZONE_ERROR, _FAINT_OVERALL = 0.05, 1e-3
_STEEPEST = 300 * BOLTZMANN  # eV; no light changes faster than a glow at room temperature
_ENERGY_STEP, _ANGLE_STEP = 0.004, 0.25  # relative, and in degrees: those of the finest cuts
_MOST_SAMPLES = 400  # photon energies by which the zones are chosen


class Grid:
    """The table as `values` over (`energy`, angle), with `edges` in eV and `angles` in degrees."""

    def __init__(self, degrees: Array, curves: Sequence[Curve]) -> None:
        rows = np.unique(np.concatenate([curve.energy.m for curve in curves]))
        self.energy = subdivided(rows, np.minimum(np.diff(rows) / (_ENERGY_STEP * rows[1:]), 200))
        self.values = np.array([curve._between_rows(self.energy) for curve in curves]).T
        self._outside = curves[0].outside
        ends = np.union1d(degrees, [0.0, 90.0])
        fine = subdivided(ends, np.diff(ends) / _ANGLE_STEP)
        # Each tabulated angle's weight at the fine ones.
        hats = np.array([np.interp(fine, degrees, row) for row in np.eye(len(degrees))]).T
        squares = np.sin(np.radians(fine)) ** 2
        distinct = np.append(True, np.diff(squares) > 0)
        fine, hats, squares = fine[distinct], hats[distinct], squares[distinct]
        self._by_energy, self._by_angle = _Means(self.energy, self.values), _Means(squares, hats)

        samples = self.values[:: len(self.energy) // _MOST_SAMPLES + 1]
        cuts = _zones(squares, hats @ samples.T)
        cuts = _drawn_back(cuts, np.flatnonzero(np.isin(fine, ends)))
        self.angles = fine[cuts[1:-1]]
        zones = self._by_angle(np.append(0, squares[cuts[:-1]]), squares[cuts])
        self.edges = self.energy[_bands(self.energy, self.values @ zones.T)]

    def means(self, low: Array, high: Array, inner: Array, outer: Array) -> Array:
        """Over (band, zone, point), given edges over (band, point) and sin²θ over (zone, point)."""
        middle = (low + high) / 2
        covered = (middle >= self.energy[0]) & (middle <= self.energy[-1])
        by_angle = np.where(covered[..., None], self._by_energy(low, high), self._outside)
        means = by_angle.swapaxes(0, 1) @ self._by_angle(inner, outer).transpose(1, 2, 0)
        return np.clip(means.transpose(1, 2, 0), 0, 1)


class _Means:
    """The means over intervals of columns that are linear between `nodes`."""

    def __init__(self, nodes: Array, columns: Array) -> None:
        from scipy.interpolate import make_interp_spline

        self._ends = nodes[0], nodes[-1]
        self._values: Any = make_interp_spline(nodes, columns, k=1)
        self._integrals = self._values.antiderivative()

    def __call__(self, low: Array, high: Array) -> Array:
        low, high = np.clip(low, *self._ends), np.clip(high, *self._ends)
        width = (high - low)[..., None]
        means = (self._integrals(high) - self._integrals(low)) / np.maximum(width, 1e-9)
        return np.where(width > 1e-7, means, self._values((low + high) / 2))


def _zones(squares: Array, values: Array) -> Array:
    """Cuts between which `values`, over (direction, energy), and their rest are nearly even."""
    weights, cells = np.diff(squares), (values[:-1] + values[1:]) / 2
    overall = weights @ cells
    scale = np.maximum(np.minimum(overall, 1 - overall), _FAINT_OVERALL)

    def error(start: int, end: int) -> float:
        weight, inside = weights[start:end], cells[start:end]
        return float((weight @ np.abs(inside - weight @ inside / weight.sum()) / scale).max())

    return _cuts(len(cells), error, _ZONE_ERROR, MOST_ZONES)


def _bands(energy: Array, values: Array) -> Array:
    """Cuts between which the mean of `values`, over (energy, zone), serves any light."""

    def error(start: int, end: int) -> float:
        inside = values[start : end + 1]
        # A slope in the light times one in the share moves the mean by a twelfth of their product.
        tilt = min((energy[end] - energy[start]) / _STEEPEST / 12, 1)
        return float(
            tilt * (np.ptp(inside, axis=0) / np.maximum(inside.mean(axis=0), _FAINT_IN_BAND)).max()
        )

    return _cuts(len(energy) - 1, error, _BAND_ERROR, MOST_BANDS)


def _cuts(count: int, error: Callable[[int, int], float], allowed: float, most: int) -> Array:
    """Cut `count` cells into runs as long as the `allowed` error lets them be, or `most` need."""
    while True:
        cuts = [0]
        while (start := cuts[-1]) < count and len(cuts) <= most:
            length = 1
            while start + length < count:
                longer = min(length + 1 + length // 8, count - start)
                if error(start, start + longer) <= allowed:
                    length = longer
                elif error(start, start + length + 1) <= allowed:
                    length += 1
                else:
                    break
            cuts.append(start + length)
        if cuts[-1] == count:
            return np.array(cuts)
        allowed *= 1.5


def _drawn_back(cuts: Array, rows: Array) -> Array:
    """`cuts`, with those that just overshoot one of the `rows`, where a step may be, put on it."""
    before = rows[rows.searchsorted(cuts, side="right") - 1]
    return np.where(cuts - before <= np.diff(cuts, prepend=0) / 4, before, cuts)
