"""Optics that changes within a band, where the solver takes it as constant.

A coarse ruler finds the bands in which a share steps, or drifts further than a `Curve` does between
its own edges. Only there is the light resolved, to see how much of it was misassigned.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from pvsystem._audit.scrutiny.probes import Probe, Share
from pvsystem._audit.spectra import Spectra, energies
from pvsystem._bose import Array, occupation
from pvsystem._solver.transport.optics import Optics
from pvsystem._whole import most
from pvsystem.constants import BOLTZMANN

_NARROW = 0.02  # eV: a band that needs no probes
_FEW_BANDS = 32
_INSIDE = 1e-5  # eV from a band's end to its nearest probe
_SPACING = 0.01  # of the ruler in ln(1 + E/eV), which makes 25 meV at 1.5 eV
_WIDE_SPACING = 0.1
_INTRICATE = 12  # routes and absorptances
_TOP = 8.0  # eV, where the ruler ends
_FINER = 20  # times, for a closer look

_CONSTANT = 1e-3  # a change of a share that is none
_STEP = 0.45  # of a band's whole change, between two probes; a notch has two steps
_SMALLEST_STEP = 0.01
_DRIFT = 1e-3  # change × (width/energy)², which the bands of a Curve stay below
_FAINT = 1e-3  # of the part's light: a port with less counts as having this
_TOLERATED = 3e-3  # the share of the light that may be misassigned


class Ruler(NamedTuple):
    """Probe energies across the bands of a device. Each band has a run of them."""

    bands: Array
    starts: Array
    """Where each band's run starts."""
    energy: Array
    """Over (probe, 1, point)."""

    @classmethod
    def across(cls, edges: Array) -> "Callable[[float], Ruler]":
        """The ruler of each spacing, for `edges` over (edge, point)."""
        low = edges[:-1]
        high = np.minimum(edges[1:], np.maximum(low + 2, _TOP))
        width = high - low
        inset = np.where(wide := width > _NARROW, _INSIDE, width / 2)
        start, bands = np.log1p(low + inset), np.arange(len(low))
        span = np.maximum(np.log1p(high - inset) - start, 0)
        # A part may insist on meeting its narrow lines, so a few such bands stay, as their middles.
        if len(low) > _FEW_BANDS:
            bands = np.flatnonzero(wide.any(axis=1))
            start, span = start[bands], span[bands]
        longest = span.max(axis=1)

        def spaced(spacing: float) -> Ruler:
            counts = (longest / spacing).astype(int) + 4
            starts = counts.cumsum() - counts
            along = np.arange(starts[-1] + counts[-1]) - starts.repeat(counts)
            step = (span / (counts[:, None] - 1)).repeat(counts, axis=0)
            energy = np.expm1(start.repeat(counts, axis=0) + step * along[:, None])
            return cls(bands, starts, energy[:, None])

        return spaced


def spacing_for(optics: Optics) -> float:
    """That of the ruler for a part. It is wider for intricate optics, which is slow to ask."""
    shares = len(optics.specular) + sum(len(t.absorbs) for t in optics.transitions.values())
    return _SPACING if shares <= _INTRICATE else _WIDE_SPACING


def undeclared_edge(probe: Probe, ruler: Ruler) -> str | None:
    """Words on the band in which the part misassigns the most light, if that is much."""
    shares = probe.shares(**_slivers(ruler.energy))
    rows = list({id(s.values): s.values for s in shares if len(s.values) > 1}.values())
    if not rows:
        return None
    values = np.concatenate([row.reshape(len(row), -1) for row in rows], axis=1, dtype=float)
    if most(_steps(values, ruler)) <= _CONSTANT / _FINER:
        return None
    suspect = np.zeros((len(ruler.bands), len(probe.points)), bool)
    for row in rows:
        suspect |= _suspect(_steps(row.astype(float), ruler), ruler)
    for place in np.flatnonzero(suspect.any(axis=0)).tolist():
        if words := _closer_look(probe.at(place), ruler.bands[suspect[:, place]]):
            return words
    return None


def _steps(values: Array, ruler: Ruler) -> Array:
    """The change of `values` from each probe to the next in its band."""
    steps = np.abs(values[1:] - values[:-1])
    steps[ruler.starts[1:] - 1] = 0
    return steps


def _slivers(energy: Array) -> dict[str, Array]:
    return {"energy": energy, "low": energy - _INSIDE / 2, "high": energy + _INSIDE / 2}


