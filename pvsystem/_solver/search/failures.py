"""Why there is no operating point, in words that say what to change."""

from typing import NoReturn

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._errors import ConvergenceError, DataWarning, InputError, warn
from pvsystem._solver.balances.equations import FAINTEST, Equations, Linearisation
from pvsystem._solver.search import tuning
from pvsystem._solver.search.conditions import FLOW, HELD, VOLTAGE
from pvsystem._solver.search.system import System, diagonal
from pvsystem._solver.search.walk import Walk

_HOTTEST = 1e5  # K; hotter than any source can make a body
_FLOODED = 20.0  # a potential's coordinate that no steady state reaches
_UNDECIDED = 1e5  # times more loosely held than by its own emission
_ARBITRARY = 1e11  # times; rounding alone then holds it
_RESOLVED = 1e10 * FAINTEST  # A
_CLOSED_IN = (
    "it trades its carriers for light that never leaves, so nothing decides how many it has; add a "
    "loss, such as an ere below 1, or solve at a voltage"
)


def check_reachable(equations: Equations, circuit: int, voltage: Numbers) -> None:
    """Refuse a voltage that would lift a chemical potential to its band edge."""
    graph, unknowns = equations.graph, equations.unknowns
    limits: dict[int, Numbers] = {}
    wired = graph.netlist.circuits[circuit]
    for element in equations.elements:
        if element.index in wired.branch_of:
            limits[element.index] = np.inf
            if element.count == len(unknowns.carriers[element.index]):
                flooded = np.full((element.count, 1, graph.size), _FLOODED)
                state = element.states(flooded, False)[1][element.index]
                body = unknowns.bodies[element.index]
                limit = np.ravel(body.part.voltage(state) + 0 * flooded[0])
                limits[element.index] = np.where(element.resistance, np.inf, limit)
    highest = np.broadcast_to(wired.group.highest(limits, graph.flat), graph.size)
    for point in np.flatnonzero(voltage >= highest):
        raise InputError(
            f"voltage must be below {highest[point]:g} V for the load of {wired.name}"
            f"{graph.where(point)}: at the band gap a cell's emission is infinite"
        )


def check_resolved(equations: Equations, circuit: int, variables: Array, scale: Array) -> None:
    """Refuse an open-circuit voltage that rests on flows too small for floating point."""
    unknowns = equations.unknowns
    for cell in equations.graph.netlist.circuits[circuit].cells:
        for row in unknowns.terminal(cell):
            if (faint := scale[row] < _RESOLVED).any():
                rest = unknowns.equilibrium(variables[: unknowns.coordinates, None])[row, 0]
                for point in np.flatnonzero(faint & (np.abs(variables[row] - rest) > 1)):
                    raise ConvergenceError(
                        f"{unknowns.describe(row)} has no open circuit that can be resolved"
                        f"{equations.graph.where(point)}, because practically no light reaches "
                        "it: solve at a voltage instead"
                    )


def warn_if_arbitrary(walk: Walk, trial: Array, circuit: int) -> None:
    """Warn where a set current leaves a circuit's voltage undecided, in the `trial` that won."""
    equations, unknowns = walk.equations, walk.equations.unknowns
    wired, points = equations.graph.netlist.circuits[circuit], np.arange(len(trial))
    rows = [row for cell in wired.cells for row in unknowns.terminal(cell)]
    at = walk.step.at  # whose own system may have been given inertia
    inverse = System(unknowns, walk.variables, at, walk.conditions).inverse()
    loose = (_looseness(at, inverse)[rows] > _ARBITRARY) & walk.alive
    if loose.any():
        # One that nothing reaches stays in equilibrium, as it would with the faintest loss.
        now = walk.variables[: unknowns.coordinates]
        loose &= np.abs(now - unknowns.equilibrium(now))[rows] > tuning.DECISIVE
        for point in np.flatnonzero(loose[:, trial, points].any(axis=0))[:1]:
            warn(
                f"the voltage of {wired.name} at that current is one of many"
                f"{equations.graph.where(point)}: {_CLOSED_IN}",
                DataWarning,
            )


