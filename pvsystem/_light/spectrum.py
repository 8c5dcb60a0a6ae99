"""`Spectrum`: a spectral irradiance."""

import os
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import resources
from typing import Any

import attrs
import numpy as np

from pvsystem._bose import HIGHEST_ENERGY, Array, Numbers
from pvsystem._errors import InputError, UnitError, choices
from pvsystem._fields import batch_shape, flattened
from pvsystem._light.arithmetic import as_factor
from pvsystem._light.band import is_profile
from pvsystem._light.display import Shown
from pvsystem._light.mixtures import Filtered, Sum, line_edges, times
from pvsystem._light.origin import kept, unmasked
from pvsystem._light.photometry import luminous_efficacy
from pvsystem._light.reading import labels
from pvsystem._light.shapes import RELATIVE, Blackbody, Line, Relative, Shape, Table
from pvsystem._units import FloatsLike, Quantity, QuantityLike, describe, magnitude, quantity
from pvsystem.constants import CHARGE, PLANCK

SUN_HALF_ANGLE = "0.267 deg"
STANDARDS = ("AM0", "AM1.5G", "AM1.5D")
UNIT_HINT = 'y_unit="W/m^2/nm", "photons/cm^2/s/eV", "relative" or "relative photons"'


@attrs.frozen(eq=False, repr=False, slots=False, init=False)
class Spectrum(Shown):
    """A spectral irradiance: a table, a standard, a blackbody or a line.

    Give it to a `Sun` to make a beam of it. Wired directly (``spectrum >> cell``) it is a diffuse
    source. Multiply it by a number, or an array of them, to dim or brighten it, and by a `Band`
    or a `Curve` to filter it. Spectra add, with ``+`` or ``sum``.

    Parameters
    ----------
    x
        Wavelengths, photon energies, frequencies or wavenumbers, in any order.
    y
        Power or photon flux per area, per wavelength, energy, frequency or wavenumber. It is
        linear in `x` between the points and zero beyond them. Masked rows are left out. Any
        leading axes make a batch of spectra, which broadcasts as an array parameter does.
    y_unit
        The unit of a `y` of plain numbers, spelled as for `read`. "relative" is power per unit of
        `x`, and "relative photons" is photons per unit of `x`, both of unknown size. Such a
        spectrum serves as a shape, such as a dye's emission, but has no irradiance until `scaled`
        gives it one.
    """

    _shape: Shape = attrs.field(metadata={"batch": True})
    _scale: Numbers = attrs.field(metadata={"batch": True})
    _direct_and_diffuse: dict[int, Shape] | None = attrs.field(metadata={"batch": True})
    _origin: Mapping[str, Any]
    """The arguments that made the unscaled spectrum, for its repr and for device files."""

    def __init__(self, x: QuantityLike, y: FloatsLike, *, y_unit: str | None = None) -> None:
        x, y = unmasked(x, y)
        origin = {"x": x, "y": y}
        shape: Shape
        if y_unit is None:
            shape = Table.from_quantities(x, y)
        else:
            origin["y_unit"] = y_unit
            factor, unit = labels.argument(y_unit, "y_unit", _unit_in, f"give {UNIT_HINT}")
            numbers = magnitude(y, "", "Spectrum y, when y_unit is given")
            if unit in RELATIVE:
                shape = Relative.of(x, numbers, unit)
            else:
                shape = Table.from_quantities(x, quantity(factor * numbers, unit))
        self.__attrs_init__(shape, 1.0, None, origin)

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        column: int | str | None = None,
        x_unit: str | None = None,
        y_unit: str | None = None,
        *,
        x_column: int | str | None = None,
        x_range: tuple[QuantityLike, QuantityLike] | None = None,
        sheet: int | str | None = None,
        table: int | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
    ) -> "Spectrum":
        """The spectrum in a text file or a workbook of up to 50 MB, as an instrument saved it.

        Arguments are needed only for what the file leaves open, which an error then says, and
        they win over its header. Small negative noise is clipped with a `DataWarning`.

        Parameters
        ----------
        path
            The file.
        column
            The column of y: its name, a part of its name, or its number. The first column of
            numbers, which usually is x, has the number 0.
        x_unit
            Such as "nm", "um", "angstrom", "eV" or "1/cm".
        y_unit
            Such as "W/m^2/nm" or "photons/cm^2/s/eV"; or "relative" or "relative photons".
        x_column
            The column of x, by default the nearest to the left of y whose name says so, or else
            the first.
        x_range
            The two ends of the rows to keep, as in ``("400 nm", "950 nm")``. Plain numbers are in
            the unit of x.
        sheet
            The name or number of a workbook's sheet, counting from 0.
        table
            Which of several tables that stand one below the other, counting from 0.
        encoding
            The code page of text that is neither Unicode nor Windows-1252.
        decimal
            The decimal mark, "." or ",".
        """
        from pvsystem._light.reading import measured, tables

        file = tables.absolute(path)
        options = tables.given(column=column, x_unit=x_unit, y_unit=y_unit, x_column=x_column)
        options |= tables.given(sheet=sheet, table=table, encoding=encoding, decimal=decimal)
        options |= tables.given(x_range=x_range)
        with measured.naming(path):
            spectrum = cls(**measured.spectrum(file, options))
        return spectrum._with(_origin={"path": file, **options})

    @classmethod
    def from_pandas(
        cls,
        data: Any,
        column: int | str | None = None,
        x_unit: str | None = None,
        y_unit: str | None = None,
        *,
        x_column: int | str | None = None,
        x_range: tuple[QuantityLike, QuantityLike] | None = None,
    ) -> "Spectrum":
        """The spectrum in a Series, or in a column of a DataFrame, whose index is x.

        Where neither names nor arguments state units, they are pvlib's: nm and W/m²/nm. The
        arguments are those of `read`, with the index as column 0. A number is a column's place,
        and text its label. Rows that hold ``pd.NA`` are left out.
        """
        from pvsystem._light.reading import measured, tables

        options = tables.given(column=column, x_unit=x_unit, y_unit=y_unit, x_column=x_column)
        options |= tables.given(x_range=x_range)
        with measured.naming("Spectrum.from_pandas"):
            return cls(**measured.pandas_spectrum(data, options))

    @classmethod
    def standard(cls, name: str) -> "Spectrum":
        """ "AM0", "AM1.5G" or "AM1.5D", as tabulated in ASTM G173-03 from 280 to 4000 nm."""
        if not isinstance(name, str) or name.upper() not in STANDARDS:
            raise InputError(f"{name!r} is not a standard spectrum; {choices(name, STANDARDS)}")
        return _standard(name.upper())

    @classmethod
    def blackbody(
        cls, temperature: QuantityLike, half_angle: QuantityLike = SUN_HALF_ANGLE
    ) -> "Spectrum":
        """The irradiance σT⁴ sin²θ from a black disc of half-angle θ, by default the sun's."""
        disc = Blackbody(temperature, half_angle)
        batch_shape({"blackbody": disc})
        return cls._of(disc, {"temperature": disc.temperature, "half_angle": disc.half_angle})

    @classmethod
    def line(
        cls, center: QuantityLike, irradiance: QuantityLike, width: QuantityLike = "1 nm"
    ) -> "Spectrum":
        """A laser line: ``Spectrum.line("532 nm", "100 mW/cm^2")``.

        Its photons are spread evenly over the full `width`, so their mean energy is that of
        `center`. The width sets its entropy, and otherwise matters only at an absorption edge.
        """
        shape = Line.about(center, width)
        power = magnitude(irradiance, "W/m^2", "line irradiance", at_least=0)
        batch_shape({"line": shape, "irradiance": power})
        origin = kept(center=center, irradiance=irradiance, width=width)
        return cls._of(Sum({0: shape}, {0: power}), origin)

    @property
    def irradiance(self) -> Quantity:
        """The power per area, over all photon energies."""
        return quantity(self._between(0.0, HIGHEST_ENERGY)[1], "W/m^2")

    @property
    def illuminance(self) -> Quantity:
        """The illuminance, for the CIE 1924 photopic observer."""
        edges, efficacy = luminous_efficacy()
        shape = batch_shape({"spectrum": self})
        flat = flattened(self, shape)
        lux = flat._scale * (efficacy @ flat._shape.bands(edges[:, None])[1])
        return quantity(lux.reshape(shape)[()], "lux")

    def photon_flux(self, low: QuantityLike = "0 eV", high: QuantityLike | None = None) -> Quantity:
        """Photons per second and area between two photon energies; by default all of them."""
        return quantity(self._between(*band_limits(low, high))[0] / CHARGE, "1/s/m^2")

    def spectral_irradiance(self, energy: QuantityLike) -> Quantity:
        """The power per area and per eV at the given photon energies or wavelengths."""
        self._require_size()
        at = magnitude(energy, "eV", "energy", photon=True, above=0)
        batch_shape({"spectrum": self, "energy": at})
        return quantity(self._scale * self._shape.density(at) * at, "W/m^2/eV")

    def brightness(
        self,
        low: QuantityLike,
        high: QuantityLike,
        half_angle: QuantityLike = "90 deg",
        index: FloatsLike = 1,
    ) -> Quantity:
        """The mean brightness of a band, as `limits.lsc_concentration` takes it.

        That is photons per (s Hz m²) over 4π sr, for this irradiance arriving within
        `half_angle` (by default diffusely), as seen inside a medium of refractive `index`.
        """
        start, stop = band_limits(low, high, finite=True)
        angle = np.radians(magnitude(half_angle, "deg", "half_angle", above=0, at_most=90))
        n = magnitude(index, "", "index", at_least=1)
        batch_shape({"spectrum": self, "low and high": start, "half_angle": angle, "index": n})
        etendue = np.pi * np.sin(angle) ** 2
        return brightness(self._between(start, stop)[0] / etendue, stop - start, n)

    def scaled(self, level: QuantityLike) -> "Spectrum":
        """The same shape at another `level`: an irradiance, or an illuminance like "500 lux"."""
        if self._relative:
            return self._sized().scaled(level)
        try:
            wanted = magnitude(level, "lux", "illuminance", at_least=0)
            present, where = self.illuminance.m, "wherever the eye sees"
        except UnitError:
            wanted = magnitude(level, "W/m^2", "irradiance (or illuminance, in lux)", at_least=0)
            present, where = self.irradiance.m, "everywhere"
        if np.any(present == 0):
            raise InputError(f"this spectrum is zero {where}, so it cannot be scaled")
        batch_shape({"spectrum": self, "level": wanted})
        return self * (wanted / present)

    def __add__(self, other: "Spectrum") -> "Spectrum":
        if isinstance(other, Spectrum):
            return total([self, other])
        return self if type(other) is int and other == 0 else NotImplemented  # where sum starts

    __radd__ = __add__

    def __mul__(self, factor: Any) -> "Spectrum":
        if is_profile(factor):
            return filtered(self, factor)
        factor = magnitude(factor, "", "a spectrum's factor", at_least=0)
        batch_shape({"spectrum": self, "factor": factor})
        return self._with(_scale=self._scale * factor)

    __rmul__ = __mul__
    __array_ufunc__ = None  # so that `array * spectrum` comes here too

    def __repr__(self) -> str:
        if "name" in self._origin:
            text = f"Spectrum.standard({self._origin['name']!r})"
        elif "temperature" in self._origin:
            text = f"Spectrum.blackbody({', '.join(map(describe, self._origin.values()))})"
        elif "center" in self._origin:
            text = f"Spectrum.line({', '.join(describe(v, True) for v in self._origin.values())})"
        elif "terms" in self._origin:
            text = f"({' + '.join(map(repr, self._origin['terms']))})"
        elif "share" in self._origin:
            text = " * ".join(map(repr, self._origin.values()))
        elif "of" in self._origin:
            text = f"({self._origin['of']._with(_scale=1.0)!r}).split()[{self._origin['part']}]"
        else:
            kind = "relative Spectrum" if self._relative else "Spectrum"
            if shape := batch_shape({"spectrum": self._shape}):
                kind = f"{'×'.join(map(str, shape))} × {kind}"
            text = f"<{kind} from {self._shape.rows[0]:.3g} to {self._shape.rows[-1]:.3g} eV>"
        return text if np.all(self._scale == 1) else f"{text} * {describe(self._scale)}"

    def edges(self) -> list[Numbers]:
        """The ends of its lines, in eV. With these on the grid, curves are exact at each line."""
        return line_edges(self._shape)

    def split(self) -> "tuple[Spectrum, Spectrum | None]":
        """The direct beam and the diffuse rest. Only AM1.5G, and what is made of it, has a rest."""
        if self._direct_and_diffuse is None:
            return self, None
        direct, diffuse = (
            self._with(_shape=part, _direct_and_diffuse=None, _origin={"of": self, "part": index})
            for index, part in self._direct_and_diffuse.items()
        )
        return direct, diffuse

    @classmethod
    def _of(
        cls, shape: Shape, origin: Mapping[str, Any], parts: dict[int, Shape] | None = None
    ) -> "Spectrum":
        spectrum = object.__new__(cls)
        spectrum.__attrs_init__(shape, 1.0, parts, origin)
        return spectrum

    @property
    def _relative(self) -> Relative | None:
        """The table of unknown size that it is, or that it filters."""
        shape = self._shape
        while isinstance(shape, Filtered):
            shape = shape.shape
        return shape if isinstance(shape, Relative) else None

    def _require_size(self) -> None:
        if relative := self._relative:
            relative.refuse()

    def _sized(self) -> "Spectrum":
        """A relative spectrum, with some size or other."""
        if isinstance(self._shape, Relative):
            origin = {**self._origin, "y_unit": self._shape.unit}
            return self._with(_shape=self._shape.table, _origin=origin)
        return self._origin["spectrum"]._sized() * self._origin["share"] * self._scale

    def _with(self, **changes: Any) -> "Spectrum":
        clone = object.__new__(type(self))
        vars(clone).update(vars(self), **changes)
        return clone

    def _between(self, low: Numbers, high: Numbers) -> Array:
        """Photon current and power per m² in a band, in the shape of all array parameters."""
        shape = batch_shape({"spectrum": self, "low": low, "high": high})
        flat = flattened(self, shape)
        edges = np.array([np.broadcast_to(edge, shape).ravel() for edge in (low, high)])
        return (flat._scale * flat._shape.bands(edges)).reshape(2, *shape)


