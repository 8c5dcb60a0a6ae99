"""The entropy that each flow carries: the one integral that has no closed form.

Entropy is not additive for light that shares modes, so occupations are added first. Modes that
hold the same mixture are integrated once, so whatever a part merely passes on cancels exactly.
All points of a batch are taken together, in two ways:

- Glows and blackbodies are smooth. They take a few dozen nodes, on a *ladder* of panels that
  widen from the band's lower edge, where a glow is steepest.
- A source's table has a kink at each row. It takes two nodes between each pair of rows, on a
  *mesh* that all points share. Where no glow mixes in, points share the values on it too.
"""

from typing import Any

import numpy as np

from pvsystem._audit.light import Light
from pvsystem._audit.mesh import BLOCK, PER_MODE, Mesh
from pvsystem._audit.mixtures import Mixtures, slots
from pvsystem._bose import Array, entropy_per_mode
from pvsystem._light.shapes import NODES, WEIGHTS, at
from pvsystem._whole import anywhere
from pvsystem.constants import BOLTZMANN

REACH = 45.0
"""In kT above an edge, where a glow has died away."""

ROUNDING = 1e-13
"""Of the entropy that a part's modes carry: a difference that is none."""

_PANEL = 0.4  # as wide as this, a panel's four points do as well as the mesh's two
_CLOSEST = 1e-5  # of kT; a glow's peak that is narrower carries no entropy to speak of


def entropy_flows(light: Light) -> Array:
    """The net entropy of every flow in W/K: (flow, band, point)."""
    (flows, _, points), bands = light.etendue.shape, len(light.edges) - 1
    lit = light.transport.weights.values[:, 1:].any(axis=(1, 4))
    if anywhere(light.surplus):
        lit |= light.surplus.any(axis=3)
    flow, band, zone = (lit & (light.etendue.max(axis=2) > 0)[:, None]).nonzero()
    if not len(flow):
        return np.zeros((flows, bands, points))
    weights, emitters = slots(light, flow, band, zone)
    present = weights.any(axis=2)
    first, same_as = _distinct(
        weights, emitters * present + band[:, None] * light.transport.emitters
    )
    real = (light.edges[1:] > light.edges[:-1])[band[first]] & weights[first].any(axis=1)
    number, point = real.nonzero()
    mode = first[number]
    filling = weights[mode, :, point % weights.shape[2]].T, emitters[mode].T
    per_etendue = np.zeros(real.shape)
    per_etendue[real] = _integrals(light, Mixtures.of(light, *filling, band[mode], point))
    terms = per_etendue[same_as] * light.etendue[flow, zone]
    places = (flow * bands + band)[:, None] * points + np.arange(points)
    sums = np.bincount(places.ravel(), terms.ravel(), flows * bands * points)
    return sums.reshape(flows, bands, points)


def carried_off(flows: Array, intake: Array) -> Array:
    """The entropy that leaves each part with its light, net, given its `intake` of those `flows`.

    Each band is netted on its own. The light that is trapped in one may be so bright that a
    difference of whole flows would hold nothing but its rounding.
    """
    table = flows.reshape(len(flows), -1)
    net = -intake @ table
    net *= np.abs(net) > ROUNDING * (np.abs(intake) @ np.abs(table))
    return net.reshape(len(intake), *flows.shape[1:]).sum(axis=1)


def first_rung(low: Array, distance: Array, coldest: Array) -> Array:
    """The finest detail at a band's edge: the peak of a glow near its ceiling, or else kT."""
    finest = np.minimum(np.maximum(distance, _CLOSEST * coldest), np.maximum(low, coldest / 10))
    return np.minimum(finest, coldest / 2)


def ragged(counts: Array) -> tuple[Array, Array]:
    """For `counts` items in each group: the group of each item, and its place within that."""
    group = np.arange(len(counts)).repeat(counts)
    return group, np.arange(len(group)) - (counts.cumsum() - counts)[group]


