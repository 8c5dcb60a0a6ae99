"""`MeasuredCell`: a cell from its external quantum efficiency."""

import warnings
from collections.abc import Mapping
from functools import cached_property
from typing import Any, cast

import numpy as np

from pvsystem._components.cells.cell import Cell
from pvsystem._components.cells.faint import foot_edges
from pvsystem._components.fields import OptionalProfile, Temperature
from pvsystem._components.measured.edge import Edge, analyse
from pvsystem._components.optics.directional import reflected
from pvsystem._contract import (
    Array,
    Field,
    Floats,
    InputError,
    Modes,
    Numbers,
    Profile,
    Quantity,
    QuantityLike,
    Transition,
    component,
    custom,
    option,
    parameter,
    photon_energy,
    profile,
    quantity,
)
from pvsystem._errors import DataWarning
from pvsystem._light.band import Band
from pvsystem._light.curve import Curve

_METHODS = ("auto", "urbach", "gaussian", "measured")


def _method_or_range(value: Any, name: str) -> Any:
    if isinstance(value, str) and value in _METHODS:
        return value
    expected = (
        f'{name} must be "auto", "urbach", "gaussian", "measured" or two photon energies to fit '
        "between"
    )
    try:
        given = [] if isinstance(value, str) else list(value)
        ends = np.array([Band(end).low.m for end in given]).reshape(2)
    except InputError as error:
        raise type(error)(f"{expected}; {error}") from None
    except (TypeError, ValueError):
        raise InputError(f"{expected}, but is {value!r}") from None
    # A tuple, since an array would be taken for a batch.
    return tuple(quantity(float(end), "eV") for end in sorted(ends))


