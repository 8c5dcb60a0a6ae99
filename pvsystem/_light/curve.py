"""`Curve`: a tabulated share or absorption coefficient."""

import os
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._errors import InputError, UnitError
from pvsystem._light.axis import Axis
from pvsystem._light.band import in_electronvolts
from pvsystem._light.banding import Banding, cut
from pvsystem._light.display import Shown
from pvsystem._light.measures import LN10, Scale, checked
from pvsystem._light.origin import kept, unmasked
from pvsystem._light.share import Share
from pvsystem._units import FloatsLike, Quantity, QuantityLike, magnitude, quantity, single, split


@attrs.frozen(eq=False, repr=False, slots=False, init=False)
class Curve(Share, Shown):
    """A tabulated absorptance, reflectance, transmittance or quantum efficiency.

    It is accepted wherever a `Band` is, if what it `measures` suits the place. It may also hold
    an absorption coefficient, which `through` turns into an absorptance. ``1 - curve`` is the
    rest, and it multiplies with numbers, bands, curves and spectra.

    Parameters
    ----------
    x
        Wavelengths, photon energies, frequencies or wavenumbers, in any order. In a table that is
        in order, two rows at one x draw a step.
    y
        Shares from 0 to 1, or a quantity. Rows in which `x` or `y` is masked are left out.
    outside
        The share beyond the table.
    y_unit
        What plain numbers in `y` are: "fraction" (the default), "percent", "absorbance", or a
        unit such as "1/cm", "A/W" or "1/M/cm".
    measures
        "eqe", "iqe", "transmittance", "reflectance", "absorptance", "absorbance", "responsivity",
        "alpha", "k", "molar extinction" or "n". By default what the unit implies; a plain share
        then measures nothing in particular, and serves for anything. An absorbance A stands for
        the absorptance 1 − 10⁻ᴬ, a responsivity for its EQE, k for α = 4πk/λ, and a molar
        extinction ε for α = ε c ln 10. Between the rows, the absorbance, the EQE or α is linear
        in `x`.
    concentration
        The c of a molar extinction, such as "1 mM".
    """

    _axis: Axis
    _table: Array
    _kind: str
    """What `_table` holds: a "share", an optical "depth", a "coefficient" in 1/m or an "index"."""
    outside: float
    measures: str | None
    _origin: Mapping[str, Any]
    """The arguments that made the curve, for device files."""

    def __init__(
        self,
        x: QuantityLike,
        y: FloatsLike,
        outside: float = 0,
        *,
        y_unit: str | None = None,
        measures: str | None = None,
        concentration: QuantityLike | None = None,
    ) -> None:
        x, y = unmasked(x, y)
        scale, numbers = _interpret(y, y_unit, checked(measures))
        axis, numbers = Axis.sort(x, numbers, "Curve")
        kind, table = scale.table(axis.energy, numbers, concentration)
        table.flags.writeable = axis.energy.flags.writeable = False
        beyond = single(outside, "", "Curve outside", at_least=0, at_most=1)
        if beyond and kind in ("coefficient", "index"):
            raise InputError(
                f"Curve outside is a share, but y measures {scale.measures}, which is zero "
                "beyond its table: leave outside out, and extend the table if need be"
            )
        origin = {"x": x, "y": y} | kept(
            outside=beyond or None, y_unit=y_unit, measures=measures, concentration=concentration
        )
        self.__attrs_init__(axis, table, kind, beyond, scale.measures, origin)

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        column: int | str | None = None,
        x_unit: str | None = None,
        y_unit: str | None = None,
        *,
        outside: float = 0,
        measures: str | None = None,
        concentration: QuantityLike | None = None,
        x_column: int | str | None = None,
        x_range: tuple[QuantityLike, QuantityLike] | None = None,
        sheet: int | str | None = None,
        table: int | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
    ) -> "Curve":
        """The curve in a file. `Curve` and `Spectrum.read` explain the arguments.

        The column's name says what it `measures`, unless that argument does. A column that states
        no unit, and names nothing that needs one, is a fraction if its values lie between 0 and 1,
        give or take noise. Noise beyond that range is clipped with a `DataWarning`.
        """
        from pvsystem._light.reading import measured, tables

        file = tables.absolute(path)
        options = tables.given(column=column, x_unit=x_unit, y_unit=y_unit, x_column=x_column)
        options |= tables.given(sheet=sheet, table=table, encoding=encoding, decimal=decimal)
        options |= tables.given(measures=checked(measures), x_range=x_range)
        with measured.naming(path):
            curve = cls(
                **measured.curve(file, options), outside=outside, concentration=concentration
            )
        options |= kept(outside=curve.outside or None, concentration=concentration)
        object.__setattr__(curve, "_origin", {"path": file, **options})
        return curve

    @classmethod
    def urbach(
        cls,
        bandgap: QuantityLike,
        urbach_energy: QuantityLike,
        thickness: QuantityLike | None = None,
        *,
        coefficient: QuantityLike = "1e4 1/cm",
        cutoff: float = 1e-6,
    ) -> "Curve":
        """A direct-gap absorber with an exponential tail.

        With u = (E − `bandgap`) / `urbach_energy`, the absorption coefficient is α₀ exp(u) below
        the gap and α₀ √(1 + 2u) above it, up to 20 eV. The two meet with equal slope.

        Parameters
        ----------
        bandgap, urbach_energy
            Where the tail begins, and the energy over which it falls by a factor of e.
        thickness
            With it, the result is the absorptance of one pass; without, the coefficient.
        coefficient
            α₀, the absorption coefficient at the gap.
        cutoff
            The tail ends where it has fallen to this share of α₀. It has to end somewhere, since
            a body's chemical potential stays below every photon energy that it absorbs.
        """
        gap = single(bandgap, "eV", "bandgap", photon=True, above=0, at_most=10)
        slope = single(urbach_energy, "eV", "urbach_energy", at_least=1e-6, at_most=1)
        at_gap = single(coefficient, "1/m", "coefficient", above=0)
        end = max(np.log(single(cutoff, "", "cutoff", above=0, at_most=0.5)), -gap / slope)
        tail = np.linspace(end, 0, int(np.ceil(-40 * end)), endpoint=False)
        root = np.geomspace(1, np.sqrt(1 + 2 * (20 - gap) / slope), 400)
        energy = np.maximum(gap + slope * np.append(tail, (root**2 - 1) / 2), 0)
        curve = cls(quantity(energy, "eV"), quantity(at_gap * np.append(np.exp(tail), root), "1/m"))
        return curve if thickness is None else curve.through(thickness)

    @property
    def energy(self) -> Quantity:
        """The photon energies of the rows, rising."""
        return quantity(self._axis.energy, "eV")

    @property
    def values(self) -> Any:
        """The shares or refractive indices at `energy`; or absorption coefficients, in 1/m."""
        if self._kind == "coefficient":
            return quantity(self._table, "1/m")
        return -np.expm1(-self._table) if self._kind == "depth" else self._table

    def __call__(self, energy: Numbers) -> Array:
        """The share at photon energies given as a quantity, or as plain numbers in eV.

        A curve with more noise or detail than 2000 bands can follow gives its mean over the band
        that holds the energy.
        """
        energy = in_electronvolts(energy)
        edges, means = self._banding
        if means is None:
            return self._between_rows(energy)
        return self._within(energy, means[edges[1:-1].searchsorted(energy, side="right")])

    def edges(self) -> list[Numbers]:
        """One column of photon energies in eV, between which the share is nearly constant."""
        return [self._banding.edges[:, None]]

    def coefficient(self, energy: Numbers) -> Array:
        """The absorption coefficient in 1/m, at photon energies as a quantity or in eV."""
        if self._kind != "coefficient":
            raise InputError(
                f"{self!r} is not an absorption coefficient: give its y in a unit such as 1/cm"
            )
        return self._axis.interpolate(self._table, in_electronvolts(energy))

    def optical_depth(self, energy: Numbers) -> Array:
        """−ln(1 − share), which is infinite where the share is 1.

        It keeps its precision for an absorbance so large that the share rounds to 1.
        """
        self._require_share()
        self._require_at_most_one()
        energy = in_electronvolts(energy)
        with np.errstate(divide="ignore"):
            if self._kind == "share":
                return -np.log1p(-self._between_rows(energy))
            return self._axis.interpolate(self._table, energy, -np.log1p(-self.outside))

    def through(self, thickness: QuantityLike) -> "Curve":
        """The absorptance 1 − exp(−α `thickness`) of one pass, by the Beer-Lambert law."""
        depth = self.coefficient(self._axis.energy) * single(thickness, "m", "thickness", above=0)
        x = self._axis.as_quantity()
        return type(self)(x, depth / LN10, y_unit="absorbance", measures="absorptance")

    def __repr__(self) -> str:
        low, high = self._axis.energy[[0, -1]]
        what = f" ({self.measures})" if self.measures else ""
        return f"<Curve{what} of {len(self._table)} rows from {low:.3g} to {high:.3g} eV>"

    @cached_property
    def _banding(self) -> Banding:
        self._require_share()
        banding = cut(self._axis, self._between_rows)
        banding.edges.flags.writeable = False
        return banding

    def _rows(self) -> Array:
        return self._axis.energy

    def _between_rows(self, energy: Numbers) -> Array:
        value = self._axis.interpolate(self._table, energy)
        return self._within(energy, value if self._kind == "share" else -np.expm1(-value))

    def _within(self, energy: Numbers, share: Array) -> Array:
        return np.where(self._axis.misses(energy), self.outside, share)

    def _require_share(self) -> None:
        if self._kind == "coefficient":
            raise InputError(
                "this Curve is an absorption coefficient, not a share from 0 to 1: give the "
                'thickness, as in curve.through("1 mm")'
            )
        if self._kind == "index":
            raise InputError(
                "this Curve is a refractive index, not a share from 0 to 1: the absorption is in "
                "the column of k"
            )

    def _require_at_most_one(self) -> None:
        if self._kind == "share" and self._table.max() > 1:
            raise InputError(
                f"this Curve reaches {self._table.max():.4g}, so it counts more than one pair for "
                "a photon, and is no share of the light"
            )


def _interpret(y: Any, y_unit: str | None, measures: str | None) -> tuple[Scale, Array]:
    """What `y` is, and its numbers."""
    try:
        numbers, unit = split(y)
    except UnitError as error:
        raise UnitError(f"Curve y: {error}") from None
    if unit and y_unit is not None:
        raise UnitError(f"Curve y is a quantity in {unit} already: leave y_unit out")
    if unit and quantity(1.0, unit).dimensionless:
        numbers, unit = magnitude(y, "", "Curve y"), ""
    scale = Scale.of(unit or y_unit, measures)
    name = "Curve y" if y_unit or unit else "Curve y, unless y_unit or measures says what it is,"
    return scale, magnitude(numbers, "", name, at_least=0, at_most=scale.most)
