"""The one iteration: close the balances, move the loads, and go back if that was too far."""

from collections.abc import Callable

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._solver.balances.equations import Equations
from pvsystem._solver.search import tuning
from pvsystem._solver.search.conditions import FLOW, VOLTAGE, Conditions
from pvsystem._solver.search.step import Step
from pvsystem._solver.search.system import System, inverse
from pvsystem._solver.search.trust import Aim, Trust
from pvsystem._whole import anywhere, everywhere

Goal = Callable[[Step, Array, Array], Aim]
"""From a step, where its balances are nearly closed, and the trust radius."""


def stay(step: Step, closed: Array, radius: Array) -> Aim:
    """The goal of closing the balances roughly, with the loads where they are."""
    return Aim(step.target(), closed)


def drive(step: Step, closed: Array, radius: Array) -> Aim:
    """The goal of taking the loads to their targets.

    Where the step leaves that to this goal, it follows their curves in bounded steps.
    """
    loads, waits = step.unknowns.loads, step.system.gradually & (step.system.kind == VOLTAGE)
    if not anywhere(waits):  # nothing is to move, so nothing is gained by calling it closed early
        return Aim(step.target(), closed & (step.size < tuning.DECISIVE))
    directions, slopes = step.inverse[:, loads], step.at.jacobian[loads]
    misses = step.system.misses + np.einsum("li...,i...->l...", slopes, step.change)
    # A load that is held on a line changes its voltage by less than it is moved.
    lines, identity = waits & step.unknowns.warming, np.eye(len(loads))[:, :, None, None]
    response = np.where(
        lines[:, None], np.einsum("li...,im...->lm...", slopes, directions), identity
    )
    amounts = -np.einsum("lm...,m...->l...", inverse(response), np.where(waits, misses, 0))
    change = np.einsum("il...,l...->i...", directions, amounts)
    remaining = step.size_of(change)
    change *= np.minimum(step.reach(change[:, None], radius)[0], 1)
    step.change += np.where(closed, change, 0)
    # The voltages must come nearer at each step, but for those that may have to round a fold.
    miss = np.abs(np.where(waits & ~lines, misses, 0)).sum(axis=0)
    return Aim(step.target(), closed, remaining, -miss, tuning.CLOSE * step.size + tuning.CONVERGED)


def clearly_above(height: Array, peak: Array) -> Array:
    """Whether a state that has not converged stands higher than a `peak`, beyond its rounding."""
    margin = np.where(peak > -np.inf, np.abs(peak) * tuning.CONVERGED / 10, 0)
    return height > peak + margin + 1e-12


def _beyond_doubt(step: Step, closed: Array, height: Array) -> Array:
    """The part of a `height` that is surely there: none, unless the balances have converged."""
    rounding = tuning.RESTING * step.at.scale[step.unknowns.balances].sum(axis=0)
    least = height - tuning.POWER_KNOWN * np.abs(height) - rounding
    return np.where(closed & (step.size < tuning.CONVERGED) & step.closes(), least, -np.inf)


class _Race:
    """Which trials may yet overtake the best that has arrived at their point."""

    def __init__(self, columns: tuple[int, ...]) -> None:
        self._steps = np.zeros(columns[1], int)
        self._before = np.full(columns, -np.inf)

    def still_in(self, height: Array, arrived: Array) -> Array:
        """After each lap, those that stand higher, or have made up most of their way."""
        self._steps += arrived.any(axis=0)
        self._before = np.where(self._before > -np.inf, self._before, height)
        lapped = (self._steps > 0) & (self._steps % tuning.HEAD_START == 0)
        if not anywhere(lapped):
            return ~lapped
        best = np.where(arrived, height, -np.inf).max(axis=0)
        gaining = best - height < np.maximum(best - self._before, 0) / 2
        self._before = np.where(lapped, height, self._before)
        return ~lapped | (gaining & (np.abs(best - height) > np.abs(best) * tuning.CONVERGED**2))


