"""`PMLSC`: a luminescent solar concentrator that may multiply photons."""

import warnings
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from pvsystem._components.fields import OptionalFloats, OptionalQuantity, is_profile
from pvsystem._components.plate import absorbers
from pvsystem._components.plate.doubts import dropped_absorption, oblique_beam, uneven_excitation
from pvsystem._components.plate.dye import Dye, Measured, banded_dye
from pvsystem._components.plate.lineshape import Lineshape, depth_around
from pvsystem._components.plate.optics import Slab
from pvsystem._components.plate.physics import Plate, escape_ring
from pvsystem._components.plate.report import PORTS, concentration, photon_budget
from pvsystem._contract import (
    Aperture,
    Component,
    Field,
    Floats,
    InputError,
    Modes,
    Numbers,
    Profile,
    Quantity,
    QuantityLike,
    Solved,
    Spectrum,
    State,
    Transition,
    component,
    custom,
    option,
    parameter,
)
from pvsystem._errors import DataWarning
from pvsystem._light.band import Band
from pvsystem._light.curve import Curve

_GAIN = 10.0
_REABSORPTION = 1e-3
_THERMAL_LOSS = 0.24  # eV, as in Fig. 3 of Baikie et al.


def _emission(value: Any, name: str) -> Any:
    if isinstance(value, Curve) and hasattr(value.values, "units"):
        raise InputError(f"{name} is a shape, not an absorption coefficient: give a Spectrum")
    if isinstance(value, Curve) and np.ptp(value.values) > 0:
        warnings.warn(
            f"{name} is a Curve, so it is taken for the shape of the dye's absorption in its "
            "emission band. If it is the measured luminescence, give it as a Spectrum: "
            'Spectrum.read(path, y_unit="relative photons")',
            DataWarning,
            stacklevel=4,
        )
    if not (isinstance(value, Spectrum) or is_profile(value)):
        raise InputError(
            f'{name} must be a measured Spectrum or a Band, as in Band("1.12 eV", "1.17 eV"), but '
            f"is {value!r}"
        )
    return value


