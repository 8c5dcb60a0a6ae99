"""The linear transport: whose light fills each mode of each port.

The occupation leaving a port is a weighted sum of the light of a few *emitters*: the surroundings,
the sources' beams, and the transitions that glow. The weights depend on the optics alone, so they
are found once, before any temperature or chemical potential is known.
"""

from typing import NamedTuple

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._contract import Beam
from pvsystem._errors import ConvergenceError
from pvsystem._solver.transport.elimination import AMBIENT, eliminate
from pvsystem._solver.transport.grid import Grid
from pvsystem._solver.transport.optics import ROUNDING, Optics, add
from pvsystem._solver.wiring.graph import Graph
from pvsystem._solver.wiring.netlist import End

__all__ = ["AMBIENT", "Illumination", "Transport", "Weights"]

_MOST_WEIGHTS = 4_000_000  # in one elimination: 32 MB
_MANY_GLOWS = 8  # with more, most are absent from any one band of a flow, and are packed away


class Illumination(NamedTuple):
    """A source's beam on the grid."""

    part: int
    beam: Beam
    dilution: Numbers
    """Turns its spectrum's shape into a flux per unit étendue."""
    power: Array
    """The power that it sends in W; for a part of the surroundings, net of ambient light."""
    share: Numbers
    """How much of it is in each mode of the source's port."""
    photons: Array
    """Its photon current per unit étendue, over (band, point)."""


class Weights(NamedTuple):
    """The weights of the emitters in the flows, in *slots*.

    The surroundings and the beams have the first slots. In a small device each glow has one too.
    In a large one the further slots of a flow hold just the glows that it has in that band.
    """

    values: Array
    """Over (flow, slot, band, zone, point). The last axis has length 1 if no optics varies."""
    emitters: Array
    """Whose light is in each slot, over (flow, slot, band). The first and last axes may have
    length 1. An empty slot has the surroundings, with no weight."""

    def of(self, spectra: Array, flows: int | slice = slice(None)) -> Array:
        """For each slot of some flows its emitter's entry in `spectra`, (emitter, band, ...)."""
        if self.emitters.shape[-1] == 1 and len(self.emitters) == 1:
            return spectra if isinstance(flows, int) else spectra[None]
        return spectra[self.emitters[flows], np.arange(spectra.shape[1])]