@component
class MeasuredCell(Cell):
    r"""A `Cell` that makes pairs as its EQE says, and glows by reciprocity with it.

    ::

        front --[ cell ]-- back (opaque, unless it has a transmittance)

    A modelled absorptance, such as `Curve.urbach`, serves as well as a measured EQE. For
    sub-cells that were measured in one stack, use `MeasuredStack`.

    Under a flow of photons Φ on the area A, and while qV lies well below the edge,

    .. math::

        J = \frac{q}{A} \int \mathrm{EQE}\;d\Phi
            - \frac{J_0}{\eta_\mathrm{ere}} \left(e^{qV/kT} - 1\right),
        \qquad J_0 = q \pi \int \mathrm{EQE}\;\frac{2 E^2}{h^3 c^2}\,e^{-E/kT}\,dE.

    J₀ weighs the lowest photon energies most, so it rests on the `tail`.

    Parameters
    ----------
    eqe
        A `Curve`, taken to hold for light from every direction. Where it exceeds 1, the cell
        absorbs every photon and makes that many pairs, and as many recombine into one photon.
    tail
        What stands for the EQE below the edge, where the emission comes from. ``"auto"`` keeps all
        that stands clear of the data's scatter and offset, continues it by a fit, and warns if that
        changes the dark current by over 10 %. ``"urbach"`` fits an exponential to the lowest such
        rows, and ``"gaussian"`` a charge-transfer band; a pair of photon energies or wavelengths
        chooses the rows of an exponential. ``"measured"`` keeps the data. See `plot.tail`.
    bandgap
        For the split of its losses alone. By default the photovoltaic gap: the middle of the
        steepest part of the edge.
    transmittance
        The share of the light that passes between its faces, which a wired back needs. Light that
        makes pairs does not pass, so 1 stands for all the rest.
    reflectance
        The share of the remaining light at the front that is reflected. The rest becomes heat, as
        does all that remains at the back. A curve that measures reflectance is a share of all
        the light, as a spectrometer gives it.
    bifacial
        Whether light from behind makes pairs too, with the same EQE.
    gap_coefficient
        As for `Cell`. The whole EQE, taken as measured at 300 K, shifts with the gap.
    temperature, ere, back_index, series_resistance, shunt_resistance, coupling
        As for `Cell`.

    Warns
    -----
    DataWarning
        If the radiative dark current rests on a noise floor, on data that stops too early or
        is too coarse, or on where a slowly falling tail ends.

    References
    ----------
    Rau 2007.

    Examples
    --------
    >>> eqe = pv.Curve.urbach("1.6 eV", "15 meV").through("500 nm")
    >>> curve = pv.Device(pv.Sun("AM1.5G") >> pv.MeasuredCell(eqe, ere=0.01)).iv()
    >>> print(f"{curve.open_circuit_voltage:.2f~P}, fill factor {curve.fill_factor:.2f}")
    1.20 V, fill factor 0.90
    """

    # Cell's positional fields are declared again, so that the EQE comes first.
    absorptance: Field[Curve, Any] = profile(alias="eqe", measures=("eqe", "absorptance"))
    tail: Field[QuantityLike, Any] = custom(_method_or_range, default="auto")
    bandgap: Quantity = photon_energy(default=None, kw_only=True)
    transmittance: OptionalProfile = profile(default=None, kw_only=True, measures="transmittance")
    reflectance: Profile = profile(default=1, kw_only=True, measures="reflectance")
    temperature: Temperature = parameter("K", default=None, above=0, words=("free",), kw_only=True)
    ere: Floats = parameter(default=1, above=0, at_most=1, kw_only=True)
    bifacial: bool = option(False, True, default=False, kw_only=True)
    back_index: Floats = parameter(default=1, at_least=1, kw_only=True)

    _shift = cast(Numbers, 0.0)  # in eV, of the EQE at its temperature

    def validate(self) -> None:
        super().validate()
        called, curve = type(self).__name__, self.absorptance
        if not isinstance(curve, Curve):
            raise InputError(
                f"{called} eqe must be a Curve, but is {curve!r}: for a step, use "
                "Cell(bandgap, absorptance=...)"
            )
        if curve.outside or not curve.values.any():
            raise InputError(f"{called} eqe must be above zero somewhere, and have outside=0")
        if self._multiplies:
            raise InputError(f"{called} takes no multiplicity: its EQE counts every pair already")
        try:
            edge = self._edge
        except InputError as error:
            raise InputError(f"{called} tail: {error}") from None
        if self.bandgap is None:
            object.__setattr__(self, "bandgap", quantity(edge.gap, "eV"))
        for doubt in edge.doubts:
            subject = self.name or f"the cell with a gap of {edge.gap:.2f} eV"
            warnings.warn(f"EQE of {subject}: {doubt}", DataWarning, stacklevel=4)

    @property
    def eqe(self) -> Curve:
        """The EQE that it works with, fitted tail included. ``absorptance`` is the one given."""
        return self._edge.eqe

    @property
    def urbach_energy(self) -> Quantity | None:
        """The energy over which the fitted tail falls by a factor of e; None if it has none.

        A Gaussian band has none either.
        """
        tail = self._edge.tail
        return None if tail is None or tail.bend else quantity(1e3 * tail.energy, "meV")

    @property
    def urbach_range(self) -> Quantity | None:
        """The lowest and the highest photon energy of the fitted rows; None without a fit."""
        tail = self._edge.tail
        return None if tail is None else quantity(np.array([tail.low, tail.high]), "eV")

    def absorption(self, energy: Array) -> Array:
        return np.minimum(self.eqe(energy - self._shift), 1)

    def at_temperature(self, kelvin: Numbers) -> Cell:
        warmed = super().at_temperature(kelvin)
        if warmed is self:
            return self
        return warmed.standing_in(_shift=warmed.bandgap.m - self.bandgap.m)

    def edges(self) -> list[Numbers]:
        shares = [share for share in (self.transmittance, self.reflectance) if share is not None]
        shifted = [np.maximum(edge + self._shift, 0) for edge in self._eqe_edges]
        return shifted + [edge for share in shares for edge in share.edges()]

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        if self.transmittance is None and modes.wired("back"):
            raise InputError(
                "its back is wired, but an EQE does not say how much light passes: give its "
                "transmittance, or use MeasuredStack for sub-cells measured in one stack"
            )
        absorbed = modes.once(self._absorbed)
        passed = np.minimum(self._passing(modes.energy), 1 - absorbed)
        returned = reflected(1 - absorbed - passed, self.reflectance, modes)
        mirror = {("back", "back"): absorbed} if self._uncoupled(modes) else {}
        return {("front", "back"): passed, ("front", "front"): returned, **mirror}

    def _uncoupled(self, modes: Modes) -> bool:
        return modes.wired("back") and not self.coupling

    def _transitions(self, modes: Modes) -> dict[str, Transition]:
        faces = ("front", "back") if self.bifacial and not self._uncoupled(modes) else ("front",)
        absorbs = dict.fromkeys(faces, modes.once(self._absorbed))
        multiplies = self.eqe.values.max() > 1
        pairs = np.maximum(self.eqe(modes.energy - self._shift), 1) if multiplies else 1
        return {"interband": Transition(absorbs, {"pairs": pairs})}

    def _passing(self, energy: Array) -> Numbers:
        return 0.0 if self.transmittance is None else self.transmittance(energy)

    @cached_property
    def _eqe_edges(self) -> list[Numbers]:
        return self.eqe.edges() + foot_edges(self.eqe)

    @cached_property
    def _edge(self) -> Edge:
        if isinstance(self.tail, str):
            return analyse(self.absorptance, self.tail)
        return analyse(self.absorptance, (self.tail[0].m, self.tail[1].m))
