"""Open-circuit voltages of Abrams et al., Sol. Energy Mater. Sol. Cells 99, 308 (2012)."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np

from pvsystem._bose import Numbers, tails
from pvsystem._errors import DataWarning, InputError, choices, warn
from pvsystem._fields import batch_shape
from pvsystem._units import FloatsLike, Quantity, QuantityLike, magnitude, quantity
from pvsystem.limits._numerics import energy, share, thermal

_MECHANISMS = ("down-conversion", "carrier multiplication")
_DENSE = 0.1  # photons in a mode at the gap


def open_circuit_voltage(
    bandgap: QuantityLike,
    multiplicity: FloatsLike = 1,
    efficiency: FloatsLike | Mapping[int, FloatsLike] = 1,
    mechanism: Literal["down-conversion", "carrier multiplication"] = "down-conversion",
    concentration: FloatsLike = 1,
    sun_temperature: QuantityLike = "6000 K",
    cell_temperature: QuantityLike = "300 K",
    sun_solid_angle: QuantityLike = "6.85e-5 sr",
    emission_solid_angle: QuantityLike = f"{4 * np.pi} sr",
) -> Quantity:
    r"""The open-circuit voltage in closed form, with down-conversion or carrier multiplication.

    A plain cell has (Eq. 4)

    .. math::

        qV_{oc} = E_g \left(1 - \frac{T}{T_s}\right)
        + kT \ln\left(C\,\frac{\Omega_\text{sun}}{\Omega_\text{emission}}\,\frac{T_s}{T}\,\alpha_1
        \right), \qquad \alpha_1 = 1 + 2\,\frac{kT_s}{E_g} + 2\left(\frac{kT_s}{E_g}\right)^2.

    Down-conversion adds kT ln Σ fₘθₘ (Eqs. 7 and 16), where θₘ is the share of the absorbed
    photons above m Eg. Carrier multiplication adds nothing (Eq. 10).

    Eq. 4 takes the light for dilute and leaves out the cell's own α₁. With the defaults it is
    within 0.5 mV of the exact value for gaps of 0.4 to 3 eV, up to 100 suns. In brighter light it
    is too high, at 1.1 eV by 4 mV at 10,000 suns and by 45 mV at full concentration, and it may
    even exceed the gap.

    Parameters
    ----------
    bandgap, multiplicity, efficiency
        As for `DownConverter`.
    mechanism
        ``"down-conversion"`` or ``"carrier multiplication"``.
    sun_solid_angle, emission_solid_angle
        Projected solid angles. The defaults are the paper's, for a spherical cell.

    Warns
    -----
    DataWarning
        If the cell's glow at that voltage is not dilute.

    References
    ----------
    Abrams et al. 2012, whose equation numbers these are.

    Examples
    --------
    >>> plain, split = pv.limits.open_circuit_voltage("1.1 eV", multiplicity=[1, 2])
    >>> print(f"{plain:.3f~}, and {(split - plain).to('mV'):.1f~} more")
    0.832 V, and 6.9 mV more
    """
    if mechanism not in _MECHANISMS:
        raise InputError(f"mechanism cannot be {mechanism!r}; {choices(mechanism, _MECHANISMS)}")
    gap = energy(bandgap, "bandgap")
    most = magnitude(multiplicity, "", "multiplicity", at_least=1, at_most=1000)
    if np.any(most % 1):
        raise InputError(f"multiplicity must be a whole number, but is {multiplicity!r}")
    levels = _levels(int(np.max(most)), efficiency)
    hot = thermal(sun_temperature, "sun_temperature")
    cold = thermal(cell_temperature, "cell_temperature")
    suns = magnitude(concentration, "", "concentration", above=0)
    disc = magnitude(sun_solid_angle, "sr", "sun_solid_angle", above=0)
    emission = magnitude(emission_solid_angle, "sr", "emission_solid_angle", above=0)
    light = {"concentration": suns, "sun_solid_angle": disc, "emission_solid_angle": emission}
    cell = {"bandgap": gap, "multiplicity": most, "efficiency": levels, "cell_temperature": cold}
    shape = batch_shape({**cell, "sun_temperature": hot, **light})
    dilution = suns * disc / emission
    if np.any(dilution > 1 + 1e-12):
        raise InputError(
            f"concentration is beyond the étendue limit of {np.min(emission / disc):.6g}, which is "
            "emission_solid_angle over sun_solid_angle"
        )
    alpha = 1 + 2 * hot / gap + 2 * (hot / gap) ** 2

    def above(edge: Numbers) -> Numbers:
        return tails(edge, np.asarray(edge / hot), hot, power=False)[0]

    extra = sum((f * (most >= m) * above(m * gap) for m, f in levels.items()), np.zeros(shape))
    gain = 1 + extra / np.maximum(above(gap), 1e-300) * (mechanism == "down-conversion")
    volts = gap * (1 - cold / hot) + cold * np.log(dilution * hot / cold * alpha * gain)
    if np.any(volts - gap > cold * np.log(_DENSE)):
        warn(
            "open_circuit_voltage takes the cell's glow for dilute, which it is not in light this "
            'bright, so the voltage is too high: solve a Device at "open" for the exact one',
            DataWarning,
        )
    return quantity(volts, "V")


def _levels(most: int, efficiency: Any) -> dict[int, Numbers]:
    """fₘ for each splitting level m from 2 up."""
    if not isinstance(efficiency, Mapping):
        return dict.fromkeys(range(2, max(most, 2) + 1), share(efficiency, "efficiency"))
    if set(efficiency) != set(levels := range(2, most + 1)):
        raise InputError(f"efficiency needs one entry for each level: {list(levels)}")
    return {m: share(efficiency[m], f"efficiency[{m}]") for m in levels}
