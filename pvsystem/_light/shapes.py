"""The forms of a spectral irradiance, in eV, amperes and watts per m²."""

from typing import Any, NoReturn, Protocol

import attrs
import numpy as np
from scipy.constants import N_A

from pvsystem import _bose
from pvsystem._bose import MODE_CURRENT, Array, Numbers
from pvsystem._errors import InputError, UnitError
from pvsystem._fields import batch_shape, frozen, parameter
from pvsystem._light.axis import Axis, subdivided
from pvsystem._units import (
    FloatsLike,
    Quantity,
    QuantityLike,
    is_wavelength,
    magnitude,
    photon_edge,
    quantity,
    split,
)
from pvsystem.constants import BOLTZMANN, CHARGE, HC, PLANCK

NODES, WEIGHTS = np.polynomial.legendre.leggauss(4)
NODES, WEIGHTS = (NODES + 1) / 2, WEIGHTS / 2
_WIDEST_ROW = 0.02  # relative to its energy; four Gauss points are then exact to rounding
_NARROWEST_LINE = 1e-9  # relative to its energy; its width is then still good to seven digits

# What y may be per: its unit, and d(that variable)/dE as a factor and a power of E in eV.
_PER = (("m", HC, -2), ("eV", 1.0, 0), ("Hz", 1 / PLANCK, 0), ("(1/m)", 1 / HC, 0))
# What y may count: its unit, and what turns that into a photon current, likewise.
_COUNTED = (("W", 1.0, -1), ("1/s", CHARGE, 0), ("mol/s", CHARGE * N_A, 0))

# The words for a y of unknown size, and what it then counts.
RELATIVE = {"relative": "W", "relative photons": "1/s"}


class Shape(Protocol):
    """What the solver and the audit ask of a spectrum."""

    @property
    def rows(self) -> Array:
        """The photon energies at which the shape has a kink."""

    @property
    def kT(self) -> Numbers:
        """The energy scale of the tail beyond the rows; zero if there is none."""

    @property
    def displaced(self) -> Numbers:
        """The projected solid angle of the surroundings that the source hides, in sr."""

    def bands(self, edges: Array) -> Array:
        """Photon current and power between successive `edges`, along a new first axis."""

    def density(self, energy: Numbers, point: Any = ...) -> Array:
        """Photon current per eV, for one `point` of a flat batch or for all."""


def at(value: Numbers, point: Any) -> Numbers:
    """One `point` of a value that may be the same for a whole batch."""
    return value[point] if getattr(value, "ndim", 0) else value


def fine_rows(axis: Axis) -> Array:
    """The rows of `axis`, and as many between them as Gauss's rule needs."""
    ratio = np.diff(axis.energy) / np.maximum(axis.energy[:-1], 0.01 * axis.energy[1:])
    return subdivided(axis.energy, ratio / _WIDEST_ROW)


