"""The goal of the most power: Newton steps on it, along directions that keep the balances."""

from collections.abc import Sequence

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._solver.balances.equations import FAINTEST, Equations, Linearisation
from pvsystem._solver.indices import run_of
from pvsystem._solver.search import engines, tuning
from pvsystem._solver.search.conditions import HELD, VOLTAGE
from pvsystem._solver.search.step import Step
from pvsystem._solver.search.system import diagonal, inverse
from pvsystem._solver.search.trust import Aim
from pvsystem._whole import anywhere, everywhere


class Climb:
    """Move the `free` loads, which are held, towards the most total power."""

    def __init__(self, equations: Equations, free: Sequence[int]) -> None:
        self._equations, self._unknowns = equations, equations.unknowns
        unknowns, self._free, self._steps = self._unknowns, np.array(free), 0
        self._rows = run_of(unknowns.loads[self._free])
        self._circuits = self._free[self._free >= unknowns.first_circuit]
        self._stalling: set[int] = set()
        """The engines that some trial has found stalled."""
        self.leeway: Numbers = 0.0
        """How far each temperature would yet move, if gains of rounding size were followed."""
        self.crept: Numbers = False
        """The columns that climbed for so long that small gains no longer counted."""
        self._tied: Array | None = None
        """For the loads whose coordinates do not bend: those coordinates, (coordinate, load)."""
        if not unknowns.plain:
            straight = (unknowns.controls - unknowns.bending) * ~unknowns.is_temperature
            tied = (straight * ~unknowns.warming[:, None])[self._free]
            self._tied = tied.swapaxes(0, 1) if anywhere(tied) else None

    def __call__(self, step: Step, closed: Array, radius: Array) -> Aim:
        at, kind = step.at, step.conditions.kind
        if not (self._unknowns.engines or anywhere(closed)):
            return Aim(step.target(), closed)
        multipliers = np.ones(at.value.shape)  # Lagrange's, and 1 for the power itself
        multipliers[:-1] = -np.einsum("i...,ij...->j...", at.jacobian[-1], step.inverse)
        gradient = -multipliers[self._rows]
        multipliers[self._unknowns.load_rows] *= kind == VOLTAGE
        closed = self._switch(step, gradient, closed)
        if not anywhere(closed):
            return Aim(self._target(step, closed), closed)

        hessian = self._equations.hessian(at, multipliers)
        pull = np.einsum("ij...,j...->i...", hessian, step.change)
        doubt = (pull * step.change).sum(axis=0) / 2
        power = at.value[-1] + (at.jacobian[-1] * step.change).sum(axis=0) + doubt
        noise = self._rounding(at, multipliers)
        doubt = np.abs(doubt)
        if self._unknowns.energy:
            # Where large flows nearly cancel, even a short step leaves the power unknown.
            doubt = np.maximum(doubt, step.overlooked())
        if not everywhere(settled := step.size < tuning.CONVERGED):
            closed &= settled | (doubt <= tuning.POWER_KNOWN * np.abs(power) + noise)

        directions = step.inverse[:, self._rows]
        gradient += np.einsum("if...,i...->f...", directions, pull)
        bent = np.einsum("ij...,jf...->if...", hessian, directions)
        curvature = np.einsum("if...,ig...->fg...", bent, directions)
        self._steps += 1
        least = None
        if self._steps > tuning.LONG_CLIMB:
            least = noise / 100 + tuning.PLATEAU * np.abs(power)
            self.crept = self.crept | closed
        elif self._steps > tuning.THOROUGH_STEPS:
            least = self._rounding(at, multipliers, tuning.MOST_WORTH) / 100
        amounts, cut_short = self._amounts(step, directions, gradient, curvature, radius, least)
        change = np.einsum("if...,f...->i...", directions, amounts)
        remaining = np.where(cut_short, np.inf, step.size_of(change))
        if self._unknowns.coordinates == 1 and not self._unknowns.energy:
            # The bend of a lone coordinate is exact, so the error is the cube of its last step.
            remaining = remaining * np.sqrt(np.minimum(remaining, 1))
        if len(amounts) > 1:
            change *= np.minimum(step.reach(change[:, None], radius)[0], 1)
        step.change += np.where(closed, change, 0)
        target = self._target(step, closed, amounts)
        for engine in self._unknowns.engines:
            remaining[engines.pumps(step, engine, target)] = np.inf
        if len(power) > 1:  # no trial may win by rounding, or by pumping that passes for it
            power = power - self._rounding(at, multipliers, tuning.MOST_WORTH)
            for engine in self._unknowns.engines:
                power -= np.maximum(-engines.forwards(step, engine, step.closed_flows), 0)
        return Aim(target, closed, remaining, power, doubt + noise)

    def _switch(self, step: Step, gradient: Array, closed: Array) -> Array:
        """Put the loads under the conditions that they now need, and say where those still hold."""
        kept = closed.copy()
        for engine in self._unknowns.engines:  # which are among the first of the free loads
            kept &= ~engines.idle_or_restart(step, engine, gradient[engine.load], closed)
            if anywhere(engines.stalled(step, engine)):
                self._stalling.add(engine.load)
        if anywhere(opened := step.conditions.kind[self._circuits]):  # they started open or shorted
            kept &= ~(opened := closed & opened.any(axis=0))
            step.conditions.switch(self._circuits, opened & (step.size < tuning.DECISIVE), HELD)
        return kept

    def _amounts(
        self,
        step: Step,
        directions: Array,
        gradient: Array,
        curvature: Array,
        radius: Array,
        least: Array | None,
    ) -> tuple[Array, Array]:
        """How far each load is to move, and where the radius keeps one from going further.

        In the end a load stays where it cannot gain the `least` power that counts.
        """
        rate = None
        if self._tied is not None:
            rate = (directions[: self._unknowns.coordinates] * self._tied).max(axis=0)
        sign, slope, bend = np.sign(gradient), np.abs(gradient), np.abs(diagonal(curvature))

        def reach(radius: Numbers) -> Array:
            """The longest move of each load uphill."""
            longest = step.reach(directions * sign, radius)
            if rate is None:
                return longest
            return np.where(rate > 0, np.abs(np.expm1(rate * longest * sign)) / rate, longest)

        alone, longest = slope / bend, reach(radius)
        wanted = moves = (slope > 0) & (step.conditions.kind[self._free] == HELD)
        resolved: Numbers = True
        if least is not None:
            widest, resolved = reach(tuning.WIDEST_RADIUS), ~(alone < reach(tuning.LAST_DIGIT))
            wanted = moves & resolved & (slope * np.fmin(alone, widest) > least)
        ends: Numbers = np.inf
        if self._unknowns.engines:
            ends = np.full_like(slope, np.inf)
            for engine in self._unknowns.engines:
                load, rise = engine.load, None
                if load in self._stalling:
                    slopes = engines.conversion_slopes(self._equations, step, engine)
                    rise = (slopes * directions[:, load]).sum(axis=0)
                ends[load] = engines.distance_to_end(step, engine, gradient[load], rise)
        if least is not None and self._unknowns.temperature:
            left = np.where(moves & ~wanted, np.fmin(alone, np.fmin(reach(1.0), ends)), 0)
            self.leeway = (np.abs(directions[self._unknowns.temperatures]) * left).sum(axis=1)
        cut_short = (wanted & (alone > longest) & (ends > longest)).any(axis=0)
        amounts = np.where(wanted, sign * np.fmin(alone, np.fmin(longest, ends)), 0)
        if len(amounts) > 1:
            # A load that is far from its own peak goes there first, whatever the others do.
            near = moves & (alone <= np.fmin(reach(np.minimum(radius, tuning.COUPLED)), ends))
            joint = _uphill(gradient * resolved, curvature, near)
            if least is not None:  # along a ridge they gain far more together than each alone
                joint *= (gradient * joint).sum(axis=0) > least
            amounts = np.where(near, joint, amounts)
        if rate is not None:  # their coordinates do not bend, so the amounts do
            amounts = np.where(
                rate > 0, np.log1p(np.maximum(rate * amounts, tuning.UNSURE - 1)) / rate, amounts
            )
        return amounts, cut_short

    def _target(self, step: Step, closed: Array, amounts: Array | None = None) -> Array:
        target = step.target()
        for engine in self._unknowns.engines:
            stays = ~closed if amounts is None else ~closed | (amounts[engine.load] == 0)
            engines.keep_sides(step, engine, target, stays)
        return target

    def _rounding(self, at: Linearisation, multipliers: Array, most: float = np.inf) -> Array:
        """How much power the rounding of all rows is worth, at `most` so much for each unit."""
        worth = np.minimum(np.abs(multipliers), most)
        worth[self._unknowns.balances] += tuning.ROUNDING  # that of the multipliers themselves
        return tuning.ROUNDING * (worth * at.scale).sum(axis=0)


def _uphill(gradient: Array, curvature: Array, among: Array) -> Array:
    """Newton's step to a maximum `among` some loads, with the curvature made negative."""
    # Scaled, and solved by elimination, so that a faint load does not drown in a bright one.
    unit = np.sqrt(np.abs(diagonal(curvature)) + FAINTEST)
    scaled = np.where(among[:, None] & among, -curvature / unit[:, None] / unit, 0)
    scaled[~np.isfinite(scaled)] = 0
    diagonal(scaled)[:] = 1
    lowest = np.linalg.eigvalsh(scaled.transpose(2, 3, 0, 1))[..., 0]
    diagonal(scaled)[:] += np.maximum(-2 * lowest, 0) + tuning.RESTING
    return (
        np.einsum("fg...,g...->f...", inverse(scaled), np.where(among, gradient / unit, 0)) / unit
    )
