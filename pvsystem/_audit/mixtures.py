"""What fills the modes of a band, as a formula in the photon energy."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pvsystem._audit.light import Light
from pvsystem._bose import MODE_CURRENT, Array, occupation
from pvsystem._light.shapes import at
from pvsystem._solver.transport.weights import AMBIENT
from pvsystem._whole import anywhere

_TINY = 1e-300
_UNSEEN = 1e-20  # of the ambient light in a band


class Mixtures:
    """Occupations that are each a sum of ambient light, beams and glows, within one band.

    The last axis of each array lists the mixtures.
    """

    def __init__(self, point: Array, table: Array, beams: int) -> None:
        """`table` holds the other attributes as its rows, so that they can be picked together."""
        self.point, self._table = point, table
        self.low, self.high = table[:2]
        """The edges of the band."""
        self.kT, self.ambient = table[2:4]
        """The thermal energy of the surroundings, and the weight of their light."""
        self.beams = table[4 : 4 + beams]
        """For each beam, the factor on its spectrum's shape."""
        self.glows, self.distance, self.glow_kT = table[4 + beams :].reshape(3, -1, *point.shape)
        """For each glow: its weight, the distance from its potential to `low`, and its kT."""

    @classmethod
    def of(
        cls, light: Light, weights: Array, emitters: Array, band: Array, point: Array
    ) -> "Mixtures":
        """From `weights` and `emitters` over (slot, mixture). The first weight is the surplus."""
        lines = emitters[light.glows], band, point
        glows = weights[light.glows] * light.shining[lines]
        beams = weights[1 : light.glows.start].copy()
        ambient = 1 + weights[AMBIENT] - glows.sum(axis=0)
        for factor, source in zip(beams, light.transport.beams, strict=True):
            factor *= at(source.dilution, point)
            if type(displaced := source.beam.spectrum._shape.displaced) is not float or displaced:
                ambient -= factor * at(displaced, point)
            # Cold space would otherwise ask for a fine ladder in bands that it does not reach.
            factor *= (source.photons > _UNSEEN * light.ambient[0])[band, point]
        edges = light.edges[band, point], light.edges[band + 1, point]
        glowing = glows * light.gain[lines], light.distance[lines], light.kT[lines[0], point]
        rows = [*edges, light.kT[AMBIENT, point], ambient], beams, *glowing
        return cls(point, np.concatenate(rows), len(beams))

    def take(self, index: Array) -> "Mixtures":
        """Some of them."""
        return Mixtures(self.point[index], self._table.take(index, axis=1), len(self.beams))

    def occupation(self, energy: Array, ambient: Array, beams: Sequence[Array | None]) -> Array:
        """At photon energies in their bands, given those of the surroundings and of the beams."""
        filled = self.ambient * ambient
        for factor, beam in zip(self.beams, beams, strict=True):
            if beam is not None:
                filled += factor * beam
        for weight, distance, kT in zip(self.glows, self.distance, self.glow_kT, strict=True):
            if not anywhere(weight):
                continue
            z = np.abs(energy - self.low)  # below its band, any finite number will do
            z += distance
            z /= kT
            filled += weight * occupation(np.maximum(z, _TINY, out=z))
        return filled

    def evaluate(self, light: Light, energy: Array) -> tuple[Array, Array]:
        """Their occupation at photon energies in their bands, and that of the surroundings."""
        ambient = occupation(energy / self.kT)
        shapes = (source.beam.spectrum._shape for source in light.transport.beams)
        beams = [
            beam_occupation(shape, energy, self.point) if anywhere(factor) else None
            for shape, factor in zip(shapes, self.beams, strict=True)
        ]
        return self.occupation(energy, ambient, beams), ambient


def beam_occupation(shape: Any, energy: Array, point: Any = ...) -> Array:
    """The photons per mode of a spectrum's shape, if it filled a unit étendue."""
    return shape.density(energy, point) / (MODE_CURRENT * energy * energy)


def slots(
    light: Light, flow: Array, band: Array, zone: Array, point: int | None = None
) -> tuple[Array, Array]:
    """The weights in some modes, (mode, slot, point or 1), and their emitters, (mode, slot).

    The first weight is the surplus of ambient light. They are for one `point`, or for all.
    """
    values, emitters = light.transport.weights
    some = slice(None) if point is None or values.shape[-1] == 1 else slice(point, point + 1)
    weights = values[flow, :, band, zone, some]
    weights[:, AMBIENT] = light.surplus[flow, band, zone, some]
    return weights, emitters[flow % len(emitters), :, band % emitters.shape[2]]
