"""The absorption edge of a measured EQE: its gap, its tail, and what to trust of it.

Emission weights the EQE with exp(−E/kT), so it comes from the faintest rows of a measurement.
Those are judged here by the radiative dark current that they give at room temperature.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from pvsystem._components.measured.tail import (
    FEWEST_ROWS,
    ROOM_KT,
    Signal,
    Tail,
    continued,
    find_signal,
    fit_tail,
    fit_urbach,
)
from pvsystem._contract import Array, InputError, quantity
from pvsystem._light.curve import Curve

FAINTEST = 1e-12
"""Of the peak: a smaller EQE would be lost in the rounding of the light that passes."""

_TOLERATED = 1.1  # a factor on the dark current, which is 2.5 mV of Voc
_COARSE = 0.005  # V that may hang on the shape of the EQE between its rows
_TAIL_TOP = 0.2  # of the peak


class Table(NamedTuple):
    """An EQE against rising photon energy in eV."""

    energy: Array
    eqe: Array

    def glow(self) -> Array:
        """The photons that each row emits per eV at room temperature, as shares of them all."""
        with np.errstate(divide="ignore"):
            return np.exp(np.log(self.eqe * self.energy**2) - self.energy / ROOM_KT - self.dark())

    def dark(self) -> float:
        """ln ∫ EQE E² exp(−E/kT) dE, for rows much closer than kT."""
        middle, mean = ((column[1:] + column[:-1]) / 2 for column in self)
        weights = mean * middle**2 * np.diff(self.energy)
        return float(special.logsumexp(-middle / ROOM_KT, b=weights))


class Edge(NamedTuple):
    """What a cell takes from a measured EQE."""

    eqe: Curve
    gap: float
    tail: Tail | None
    doubts: list[str]


def analyse(curve: Curve, method: str | tuple[float, float]) -> Edge:
    """The edge of `curve`. `method` is one of the words for a `tail`, or the range to fit."""
    rows, measured = Table(curve.energy.m, curve.values), _resampled(curve)
    gap = _photovoltaic_gap(measured)
    signal, tail = _signal_and_tail(rows, gap, method)
    doubts = []
    if method in ("auto", "measured"):
        # Clean data is continued only where that is safe, and a floor only where it converges.
        if tail is not None and not (tail.converges and (signal.has_floor or not tail.bend)):
            tail = None
        used = _repaired(rows, measured, signal, tail)
        if flaw := _flaw(rows, measured, used, signal, tail):
            remedy = "The radiative Voc rests on that"
            doubts.append(f"{flaw}. {_remedy(tail, signal) if method == 'auto' else remedy}")
        if method == "measured" or not (flaw or signal.has_floor):
            used, tail = measured, None
    elif tail is None:
        shape, rises = (
            ("Gaussian", "rises ever less") if method == "gaussian" else ("Urbach", "rises")
        )
        raise InputError(
            f"no {shape} tail can be fitted: that takes {FEWEST_ROWS} rows or more in which the "
            f"EQE is above zero and {rises}. Give a range for an Urbach tail, as in "
            'tail=("1.50 eV", "1.58 eV"), or use tail="measured"'
        )
    elif tail.bend or tail.energy < ROOM_KT:
        used = _repaired(rows, measured, signal, tail)
        if _is_cut_short(_resolved(used)):
            doubts.append(_too_slow(_resolved(used)))
    else:
        used = _repaired(rows, measured, signal, None)
        doubts.append(_too_slow(used))

    used = _resolved(used)
    if not doubts and (shift := _gain_if_exponential(rows, used)) > _COARSE:
        doubts.append(
            "its rows are too far apart at the edge. It is linear between them; if it is "
            f"exponential, the radiative Voc is {1e3 * shift:.0f} mV higher"
        )
    return Edge(Curve(quantity(used.energy, "eV"), used.eqe, measures="eqe"), gap, tail, doubts)


def _resampled(curve: Curve) -> Table:
    """The curve on its own rows and on more, between which it is as good as linear in energy."""
    rows = curve.energy.m
    low = max(rows[0], rows[-1] * 1e-3)
    energy = np.geomspace(low, rows[-1], int(np.log(rows[-1] / low) / 1e-3) + 2)
    after = rows.searchsorted(energy).clip(1, len(rows) - 1)
    apart = np.minimum(rows[after] - energy, energy - rows[after - 1]) > 1e-6
    energy = np.union1d(rows, energy[apart])
    return Table(energy, curve._between_rows(energy))


def _photovoltaic_gap(table: Table) -> float:
    """The mean of E under dEQE/dE, over the part of the edge that is at least half as steep as
    its steepest point. Slopes are taken over 10 meV, so that noise in dense rows averages out."""
    half = table.energy[np.argmax(table.eqe >= table.eqe.max() / 2)]
    energy = half + 1e-4 * np.arange(-5000, 1500)
    above, below = (np.interp(energy + shift, *table, 0.0, 0.0) for shift in (0.005, -0.005))
    slope = np.convolve(above - below, np.ones(51), "same")
    peak, gentle = slope.argmax(), np.flatnonzero(slope < slope.max() / 2)
    start = gentle[gentle < peak].max(initial=-1) + 1
    steep = slice(start, gentle[gentle > peak].min(initial=len(energy)))
    return float(np.average(energy[steep], weights=slope[steep]))


def _signal_and_tail(
    rows: Table, gap: float, method: str | tuple[float, float]
) -> tuple[Signal, Tail | None]:
    energy, eqe = rows
    if isinstance(method, tuple):
        first, stop = energy.searchsorted(method[0]), energy.searchsorted(method[1], side="right")
        return Signal(int(first), int(stop) - 1), fit_urbach(energy[first:stop], eqe[first:stop])
    top = int(np.flatnonzero((energy <= gap) & (eqe <= _TAIL_TOP * eqe.max())).max(initial=-1))
    signal = find_signal(energy, eqe, top)
    return signal, fit_tail(energy, eqe, signal, {"urbach": False, "gaussian": True}.get(method))


def _repaired(rows: Table, measured: Table, signal: Signal, tail: Tail | None) -> Table:
    """`measured` without its floor, and with `tail` below the signal."""
    if signal.top < 0:
        return measured
    first, top = (
        int(measured.energy.searchsorted(rows.energy[min(row, signal.top)]))
        for row in (signal.first, signal.top)
    )
    return Table(*continued(*measured, signal._replace(first=first, top=top), tail))


def _resolved(table: Table) -> Table:
    """`table` from the row before the first that rounding would not hide."""
    first = max(int(np.argmax(table.eqe > FAINTEST * table.eqe.max())) - 1, 0)
    return Table(table.energy[first:], table.eqe[first:])


def _is_cut_short(table: Table) -> bool:
    """Whether it still glows so brightly at its end that the next kT would matter."""
    return bool(table.glow()[0] * ROOM_KT > (_TOLERATED - 1) / 2)


def _too_slow(table: Table) -> str:
    return (
        "its tail falls too slowly for the radiative dark current to converge, and ends at "
        f"{table.energy[0]:.3f} eV. The radiative Voc rests on that"
    )


def _flaw(rows: Table, measured: Table, repaired: Table, signal: Signal, tail: Tail | None) -> str:
    """What makes the dark current of `measured` untrustworthy, if anything does."""
    excess = measured.dark() - repaired.dark()
    end = rows.energy[min(signal.first, signal.top + 1, len(rows.energy) - 1)]
    if excess > np.log(_TOLERATED):
        return (
            f"its noise floor, below about {end:.3f} eV, makes the radiative dark current "
            f"{np.exp(min(excess, 700)):.3g} times that of the edge alone"
        )
    if -excess > np.log(_TOLERATED):
        return (
            f"its data stops too early, at {end:.3f} eV, and misses "
            f"{-100 * np.expm1(excess):.0f} % of the radiative dark current"
        )
    hidden = measured.dark() - _repaired(rows, measured, signal, None).dark()
    if signal.has_floor and hidden > np.log(_TOLERATED):
        return (
            f"its noise floor, below about {end:.3f} eV, holds {-100 * np.expm1(-hidden):.0f} % of "
            "the radiative dark current"
        )
    # An edge that falls to zero within a row or two has no tail to miss.
    has_tail = signal.top - signal.first + 1 >= FEWEST_ROWS
    if tail is None and (has_tail or rows.eqe[0] > 0) and _is_cut_short(repaired):
        still = np.interp(end, *rows)
        return f"its data stops too early, at {end:.3f} eV, where it is still {still:.2g}"
    return ""


def _remedy(tail: Tail | None, signal: Signal) -> str:
    if tail is not None:
        method = "gaussian" if tail.bend else "urbach"
        shape = "A Gaussian band" if tail.bend else f"An Urbach tail of {1e3 * tail.energy:.1f} meV"
        return (
            f"{shape}, fitted from {tail.low:.3f} to {tail.high:.3f} eV, takes over below that "
            f'range. Give tail="{method}" to accept it, another range to fit, or tail="measured" '
            "to keep the data"
        )
    if signal.top - signal.first + 1 < FEWEST_ROWS:
        return "Too few rows lie on the edge to fit a tail, so the EQE is taken to end there"
    return (
        "Its last rows do not tell how it goes on, so the EQE is taken to end there, and the "
        'radiative Voc may be too high. For a charge-transfer band, try tail="gaussian"'
    )


def _gain_if_exponential(rows: Table, used: Table) -> float:
    """The voltage that `used` would gain if it were exponential between positive rows."""
    logarithm = np.log(np.where(rows.eqe > 0, rows.eqe, np.nan))
    linear, bent = np.interp(used.energy, *rows), np.interp(used.energy, rows.energy, logarithm)
    ratio = np.nan_to_num(np.exp(bent) / np.maximum(linear, 1e-300), nan=1)
    return ROOM_KT * (used.dark() - Table(used.energy, used.eqe * ratio).dark())
