"""`Filter`, `Mirror` and `Diffuser`."""

from collections.abc import Mapping

from pvsystem._components.optics.directional import (
    Directional,
    DirectionalShare,
    directional,
    share,
    sheet,
)
from pvsystem._contract import (
    Aperture,
    Component,
    Modes,
    Numbers,
    Profile,
    component,
    custom,
    profile,
)


@component
class Filter(Directional):
    r"""A spectral filter, the same from both sides. Its ports are ``front`` and ``back``.

    With t for `transmittance` and r for `reflectance`, it passes t, reflects (1 − t) r and absorbs

    .. math:: a = (1 - t)(1 - r).

    By Kirchhoff's law it also glows with the emissivity a.

    Parameters
    ----------
    transmittance
        The share that passes. An `AngularCurve` makes it depend on the angle too.
    reflectance
        The share of the stopped light that is reflected. The rest becomes heat. A curve that
        measures reflectance is a share of all the light, as a spectrometer gives it.

    References
    ----------
    Würfel 1982, for the law of its glow.

    Examples
    --------
    >>> blue = pv.Filter(pv.Band("2 eV"), reflectance=0)
    >>> result = pv.Device(pv.Sun("AM1.5G") >> blue).solve()
    >>> print(f"{result.flow(blue.back).power:.0f~P} pass, {result[blue].heat:.0f~P} become heat")
    366 W pass, 634 W become heat
    """

    transmittance: DirectionalShare = custom(directional("transmittance"))
    reflectance: DirectionalShare = custom(directional("reflectance"), default=1)

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        return sheet(share(self.transmittance, modes), self.reflectance, modes)


@component
class Mirror(Directional):
    r"""An opaque mirror. Its one port is ``front``.

    What it does not reflect it absorbs, and by Kirchhoff's law it glows with that emissivity:

    .. math:: a = 1 - r.

    Parameters
    ----------
    reflectance
        The share that it reflects, which may be an `AngularCurve`. The rest becomes heat.

    References
    ----------
    Miller, Yablonovitch and Kurtz 2012, for what a cell's mirror is worth.

    Examples
    --------
    A mirror that is not perfect takes a part of a cell's glow, and so of its voltage. In a medium
    of index 3.5, the back has 3.5² times the étendue of the front.

    >>> cell = pv.Cell("1.42 eV", back_index=3.5)
    >>> device = pv.Device(pv.Sun("AM1.5G") >> cell >> pv.Mirror([1, 0.9, 0]))
    >>> device.solve("open")[cell].voltage.m.round(3)
    array([1.156, 1.136, 1.09 ])
    """

    reflectance: DirectionalShare = custom(directional("reflectance"), default=1)

    ports = ("front",)

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        return {("front", "front"): share(self.reflectance, modes)}


@component
class Diffuser(Component):
    r"""A Lambertian diffuser, the same from both sides. Its ports are ``front`` and ``back``.

    It loses nothing by default, yet generates entropy: it spreads a beam over all directions.

    Light that arrives with the occupation n leaves evenly in all of its étendue U:

    .. math:: n_\mathrm{out}(E) = \frac{t(E)}{U} \int_0^U n(E, U')\,dU'.

    Parameters
    ----------
    transmittance
        The share that passes.
    reflectance
        As for `Filter`.

    References
    ----------
    Landsberg and Tonge 1980, for the entropy of diluted light.

    Examples
    --------
    >>> sheet = pv.Diffuser()
    >>> result = pv.Device(pv.Sun("6000 K") >> sheet).solve()
    >>> print(f"{result[sheet].exergy_destroyed:.0f~P} lost of {result.exergy.incoming:.0f~P}")
    307 W lost of 1489 W
    """

    transmittance: Profile = profile(default=1, measures="transmittance")
    reflectance: Profile = profile(default=1, measures="reflectance")

    def aperture(self, port: str, entrance: Aperture) -> Aperture:
        return entrance.replace(beam=None)

    def diffusion(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        return sheet(self.transmittance(modes.energy), self.reflectance, modes)
