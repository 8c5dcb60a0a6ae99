"""`AngularCurve`: a share of the light, tabulated over photon energy and angle together."""

import os
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._errors import DataWarning, InputError, warn
from pvsystem._light import angular_grid
from pvsystem._light.band import in_electronvolts
from pvsystem._light.curve import Curve
from pvsystem._light.measures import checked
from pvsystem._light.origin import kept
from pvsystem._light.share import held
from pvsystem._units import FloatsLike, Quantity, QuantityLike, magnitude, quantity, split

_THE_REST = {None: None, "transmittance": "reflectance", "reflectance": "transmittance"}
_UNCOVERED = 0.07  # of the hemisphere's étendue: a table from 0° to 75° just passes


@attrs.frozen(eq=False, repr=False, slots=False, init=False)
class AngularCurve:
    """A transmittance or reflectance that depends on photon energy and on the angle of incidence.

    `Filter`, `AngularSelectiveSurface` and `Mirror` take it in place of a `Curve`, and it chooses
    their bands and cones. It is linear between its angles, and level beyond them. ``1 - table`` is
    the rest.

    Parameters
    ----------
    x
        Wavelengths, photon energies, frequencies or wavenumbers.
    angles
        From the normal, in the medium that the component stands in.
    y
        For unpolarised light: one row of values over `x` for each angle.
    outside, y_unit, measures
        As for `Curve`.
    """

    _angles: Array
    """In degrees, rising."""
    _curves: tuple[Curve, ...]
    _origin: Mapping[str, Any]
    """The arguments that made it, for device files."""

    def __init__(
        self,
        x: QuantityLike,
        angles: QuantityLike,
        y: FloatsLike,
        outside: float = 0,
        *,
        y_unit: str | None = None,
        measures: str | None = None,
    ) -> None:
        degrees, (numbers, unit) = _degrees(angles), split(y)
        if np.shape(numbers) != (shape := (len(degrees), np.size(split(x)[0]))):
            raise InputError(
                f"AngularCurve y must have a row for each angle and a column for each x, {shape}, "
                f"but its shape is {np.shape(numbers)}"
            )
        rows = quantity(numbers, unit) if unit else numbers
        curves = [Curve(x, row, outside, y_unit=y_unit, measures=measures) for row in rows]
        stated = kept(outside=outside or None, y_unit=y_unit, measures=measures)
        self._build(degrees, curves, kept(x=x, angles=angles, y=y) | stated)

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        x_unit: str | None = None,
        y_unit: str | None = None,
        *,
        angles: QuantityLike | None = None,
        outside: float = 0,
        measures: str | None = None,
        x_range: tuple[QuantityLike, QuantityLike] | None = None,
        sheet: int | str | None = None,
        table: int | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
    ) -> "AngularCurve":
        """The table in a file: x in its first column, and then a column for each angle.

        The columns' names give the degrees, as "T 30°" and "30" do, unless `angles` does.
        `Curve.read` explains the rest.
        """
        from pvsystem._light.reading import by_angle, measured, tables

        file = tables.absolute(path)
        options = tables.given(x_unit=x_unit, y_unit=y_unit, measures=checked(measures))
        options |= tables.given(x_range=x_range, sheet=sheet, table=table)
        options |= tables.given(encoding=encoding, decimal=decimal)
        made = cls.__new__(cls)
        with measured.naming(path):
            named, columns = by_angle.read(file, options, with_angles=angles is None)
            degrees = _degrees(quantity(np.array(named), "deg") if angles is None else angles)
            if len(degrees) != len(columns):
                raise InputError(f"it has {len(columns)} columns for the {len(degrees)} angles")
            curves = [Curve(**column, outside=outside) for column in columns]
            origin = {"path": file, **options, **kept(angles=angles, outside=outside or None)}
            made._build(degrees, curves, origin)
        return made

    @property
    def angles(self) -> Quantity:
        """The angles of its rows, rising."""
        return quantity(self._angles, "deg")

    @property
    def measures(self) -> str | None:
        """What it measures, as for `Curve`."""
        return self._curves[0].measures

    def __call__(self, energy: Numbers, angle: QuantityLike | None = None) -> Array:
        """The share at photon energies, as a quantity or in eV, and at an `angle`."""
        if angle is None:
            raise InputError(
                "an AngularCurve depends on the angle too: give it to a Filter, an "
                "AngularSelectiveSurface or a Mirror, or call it with an angle"
            )
        degrees = magnitude(angle, "deg", "angle", at_least=0, at_most=90)
        energy, weights = in_electronvolts(energy), np.eye(len(self._angles))
        return sum(  # type: ignore[return-value]
            np.interp(degrees, self._angles, weight) * curve._between_rows(energy)
            for weight, curve in zip(weights, self._curves, strict=True)
        )

    def edges(self) -> list[Numbers]:
        """One column of photon energies in eV, between which it is nearly constant."""
        return [self._grid.edges[:, None]]

    def cones(self, entrance: Any) -> list[Numbers]:
        """The étendues in the `Aperture` `entrance`, between which it is nearly constant."""
        return [entrance.cone(angle) for angle in self._grid.angles.tolist()]

    def over(self, modes: Any) -> Array:
        """Its mean in each band and zone of a component's `Modes`."""
        width = modes.etendue() / modes.aperture().cone(90.0)
        outer = width.cumsum(axis=0)
        return self._grid.means(modes.low[:, 0], modes.high[:, 0], outer - width, outer)

    def __rsub__(self, whole: Any) -> "AngularCurve":
        if not isinstance(whole, int | float | np.number) or whole != 1:
            raise InputError(f"a share can be taken only from 1, not from {whole!r}")
        first, grid = self._curves[0], self._grid
        x, rest = quantity(grid.energy, "eV"), 1 - grid.values.T
        measures = _THE_REST.get(first.measures, "transmittance")
        return AngularCurve(x, self.angles, rest, 1 - first.outside, measures=measures)

    def __repr__(self) -> str:
        what = f" ({self.measures})" if self.measures else ""
        rows = len(self._curves[0].energy)
        return f"<AngularCurve{what} of {rows} rows at {len(self._angles)} angles>"

    @cached_property
    def _grid(self) -> angular_grid.Grid:
        return angular_grid.Grid(self._angles, self._curves)

    def _build(self, degrees: Array, curves: list[Curve], origin: Mapping[str, Any]) -> None:
        for curve in curves:
            curve._require_share()
            curve._require_at_most_one()
        if len({held(curve) for curve in curves}) > 1:
            raise InputError("its columns measure different things: keep those of one kind")
        order = np.argsort(degrees)
        self.__attrs_init__(degrees[order], tuple(curves[row] for row in order), origin)
        first, last = self._angles[[0, -1]]
        if 1 - np.ptp(np.sin(np.radians([first, last])) ** 2) > _UNCOVERED:
            warn(
                f"an AngularCurve from {first:g}° to {last:g}° is held level at the other angles, "
                "where a cell glows too: extend it to 0° and 90°",
                DataWarning,
            )


def _degrees(angles: QuantityLike) -> Array:
    degrees = magnitude(angles, "deg", "AngularCurve angles", at_least=0, at_most=90)
    if np.ndim(degrees) != 1 or len(degrees) < 2 or len(set(degrees)) < len(degrees):
        raise InputError(
            "AngularCurve angles must be two or more, and all different: average the two "
            "polarisations of each. For a single angle, use a Curve"
        )
    return degrees
