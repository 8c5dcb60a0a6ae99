"""The papers' equations by plain quadrature, with none of pvsystem's code.

Energies are in eV, and every flux is per m² of the entrance.
"""

import math
from importlib import resources
from types import SimpleNamespace

import numpy as np
from scipy.constants import c, e, h, k
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar
from scipy.special import xlogy

HEMISPHERE = 2 * np.pi * e**3 / (h**3 * c**2)  # photons per (s m² eV³) at an occupation of 1
NM_EV = 1e9 * h * c / e
SUN = np.sin(np.radians(0.267)) ** 2
with resources.files("pvsystem").joinpath("_light/data/astm_g173.csv").open() as lines:
    NANOMETRES, _, _, AM15D = np.loadtxt(lines, delimiter=",", unpack=True)


def bose(energy, kelvin, mu=0.0):
    z = (energy - mu) * e / (k * kelvin)
    if isinstance(z, float):  # as from `quad`, for which NumPy is slow
        return 1 / math.expm1(min(z, 700))
    return 1 / np.expm1(np.minimum(z, 700))


def maximum(function, high):
    """The place and the value of the one peak between 0 and `high`."""
    found = minimize_scalar(lambda x: -function(x), bounds=(0, high), options={"xatol": 1e-9})
    return found.x, -found.fun


def abrams(model, gap, levels, concentration):
    """Efficiency, Voc and Jsc of Abrams et al.; `levels` lists f₂, f₃, ..."""

    def photons(low, high, kelvin, mu=0.0):
        span = min(high - low, 60 * k * kelvin / e)
        return quad(
            lambda x: (low + x) ** 2 * bose(low + x, kelvin, mu),
            0,
            span,
            points=span * np.logspace(-8, -1, 8),
            epsabs=0,
            epsrel=1e-9,
        )[0]

    plain = photons(gap, np.inf, 6000)
    gain = 1 + sum(f * photons(m * gap, np.inf, 6000) for m, f in enumerate(levels, 2)) / plain

    def emitted(volts):
        if model != "brendel":  # Eq. 3 for the layer and Werner's cell, Eq. 15 for Abrams' cell
            return photons(gap, np.inf, 300, volts) * (gain if model == "abrams" else 1)
        # Eq. 20, with the weight that it lacks: a photon of band m takes `pairs` pairs with it.
        edges = [*(gap * np.arange(1, len(levels) + 2)), np.inf]
        return sum(
            pairs * photons(edges[m], edges[m + 1], 300, pairs * volts)
            for m, pairs in enumerate(np.cumsum([1, *levels]))
        )

    def net(volts):  # the bracket of Eqs. 17 and 18, with Eq. 14 for the light
        return gain * plain - 4 * np.pi / (concentration * 6.85e-5) * emitted(volts)

    top = gap - 1e-9  # in the brightest light, Voc is closer to the gap than that
    open_circuit = brentq(net, 0, top) if net(top) < 0 else top
    _, power = maximum(lambda volts: volts * net(volts), open_circuit)
    return SimpleNamespace(
        efficiency=15 / (np.pi * k * 6000 / e) ** 4 * power,
        open_circuit_voltage=open_circuit,
        photocurrent=e * HEMISPHERE * 6.85e-5 / np.pi * gain * plain,
    )


def _nodes(gap, cutoff):
    """Gauss's nodes and weights on every row of the solar table, and closely above the gap."""
    graded = gap + np.geomspace(1e-6, 30, 80)
    edges = np.unique([*NM_EV / NANOMETRES, *np.geomspace(1e-5, 0.31, 40), *graded, gap, cutoff])
    x, w = np.polynomial.legendre.leggauss(4)
    middle, half = (edges[1:] + edges[:-1])[:, None] / 2, np.diff(edges)[:, None] / 2
    return (middle + half * x).ravel(), (half * w).ravel()


