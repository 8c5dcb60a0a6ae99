"""Free temperatures that only rounding decides, since their bodies exchange almost no heat."""

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._errors import DataWarning, warn
from pvsystem._solver.balances.equations import Equations
from pvsystem._solver.search import tuning
from pvsystem._solver.search.failures import RESOLVED
from pvsystem._solver.search.step import Step

_SETTLED = 0.03  # in a temperature's coordinate: a thousandth of it
_NO_VOLTAGE = 1e-13  # V: more than the rounding of one that is set


def unsettled(step: Step, leeway: Numbers | None) -> Array:
    """For each free node and column, whether the temperature of a glowing body there is left open.

    Its heat may underflow, or be less than what the rounding of its own currents releases. After a
    climb, the loads may also have `leeway` to move it that the total power is too coarse to judge.
    """
    unknowns, scale = step.unknowns, step.at.scale
    if not unknowns.temperature:
        return np.zeros((0, *step.size.shape), bool)
    heat, volts = unknowns.graph.netlist.heat, _NO_VOLTAGE if leeway is None else 1.0
    exchanged = _exchanged(step)
    found = np.full(exchanged.shape, False if leeway is None else leeway > _SETTLED)
    for place, node in enumerate(unknowns.temperature):
        bodies = [unknowns.bodies[index] for index in heat.nodes[node].bodies]
        rows = [row for body in bodies for row in unknowns.carriers[body.index]]
        currents = (scale[rows] * unknowns.is_reservoir[rows]).sum(axis=0)
        found[place] |= exchanged[place] < RESOLVED + tuning.ROUNDING * currents * volts
        found[place] &= any(body.glow.lines for body in bodies)  # any other goes by its links
    return found


def warn_if_unsettled(equations: Equations, found: Array) -> None:
    """Warn of the first that was `found`, over (free node, point)."""
    graph = equations.graph
    for place, point in np.argwhere(found)[:1].tolist():
        name = graph.netlist.heat.nodes[list(equations.unknowns.temperature)[place]].name
        warn(
            f"the temperature of {name} is not settled{graph.where(point)}: its heat is too little "
            "for floating point to resolve, and so to change the total power. Wire its heat to a "
            "Conductor, or give it a temperature",
            DataWarning,
        )


def _exchanged(step: Step) -> Array:
    """The scale of each free node's balance, but for the way that its voltages follow its
    temperature. A shunt's heat vanishes with its voltage, and would so pass for a balance."""
    rows, loads, slopes = step.unknowns.temperatures, step.unknowns.load_rows, step.at.jacobian
    own, electrical = slopes[rows, rows], step.variables[loads, None] * slopes[loads][:, rows]
    return step.at.scale[rows] - np.abs(own) + np.abs(own + electrical.sum(axis=0))
