"""The operating point of a device: the stages of the search, and the choice among its trials."""

from collections.abc import Mapping
from typing import Any, NamedTuple, NoReturn

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._solver.balances.equations import Equations
from pvsystem._solver.search import causes, engines, failures, plateaus, tuning
from pvsystem._solver.search.climb import Climb
from pvsystem._solver.search.conditions import FLOW, VOLTAGE
from pvsystem._solver.search.peaks import may_pipe_heat
from pvsystem._solver.search.starts import Scatter, start
from pvsystem._solver.search.unsettled import unsettled, warn_if_unsettled
from pvsystem._solver.search.walk import Walk, clearly_above, drive, stay
from pvsystem._solver.transport.weights import Transport
from pvsystem._whole import anywhere


class Setting(NamedTuple):
    """A circuit's voltage in V, or else its current in A. A value of None asks for the best."""

    is_voltage: bool
    value: Numbers


OPEN, SHORT, BEST = Setting(False, 0.0), Setting(True, 0.0), Setting(True, None)


class Solution(NamedTuple):
    """The variables that close all balances, and the size of each balance's terms there."""

    variables: Array
    scale: Array
    replaced: frozenset[int] = frozenset()
    """The circuits whose own load gave way to a setting."""
    power: Array = np.empty(0)
    """What the search for the most power found; minus infinity where it found nothing."""
    unsettled: Array = np.empty(0, int)
    """For each free node, where and `Why` its temperature is left open."""


def free_loads(equations: Equations, settings: Mapping[int, Setting]) -> list[int]:
    """The loads that are left to work at the most power."""
    taken = {law.circuit for law in equations.laws} - settings.keys()
    taken |= {circuit for circuit, setting in settings.items() if setting.value is not None}
    first = equations.unknowns.first_circuit
    return [load for load in range(len(equations.unknowns.loads)) if load - first not in taken]


def operating_point(
    equations: Equations, settings: Mapping[int, Setting], must: bool = True
) -> Solution:
    """Close all balances, with some circuits at their `settings` and all other loads at the most
    total power. A point that fails raises an error only if all `must` be solved."""
    if not equations.unknowns.size:
        return Solution(*np.zeros((2, 0, equations.graph.size)))
    for circuit, setting in settings.items():
        if setting.is_voltage and setting.value is not None:
            failures.check_reachable(equations, circuit, setting.value)
    free = free_loads(equations, settings)
    found, solution = _search(equations, settings)
    if free and any(not s.is_voltage and np.any(s.value) for s in settings.values()):
        # The light that a set current needs may only be there once the other loads are at work.
        second, other = _search(equations, settings, from_peak=True)
        better = ~second.lost & (found.lost | clearly_above(other.power, solution.power))
        _take(solution, better, other, better)
        found.lost[better] = False
    again = found.lost
    if equations.unknowns.engines:
        again = again | may_pipe_heat(equations.unknowns, free)
        again |= engines.out_of_range(equations, found.walk.step).any(axis=0)
    for point in again.nonzero()[0].tolist() if must else ():
        scattered = _search_again(found, settings, point, Scatter.WARM)
        if scattered is None and found.lost[point] and equations.unknowns.temperature:
            scattered = _search_again(found, settings, point, Scatter.COLD)
        if scattered is not None:
            _take(solution, point, scattered, 0)
        elif found.lost[point]:
            found.explain(point)
    for circuit, setting in settings.items():
        if must and not setting.is_voltage:
            failures.check_resolved(equations, circuit, solution.variables, solution.scale)
            failures.warn_if_arbitrary(found.walk, found.trial, circuit)
    for law in equations.laws if must else ():
        if law.connected:
            failures.warn_if_unresolved(equations, law.circuit, solution.variables, solution.scale)
    if must:
        warn_if_unsettled(equations, solution.unsettled)
    return solution


def at_points(settings: Mapping[int, Setting], points: Array) -> dict[int, Setting]:
    """The settings for some points of a batch."""
    return {
        circuit: setting._replace(value=setting.value[points])
        if np.ndim(setting.value)
        else setting
        for circuit, setting in settings.items()
    }


def _take(solution: Solution, points: Any, other: Solution, its_points: Any) -> None:
    for name in ("variables", "scale", "power", "unsettled"):
        getattr(solution, name)[..., points] = getattr(other, name)[..., its_points]


class _Outcome(NamedTuple):
    walk: Walk
    trial: Array
    """The one that stands highest at each point."""
    lost: Array
    """The points at which that one has not arrived."""

    def height(self, point: int) -> Array:
        return self.walk.height[self.trial[point], point]

    def explain(self, point: int) -> NoReturn:
        # A peak below zero is sound in itself. The fault is what stopped the shorted trial.
        trial = self.trial[point]
        causes.explain(self.walk, -1 if self.walk.alive[trial, point] else trial, point)


