"""Whether the power of a device may have several peaks, so that one start is too few."""

from collections.abc import Sequence
from enum import IntEnum
from itertools import combinations, product

import numpy as np

from pvsystem._bose import Array
from pvsystem._solver.balances.equations import Linearisation
from pvsystem._solver.balances.unknowns import Unknowns
from pvsystem._solver.search import tuning
from pvsystem._whole import anywhere


class Doubt(IntEnum):
    """What a cold sky casts on a single start."""

    NONE = 0
    PLATEAU = 1
    """It may end on the plateau of reverse bias, so short circuit is a start too."""
    PEAKS = 2
    """There may be several peaks."""
    COLD_PEAK = 3
    """One of them may lie where an engine's body is far colder than its sink."""


def may_have_several_peaks(unknowns: Unknowns, free: Sequence[int]) -> bool:
    """Whether the power needs a search from several starts.

    It does not if all carriers are at one temperature, because in forward bias the power of the
    `free` loads is then concave in the emissions. That temperature may be free only if there is but
    one load. An engine's conversion may have any shape.
    """
    graph, first = unknowns.graph, unknowns.first_circuit
    heat, circuits = graph.netlist.heat, graph.netlist.circuits
    if not free or unknowns.switched or unknowns.engines:
        return bool(free)
    fixed = [graph.temperatures[node] for node in unknowns.carrying - unknowns.temperature.keys()]
    if not all(other is fixed[0] or np.all(other == fixed[0]) for other in fixed[1:]):
        return True
    nodes = {heat.node_of[cell] for n in free if n >= first for cell in circuits[n - first].cells}
    if len(free) == 1 and len(nodes) <= 1:
        held = any(heat.nodes[node].holder is not None for node in nodes)
        return held and bool(unknowns.temperature)
    return bool(unknowns.temperature and (len(free) > 1 or nodes & unknowns.temperature.keys()))


def may_pipe_heat(unknowns: Unknowns, free: Sequence[int]) -> Array:
    """Where two `free` circuits share a ceiling.

    Next to it both glow without bound, and so may carry any heat between them with no current.
    The usual starts often miss an engine's peak there.
    """
    shared = np.zeros(unknowns.graph.size, bool)
    ceilings = {
        k: unknowns.bodies[body].glow.ceilings[k - own.start]
        for body, own in unknowns.carriers.items()
        for k in own
    }
    circuits = [unknowns.signs[load] for load in free if load >= unknowns.first_circuit]
    for pair in combinations(circuits, 2):
        for one, other in product(*pair):
            shared |= np.abs(ceilings[one] - ceilings[other]).ravel() < tuning.SAME_CEILING
    return shared


def below_its_sink(unknowns: Unknowns, at: Linearisation) -> Doubt:
    """The doubt where the body of an engine, `at` the temperature of its sink, loses heat."""
    rows = [engine.hot for engine in unknowns.engines]
    return Doubt.COLD_PEAK if rows and anywhere(_losing(at, rows)) else Doubt.NONE


def in_reverse(unknowns: Unknowns, at: Linearisation) -> Doubt:
    """The doubt where something, `at` equilibrium, emits more than it absorbs.

    The power is not concave at a negative voltage, and far in reverse it is a plateau. Only a lone
    coordinate is safe from that, since its start is exact. A body that cools in front of a cell
    gives it a second peak, at which the cell is dark enough to leave that body cold.
    """
    if (count := unknowns.coordinates) < 2:
        return Doubt.NONE
    emitting = _losing(at, slice(count))
    if anywhere(emitting[unknowns.without_carriers]):
        return Doubt.PEAKS
    return Doubt(anywhere(emitting & unknowns.is_reservoir))


def _losing(at: Linearisation, rows: list[int] | slice) -> Array:
    """Where some balances lose more than they gain, beyond rounding."""
    return at.value[rows] < -tuning.RESTING * at.scale[rows]
