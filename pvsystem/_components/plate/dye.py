"""A plate's dye: the optical depth of each of its transitions, band by band.

It emits what these depths imply by detailed balance, so an emission spectrum enters as the
absorption that goes with it.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from pvsystem._components.plate.absorbers import depth_of
from pvsystem._components.plate.lineshape import Lineshape
from pvsystem._contract import Array, InputError, Modes, Numbers
from pvsystem.constants import BOLTZMANN

EXCITATIONS = "excitations"
PUMP, EMISSION = "pump", "emission"

_MOST_HEAT = 10.0  # kT for each photon; exp(−10) is about the dilution of sunlight
_WIDEST = 200.0  # kT across a measured spectrum; the depths that go with more would underflow


class Line(NamedTuple):
    """One transition. No two of them share a band."""

    depth: Array
    count: Numbers
    """The excitations that one of its photons is worth."""
    luminescent: bool
    """Whether its light counts as luminescence, and not as pump light given back."""
    dilute: bool = False


Dye = Mapping[str, Line]


def banded_dye(modes: Modes, pump: Array, emission: Array, photon_yield: Numbers) -> Dye:
    """The dye with given depths in its two bands. Where they overlap, it is pumped."""
    emission_onset, pump_onset = _onset(modes, emission), _onset(modes, pump)
    if ((emission_onset == 0) | (emission_onset == np.inf)).any():
        raise InputError(
            'emission must be zero below some photon energy, and not zero above: try Band("1.12 '
            'eV", "1.17 eV")'
        )
    points = np.broadcast(pump_onset, emission_onset, photon_yield, BOLTZMANN * modes.ambient)
    for absorbed, emitted, gamma, kT in points:
        if absorbed <= emitted:
            raise InputError(
                f"absorption starts at {absorbed:.4g} eV, not above emission at {emitted:.4g} eV, "
                "so the dye would glow there instead: let it start higher or, if it is measured, "
                "give the measured emission as a Spectrum"
            )
        if absorbed < (needed := gamma * (emitted - _MOST_HEAT * kT)):
            raise InputError(
                f"photons of {absorbed:.4g} eV cannot pay for photon_yield={gamma:g} at "
                f"{emitted:.4g} eV, even with ambient heat: let absorption start above "
                f"{needed:.4g} eV ({gamma * emitted:.4g} eV needs no heat), or lower the yield"
            )
    return {
        PUMP: Line(pump, photon_yield, False),
        EMISSION: Line(emission * (pump == 0), 1.0, True),
    }


class Measured(NamedTuple):
    """How a measured emission spectrum is laid out over the dye's transitions.

    Its depth falls as exp(E/kT) towards the red, and under the sun the chemical potential passes
    the far end of that tail, as it does in a real dye. So the emission is a dilute transition.
    """

    shape: Lineshape
    joined: bool
    """Whether the measured absorption sets the depth at the anchor, or `reabsorption` does."""
    anchor: float
    top: float
    """Below it the emission spectrum decides the depth, and above it the absorption."""

    @classmethod
    def of(cls, shape: Lineshape, absorption: Any | None) -> "Measured":
        """The layout for a spectrum that is joined to `absorption`, or stands alone."""
        if absorption is None:
            return cls(shape, False, shape.peak, shape.energy[-1])
        join = shape.join(absorption)
        return cls(shape, True, join, join)

    def threshold(self, photon_yield: Numbers) -> Numbers:
        """The photon energy from which the dye multiplies."""
        return np.maximum(self.top, photon_yield * self.shape.peak)

    def edges(self, photon_yield: Numbers) -> list[Numbers]:
        """The photon energies at which its transitions change."""
        return [self.shape.edges(self.top)[:, None], self.threshold(photon_yield)]

    def dye(
        self,
        modes: Modes,
        absorption: Any,
        thickness: Numbers,
        anchor_depth: Numbers,
        photon_yield: Numbers,
    ) -> Dye:
        """The dye, given its optical depth at the anchor."""
        kT, energy = BOLTZMANN * modes.ambient, modes.energy
        span = max(self.anchor - self.shape.energy[0], self.top - self.anchor)
        if np.any(span > _WIDEST * kT):
            raise InputError(
                "its emission spectrum is too wide for a dye below "
                f"{span / _WIDEST / BOLTZMANN:.0f} K: give the spectrum as measured at the ambient "
                "temperature, or a Band"
            )
        absorbed = depth_of(absorption, modes.low, modes.high, thickness) * (energy > self.top)
        multiplies = energy > self.threshold(photon_yield)
        if np.any((_onset(modes, absorbed * multiplies) == np.inf) & (photon_yield > 1)):
            raise InputError(
                "no photon that the dye absorbs can pay for its photon_yield, which takes that "
                f"many times the emission peak of {self.shape.peak:.4g} eV: lower the yield"
            )
        balanced = self.balanced(modes.low, modes.high, kT) * anchor_depth
        return {
            PUMP: Line(absorbed * multiplies, photon_yield, self.joined),
            EMISSION: Line(balanced + absorbed * ~multiplies, 1.0, True, dilute=True),
        }

    def balanced(self, low: Array, high: Array, kT: Numbers) -> Array:
        """The depth in each band that gives the measured emission, over that at the anchor."""
        low, high = np.minimum(low, self.top), np.minimum(high, self.top)
        width = np.maximum(high - low, 1e-12)
        glow = (low + high) ** 2 / 4 * width * special.exprel((low - high) / kT)
        strength = self.anchor**2 / self.shape.density(self.anchor)
        return strength * self.shape.share(low, high) / glow * np.exp((low - self.anchor) / kT)


def _onset(modes: Modes, depth: Array) -> Array:
    """For each point, the lowest photon energy with any depth; infinite if there is none."""
    return np.where((depth > 0) & (modes.high > modes.low), modes.low, np.inf).min(axis=(0, 1))
