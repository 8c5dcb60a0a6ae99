"""`TripletUpConverter`: sensitised triplet-triplet annihilation, with its reverse."""

import warnings
from collections.abc import Mapping

import numpy as np
from scipy.constants import Avogadro
from scipy.special import log_expit

from pvsystem._components.fields import in_either
from pvsystem._components.reporting import ratio, total
from pvsystem._contract import (
    Array,
    Component,
    Floats,
    Modes,
    Numbers,
    Profile,
    Quantity,
    Solved,
    State,
    Transition,
    component,
    custom,
    parameter,
    photon_energy,
    profile,
    quantity,
)
from pvsystem._errors import DataWarning

_SUBLEVELS = 3
_FASTEST = 1e-10  # m³/s; ten million times what diffusion allows in a solution
_OPAQUE = 1e12  # an optical depth that stands for infinity
_SURVEYED = np.geomspace(0.1, 10, 500)  # eV

# By the molecule, as for a film, or by the mole, as for a solution.
_rate_constant = in_either("m^3/s", "m^3/mol/s", like='"2e9 L/mol/s" or "3e-12 cm^3/s"', above=0)
_concentration = in_either("1/m^3", "mol/m^3", like='"10 mmol/L" or "6e18 cm^-3"', above=0)


def _net(forward: Array, drive: Array) -> Array:
    """A step's rate less its reverse, from the logarithm of the rate and from −ΔG/kT.

    It is written from the faster of the two, so that neither overflows nor cancels.
    """
    return np.sign(drive) * np.exp(forward - np.minimum(drive, 0)) * -np.expm1(-np.abs(drive))


def _in_molecules(value: Quantity) -> Numbers:
    return value.m * Avogadro ** value.dimensionality["[substance]"]


