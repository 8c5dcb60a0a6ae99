"""Free temperatures that only rounding decides, since their bodies exchange almost no heat."""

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


def unsettled(equations: Equations, step: Step, leeway: Numbers | None, lit: Array) -> Array:
    """For each free node and column, whether the temperature of a glowing body there is left open.

    The heat that decides it may underflow, or drown in the light that it trades with another free
    body, or be less than what the rounding of its own currents releases. After a climb, the loads
    may also have `leeway` to move it that the total power is too coarse to judge. At a point that
    is not `lit` nothing was searched, which is right if the device is in equilibrium.
    """
    unknowns, scale = step.unknowns, step.at.scale
    if not unknowns.temperature:
        return np.zeros((0, *step.size.shape), bool)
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
        warn(
            f"the temperature of {name} is not settled{graph.where(point)}: the heat that decides "
            "it is too little for floating point to resolve, and so to change the total power. "
            "Wire its heat to a Conductor, or give it a temperature",
            DataWarning,
        )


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
