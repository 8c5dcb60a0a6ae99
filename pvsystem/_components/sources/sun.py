"""`Sun`: a beam, diffuse light and the sky."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from pvsystem._components.fields import OptionalFloats
from pvsystem._components.sources.sky import SPACE, ZONES, Window, as_sky
from pvsystem._contract import (
    Aperture,
    Beam,
    Component,
    Field,
    InputError,
    Modes,
    Numbers,
    ProfileLike,
    Quantity,
    QuantityLike,
    Spectrum,
    component,
    custom,
    option,
    parameter,
    quantity,
)


def _sunlight(value: Any, name: str) -> Any:
    """A spectrum, or the temperature of a blackbody."""
    if isinstance(value, Spectrum):
        return value
    if isinstance(value, str) and value[:1].isalpha():
        return Spectrum.standard(value)
    try:
        Spectrum.blackbody(value)
    except InputError as error:
        raise type(error)(
            f'{name} must be a Spectrum, a name such as "AM1.5G" or a temperature; {error}'
        ) from None
    return quantity(value, "K")


def _daylight(value: Any, name: str) -> Spectrum:
    if not isinstance(value, Spectrum):
        raise InputError(f"{name} must be a Spectrum, but is {value!r}")
    return value


@component
class Sun(Component):
    r"""A source that fills a narrow cone, and absorbs whatever comes back.

    AM1.5G is a direct beam in that cone plus diffuse light from the whole hemisphere. Every other
    spectrum is all beam. Its one port is ``output``.

    A beam with the spectral irradiance F and the half-angle θ gives the modes of its cone the
    occupation

    .. math:: n(E) = \frac{h^3 c^2}{2 E^3}\,\frac{F(E)}{\pi \sin^2\theta},

    which for a blackbody is Planck's. So θ sets the light's entropy, and how far it can be
    concentrated.

    Parameters
    ----------
    spectrum
        The beam, measured normal to itself: a `Spectrum`, the name of a standard one, or the
        temperature of a blackbody. Leave it out for the night, as in ``Sun(sky="tropical")``.
    half_angle
        Of the cone. The default is the sun's disc as seen from the earth.
    area
        Of the device's entrance.
    geometry
        ``"flat"``, or ``"sphere"``, which gives the receiver 4π sr of projected solid angle to
        emit into in place of π, as in Abrams et al. 2012.
    diffuse
        A `Spectrum` that comes evenly from the hemisphere, measured on the entrance.
    incidence
        The beam's angle from the device's axis. The entrance gets its irradiance times the cosine.
    sky
        The atmosphere's transmittance t at the zenith, in the infrared. At the angle θ from its
        axis the device sees space at 3 K through t^(1/cos θ), and otherwise air at ambient
        temperature. A `Band`, a `Curve`, a number, or one of LOWTRAN 7's clear atmospheres:
        ``"us_standard_1976"``, ``"tropical"``, ``"midlatitude_summer"`` or
        ``"midlatitude_winter"``. It does not dim the sunlight, and it counts as no input.
    sky_view
        The share of the device's view that is clear sky; by default all of it. The rest is cloud
        or ground, at ambient temperature.

    References
    ----------
    ASTM G173-03, for the standard spectra, and Kneizys et al. 1988, for the atmospheres.

    Examples
    --------
    >>> sun = pv.Sun("AM1.5G", area="1 cm^2")
    >>> print(f"{pv.Device(sun >> pv.Cell('1.34 eV')).solve().input_power.to('mW'):.1f~P}")
    100.0 mW
    """

    spectrum: Field[Spectrum | QuantityLike | None, Any] = custom(_sunlight, default=None)
    half_angle: Quantity = parameter("deg", default="0.267 deg", above=0, at_most=90)
    area: Quantity = parameter("m^2", default="1 m^2", above=0)
    geometry: Literal["flat", "sphere"] = option("flat", "sphere", default="flat")
    diffuse: Spectrum | None = custom(_daylight, default=None, kw_only=True)
    # Not in "deg", which would make it the half-angle of a cone.
    incidence: Quantity = parameter("degree", default="0 deg", at_least=0, at_most=90, kw_only=True)
    sky: Field[ProfileLike | None, Any] = custom(as_sky, default=None, kw_only=True)
    sky_view: OptionalFloats = parameter(default=None, at_least=0, at_most=1, kw_only=True)

    ports = ("output",)
    source = True

    def validate(self) -> None:
        if self.spectrum is None and self.diffuse is None and self.sky is None:
            raise InputError('Sun needs a spectrum such as "AM1.5G", diffuse light or a sky')
        if self.sky is None and self.sky_view is not None:
            raise InputError('Sun sky_view needs a sky, such as sky="us_standard_1976"')
        if self.geometry == "sphere" and np.any(self.incidence.m):
            raise InputError("a sphere faces the Sun from every side: leave incidence out")

    def entrance(self) -> Aperture:
        solid_angle = np.pi if self.geometry == "flat" else 4 * np.pi
        face = Aperture(self.area.m, 1.0, solid_angle)
        offset, _ = face.ring(self.half_angle.m, self.incidence.m)
        return Aperture(face.area, 1.0, solid_angle, face.cone(self.half_angle.m), offset)

    def edges(self) -> list[Numbers]:
        return super().edges() + ([] if self.sky is None else Window(self.sky).edges())

    def cones(self, entrance: Aperture) -> list[Numbers]:
        zones = () if self.sky is None else ZONES
        return super().cones(entrance) + [entrance.cone(angle) for angle in zones]

    def beams(self) -> Sequence[Beam]:
        spectrum, beams = self.spectrum, []
        if spectrum is not None:
            if not isinstance(spectrum, Spectrum):
                spectrum = Spectrum.blackbody(spectrum, self.half_angle)
            direct, rest = spectrum.split()
            beams.append(Beam(direct, self.half_angle.m, incidence=self.incidence.m))
            beams += [Beam(rest)] if rest else []
        if self.diffuse is not None:
            beams.append(Beam(self.diffuse))
        if self.sky is not None:
            space = Spectrum.blackbody(SPACE, "90 deg")
            beams.append(
                Beam(
                    space,
                    share=lambda modes: modes.once(self._space_seen)[0],
                    spread=lambda modes: modes.once(self._space_seen)[1],
                    surroundings=True,
                )
            )
        return beams

    def _space_seen(self, modes: Modes) -> list[Numbers]:
        view = 1.0 if self.sky_view is None else self.sky_view
        return [view * moment for moment in Window(self.sky).transmittance(modes)]