def total(terms: Iterable[Spectrum]) -> Spectrum:
    """The sum of spectra. Their direct beams add up, and so do their diffuse rests."""
    listed: list[Spectrum] = []
    for term in terms:
        if not isinstance(term, Spectrum):
            raise InputError(f"only spectra add up to a spectrum, not {term!r}")
        term._require_size()
        is_plain_sum = "terms" in term._origin and type(term._scale) is float and term._scale == 1
        listed += term._origin["terms"] if is_plain_sum else [term]
    if not listed:
        raise InputError("a sum of spectra needs one term or more")
    batch_shape({f"term {number}": term for number, term in enumerate(listed)})

    def added(spectra: Iterable[Spectrum | None]) -> Shape:
        lit = dict(enumerate(filter(None, spectra)))
        return Sum({n: s._shape for n, s in lit.items()}, {n: s._scale for n, s in lit.items()})

    direct, diffuse = zip(*(term.split() for term in listed), strict=True)
    parts = {0: added(direct), 1: added(diffuse)} if any(diffuse) else None
    return Spectrum._of(added(listed), {"terms": listed}, parts)


def filtered(spectrum: Spectrum, share: Any) -> Spectrum:
    """A spectrum times a band or a curve, in its direct beam and its diffuse rest alike."""
    if not isinstance(spectrum, Spectrum):
        raise InputError(f"only a spectrum can be filtered, not {spectrum!r}")
    share = as_factor(share)
    batch_shape({"spectrum": spectrum, "share": share})
    parts = {n: times(part, share) for n, part in (spectrum._direct_and_diffuse or {}).items()}
    origin = {"spectrum": spectrum._with(_scale=1.0), "share": share}
    return Spectrum._of(times(spectrum._shape, share), origin, parts or None) * spectrum._scale


