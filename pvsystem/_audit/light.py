"""The light in every mode at the operating point."""

import numpy as np

from pvsystem._bose import Array, Numbers, tails
from pvsystem._contract import State
from pvsystem._solver.balances.body import Body, Sample
from pvsystem._solver.balances.equations import Equations
from pvsystem._solver.transport.weights import AMBIENT, Weights
from pvsystem._whole import anywhere
from pvsystem.constants import BOLTZMANN

_NOWHERE = 1e6  # eV of distance, for the bands in which an emitter does not glow
_UNBIASED = 1e-13  # eV; a chemical potential this small is rounding
_OVERFULL = 1e-11  # and so is a surplus this small


class Light:
    """The spectra of all emitters, and the flows that they add up to."""

    def __init__(self, equations: Equations, variables: Array) -> None:
        transport = self.transport = equations.transport
        bands, zones, points = transport.grid.shape
        self.edges, self.ambient = (
            a if a.shape[-1] == points else a.repeat(points, axis=-1)
            for a in (transport.grid.edges, transport.grid.ambient)
        )
        self.glows = slice(len(transport.fixed), None)
        """The emitters, and the slots, that are neither the surroundings nor beams."""
        self.kT = np.full((transport.emitters, points), BOLTZMANN * transport.graph.ambient)
        self.distance = np.full((transport.emitters, bands, points), _NOWHERE)
        """For each glow, the lower edge of each band less the chemical potential."""
        self.gain = np.ones(self.distance.shape)
        self.net = np.zeros((transport.emitters, bands, 2, points))
        """Net photon current and power of each emitter, per unit étendue."""
        self.net[1 : len(transport.fixed)] = transport.fixed[1:].swapaxes(1, 2)
        self.shining = np.zeros(self.distance.shape, bool)
        """Whether each glow differs from ambient light at all."""
        self.states: dict[int, State] = {}
        for element in equations.elements:
            sample, states = element.states(variables[element.own, None], power=True)
            self.states |= states
            if element.body is not None and sample is not None:
                self._enter(element.body, sample)

        self.etendue = np.empty((len(transport.flow), zones, points))
        for (index, port), flow in transport.flow.items():
            self.etendue[flow] = transport.optics[index].etendue[port]
        self.surplus = self._surplus(transport.weights)
        self.flux = self.flux_of(transport.weights, self.net, self.surplus)
        """Net photon current and power over (flow, 2, band, zone, point)."""

    def flux_of(self, weights: Weights, net: Array, surplus: Array | None = None) -> Array:
        """The net flux of every flow, given the weights of all emitters and their `net` light."""
        surplus = self._surplus(weights) if surplus is None else surplus
        flux = np.einsum("fcbzn,fcbmn->fmbzn", weights.values, weights.of(net))
        if anywhere(surplus):
            flux += surplus[:, None] * self.ambient[:, :, None]
        flux *= self.etendue[:, None, None]
        return flux

    def gross_photons(self, flow: int, low: Numbers, high: Numbers) -> Array:
        """The photon current of a flow between two energies, ambient light included."""
        edges = np.minimum(np.maximum(self.edges, low), high)
        start, kT = self.edges[:-1], self.kT[:, None]
        distance = self.distance.copy()
        distance[AMBIENT] = start

        def above(energy: Array) -> Array:
            z = (distance + np.maximum(energy - start, 0)) / kT
            return self.gain * tails(energy, z, kT, power=False)[0]

        # From a band's own edge, its known total also holds the photons exactly at that edge.
        whole = self.net[:, :, 0] + self.ambient[0] + above(self.edges[1:])
        photons = np.where(edges[:-1] == start, whole, above(edges[:-1])) - above(edges[1:])
        photons *= edges[1:] > edges[:-1]
        for emitter, light in enumerate(self.transport.beams, start=1):
            shape = light.beam.spectrum._shape
            hidden = shape.displaced * photons[AMBIENT]
            photons[emitter] = light.dilution * (shape.bands(edges)[0] - hidden)
        weights = self.transport.weights
        by_slot = weights.values[flow], weights.of(photons, flow), self.etendue[flow]
        return np.einsum("cbzn,cbn,zn->n", *by_slot)

    def _surplus(self, weights: Weights) -> Array:
        """The share by which modes are overfull of ambient light: none, with reciprocal parts."""
        surplus = weights.values[:, AMBIENT] + weights.values[:, self.glows].sum(axis=1) - 1.0
        surplus[np.abs(surplus) <= _OVERFULL] = 0
        return surplus

    def _enter(self, body: Body, sample: Sample) -> None:
        (state, levels, radiance), glow = sample, body.glow
        lines = glow.emitters, glow.bands
        self.distance[lines], self.kT[glow.emitters] = levels.distance[:, 0], state.kT
        potential = glow.low - levels.distance
        if levels.gain is not None:
            self.gain[lines] = levels.gain[:, 0]
            potential = potential + state.kT * np.log(levels.gain)
        # A device in the dark carries exactly nothing.
        dark = np.abs(potential[:, 0]) < _UNBIASED
        dark = dark & (state.temperature == self.transport.graph.ambient)
        self.shining[lines] = ~dark
        self.net[lines] = ((radiance[:, :, 0] - self.ambient[:, glow.bands]) * ~dark).swapaxes(0, 1)
