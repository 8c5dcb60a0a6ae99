"""Where the search starts: from one guess, or from many if the power may have several peaks."""

from collections.abc import Sequence
from enum import IntEnum
from itertools import product

import numpy as np

from pvsystem._bose import Array
from pvsystem._solver.balances.equations import Equations
from pvsystem._solver.balances.numbering import PER_LOG_TEMPERATURE
from pvsystem._solver.balances.unknowns import Unknowns
from pvsystem._solver.search import tuning
from pvsystem._solver.search.conditions import FLOW, HELD, VOLTAGE, Conditions
from pvsystem._solver.search.diodes import load_as_ideal_diodes
from pvsystem._solver.search.peaks import Doubt, below_its_sink, in_reverse, may_have_several_peaks
from pvsystem._solver.search.step import Step
from pvsystem._solver.search.system import System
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

    Points at which the device is in the dark stay in equilibrium, unless a load is to be `moved`.
    """
    unknowns = equations.unknowns
    rng = np.random.default_rng(0) if scatter is Scatter.WARM else None
    laws = [unknowns.first_circuit + law.circuit for law in equations.laws if law.connected]
    varied = [*free, *laws]
    several = may_have_several_peaks(unknowns, varied)
    several |= bool(varied) and (bool(scatter) or doubt is Doubt.PEAKS)
    choices = _choices(unknowns, varied, doubt) if several else np.zeros((1, 0), int)
    # A cell that is too hot to start its load may yet be cool enough to keep it running.
    if not several and (doubt or (laws and anywhere(unknowns.warming[laws]))):
        several, choices = True, np.zeros((2, len(varied)), int)
    if scatter:
        choices = choices[np.arange(-tuning.SCATTERED_STARTS, 0) % len(choices)]
    columns, first = (len(choices), equations.graph.size), unknowns.first_circuit
    x = slice(unknowns.coordinates)
    conditions = Conditions((len(unknowns.loads), *columns))
    conditions.kind[first:] = FLOW
    variables = np.zeros((unknowns.size, *columns))
    for engine in unknowns.engines:
        variables[engine.hot] = engine.floor
        if doubt is Doubt.COLD_PEAK:
            chilled = choices[:, engine.load] == 5
            variables[engine.hot, chilled] += PER_LOG_TEMPERATURE * np.log(tuning.CHILLED_START)
    if several:
        _choose_for_engines(unknowns, choices, conditions)
    if rng:  # a third of them stay at the ambient temperature
        warmth = np.maximum(rng.uniform(-0.5, 1, columns), 0) * np.log(tuning.HOTTEST_START)
        variables[unknowns.temperatures] += PER_LOG_TEMPERATURE * warmth
    elif scatter:
        chill = np.geomspace(1, tuning.COLDEST_START, len(choices) + 1)[1:, None]
        variables[unknowns.temperatures] += PER_LOG_TEMPERATURE * np.log(chill)
    variables[x] = unknowns.equilibrium(variables[x])

    at = equations.linearise(variables, conditions.running)
    doubted = below_its_sink if several else in_reverse
    if free and not (doubt or scatter) and (doubt := doubted(unknowns, at)):
        return start(equations, free, moved, doubt=doubt)
    balances = unknowns.balances
    resting = (np.abs(at.value[balances, 0]) <= tuning.RESTING * at.scale[balances, 0]).all(axis=0)
    active = (~resting | moved | bool(scatter))[None].repeat(len(choices), axis=0)
    system = System(unknowns, variables, at, conditions)
    if unknowns.temperature:
        system.freeze(np.ones(columns, bool))
    if unknowns.loops:
        system.open_branches()
    step = Step(unknowns, variables, at, conditions, system)
    load_as_ideal_diodes(step)
    guess = step.target()
    conditions.kind[first:] = HELD
    if unknowns.temperature and not (several or scatter or unknowns.conducted):
        _warm_up(step, guess)
    if unknowns.loops and not scatter:  # whose lines may lead onto the plateau of reverse bias
        conditions.lamps |= not anywhere(unknowns.warming)
    if rng:
        scattered = _scattered(variables[x], guess[x], rng)
        guess[x] = np.where(unknowns.is_temperature, guess[x], scattered)
        conditions.lamps[::3] = True
    if several:
        _drive(unknowns, varied, choices, variables[x], guess[x], conditions)
        _drive_gently(step, varied, choices, guess[x])
        shorted = slice(-len(_shorted(unknowns, varied)), None)
        guess[:, shorted], conditions.kind[first:, shorted] = variables[:, shorted], VOLTAGE
    if not everywhere(sound := active & np.isfinite(guess)):
        guess = np.where(sound.all(axis=0), guess, variables)
    walk = Walk(equations, guess, conditions, active)
    walk.step = step
    return walk


def _warm_up(step: Step, guess: Array) -> None:
    """In `guess`, warm each body that has no carriers by one bent step on its own balance."""
    unknowns, at = step.unknowns, step.at
    for row in unknowns.without_carriers:
        gain, slope = at.value[row] + (at.jacobian[row] * step.change).sum(0), at.jacobian[row, row]
        exponent = np.maximum(at.curvature[row, row] / slope, 1 / PER_LOG_TEMPERATURE)
        warming = np.fmax(np.log1p(-gain / slope * exponent) / exponent, 0)
        guess[row] += np.minimum(warming, 2 * tuning.LONGEST_WARMING)


def _choices(unknowns: Unknowns, free: Sequence[int], doubt: Doubt) -> Array:
    """For each trial, the start of each free load, then that of each switched engine.

    0 is the usual one. 1 is an engine that idles, or a circuit that is driven. After their
    combinations, all circuits are driven harder, which is 2, with the engines as in the `_shorted`
    trials. Then all are in reverse, which is 3. Several circuits beside a free temperature are also
    driven gently, which is 4. Engines that may have a cold peak are chilled, which is 5. The
    `_shorted` trials themselves come last.
    """
    count = len(free) + len(unknowns.switched)
    if 2**count <= tuning.MOST_STARTS:
        choices = np.array([*product(range(2), repeat=count)])
    else:
        choices = np.random.default_rng(0).integers(2, size=(tuning.MOST_STARTS, count))
        choices[:2] = [[0], [1]]
    circuits = [load >= unknowns.first_circuit for load in free] + [False] * len(unknowns.switched)
    shorted, driven = np.array(_shorted(unknowns, free)), np.array(circuits)
    together = [*(shorted + 2 * driven), 3 * driven] if anywhere(driven) else []
    gently = [4 * driven] if unknowns.temperature and driven.sum() > 1 else []
    engines = {engine.load for engine in unknowns.engines}
    chilled = [[5 * (load in engines) for load in range(count)]] * (doubt is Doubt.COLD_PEAK)
    return np.array([*choices, *together, *gently, *chilled, *shorted])


def _shorted(unknowns: Unknowns, free: Sequence[int]) -> list[list[int]]:
    """The trials that start from equilibrium itself, with every circuit shorted. Where there are
    engines too, one has them idle, and so comes upon the peaks from the hot side."""
    usual = [0] * (len(free) + len(unknowns.switched))
    idle = [int(load < unknowns.first_circuit) for load in free] + [0] * len(unknowns.switched)
    return [idle, usual] if unknowns.engines and unknowns.currents else [usual]


def _choose_for_engines(unknowns: Unknowns, choices: Array, conditions: Conditions) -> None:
    for engine in unknowns.engines:  # which are among the first of the free loads
        conditions.kind[engine.load, choices[:, engine.load] == 1] = FLOW
    for place, index in enumerate(unknowns.switched, -len(unknowns.switched)):
        conditions.running[index] = choices[:, place, None] == 0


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
        for number, level in enumerate(tuning.DRIVEN_STARTS, start=1):
            np.maximum(guess, level, out=guess, where=cells & (choice == number))
            conditions.lamps |= choice == number
        np.minimum(guess, rest - tuning.REVERSED_START, out=guess, where=cells & (choice == 3))
        conditions.lamps |= choice == 3
        if load > unknowns.first_circuit and unknowns.engines:
            # At the ceiling it starts open and follows the first, as the far end of a heat pipe.
            conditions.kind[load, choices[:, place] == 2] = FLOW


def _drive_gently(step: Step, free: Sequence[int], choices: Array, guess: Array) -> None:
    """In `guess`, let the circuits of one trial glow with about the heat that the free bodies
    exchange. Any other lamp would overheat a body that is well insulated."""
    unknowns, scale = step.unknowns, step.at.scale
    for trial in np.flatnonzero((choices == 4).any(axis=1)):
        heat, x = scale[unknowns.temperatures, trial].max(axis=0), slice(unknowns.coordinates)
        level = step.variables[x, trial] + np.log(tuning.GENTLE_START * heat / scale[x, trial])
        cells = unknowns.controls[[n for n in free if n >= unknowns.first_circuit], :, 0].any(
            axis=0
        )
        np.maximum(guess[:, trial], np.minimum(level, 0), out=guess[:, trial], where=cells)
        step.conditions.lamps[trial] = True


def _scattered(rest: Array, guess: Array, rng: np.random.Generator) -> Array:
    """Coordinates of which half lie between `rest` and `guess`, and half between that and the
    ceiling, each with a nudge of its own."""
    way = rng.permutation(np.linspace(-1, 1, rest.shape[1]))[:, None]
    between = guess + way * np.where(way < 0, guess - rest, -guess)
    return np.minimum(between + rng.standard_normal(rest.shape), 0)
