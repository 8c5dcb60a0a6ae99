"""`AngularSelectiveSurface`: a filter in direction."""

from collections.abc import Mapping

from pvsystem._components.fields import OptionalQuantity
from pvsystem._components.optics.directional import (
    Directional,
    DirectionalShare,
    OptionalDirectional,
    directional,
    share,
    sheet,
)
from pvsystem._contract import InputError, Modes, Numbers, component, custom, parameter


@component
class AngularSelectiveSurface(Directional):
    r"""A surface that passes a cone and reflects all other directions, from both sides.

    Its ports are ``front`` and ``back``. Each of its shares may be an `AngularCurve`.

    With s for its `band`, it passes

    .. math::

        t(E, \theta) = \begin{cases} 1 & \theta < \theta_0, \\
            1 - s(E) & \theta > \theta_0. \end{cases}

    So whatever lies behind it glows into the share sin²θ₀ of its étendue, and a radiative cell
    gains −kT ln sin²θ₀ at open circuit, as it would under that concentration.

    Parameters
    ----------
    half_angle
        Of the cone. A surface with a `transmittance` needs none.
    band
        Where it is selective; at other photon energies it passes every direction.
    reflectance
        For the light that it stops, as for `Filter`. The rest of that becomes heat.
    transmittance
        That of a real surface, as an `AngularCurve`. It multiplies what the cone passes.

    References
    ----------
    Boriskina and Chen.

    Examples
    --------
    >>> cell, cone = pv.Cell("1.34 eV"), pv.AngularSelectiveSurface(["90 deg", "5 deg"])
    >>> pv.Device(pv.Sun("AM1.5D") >> cone >> cell).solve("open")[cell].voltage.m.round(3)
    array([1.079, 1.205])
    """

    half_angle: OptionalQuantity = parameter("deg", default=None, at_least=0, at_most=90)
    band: DirectionalShare = custom(directional("reflectance", "absorptance"), default=1)
    reflectance: DirectionalShare = custom(directional("reflectance"), default=1)
    transmittance: OptionalDirectional = custom(
        directional("transmittance"), default=None, kw_only=True
    )

    def validate(self) -> None:
        if self.half_angle is None and self.transmittance is None:
            raise InputError(
                f'{type(self).__name__} needs a half_angle, such as "5 deg", or a transmittance'
            )

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        outside = 0.0 if self.half_angle is None else ~modes.within(self.half_angle.m)
        passed = 1 - share(self.band, modes) * outside
        if self.transmittance is not None:
            passed = passed * share(self.transmittance, modes)
        return sheet(passed, self.reflectance, modes)
