"""What one part emits, as a function of the solver's coordinates.

A chemical potential μ may come closer to its *ceiling*, the lowest photon energy that it drives,
than a float can resolve. Its coordinate is therefore x = ln y, with
y = −ln(1 − exp((μ − ceiling)/kT)). In dim light x is (μ − ceiling)/kT. At any brightness the
emission is nearly proportional to y, and every real x is a valid state.

A transition that several reservoirs drive together has a ceiling of its own. So it gets a *joint*
potential with its own coordinate, and an equation that ties this to the reservoirs' potentials.
"""

from typing import NamedTuple

import numpy as np

from pvsystem._bose import (
    HIGHEST_ENERGY,
    MODE_CURRENT,
    Array,
    Numbers,
    hot_bands,
    li1,
    narrow_bands,
    tails,
)
from pvsystem._errors import InputError, choices
from pvsystem._solver.indices import run_of
from pvsystem._solver.transport.weights import AMBIENT, Transport
from pvsystem._whole import least, most
from pvsystem.constants import BOLTZMANN, CHARGE

_UNUSED = 1e3  # eV; where a line lies at the points that do not have it
_DILUTE = 40.0  # beyond (E − μ)/kT = 40, Bose's and Boltzmann's factors agree to rounding
_DIM = -7.0  # below this coordinate, two terms of the series of Li₁ are exact to rounding
_DENSE = 600.0  # beyond y = 600 the distance exp(−y) would underflow
_NARROW = 0.02  # of kT; a narrower band would lose digits as a difference of two tails
_SAME = 4e-12  # energies this close, relatively, differ by rounding alone
_FEW_LINES = 8  # with no more, sharing their edges saves less than finding out costs
_LOG_DENSE = np.log(_DENSE)


class Levels(NamedTuple):
    """The chemical potentials of a part, and how bright they make each line."""

    potentials: Array
    """For each coordinate, in eV."""
    distance: Array
    """From each line's chemical potential up to its lower edge, in eV."""
    gain: Array | None
    """A factor on each line's Bose distribution."""
    condensed: Array | None
    """The part of y that `distance` is too coarse to show: photons exactly at the edge."""


