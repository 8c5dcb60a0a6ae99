"""One step of Newton's method, for all trials and points at once.

Balances are nearly linear in the emission exp(x), and voltages in the coordinate x itself. So the
linear step of each coordinate is *bent*, by as much as the equations curve in that coordinate.
For a lone cell one step is then exact, from however far away.
"""

from typing import Any

import numpy as np
from scipy.special import exprel, wrightomega

from pvsystem._bose import Array, Numbers
from pvsystem._solver.balances.equations import FAINTEST, Linearisation
from pvsystem._solver.balances.numbering import PER_LOG_TEMPERATURE
from pvsystem._solver.balances.unknowns import Unknowns
from pvsystem._solver.search import tuning
from pvsystem._solver.search.conditions import VOLTAGE, Conditions
from pvsystem._solver.search.system import System, diagonal
from pvsystem._whole import anywhere, least


class Step:
    """The change that closes the balances, to which moves of the loads can be added."""

    def __init__(
        self,
        unknowns: Unknowns,
        variables: Array,
        at: Linearisation,
        conditions: Conditions,
        system: System,
        close: Numbers = tuning.CLOSE,
        longest_warming: Numbers = tuning.LONGEST_WARMING,
    ) -> None:
        """The balances count as closed within a step of the size `close`."""
        self.unknowns, self.variables, self.at = unknowns, variables, at
        self.conditions, self.system = conditions, system
        self._x = slice(unknowns.coordinates)
        self._unbent: Numbers = 0.0
        self._solve()
        self.size = self.size_of(self.change)
        """How far the balances are from closed."""
        if (
            unknowns.temperature
            and not system.frozen
            and anywhere(far := ~(self.size < tuning.CLOSE))
        ):
            self._warm_separately(far, close, longest_warming)
        self.closed_flows = variables + self.change if unknowns.engines else variables
        """With engines: the variables with the currents and heats that close the balances."""
        tied = not unknowns.plain or anywhere(conditions.kind == VOLTAGE)
        if tied and anywhere(self.size > tuning.FOLLOWING):
            self._follow_the_bent()

    def size_of(self, change: Array) -> Array:
        """The largest change of a coordinate."""
        return np.abs(change[self._x]).max(axis=0, initial=0)

    def closes(self) -> Array:
        """Where a short step does close the balances. Its currents may change by far more than its
        coordinates, and nearly singular equations may not be solved at all."""
        rows, at = self.unknowns.balances, self.at
        value, scale = at.value[rows], at.scale[rows]
        left = value + np.einsum("ij...,j...->i...", at.jacobian[rows], self.change)
        miss = np.maximum(np.abs(value) * (3 * tuning.CONVERGED), np.abs(left) * tuning.SOLVED)
        allowed = 10 * tuning.CONVERGED**2 * scale + 2 * tuning.SOLVED * FAINTEST
        closes = (miss <= allowed).all(axis=0)
        if self.unknowns.energy:
            largest = at.scale[list(self.unknowns.energy.values())].max(axis=0)
            rounding = tuning.ROUNDING * scale.max(axis=0)
            closes &= self.overlooked() <= 10 * tuning.CONVERGED**2 * largest + rounding
        return closes

    def overlooked(self) -> Array:
        """The power that a linear step leaves out of the balances of energy: the change of each
        current times that of its voltage."""
        loads = self.unknowns.load_rows
        volts = np.einsum("ij...,j...->i...", self.at.jacobian[loads], self.change)
        return np.abs(volts * self.change[loads]).sum(axis=0)

    def trapped(self) -> Array:
        """Where a reservoir has reached its ceiling, and nothing there resists its rise."""
        rises = (self.variables[self._x] > 0) & (self.change[self._x] > tuning.TRAPPED)
        return (rises & self.unknowns.is_reservoir).any(axis=0)

    def reach(self, changes: Array, radius: Numbers) -> Array:
        """How many times each of some linear `changes`, (variable, change, ...), can be made
        before it moves a coordinate by more than `radius`."""
        changes = changes[self._x]
        limit: Any = radius
        if self.unknowns.temperature:
            warming = np.minimum(radius, tuning.LONGEST_WARMING / 2)
            limit = np.where(self.unknowns.is_temperature[:, None], warming, radius)
        exponent, share = self.exponent[:, None], self._share[:, None]
        z = np.minimum(np.copysign(limit, changes) * exponent, -tuning.UNDERFLOW)
        allowed = ((1 - share) * z + share * np.expm1(z)) / exponent
        return 1 / (changes / allowed).max(axis=0, initial=0)

    def bent(self) -> Array:
        """The change of the coordinates that does what the linear `change` promises.

        With z = p × that change and w = p × the linear one, it solves z + s (eᶻ − 1 − z) = w.
        """
        share, wanted = self._share, self.change[self._x] * self.exponent
        # Less than no emission cannot be had: a cell that is asked for it just becomes dim.
        w = np.maximum(wanted, (tuning.UNSURE - 1) / share)
        z = np.log1p(w)
        if self._partly:
            z = np.where(share < 0.5, w, z)
            mixed = (share < 1) & (share > 0) & (np.abs(w) > tuning.CONVERGED)
            s = share[mixed]
            odds, straight = np.log(s / (1 - s)), (w[mixed] + s) / (1 - s)
            omega = wrightomega(straight + odds)
            z[mixed] = np.where(omega > 1, np.log(omega) - odds, straight - omega)
        if anywhere(unfed := np.abs(wanted + 1) < tuning.UNSURE):
            # One that is asked for exactly none, though darker than its surroundings, goes dark.
            now = self.variables[self._x]
            z[unfed & (share == 1) & (now < self.unknowns.equilibrium(now))] = -tuning.LONGEST_FALL
        return z / self.exponent

    def target(self) -> Array:
        """The variables after the step, with the change of the coordinates bent and bounded."""
        now, move, target = self.variables[self._x], self.bent(), self.variables + self.change
        lowest = now - np.abs(now) - tuning.LONGEST_FALL
        highest = np.maximum(now, tuning.CEILING) + tuning.LONGEST_RISE
        if least(now) < tuning.UNDERFLOW:
            move += np.maximum(tuning.UNDERFLOW - now, 0) * ((move > 1) & (self._share > 0.5))
        if self.unknowns.temperature:
            warms, most = self.unknowns.is_temperature, tuning.LONGEST_WARMING
            lowest = np.where(warms, now - most, lowest)
            highest = np.where(warms, now + most, highest)
            if anywhere(highest > tuning.RUNAWAY):
                self._stop_runaways(highest)
            move += self._unbent
        target[self._x] = _within(now + move, lowest, highest)
        if self.unknowns.ties:
            self._keep_tied(target)
        return target

    def _stop_runaways(self, highest: Array) -> None:
        """Bound the temperature of bright carriers. Dim ones may be right at any temperature."""
        for _, own, row in self.unknowns.free_bodies():
            bright = (self.variables[own.start : own.stop] > -1).any(axis=0)
            np.minimum(highest[row], tuning.RUNAWAY, out=highest[row], where=bright)

    def _keep_tied(self, target: Array) -> None:
        """In dim light, where a tie is linear, dim each joint potential to its reservoirs' sum.

        Bent steps may leave it far brighter. The next step would then ask it for less than no
        emission, and its reservoirs for all that is missing.
        """
        ties, x, at = self.unknowns.ties, self._x, self.at
        now, then = self.variables[x], target[x]
        miss = at.value[ties] + np.einsum("tj...,j...->t...", at.jacobian[ties, x], then - now)
        tied = np.minimum(then[ties] - miss / at.jacobian[ties, ties], then[ties])
        bright = (np.maximum(now, then) >= 0) & self.unknowns.is_reservoir
        target[ties] = np.where(bright.any(axis=0) | (now[ties] >= 0), then[ties], tied)

    def _solve(self) -> None:
        system = self.system
        self.inverse = system.inverse()
        """Its column for a load is the direction in which that load moves all the variables."""
        self.change = -np.einsum("ij...,j...->i...", self.inverse, system.residual)
        # Each coordinate's curvature is explained as s × p: a share s of what resists its change
        # grows as exp(p x), and the rest in proportion to x.
        curvature = np.einsum("ij...,ji...->i...", self.inverse[self._x], system.curvature)
        if not self.unknowns.plain:  # feedback amplifies it, but none outgrows its own emission
            curvature = np.fmin(curvature, np.maximum(system.growth, 1))
        gentlest: Numbers = 1.0
        if self.unknowns.temperature:  # from a conductor's exponent to that of a glow's far tail
            warms = self.unknowns.is_temperature
            gentlest = np.where(warms, 1 / PER_LOG_TEMPERATURE, 1.0)
            curvature = np.where(warms, _within(curvature, gentlest, 1.0), curvature)
        size = np.abs(curvature)
        steepness = _within(size, gentlest, tuning.STEEPEST)
        self.exponent = np.copysign(steepness, curvature)
        """The p of each coordinate."""
        self._share = size / steepness
        self._share[self._share > 1 - tuning.UNSURE] = 1
        self._partly = least(self._share) != 1
        """Whether any coordinate bends less than an exponential does."""

    def _follow_the_bent(self) -> None:
        """Find the change of the coordinates that bend little, given that the others do bend.

        A voltage that is shared with a cell would otherwise move by that cell's whole linear step.
        The second solve has the slope of each bent coordinate's chord in place of its tangent.
        """
        x, follows = self._x, (self._share < 0.5) & ~self.unknowns.is_temperature
        leads = (self.change[x] * self.exponent > tuning.FOLLOWING) & (self._share >= 0.5)
        follows &= leads.any(axis=0)
        if anywhere(follows):
            system = self.system
            z = self.bent() * self.exponent
            steeper = np.where(leads, (exprel(z) - 1) / self.exponent, 0)
            system.matrix[:, x] += system.curvature * steeper
            change = -np.einsum("ij...,j...->i...", system.inverse()[x], system.residual)
            self.change[x] = np.where(follows & np.isfinite(change), change, self.change[x])

    def _warm_separately(self, far: Array, close: Numbers, longest: Numbers) -> None:
        """Far from balance, close the carriers at the present temperatures first.

        Until about as many photons are emitted as must be, they say little about heat. Then the
        temperatures take their bounded step, and the carriers follow only as far as that goes.
        """
        rows, x = self.unknowns.temperature_rows, self._x
        warming, heats = self.bent()[rows], list(self.unknowns.conducted.values())
        balanced = self.change[heats]
        # Where a hotter body would gain still more, Newton's step leads away from the balance.
        runs_away = diagonal(self.inverse)[rows] * self.at.scale[rows] > tuning.UNSURE
        frozen = self.system.freeze(far)
        self._solve()
        gain = self.at.value[rows] + np.einsum(
            "ij...,j...->i...", self.at.jacobian[rows], self.change
        )
        pushed = np.copysign(tuning.RUNAWAY_STEP, gain)
        warming = _within(
            np.where(runs_away | np.isnan(warming), pushed, warming), -longest, longest
        )
        if (sluggish := self.system.sluggish) is not None:
            close = np.where(sluggish, tuning.DECISIVE, close)
        warming *= frozen & (self.size_of(self.change) < close * close / tuning.CLOSE)
        following = np.einsum("it...,t...->i...", self.inverse[:, rows], warming)
        most = 2 * tuning.LONGEST_WARMING
        self._unbent = _within(following[x], -most, most)
        self.change[x.stop :] += following[x.stop :]
        if heats:
            self._least_heat(heats, balanced)
        self.size = np.where(np.isnan(self.size), np.inf, self.size)

    def _least_heat(self, rows: list[int], balanced: Array) -> None:
        """Give each conductor the heat that its nodes' balances ask for, if its law gives more.

        Bent steps take its two ends apart. The heat that the law then gives would steer nothing,
        since the equations are linear in it, but its rounding would drown a faint body's light.
        """
        now, lawful = self.variables[rows], self.change[rows]
        smaller = np.abs(now + balanced) < np.abs(now + lawful)
        self.change[rows] = np.where(smaller, balanced, lawful)


def _within(values: Array, low: Numbers, high: Numbers) -> Array:
    """`np.clip`, without its overhead."""
    return np.minimum(np.maximum(values, low), high)
