"""Cutting a curve into as few bands of constant value as its integrals allow."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pvsystem._bose import Array
from pvsystem._light.axis import Axis, subdivided
from pvsystem.constants import BOLTZMANN

MOST_BANDS = 2000
_FINEST = 2e-4  # the widest cell of the reference grid, relative to its energy or to 1 eV
# The relative errors allowed, with no credit for those of different bands cancelling.
_SUNLIGHT_ERROR, _THERMAL_ERROR, _SMOOTH_ERROR = 1e-4, 1e-3, 3e-4
_ROOM_KT = 300 * BOLTZMANN


class Banding(NamedTuple):
    """Band edges in eV and, if the curve is too noisy to be sampled, its mean in each band."""

    edges: Array
    means: Array | None


def cut(axis: Axis, share: Callable[[Array], Array]) -> Banding:
    """Bands in which `share`, a curve tabulated on `axis`, may be taken as constant."""
    grid = _Grid(axis, share)
    cuts, enough = grid.refine(grid.samples)
    if enough:
        return Banding(grid.edges[cuts], None)
    cuts, _ = grid.refine(grid.means)
    return Banding(grid.edges[cuts], grid.means(cuts))


class _Grid:
    """The curve on cells so fine that sums over them are exact. A cut is the index of an edge."""

    def __init__(self, axis: Axis, share: Callable[[Array], Array]) -> None:
        from pvsystem._light.spectrum import Spectrum  # which is built on curves in turn

        wanted = np.diff(axis.energy) / (_FINEST * np.maximum(axis.energy[:-1], 1))
        pieces = np.ceil(np.minimum(wanted, 20_000)).astype(int)
        self.share = share
        self.edges = subdivided(axis.energy, pieces)
        self.rows = np.append(0, np.cumsum(pieces))
        self.width = np.diff(self.edges)
        energy = self.edges[:-1] + self.width / 2
        self.values = share(energy)

        lit = np.flatnonzero(self.values)
        first, last = (lit[0], lit[-1]) if lit.size else (0, len(energy) - 1)
        self.start = np.unique([0, first, last + 1, len(energy)])
        # Measured from the onset, so that the tail of a wide gap does not underflow.
        tail = np.exp(-np.maximum(energy - energy[first], 0) / _ROOM_KT)
        sunlight = Spectrum.standard("AM1.5G")._shape.bands(self.edges)[0]
        self.weights = [
            self._normalised(sunlight, _SUNLIGHT_ERROR),
            self._normalised(energy**2 * tail * self.width, _THERMAL_ERROR),
        ]
        self.smooth = self._normalised(self.width / energy, _SMOOTH_ERROR)

    def _normalised(self, weight: Array, allowed: float) -> Array:
        """`weight`, scaled so that the `allowed` relative error of its integral counts as 1."""
        return weight / max(allowed * float(weight @ self.values), 1e-200)

    def samples(self, cuts: Array) -> Array:
        return self.share((self.edges[cuts[:-1]] + self.edges[cuts[1:]]) / 2)

    def means(self, cuts: Array) -> Array:
        total = np.add.reduceat(self.values * self.width, cuts[:-1])
        return total / np.maximum(np.add.reduceat(self.width, cuts[:-1]), 1e-300)

    def errors(self, cuts: Array, levels: Array) -> Array:
        """For sunlight, room-temperature emission and any smooth source, each band's error."""
        starts = cuts[:-1]
        miss = self.values - np.repeat(levels, np.diff(cuts))
        exact = [np.abs(np.add.reduceat(miss * weight, starts)) for weight in self.weights]
        # Of an unknown source, assume that it changes no faster than the twelfth power of energy.
        spread = np.maximum.reduceat(self.values, starts) - np.minimum.reduceat(self.values, starts)
        tilt = spread * np.diff(self.edges[cuts]) / self.edges[cuts[1:]]
        offset = np.abs(np.add.reduceat(miss * self.smooth, starts))
        return np.array([*exact, offset + tilt * np.add.reduceat(self.smooth, starts)])

    def refine(self, levels: Callable[[Array], Array]) -> tuple[Array, bool]:
        """Halve the worst bands until all is well or bands run out; the flag says which."""
        cuts = self.start
        while True:
            errors = self.errors(cuts, levels(cuts)) * (np.diff(cuts) > 1)
            failing = errors.sum(axis=1) > 1
            room = MOST_BANDS + 1 - len(cuts)
            if not failing.any() or not room:
                return cuts, not failing.any()
            error = errors[failing].sum(axis=0)
            count = min(room, np.count_nonzero(error > error.max() / 8))
            worst = np.argsort(-error, kind="stable")[:count]
            cuts = np.union1d(cuts, self._halfway(cuts[worst], cuts[worst + 1]))

    def _halfway(self, low: Array, high: Array) -> Array:
        """A cut near the middle of each band: on a row, where the kinks are, if it holds one."""
        middle = (low + high) // 2
        after = self.rows.searchsorted(middle)
        above, below = self.rows[after], self.rows[after - 1]
        row = np.where(above - middle <= middle - below, above, below)
        return np.where((low < row) & (row < high), row, middle)