@component
class TripletUpConverter(Component):
    r"""A layer in which two triplets annihilate into one bright singlet, to go behind a cell.

    A sensitiser absorbs, and shares its triplets with an annihilator. The layer takes the
    constants of the laboratory's rate equation for their concentration :math:`n_T`,

    .. math:: \frac{dn_T}{dt} = G - \frac{n_T}{\tau} - 2k_a n_T^2,

    and adds the reverse of every step: singlets split again, and the sensitiser glows. Singlets
    form at the net rate

    .. math::

        f k_a n_T^2 \left[1 - e^{(\mu_S - 2\mu_T)/kT}\right], \qquad
        \frac{n_T}{n_A - n_T} = 3\,e^{(\mu_T - E_T)/kT},

    so its light never has more than twice the chemical potential of its triplets. Its ports are
    ``front`` and ``back``, which is a mirror unless wired.

    Its result also has ``photon_yield``, the photons that the annihilator emits, net, for each
    that the sensitiser absorbs, which is ½ at best; and ``triplet_fraction``, :math:`n_T/n_A`.

    Parameters
    ----------
    absorption
        The absorptance of the sensitiser alone, counting any help from the mirror.
    emission
        The absorptance, and so the emissivity, of the annihilator alone. Where both absorb, they
        share the light by their optical depths.
    triplet_energy
        :math:`E_T`, of the annihilator, or the wavelength of its phosphorescence.
    annihilation_rate
        :math:`k_a`, as in ``"2e9 L/mol/s"`` or ``"3e-12 cm^3/s"``. Halve a constant that was
        fitted without the 2 in the rate equation.
    triplet_lifetime
        :math:`\tau`, in dim light and with the sensitiser present.
    concentration
        :math:`n_A`, of the annihilator, as in ``"10 mmol/L"`` or ``"6e18 cm^-3"``.
    thickness
        Of the layer, over which the triplets are spread evenly.
    spin_factor
        The share :math:`f` of the annihilated pairs that make a singlet. The rest make heat.
    triplet_yield
        The share of the sensitiser's photons that make a triplet. The rest make heat.
    quantum_yield
        The share of the singlets that end in a photon leaving the layer, rather than in heat.

    References
    ----------
    Edhborg, Olesund and Albinsson 2022, for how the constants are measured.

    Examples
    --------
    >>> layer = pv.TripletUpConverter(
    ...     pv.Band("1.3 eV", "1.9 eV"), pv.Band("1.9 eV"), triplet_energy="1.1 eV",
    ...     annihilation_rate="1e9 L/mol/s", triplet_lifetime="1 ms", concentration="10 mmol/L",
    ...     thickness="100 um",
    ... )
    >>> result = pv.Device(pv.Sun("AM1.5G") >> pv.Cell("1.9 eV") >> layer).solve()
    >>> print(f"{result.efficiency:.1%}, at a yield of {result[layer].photon_yield:.2f}")
    37.1%, at a yield of 0.43
    """

    absorption: Profile = profile(measures="absorptance")
    emission: Profile = profile(measures="absorptance")
    triplet_energy: Quantity = photon_energy(kw_only=True)
    annihilation_rate: Quantity = custom(_rate_constant, kw_only=True)
    triplet_lifetime: Quantity = parameter("s", above=0, kw_only=True)
    concentration: Quantity = custom(_concentration, kw_only=True)
    thickness: Quantity = parameter("m", above=0, kw_only=True)
    spin_factor: Floats = parameter(default=1, above=0, at_most=1, kw_only=True)
    triplet_yield: Floats = parameter(default=1, above=0, at_most=1, kw_only=True)
    quantum_yield: Floats = parameter(default=1, above=0, at_most=1, kw_only=True)

    def validate(self) -> None:
        if (fastest := np.max(_in_molecules(self.annihilation_rate))) > _FASTEST:
            warnings.warn(
                f"TripletUpConverter annihilation_rate is {1e6 * fastest:.3g} cm³/s, far faster "
                'than triplets can meet. Check its unit: "1e9 L/mol/s" is 1.7e-12 cm³/s',
                DataWarning,
                stacklevel=4,
            )
        if np.any(_onset(self.emission) < _onset(self.absorption)):
            warnings.warn(
                "TripletUpConverter emission begins below its absorption, so it converts nothing "
                "upwards. Are they swapped? The sensitiser's absorption comes first",
                DataWarning,
                stacklevel=4,
            )

    @property
    def threshold(self) -> Quantity:
        """The photons that the sensitiser absorbs where the quadratic and linear laws cross."""
        rate = 2 * _in_molecules(self.annihilation_rate) * self.triplet_lifetime.m**2
        return quantity(self.thickness.m / (rate * self.triplet_yield), "1/s/m^2")

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        clear = (1 - self.absorption(modes.energy)) * (1 - self.emission(modes.energy))
        if modes.wired("back"):
            return {("front", "back"): clear}
        return {("front", "front"): clear, ("back", "back"): 1.0}

    def transitions(self, modes: Modes) -> Mapping[str, Transition]:
        (sensitiser, annihilator), faces = modes.once(self._shares), self._faces(modes)
        sensitising = dict.fromkeys(faces, self.triplet_yield * sensitiser)
        return {
            "sensitiser": Transition(sensitising, {"triplets": 1}),
            "annihilator": Transition(dict.fromkeys(faces, annihilator), {"singlets": 1}),
        }

    def losses(self, state: State) -> Mapping[str, Numbers | Mapping[str, Numbers]]:
        density, excited = _in_molecules(self.concentration), self._log_fraction(state)
        molecules = density * state.modes.aperture().area * self.thickness.m
        meetings = molecules * density * _in_molecules(self.annihilation_rate)
        triplet, singlet = (state.potential(name) / state.kT for name in ("triplets", "singlets"))
        decays = molecules / self.triplet_lifetime.m * _net(excited, triplet)
        bright = self.spin_factor * meetings * _net(2 * excited, 2 * triplet - singlet)
        dark = (1 - self.spin_factor) * meetings * _net(2 * excited, 2 * triplet)
        etendue = sum(state.modes.aperture(face).etendue for face in self._faces(state.modes))
        emitted = state.luminescence("annihilator", etendue * state.modes.once(self._shares)[1])
        return {
            "triplet decay": {"triplets": decays},
            "annihilation": {"triplets": 2 * bright, "singlets": -bright},
            "dark annihilation": {"triplets": 2 * dark},
            "non-radiative": {"singlets": (1 / self.quantum_yield - 1) * emitted},
        }

    def report(self, solved: Solved) -> Mapping[str, object]:
        sensitiser, annihilator = solved.state.modes.once(self._shares)
        absorbed = emitted = np.zeros_like(solved.current)
        for face in self._faces(solved.state.modes):
            arriving = solved.incoming(face).photons
            glow = solved.emitted(face, "annihilator").photons
            absorbed = absorbed + total(sensitiser * arriving)
            emitted = emitted + total(glow - annihilator * arriving)
        return {
            "photon_yield": ratio(emitted, absorbed),
            "triplet_fraction": np.ravel(np.exp(self._log_fraction(solved.state))),
        }

    def _faces(self, modes: Modes) -> tuple[str, ...]:
        return self.ports if modes.wired("back") else ("front",)

    def _shares(self, modes: Modes) -> tuple[Array, Array]:
        """What the sensitiser and the annihilator absorb in each other's presence."""
        alone = self.absorption(modes.energy), self.emission(modes.energy)
        with np.errstate(divide="ignore"):
            first, second = (np.minimum(-np.log1p(-share), _OPAQUE) for share in alone)
        depth = first + second
        per_depth = -np.expm1(-depth) / np.where(depth > 0, depth, 1)
        return first * per_depth, second * per_depth

    def _log_fraction(self, state: State) -> Array:
        """The logarithm of the share of the annihilator's molecules that are triplets."""
        surplus = (state.potential("triplets") - self.triplet_energy.m) / state.kT
        return log_expit(surplus + np.log(_SUBLEVELS))


def _onset(share: Profile) -> Array:
    """The photon energy at which `share` first reaches half its peak; NaN if it has none."""
    values = share(_SURVEYED.reshape(-1, *[1] * np.ndim(share(_SURVEYED[0]))))
    peak = values.max(axis=0)
    return np.where(peak > 0, _SURVEYED[(values >= peak / 2).argmax(axis=0)], np.nan)