class Glow:
    """The emission of one part, as *lines*: the pairs of a transition and a band it glows in.

    Arrays over lines have the axes (line, sample, point).
    """

    def __init__(self, transport: Transport, index: int, reservoirs: list[str]) -> None:
        optics, edges = transport.optics[index], transport.grid.edges
        self.reservoirs = reservoirs
        self.lines: dict[str, slice] = {}
        bands: list[int] = []
        emitters, active = [], []
        for name in optics.transitions:
            if (emitter := transport.emitter[index, name]) != AMBIENT:
                glows = (optics.emission[name] > 0) & (edges[1:] > edges[:-1])
                (used,) = np.nonzero(glows.any(axis=1))
                self.lines[name] = slice(len(bands), len(bands) + len(used))
                emitters += [emitter] * len(used)
                bands += used.tolist()
                active.append(glows[used, None])
        self.emitters, self.bands = np.array(emitters, int), np.array(bands, int)
        glowing = np.concatenate(active or [np.zeros((0, 1, 1), bool)])
        self.low = np.where(glowing, edges[:-1, None].take(self.bands, 0), _UNUSED)
        high = np.where(glowing, edges[1:, None].take(self.bands, 0), HIGHEST_ENERGY)

        counts = np.zeros((len(reservoirs), *self.low.shape))
        self._dilute: Array | None = None
        self._gain: Array | None = None
        for name, lines in self.lines.items():
            for reservoir, count in optics.transitions[name].carriers.items():
                varies = getattr(count, "ndim", 0) == 3 and len(count) > 1
                counts[reservoirs.index(reservoir), lines] = (
                    count[self.bands[lines]] if varies else count
                )
            self._note_departures(transport, index, name)
        self.joints: list[Array] = []
        """For each joint potential, the shares of the reservoirs' potentials that make it up."""
        self._owner = self._find_owners(counts, glowing)
        self._multiple = counts.sum(axis=0) * glowing
        self.coordinates = len(reservoirs) + len(self.joints)
        self._find_ceilings(edges[-2] + 1)
        self._find_upper_edges(high)

    def equilibrium(self, kT: Numbers) -> Array:
        """The coordinates at which every chemical potential is zero."""
        z = self.ceilings / kT
        dilute = np.minimum(z, _DILUTE)
        x = np.log(li1(dilute)) + (dilute - z)
        return x if self._unbounded is None else np.where(self._unbounded, -z, x)

    def levels(self, coordinates: Array, kT: Numbers) -> Levels:
        """The chemical potentials at the given coordinates.

        A line's distance is its `margin`, what remains with its potential at the ceiling, plus
        what staying below adds. Where the margin is zero no digit is lost.
        """
        if not self.coordinates:
            return self._diluted(Levels(coordinates, self.low, self._gain, None), kT)
        dilute, brightest = np.maximum(coordinates, -_DILUTE), most(coordinates)
        y = np.exp(dilute)
        if brightest < _DIM:
            below = kT * (y * (0.5 - y / 24) - coordinates)
        else:
            below = kT * (li1(np.minimum(y, _DENSE)) + (dilute - coordinates))
        if self._unbounded is not None:
            below = np.where(self._unbounded, -kT * coordinates, below)
        owner = self._owner if self.coordinates > 1 else slice(None)
        condensed = None
        if brightest > _LOG_DENSE:
            condensed = np.maximum(y[owner] - _DENSE, 0) * self._at_ceiling
        distance = self._margin + self._multiple * below[owner]
        return self._diluted(Levels(self.ceilings - below, distance, self._gain, condensed), kT)

    def thermal(self, kT: Numbers) -> Levels:
        """The levels with every chemical potential at zero."""
        return self._diluted(Levels(np.empty(0), self.low, self._gain, None), kT)

    def ties(self, coordinates: Array, kT: Numbers) -> list[Array]:
        """For each joint potential, a number that vanishes when it is its reservoirs' sum.

        The two sides are sums of distances below ceilings. They are compared in the measure of
        the coordinates, which resolves distances too small for a float.
        """
        y = np.exp(np.maximum(coordinates, -_DILUTE))
        below = li1(np.minimum(y, _DILUTE)) + np.maximum(-_DILUTE - coordinates, 0)
        logarithms = np.log(below) - np.maximum(y - _DILUTE, 0)
        count, ties = len(self.reservoirs), []
        for joint, shares in enumerate(self.joints, count):
            ceiling = self.ceilings[joint]
            surplus = ceiling - (shares * self.ceilings[:count]).sum(axis=0)
            surplus = surplus * (np.abs(surplus) > _SAME * ceiling) / kT
            if self._unbounded is not None and self._unbounded[[*range(count), joint]].any():
                potentials = self.levels(coordinates, kT).potentials / kT
                ties.append((shares * potentials[:count]).sum(axis=0) - potentials[joint])
                continue
            own = np.logaddexp(logarithms[joint], np.log(np.maximum(-surplus, 0)))
            summed = np.logaddexp.reduce(logarithms[:count] + np.log(shares), axis=0)
            summed = np.logaddexp(summed, np.log(np.maximum(surplus, 0)))
            ties.append(_measure(own) - _measure(summed))
        return ties

    def radiance(self, levels: Levels, kT: Numbers, power: bool) -> Array:
        """Photon current, and power if asked for, of each line per unit étendue."""
        distance, count = levels.distance, len(self.low)
        if len(self._edges) > count:
            distance = np.concatenate([distance, distance[self._last] + self._width[self._last]])
        above = tails(self._edges, distance / kT, kT, power)
        radiance = above[:, :count]
        if len(self._bounded):
            radiance[:, self._lower] -= above[:, self._upper]
            hottest = kT if type(kT) is float else most(kT)
            if self._least_width < (narrow := _NARROW * hottest):
                lines = self._bounded[self._narrowest < narrow]
                self._mend_narrow(radiance, lines, levels.distance, kT)
            if self._least_top < hottest / 2:
                lines = self._bounded[self._lowest_top < hottest / 2]
                self._mend_hot(radiance, lines, levels.distance, kT)
        if levels.condensed is not None:
            spike = MODE_CURRENT * kT * self.low**2 * levels.condensed
            radiance += np.array([spike, spike * self.low])[: 1 + power]
        return radiance if levels.gain is None else radiance * levels.gain

    def lines_of(self, transition: str) -> slice:
        """The lines of one transition."""
        if transition not in self.lines:
            valid = choices(transition, self.lines)
            raise InputError(f"there is no glowing transition {transition!r}; {valid}")
        return self.lines[transition]

    def _diluted(self, levels: Levels, kT: Numbers) -> Levels:
        """`levels` with each dilute line at a fixed distance, and its brightness in its gain.

        A line that absorbs keeps the shape that it has in equilibrium. One that does not has no
        stimulated emission even there.
        """
        if self._dilute is None:
            return levels
        fixed = np.minimum(np.where(self._absorbs, self.low, np.inf), _DILUTE * kT)
        gain = np.exp(np.where(self._dilute, (fixed - levels.distance) / kT, 0))
        return levels._replace(
            distance=np.where(self._dilute, fixed, levels.distance),
            gain=gain if levels.gain is None else gain * levels.gain,
        )

    def _find_upper_edges(self, high: Array) -> None:
        """Which tail to take off each line that ends. One that the next line continues at the
        same potential uses that line's tail; the `last` of such a run needs one of its own."""
        ends = np.asarray((high < HIGHEST_ENERGY).any(axis=(1, 2)))
        self._bounded = last = ends.nonzero()[0]
        self._edges, self._width, count = self.low, high - self.low, len(high)
        if not len(self._bounded):
            return
        continued = np.zeros(count, bool)
        if self._dilute is None and count > _FEW_LINES:
            alike = (high[:-1] == self.low[1:]) & (self._multiple[:-1] == self._multiple[1:])
            continued[:-1] = alike.all(axis=(1, 2)) & (self._owner[:-1] == self._owner[1:])
            last = (ends & ~continued).nonzero()[0]
        upper = np.arange(1, count + 1)
        upper[last] = count + np.arange(len(last))
        self._lower, self._upper, self._last = map(run_of, (self._bounded, upper[ends], last))
        self._edges = np.concatenate([self.low, high[last]])
        self._narrowest = self._width[self._bounded].min(axis=(1, 2))
        self._least_width = float(self._narrowest.min())
        self._lowest_top = high[self._bounded].min(axis=(1, 2))
        self._least_top = float(self._lowest_top.min())

    def _mend_narrow(self, radiance: Array, lines: Array, distance: Array, kT: Numbers) -> None:
        width, distance = self._width[lines], distance[lines]
        direct = narrow_bands(self.low[lines], width, distance / kT, kT)[: len(radiance)]
        narrow = width < _NARROW * np.minimum(distance, kT)
        radiance[:, lines] = np.where(narrow, direct, radiance[:, lines])

    def _mend_hot(self, radiance: Array, lines: Array, distance: Array, kT: Numbers) -> None:
        low, width, whole = self.low[lines], self._width[lines], radiance[:, lines]
        direct = hot_bands(low, width, np.broadcast_to(distance[lines], whole.shape[1:]), kT)
        radiance[:, lines] = np.where(low + width < kT / 2, direct[: len(whole)], whole)

    def _note_departures(self, transport: Transport, index: int, name: str) -> None:
        """Note how the glow of one transition departs from a plain Bose distribution."""
        optics, lines = transport.optics[index], self.lines[name]
        transition = optics.transitions[name]
        if transition.dilute:
            if self._dilute is None:
                self._dilute, self._absorbs = np.zeros((2, len(self.low), 1, 1), bool)
            self._dilute[lines], self._absorbs[lines] = True, bool(transition.absorbs)
        if transition.gain is not None:
            if self._gain is None:
                self._gain = np.ones((len(self.low), 1, transport.graph.size))
            etendue = transport.collect(index, dict.fromkeys(optics.ports, 1.0))
            photons = etendue[: len(transport.fixed)] * transport.fixed[:, 0] / CHARGE
            arriving = photons.sum(axis=0)[:, None]
            full = (*arriving.shape[:2], transport.graph.size)
            self._gain[lines] = transition.gain(np.broadcast_to(arriving, full))

    def _find_owners(self, counts: Array, glowing: Array) -> Array:
        """The coordinate that drives each line. Lines with like shares have one joint potential."""
        if len(counts) < 2:
            return np.zeros(len(self.low), int)
        driven = ((counts > 0) & glowing).any(axis=(2, 3))
        owner, waiting = driven.argmax(axis=0), driven.sum(axis=0) > 1
        total = counts.sum(axis=0)
        shares = np.where(total > 0, counts, 1) / np.where(total > 0, total, len(counts))
        while waiting.any():
            self.joints.append(shares[:, waiting.argmax()])
            alike = (np.abs(shares - self.joints[-1][:, None]) < _SAME).all(axis=(0, 2, 3))
            owner[waiting & alike] = len(counts) + len(self.joints) - 1
            waiting &= ~alike
        return owner

    def _find_ceilings(self, beyond: Array) -> None:
        """Each coordinate's ceiling. One that has none is counted from its lowest dilute line,
        or from `beyond` the device's edges."""
        driven = self._multiple > 0
        limits = np.where(driven, self.low / np.maximum(self._multiple, 1e-300), np.inf)
        binding = limits if self._dilute is None else np.where(self._dilute, np.inf, limits)
        self.ceilings = np.empty((self.coordinates, *limits.shape[1:]))
        for k in range(self.coordinates):
            self.ceilings[k] = binding[self._owner == k].min(axis=0, initial=np.inf)
        if not least(limits) > BOLTZMANN * 1e-3:
            owner = self._owner[limits.min(axis=(1, 2)).argmin()]
            raise InputError(
                f"a transition makes {[*self.reservoirs[owner:], 'carriers'][0]!r} from photons of "
                "no energy: let its absorptance be zero below some threshold"
            )
        unbounded = self.ceilings == np.inf
        some = unbounded.any(axis=(1, 2)).nonzero()[0].tolist()
        self._unbounded = unbounded if some else None
        for k in some:
            lowest = limits[self._owner == k].min(axis=0, initial=np.inf)
            origin = np.where(lowest < np.inf, lowest, beyond)
            self.ceilings[k] = np.where(unbounded[k], origin, self.ceilings[k])
        if self.coordinates:
            margin = self.low - self._multiple * self.ceilings[self._owner]
            self._margin = margin * (np.abs(margin) > _SAME * self.low)
            self._at_ceiling = (self._margin == 0) & (binding < np.inf)


def _measure(logarithm: Array) -> Array:
    """ln(exp(d) − 1) from ln d: d itself far from a ceiling, and −y close to it."""
    distance = np.exp(np.maximum(logarithm, -_DILUTE))
    return distance - li1(distance) + np.minimum(logarithm + _DILUTE, 0)
