"""`Material`: the optical constants of an absorber."""

import os
import re
from collections.abc import Mapping
from functools import cache, cached_property
from typing import Any

import attrs
import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._errors import DataWarning, InputError, UnitError, choices, warn
from pvsystem._light.band import in_electronvolts
from pvsystem._light.curve import Curve
from pvsystem._light.display import Shown
from pvsystem._light.materials import bands, edge, semiconductors
from pvsystem._light.origin import kept, mask_of, unmasked
from pvsystem._units import Quantity, QuantityLike, quantity, single, split
from pvsystem.constants import BOLTZMANN

_GAPS = {"Si": semiconductors.silicon_gap, "GaAs": semiconductors.gaas_gap}
_SOFTEST = 0.95 * BOLTZMANN * edge.TABLE_TEMPERATURE  # at kT, a tail's glow never dies away


@attrs.frozen(eq=False, repr=False, slots=False, init=False)
class Material(Shown):
    """An absorber's optical constants at 300 K, for a `MaterialCell`.

    All of its absorption makes pairs. Between the rows ln α is linear in photon energy, and above
    them α stays level. Below its edge an exponential tail takes over from the table, whose
    faintest rows are often false.

    Parameters
    ----------
    x
        Wavelengths, photon energies, frequencies or wavenumbers.
    n
        The refractive index: one for each row, one for all, or a `Curve`. Only planar cells can
        do without.
    k, alpha
        One of the two: the extinction coefficient, or α = 4πk/λ with its unit.
    bandgap
        By default, where it glows most. It splits a cell's losses, and chooses among the edges of
        a table that has several.
    urbach_energy
        With `bandgap`, an edge of your own: below the gap, α falls by a factor of e over this
        energy, whatever the table says.
    intrinsic_density
        nᵢ at 300 K, which Auger, bulk and surface recombination need.

    Warns
    -----
    DataWarning
        If a fitted tail replaces absorption that would have changed the voltage.

    Raises
    ------
    InputError
        If the table shows no edge, and none is given.
    """

    _edge: edge.Edge
    _index: tuple[Array, Array] | None
    _density: float | None
    """nᵢ at 300 K, in 1/m³."""
    _origin: Mapping[str, Any]
    """The arguments that made it, for device files."""

    def __init__(
        self,
        x: QuantityLike,
        n: Any = None,
        k: Any = None,
        *,
        alpha: QuantityLike | None = None,
        bandgap: QuantityLike | None = None,
        urbach_energy: QuantityLike | None = None,
        intrinsic_density: QuantityLike | None = None,
    ) -> None:
        if (k is None) == (alpha is None):
            raise InputError("Material needs either k or alpha, as in Material(x, n, k)")
        measures, y = ("k", k) if alpha is None else ("alpha", alpha)
        absorption = _curve(x, y, measures)
        index = _curve(x, n, "n") if np.ndim(n) else n
        if any(mask_of(column) is not None for column in (x, n, y)):
            n, (x, y) = index, unmasked(x, y)  # n and the absorption may keep different rows
        more = kept(
            bandgap=bandgap, urbach_energy=urbach_energy, intrinsic_density=intrinsic_density
        )
        self._build("Material", absorption, index, kept(x=x, n=n, **{measures: y}) | more)

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        column: int | str | None = None,
        x_unit: str | None = None,
        y_unit: str | None = None,
        *,
        n: Any = None,
        bandgap: QuantityLike | None = None,
        urbach_energy: QuantityLike | None = None,
        intrinsic_density: QuantityLike | None = None,
        x_column: int | str | None = None,
        x_range: tuple[QuantityLike, QuantityLike] | None = None,
        sheet: int | str | None = None,
        table: int | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
    ) -> "Material":
        """The material in a refractiveindex.info file, or in a table of n and k or of α.

        `column` is that of k or α, and `y_unit` is α's. Three columns with no names are x, n and
        k. `n` stands in for the file's. `Material` and `Spectrum.read` explain the rest.
        """
        from pvsystem._light.reading import measured, optical_constants, tables

        file = tables.absolute(path)
        options = tables.given(column=column, x_unit=x_unit, y_unit=y_unit, x_column=x_column)
        options |= tables.given(x_range=x_range, sheet=sheet, table=table)
        options |= tables.given(encoding=encoding, decimal=decimal)
        with measured.naming(path):
            absorption, index = optical_constants.read(file, options, with_index=n is None)
            curves = Curve(**absorption), n if index is None else Curve(**index)
        more = kept(
            n=n, bandgap=bandgap, urbach_energy=urbach_energy, intrinsic_density=intrinsic_density
        )
        material = cls.__new__(cls)
        material._build(os.fsdecode(path), *curves, {"path": file, **options, **more})
        return material

    @classmethod
    def standard(cls, name: str) -> "Material":
        """``"Si"`` or ``"GaAs"``, which also know how their gap and nᵢ follow the temperature.

        Silicon is the table of Green 2008. Gallium arsenide is the model of Miller, Yablonovitch
        and Kurtz 2012.
        """
        if not isinstance(name, str) or name not in _GAPS:
            raise InputError(
                f"there is no standard material {name!r:.80}; {choices(name, _GAPS)}. For a "
                "file, use Material.read(path)"
            )
        return _standard(name)

    @property
    def name(self) -> str | None:
        """Which standard material it is, if any."""
        return self._origin.get("name")

    @property
    def bandgap(self) -> Quantity:
        """The gap at 300 K."""
        return quantity(self._edge.gap, "eV")

    @property
    def urbach_energy(self) -> Quantity:
        """The energy over which its tail falls by a factor of e."""
        return quantity(1e3 * self._edge.urbach, "meV")

    @property
    def known_range(self) -> Quantity:
        """The photon energies between which α is as given: not fitted, and not held level."""
        return quantity(np.array([self._edge.joint, self._edge.energy[-1]]), "eV")

    @property
    def intrinsic_density(self) -> Quantity | None:
        """nᵢ at 300 K, if it is known."""
        return None if self._density is None else quantity(1e-6 * self._density, "1/cm^3")

    def gap(self, kelvin: Numbers | None = None) -> Numbers:
        """The gap in eV, at 300 K by default. Only a standard material's follows `kelvin`."""
        if kelvin is None or self.name is None:
            return self._edge.gap
        return _GAPS[self.name](kelvin)

    def coefficient(self, energy: Numbers) -> Array:
        """α in 1/m, tail included, at photon energies as a quantity or in eV."""
        rows = self._edge
        return np.exp(np.interp(in_electronvolts(energy), rows.energy, rows.logarithm, -np.inf))

    def index(self, energy: Numbers) -> Array:
        """The refractive index at photon energies as a quantity or in eV."""
        if self._index is None:
            raise InputError(f"{self!r} has no refractive index: give it one, as in n=3.5")
        return np.asarray(np.interp(in_electronvolts(energy), *self._index))[()]

    def edges(self) -> Array:
        """Photon energies in eV, between which a layer of any thickness absorbs nearly evenly."""
        return self._edges

    def __repr__(self) -> str:
        if self.name:
            return f"Material.standard({self.name!r})"
        source = f" from {self._origin['path'].name}" if "path" in self._origin else ""
        return f"<Material{source} with a gap of {self._edge.gap:.3f} eV>"

    @cached_property
    def _edges(self) -> Array:
        edges = bands.cut(self._edge)
        edges.flags.writeable = False
        return edges

    def _build(self, called: str, absorption: Curve, n: Any, origin: Mapping[str, Any]) -> None:
        def number(name: str, unit: str, **limits: Any) -> float | None:
            value = origin.get(name)
            return None if value is None else single(value, unit, f"Material {name}", **limits)

        gap = number("bandgap", "eV", photon=True, above=0)
        urbach = number("urbach_energy", "eV", at_least=1e-6, at_most=_SOFTEST)
        density = number("intrinsic_density", "1/m^3", above=0)
        if urbach is not None and gap is None:
            raise InputError("Material urbach_energy needs a bandgap, at which the tail begins")
        rows = absorption.energy.m, absorption.values.m
        try:
            found = edge.imposed(*rows, gap, urbach) if gap and urbach else edge.found(*rows, gap)
        except InputError as error:
            raise InputError(f"{called}: {error}") from None
        self.__attrs_init__(found, _index_rows(n), density, origin)
        for doubt in found.doubts:
            warn(f"{called}: {doubt}", DataWarning)


