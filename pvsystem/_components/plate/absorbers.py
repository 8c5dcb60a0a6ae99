"""What absorbs in a plate, as its user may give it, and the optical depth that follows."""

from typing import Any, NamedTuple

import numpy as np

from pvsystem._components.fields import check_of, is_profile
from pvsystem._contract import Array, InputError, Numbers, parameter
from pvsystem._light.band import as_profile
from pvsystem._light.curve import Curve

BLACK = 37.0
"""The optical depth that a share of 1 stands for: exp(−37) is lost in the rounding of 1."""

_CLEAR = 1e-10  # fainter absorption would be lost in the rounding of the light that passes
_BAND_WIDTH = 0.004  # of a curve's bands, relative to their energy: 2 nm in the green
_FEWEST_BANDS = 32
_MEASURES = ("absorptance", "alpha")
_SAMPLES = ((np.arange(4) + 0.5) / 4)[:, None, None, None]

_coefficient = check_of(parameter("1/m", at_least=0))


class Black(NamedTuple):
    """The default dye, which takes everything from a photon energy in eV upwards."""

    threshold: Numbers

    def __call__(self, energy: Array) -> Array:
        return energy >= self.threshold

    def edges(self) -> list[Numbers]:
        return [self.threshold]


def dye_absorption(value: Any, name: str) -> Any:
    """Check the argument that says how the dye absorbs."""
    if not is_profile(value):
        raise InputError(f'{name} must be a Curve or a Band, as in Band("2 eV"), but is {value!r}')
    return as_profile(value, name, _MEASURES)


def host_absorption(value: Any, name: str) -> Any:
    """Check the argument that says how the host absorbs."""
    return as_profile(value, name, _MEASURES) if is_profile(value) else _coefficient(value, name)


def edges_of(absorber: Any) -> list[Numbers]:
    """The photon energies in eV between which the optical depth may be taken as constant.

    A curve's own bands follow its share. They are too wide where that is near 1, and a plate is
    many thicknesses long, so its bands here are evenly fine.
    """
    if not isinstance(absorber, Curve):
        return absorber.edges() if is_profile(absorber) else []
    energy, values = absorber.energy.m, absorber.values
    used = np.flatnonzero(getattr(values, "m", values))
    if absorber.outside or not used.size:
        low, high = energy[[0, -1]]
    else:
        low, high = energy[max(used[0] - 1, 0)], energy[min(used[-1] + 1, len(energy) - 1)]
    low = max(low, high / 1000)
    count = max(int(np.log(high / low) / _BAND_WIDTH), _FEWEST_BANDS)
    return [np.geomspace(low, high, count + 1)[:, None]]


def depth_of(absorber: Any, low: Array, high: Array, thickness: Numbers) -> Array:
    """The mean optical depth across `thickness` metres, in bands over (band, 1, point)."""
    depth = _depth(absorber, low, np.minimum(high - low, 1), thickness)
    return depth * (depth > _CLEAR)


def _depth(absorber: Any, low: Array, width: Array, thickness: Numbers) -> Array:
    if isinstance(absorber, Curve):
        energy = low + width * _SAMPLES
        if hasattr(absorber.values, "units"):
            return absorber.coefficient(energy).mean(axis=0) * thickness
        return np.nan_to_num(absorber.optical_depth(energy), posinf=BLACK).mean(axis=0)
    if is_profile(absorber):
        with np.errstate(divide="ignore"):
            return np.minimum(-np.log1p(-1.0 * absorber(low + width / 2)), BLACK)
    return np.zeros_like(low) + (0.0 if absorber is None else absorber.m * thickness)