class Table:
    """A table that is linear between its rows, in its own variable, and zero beyond them."""

    kT = 0.0
    displaced = 0.0

    def __init__(self, axis: Axis, values: Array, exponent: int) -> None:
        """`values` times E to the power `exponent` is the photon current per eV."""
        self._axis, self._values, self._exponent = axis, values, exponent
        self._variable = axis.variable(axis.energy)
        self.rows = fine_rows(axis)
        # Summed from the top, so that a faint ultraviolet tail keeps its precision.
        between = self._integrate(self.rows[:-1], self.rows[1:])
        self._above = np.zeros((2, len(self.rows)))
        self._above[:, :-1] = np.cumsum(between[:, ::-1], axis=1)[:, ::-1]

    @classmethod
    def from_quantities(cls, x: QuantityLike, y: FloatsLike) -> Shape:
        """The table of spectral irradiance `y` against `x`, in whatever units they come.

        If `y` has leading axes, it is a batch of tables.
        """
        unit, factor, exponent = _interpret(y)
        values = magnitude(y, unit, "Spectrum y", at_least=0)
        if np.ndim(values) < 2:
            axis, values = Axis.sort(x, values, "Spectrum")
            return cls(axis, values * factor, exponent)
        *batch, length = values.shape
        if (given := np.shape(split(x)[0])) != (length,):
            raise InputError(
                "a batch of spectra needs one flat x, as long as the last axis of y, but their "
                f"shapes are {given} and {values.shape}"
            )
        axis, order = Axis.sort(x, np.arange(length), "Spectrum")
        stack = _Stack(axis, values.reshape(-1, length).take(order, axis=1) * factor, exponent)
        return Tables(stack, np.arange(values.size // length).reshape(batch))

    def bands(self, edges: Array) -> Array:
        inside = np.minimum(np.maximum(edges, self.rows[0]), self.rows[-1])
        row = self.rows.searchsorted(inside)
        above, top = self._above.take(row, axis=1), self.rows[row]
        # The ends of a grid are not between rows, which in a batch is worth picking out.
        between = inside < top if edges.shape[-1] > 1 else slice(None)
        above[:, between] += self._integrate(inside[between], top[between])
        return np.maximum(above[:, :-1] - above[:, 1:], 0)

    def density(self, energy: Numbers, point: Any = ...) -> Array:
        inverse = 1.0 / np.maximum(energy, 1e-30)
        variable = -inverse if self._axis.wavelength else energy
        values = np.interp(variable, self._variable, self._values, 0.0, 0.0)
        for _ in range(-self._exponent):  # several times faster than a power
            values *= inverse
        return values

    def _integrate(self, low: Array, high: Array) -> Array:
        width = high - low
        energy = low[..., None] + width[..., None] * NODES
        density = self.density(energy)
        return np.array([density @ WEIGHTS, (density * energy) @ WEIGHTS]) * width


class _Stack:
    """The numbers of many tables on one axis. Its methods take the number of a table too."""

    def __init__(self, axis: Axis, values: Array, exponent: int) -> None:
        self._axis, self._values, self._exponent = axis, values, exponent
        self._variable = axis.variable(axis.energy)
        self.rows = fine_rows(axis)
        # The light between two rows is linear in their two values, alike for all tables.
        self._row = axis.energy.searchsorted(self.rows[:-1], "right") - 1
        weights = self._weights(self.rows[:-1], self.rows[1:], self._row)
        self._rest = np.zeros_like(weights)
        """The weights from the top of each interval of `rows` to the next row of the axis."""
        for fine in np.flatnonzero(self._row[:-1] == self._row[1:])[::-1]:
            self._rest[..., fine] = self._rest[..., fine + 1] + weights[..., fine + 1]
        starts = self._row.searchsorted(np.arange(len(axis.energy) - 1))
        left, right = (weights + self._rest)[:, :, None, starts]
        between = left * values[:, :-1] + right * values[:, 1:]
        self._above = np.zeros((2, *values.shape))
        self._above[..., :-1] = np.cumsum(between[..., ::-1], axis=2)[..., ::-1]

    def above(self, energy: Array, table: Array) -> Array:
        """Photon current and power above each photon energy."""
        inside = np.minimum(np.maximum(energy, self.rows[0]), self.rows[-1])
        fine = np.minimum(self.rows.searchsorted(inside, "right"), len(self.rows) - 1) - 1
        row = self._row[fine]
        left, right = self._weights(inside, self.rows[fine + 1], row) + self._rest[..., fine]
        within = left * self._values[table, row] + right * self._values[table, row + 1]
        return self._above[:, table, row + 1] + within

    def density(self, energy: Numbers, table: Array) -> Array:
        """Photon current per eV."""
        rows = self._axis.energy
        row = rows[1:-1].searchsorted(energy)
        left, right = self._hats(energy, row) * ((rows[0] <= energy) & (energy <= rows[-1]))
        if np.ndim(energy) == 1 and np.shape(table)[1:] == (1,):  # each table at every energy
            values = self._values[table[:, 0]]
            return left * values.take(row, axis=1) + right * values.take(row + 1, axis=1)
        place = table * len(rows) + row
        return left * self._values.take(place) + right * self._values.take(place + 1)

    def _hats(self, energy: Numbers, row: Any) -> Array:
        """What the values at `row` and at the next each add to the density, per unit."""
        start, stop = self._variable[row], self._variable[row + 1]
        along = np.clip((self._axis.variable(energy) - start) / (stop - start), 0, 1)
        return np.array([1 - along, along]) * np.maximum(energy, 1e-30) ** self._exponent

    def _weights(self, low: Array, high: Array, row: Array) -> Array:
        """The same for the photons and the power from `low` to `high`: (2 values, 2, ...)."""
        width = high - low
        energy = low[..., None] + width[..., None] * NODES
        hats = self._hats(energy, row[..., None])
        return np.stack([hats @ WEIGHTS, (hats * energy) @ WEIGHTS], axis=1) * width


@frozen
class Tables:
    """A batch of tables on one axis. Only their numbers are broadcast and cut, not their rows."""

    stack: _Stack
    number: Array = attrs.field(metadata={"batch": True})

    kT = 0.0
    displaced = 0.0

    @property
    def rows(self) -> Array:
        return self.stack.rows

    def bands(self, edges: Array) -> Array:
        above = self.stack.above(edges, self.number)
        return np.maximum(above[:, :-1] - above[:, 1:], 0)

    def density(self, energy: Numbers, point: Any = ...) -> Array:
        return self.stack.density(energy, self.number[point])


@frozen
class Relative:
    """A table of unknown size. Its `density` has the right shape, but it is no source of light."""

    table: Shape = attrs.field(metadata={"batch": True})
    unit: str

    kT = 0.0
    displaced = 0.0

    @classmethod
    def of(cls, x: QuantityLike, y: Numbers, kind: str) -> "Relative":
        """`y` is per unit of `x`, and `kind` is one of the words in `RELATIVE`."""
        magnitude(x, "eV", "Spectrum x", photon=True)
        unit = f"{RELATIVE[kind]}/m^2/{'nm' if is_wavelength(x) else 'eV'}"
        return cls(Table.from_quantities(x, quantity(y, unit)), unit)

    @property
    def rows(self) -> Array:
        return self.table.rows

    def bands(self, edges: Array) -> Array:
        self.refuse()

    def density(self, energy: Numbers, point: Any = ...) -> Array:
        return self.table.density(energy, point)

    def refuse(self) -> NoReturn:
        raise InputError(
            "this spectrum is relative, so its irradiance is unknown: set it, as in "
            'spectrum.scaled("500 lux") or spectrum.scaled("10 W/m^2")'
        )


def _interpret(y: FloatsLike) -> tuple[str, float, int]:
    """The unit to read `y` in, and the factor and power of E that make it A/m²/eV."""
    try:
        given = quantity(1.0, split(y)[1])
    except UnitError as error:
        raise UnitError(f"Spectrum y: {error}") from None
    # W/m²/eV has the dimension of a bare photon flux, which is not spectral at all.
    has_energy = any("[mass]" in quantity(1, name).dimensionality for name, _ in given.unit_items())
    for counted, to_current, power in _COUNTED:
        for per, jacobian, per_power in _PER:
            unit = f"{counted}/m^2/{per}"
            if given.is_compatible_with(quantity(1, unit)) and (has_energy or counted != "W"):
                return unit, to_current * jacobian, power + per_power
    raise UnitError(
        "Spectrum y needs the unit of a power or a photon flux, per area and per wavelength or "
        f'energy, as in pv.quantity(values, "W/m^2/nm") or "1/s/cm^2/eV", but has '
        f"{f'{given.units:~}' or 'none'}"
    )


@frozen
class Blackbody:
    """A black disc of the given temperature and half-angle."""

    temperature: Quantity = parameter("K", above=0)
    half_angle: Quantity = parameter("deg", above=0, at_most=90)

    rows = np.empty(0)

    @property
    def kT(self) -> Numbers:
        return BOLTZMANN * self.temperature.m

    @property
    def displaced(self) -> Numbers:
        return np.pi * np.sin(np.radians(self.half_angle.m)) ** 2

    def bands(self, edges: Array) -> Array:
        return self.displaced * _bose.thermal_bands(edges, self.kT)

    def density(self, energy: Numbers, point: Any = ...) -> Array:
        kT, solid_angle = at(self.kT, point), at(self.displaced, point)
        return solid_angle * MODE_CURRENT * energy**2 * _bose.occupation(energy / kT)


@frozen
class Line:
    """A power of 1 W/m², in photons that are spread evenly between two energies in eV."""

    low: Numbers = attrs.field(metadata={"batch": True})
    high: Numbers = attrs.field(metadata={"batch": True})

    kT = 0.0
    displaced = 0.0

    @classmethod
    def about(cls, center: QuantityLike, width: QuantityLike) -> "Line":
        """The line of that full `width`, which is a span of wavelength, energy or the like."""
        energy = photon_edge(center, "line center", above=0)
        span = magnitude(width, "eV", "line width", photon=True, above=0)
        batch_shape({"center": energy, "width": span})
        if is_wavelength(width):
            span = energy**2 / span
        if np.any(span >= energy) or np.any(span < _NARROWEST_LINE * energy):
            raise InputError(
                f"line width must be less than its center, and at least {_NARROWEST_LINE:g} of it"
            )
        return cls(energy - span / 2, energy + span / 2)

    @property
    def rows(self) -> Array:
        return np.union1d(self.low, self.high)

    def bands(self, edges: Array) -> Array:
        inside = np.minimum(np.maximum(edges, self.low), self.high)
        photons = np.diff(inside, axis=0) * self._height(...)
        return np.array([photons, photons * (inside[:-1] + inside[1:]) / 2])

    def density(self, energy: Numbers, point: Any = ...) -> Array:
        within = (at(self.low, point) <= energy) & (energy < at(self.high, point))
        return within * self._height(point)

    def _height(self, point: Any) -> Numbers:
        low, high = at(self.low, point), at(self.high, point)
        return 2 / ((high - low) * (high + low))
