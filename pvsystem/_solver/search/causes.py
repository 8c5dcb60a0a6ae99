"""Why a trial did not arrive, in words that say what to change."""

from collections.abc import Iterator
from types import EllipsisType
from typing import NoReturn, TypeAlias

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._errors import ConvergenceError
from pvsystem._solver.balances.equations import Linearisation
from pvsystem._solver.search import tuning
from pvsystem._solver.search.conditions import FLOW, HELD, VOLTAGE
from pvsystem._solver.search.system import diagonal
from pvsystem._solver.search.walk import Walk

_HOTTEST = 1e5  # K; hotter than any source can make a body
_FLOODED = 20.0  # a potential's coordinate that no steady state reaches
_UNDECIDED = 1e5  # times more loosely held than by its own emission
_DROWNED = 1e-8  # W of heat for each ampere in a body's balances
_NO_HEAT = 1e-25  # W
_LITTLE_HEAT = 1e-3  # W/m²; a few millionths of the ambient light
_DARKENED = 100.0  # how far a coordinate has fallen below equilibrium

UNLIT = (
    "has no open circuit that can be resolved, because practically no light reaches it: solve at "
    "a voltage instead"
)
CLOSED_IN = (
    "it trades its carriers for light that never leaves, so nothing decides how many it has; add a "
    "loss, such as an ere below 1, or solve at a voltage"
)
_UNSETTLED = (
    "it exchanges only some {:.0e} W, which is too little to settle its temperature; wire its heat "
    "to a Conductor, or give it a temperature"
)

_Column: TypeAlias = tuple[EllipsisType, int, int]
_Causes: TypeAlias = Iterator[tuple[int, str]]
"""Equations that will not close, each with the reason."""


def explain(walk: Walk, trial: int, point: int) -> NoReturn:
    """Raise the error for a column that did not arrive, with the first cause that fits."""
    unknowns, step, column = walk.equations.unknowns, walk.step, (..., trial, point)
    where = unknowns.graph.where(point)
    for cause in _runaway, _broken, _too_faint, _closed_in, _overloaded, _out_of_reach, _insulated:
        for row, reason in cause(walk, column):
            raise ConvergenceError(f"{unknowns.describe(row)} will not close{where}: {reason}")
    climbed = HELD in walk.conditions.kind[column] and walk.height[column] > -np.inf
    if climbed and step.size[column] < tuning.CLOSE:
        raise ConvergenceError(
            f"the most power was not found{where}: it rises to at least "
            f"{walk.height[column]:.6g} W, but to no smooth peak. If a law of yours, such as "
            "a conversion(), jumps there, round that step off. Or else a conductor, or a "
            "transfer between reservoirs, is a billion times faster than the rest"
        )
    row = int(np.nan_to_num(np.abs(step.change[column][: unknowns.coordinates])).argmax())
    raise ConvergenceError(
        f"{unknowns.describe(row)} will not close{where}: there may be no steady state. Check that "
        "whatever it gains has a way out, and that no conductor, and no transfer between its "
        "reservoirs, is a billion times faster than the rest"
    )


def looseness(at: Linearisation, inverse: Array) -> Array:
    """How many times further each coordinate yields to a push than its own balance would let it."""
    return np.abs(diagonal(inverse) * diagonal(at.jacobian))


def _each(rows: Numbers, reason: str) -> _Causes:
    return ((row, reason) for row in np.flatnonzero(rows).tolist())


def _runaway(walk: Walk, column: _Column) -> _Causes:
    unknowns = walk.equations.unknowns
    x, warms = walk.variables[: unknowns.coordinates], unknowns.is_temperature
    yield from _each(
        (warms & (unknowns.kelvin(x) > _HOTTEST))[column],
        "it gains heat that has no way out, so there is no steady state; wire its heat to a "
        "Conductor or an engine, let it emit more, or give it a temperature",
    )
    yield from _each(
        (~warms & (x > _FLOODED))[column],
        "it gains carriers right up to its band edge, and all that it emits there comes back, "
        "so there is no steady state; add a loss, such as a reflectance below 1",
    )