def hybrid(gap, cutoff, suns, cone, cell_cone, front, back, sun="AM1.5D", cells=1, ambient=300):
    """Boriskina and Chen's Eqs. 1, 5, 6, 8, 11 and 12; the cones' half-angles are in degrees.

    The paper has no ambient light, which is `ambient=1`. With two cells, the figures of the cell
    are those of the one that the up-converter shines on.
    """
    energy, weights = _nodes(gap, cutoff)
    modes = HEMISPHERE * energy**2 * weights / suns
    above, dark = energy > gap, bose(energy, ambient)
    if sun == "AM1.5D":
        per_nm = np.interp(NM_EV / energy, NANOMETRES, AM15D, left=0, right=0)
        solar = per_nm * NM_EV / energy**2 / (e * energy) / (HEMISPHERE * energy**2 * SUN)
        arriving = solar + dark  # a measured spectrum comes on top of the ambient light
    else:
        solar = arriving = bose(energy, sun)
    beam = SUN * suns
    cone, cell_cone = np.sin(np.radians([cone, cell_cone])) ** 2
    a_front = np.where((energy > cutoff) & ~above, *front)
    a_back = np.where(above, *back)
    # The occupation of the beam's modes as they reach the up-converter, and as they reach a cell.
    low, high = np.where(above, dark, arriving), np.where(above, arriving, dark)

    def amperes(n):
        return e * modes @ n

    def watts(n):
        return amperes(energy * n)

    def entropy(n):  # Eq. 9, with the occupation inside the logarithms
        return k * modes @ ((1 + n) * np.log1p(n) - xlogy(n, n))

    def glow(volts):  # what comes from the cell's side: its own light, and ambient light through it
        return np.where(above, bose(np.maximum(energy, gap), 300, volts), dark)

    def temperature(volts):  # Eq. 1
        behind = glow(volts)

        def gained(kelvin):
            hot = bose(energy, kelvin)
            sunlit = a_front * (beam * (low - hot) + (cone - beam) * (dark - hot))
            # A cell that has a mirror behind it returns the light below its gap.
            return watts(sunlit + a_back * (behind - hot) * (above | (cells == 1)))

        return brentq(gained, 250, 6000, xtol=1e-9)

    def sunlit_current(volts):
        own = glow(volts)
        return amperes(beam * (high - own) + (cell_cone - beam) * (dark - own))

    def current(volts):  # Eq. 6
        converted = amperes(above * a_back * (bose(energy, temperature(volts)) - glow(volts)))
        return converted + (sunlit_current(volts) if cells == 1 else 0)

    volts, power = maximum(lambda v: v * current(v), gap - 1e-4)
    kelvin = temperature(volts)
    hot, own, supplied = bose(energy, kelvin), glow(volts), watts(beam * solar)
    if cells == 2:
        first = maximum(lambda v: v * sunlit_current(v), gap - 1e-4)[1]
        efficiency = (power + first) / supplied
        return SimpleNamespace(efficiency=efficiency, voltage=volts, temperature=kelvin)

    def exchange(flux, faces):
        return sum(share * (flux(out) - flux(into)) for share, into, out in faces)

    # Faces as (étendue, light arriving, light leaving). Reflected and emitted light share modes.
    to_cell = a_back * hot + (1 - a_back) * own
    up_faces = [
        (beam, low, a_front * hot + (1 - a_front) * low),
        (cone - beam, dark, a_front * hot + (1 - a_front) * dark),
        (1, own, to_cell),
    ]
    cell_faces = [(beam, high, own), (cell_cone - beam, dark, own), (1, to_cell, own)]
    heat = -exchange(lambda n: watts(above * n), cell_faces) - power  # Eq. 10
    below_the_gap = watts(beam * solar * ~above)
    return SimpleNamespace(
        efficiency=power / supplied,  # Eq. 8
        voltage=volts,
        temperature=kelvin,
        gross=watts(above * a_back * hot) / below_the_gap,  # Eq. 5
        net=watts(above * a_back * (hot - own)) / below_the_gap,
        cell_heat=heat,
        cell_entropy=heat / 300 + exchange(lambda n: entropy(above * n), cell_faces),  # Eq. 11
        up_entropy=exchange(entropy, up_faces),  # Eq. 12
    )
