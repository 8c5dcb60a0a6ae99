"""The cases in which a plate's model departs from its data, or from traced rays."""

import numpy as np
from scipy import special

from pvsystem._components.plate.absorbers import depth_of
from pvsystem._components.plate.dye import Dye, Measured
from pvsystem._contract import Modes, Numbers, Spectrum, quantity
from pvsystem._light.curve import Curve
from pvsystem.constants import BOLTZMANN, HC

_BANDS = np.geomspace(0.3, 4.45, 400)  # eV; the range of sunlight
_DROPPED = 0.1  # of the sunlight that the measured curve absorbs
_DEEP = 3.0  # the optical depth along a side at which the edge is overrated by 3 %
_ESCAPING = 0.03  # the least share of the emission, in clearer colours, that evens a plate out
_STRIKING = 0.01  # of an oblique beam


def dropped_absorption(
    measured: Measured, absorption: Curve, thickness: float, anchor_depth: float
) -> str | None:
    """What is left out of the `absorption` below the top of the emission, if that matters."""
    edges = np.union1d(_BANDS, measured.top)[:, None, None]
    low, high = edges[:-1], edges[1:]
    given = depth_of(absorption, low, high, thickness)
    balanced = anchor_depth * measured.balanced(low, high, 300 * BOLTZMANN)
    used = np.where(low >= measured.top, given, balanced)
    sunlight = Spectrum.standard("AM1.5G")
    photons = sunlight.photon_flux(quantity(low.ravel(), "eV"), quantity(high.ravel(), "eV")).m
    whole, kept = (-np.expm1(-depth.ravel()) @ photons / photons.sum() for depth in (given, used))
    if kept >= (1 - _DROPPED) * whole:
        return None
    cause = (
        "If it is a baseline, subtract it; if it is the host's, give it as host_absorption"
        if measured.joined
        else "Leave reabsorption out, so that the two spectra are joined where they overlap"
    )
    return (
        f"its measured absorption below {measured.top:.3f} eV (beyond {1e9 * HC / measured.top:.0f}"
        " nm) is dropped, since the emission spectrum decides it there. In one pass the dye then "
        f"absorbs {100 * kept:.2g} % of the sun's photons, where the curve implies "
        f"{100 * whole:.2g} %. {cause}"
    )


def uneven_excitation(modes: Modes, dye: Dye, side: Numbers) -> str | None:
    """Why one chemical potential will not do, if nearly all the glow is reabsorbed on its way.

    `side` is the plate's side over its thickness.
    """
    depth = sum(line.depth for line in dye.values() if line.luminescent) + 0 * modes.low
    if not (depth * side > _DEEP).any():
        return None
    kT, width = BOLTZMANN * modes.ambient, np.minimum(modes.high - modes.low, 1)
    with np.errstate(divide="ignore"):
        glow = np.log(depth * modes.low**2 * -np.expm1(-width / kT)) - modes.low / kT
    glow = special.softmax(glow, axis=0)
    trapped = (glow * (depth * side <= _DEEP)).sum(axis=0) < _ESCAPING
    if not trapped.any():
        return None
    deepest = ((glow * depth * side).sum(axis=0) * trapped).max()
    return (
        f"it reabsorbs nearly all its colours, with an optical depth of {deepest:.3g} along a "
        "side. A real plate is then dimmer near its rim, so the light at the edge is overrated: by "
        "about 3, 17 and 33 % at depths of 3, 10 and 30, with a quantum_yield of 0.95. Lower its "
        "reabsorption or its size, or give the measured emission Spectrum with its red wing"
    )


def oblique_beam(modes: Modes, side: Numbers) -> str | None:
    """How much of the sun's beam would strike the edge directly, if that is much.

    Zones cannot pair the beam's direction with the one that it has at the edge.
    """
    face, edge = modes.aperture("front"), modes.aperture("edge")
    if face.beam is None or not modes.wired("edge"):
        return None
    sine_squared = face.beam_offset / face.cone(90.0) * (face.index / edge.index) ** 2
    share = np.max(4 / (np.pi * side) * np.sqrt(sine_squared / (1 - sine_squared)))
    if not share > _STRIKING:
        return None
    return (
        f"the sun is so oblique that {100 * min(share, 1):.2g} % of the beam that the plate does "
        "not absorb would strike its edge. That light leaves by the back instead, so the edge is "
        "underrated if it can use it. A plate that is wider or thinner has less of this"
    )
