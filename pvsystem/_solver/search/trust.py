"""How far the search may go in one step, and where it goes back to if that was too far."""

from typing import NamedTuple

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._solver.search import tuning
from pvsystem._solver.search.conditions import FLOW, HELD, VOLTAGE
from pvsystem._solver.search.step import Step
from pvsystem._whole import anywhere, everywhere


class Aim(NamedTuple):
    """What a goal makes of one step."""

    target: Array
    """The next variables."""
    closed: Array
    """Where the present ones nearly close the balances, under conditions that still hold."""
    remaining: Numbers = 0.0
    """How far the loads still are from the goal, however little of that is taken."""
    height: Numbers = 0.0
    """What must not fall from one closed state to the next."""
    doubt: Numbers = 0.0
    """How far that may be off."""


class Trust:
    """The last closed state of each column, which is its *base*, and the radius around it.

    A column that has no base yet falls back on its start, with its held circuits first on their
    lines, then open, then shorted: one of those has a steady state where the start has none.
    """

    def __init__(self, variables: Array, kind: Array, first_circuit: int, height: Array) -> None:
        """`height` is that of `variables` if they are closed, and minus infinity otherwise."""
        self._base, self._kind, self._finite = variables, kind, variables
        self._circuits = slice(first_circuit, None)
        self._held = kind[self._circuits] == HELD
        self.radius = np.full(height.shape, tuning.WIDEST_RADIUS)
        self.height = height
        self.least: Numbers = -np.inf
        """The height of the base less its doubt; minus infinity right after a retreat."""
        self._record = self.least
        """The most that `least` has been. To make up lost ground is no gain, or a search that
        circles its peak would never close in."""
        self.retreats: Numbers = 0
        """How often the balances have failed to close again."""
        self._waited: Numbers = 0
        self._turns: Numbers = 0
        self._warmed: Numbers = 0.0
        self.longest_warming: Numbers = tuning.LONGEST_WARMING
        """The bound on each temperature's next step, while the balances are far from closed."""
        self._left_for: Numbers = np.inf
        self._last = variables

    def swinging(self) -> Array | None:
        """The columns that keep turning round without closing their balances, if there are any."""
        swinging = self._turns >= tuning.SWINGS
        return swinging if swinging is not False and anywhere(swinging) else None

    def standing(self) -> Array:
        """The height that a column which is given up can claim. None, if its balances have long
        failed to close again: its base only seemed to be near a steady state."""
        return np.where(self._waited > tuning.PATIENCE, -np.inf, self.least)

    def judge(self, step: Step, aim: Aim, active: Array) -> tuple[Array, Array]:
        """The next variables, and where those are a retreat."""
        target, now, kind = aim.target, step.variables, step.conditions.kind
        sound = np.isfinite(target).all(axis=0)
        accepted = aim.closed & sound & (aim.height + aim.doubt >= self.least)
        gains = aim.height >= np.maximum(self.height, self._record)
        wider = self.radius * np.where(gains, tuning.WIDENING, 1)
        if everywhere(accepted | ~active):  # the usual case, which needs less choosing
            self.radius, self._waited, self._turns = np.minimum(wider, tuning.WIDEST_RADIUS), 0, 0
            self._rise_to(aim, active)
            self._base, self._kind, self._finite, self._left_for = now, kind, now, target
            self._last, self._warmed, self.longest_warming = now, 0.0, tuning.LONGEST_WARMING
            return target, ~accepted
        self._waited = np.where(aim.closed, 0, self._waited + 1)
        self._count_turns(step, target)
        based = self.height > -np.inf
        tired = active & ((self._waited > tuning.PATIENCE * (1 + self.retreats)) | step.trapped())
        back = based & (tired | (active & ~accepted & (aim.closed | ~sound)))
        if anywhere(back):
            moved = step.size_of(self._left_for - self._base)
            self.radius = np.where(back, np.fmin(moved, self.radius) * tuning.RETREAT, self.radius)
            self.least = np.where(back, -np.inf, self.least)
            self.retreats = self.retreats + (back & ~aim.closed)
        if anywhere(tired & ~based):
            back |= self._fall_back(step, tired & ~based)
        if anywhere(accepted):
            self.radius = np.where(accepted, np.minimum(wider, tuning.WIDEST_RADIUS), self.radius)
            self._base = np.where(accepted, now, self._base)
            self._left_for = np.where(accepted, target, self._left_for)
            self._kind = np.where(accepted, kind, self._kind)
            self._rise_to(aim, accepted)
        if not everywhere(sound):  # with no base, go halfway back to where all was finite
            target = np.where(sound, target, (now + self._finite) / 2)
        self._finite = np.where(sound, now, self._finite)
        if anywhere(back):
            self._waited *= ~back
            step.conditions.kind = np.where(back, self._kind, kind)
            target = np.where(back, self._base, target)
        return target, back

    def _rise_to(self, aim: Aim, columns: Array) -> None:
        self.height = np.where(columns, aim.height, self.height)
        self.least = np.where(columns, self.height - aim.doubt, self.least)
        self._record = np.maximum(self._record, self.least)

    def _fall_back(self, step: Step, columns: Array) -> Array:
        """Give held circuits their next condition at some `columns`; say where there was one."""
        lamps = columns & step.conditions.lamps & anywhere(step.unknowns.on_line)
        self._kind, step.conditions.lamps = self._kind.copy(), step.conditions.lamps & ~lamps
        circuits = self._kind[self._circuits]
        changes = self._held & columns & ~lamps & (circuits != VOLTAGE)
        circuits[changes] = np.where(circuits == HELD, FLOW, VOLTAGE)[changes]
        return changes.any(axis=0) | lamps

    def _count_turns(self, step: Step, target: Array) -> None:
        x = slice(step.unknowns.coordinates)
        now, before, self._last = step.variables[x], self._last[x], step.variables
        move, last = target[x] - now, now - before
        # A short turn is only the correction of a long step.
        turns = (move * last < 0) & (np.abs(move) > np.maximum(np.abs(last) / 2, tuning.CONVERGED))
        self._turns = (self._turns + turns.any(axis=0)) * (self._waited > 0)
        if step.unknowns.temperature:
            self._bracket(move[step.unknowns.temperature_rows])

    def _bracket(self, warming: Array) -> None:
        """Shorten the steps of a temperature that turns round, and lengthen them as it goes on."""
        onwards, waiting = warming * self._warmed, self._waited > 0
        longest = np.where(onwards < 0, np.abs(warming) * tuning.HALVING, self.longest_warming)
        longest *= np.where(onwards > 0, tuning.REGROWTH, 1)
        longest = np.minimum(np.maximum(longest, tuning.CLOSE), tuning.LONGEST_WARMING)
        self.longest_warming = np.where(waiting, longest, tuning.LONGEST_WARMING)
        self._warmed = np.where(np.abs(warming) > tuning.CLOSE / 2, warming, self._warmed) * waiting
