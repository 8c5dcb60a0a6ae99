"""The light at one point of a batch, resolved in photon energy."""

import numpy as np

from pvsystem._audit.entropy import REACH, ROUNDING, first_rung, ragged
from pvsystem._audit.light import Light
from pvsystem._audit.mesh import GRADING, two_points
from pvsystem._audit.mixtures import Mixtures, slots
from pvsystem._bose import MODE_CURRENT, Array, Numbers, entropy_per_mode, occupation
from pvsystem._contract import State
from pvsystem._light.shapes import at
from pvsystem._solver.balances.body import no_glow
from pvsystem._solver.transport.weights import AMBIENT
from pvsystem.constants import BOLTZMANN

_BESIDE = 1e-11  # of a step's photon energy


def energies(light: Light, point: int) -> Array:
    """Photon energies that resolve every edge, every glow and every row of the sources' tables."""
    edges, kT = light.edges[:, point], light.kT[:, point]
    shapes = [source.beam.spectrum._shape for source in light.transport.beams]
    hottest, low = max([kT.max(), *(at(shape.kT, point) for shape in shapes)]), edges[:-1]
    distance = light.distance[:, :, point].min(axis=0)
    rung = first_rung(low, distance, kT.min())
    rung = np.where(low > 0, np.minimum(rung, np.maximum(distance, _BESIDE * low)), rung)
    span = np.minimum(edges[1:] - low, REACH * hottest)
    band, step = ragged((np.arcsinh(span / rung) / GRADING).astype(int) + 1)
    ladder = low[band] + rung[band] * np.sinh(GRADING * step)
    inner = two_points(np.unique(np.concatenate([ladder, *(s.rows for s in shapes)])))[0]
    # With a point on either side of each step, straight lines between the points have its area.
    steps = np.concatenate([low, *(s.rows[:: max(len(s.rows) - 1, 1)] for s in shapes)])
    sides = np.outer(steps[steps > 0], [1 - _BESIDE, 1 + _BESIDE])
    return np.unique(np.append(inner, sides))


class Spectra:
    """The flows of one point at some photon energies, which are positive."""

    def __init__(self, light: Light, energy: Array, point: int) -> None:
        self._light, self._energy, self._point = light, energy, point
        edges = light.edges[:, point]
        self._band = np.minimum(edges.searchsorted(energy, "right"), len(edges) - 1) - 1
        self.ambient = occupation(energy / light.kT[AMBIENT, point])
        self._modes = MODE_CURRENT * energy**2

    def power(self, flow: int) -> Array:
        """The net power of a flow per eV."""
        etendue = self._light.etendue[flow, :, self._point]
        return self._modes * self._energy * (etendue @ (self.occupation(flow) - self.ambient))

    def generation(self, index: int) -> Array:
        """The entropy that one part's light generates per eV: what leaves less what arrives, and
        what its transitions make of the photons that they take, net."""
        light, transport = self._light, self._light.transport
        if index not in transport.optics or transport.grid.beams[index]:
            return np.zeros_like(self._energy)
        optics, state = transport.optics[index], light.states.get(index)
        (carried, gross), arriving = np.zeros((2, len(self._energy))), {}
        for port in optics.ports:
            flow = transport.flow[index, port]
            arriving[port] = self.occupation(transport.arriving((index, port)))
            out, back = map(entropy_per_mode, (self.occupation(flow), arriving[port]))
            carried += light.etendue[flow, :, self._point] @ (out - back)
            gross += light.etendue[flow, :, self._point] @ (out + back)
        state = state or State(optics.modes, transport.graph.ambient, {}, no_glow)
        for name, transition in optics.transitions.items():
            taken = -self._here(optics.emission[name][:, None])[0] * self._glow(
                transport.emitter[index, name]
            )
            for port, share in transition.absorbs.items():
                taken += (self._here(share * optics.etendue[port]) * arriving[port]).sum(axis=0)
            stored = sum(
                self._here(count * state.potential(reservoir))[0]
                for reservoir, count in transition.carriers.items()
            )
            carried += (
                taken * (self._energy - stored) / (BOLTZMANN * self._here(state.temperature)[0])
            )
        return BOLTZMANN * self._modes * carried * (np.abs(carried) > ROUNDING * gross)

    def _here(self, value: Numbers) -> Array:
        """A value over (band, zone, point) at this point and these energies: (zone, energy)."""
        return np.broadcast_to(value, self._light.transport.grid.shape)[
            self._band, :, self._point
        ].T

    def _glow(self, emitter: int) -> Array:
        if emitter == AMBIENT:
            return self.ambient
        light, line = self._light, (emitter, self._band, self._point)
        above = self._energy - light.edges[self._band, self._point]
        z = (light.distance[line] + above) / light.kT[emitter, self._point]
        glow = light.gain[line] * occupation(np.maximum(z, 1e-300))
        return np.where(light.shining[line], glow, self.ambient)

    def occupation(self, flow: int | None) -> Array:
        """Over (zone, energy). A flow of None is the light of the surroundings."""
        light, zones = self._light, self._light.etendue.shape[1]
        if flow is None:
            return np.tile(self.ambient, (zones, 1))
        band, zone = np.tile(self._band, zones), np.arange(zones).repeat(len(self._band))
        weights, emitters = slots(light, np.full_like(band, flow), band, zone, self._point)
        mixtures = Mixtures.of(
            light, weights[..., 0].T, emitters.T, band, np.full_like(band, self._point)
        )
        return mixtures.evaluate(light, np.tile(self._energy, zones))[0].reshape(zones, -1)
