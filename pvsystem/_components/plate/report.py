"""What a solved plate reports: the fates of its photons, and its brightness against the bound."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy import special

from pvsystem._components.plate.dye import EMISSION, PUMP
from pvsystem._components.plate.physics import Plate, Rates
from pvsystem._components.reporting import ratio, total
from pvsystem._contract import Array, Numbers, Solved, Transition, quantity
from pvsystem.constants import HC, MODE_DENSITY
from pvsystem.limits import lsc_concentration, photon_flux

PORTS = ("front", "edge", "back")
_ALPHA = 8 * np.pi / HC**2  # αν² over E², in air
_FAR = 100.0  # eV; where the bands that a point does not use are put
_DIMMEST, _DENSEST = 600.0, 25.0  # an occupation stays within exp(−600) and exp(25)
_FAINTEST = 1e-300


def photon_budget(
    solved: Solved, plate: Plate, losses: Mapping[str, Numbers], gain: Numbers
) -> dict[str, Any]:
    """Where the light that others send to the plate ends up."""
    foreign = {port: solved.incoming(port, own=False).photons for port in PORTS}
    own = {port: solved.incoming(port).photons - foreign[port] for port in PORTS}
    leaving = {port: solved.emitted(port).photons - own[port] for port in PORTS}
    for (start, end), share in plate.routes.items():
        leaving[end] = leaving[end] + share * own[start]
        if start != end:
            leaving[start] = leaving[start] + share * own[end]

    ends: Rates = dict.fromkeys((*PORTS, "pump band", "non-radiative", "host"), 0.0)
    made: Numbers = 0.0
    absorbed: Numbers = 0.0
    for name, line in plate.dye.items():
        count = line.count * (line.depth > 0)
        for port, share in plate.transitions[name].absorbs.items():
            absorbed += total(share * foreign[port]) * (port != "edge")
            made += total(count * share * foreign[port])
            ends[port if line.luminescent else "pump band"] += total(count * leaving[port])
            ends["host"] += total(count * plate.host[port] * own[port])
    for cause in ("non-radiative", "host"):
        ends[cause] += np.ravel(losses.get(cause, 0.0))

    incident = total(foreign["front"])
    efficiency = ratio(total(leaving["edge"]), incident)
    return {
        "absorbed_share": ratio(absorbed, incident),
        "optical_efficiency": efficiency,
        "flux_gain": efficiency * gain,
        "fates": {end: ratio(rate, made) for end, rate in ends.items()},
    }


def concentration(solved: Solved, plate: Plate) -> dict[str, Any]:
    """The gain in brightness from the pump band to the edge, and Baikie et al.'s bound on it.

    A band of any width stands for one line: that at the mean energy of its glow, with the chemical
    potential at which that glow would hold as many photons as the light in the band does. The
    plate's γμ cannot pass the pump's potential, nor the edge's pass μ, so the bound stays exact.
    """
    modes, pump = solved.state.modes, plate.transitions[PUMP].absorbs
    received = {name: _received(solved, line) for name, line in plate.transitions.items()}
    weight = plate.dye[EMISSION].depth
    pumped = (pump["front"] * modes.etendue("front")).sum(axis=1, keepdims=True)
    pumped = np.where(pumped.any(axis=0), pumped, weight)  # a dye that has no pump band
    absorbed, emitted = _mean_energy(solved, pumped), _mean_energy(solved, weight)
    given = _brightness(solved, absorbed, received[PUMP])
    figures = quantity(absorbed, "eV"), quantity(emitted, "eV"), quantity(given, "1/s/Hz/m^2")
    temperature = quantity(solved.state.temperature, "K")
    limit = lsc_concentration(*figures, plate.dye[PUMP].count, temperature)
    # Light that comes straight into the emission band needs no pump to be as bright as it is.
    dilute = plate.dye[EMISSION].dilute
    direct = _brightness(solved, emitted, received[EMISSION], dilute)
    at_edge = (_dilute_potential if dilute else _potential)(
        solved, weight * modes.etendue("edge"), weight * solved.outgoing("edge").photons
    )
    return {
        **dict(zip(("pump_energy", "emission_energy", "pump_brightness"), figures, strict=True)),
        "concentration": _brightness(solved, emitted, at_edge, dilute) / given,
        "concentration_limit": np.maximum(limit, direct / given),
    }


def _received(solved: Solved, transition: Transition) -> Array:
    """The highest chemical potential of the light that others send a transition, by any port."""
    potentials, potential = [], _dilute_potential if transition.dilute else _potential
    for port, share in transition.absorbs.items():
        # Modes that only hand the plate its own light back neither feed it nor drain it.
        foreign = 1 - solved.returned(port)
        etendue = share * foreign * (foreign > 1e-9) * solved.state.modes.etendue(port)
        photons = share * solved.incoming(port, own=False).photons
        potentials.append(potential(solved, etendue, photons))
    return np.max(potentials, axis=0)


def _potential(solved: Solved, etendue: Array, photons: Array) -> Array:
    """The chemical potential at which a glow into `etendue` holds `photons` above the ambient.

    It is minus infinity where there is no étendue.
    """
    state, modes = solved.state, solved.state.modes
    etendue = (etendue * (modes.high > modes.low)).sum(axis=1, keepdims=True)
    used, lit = etendue.any(axis=(1, 2)), etendue.any(axis=(0, 1))
    if not (used.any() and photons.any()):
        return np.where(lit, 0.0, -np.inf)
    etendue = etendue[used]
    low = np.where(etendue > 0, modes.low[used], _FAR)
    band = quantity(low, "eV"), quantity(np.maximum(modes.high[used], low), "eV")
    temperature = quantity(state.temperature, "K")

    ceiling = low.min(axis=(0, 1))

    def glow(potential: Numbers) -> Array:
        flux = photon_flux(*band, temperature, quantity(potential, "eV"))
        return total(etendue * flux.m / np.pi)

    def potential(x: Array) -> Array:
        """From x = ln ln(1 + occupation at the ceiling), in which ln(glow) is nearly linear."""
        return ceiling + state.kT * np.log(-np.expm1(-np.exp(x)))

    wanted = np.log(np.maximum(glow(0.0) + total(photons), _FAINTEST))
    x = _root(lambda x: np.log(np.maximum(glow(potential(x)), _FAINTEST)) - wanted, len(ceiling))
    return np.where(lit, potential(x), -np.inf)


def _dilute_potential(solved: Solved, etendue: Array, photons: Array) -> Array:
    """Like `_potential`, for a glow with no stimulated emission."""
    kT = solved.state.kT
    lowest, glow, _ = _dilute_glow(solved, etendue)
    thermal = np.log(np.maximum(MODE_DENSITY * kT**3 * glow, _FAINTEST)) - lowest / kT
    excess = np.log(np.maximum(total(photons), _FAINTEST)) - thermal
    return np.where(
        glow > 0, np.where(total(photons) > 0, kT * np.logaddexp(0, excess), 0), -np.inf
    )


def _root(miss: Callable[[Array], Array], points: int) -> Array:
    """Where a function that rises with a slope near 1 is zero, by secants within a bracket."""
    low, high = np.full(points, -_DIMMEST), np.full(points, np.log(_DENSEST))
    x, slope = np.full(points, -20.0), np.ones(points)
    value = miss(x)
    while (active := (np.abs(value) > 1e-10) & (high - low > 1e-10)).any():
        low, high = np.where(value < 0, x, low), np.where(value > 0, x, high)
        secant = x - value / slope
        trial = np.where((low < secant) & (secant < high), secant, (low + high) / 2)
        step, before = np.where(active, trial - x, 0), value
        x = x + step
        value = miss(x)
        # A slope of nearly zero sends the next secant out of the bracket, which is then halved.
        slope = np.maximum(ratio(value - before, step), 1e-100)
    return x


def _mean_energy(solved: Solved, weight: Array) -> Array:
    """The mean photon energy of a dilute glow with the emissivity `weight`."""
    _, photons, power = _dilute_glow(solved, weight)
    return solved.state.kT * power / photons


def _dilute_glow(solved: Solved, weight: Array) -> tuple[Array, Array, Array]:
    """The lowest energy E₀ with any `weight`, and ∫ weight xⁿ exp(x₀ − x) dx for n = 2 and 3,
    with x = E/kT."""
    modes, kT = solved.state.modes, solved.state.kT
    width = np.minimum((modes.high - modes.low) / kT, _DIMMEST)
    low = np.where((weight > 0) & (width > 0), modes.low, _FAR)
    lowest = low.min(axis=(0, 1))
    boltzmann = weight * np.exp((lowest - low) / kT)
    # ∫ (E/kT)ⁿ exp(−E/kT) over each band, expanded about its lower edge.
    x, g = low / kT, [special.gamma(n) * special.gammainc(n, width) for n in (1, 2, 3, 4)]
    photons = (x * g[0] + 2 * g[1]) * x + g[2]
    power = ((x * g[0] + 3 * g[1]) * x + 3 * g[2]) * x + g[3]
    return lowest, total(boltzmann * photons), total(boltzmann * power)


def _brightness(solved: Solved, energy: Array, potential: Array, dilute: bool = False) -> Array:
    """The brightness in air of light with a chemical potential, at the plate's temperature."""
    distance = np.minimum((energy - potential) / solved.state.kT, _DIMMEST)
    return _ALPHA * energy**2 / (np.exp if dilute else np.expm1)(distance)