def _curve(x: QuantityLike, y: Any, measures: str) -> Curve:
    try:
        if measures == "alpha" and not split(y)[1]:
            raise UnitError('alpha needs a unit: write pv.quantity(values, "1/cm")')
        return Curve(x, y, measures=measures)
    except InputError as error:
        said = re.sub(r"Curve y(, unless .*? is,)?|\by\b", measures, str(error))
        raise type(error)("Material " + said.removeprefix("Curve ")) from None


def _index_rows(n: Any) -> tuple[Array, Array] | None:
    if n is None:
        return None
    if not isinstance(n, Curve):
        return np.ones(1), np.array([single(n, "", "Material n", at_least=1)])
    if n.measures != "n":
        raise InputError(f'Material n must be a Curve with measures="n", but is {n!r}')
    return n.energy.m, n.values


@cache
def _standard(name: str) -> Material:
    if name == "Si":
        energy, alpha, n = semiconductors.silicon_table()
        found = edge.found(energy, alpha, float(semiconductors.silicon_gap(edge.TABLE_TEMPERATURE)))
        index = energy, n
        density = semiconductors.silicon_density(edge.TABLE_TEMPERATURE)
    else:
        tail = semiconductors.GAAS_GAP, semiconductors.GAAS_URBACH
        found = edge.imposed(*semiconductors.gaas_table(), *tail)
        index = np.ones(1), np.array([semiconductors.GAAS_INDEX])
        density = semiconductors.GAAS_DENSITY
    material = Material.__new__(Material)
    material.__attrs_init__(found, index, density, {"name": name})
    return material
