"""The nodes between the rows of the sources' tables, which all points of a batch share."""

from functools import lru_cache
from typing import Any

import numpy as np

from pvsystem._audit.mixtures import Mixtures, beam_occupation
from pvsystem._bose import MODE_CURRENT, Array, Numbers, entropy_per_mode, occupation
from pvsystem._fields import arrays
from pvsystem.constants import BOLTZMANN

GRADING = 0.08
"""Two Gauss points err by about 2e-7 on an interval this wide beside its distance from an edge."""

BLOCK = 30_000
"""The nodes that are evaluated at once, which then stay in the processor's cache."""

PER_MODE = BOLTZMANN * MODE_CURRENT

_GAUSS = (1 - 3**-0.5) / 2  # how far two Gauss points lie from the ends of their interval
_MOST_TABLES = 16  # of plain light, that one mesh keeps


def two_points(cuts: Array) -> tuple[Array, Array]:
    """Two Gauss points between each pair of neighbouring `cuts`, and their weights."""
    width = cuts[1:] - cuts[:-1]
    energy, inset = np.empty(2 * len(width)), _GAUSS * width
    energy[::2], energy[1::2] = cuts[:-1] + inset, cuts[1:] - inset
    return energy, (width / 2).repeat(2)


class Mesh:
    """The rows of some spectra's shapes, and what is the same for all points at the nodes."""

    def __init__(self, shapes: tuple[Any, ...], kT: Numbers) -> None:
        self.cuts = np.unique(np.concatenate([shape.rows for shape in shapes]))
        self._energy, weight = two_points(self.cuts)
        self._weight = PER_MODE * weight * self._energy**2
        self._shapes = shapes
        self._beams = [None if arrays(s) else beam_occupation(s, self._energy) for s in shapes]
        self._ambient = None if np.ndim(kT) else occupation(self._energy / kT)
        self._baseline = None if self._ambient is None else entropy_per_mode(self._ambient)
        self._shared = self._ambient is not None and all(b is not None for b in self._beams)
        self._tables: dict[bytes, Array] = {}
        highest = self.cuts[:-1] - np.diff(self.cuts) / GRADING
        self.fine_for = np.minimum.accumulate(highest[::-1])[::-1]
        """From each cut on, the mesh is fine enough for glows whose edge lies below this."""

    @staticmethod
    def of(shapes: tuple[Any, ...], kT: Numbers) -> "Mesh":
        """A mesh; that of the last few plain sources is kept, as their tables of power are."""
        return (
            _kept(shapes, kT)
            if type(kT) is float and not any(map(arrays, shapes))
            else Mesh(shapes, kT)
        )

    def integrals(self, mixtures: Mixtures, which: Array, plain: Array, cuts: Array) -> Array:
        """The entropy of some `mixtures` between two `cuts` each, (mixture, 2).

        Those that are `plain` hold nothing but tables and ambient light. If they have the same
        weights, they share one table of terms.
        """
        sums, alone = np.empty(len(which)), np.ones(len(which), bool)
        if self._shared:
            alike: dict[bytes, list[int]] = {}
            places = plain.nonzero()[0]
            for place, weights in zip(
                places.tolist(), mixtures.beams.T[which[places]], strict=True
            ):
                alike.setdefault(weights.tobytes(), []).append(place)
            for key, listed in alike.items():
                if len(members := np.array(listed)) > 1 or len(alike) <= _MOST_TABLES:
                    terms = self._table(key, mixtures, which[members[0]])
                    sums[members] = np.add.reduceat(terms, 2 * cuts[members].ravel())[::2]
                    alone[members] = False
        if len(places := alone.nonzero()[0]):
            count = max(BLOCK // int(2 * np.ptp(cuts[places], axis=1).max()), 1)
            for some in (places[start : start + count] for start in range(0, len(places), count)):
                sums[some] = self._block(mixtures.take(which[some, None]), 2 * cuts[some])
        return sums

    def _table(self, key: bytes, mixtures: Mixtures, example: int) -> Array:
        if (terms := self._tables.get(key)) is None:
            terms = np.append(self._terms(mixtures.take(np.array([[example]])), slice(None)), 0)
            if len(self._tables) < _MOST_TABLES:
                self._tables[key] = terms
        return terms

    def _block(self, mixtures: Mixtures, ends: Array) -> Array:
        nodes = slice(ends.min(), ends.max())
        terms = self._terms(mixtures, nodes)
        offsets = np.arange(len(ends))[:, None] * terms.shape[1] - nodes.start
        return np.add.reduceat(np.append(terms, 0), (ends + offsets).ravel())[::2]

    def _terms(self, mixtures: Mixtures, nodes: slice) -> Array:
        """The terms of the integrals of `mixtures`, which stand in a column: (mixture, node)."""
        energy = self._energy[nodes]
        if self._ambient is None or self._baseline is None:
            baseline = entropy_per_mode(ambient := occupation(energy / mixtures.kT))
        else:
            ambient, baseline = self._ambient[nodes], self._baseline[nodes]
        beams: list[Array | None] = [None] * len(self._shapes)
        for number in np.flatnonzero(mixtures.beams.any(axis=(1, 2))):
            shape, known = self._shapes[number], self._beams[number]
            beams[number] = (
                beam_occupation(shape, energy, mixtures.point) if known is None else known[nodes]
            )
        terms = entropy_per_mode(mixtures.occupation(energy, ambient, beams))
        terms -= baseline
        terms *= self._weight[nodes]
        return terms


_kept = lru_cache(maxsize=8)(Mesh)
