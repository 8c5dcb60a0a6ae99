"""The first guess at a circuit's best current: that of ideal diodes. For those it is exact."""

import numpy as np
from scipy.special import wrightomega

from pvsystem._bose import Array
from pvsystem._solver.indices import run_of
from pvsystem._solver.search.step import Step

_ITERATIONS = 4  # which reach the search's own accuracy, and each cost a twentieth of its step


def load_as_ideal_diodes(step: Step) -> None:
    """Add to a step to open circuit the currents at which ideal diodes would give the most."""
    unknowns, at, x = step.unknowns, step.at, slice(step.unknowns.coordinates)
    if not unknowns.currents:
        return
    rows, voltages = run_of(unknowns.strings), run_of(unknowns.currents + unknowns.loops)
    own = unknowns.drained[rows]
    slopes = np.abs(at.jacobian[voltages, x]).max(axis=0) * own
    directions = step.inverse[:, rows]
    # The share of its emission at open circuit that each cell loses for one ampere.
    dimming = (
        -directions[x].swapaxes(0, 1) * step.exponent / (1 + step.change[x] * step.exponent) * own
    )
    most, kT = dimming.max(axis=1), slopes / step.exponent
    shares, voltage = dimming / most[:, None], (slopes * step.bent()).sum(axis=1)
    thermal = (kT * shares).sum(axis=1)
    # The weakest cell dims by this factor, if all its string is as weak as it is.
    factor = wrightomega(np.maximum(voltage / thermal, -1) + 1)
    if unknowns.plain and np.count_nonzero(own) > len(own):
        factor = _for_unlike_cells(factor, voltage, kT, shares)
    current = (1 - 1 / factor) / most
    current = np.where(np.isfinite(current) & (thermal > 0) & (most > 0), current, 0)
    step.change += np.einsum("il...,l...->i...", directions, current)


def _for_unlike_cells(factor: Array, voltage: Array, kT: Array, shares: Array) -> Array:
    """Improve `factor` by Newton's method, to the peak of i (voltage + Σ kT ln(1 − share i)).

    There i = 1 − 1/factor is the current over that of the weakest cell.
    """
    better = factor
    for _ in range(_ITERATIONS):
        drawn = shares * (1 - 1 / better)[:, None]
        odds = drawn / (1 - drawn)
        gain = voltage + (kT * (np.log1p(-drawn) - odds)).sum(axis=1)
        better = better + gain * better * (better - 1) / (kT * odds * (2 + odds)).sum(axis=1)
    return np.where(better > 1, better, factor)
