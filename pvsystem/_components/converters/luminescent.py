"""`DownShifter` and `LuminescentAbsorber`: layers that emit one photon for each they absorb."""

from collections.abc import Mapping

import numpy as np

from pvsystem._components.fields import Temperature
from pvsystem._contract import (
    Aperture,
    Array,
    Component,
    Floats,
    Modes,
    Numbers,
    Profile,
    Quantity,
    State,
    Transition,
    component,
    parameter,
    photon_energy,
    profile,
)


class _Luminescent(Component):
    """A layer whose light has one chemical potential, in all its bands and at both its faces."""

    quantum_yield: Floats
    back_index: Floats

    def aperture(self, port: str, entrance: Aperture) -> Aperture:
        return entrance.replace(index=self.back_index)

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        return {("front", "back"): 1 - self._absorptance(modes)}

    def transitions(self, modes: Modes) -> Mapping[str, Transition]:
        absorbs = dict.fromkeys(self.ports, self._absorptance(modes))
        return {"luminescence": Transition(absorbs, {"excitations": 1})}

    def losses(self, state: State) -> Mapping[str, Numbers]:
        etendue = sum(state.modes.aperture(port).etendue for port in self.ports)
        emitted = state.luminescence("luminescence", etendue * self._absorptance(state.modes))
        return {"non-radiative": (1 / self.quantum_yield - 1) * emitted}

    def _absorptance(self, modes: Modes) -> Array:
        raise NotImplementedError


@component
class DownShifter(_Luminescent):
    r"""A luminescent down-shifting layer, reciprocal in both its bands.

    Its ports are ``front`` and ``back``. It emits into all modes of both, so most of its light
    goes onwards if the medium behind it is the denser one. With a front in air,

    .. math:: \Phi_\text{onwards} = Y\,\frac{n_r^2}{1 + n_r^2}\,\Phi_\text{absorbed}.

    Parameters
    ----------
    absorption
        Its absorptance in the pump band.
    emission
        Its absorptance, and so its emissivity, in the emission band. Keep it small
        (``inside=0.01``) for a layer that lets that band pass.
    quantum_yield
        The share Y of its excitations that end in a photon leaving it, rather than in heat.
    back_index
        The refractive index of the medium behind it.

    References
    ----------
    Its glow is the generalised Planck law of Würfel 1982.

    Examples
    --------
    >>> layer = pv.DownShifter(pv.Band("2.5 eV"), pv.Band("1.5 eV", "1.6 eV", 0.01), back_index=1.5)
    >>> blind_to_blue = pv.Cell("1.4 eV", absorptance=pv.Band("1.4 eV", "2.5 eV"))
    >>> print(f"{pv.Device(pv.Sun('AM1.5G') >> layer >> blind_to_blue).solve().efficiency:.1%}")
    31.4%
    """

    absorption: Profile = profile(measures="absorptance")
    emission: Profile = profile(measures="absorptance")
    quantum_yield: Floats = parameter(default=1, above=0, at_most=1)
    back_index: Floats = parameter(default=1, at_least=1)

    def _absorptance(self, modes: Modes) -> Array:
        return np.maximum(self.absorption(modes.energy), self.emission(modes.energy))


@component
class LuminescentAbsorber(_Luminescent):
    r"""The insulated absorber of thermally enhanced photoluminescence, to go before a wider gap.

    Thermalisation heats it, and the heat shifts its luminescence to the blue. Unlike an
    `AbsorberEmitter` it keeps the number of photons, so its light has a chemical potential as well
    as a temperature. Its balances of photons and of energy fix the two:

    .. math::

        \Phi_\text{absorbed} - \Phi_\text{emitted}(\mu, T)
        = (1/Y - 1)\,[\Phi_\text{emitted}(\mu, T) - \Phi_\text{emitted}(0, T)],

        P_\text{absorbed} = P_\text{emitted}(\mu, T).

    It emits into all modes of its ports, ``front`` and ``back``. The cell behind needs its mirror,
    to return what it cannot use. The front needs an `AngularSelectiveSurface`, since it would
    otherwise lose all that light, and as much again as the cell gets.

    Parameters
    ----------
    bandgap
        It is transparent below it.
    quantum_yield
        The share Y of its excitations that end in a photon leaving it, rather than in heat. Light
        that comes back runs this risk again.
    back_index
        The refractive index of the medium between it and the cell.
    temperature
        By default the solver finds it.
    absorptance
        The share that it absorbs above the gap. The rest passes.

    References
    ----------
    Manor et al. 2017.

    Examples
    --------
    >>> cone, absorber = pv.AngularSelectiveSurface("0.267 deg"), pv.LuminescentAbsorber("0.5 eV")
    >>> result = pv.Device(pv.Sun("6000 K") >> cone >> absorber >> pv.Cell("1.4 eV")).solve()
    >>> print(f"{result.efficiency:.1%} at {result[absorber].temperature:.0f~}")
    69.7% at 1324 K
    """

    bandgap: Quantity = photon_energy()
    quantum_yield: Floats = parameter(default=1, above=0, at_most=1)
    back_index: Floats = parameter(default=1, at_least=1)
    temperature: Temperature = parameter("K", default=None, above=0, words=("free",))
    absorptance: Profile = profile(default=1, kw_only=True, measures="absorptance")

    adiabatic = True

    def _absorptance(self, modes: Modes) -> Array:
        return (modes.energy >= self.bandgap.m) * self.absorptance(modes.energy)