class Walk:
    """The state of the search. Its arrays end in (trial, point), which is called a column."""

    def __init__(
        self, equations: Equations, variables: Array, conditions: Conditions, active: Array
    ) -> None:
        self.equations, self.variables, self.conditions = equations, variables, conditions
        self.alive = active
        """The columns that have met every goal so far, and are not simply at rest."""
        self.resting = ~active
        """Those whose balances close at the start, to within rounding."""
        self.height = np.full(active.shape, -np.inf)
        """That of each column's last closed state; less its doubt, if it was given up."""
        self.driven = np.zeros(active.shape, bool)
        """The columns that have reached their settings, whatever became of them after."""
        self.racing = len(active) > 1
        """Whether trials that lag behind one that has arrived are given up."""
        self.step: Step
        """The last step, whose linearisation is one small step behind the variables."""
        self.scale: Array
        """The size of each row's terms there."""

    def run(self, goal: Goal, careful: Numbers = False) -> None:
        """Iterate until every column has met `goal`, or has been given up.

        A voltage is first tried in one go, but for the loads that are `careful`.
        """
        equations, unknowns, active = self.equations, self.equations.unknowns, self.alive
        height = self.height if goal is drive else np.full(active.shape, -np.inf)
        trust = Trust(self.variables, self.conditions.kind, unknowns.first_circuit, height)
        arrived = np.zeros(active.shape, bool)
        race = _Race(active.shape) if self.racing else None
        proven: Numbers = -np.inf  # a height that stands, even if the column is given up
        for count in range(tuning.MOST_STEPS):
            if not anywhere(active):
                break
            if count == tuning.LAMP_STEPS:
                self.conditions.lamps = np.zeros_like(active)
            at = equations.linearise(self.variables, self.conditions.running)
            gradually = goal is drive and (careful | (trust.retreats > 0))
            system = System(
                unknowns, self.variables, at, self.conditions, gradually, trust.swinging()
            )
            close = np.minimum(tuning.CLOSE, trust.radius * tuning.RETREAT + tuning.CONVERGED)
            self.step = step = Step(
                unknowns, self.variables, at, self.conditions, system, close, trust.longest_warming
            )
            closed = active & (step.size < close)
            if equations.laws:
                closed &= ~self._start_or_stop_loads(step, closed)
            aim = goal(step, closed, trust.radius)
            done = aim.closed
            if goal is not stay:
                done = done & (np.maximum(step.size, aim.remaining) < tuning.CONVERGED)
                done = done & step.closes() if anywhere(done) else done
                for law in equations.laws:  # which may be far steeper than any cell
                    running = self.conditions.kind[unknowns.first_circuit + law.circuit] == VOLTAGE
                    done &= ~(running & law.connected) | (
                        np.abs(at.value[law.row]) < tuning.CONVERGED / 10
                    )
            target, back = trust.judge(step, aim, active)
            self.variables = np.where(active, target, self.variables)
            arrived |= done & ~back
            if isinstance(trust.retreats, np.ndarray):
                proven = np.maximum(proven, _beyond_doubt(step, aim.closed, trust.least))
            active = active & ~arrived & (trust.radius > tuning.CONVERGED**2)
            if race:
                active &= race.still_in(trust.height, arrived)
        if anywhere(flows := self.conditions.kind == FLOW):  # no rounding may pass for a current
            rows = unknowns.load_rows
            exact = np.where(flows & arrived, self.conditions.target, self.variables[rows])
            self.variables[rows] = exact
        if goal is drive:
            self.driven = self.driven | arrived
        self.alive, self.scale = arrived, self.step.at.scale
        self.height = trust.height
        if not everywhere(arrived):
            self.height = np.where(arrived, trust.height, np.maximum(trust.standing(), proven))

    def _start_or_stop_loads(self, step: Step, closed: Array) -> Array:
        """Open a `Load` that would run backwards, and connect one that can run; say where."""
        switched, sure = np.zeros_like(closed), step.size < tuning.DECISIVE
        for law in (law for law in self.equations.laws if law.connected):
            load = self.equations.unknowns.first_circuit + law.circuit
            kind, current = self.conditions.kind[load], (step.variables + step.change)[law.row]
            surplus = step.at.value[law.row] + (step.at.jacobian[law.row] * step.change).sum(axis=0)
            stops = closed & (kind == VOLTAGE) & (current < 0) & (surplus < tuning.DECISIVE)
            starts = closed & (kind == FLOW) & (surplus > tuning.CONVERGED**2)
            self.conditions.switch(load, stops & sure, FLOW)
            self.conditions.switch(load, starts & sure, VOLTAGE)
            switched |= stops | starts
        return switched