def _integrals(light: Light, mixtures: Mixtures) -> Array:
    """The net entropy of each mixture, per unit étendue."""
    shapes: Any = tuple(source.beam.spectrum._shape for source in light.transport.beams)
    glowing = mixtures.glows != 0
    thermal = np.where(glowing, mixtures.glow_kT, mixtures.kT)
    hottest, coldest = thermal.max(axis=0, initial=0), thermal.min(axis=0, initial=np.inf)
    distance = mixtures.distance.min(axis=0, where=glowing, initial=np.inf)
    smooth, kinked = glowing.any(axis=0) | (mixtures.ambient != 1), np.zeros(len(distance), bool)
    for shape, lit in zip(shapes, mixtures.beams != 0, strict=True):
        if len(shape.rows):
            kinked |= lit
        if anywhere(shape.kT):
            kT = np.where(lit, at(shape.kT, mixtures.point), mixtures.kT)
            smooth |= lit
            hottest, coldest = np.maximum(hottest, kT), np.minimum(coldest, kT)
    hottest = np.maximum(hottest, mixtures.kT)
    rung = first_rung(mixtures.low, distance, np.minimum(coldest, mixtures.kT))
    start, stop = mixtures.low, np.minimum(mixtures.low + REACH * hottest, mixtures.high)
    everyone = np.arange(len(start))
    if not anywhere(kinked):
        return _on_panels(light, mixtures, *_ladder(mixtures.low, rung, everyone, start, stop))

    mesh = Mesh.of(shapes, BOLTZMANN * light.transport.graph.ambient)
    cuts = mesh.cuts
    start = np.where(smooth, start, np.maximum(start, cuts[0]))
    stop = np.where(kinked, np.minimum(np.maximum(stop * smooth, cuts[-1]), mixtures.high), stop)
    first = np.where(smooth, mesh.fine_for.searchsorted(start), cuts.searchsorted(start))
    last = cuts.searchsorted(stop, "right") - 1
    meshed = (kinked & (last > first)).nonzero()[0]
    first, last = first[meshed], last[meshed]
    # The ladder takes what lies below the mesh and what lies above it.
    below = stop.copy()
    below[meshed] = cuts[first]
    owner = np.concatenate([everyone, meshed])
    ends = np.concatenate([start, cuts[last]]), np.concatenate([below, stop[meshed]])
    panels = _split(cuts, kinked, *_ladder(mixtures.low, rung, owner, *ends))
    integrals = _on_panels(light, mixtures, *panels)
    if len(meshed):
        integrals[meshed] += mesh.integrals(
            mixtures, meshed, ~smooth[meshed], np.array([first, last]).T
        )
    return integrals


def _ladder(
    edges: Array, rungs: Array, owner: Array, start: Array, stop: Array
) -> tuple[Array, Array, Array]:
    """Panels from `start` to `stop`, even in arsinh((E − edge)/rung): their owners and ends."""
    edge, rung = edges[owner], rungs[owner]
    low, high = np.arcsinh((np.array([start, stop]) - edge) / rung)
    counts = np.ceil(np.maximum(high - low, 0) / _PANEL).astype(int)
    span, place = ragged(counts)
    steps = (high - low)[span] / counts[span] * np.array([place, place + 1])
    lower, upper = edge[span] + rung[span] * np.sinh(low[span] + steps)
    return owner[span], lower, upper


def _split(
    cuts: Array, kinked: Array, owner: Array, low: Array, high: Array
) -> tuple[Array, Array, Array]:
    """The same panels, with those of `kinked` mixtures cut at the rows that lie within them."""
    first = cuts.searchsorted(low * (1 + 1e-14), "right")
    inside = np.maximum(cuts.searchsorted(high * (1 - 1e-14)) - first, 0) * kinked[owner]
    if not anywhere(inside):
        return owner, low, high
    panel, place = ragged(inside + 1)
    row = first[panel] + place
    lower = np.where(place == 0, low[panel], cuts.take(row - 1, mode="clip"))
    upper = np.where(place == inside[panel], high[panel], cuts.take(row, mode="clip"))
    return owner[panel], lower, upper


def _on_panels(light: Light, mixtures: Mixtures, owner: Array, low: Array, high: Array) -> Array:
    sums, count = np.empty(len(owner)), BLOCK // len(NODES)
    for block in (slice(start, start + count) for start in range(0, len(owner), count)):
        width = high[block] - low[block]
        energy = low[block] + width * NODES[:, None]
        filled, ambient = mixtures.take(owner[block]).evaluate(light, energy)
        excess = np.subtract(*entropy_per_mode(np.array([filled, ambient])))
        sums[block] = WEIGHTS @ (excess * energy * energy) * width
    return PER_MODE * np.bincount(owner, sums, len(mixtures.low))


def _distinct(*keys: Array) -> tuple[Array, Array]:
    """The first of each set of items with equal `keys`, and for each item the number of its set."""
    numbers: dict[bytes, int] = {}
    table = np.concatenate([key.reshape(len(key), -1) for key in keys], axis=1)
    rows = np.ascontiguousarray(table).view(f"V{table[0].nbytes}").ravel().tolist()
    sets = [numbers.setdefault(row, item) for item, row in enumerate(rows)]
    first = np.array(list(numbers.values()))
    return first, first.searchsorted(sets)
