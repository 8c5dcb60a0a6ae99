"""Closed-form integrals of the Bose-Einstein distribution over bands of photon energy.

Nothing here knows of units. Energies are in eV. A photon rate is carried as a current in
amperes, so that a rate times an energy is a power in watts.
"""

import math
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NewType, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import special

from pvsystem._whole import least
from pvsystem.constants import CHARGE, MODE_DENSITY

if TYPE_CHECKING:
    Array: TypeAlias = NDArray[Any]
    Numbers: TypeAlias = Any
    """A float, or an array of floats that broadcasts against the others."""
else:
    # Mere names, which keep the hooks' signatures short in help() and in the manual.
    Array = NewType("Array", np.ndarray)
    Numbers = NewType("Numbers", object)
    Array.__module__ = Numbers.__module__ = "pvsystem"

MODE_CURRENT: float = CHARGE * MODE_DENSITY
"""Times E² and the occupation: amperes of photons per eV and per m² sr of étendue."""

HIGHEST_ENERGY = 1e6
"""Stands for infinity as the top of the last band, where infinity itself would make NaN."""

_TERMS = 18
_POWERS = np.arange(_TERMS + 1.0)[:, None]
_FACTORIALS = special.factorial(_POWERS[:4])
_SECOND_TERMS = _FACTORIALS * 0.5 ** _POWERS[1:5]
_LN2 = math.log(2)
_TINY = 1e-300
_UNDERFLOW = 690.0  # exp of minus this is as good as zero, and not yet a slow subnormal
_ALL_PHOTONS, _ALL_POWER = MODE_CURRENT * 2 * special.zeta(3), MODE_CURRENT * math.pi**4 / 15
_GAUSS = np.polynomial.legendre.leggauss(3)
_FINE_GAUSS = np.polynomial.legendre.leggauss(8)


def _series_in_li1() -> Array:
    """Coefficients of Li₁ to Li₄ in powers of y = Li₁.

    They follow from dLiₛ/dy = Liₛ₋₁ / (eʸ − 1). The series converge as (y/2π)ⁿ, far faster
    than the plain ones.
    """
    powers = np.arange(_TERMS)
    bernoulli = special.bernoulli(_TERMS - 1) / special.factorial(powers)
    rows = [np.eye(_TERMS)[0]]
    for _ in range(3):
        rows.append(np.convolve(rows[-1], bernoulli)[:_TERMS] / (powers + 1))
    return np.pad(rows, ((0, 0), (1, 0)))


def _series_in_z() -> Array:
    """Coefficients of Li₂, Li₃ and Li₄ of exp(−z) in powers of z, less their term in ln z."""

    def coefficient(order: int, power: int) -> float:
        harmonic = sum(1 / n for n in range(1, order))
        top = harmonic if power == order - 1 else special.zeta(float(order - power))
        return (-1) ** power * top / math.factorial(power)

    return np.array([[coefficient(s, n) for n in range(_TERMS)] for s in (2, 3, 4)])


_FAR = 18.5  # from this z on, two terms of the defining series are exact to rounding
_MANY = 4000  # values, among which it pays to pick out those
_DILUTE, _DENSE = _FACTORIALS * _series_in_li1(), _FACTORIALS[1:] * _series_in_z()


def _polynomials(coefficients: Array, x: Array) -> Array:
    """Several polynomials, whose coefficients are the rows, at a flat x: (polynomial, x)."""
    if x.size < 40:  # where the number of NumPy calls counts, not the arithmetic
        return coefficients @ x ** _POWERS[: coefficients.shape[1]]
    powers = np.empty((coefficients.shape[1], x.size))
    powers[0] = 1
    for lower, higher in pairwise(powers):
        np.multiply(lower, x, out=higher)
    return coefficients @ powers


def li1(z: Numbers) -> Array:
    """Li₁(exp(−z)) = −ln(1 − exp(−z)), accurate from z = 1e-300 to 690. It is its own inverse."""
    return np.log1p(1 / np.expm1(np.minimum(np.maximum(z, _TINY), _UNDERFLOW)))


