"""The bounds on an engine whose temperature is free: it idles, or runs, but never pumps.

Its heat must flow the way of the temperature across it. So its curve has two ends: one where it
draws nothing, and one where both its sides have the same temperature. An engine that needs some
difference of temperature *stalls* short of that, and its curve ends where its conversion is zero.
"""

import numpy as np

from pvsystem._bose import Array
from pvsystem._solver.balances.equations import Equations
from pvsystem._solver.balances.numbering import Engine
from pvsystem._solver.search import tuning
from pvsystem._solver.search.conditions import FLOW, HELD
from pvsystem._solver.search.step import Step
from pvsystem._whole import anywhere


def across(engine: Engine, variables: Array) -> Array:
    """The coordinate of an engine's hot side less that of its cold side."""
    cold = engine.floor if engine.cold is None else variables[engine.cold]
    return variables[engine.hot] - cold


def conversion(step: Step, engine: Engine) -> Array:
    """Its work for each watt that it draws."""
    return step.at.jacobian[-1, step.unknowns.loads[engine.load]]


def conversion_slopes(equations: Equations, step: Step, engine: Engine) -> Array:
    """The slope of its conversion in each variable."""
    power_alone = np.zeros(step.at.value.shape)
    power_alone[-1] = 1
    return equations.hessian(step.at, power_alone)[step.unknowns.loads[engine.load]]


def out_of_range(equations: Equations, step: Step) -> Array:
    """Where an engine makes nothing of a warmer body, and no slope leads to where it would."""
    found = np.zeros(step.size.shape, bool)
    for engine in step.unknowns.engines:
        if anywhere(dead := (across(engine, step.variables) > 0) & (conversion(step, engine) <= 0)):
            found |= dead & (conversion_slopes(equations, step, engine)[engine.hot] <= 0)
    return found


def stalled(step: Step, engine: Engine) -> Array:
    """Where it has too little difference of temperature to run."""
    return step.at.stalled[step.unknowns.loads[engine.load]]


def distance_to_end(step: Step, engine: Engine, gradient: Array, rise: Array | None) -> Array:
    """How far the temperature across it can go with the `gradient` before it would change sign, or
    the engine stall. If it may do that, its conversion has a `rise` for each unit of that way."""
    now, exponent = across(engine, step.variables), step.exponent[engine.hot]
    if rise is not None:
        to_stall = np.maximum(conversion(step, engine) - tuning.RESTING, 0) / rise
        now = np.where((rise > 0) & (now > 0), np.minimum(now, to_stall), now)
    unbent = np.abs(np.expm1(-now * exponent)) / exponent if engine.cold is None else np.abs(now)
    return np.where(_side(step, engine) * gradient > 0, np.inf, unbent)


def keep_sides(step: Step, engine: Engine, target: Array, staying: Array) -> None:
    """Mend a `target` in which a running engine's sides have changed places, or have drifted
    apart where they are `staying` together."""
    together = staying & (across(engine, step.variables) == 0)
    meet = across(engine, target) * _side(step, engine) < tuning.ROUNDING
    held = step.conditions.kind[engine.load] == HELD
    cold = engine.floor if engine.cold is None else target[engine.cold]
    target[engine.hot] = np.where(held & (meet | together), cold, target[engine.hot])


def idle_or_restart(step: Step, engine: Engine, gain: Array, closed: Array) -> Array:
    """Stop an engine that would pump, and restart one whose heat would `gain` power; say where."""
    idle = step.conditions.kind[engine.load] == FLOW
    stops = closed & ~idle & pumps(step, engine, step.variables + step.change)
    gains = gain * conversion(step, engine) > tuning.CONVERGED**2
    starts = closed & idle & gains & ~stalled(step, engine)
    sure = step.size < tuning.DECISIVE
    step.conditions.switch(engine.load, stops & sure, FLOW)
    step.conditions.switch(engine.load, starts & sure, HELD)
    return stops | starts


def pumps(step: Step, engine: Engine, variables: Array) -> Array:
    """Where an engine would take work at `variables`, beyond rounding."""
    row = step.unknowns.loads[engine.load]
    noise = step.at.scale[engine.hot] + np.abs(step.inverse[row, row]) / tuning.DECISIVE
    return forwards(step, engine, variables) < -tuning.RESTING * noise


def forwards(step: Step, engine: Engine, variables: Array) -> Array:
    """The heat through an engine at `variables`, from its warmer side to its cooler one. None may
    pass a stalled engine, so there all of it counts as backwards."""
    heat, share = variables[step.unknowns.loads[engine.load]], conversion(step, engine)
    sense = np.sign(np.where(share == 0, across(engine, variables), share))
    return np.where(stalled(step, engine), -np.abs(heat), sense * heat)


def _side(step: Step, engine: Engine) -> Array:
    """The sign that the temperature across it has, or may take."""
    now, row = across(engine, step.variables), step.unknowns.loads[engine.load]
    return np.sign(np.where(now == 0, step.closed_flows[row], now))