def _broken(walk: Walk, column: _Column) -> _Causes:
    slopes = walk.step.at.jacobian[column][:, : walk.equations.unknowns.coordinates]
    return _each(
        ~np.isfinite(slopes).all(axis=0),
        "its physics gives NaN or infinity; check the formulas of its methods, such as losses()",
    )


def _too_faint(walk: Walk, column: _Column) -> _Causes:
    unknowns, scale = walk.equations.unknowns, walk.step.at.scale[column]
    for _, own, row in unknowns.free_bodies():
        drowned = _DROWNED * scale[own.start : own.stop].max(initial=0)
        if scale[row] < drowned + _NO_HEAT:
            yield row, _UNSETTLED.format(scale[row])
    x = walk.variables[: unknowns.coordinates]
    dark = (unknowns.equilibrium(x) - x)[column] > _DARKENED
    for load in unknowns.loads[walk.conditions.kind[column] == FLOW]:
        yield from _each(dark & unknowns.drained[load, :, 0, 0], f"it {UNLIT}")


def _closed_in(walk: Walk, column: _Column) -> _Causes:
    unknowns, step = walk.equations.unknowns, walk.step
    loose = looseness(step.at, step.inverse)[: unknowns.coordinates]
    return _each(
        (~unknowns.is_temperature & ~(loose < _UNDECIDED))[column],
        f"{CLOSED_IN}. Or else a transfer between its reservoirs is a billion times faster "
        "than the rest",
    )


def _overloaded(walk: Walk, column: _Column) -> _Causes:
    unknowns, netlist = walk.equations.unknowns, walk.equations.graph.netlist
    for engine in unknowns.switched:
        if netlist.heat.sink_of.get(engine) in unknowns.temperature:
            reason = (
                f"{netlist.names[engine]} must take all of that heat or none, and its other side "
                "cannot keep up with all. Give that side a better Conductor, or this one a free "
                "temperature"
            )
            yield unknowns.heat[engine], reason


def _out_of_reach(walk: Walk, column: _Column) -> _Causes:
    unknowns, step, conditions = walk.equations.unknowns, walk.step, walk.conditions
    laws = {law.row: law.index for law in walk.equations.laws if law.connected}
    for load in () if walk.driven[column] else range(unknowns.first_circuit, len(unknowns.loads)):
        row, kind = int(unknowns.loads[load]), conditions.kind[column][load]
        reached = (step.at.value if kind == VOLTAGE else step.variables)[column][row]
        wanted, unit = conditions.target[column][load], "V" if kind == VOLTAGE else "A"
        rounding = tuning.RESTING * (kind == VOLTAGE)
        if kind == HELD or np.isclose(reached, wanted, rtol=1e-3, atol=rounding):
            continue
        if row not in laws:
            reason = (
                f"its curve was followed as far as {reached:.6g} {unit}, and has no steady state "
                f"at {wanted:.6g} {unit}; ask for a value that it can reach"
            )
            yield row, reason
        elif kind == VOLTAGE:
            reason = (
                f"its curve was followed to within {abs(reached):.3g} V of that of "
                f"{unknowns.graph.netlist.names[laws[row]]}, but they do not meet. If the law of "
                "that load jumps there, round that step off"
            )
            yield row, reason


def _insulated(walk: Walk, column: _Column) -> _Causes:
    """A cell with little heat can often be solved, so this is the cause only if no other fits."""
    graph, scale = walk.equations.graph, walk.step.at.scale
    for body, own, row in walk.equations.unknowns.free_bodies():
        if own and (scale[row] < _LITTLE_HEAT * graph.entrance(body).area)[column]:
            yield row, _UNSETTLED.format(scale[row][column])