def _suspect(steps: Array, ruler: Ruler) -> Array:
    """Over (band, point): whether these `steps` from probe to probe are more than a curve's."""
    steps, energy = steps.max(axis=1), ruler.energy[:, 0]
    change, largest = (f.reduceat(steps, ruler.starts) for f in (np.add, np.maximum))
    width = np.log(np.maximum.reduceat(energy, ruler.starts) / energy[ruler.starts])
    stepping = (largest > _STEP * change) & (largest > _SMALLEST_STEP)
    return stepping | ((change > _CONSTANT) & (change * width**2 > _DRIFT))


def _closer_look(probe: Probe, bands: Array) -> str | None:
    ledger, (point,) = probe.ledger, probe.points
    edges = ledger.light.edges[:, point]
    fine = Ruler.across(edges[:, None])(_SPACING / _FINER).energy.ravel()
    cuts = np.unique(np.concatenate([edges[:-1], fine, energies(ledger.light, point)]))
    energy = (cuts[1:] + cuts[:-1]) / 2
    band = np.minimum(edges.searchsorted(energy), len(edges) - 1) - 1
    looked, weights = np.isin(band, bands), _Weights(probe, energy, np.diff(cuts))
    slivers = _slivers(energy[looked, None, None])
    worst, words = _TOLERATED, None
    # The solver's own bands go first, so that one call gives what it took and what is true.
    for share in probe.shares(**{k: np.concatenate([probe.grid[k], slivers[k]]) for k in slivers}):
        if len(share.values) == 1:
            continue
        taken = share.values[band, :, 0].astype(float)
        true = taken.copy()
        true[looked] = share.values[len(edges) - 1 :, :, 0]
        for weight in weights.of(share, np.maximum(true, taken)):
            errors = np.abs(np.bincount(band, ((true - taken) * weight).sum(axis=1)))
            if errors.sum() > worst:
                worst, number = errors.sum(), int(errors.argmax())
                where = _place(edges, number, energy[band == number], true[band == number])
                words = (
                    f"{share.hook}() {where}{ledger.graph.where(point)}, so {100 * worst:.3g} % of "
                    "its light is misassigned. List every photon energy at which its optics "
                    "changes in edges(), or declare it with pv.photon_energy(); a smooth "
                    "dependence needs many"
                )
    return words


def _place(edges: Array, band: int, energy: Array, values: Array) -> str:
    steps = np.abs(np.diff(values, axis=0)).max(axis=1)
    at = steps.argmax()
    sharp = steps[at] > _STEP * steps.sum()
    how = f"steps near {energy[at : at + 2].mean():.3g} eV," if sharp else "changes"
    end = "upwards" if band == len(edges) - 2 else f"to {edges[band + 1]:.4g} eV"
    return f"{how} within the band from {edges[band]:.4g} eV {end}, which is taken as constant"


class _Weights:
    """How a part's light is spread over (energy, zone)."""

    def __init__(self, probe: Probe, energy: Array, width: Array) -> None:
        ledger, (point,), index = probe.ledger, probe.points, probe.index
        transport, spectra = ledger.transport, Spectra(ledger.light, energy, point)
        self._x = energy[:, None] / (BOLTZMANN * ledger.temperature[index, point])
        self._modes, self._photons = {}, {}
        own = np.abs(occupation(self._x) - spectra.ambient[:, None])
        for port in transport.optics[index].ports:
            etendue = ledger.light.etendue[transport.flow[index, port], :, point]
            arriving = spectra.occupation(transport.arriving((index, port))) - spectra.ambient
            self._modes[port] = (energy**2 * width)[:, None] * etendue
            self._photons[port] = self._modes[port] * (np.abs(arriving.T) + own)
        self._floor = _FAINT * sum(photons.sum() for photons in self._photons.values())

    def of(self, share: Share, values: Array) -> Iterator[Array]:
        """Each kind of light that a `share` of these `values` acts on, as parts of its whole."""
        for port in share.ports:
            yield self._photons[port] / (self._photons[port].sum() + self._floor)
            if share.glows:  # which sets the voltage, however faint it is beside the sun
                onset = self._x[values.any(axis=1).argmax()]
                glow = self._modes[port] * np.exp(np.minimum(onset - self._x, 0))
                yield glow / (glow * values).sum()