def _unit_in(label: str) -> str | None:
    """The unit that an argument in brackets spells."""
    return label[1:-1] if label[1:-1] in RELATIVE else labels.spectral_unit(label)


def band_limits(low: Any, high: Any, finite: bool = False) -> tuple[Numbers, Numbers]:
    """Two photon energies in eV and in rising order; `high` may be None unless `finite`."""
    start = magnitude(low, "eV", "low", photon=True, at_least=0)
    if high is None and not finite:
        return start, HIGHEST_ENERGY
    stop = magnitude(high, "eV", "high", photon=True, at_least=0)
    batch_shape({"low": start, "high": stop})
    if finite and np.any(start == stop):
        raise InputError("low and high are equal: give a band of some width")
    return np.minimum(start, stop), np.maximum(start, stop)


def brightness(radiance: Numbers, width: Numbers, index: Numbers) -> Quantity:
    """Brightness in a medium, from a photon current per unit étendue over `width` eV."""
    return quantity(4 * np.pi * index**2 * radiance / CHARGE / (width / PLANCK), "1/s/Hz/m^2")


@cache
def _standard(name: str) -> Spectrum:
    with resources.files(__package__).joinpath("data/astm_g173.csv").open() as lines:
        nanometres, *columns = np.loadtxt(lines, delimiter=",", unpack=True)
    x, y = quantity(nanometres, "nm"), dict(zip(STANDARDS, columns, strict=True))
    spectrum = Spectrum(x, quantity(y[name], "W/m^2/nm"))._with(_origin={"name": name})
    if name != "AM1.5G":
        return spectrum
    # The global column, being for a tilted plane, falls below the direct one in some rows.
    direct = np.minimum(y["AM1.5G"], y["AM1.5D"])
    parts = (Table.from_quantities(x, quantity(p, "W/m^2/nm")) for p in (direct, y[name] - direct))
    return spectrum._with(_direct_and_diffuse=dict(enumerate(parts)))