def _search(
    equations: Equations,
    settings: Mapping[int, Setting],
    scatter: Scatter = Scatter.NONE,
    from_peak: bool = False,
) -> tuple[_Outcome, Solution]:
    """From the starts to the settings, and from there to the most power.

    `from_peak` first takes each start to the peak that it has with the set circuits free too.
    """
    free, moved = free_loads(equations, settings), np.zeros(equations.graph.size, bool)
    for law in equations.laws:
        law.connected = law.circuit not in settings
    targets = {law.circuit: OPEN for law in equations.laws if law.connected}
    for circuit, setting in settings.items():
        if setting.value is not None:
            targets[circuit] = setting
            moved |= setting.value != 0

    loosened = free_loads(equations, dict.fromkeys(settings, BEST)) if from_peak else free
    walk = start(equations, loosened, moved, scatter)
    lit = ~walk.resting[0]
    if from_peak:
        walk.run(Climb(equations, loosened))
        walk.height = np.full_like(walk.height, -np.inf)
    if not free:
        walk.conditions.running = {}
    if targets or not free:
        _set(walk, targets)
    if free:
        climb = Climb(equations, free)
        if walk.conditions.running:
            alive = walk.alive
            walk.run(climb)
            walk.conditions.running, walk.alive = {}, alive
        walk.run(climb)
        plateaus.leave_ceilings(walk, free)

    height = walk.height
    if not free:  # only a `Load` has work to show for one steady state over another
        works = any(law.connected for law in equations.laws)
        height = np.where(walk.alive, walk.step.at.value[-1] * works, -np.inf)
    trial = _highest(height, walk.alive)
    won: Any = (..., trial, np.arange(len(trial))) if len(height) > 1 else (..., 0, slice(None))
    leeway = drift = None
    if free and equations.unknowns.temperature:
        crept = climb.crept & walk.alive & (np.arange(len(height))[:, None] == trial)
        leeway, drift = climb.leeway, plateaus.follow_ridges(walk, free, crept)
    arrived, variables, scale = walk.alive[won], walk.variables[won], walk.scale[:-1][won]
    power = np.where(arrived, walk.height[won] - equations.credit(variables), -np.inf)
    if len(walk.alive) > 1 and not (targets or equations.premiums):
        # Shorted and idle loads give no power, so a peak below zero is not the highest.
        arrived &= power > -tuning.RESTING * scale.sum(axis=0)
    loose = unsettled(equations, walk.step, leeway, drift, lit)[won] * (arrived | ~lit)
    solution = Solution(variables.copy(), scale.copy(), frozenset(settings), power, loose)
    return _Outcome(walk, trial, lit & ~arrived), solution


def _search_again(
    first: _Outcome, settings: Mapping[int, Setting], point: int, scatter: Scatter
) -> Solution | None:
    """The solution at one point that scattered starts lead to, if any does.

    It must be at least as high as the `first` search had come. If they come higher than its peak
    but find none, that is an error.
    """
    whole, one = first.walk.equations, np.array([point])
    premiums = {node: premium[one] for node, premium in whole.premiums.items()}
    equations = Equations(Transport(whole.graph.piece(one)), premiums)
    if not tuning.SCATTERED_STARTS or equations.unknowns.carriers != whole.unknowns.carriers:
        return None
    second, solution = _search(equations, at_points(settings, one), scatter)
    before, now = first.height(point), second.height(0)
    if second.lost[0] and not first.lost[point] and clearly_above(now, before):
        second.explain(0)
    outdone = free_loads(equations, settings) and clearly_above(before, now)
    if second.lost[0] or outdone:
        return None
    for circuit, setting in settings.items():
        if first.lost[point] and not setting.is_voltage:
            failures.warn_if_arbitrary(second.walk, second.trial, circuit)
    return solution


def _set(walk: Walk, targets: Mapping[int, Setting]) -> None:
    """Take some circuits to their targets, while the other loads stay where they start.

    A `Load` is met from open circuit, or from short circuit in the trials that start there.
    """
    unknowns, alive, started = walk.equations.unknowns, walk.alive, walk.variables
    laws = [law for law in walk.equations.laws if law.connected]
    loads = [unknowns.first_circuit + law.circuit for law in laws]
    shorted = walk.conditions.kind[loads] == VOLTAGE
    if anywhere(shorted) or any(setting.is_voltage for setting in targets.values()):
        for law in laws:
            law.connected = False
        walk.run(stay)
        for law in laws:
            law.connected = True
        walk.variables, walk.alive = np.where(walk.alive, walk.variables, started), alive
    for circuit, setting in targets.items():
        load = unknowns.first_circuit + circuit
        walk.conditions.kind[load] = VOLTAGE if setting.is_voltage else FLOW
        walk.conditions.target[load] = setting.value
    walk.conditions.kind[loads] = np.where(shorted, VOLTAGE, FLOW)
    kind, has_law = walk.conditions.kind, np.zeros_like(unknowns.warming)
    has_law[loads] = True
    # On the way to its voltage a cell that can warm up may run away, and a load may stop.
    walk.run(drive, careful=unknowns.warming | has_law)
    if anywhere(unknowns.warming | has_law) and anywhere(lost := alive & ~walk.alive):
        # The voltage may lie on another branch of the curve, and a load's circuit have no open end.
        kind = kind.copy()
        kind[loads] = VOLTAGE
        arrived, walk.alive, walk.height = walk.alive, lost, np.full(lost.shape, -np.inf)
        walk.variables = np.where(lost, started, walk.variables)
        walk.conditions.kind = np.where(lost, kind, walk.conditions.kind)
        walk.run(drive, careful=has_law)
        walk.alive = walk.alive | arrived


def _highest(height: Array, arrived: Array) -> Array:
    """The trial that stands highest at each point; of peaks that are the same, the first.

    If that is one that has not arrived, no peak that was found can be trusted as the highest.
    """
    if len(height) == 1:
        return np.zeros(height.shape[1], int)
    best = np.where(arrived, height, -np.inf).max(axis=0)
    margin = np.abs(best) * tuning.CONVERGED**2
    beyond = ~arrived & clearly_above(height, best)
    return np.where(beyond.any(axis=0), beyond, arrived & (height >= best - margin)).argmax(axis=0)
