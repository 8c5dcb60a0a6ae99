"""The linear system of one step: the equations, with each load's condition in its row."""

from itertools import product

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._solver.balances.equations import FAINTEST, Linearisation
from pvsystem._solver.balances.unknowns import Unknowns
from pvsystem._solver.search import tuning
from pvsystem._solver.search.conditions import FLOW, HELD, VOLTAGE, Conditions
from pvsystem._whole import anywhere, everywhere

_MANY = 40  # small matrices, which LAPACK would invert one at a time


class System:
    """The Jacobian, the curvatures and the residuals, and a size to divide each row by."""

    def __init__(
        self,
        unknowns: Unknowns,
        variables: Array,
        at: Linearisation,
        conditions: Conditions,
        gradually: Numbers = False,
        sluggish: Array | None = None,
    ) -> None:
        """Where `gradually`, a load that is to have a voltage is held where it is for now. Where
        `sluggish`, reservoirs take time to fill."""
        self._unknowns, self.kind, self.gradually = unknowns, conditions.kind, gradually
        self.sluggish = sluggish
        self._x = x = slice(unknowns.coordinates)
        self.matrix, self.curvature = at.jacobian[:-1].copy(), at.curvature[:-1].copy()
        self.scale, value = at.scale[:-1].copy(), at.value[:-1]
        self.residual = value * (np.abs(value) > tuning.ROUNDING * self.scale + FAINTEST)
        self.frozen = False
        self.growth = growth = self._keep_regular(sluggish)
        if unknowns.temperature:  # whose balances curve in ways that the carriers' moves cancel
            self.curvature[unknowns.temperature_rows] *= unknowns.is_temperature
        if unknowns.ties:
            self._straighten(unknowns.ties)
        loads, rows, kind = unknowns.loads, unknowns.load_rows, conditions.kind
        # A held coordinate bends as its own balance does, unless a voltage ties it to others.
        holds, bends = unknowns.controls, unknowns.bending * growth
        if unknowns.plain and not anywhere(kind):
            self.matrix[rows], self.curvature[rows] = 0, bends
            self.matrix[rows, x], self.scale[rows], self.residual[rows] = holds, tuning.PIVOT, 0
            return
        if everywhere(kind == FLOW) and not unknowns.loops:
            self.matrix[rows], self.curvature[rows], self.scale[rows] = 0, 0, FAINTEST
            self.matrix[loads, loads] = 1
            self.residual[rows] = variables[rows] - conditions.target
            return
        flows, driven = kind == FLOW, kind == VOLTAGE
        self.misses = np.where(driven, value[loads], variables[loads]) - conditions.target
        """By how much each load is off its target."""
        # To chase the rounding of a voltage would keep a dark shunt's current from settling.
        terms = np.abs(self.matrix[loads, x] * variables[x]).sum(axis=1)
        self.misses *= ~driven | (np.abs(self.misses) > tuning.ROUNDING * terms)
        self.residual[loads] = self.misses * (flows | (driven & ~np.asarray(gradually)))
        lines = unknowns.on_line & (kind == HELD) & ~conditions.lamps
        lines |= unknowns.warming & driven & gradually
        if unknowns.loops or anywhere(driven | lines):
            self._prepare_voltages(variables, value, lines)
        by_voltage = driven | lines
        held = ~by_voltage & ~flows
        self.matrix[loads] *= by_voltage[:, None]
        self.matrix[loads, x] += holds * held[:, None]
        self.matrix[loads, loads] += flows
        self.curvature[loads] = np.where(
            by_voltage[:, None], self.curvature[loads], bends * held[:, None]
        )
        self.scale[loads] = np.where(
            by_voltage, self.scale[loads], np.where(held, tuning.PIVOT, FAINTEST)
        )

    def inverse(self) -> Array:
        """Its column for a row is the change of the variables that adds 1 to that row alone."""
        return inverse(self.matrix / self.scale[:, None]) / self.scale

    def freeze(self, columns: Array) -> Array:
        """At some `columns`, put a fixed temperature in place of each balance of energy.

        Say which temperatures that was done for: one that an engine holds is fixed already.
        """
        unknowns, rows = self._unknowns, self._unknowns.temperature_rows
        frozen = columns[None]
        if count := unknowns.first_circuit:
            held = (unknowns.controls[:count, rows] > 0) & (self.kind[:count, None] == HELD)
            frozen = frozen & ~held.any(axis=0)
        self.frozen = True
        kept = 1.0 - frozen
        self.matrix[rows] *= kept[:, None]
        self.curvature[rows] *= kept[:, None]
        self.residual[rows] *= kept
        diagonal(self.matrix)[rows] += frozen
        self.scale[rows] = np.where(frozen, tuning.PIVOT**2, self.scale[rows])
        return frozen

    def open_branches(self) -> None:
        """Put zero current in place of the laws of every fork, so that each branch stands alone."""
        rows = self._unknowns.branches
        self.matrix[rows], self.curvature[rows], self.residual[rows] = 0, 0, 0
        self.matrix[rows, rows], self.scale[rows] = 1, FAINTEST

    def _keep_regular(self, sluggish: Array | None) -> Array:
        """Give each balance some emission of its own, however dark its reservoir. Return the
        exponent with which it grows."""
        x = self._x
        slope, bend = diagonal(self.matrix[x, x]), diagonal(self.curvature[x])
        size = np.abs(slope)
        floor = tuning.ROUNDING * size
        if self._unknowns.temperature:
            # Beside a good conductor, that rounding would be a leak that outweighs faint light.
            floor[self._unknowns.temperature_rows] = 0
        floor += np.maximum(tuning.LEAST_SLOPE * self.scale[x], FAINTEST)
        if self._unknowns.ties:
            steepest = np.abs(self.matrix[x, x]).max(axis=1)
            floor += np.maximum(tuning.FAINT_SLOPE * steepest - size, 0)
        if sluggish is not None:
            # A step in time, which lengthens as the balances close, follows a runaway to its end.
            reservoirs = self._unknowns.is_reservoir
            off = (self.residual[x] / self.scale[x] * reservoirs).max(axis=0, initial=0)
            floor += size * reservoirs * (tuning.INERTIA * np.fmin(off, 1) * sluggish)
        slope -= floor
        bend -= floor
        return bend / slope

    def _straighten(self, rows: list[int]) -> None:
        """Clear the noise from the curvature of rows that are nearly linear in the coordinates."""
        noise = 10 * tuning.UNSURE * np.abs(self.matrix[rows, self._x])
        self.curvature[rows] *= np.abs(self.curvature[rows]) > noise

    def _prepare_voltages(self, variables: Array, value: Array, lines: Array) -> None:
        """Give the rows that are voltages a slope everywhere, and the size of their swing."""
        unknowns, x, loads = self._unknowns, self._x, self._unknowns.loads
        rows = [*unknowns.loops, *loads]
        self._straighten(rows)
        # At the gap a voltage stops changing, and yet it can come down.
        self.matrix[rows, x] += tuning.LEAST_SLOPE * unknowns.paths[rows]
        currents = np.where(unknowns.drained[x.stop :], self.scale[x], np.inf).min(axis=1)
        currents[currents == np.inf] = 0
        if anywhere(lines):
            # At a fixed voltage a cell that can warm up may run away, and at a fixed current or
            # brightness it may have no steady state. So it is held as a resistor would hold it.
            thermal = np.abs(self.matrix[loads, x] * unknowns.controls).sum(axis=1)
            amperes = np.abs(variables[loads]) + tuning.RESTING * currents[loads - x.stop]
            resistance = tuning.LOAD_LINE * (np.abs(value[loads]) + thermal) / amperes
            self.matrix[loads, loads] -= np.where(lines, resistance, 0)
        swings = np.abs(self.matrix[rows])
        swings[:, x.stop :] *= currents
        self.scale[rows] = tuning.PIVOT * swings.max(axis=1) + FAINTEST


