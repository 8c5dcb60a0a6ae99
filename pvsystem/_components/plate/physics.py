"""A plate's dye and host in its geometry: what it passes on, absorbs and loses."""

import numpy as np

from pvsystem._components.plate.dye import EXCITATIONS, Dye
from pvsystem._components.plate.optics import Slab
from pvsystem._contract import Aperture, Array, Modes, Numbers, State, Transition

Rates = dict[str, Numbers]

_TINY = 1e-300
_ROUNDING = 1e-12


class Plate:
    """The optics of one plate on the modes of one device, worked out once."""

    def __init__(self, modes: Modes, slab: Slab, dye: Dye, host: Array) -> None:
        self.dye = dye
        depth = host + sum(line.depth for line in dye.values())
        face, edge = modes.aperture("front"), modes.aperture("edge")
        # Neighbouring bands often have one depth, and the rays are followed once for them all.
        new = np.append(True, (depth[1:] != depth[:-1]).any(axis=(1, 2)))
        zones, same, distinct = modes.etendue("front") / face.etendue, new.cumsum() - 1, depth[new]
        rays = (*slab.faces(distinct, zones), *slab.inside(distinct))
        absorbed, reflected, arrives, reabsorbed, crosses = (share[same] for share in rays)
        # By reciprocity, since the plate emits into 4πn²αV and its edge has the étendue 4πn²V/L.
        sideways = np.minimum(depth * slab.side * arrives, 1)
        passed = np.maximum(1 - absorbed - reflected, 0)
        crosses = np.minimum(crosses, (1 - sideways) / 2)
        crossing = _crossing(modes, crosses * edge.etendue, np.minimum(passed, 0.5))
        sideways = _within(sideways, 1 - 2 * crossing, modes.etendue("edge"))
        self.routes = {
            ("front", "back"): passed - crossing,
            ("front", "edge"): crossing,
            ("back", "edge"): crossing,
            ("front", "front"): reflected,
            ("back", "back"): reflected,
            ("edge", "edge"): 1 - 2 * crossing - sideways,
        }
        by_port = {"front": absorbed, "edge": sideways, "back": absorbed}
        per_depth = 1 / np.maximum(depth, _TINY)

        def part(of: Array) -> dict[str, Array]:
            return {port: share * (of * per_depth) for port, share in by_port.items()}

        self.transitions = {
            name: Transition(part(line.depth), {EXCITATIONS: line.count}, dilute=line.dilute)
            for name, line in dye.items()
        }
        self.host = part(host)
        """By port, the share that the host absorbs."""
        self._volume = edge.etendue * slab.side  # 4πn²A, which times a depth is 4πn²αV
        self._to_host = reabsorbed * host * per_depth

    def losses(self, state: State, quantum_yield: Numbers) -> Rates:
        """The excitations that are lost per second without light leaving, by cause."""
        losses: Rates = {}
        if np.any(quantum_yield < 1):
            glowing = (name for name, line in self.dye.items() if line.luminescent)
            radiative = sum(self._emitted(state, name, 1.0) for name in glowing)
            losses["non-radiative"] = (1 / quantum_yield - 1) * radiative
        if self._to_host.any():
            losses["host"] = sum(self._emitted(state, name, self._to_host) for name in self.dye)
        return losses

    def _emitted(self, state: State, name: str, share: Numbers) -> Numbers:
        """The excitations per second that become a `share` of one line's photons, in the bulk."""
        line = self.dye[name]
        return line.count * state.luminescence(name, self._volume * line.depth * share)


def escape_ring(face: Aperture, edge: Aperture) -> tuple[Numbers, Numbers]:
    """The étendues between which the rays are put that pass between the edge and a face.

    Zones go by étendue alone, so these rays have to use some that both ports have: the most
    slanting. They take as much of the edge as the escape cones do. The rest of it holds trapped
    rays, which no light from a face may fill, however often a mirror returns it.
    """
    critical = np.arcsin(np.minimum(face.index / edge.index, 1))
    shared = np.minimum(face.etendue, edge.etendue)
    escaping = edge.etendue * (2 * critical - np.sin(2 * critical)) / np.pi
    return np.maximum(shared - escaping, 0), shared


def _crossing(modes: Modes, etendue: Array, room: Array) -> Array:
    """The share of each zone that crosses, so that an `etendue` does in all, if there is `room`.

    What the `escape_ring` has no room for, as the plate absorbs, takes the other zones. The sun's
    beam is spared as far as it is narrow: it runs along the edge.
    """
    face, edge = modes.aperture("front"), modes.aperture("edge")
    zones = np.minimum(modes.etendue("front"), modes.etendue("edge"))
    middle, (inner, outer) = zones.cumsum(axis=0) - zones / 2, escape_ring(face, edge)
    ring, others = (zones > 0) & (middle > inner), 1.0 * (zones > 0)
    if face.beam is not None:
        in_beam = (middle > face.beam_offset) & (middle < face.beam_offset + face.beam)
        ring = ring & ~(in_beam & (face.beam < (outer - inner) / 2))
        others = others * np.where(in_beam, np.minimum(face.beam / outer, 1), 1)
    crossing = np.zeros_like(room)
    for weights in (ring, others * ~ring):
        left = etendue - (crossing * zones).sum(axis=1, keepdims=True)
        left *= left > _ROUNDING * etendue  # behind a mirror, even that would fill a zone
        spread = weights / ((weights * zones).sum(axis=0) + _TINY)
        crossing = np.minimum(crossing + left * spread, room)
    return crossing


def _within(mean: Array, room: Array, zones: Array) -> Array:
    """Shares of the `zones` that have a `mean`, and are as even as their `room` allows."""
    even = np.minimum(mean, room)
    left, spare = (
        (share * zones).sum(axis=1, keepdims=True) for share in (mean - even, room - even)
    )
    return even + (room - even) * np.minimum(left / (spare + _TINY), 1)
