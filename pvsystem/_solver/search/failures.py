"""Settings that cannot be met, and open circuits that are met only by rounding."""

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._errors import ConvergenceError, DataWarning, InputError, warn
from pvsystem._solver.balances.element import Element
from pvsystem._solver.balances.equations import FAINTEST, Equations
from pvsystem._solver.search import tuning
from pvsystem._solver.search.causes import CLOSED_IN, UNLIT, looseness
from pvsystem._solver.search.system import System
from pvsystem._solver.search.walk import Walk

_FLOODED = 20.0  # a coordinate at which a potential is its ceiling, to rounding
_ARBITRARY = 1e11  # times more loosely held than by its own emission; rounding alone then holds it
RESOLVED = 1e10 * FAINTEST
"""In A or W: a balance of smaller terms is all underflow."""


def check_reachable(equations: Equations, circuit: int, voltage: Numbers) -> None:
    """Refuse a voltage that would lift a chemical potential to its band edge."""
    graph = equations.graph
    wired = graph.netlist.circuits[circuit]
    cells = (element for element in equations.elements if element.index in wired.branch_of)
    limits = {cell.index: _highest_voltage(equations, cell) for cell in cells}
    highest = np.broadcast_to(wired.group.highest(limits, graph.flat), graph.size)
    for point in np.flatnonzero(voltage >= highest):
        raise InputError(
            f"voltage must be below {highest[point]:g} V for the load of {wired.name}"
            f"{graph.where(point)}: at the band gap a cell's emission is infinite"
        )


def _highest_voltage(equations: Equations, cell: Element) -> Numbers:
    """That of a cell whose reservoirs are full; infinity if a current or a temperature moves it."""
    graph, carriers = equations.graph, len(equations.unknowns.carriers[cell.index])
    if cell.node in graph.following:
        return np.inf
    free = cell.count - carriers
    flooded = np.full((cell.count, 1 + free, graph.size), _FLOODED)
    flooded[carriers:] *= np.eye(free, 1 + free, 1)[:, :, None]  # each temperature in turn
    state = cell.states(flooded, False)[1][cell.index]
    limits = graph.parts[cell.index].voltage(state) + 0 * flooded[0]
    fixed = (limits == limits[0]).all(axis=0)
    return np.where(fixed & (cell.resistance == 0), limits[0], np.inf)


def check_resolved(equations: Equations, circuit: int, variables: Array, scale: Array) -> None:
    """Refuse an open-circuit voltage that rests on flows too small for floating point. Only warn
    of one that has stayed at zero, since that is right for a cell in the shade."""
    for row, point, moved in _unresolved(equations, circuit, variables, scale)[:1]:
        what, where = equations.unknowns.describe(row), equations.graph.where(point)
        if moved:
            raise ConvergenceError(f"{what}{where} {UNLIT}")
        warn(f"{what}{where} {UNLIT}", DataWarning)


def warn_if_unresolved(equations: Equations, circuit: int, variables: Array, scale: Array) -> None:
    """Warn of such a voltage at a `Load` that cannot start. The work is zero all the same."""
    for _, point, _ in _unresolved(equations, circuit, variables, scale)[:1]:
        name, where = equations.graph.netlist.circuits[circuit].name, equations.graph.where(point)
        warn(f"{name}, whose load is idle{where}, {UNLIT}", DataWarning)


def _unresolved(
    equations: Equations, circuit: int, variables: Array, scale: Array
) -> list[tuple[int, int, bool]]:
    """Such balances, each with its point and whether it has left equilibrium. Those come first."""
    unknowns, found = equations.unknowns, []
    for cell in equations.graph.netlist.circuits[circuit].cells:
        for row in unknowns.terminal(cell):
            if (faint := scale[row] < RESOLVED).any():
                rest = unknowns.equilibrium(variables[: unknowns.coordinates, None])[row, 0]
                moved = np.abs(variables[row] - rest) > 1
                faint &= moved | ~equations.transport.in_equilibrium()
                found += [(row, n, bool(moved[n])) for n in np.flatnonzero(faint).tolist()]
    return sorted(found, key=lambda entry: not entry[2])


def warn_if_arbitrary(walk: Walk, trial: Array, circuit: int) -> None:
    """Warn where a set current leaves a circuit's voltage undecided, in the `trial` that won."""
    equations, unknowns = walk.equations, walk.equations.unknowns
    wired, points = equations.graph.netlist.circuits[circuit], np.arange(len(trial))
    rows = [row for cell in wired.cells for row in unknowns.terminal(cell)]
    at = walk.step.at  # whose own system may have been given inertia
    inverse = System(unknowns, walk.variables, at, walk.conditions).inverse()
    loose = (looseness(at, inverse)[rows] > _ARBITRARY) & (walk.alive | walk.resting)
    if loose.any():
        # In the dark it stays at zero, as it would with the faintest loss.
        now = walk.variables[: unknowns.coordinates]
        moved = np.abs(now - unknowns.equilibrium(now))[rows] > tuning.DECISIVE
        loose &= moved | ~equations.transport.in_equilibrium()
        for point in np.flatnonzero(loose[:, trial, points].any(axis=0))[:1]:
            warn(
                f"the voltage of {wired.name} at that current is one of many"
                f"{equations.graph.where(point)}: {CLOSED_IN}",
                DataWarning,
            )