class Transport:
    """The weights of all emitters in all flows of a device."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.grid = graph, Grid(graph)
        self.optics: dict[int, Optics] = {}
        for index in graph.order:
            with graph.blaming(index):
                self.optics[index] = Optics(
                    graph.parts[index],
                    self.grid.modes(index),
                    graph.light_ports[index],
                    self.grid.shape,
                )
        ends = [(index, port) for index in graph.order for port in graph.light_ports[index]]
        self.flow = {end: number for number, end in enumerate(ends)}
        """The number of the flow that leaves each port."""
        self.beams: list[Illumination] = []
        self.fixed = self._fixed_emitters()
        """Photon current and power per unit étendue of the surroundings and of the beams."""
        self.emitter: dict[tuple[int, str], int] = {}
        """The number of each transition of each part. One in equilibrium is the surroundings."""
        self.emitters = len(self.fixed)
        self._number_glows()
        self.points = max(
            *(optics.points for optics in self.optics.values()),
            *(light.share.shape[-1] for light in self.beams),
            self.grid.points,
        )
        """How many different optics there are in the batch: one, or one for each point."""
        self.weights = self._solve()

    def arriving(self, end: End) -> int | None:
        """The flow that arrives at a port; None for the surroundings."""
        other = self.graph.netlist.partner.get(end)
        return None if other is None else self.flow[other]

    def collect(self, index: int, shares: dict[str, Numbers]) -> Array:
        """The étendue of each emitter that a part takes, given the share it takes at each port."""
        bands, fixed = self.grid.shape[0], len(self.fixed)
        total = np.zeros((self.emitters, bands, self.points))
        for port, share in shares.items():
            taken = share * self.optics[index].etendue[port]
            if (flow := self.arriving((index, port))) is None:
                total[AMBIENT] += taken.sum(axis=-2)
                continue
            by_slot = (self.weights.values[flow] * taken).sum(axis=2)
            if len(self.weights.emitters) == 1:
                total += by_slot
            else:
                total[self.weights.emitters[flow, fixed:], np.arange(bands)] += by_slot[fixed:]
                total[:fixed] += by_slot[:fixed]
        return total

    def in_equilibrium(self) -> Array:
        """The points at which every beam, and every given temperature, is the surroundings'."""
        graph, (ambient, *beams) = self.graph, self.fixed
        same = np.ones(graph.size, bool)
        for beam in beams:
            same &= (np.abs(beam) <= ROUNDING * ambient).all(axis=(0, 1))
        for kelvin in graph.temperatures:
            same &= kelvin == graph.ambient
        return same

    def without(self, index: int) -> Weights:
        """The weights there would be if one part were black, and at ambient temperature."""
        return self._solve(index)

    def _fixed_emitters(self) -> Array:
        emitters = [self.grid.ambient]
        for index, beams in self.grid.beams.items():
            optics = self.optics[index]
            entrance = optics.modes.aperture()
            unhidden: Numbers = 1.0  # a black disc hides the sky behind it, too
            for beam in sorted(beams, key=lambda beam: beam.surroundings):
                shape, amount = beam.spectrum._shape, beam.spectrum._scale * entrance.area
                inner, outer = entrance.ring(beam.half_angle, beam.incidence)
                share: Numbers = (inner < optics.modes._middle) & (optics.modes._middle < outer)
                with self.graph.blaming(index):
                    bands = shape.bands(self.grid.edges)
                    if beam.share is not None:
                        share = share * optics.checked(beam.share(optics.modes), "a Beam's share")
                    if beam.spread is not None:
                        spread = optics.checked(beam.spread(optics.modes), "a Beam's spread")
                        share = self.grid.uneven(share, spread)
                dilution = amount / entrance.cone(beam.half_angle)
                hides = type(shape.displaced) is not float or shape.displaced
                if beam.surroundings:
                    share = share * np.maximum(unhidden, 0)
                elif hides:
                    unhidden = unhidden - share * dilution * shape.displaced
                own = dilution * bands
                net = dilution * (bands - shape.displaced * self.grid.ambient) if hides else own
                emitters.append(net)
                sent = net[1] if beam.surroundings else own[1]
                power = (sent * (share * optics.etendue[optics.ports[0]]).sum(axis=-2)).sum(axis=0)
                self.beams.append(Illumination(index, beam, dilution, power, share, own[0]))
        points = max(emitter.shape[-1] for emitter in emitters)
        fixed = np.empty((len(emitters), 2, self.grid.shape[0], points))
        for number, emitter in enumerate(emitters):
            fixed[number] = emitter
        return fixed

    def _number_glows(self) -> None:
        heat = self.graph.netlist.heat
        for index, optics in self.optics.items():
            node = heat.nodes[heat.node_of[index]]
            at_ambient = node.holder is None and not node.free
            for name, transition in optics.transitions.items():
                plain = not (transition.carriers or transition.gain or transition.dilute)
                if (at_ambient and plain) or not transition.emits:
                    self.emitter[index, name] = AMBIENT
                else:
                    self.emitter[index, name] = self.emitters
                    self.emitters += 1

    def _solve(self, black: int | None = None) -> Weights:
        bands, zones, _ = self.grid.shape
        if self.emitters - len(self.fixed) <= _MANY_GLOWS:
            slots = np.arange(self.emitters)[None, :, None]
            return Weights(self._solve_bands(slice(0, bands), black), slots)
        # Bands are independent, so a few at a time bound the memory.
        count = max(_MOST_WEIGHTS // (len(self.flow) * self.emitters * zones * self.points), 1)
        cuts = [slice(start, min(start + count, bands)) for start in range(0, bands, count)]
        pieces = [self._packed(self._solve_bands(cut, black)) for cut in cuts]
        most = max(piece.values.shape[1] for piece in pieces)
        whole = Weights(
            np.zeros((len(self.flow), most, bands, zones, self.points)),
            np.full((len(self.flow), most, bands), AMBIENT),
        )
        for cut, piece in zip(cuts, pieces, strict=True):
            for everything, some in zip(whole, piece, strict=True):
                everything[:, : some.shape[1], cut] = some
        return whole

    def _packed(self, weights: Array) -> Weights:
        present = np.count_nonzero(weights, axis=(3, 4)) > 0
        present[:, : len(self.fixed)] = True
        emitters = np.argsort(~present, axis=1, kind="stable")[:, : present.sum(axis=1).max()]
        values = np.take_along_axis(weights, emitters[..., None, None], axis=1)
        return Weights(values, emitters * np.take_along_axis(present, emitters, axis=1))

    def _solve_bands(self, bands: slice, black: int | None) -> Array:
        # Light scattered diffusely is first given an emitter of its own, that of the mean
        # occupation arriving at its port; a second, smaller system then says what those are.
        mixers = list({(i, start): 0 for i, o in self.optics.items() for start, _ in o.diffuse})
        leak, ends = self.emitters, list(self.flow)
        modes = (bands.stop - bands.start, self.grid.shape[1], self.points)
        weights = np.zeros((len(ends), leak + 1 + len(mixers), *modes))
        links: list[dict[int, Numbers]] = [{} for _ in ends]
        for index, optics in self.optics.items():
            if index != black:
                self._declare(index, bands, weights, links, mixers)
                continue
            for port in optics.ports:
                weights[self.flow[index, port], [AMBIENT, leak]] = 1
        for number, light in enumerate(self.beams, start=1):
            flow = self.flow[light.part, self.optics[light.part].ports[0]]
            weights[flow, number] = _within(light.share, bands)
        eliminate(weights, links, leak, lambda n, fed: self._no_way_out(ends[n], bands, fed))
        if mixers:
            means = np.array([self._mean(end, weights) for end in mixers])
            links = [dict(enumerate(mean[leak + 1 :])) for mean in means]
            means = means[:, : leak + 1].copy()
            eliminate(means, links, leak, lambda n, fed: self._no_way_out(mixers[n], bands, fed))
            for number, mean in enumerate(means, start=leak + 1):
                weights[:, :leak] += weights[:, number, None] * mean[:leak]
        return weights[:, :leak]

    def _declare(
        self,
        index: int,
        bands: slice,
        weights: Array,
        links: list[dict[int, Numbers]],
        mixers: list[End],
    ) -> None:
        """Enter what one part emits, and which flows it passes into which."""
        optics, leak = self.optics[index], self.emitters
        filled: dict[str, Numbers] = dict.fromkeys(optics.ports, 0.0)
        fresh = filled.copy()

        def enter(port: str, emitter: int, share: Numbers) -> None:
            weights[self.flow[index, port], emitter] += share
            filled[port] = filled[port] + share
            if emitter < leak:
                fresh[port] = fresh[port] + share

        for (start, end), everywhere in optics.specular.items():
            share = _within(everywhere, bands)
            if (source := self.arriving((index, start))) is None:
                enter(end, AMBIENT, share)
            else:
                add(links[self.flow[index, end]], source, share)
                filled[end] = filled[end] + share
        for (start, end), share in optics.diffuse.items():
            enter(end, leak + 1 + mixers.index((index, start)), _within(share, bands))
        for name, transition in optics.transitions.items():
            for port, share in (transition.emits or {}).items():
                enter(port, self.emitter[index, name], _within(share, bands))
        for port, share in filled.items():  # only one-way optics leaves a mode over- or underfull
            missing = (1 - share) * (abs(1 - share) > 2 * ROUNDING)
            weights[self.flow[index, port], leak] = fresh[port] + missing

    def _mean(self, end: End, weights: Array) -> Array:
        """The weights arriving at a port, averaged over its étendue."""
        flow = self.arriving(end)
        if flow is None:
            mean = np.zeros_like(weights[0, :, :, :1])
            mean[[AMBIENT, self.emitters]] = 1
            return mean
        etendue = self.optics[end[0]].etendue[end[1]]
        return (weights[flow] * (etendue / etendue.sum(axis=0))).sum(axis=2, keepdims=True)

    def _no_way_out(self, end: End, bands: slice, fed: Array) -> None:
        low, high = self.grid.edges[:-1][bands], self.grid.edges[1:][bands]
        real = (self.optics[end[0]].etendue[end[1]] > 0) & (high > low)[:, None]
        for band, _, point in np.argwhere(fed & real)[:1]:
            raise ConvergenceError(
                f"light above {low[band, point % low.shape[1]]:.4g} eV is fed into modes at "
                f"{self.graph.netlist.label(end)} that nothing absorbs or lets out"
                f"{self.graph.where(point)}, so there is no steady state: add a loss, such as "
                "a mirror's reflectance below 1, or use reciprocal components"
            )


def _within(share: Numbers, bands: slice) -> Numbers:
    """A share in some bands, if it has an axis of bands at all."""
    return share[bands] if getattr(share, "ndim", 0) == 3 and len(share) > 1 else share