@component
class PMLSC(Component):
    r"""A square luminescent plate that emits γ photons for each that it absorbs.

    ::

                   front
                     |
        [ . . . . . dye . . . . . ]-- edge (all four, matched to the plate's index)
                     |
                   back

    Its default output is its ``edge``, and what it does not absorb leaves by its ``back``. As
    many plates as it takes tile the entrance. The dye has one chemical potential μ, and gives
    pump light back at γμ. So, without being imposed, a bound holds between the occupations n₁ of
    the pump at E₁ and n₂ of the emission at E₂:

    .. math::

        \gamma \ln\left(1 + \frac{1}{n_2}\right) + \frac{E_1 - \gamma E_2}{kT}
            \ge \ln\left(1 + \frac{1}{n_1}\right).

    Its result also has ``concentration``, the gain in brightness, and its ``concentration_limit``
    for ``pump_energy``, ``emission_energy`` and ``pump_brightness``; ``absorbed_share``,
    ``optical_efficiency`` and ``flux_gain``, counted on the photons that reach its front; and
    ``fates``, the shares of its excitations by how they end.

    Parameters
    ----------
    absorption
        The dye's absorptance in one pass across the thickness, or a `Curve` of its absorption
        coefficient. By default it takes all from 0.24 eV above γ times the emission energy, as
        in the paper's Fig. 3.
    emission
        The measured emission `Spectrum`. Or the band in which the dye absorbs weakly and so
        glows, mostly within a few kT of its lower edge.
    photon_yield
        γ: 1 for an ordinary concentrator, 2 for complete singlet fission or quantum cutting.
    quantum_yield
        The chance that an excitation emits a photon, each time that it is made or reabsorbed.
    geometric_gain
        The area of a face over that of the four edges. By default 10, unless `size` is given.
    size
        The length of a side, which makes the gain size / (4 thickness).
    thickness
        It matters with `size` and with absorption coefficients.
    index
        The plate's refractive index. The default is about that of glass or acrylic.
    reabsorption
        The optical depth across the thickness in the emission band, or at the peak of a measured
        one. By default 0.001, or what a measured absorption implies.
    fresnel
        Whether the faces are bare, and reflect a part of the light that could cross them.
    host_absorption
        Absorption that only makes heat: a coefficient such as ``"0.005 1/cm"``, or a `Band` or
        `Curve` as for `absorption`.

    Warns
    -----
    DataWarning
        If much of a measured absorption is left out; if the dye reabsorbs all its colours so
        strongly that one chemical potential overrates the edge; or if over 1 % of an oblique beam
        would strike the edge directly.

    References
    ----------
    Baikie et al. 2022, whose Eq. 11 is the bound, and Yablonovitch 1980 for γ = 1.

    Examples
    --------
    >>> plate = pv.PMLSC(photon_yield=2, quantum_yield=0.95, size="20 cm")
    >>> result = pv.Device(pv.Sun("AM1.5G") >> plate >> pv.Cell("1.1 eV")).solve()[plate]
    >>> print(f"{result.fates['edge']:.0%} to the edge, flux gain {result.flux_gain:.1f}")
    71% to the edge, flux gain 1.3
    """

    absorption: Field[Profile | None, Any] = custom(absorbers.dye_absorption, default=None)
    emission: Field[Spectrum | Profile, Any] = custom(_emission, default=Band("1.12 eV", "1.17 eV"))
    photon_yield: Floats = parameter(default=1, at_least=1, kw_only=True)
    quantum_yield: Floats = parameter(default=1, above=0, at_most=1, kw_only=True)
    geometric_gain: OptionalFloats = parameter(default=None, above=0, kw_only=True)
    size: OptionalQuantity = parameter("m", default=None, above=0, kw_only=True)
    thickness: Quantity = parameter("m", default="5 mm", above=0, kw_only=True)
    index: Floats = parameter(default=1.5, at_least=1, kw_only=True)
    reabsorption: OptionalFloats = parameter(default=None, above=0, kw_only=True)
    fresnel: bool = option(False, True, default=False, kw_only=True)
    host_absorption: Field[QuantityLike | Profile | None, Any] = custom(
        absorbers.host_absorption, default=None
    )

    ports = PORTS

    def validate(self) -> None:
        if self.size is not None and self.geometric_gain is not None:
            raise InputError("PMLSC takes a size or a geometric_gain, not both: leave one out")
        try:
            self._measured  # noqa: B018 (so that spectra which do not fit are refused at once)
        except InputError as error:
            raise InputError(f"PMLSC emission {error}") from None
        if self._measured and isinstance(self.absorption, Curve):
            thickest = float(np.max(self.thickness.m))
            depth = float(np.min(self._reabsorption(thickest)))
            self._warn(dropped_absorption(self._measured, self.absorption, thickest, depth), 5)

    def aperture(self, port: str, entrance: Aperture) -> Aperture:
        if port == "back":
            return entrance
        return Aperture(entrance.area / self._gain, self.index, entrance.solid_angle)

    def edges(self) -> list[Numbers]:
        measured = self._measured
        emission = measured.edges(self.photon_yield) if measured else self.emission.edges()
        others = (absorbers.edges_of(given) for given in (self._absorption, self.host_absorption))
        return [*emission, *(edge for edges in others for edge in edges)]

    def cones(self, entrance: Aperture) -> list[Numbers]:
        # Each zone has its exact mean; these keep the slanting rays apart on a second pass.
        slanting = [0.65 * entrance.etendue, 0.92 * entrance.etendue]
        return [*slanting, *escape_ring(entrance, self.aperture("edge", entrance))]

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        return modes.once(self._plate).routes

    def transitions(self, modes: Modes) -> Mapping[str, Transition]:
        plate = modes.once(self._plate)
        self._warn(uneven_excitation(modes, plate.dye, 4 * self._gain), 2)
        self._warn(oblique_beam(modes, 4 * self._gain), 2)
        return plate.transitions

    def losses(self, state: State) -> Mapping[str, Numbers]:
        return state.modes.once(self._plate).losses(state, self.quantum_yield)

    def report(self, solved: Solved) -> Mapping[str, object]:
        plate = solved.state.modes.once(self._plate)
        budget = photon_budget(solved, plate, self.losses(solved.state), self._gain)
        return budget | concentration(solved, plate)

    @property
    def _gain(self) -> Numbers:
        if self.size is not None:
            return self.size.m / (4 * self.thickness.m)
        return _GAIN if self.geometric_gain is None else self.geometric_gain

    @property
    def _absorption(self) -> Any:
        if self.absorption is not None:
            return self.absorption
        emitted = self._measured.shape.peak if self._measured else self.emission.edges()[0]
        lowest = np.min(emitted) if isinstance(self.emission, Curve) else emitted
        return absorbers.Black(self.photon_yield * lowest + _THERMAL_LOSS)

    @cached_property
    def _measured(self) -> Measured | None:
        if not isinstance(self.emission, Spectrum):
            return None
        joined = self.reabsorption is None and isinstance(self.absorption, Curve)
        return Measured.of(Lineshape.of(self.emission), self.absorption if joined else None)

    def _reabsorption(self, thickness: Numbers) -> Numbers:
        """The optical depth in the emission band, or at the anchor of a measured spectrum."""
        if self._measured and self._measured.joined:
            return depth_around(self.absorption, self._measured.anchor, thickness)
        return _REABSORPTION if self.reabsorption is None else self.reabsorption

    def _dye(self, modes: Modes) -> Dye:
        absorption, thickness = self._absorption, self.thickness.m
        depth = self._reabsorption(thickness)
        if measured := self._measured:
            return measured.dye(modes, absorption, thickness, depth, self.photon_yield)
        pump = absorbers.depth_of(absorption, modes.low, modes.high, thickness)
        return banded_dye(modes, pump, depth * self.emission(modes.energy), self.photon_yield)

    def _plate(self, modes: Modes) -> Plate:
        outside = modes.aperture("front").index
        if np.count_nonzero(outside > self.index):
            raise InputError(
                f"index must be at least that of the medium in front, {np.max(outside):g}"
            )
        slab = Slab(4 * self._gain, outside / self.index, self.fresnel)
        host = absorbers.depth_of(self.host_absorption, modes.low, modes.high, self.thickness.m)
        return Plate(modes, slab, self._dye(modes), host)

    def _warn(self, doubt: str | None, stacklevel: int) -> None:
        if doubt:
            warnings.warn(f"{self.name or 'PMLSC'}: {doubt}", DataWarning, stacklevel=stacklevel)