def diagonal(matrix: Array) -> Array:
    """The diagonal over the first two axes, as a view that can be written to."""
    view = matrix.diagonal().transpose(2, 0, 1)
    view.flags.writeable = True
    return view


def inverse(matrix: Array) -> Array:
    """The inverse over the first two axes; NaN where there is none."""
    if len(matrix) in (2, 3) and matrix[0, 0].size > _MANY:
        inverted = _by_cofactors(matrix)
        if np.isfinite(inverted.sum()):
            return inverted
    if matrix.shape == (2, 2, 1, 1):
        a, b, c, d = matrix.ravel().tolist()
        if 0 < abs(determinant := a * d - b * c) < np.inf:
            return np.array([d, -b, -c, a]).reshape(matrix.shape) / determinant
    stacked = matrix.transpose(2, 3, 0, 1)
    try:
        inverted = np.linalg.inv(stacked)
    except np.linalg.LinAlgError:
        inverted = np.full_like(stacked, np.nan)
        regular = np.isfinite(np.linalg.slogdet(stacked).logabsdet)
        inverted[regular] = np.linalg.inv(stacked[regular])
    return np.ascontiguousarray(inverted.transpose(2, 3, 0, 1))


def _by_cofactors(matrix: Array) -> Array:
    if len(matrix) == 2:
        (a, b), (c, d) = matrix
        adjugate = np.array([[d, -b], [-c, a]])
    else:
        adjugate = np.empty_like(matrix)
        for i, j in product(range(3), repeat=2):
            one, other = matrix[i - 2], matrix[i - 1]
            np.subtract(one[j - 2] * other[j - 1], one[j - 1] * other[j - 2], out=adjugate[j, i])
    determinant = (matrix[0] * adjugate[:, 0]).sum(axis=0)
    return adjugate / np.where(np.isfinite(determinant), determinant, np.nan)
