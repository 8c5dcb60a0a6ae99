"""Shapes that are made of others: a sum of spectra, and a spectrum times a share."""

from functools import cached_property, reduce
from typing import Any

import attrs
import numpy as np

from pvsystem._bose import HIGHEST_ENERGY, Array, Numbers
from pvsystem._fields import arrays, batch_shape, flattened, frozen
from pvsystem._light.arithmetic import Product
from pvsystem._light.axis import Axis
from pvsystem._light.band import Band
from pvsystem._light.shapes import NODES, WEIGHTS, Line, Shape, at, fine_rows
from pvsystem._light.share import Share


@frozen
class Sum:
    """Shapes, each times its scale. They are keyed by number, so that batches reach them."""

    shapes: dict[int, Shape] = attrs.field(metadata={"batch": True})
    scales: dict[int, Numbers] = attrs.field(metadata={"batch": True})

    @property
    def rows(self) -> Array:
        return np.unique(np.concatenate([shape.rows for shape in self.shapes.values()]))

    @property
    def kT(self) -> Numbers:
        return reduce(np.maximum, (shape.kT for shape in self.shapes.values()))

    @property
    def displaced(self) -> Numbers:
        return sum(self.scales[n] * shape.displaced for n, shape in self.shapes.items())

    def bands(self, edges: Array) -> Array:
        terms = (self.scales[n] * shape.bands(edges) for n, shape in self.shapes.items())
        return reduce(np.add, terms)

    def density(self, energy: Numbers, point: Any = ...) -> Array:
        scales, shapes = self.scales, self.shapes.items()
        return reduce(np.add, (at(scales[n], point) * s.density(energy, point) for n, s in shapes))


@frozen
class Filtered:
    """A shape times a share. Like a table, it adds to the light of the surroundings."""

    shape: Shape = attrs.field(metadata={"batch": True})
    share: Share = attrs.field(metadata={"batch": True})

    displaced = 0.0

    @cached_property
    def rows(self) -> Array:
        own = self.share._rows()
        if not isinstance(self.share, Band) and len(own) > 1:
            own = fine_rows(Axis(own, False))
        rows = np.union1d(self.shape.rows, own)
        return rows[rows > 0]

    @property
    def kT(self) -> Numbers:
        return self.shape.kT

    def density(self, energy: Numbers, point: Any = ...) -> Array:
        share = self.share
        if point is not ...:
            share = flattened(share, batch_shape({"share": share}), point)
        return self.shape.density(energy, point) * share._between_rows(energy)

    def bands(self, edges: Array) -> Array:
        if edges.ndim == 1:
            return self.bands(edges[:, None])[..., 0]
        if isinstance(self.share, Band):
            return self._stepped(self.share, edges)
        # Only a single spectrum keeps its table, since a batch is copied into other shapes.
        cuts, above = self._table() if arrays(self) else self._kept_table
        inside = np.minimum(edges, HIGHEST_ENERGY)
        row = cuts.searchsorted(inside)
        above = above[:, row, np.arange(above.shape[-1])] + self._integrate(inside, cuts[row])
        return np.maximum(above[:, :-1] - above[:, 1:], 0)

    def _stepped(self, band: Band, edges: Array) -> Array:
        low, high = band.low.m, HIGHEST_ENERGY if band.high is None else band.high.m
        below, within, above = (
            self.shape.bands(np.minimum(np.maximum(edges, start), stop))
            for start, stop in ((0.0, low), (low, high), (high, HIGHEST_ENERGY))
        )
        return band.inside * within + band.outside * (below + above)

    def _table(self) -> tuple[Array, Array]:
        """Rows from zero to the highest energy, and the light above each: (2, row, point)."""
        cuts = np.union1d(np.minimum(self.rows, HIGHEST_ENERGY), [0, HIGHEST_ENERGY])
        between = self._integrate(cuts[:, None], np.append(cuts[1:], cuts[-1])[:, None])
        return cuts, np.cumsum(between[:, ::-1], axis=1)[:, ::-1]

    @cached_property
    def _kept_table(self) -> tuple[Array, Array]:
        return self._table()

    def _integrate(self, low: Array, high: Array) -> Array:
        """The shape's own light within a row, times the mean of the share under that light.

        That is exact wherever the share is constant, and so in a blackbody's endless tail.
        """
        pairs = np.stack([low, high], axis=1).reshape(-1, low.shape[-1])
        whole = self.shape.bands(pairs)[:, ::2]
        energy = np.maximum(low + (high - low) * NODES[:, None, None], 1e-30)
        photons = WEIGHTS[:, None, None] * np.maximum(self.shape.density(energy), 1e-200)
        share = self.share._between_rows(energy)
        means = [(w * share).sum(axis=0) / w.sum(axis=0) for w in (photons, photons * energy)]
        return whole * np.array(means)


def times(shape: Shape, share: Share) -> Shape:
    """`shape` times `share`. Bands come last, since they need no table for each point."""
    if not isinstance(share, Product):
        return Filtered(shape, share)
    return reduce(times, sorted((share.first, share.second), key=lambda s: type(s) is Band), shape)


def line_edges(shape: Shape) -> list[Numbers]:
    """The two ends of each line within `shape`."""
    if isinstance(shape, Sum):
        return [edge for term in shape.shapes.values() for edge in line_edges(term)]
    if isinstance(shape, Filtered):
        return line_edges(shape.shape)
    return [shape.low, shape.high] if isinstance(shape, Line) else []
