"""The foot of a measured absorption edge: where its signal ends, and how it goes on.

These are functions of plain arrays: rising photon energies in eV, and values that are not
negative, on any scale::

    signal = find_signal(energy, values, top)
    tail = fit_tail(energy, values, signal)
    energy, values = continued(energy, values, signal, tail)
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pvsystem._contract import Array
from pvsystem.constants import BOLTZMANN

ROOM_KT = 300 * BOLTZMANN
FEWEST_ROWS = 3

_ROUGH, _ROUGH_WITHIN = 0.25, 5  # noise turns back by this share, twice within so many rows
_FLAT = 0.1  # eV; a floor takes more than this to change by a factor of e
_WIDEST_BAND = 0.5  # eV; no band of an absorber is level for so long
_CLIFF, _CLIFF_WIDTH = 100.0, 0.01  # no absorber falls by that factor within so many eV
_ABOVE_SCATTER, _ABOVE_OFFSET = 5.0, 3.0  # how far signal stands out of a floor
_SPANS = (100.0, 30.0, 10.0, 3.0, 1.5)  # ratios of the largest fitted value to the smallest
_MISFIT = 0.03  # in ln(value): how well a line or a parabola can be expected to hold
_POOR_FIT = 3.0  # residuals this many times their errors show another shape
_STEEP = 0.6 * ROOM_KT  # a tail this steep emits too little for its curvature to matter
_SLOWEST = 0.8 * ROOM_KT  # a slower one would emit mostly where nothing was measured
_BENT = 0.2  # the least change of slope, over the fitted rows, that makes a Gaussian
_DEPTH = 30.0  # a tail is continued until it has fallen by exp(−30)


class Signal(NamedTuple):
    """The rows of an edge that stand clear of its floor, and the size of that floor."""

    first: int
    top: int
    """The lowest and the highest such row. There are none if `first` is above `top`."""
    offset: float = 0.0
    scatter: float = 0.0
    has_floor: bool = False


class Tail(NamedTuple):
    """`amplitude` exp(x / `energy` − `bend` x²), with x = E − `low`, fitted from `low` to `high`.

    With no `bend` it is an Urbach tail, and with one the flank of a Gaussian band.
    """

    energy: float
    low: float
    high: float
    amplitude: float
    bend: float = 0.0

    def __call__(self, energy: Array) -> Array:
        x = energy - self.low
        return self.amplitude * np.exp(x / self.energy - self.bend * x**2)

    @property
    def converges(self) -> bool:
        """Whether it falls fast enough to tell how much it emits at room temperature."""
        return self.bend > 0 or self.energy < _SLOWEST


def find_signal(energy: Array, values: Array, top: int) -> Signal:
    """Follow an edge down from the row `top`, to where it sinks into scatter or an offset.

    A change of slope does not end it: a shoulder or a band that is smooth, and falls in its turn,
    is signal however faint it is.
    """
    signal = _follow(energy, values, top)
    # A band may lie beyond a valley that dips into the floor.
    near = np.flatnonzero(energy[: signal.first] > energy[top] - _WIDEST_BAND)
    if signal.has_floor and len(near) > _ROUGH_WITHIN:
        smooth = np.median(sliding_window_view(values[near], _ROUGH_WITHIN), axis=1)
        crest = int(near[smooth.argmax()]) + _ROUGH_WITHIN // 2
        band = _follow(energy, values, crest)
        if crest - band.first >= FEWEST_ROWS - 1:
            wide = energy[crest] - energy[band.first] > 2 * ROOM_KT
            if wide and values[crest] > 2 * values[band.first]:
                return band._replace(top=top)
    return signal


def fit_tail(
    energy: Array, values: Array, signal: Signal, gaussian: bool | None = None
) -> Tail | None:
    """The tail of the lowest rows of `signal`, less its offset; None if they show none.

    It takes two decades, or as much of them as is smooth. Unless `gaussian` says which it is, it is
    a Gaussian only where a slow tail clearly steepens, as a charge-transfer band does.
    """
    rows = slice(signal.first, signal.top + 1)
    x, y = energy[rows], values[rows] - signal.offset
    if len(x) < FEWEST_ROWS:
        return None
    for span in _SPANS:
        beyond = np.append((y > span * y[0]) | (y < y[0] / 2), True)
        count = max(int(y[: beyond.argmax()].argmax()) + 1, FEWEST_ROWS)  # up to any crest
        error = np.hypot(signal.scatter / y[:count], _MISFIT)
        parabola, doubt, misfit = _least_squares(x[:count], y[:count], error, 2)
        line = fit_urbach(x[:count], y[:count], error)
        if misfit < _POOR_FIT or (line is not None and line.energy < _STEEP):
            break
    if line is None or gaussian is False:
        return line
    if gaussian is None and span < _SPANS[0] and line.high - line.low < ROOM_KT:
        return None  # rows that are smooth for so short a way tell nothing of what lies below
    level, slope, bend = parabola[0], parabola[1], -parabola[2]
    if gaussian is None:
        # Where a line will not do, a faint sign of curvature is the best that there is.
        clear = bend > (2 if line.converges else 1) * doubt
        steepens = 2 * bend * (line.high - line.low) > _BENT * slope
        if not (clear and steepens and line.energy > _STEEP):
            return line
    if min(slope, bend) <= 0:
        return None
    return Tail(float(1 / slope), line.low, line.high, float(np.exp(level)), float(bend))


def fit_urbach(energy: Array, values: Array, error: Array | None = None) -> Tail | None:
    """The least-squares line through ln(`values`), which has that `error`; None unless it rises."""
    used = values > 0
    if used.sum() < FEWEST_ROWS:
        return None
    x, error = energy[used], np.ones(len(used)) if error is None else error
    level, slope = _least_squares(x, values[used], error[used], 1)[0]
    if slope * (x[-1] - x[0]) < 1e-6:
        return None
    return Tail(float(1 / slope), float(x[0]), float(x[-1]), float(np.exp(level)))


def continued(
    energy: Array, values: Array, signal: Signal, tail: Tail | None
) -> tuple[Array, Array]:
    """The table without its floor, and with `tail`, if there is one, below its signal."""
    cleared = np.maximum(values - signal.offset * (np.arange(len(values)) <= signal.top), 0)
    if tail is None:
        # Where no row of the edge is clear of the floor, the edge lies between two rows.
        first = min(signal.first, signal.top) if signal.top >= 0 else 0
        return energy[first:], cleared[first:]
    kept = energy >= tail.low
    half = 1 / (2 * tail.energy)
    depth = min(_DEPTH / (half + np.sqrt(half**2 + _DEPTH * tail.bend)), tail.low / 2)
    below = tail.low + np.linspace(-depth, 0, 600, endpoint=False)
    return np.append(below, energy[kept]), np.append(tail(below), cleared[kept])


def _follow(energy: Array, values: Array, top: int) -> Signal:
    """The unbroken run of signal from the row `top` downwards."""
    before = np.maximum.accumulate(np.append(0, values[:-1]))
    sudden = (before == 0) | (np.diff(energy, prepend=0) < _CLIFF_WIDTH)
    onsets = np.flatnonzero((sudden & (values > _CLIFF * before))[: top + 1])
    if not onsets.size:
        return Signal(top + 1, top)
    start = int(onsets[-1])
    x, y = energy[start : top + 1], values[start : top + 1]
    end = max(_last_rough_row(y), _last_level_row(x, y))
    if end < 0:
        return Signal(start, top)
    while end < len(y) - 1:  # along a floor that drifts upwards
        level = np.median(y[x.searchsorted(x[end] - _FLAT) : end + 1])
        if not (further := int(np.append(y[end + 1 :] > 2 * level, True).argmax())):
            break
        end += further
    # The upper rows of the floor still hold some signal.
    floor = y[x.searchsorted(x[end] - 2 * _FLAT) : end + 1]
    floor = floor[: max(len(floor) // 2, 2 * _ROUGH_WITHIN)]
    offset = float(np.median(floor))
    # From above only, since negative noise has been set to zero: 84 % lie below one deviation.
    scatter = float(np.quantile(floor, 0.84)) - offset
    faint = np.flatnonzero(y <= max(_ABOVE_OFFSET * offset, offset + _ABOVE_SCATTER * scatter))
    return Signal(start + int(faint.max(initial=end)) + 1, top, offset, scatter, True)


def _last_rough_row(values: Array) -> int:
    """The highest row that is zero or among scatter, or −1.

    Scatter is told by rows that turn back, which no steady fall has, however coarse its rows.
    """
    last = int(np.flatnonzero(values == 0).max(initial=-1))
    if len(values) < FEWEST_ROWS:
        return last
    trend = np.median(sliding_window_view(values, 3), axis=1)
    turns = 1 + np.flatnonzero(np.abs(values[1:-1] - trend) > _ROUGH * trend)
    return int(turns[:-1][np.diff(turns) < _ROUGH_WITHIN].max(initial=last))


def _last_level_row(energy: Array, values: Array) -> int:
    """The highest row of a level stretch that ends the table or is too wide for a band, or −1."""
    last = -1
    for width in (2 * ROOM_KT, _FLAT, 2 * _FLAT):
        count = max(int(energy.searchsorted(energy[0] + width)) + 1, FEWEST_ROWS)
        if _is_level(energy[:count], values[:count]):
            last = int(np.argmax(np.append(values, np.inf) > 2 * np.median(values[:count]))) - 1
    steps = np.arange(energy[0], energy[-1], _WIDEST_BAND / 20)
    if len(steps) > 20:
        stretches = sliding_window_view(np.interp(steps, energy, values), 21)
        for level in np.flatnonzero(stretches.max(axis=1) < 2 * stretches.min(axis=1))[-1:]:
            last = max(last, int(energy.searchsorted(steps[level + 20], side="right")) - 1)
    return last


def _is_level(energy: Array, values: Array) -> bool:
    """Whether rows hardly rise, and are not the crest of a band."""
    if len(energy) < FEWEST_ROWS or not values.all():
        return False
    ones = np.ones(len(energy))
    (_, slope, curvature), doubt, misfit = _least_squares(energy, values, ones, 2)
    # A few rows may fit a parabola well by chance.
    scatter = max(misfit, _MISFIT if len(energy) < 2 * FEWEST_ROWS else 1e-4)
    crest = slope > 0 and -curvature > 5 * doubt * scatter
    return bool(_least_squares(energy, values, ones, 1)[0][1] < 1 / _FLAT and not crest)


def _least_squares(
    energy: Array, values: Array, error: Array, degree: int
) -> tuple[Array, float, float]:
    """The coefficients of a polynomial in E − E₀ through ln(`values`), from the constant up; the
    standard error of the last; and the root mean square of the residuals over their `error`."""
    design = np.vander(energy - energy[0], degree + 1, increasing=True) / error[:, None]
    inverse, wanted = np.linalg.pinv(design), np.log(values) / error
    coefficients = inverse @ wanted
    misfit = (
        np.linalg.norm(design @ coefficients - wanted) / max(len(energy) - degree - 1, 1) ** 0.5
    )
    return coefficients, float(np.linalg.norm(inverse[-1])), float(misfit)
