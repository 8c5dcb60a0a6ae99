"""Free temperatures that only rounding decides."""

from enum import IntEnum

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._errors import DataWarning, warn
from pvsystem._solver.balances.equations import NO_VOLTAGE, Equations
from pvsystem._solver.search import tuning
from pvsystem._solver.search.failures import RESOLVED
from pvsystem._solver.search.step import Step
from pvsystem._solver.search.system import System
from pvsystem._whole import everywhere

_SETTLED = 0.03  # in a temperature's coordinate: a thousandth of it
_FLAT = 1e5  # K; a hotter cell is so far out on its ridge that rounding may pass for a peak


class Why(IntEnum):
    """The reason that a temperature is left open. Zero stands for one that is settled."""

    FAINT = 1
    RIDGE = 2


_WORDS = {
    Why.FAINT: "the heat that decides it is too little for floating point to resolve, and so to "
    "change the total power. Wire its heat to a Conductor, or give it a temperature",
    Why.RIDGE: "the power hardly changes with it while the loads follow, and may be a little "
    "higher at quite another temperature, even an infinite one. Solve at a range of voltages "
    "to see that",
}


def unsettled(
    equations: Equations, step: Step, leeway: Numbers | None, drift: Numbers | None, lit: Array
) -> Array:
    """For each free node and column, `Why` the temperature of a glowing body there is left open.

    After a climb, `drift` is how far each has crept along a ridge without reaching a peak. A body
    that is faint and below the ambient temperature creeps for want of heat, and not on a ridge.
    """
    unknowns = step.unknowns
    if not unknowns.temperature:
        return np.zeros((0, *step.size.shape), int)
    why = Why.FAINT * _faint(equations, step, leeway, lit)
    hot = unknowns.kelvin(step.variables[unknowns.temperatures]) > _FLAT
    for place, node in enumerate(unknowns.temperature):
        hot[place] &= node in unknowns.carrying and bool(unknowns.engines)
    if drift is not None:
        chilled = (why == Why.FAINT) & (step.variables[unknowns.temperatures] < 0)
        why = np.where(lit & ~chilled & (hot | (drift > _SETTLED)), Why.RIDGE, why)
    return why


def _faint(equations: Equations, step: Step, leeway: Numbers | None, lit: Array) -> Array:
    """Where a body exchanges too little heat.

    The heat that decides it may underflow, or drown in the light that it trades with another free
    body, or be less than what the rounding of its own currents releases. After a climb, the loads
    may also have `leeway` to move it that the total power is too coarse to judge. At a point that
    is not `lit` nothing was searched, which is right if the device is in equilibrium.
    """
    unknowns, scale = step.unknowns, step.at.scale
    heat, volts = unknowns.graph.netlist.heat, NO_VOLTAGE if leeway is None else 1.0
    exchanged = _exchanged(step)
    found = (exchanged < RESOLVED) | ~(_play(step) < _SETTLED)
    if not everywhere(lit):
        found &= lit | ~equations.transport.in_equilibrium()
    if leeway is not None:
        found |= lit & (leeway > _SETTLED)
    for place, node in enumerate(unknowns.temperature):
        bodies = [unknowns.bodies[index] for index in heat.nodes[node].bodies]
        rows = [row for body in bodies for row in unknowns.carriers[body.index]]
        currents = (scale[rows] * unknowns.is_reservoir[rows]).sum(axis=0)
        found[place] |= lit & (exchanged[place] < tuning.ROUNDING * currents * volts)
        found[place] &= any(body.glow.lines for body in bodies)  # any other goes by its links
    return found


def warn_if_unsettled(equations: Equations, found: Array) -> None:
    """Warn of the first that was `found`, over (free node, point)."""
    graph = equations.graph
    for place, point in np.argwhere(found)[:1].tolist():
        name = graph.netlist.heat.nodes[list(equations.unknowns.temperature)[place]].name
        where, reason = graph.where(point), _WORDS[found[place, point]]
        warn(f"the temperature of {name} is not settled{where}: {reason}", DataWarning)


def _play(step: Step) -> Array:
    """How far each temperature can move before a balance shows more than rounding."""
    unknowns, inverse = step.unknowns, step.inverse
    if step.system.frozen or np.any(step.system.gradually):  # it held what is free in the end
        inverse = System(unknowns, step.variables, step.at, step.conditions).inverse()
    yields = np.abs(inverse[unknowns.temperature_rows][:, unknowns.balances])
    return tuning.RESTING * (yields * step.at.scale[unknowns.balances]).sum(axis=1)


def _exchanged(step: Step) -> Array:
    """The scale of each free node's balance, but for the way that its voltages follow its
    temperature. A shunt's heat vanishes with its voltage, and would so pass for a balance."""
    rows, loads, slopes = step.unknowns.temperatures, step.unknowns.load_rows, step.at.jacobian
    own, electrical = slopes[rows, rows], step.variables[loads, None] * slopes[loads][:, rows]
    return step.at.scale[rows] - np.abs(own) + np.abs(own + electrical.sum(axis=0))
