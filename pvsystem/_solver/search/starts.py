"""Where the search starts: from one guess, or from many if the power may have several peaks."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from pvsystem._bose import Array
from pvsystem._solver.balances.equations import Equations, Linearisation
from pvsystem._solver.balances.numbering import PER_LOG_TEMPERATURE
from pvsystem._solver.balances.unknowns import Unknowns
from pvsystem._solver.search import tuning
from pvsystem._solver.search.conditions import FLOW, HELD, VOLTAGE, Conditions
from pvsystem._solver.search.diodes import load_as_ideal_diodes
from pvsystem._solver.search.peaks import Doubt, below_its_sink, in_reverse
from pvsystem._solver.search.step import Step
from pvsystem._solver.search.system import System
from pvsystem._solver.search.trials import Begin, shorted, trials
from pvsystem._solver.search.walk import Walk
from pvsystem._whole import anywhere, everywhere


class Scatter(IntEnum):
    """How the starts of a second search are spread."""

    NONE = 0
    WARM = 1
    """At temperatures above the ambient one, and brightnesses, that are drawn."""
    COLD = 2
    """At ever lower temperatures, each with its usual brightnesses."""


def start(
    equations: Equations,
    free: Sequence[int],
    moved: Array,
    scatter: Scatter = Scatter.NONE,
    doubt: Doubt = Doubt.NONE,
) -> Walk:
    """A walk that stands at its starts. Each load is held, unless its trial has it idle or shorted.

    Points whose balances close in equilibrium stay there, unless a load is to be `moved`.
    """
    unknowns = equations.unknowns
    laws = [unknowns.first_circuit + law.circuit for law in equations.laws if law.connected]
    choices = trials(unknowns, free, laws, doubt, bool(scatter))
    count = 1 if choices is None else len(choices)
    if scatter:
        count = tuning.SCATTERED_STARTS
        choices = None if choices is None else choices[np.arange(-count, 0) % len(choices)]
    rng = np.random.default_rng(0) if scatter is Scatter.WARM else None
    conditions = Conditions((len(unknowns.loads), count, equations.graph.size))
    conditions.kind[unknowns.first_circuit :] = FLOW
    variables = np.zeros((unknowns.size, count, equations.graph.size))
    _begin_engines(unknowns, choices, variables, conditions)
    if scatter:
        variables[unknowns.temperatures] += _scattered_temperatures(variables.shape[1:], rng)
    x = slice(unknowns.coordinates)
    variables[x] = unknowns.equilibrium(variables[x])

    at = equations.linearise(variables, conditions.running)
    doubted = in_reverse if choices is None else below_its_sink
    if free and not (doubt or scatter) and (doubt := doubted(unknowns, at)):
        return start(equations, free, moved, doubt=doubt)
    step, guess = _first_step(unknowns, variables, at, conditions)
    if unknowns.temperature and choices is None and not (scatter or unknowns.conducted):
        _warm_up(step, guess)
    if unknowns.loops and not scatter:  # whose lines may lead onto the plateau of reverse bias
        conditions.lamps |= not anywhere(unknowns.warming)
    if rng:
        scattered = _scattered(variables[x], guess[x], rng)
        guess[x] = np.where(unknowns.is_temperature, guess[x], scattered)
        conditions.lamps[::3] = True
    if choices is not None:
        _begin_circuits(step, [*free, *laws], choices, guess)

    balances = unknowns.balances
    resting = (np.abs(at.value[balances, 0]) <= tuning.RESTING * at.scale[balances, 0]).all(axis=0)
    active = (~resting | moved | bool(scatter))[None].repeat(count, axis=0)
    if not everywhere(sound := active & np.isfinite(guess)):
        guess = np.where(sound.all(axis=0), guess, variables)
    walk = Walk(equations, guess, conditions, active)
    walk.step = step
    walk.racing &= scatter is not Scatter.COLD  # a body that cools is slow, and gains no height
    return walk


def _first_step(
    unknowns: Unknowns, variables: Array, at: Linearisation, conditions: Conditions
) -> tuple[Step, Array]:
    """The step from equilibrium to about the best of each circuit alone, and where it leads."""
    system = System(unknowns, variables, at, conditions)
    if unknowns.temperature:
        system.freeze(np.ones(variables.shape[1:], bool))
    if unknowns.loops:
        system.open_branches()
    step = Step(unknowns, variables, at, conditions, system)
    load_as_ideal_diodes(step)
    guess = step.target()
    conditions.kind[unknowns.first_circuit :] = HELD
    return step, guess


def _warm_up(step: Step, guess: Array) -> None:
    """In `guess`, warm each body that has no carriers by one bent step on its own balance."""
    unknowns, at = step.unknowns, step.at
    for row in unknowns.without_carriers:
        gain, slope = at.value[row] + (at.jacobian[row] * step.change).sum(0), at.jacobian[row, row]
        exponent = np.maximum(at.curvature[row, row] / slope, 1 / PER_LOG_TEMPERATURE)
        warming = np.fmax(np.log1p(-gain / slope * exponent) / exponent, 0)
        guess[row] += np.minimum(warming, 2 * tuning.LONGEST_WARMING)


def _begin_engines(
    unknowns: Unknowns, choices: Array | None, variables: Array, conditions: Conditions
) -> None:
    for engine in unknowns.engines:
        variables[engine.hot] = engine.floor
    if choices is None:
        return
    for engine in unknowns.engines:  # which are among the first of the free loads
        chilled, idle = (choices[:, engine.load] == way for way in (Begin.CHILLED, Begin.IDLE))
        variables[engine.hot, chilled] += PER_LOG_TEMPERATURE * np.log(tuning.CHILLED_START)
        conditions.kind[engine.load, idle] = FLOW
    for place, index in enumerate(unknowns.switched, -len(unknowns.switched)):
        conditions.running[index] = choices[:, place, None] == Begin.USUAL


def _begin_circuits(step: Step, varied: Sequence[int], choices: Array, guess: Array) -> None:
    unknowns, conditions, x = step.unknowns, step.conditions, slice(step.unknowns.coordinates)
    _drive(unknowns, varied, choices, step.variables[x], guess[x], conditions)
    _drive_gently(step, varied, choices, guess[x])
    last = slice(-len(shorted(unknowns, varied)), None)
    guess[:, last] = step.variables[:, last]
    conditions.kind[unknowns.first_circuit :, last] = VOLTAGE


def _drive(
    unknowns: Unknowns,
    free: Sequence[int],
    choices: Array,
    rest: Array,
    guess: Array,
    conditions: Conditions,
) -> None:
    """In `guess`, brighten the circuits that start as lamps, and dim those in reverse."""
    for place, load in enumerate(free):
        if load < unknowns.first_circuit:
            continue
        cells, choice = unknowns.controls[load] > 0, choices[:, place, None]
        for way, level in zip((Begin.LAMP, Begin.AT_CEILING), tuning.DRIVEN_STARTS, strict=False):
            np.maximum(guess, level, out=guess, where=cells & (choice == way))
            conditions.lamps |= choice == way
        dimmed = choice == Begin.REVERSED
        np.minimum(guess, rest - tuning.REVERSED_START, out=guess, where=cells & dimmed)
        conditions.lamps |= dimmed
        if load > unknowns.first_circuit and unknowns.engines:
            # At the ceiling it starts open and follows the first, as the far end of a heat pipe.
            conditions.kind[load, choices[:, place] == Begin.AT_CEILING] = FLOW


def _drive_gently(step: Step, free: Sequence[int], choices: Array, guess: Array) -> None:
    """In `guess`, let the circuits of one trial glow with about the heat that the free bodies
    exchange. Any other lamp would overheat a body that is well insulated."""
    unknowns, scale = step.unknowns, step.at.scale
    for trial in np.flatnonzero((choices == Begin.GENTLE).any(axis=1)):
        heat, x = scale[unknowns.temperatures, trial].max(axis=0), slice(unknowns.coordinates)
        level = step.variables[x, trial] + np.log(tuning.GENTLE_START * heat / scale[x, trial])
        cells = unknowns.controls[[n for n in free if n >= unknowns.first_circuit], :, 0].any(
            axis=0
        )
        np.maximum(guess[:, trial], np.minimum(level, 0), out=guess[:, trial], where=cells)
        step.conditions.lamps[trial] = True


def _scattered_temperatures(columns: tuple[int, ...], rng: np.random.Generator | None) -> Array:
    """Coordinates that are drawn, with a third at the ambient temperature; or else ever colder."""
    if rng is None:
        chill = np.geomspace(1, tuning.COLDEST_START, columns[0] + 1)[1:, None]
        return PER_LOG_TEMPERATURE * np.log(chill)
    warmth = np.maximum(rng.uniform(-0.5, 1, columns), 0) * np.log(tuning.HOTTEST_START)
    return PER_LOG_TEMPERATURE * warmth


def _scattered(rest: Array, guess: Array, rng: np.random.Generator) -> Array:
    """Coordinates of which half lie between `rest` and `guess`, and half between that and the
    ceiling, each with a nudge of its own."""
    way = rng.permutation(np.linspace(-1, 1, rest.shape[1]))[:, None]
    between = guess + way * np.where(way < 0, guess - rest, -guess)
    return np.minimum(between + rng.standard_normal(rest.shape), 0)
