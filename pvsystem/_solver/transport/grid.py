"""The bands of photon energy and zones of étendue that one device needs."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from pvsystem._bose import HIGHEST_ENERGY, Array, Numbers, thermal_spectrum
from pvsystem._contract import Beam, Modes, Spectrum
from pvsystem._errors import InputError
from pvsystem._solver.wiring.graph import Graph
from pvsystem._whole import anywhere
from pvsystem.constants import BOLTZMANN

_SLIVER = 1e-12  # break points closer than this, relatively, differ by rounding alone


class Grid:
    """Break points in photon energy and étendue, between which all optics is constant."""

    def __init__(self, graph: Graph) -> None:
        self.beams: dict[int, Sequence[Beam]] = {}
        edges: list[Numbers] = [HIGHEST_ENERGY]
        cones = [aperture.etendue for aperture in graph.apertures.values()]
        for index in graph.order:
            part, entrance = graph.parts[index], graph.entrance(index)
            with graph.blaming(index):
                self.beams[index] = _checked_beams(part.beams())
                edges += _checked(part.edges(), "edges", graph.size)
                cones += _checked(part.cones(entrance), "cones", graph.size)
            for beam in self.beams[index]:
                cones += entrance.ring(beam.half_angle, beam.incidence)
                edges += beam.spectrum.edges()
        self.edges = _break_points(edges, graph.size)
        zones = _break_points(cones, graph.size)
        middle, width = (zones[:-1] + zones[1:]) / 2, zones[1:] - zones[:-1]
        self._zones = middle, width
        self.twinned = any(beam.spread for beams in self.beams.values() for beam in beams)
        """Whether each zone comes as two equal halves, for the beams that fill it unevenly."""
        if self.twinned:
            self._zones = middle.repeat(2, axis=0), width.repeat(2, axis=0) / 2
        self.shape = (len(self.edges) - 1, len(self._zones[0]), graph.size)
        self.ambient = thermal_spectrum(self.edges, BOLTZMANN * graph.ambient)
        """Photon current and power of the surroundings per unit étendue: (2, band, point)."""
        self._graph = graph
        low, high = self.edges[:-1, None], self.edges[1:, None]
        self._bands = np.minimum((low + high) / 2, low + 1), low, high
        self.points = max(self.edges.shape[1], zones.shape[1])
        """How many different grids there are in the batch: one, or one for each point."""

    def modes(self, index: int, full: bool = False) -> Modes:
        """The grid as one part sees it; if `full`, with an entry for each point in every array."""
        graph, ports = self._graph, self._graph.light_ports[index]
        apertures = {port: graph.apertures[index, port] for port in ports}
        wired = frozenset(port for port in ports if (index, port) in graph.netlist.partner)
        bands, zones = (
            [np.broadcast_to(a, (*a.shape[:-1], graph.size)) for a in arrays] if full else arrays
            for arrays in (self._bands, self._zones)
        )
        return Modes(*bands, graph.ambient, *zones, apertures, wired)  # type: ignore[call-arg]

    def uneven(self, share: Numbers, spread: Numbers) -> Array:
        """Shares for the two halves of each zone that have its mean `share`, and its `spread`.

        Which half is the fuller alternates from band to band, so that it favours no direction.
        """
        bands, zones, _ = self.shape
        share, spread, _ = np.broadcast_arrays(share, spread, np.empty((bands, zones, 1)))
        mean, apart = (share[:, ::2] + share[:, 1::2]) / 2, (share[:, ::2] - share[:, 1::2]) / 2
        whole = np.sqrt((spread[:, ::2] ** 2 + spread[:, 1::2] ** 2) / 2 + apart**2)
        whole = np.minimum(whole, np.minimum(mean, np.abs(1 - mean)))
        sign = (-1.0) ** np.add.outer(np.arange(bands), np.arange(zones))[..., None]
        return mean.repeat(2, axis=1) + sign * whole.repeat(2, axis=1)


def _checked(values: Sequence[Numbers], method: str, size: int) -> list[Numbers]:
    for value in values:
        if isinstance(value, float) and 0 <= value < np.inf:
            continue
        fits = isinstance(value, float | int | np.ndarray | np.number)
        fits = fits and np.ndim(value) <= 2 and np.shape(value)[-1:] in ((), (1,), (size,))
        if not (fits and np.all((value >= 0) & (value < np.inf))):
            raise InputError(
                f"{method}() must list plain numbers, finite and not negative, such as "
                f"self.bandgap.m, but lists {value!r}"
            )
    return list(values)


def _checked_beams(beams: Sequence[Beam]) -> Sequence[Beam]:
    if not (isinstance(beams, Sequence) and all(isinstance(beam, Beam) for beam in beams)):
        raise InputError(f"beams() must return a list, as in [Beam(spectrum)], but gives {beams!r}")
    for beam in beams:
        if not isinstance(beam.spectrum, Spectrum):
            raise InputError(f"a Beam's spectrum must be a Spectrum, but is {beam.spectrum!r}")
        if _least_angle(beam.half_angle, "half_angle") == 0:
            raise InputError("a Beam's half_angle must be above 0, since light needs étendue")
        _least_angle(beam.incidence, "incidence")
    return beams


def _least_angle(angle: Numbers, name: str) -> float:
    least = most = np.nan
    if isinstance(angle, float | int | np.number):
        least = most = float(angle)
    elif isinstance(angle, np.ndarray):
        least, most = angle.min(), angle.max()
    if not 0 <= least <= most <= 90:
        raise InputError(
            f"a Beam's {name} must be a plain number of degrees up to 90, but is {angle!r}"
        )
    return least


def _break_points(values: list[Numbers], size: int) -> Array:
    """Zero and `values` in order, (count, point or 1), without needless repeats."""
    fixed = {0.0}
    varying = {}
    for value in values:
        if not isinstance(value, np.ndarray):
            fixed.add(float(value))
        elif value.shape[-1:] in ((), (1,)):
            fixed.update(value.ravel().tolist())
        else:
            varying[id(value)] = value.reshape(-1, size)
    listed = sorted(fixed)
    points = np.array(listed)[:, None]
    if varying:
        points = np.sort(np.concatenate([points.repeat(size, axis=1), *varying.values()]), axis=0)
    elif all(high - low > _SLIVER * high for low, high in pairwise(listed)):
        return points
    repeated = points[1:] - points[:-1] <= _SLIVER * points[1:]
    if not anywhere(repeated):
        return points
    points[1:][repeated] = 0
    return np.maximum.accumulate(points)[np.append(True, ~repeated.all(axis=1))]
