"""`Absorber`, `HotBody` and `Sky`: opaque bodies that exchange thermal radiation."""

from collections.abc import Mapping
from typing import Literal

from pvsystem._components.fields import OptionalQuantity, Temperature
from pvsystem._contract import (
    Aperture,
    Component,
    Field,
    Modes,
    Numbers,
    Profile,
    Quantity,
    QuantityLike,
    component,
    parameter,
    profile,
)


@component
class Absorber(Component):
    r"""An insulated absorber whose heat can drive an engine: ``sun >> absorber >> engine``.

    Its one port for light is ``front``.

    With the absorptance a, under light of occupation n in the étendue U, it has the heat

    .. math::

        Q = \iint a\,\frac{2 E^3}{h^3 c^2} \left[n - \frac{1}{e^{E/kT} - 1}\right] dE\,dU

    to give. It is black by default.

    Parameters
    ----------
    absorptance
        It reflects the rest.
    temperature
        By default the solver finds it: that of most power with an engine, of stagnation without.

    References
    ----------
    Landsberg and Tonge 1980.

    Examples
    --------
    >>> absorber = pv.Absorber()
    >>> sunlight = pv.Sun("6000 K") >> pv.Concentrator("max")
    >>> result = pv.Device(sunlight >> absorber >> pv.HeatEngine()).solve()
    >>> print(f"{result.efficiency:.1%} at {result[absorber].temperature:.0f~P}")
    85.4% at 2544 K
    """

    absorptance: Profile = profile(default=1, measures="absorptance")
    temperature: Temperature = parameter("K", default=None, above=0, words=("free",))

    ports = ("front",)
    adiabatic = True

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        return {("front", "front"): 1 - self.absorptance(modes.energy)}


@component
class HotBody(Component):
    r"""An emitter held at a temperature: the source of a thermophotovoltaic device.

    Efficiency is counted on the heat that it draws, so light reflected back to it is not lost.
    Its one port is ``front``.

    With the emissivity a, and light of occupation n coming back in the étendue U, it draws

    .. math::

        Q = \iint a\,\frac{2 E^3}{h^3 c^2} \left[\frac{1}{e^{E/kT} - 1} - n\right] dE\,dU.

    Parameters
    ----------
    temperature
        Of the body.
    emissivity
        It reflects the rest.
    area
        By default that of the port it faces, or 1 m² if nothing else sets one.

    References
    ----------
    Green 2003.

    Examples
    --------
    The cell's mirror returns what lies below its gap.

    >>> result = pv.Device(pv.HotBody("1500 K") >> pv.Cell("0.7 eV")).solve()
    >>> print(f"{result.efficiency:.1%} of {result.input_power.to('kW'):.1f~P}")
    60.1% of 54.0 kW
    """

    temperature: Field[QuantityLike, Quantity | Literal["free"]] = parameter(
        "K", above=0, words=("free",)
    )
    emissivity: Profile = profile(default=1, measures="absorptance")
    area: OptionalQuantity = parameter("m^2", default=None, above=0)

    ports = ("front",)
    source = True
    heat_source = True

    def entrance(self) -> Aperture | None:
        return None if self.area is None else Aperture(self.area.m)

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        return {("front", "front"): 1 - self.emissivity(modes.energy)}


@component
class Sky(HotBody):
    r"""A cold sky for a thermoradiative cell to face: ``Sky("3 K") >> cell``.

    It takes the arguments of `HotBody`. For an atmosphere at ambient temperature with a window,
    put ``Filter(window, reflectance=0)`` before it.

    It glows as a `HotBody` does, with the occupation

    .. math:: n = \frac{a}{e^{E/kT} - 1},

    but the heat that it draws is no input.

    References
    ----------
    Tervo et al. 2020, for the thermoradiative cell.

    Examples
    --------
    >>> night = pv.Device(pv.Sky("3 K") >> pv.ThermoradiativeCell("0.1 eV"))
    >>> print(f"{night.solve().power:.1f~P}")
    13.5 W
    """

    heat_source = False