def _polylogs(z: Array, count: int) -> Array:
    """The first `count` orders of (s − 1)! Liₛ(exp(−z)) along a new first axis, for a flat z."""
    if z.size > _MANY and 2 * np.count_nonzero(close := z < _FAR) < z.size:
        faint = np.exp(-z)
        orders = faint * (_FACTORIALS[:count] + faint * _SECOND_TERMS[:count])
        orders[:, close] = _polylogs(z[close], count)
        return orders
    nearest = least(z)
    if nearest >= _LN2:
        y = -np.log1p(-np.exp(-z))
        terms = min(_TERMS, 2 + int(37 / (nearest + 1.4)))
        return _polynomials(_DILUTE[:count, : terms + 1], y)
    y = li1(z) * (z < _UNDERFLOW)
    orders = _polynomials(_DILUTE[:count], y)
    dense = z < _LN2
    near = np.maximum(z[dense], _TINY)
    logarithmic = np.array([near, -(near**2), near**3])[: count - 1] * np.log(near)
    orders[1:, dense] = _polynomials(_DENSE[: count - 1], near) + logarithmic
    return orders


def tails(edge: Numbers, z: Array, kT: Numbers, power: bool = True) -> Array:
    """Photon current and power per unit étendue of all the light above `edge`.

    Parameters
    ----------
    edge, kT
        In eV. They must broadcast to the shape of `z`.
    z
        (edge − μ)/kT. The caller supplies it because near the singularity it knows the
        difference better than a subtraction would.
    power
        Whether to compute the power too.

    Returns
    -------
    The photon current, then the power if asked for, along a new first axis.
    """
    # With E = kT (x + t), these are the integrals of 1, t, t² and t³ times the occupation. Each
    # round multiplies all of those integrands by x + t.
    moments, x = _polylogs(z.ravel(), 3 + power).reshape(3 + power, *z.shape), edge / kT
    for _ in range(2):
        moments = moments[:-1] * x + moments[1:]
    if power:
        moments[1] = kT * (moments[0] * x + moments[1])
    moments *= MODE_CURRENT * kT**3
    return moments


def narrow_bands(low: Array, width: Array, z: Array, kT: Numbers) -> Array:
    """Photon current and power per unit étendue of bands far narrower than kT and than z kT.

    As differences of `tails` these would lose most of their digits; three Gauss points lose none.
    """
    total = np.zeros((2, *z.shape))
    for node, weight in zip(*_GAUSS, strict=True):
        above = width * ((1 + node) / 2)
        photons = (weight / 2 * width * (low + above) ** 2) * occupation(z + above / kT)
        total += photons, photons * (low + above)
    return MODE_CURRENT * total


def hot_bands(low: Array, width: Array, distance: Array, kT: Numbers) -> Array:
    """The same for bands that end below kT/2, and begin at any `distance` above μ.

    Their tails grow as kT⁴, and would drown them. Gauss's rule is exact here but for the pole at
    μ, whose integral is a logarithm.
    """
    total, missed = np.zeros((2, *distance.shape)), np.log1p(width / np.maximum(distance, 1e-290))
    for node, weight in zip(*_FINE_GAUSS, strict=True):
        above, share = width * ((1 + node) / 2), weight / 2 * width
        photons = share * (low + above) ** 2 * occupation((distance + above) / kT)
        total += photons, photons * (low + above)
        missed -= share / (distance + above)
    pole = np.where(distance < 2 * width, kT * (low - distance) ** 2 * missed, 0)
    total += pole, pole * (low - distance)
    return MODE_CURRENT * total


def thermal_bands(edges: Array, kT: Numbers) -> Array:
    """Blackbody photon current and power per unit étendue between successive `edges`."""
    above = tails(edges, edges / kT, kT)
    return np.maximum(above[:, :-1] - above[:, 1:], 0)


def thermal_spectrum(edges: Array, kT: Numbers) -> Array:
    """`thermal_bands`, more quickly, for `edges` that run from zero to `HIGHEST_ENERGY`."""
    inner = edges[1:-1]
    above = np.zeros((2, len(edges), max(edges.shape[1], getattr(kT, "size", 1))))
    above[0, 0], above[1, 0] = _ALL_PHOTONS * kT**3, _ALL_POWER * kT**4
    above[:, 1:-1] = tails(inner, inner / kT, kT)
    return np.maximum(above[:, :-1] - above[:, 1:], 0)


def occupation(z: Numbers) -> Array:
    """Photons per mode at z = (E − μ)/kT."""
    return 1 / np.expm1(np.minimum(z, _UNDERFLOW))


def entropy_per_mode(n: Array) -> Array:
    """(1 + n) ln(1 + n) − n ln n, in units of Boltzmann's constant."""
    n = np.maximum(n, _TINY)
    return np.log1p(n) + n * np.log1p(1 / n)
