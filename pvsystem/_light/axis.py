"""The x axis of a table: wavelength, photon energy, frequency or wavenumber."""

from typing import Any, NamedTuple

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._errors import InputError
from pvsystem._units import Quantity, is_wavelength, magnitude, quantity

STEP = 1e-12
"""The width of a step in a table, relative to its photon energy."""


def ambiguous_rows(x: Array) -> tuple[int, int] | None:
    """Two rows at one x that draw no step. A step is just two such rows, in a table in order."""
    order = np.argsort(x, kind="stable")
    steps = np.diff(x)
    in_order = x[0] != x[-1] and (np.all(steps >= 0) or np.all(steps <= 0))
    apart = 2 if in_order else 1
    same = np.flatnonzero(x[order[apart:]] == x[order[:-apart]])
    return (int(order[same[0]]), int(order[same[0] + apart])) if same.size else None


def subdivided(rows: Array, pieces: Array) -> Array:
    """`rows`, with the interval after row i cut into `pieces[i]` equal parts, rounded up."""
    counts = np.maximum(np.ceil(pieces), 1).astype(int)
    row = np.repeat(np.arange(len(counts)), counts)
    step = np.arange(len(row)) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.append(rows[row] + np.diff(rows)[row] * step / counts[row], rows[-1])


class Axis(NamedTuple):
    """Rows in order of rising photon energy, and the variable that the table is linear in."""

    energy: Array
    wavelength: bool

    @classmethod
    def sort(cls, x: Any, y: Numbers, owner: str) -> tuple["Axis", Array]:
        """The axis that the quantity `x` describes, and the numbers `y` in its order."""
        energy = magnitude(x, "eV", f"{owner} x", photon=True, at_least=0)
        if np.ndim(energy) != 1 or len(energy) < 2 or np.shape(y) != energy.shape:
            raise InputError(
                f"{owner} needs x and y as two flat arrays of one length, with two points or "
                f"more, but their shapes are {np.shape(energy)} and {np.shape(y)}"
            )
        rows = np.arange(len(energy))[:: 1 if energy[0] <= energy[-1] else -1]
        order = rows[np.argsort(energy[rows], kind="stable")]
        if clash := ambiguous_rows(energy):
            raise InputError(
                f"{owner} x has the same value at index {clash[0]} and at index {clash[1]}: drop "
                "one of the two. For a step, put x in order, with two rows at the step"
            )
        energy = energy[order]
        energy[1:] += (np.diff(energy) == 0) * STEP * np.maximum(energy[1:], 1e-3)
        return cls(energy, is_wavelength(x)), y[order]

    def as_quantity(self) -> Quantity:
        """The rows as an x that gives this axis again."""
        energy = quantity(self.energy, "eV")
        return energy.to("nm", "spectroscopy") if self.wavelength else energy

    def variable(self, energy: Numbers) -> Array:
        """A rising function of photon energy that is linear in the table's own variable."""
        return -1 / np.maximum(energy, 1e-300) if self.wavelength else energy

    def interpolate(self, values: Array, energy: Numbers, outside: float = 0.0) -> Array:
        """`values`, given on the rows, at the photon energies `energy` in eV."""
        within = np.interp(self.variable(energy), self.variable(self.energy), values)
        return np.where(self.misses(energy), outside, within)[()]

    def misses(self, energy: Numbers) -> Array:
        """Whether `energy` is beyond the rows, by more than a change of unit can round it."""
        return (energy < self.energy[0] * (1 - 1e-14)) | (energy > self.energy[-1] * (1 + 1e-14))