def explain(walk: Walk, trial: int, point: int) -> NoReturn:
    """Raise the error for a column that did not arrive."""
    row, reason = _cause(walk, trial, point)
    what, where = walk.equations.unknowns.describe(row), walk.equations.graph.where(point)
    raise ConvergenceError(f"{what} will not close{where}: {reason}")


def _cause(walk: Walk, trial: int, point: int) -> tuple[int, str]:
    unknowns, step = walk.equations.unknowns, walk.step
    x, warms = slice(unknowns.coordinates), unknowns.is_temperature[:, 0, 0]
    coordinates, at = walk.variables[x, trial, point], step.at
    hot = warms & (
        unknowns.kelvin(coordinates[:, None])[:, point % np.size(unknowns.graph.ambient)] > _HOTTEST
    )
    if hot.any():
        return int(hot.argmax()), (
            "it gains heat that has no way out, so there is no steady state; wire its heat to a "
            "Conductor or an engine, let it emit more, or give it a temperature"
        )
    if (flooded := ~warms & (coordinates > _FLOODED)).any():
        return int(flooded.argmax()), (
            "it gains carriers right up to its band edge, and all that it emits there comes back, "
            "so there is no steady state; add a loss, such as a reflectance below 1"
        )
    if (broken := ~np.isfinite(at.jacobian[:, x, trial, point]).all(axis=0)).any():
        return int(broken.argmax()), (
            "its physics gives NaN or infinity; check the formulas of its methods, such as losses()"
        )
    loose = _looseness(at, step.inverse)[x, trial, point]
    if (closed_in := ~warms & ~(loose < _UNDECIDED)).any():
        return int(closed_in.argmax()), (
            f"{_CLOSED_IN}. Or else a transfer between its reservoirs is a billion times faster "
            "than the rest"
        )
    netlist, conditions = unknowns.graph.netlist, walk.conditions
    for engine in (
        e for e in unknowns.switched if netlist.heat.sink_of.get(e) in unknowns.temperature
    ):
        return unknowns.heat[engine], (
            f"{netlist.names[engine]} must take all of that heat or none, and its other side "
            "cannot keep up with all. Give that side a better Conductor, or this one a free "
            "temperature"
        )
    for load in range(unknowns.first_circuit, len(unknowns.loads)):
        row, kind = unknowns.loads[load], conditions.kind[load, trial, point]
        reached = (at.value if kind == VOLTAGE else step.variables)[row, trial, point]
        wanted, unit = conditions.target[load, trial, point], "V" if kind == VOLTAGE else "A"
        rounding = tuning.RESTING * (kind == VOLTAGE)
        if kind in (VOLTAGE, FLOW) and not np.isclose(reached, wanted, rtol=1e-3, atol=rounding):
            return int(row), (
                f"its curve was followed as far as {reached:.6g} {unit}, and has no steady state "
                f"at {wanted:.6g} {unit}; ask for a value that it can reach"
            )
    climbed = HELD in conditions.kind[:, trial, point] and walk.height[trial, point] > -np.inf
    if climbed and step.size[trial, point] < tuning.CLOSE:
        raise ConvergenceError(
            f"the most power was not found{unknowns.graph.where(point)}: it rises to at least "
            f"{walk.height[trial, point]:.6g} W, but to no smooth peak. If a law of yours, such as "
            "a conversion(), jumps there, round that step off. Or else a conductor, or a "
            "transfer between reservoirs, is a billion times faster than the rest"
        )
    return int(np.nan_to_num(np.abs(step.change[x, trial, point])).argmax()), (
        "there may be no steady state. Check that whatever it gains has a way out, and that no "
        "conductor, and no transfer between its reservoirs, is a billion times faster than the rest"
    )


def _looseness(at: Linearisation, inverse: Array) -> Array:
    """How many times further each coordinate yields to a push than its own balance would let it."""
    return np.abs(diagonal(inverse) * diagonal(at.jacobian))
