"""Optics that follows a free temperature: the solve is repeated until the two agree.

The search for the most power sees the optics as fixed, so it overlooks what a warmer or cooler body
would gain by its optics. A *premium* makes up for that: a power that is credited for each unit of
the temperature's coordinate. Each premium leads to a true steady state, and the best one is kept.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pvsystem._bose import Array
from pvsystem._errors import ConvergenceError, InputError
from pvsystem._solver.balances.equations import Equations
from pvsystem._solver.search import tuning
from pvsystem._solver.search.operating_point import (
    Setting,
    Solution,
    at_points,
    free_loads,
    operating_point,
)
from pvsystem._solver.transport.weights import Transport
from pvsystem._solver.wiring.graph import Graph

_SMALL_BATCH = 256  # points


class _Agreement(NamedTuple):
    equations: Equations
    solution: Solution
    disagreed: Array
    """For each following node and point."""


def solve(graph: Graph, settings: Mapping[int, Setting]) -> tuple[Equations, Solution]:
    """The equations of a device with the optics of its operating point, and their solution."""
    if not graph.following:
        equations = Equations(Transport(graph))
        return equations, operating_point(equations, settings)
    found = _agree(graph, settings, {})
    premiums: dict[int, Array] = {}
    for node in graph.following if free_loads(found.equations, settings) else ():
        if (points := _steerable(found, settings, node)).size:
            premiums[node], kelvin = np.zeros(graph.size), _assumed(found.equations.graph)
            # A scan is a batch of its own, which is to take little more memory than this one.
            count = (graph.size + _SMALL_BATCH) // max(tuning.SCANS)
            for some in np.split(points, range(count, len(points), count)):
                best = _best_premium(found, settings, premiums, node, some)
                premiums[node][some], kelvin[:, some] = best
            found = _agree(_warmed(graph, kelvin, 0 * kelvin, True), settings, premiums)
    for place, point in np.argwhere(found.disagreed):
        name = graph.netlist.heat.nodes[list(graph.following)[place]].name
        raise ConvergenceError(
            f"the optics of {name} and its temperature do not come to agree{graph.where(point)}: "
            "cool it more strongly, or give it a temperature"
        )
    return found.equations, found.solution


def _agree(
    graph: Graph,
    settings: Mapping[int, Setting],
    premiums: Mapping[int, Array],
    must: bool = True,
    agreed: float = tuning.AGREED,
) -> _Agreement:
    """Solve with the optics of the last temperatures found, which secant steps improve on."""
    nodes = list(graph.following)
    before: tuple[Array, Array] | None = None
    for _ in range(tuning.MOST_ROUNDS):
        equations = Equations(Transport(graph), premiums)
        solution = operating_point(equations, settings, must)
        unknowns = equations.unknowns
        found = unknowns.kelvin(solution.variables[[unknowns.temperature[node] for node in nodes]])
        assumed = _assumed(graph)
        miss = np.where(must | np.isfinite(solution.power), found - assumed, 0)
        disagreed = np.abs(miss) > agreed * assumed
        if not disagreed.any() or (before is not None and (before[0] == assumed).all()):
            break
        factor = 1.0 if before is None else (before[0] - assumed) / (miss - before[1])
        factor = np.where(np.isfinite(factor) & (factor > 0), factor, 1)
        before = assumed, miss
        graph = _warmed(graph, assumed, factor * miss * disagreed, must)
    return _Agreement(equations, solution, disagreed)


def _assumed(graph: Graph) -> Array:
    """The temperatures that the optics is taken at: (following node, point)."""
    return np.array([np.broadcast_to(kelvin, graph.size) for kelvin in graph.following.values()])


def _warmed(graph: Graph, kelvin: Array, change: Array, must: bool) -> Graph:
    """The graph at new temperatures. Where a part refuses those, the step may just be too long, and
    is halved down to a kelvin. After that a mere trial stays where it is."""
    try:
        return graph.at_temperatures(dict(zip(graph.following, kelvin + change, strict=True)))
    except InputError:
        if graph.size > 1:
            pieces = (
                (graph.piece(p), kelvin[:, p], change[:, p]) for p in np.arange(graph.size)[:, None]
            )
            reached = [_assumed(_warmed(*piece, must)) for piece in pieces]
            return _warmed(graph, np.concatenate(reached, axis=1), 0 * change, must)
        short = not np.abs(change).max() > 1
        if short and (must or not change.any()):
            raise
    return _warmed(graph, kelvin, change * (0 if short else 0.5), must)


def _stakes(found: _Agreement) -> Array:
    """The power that the optics has a hold on. A hot cell may make little, and yet gain much."""
    light = sum(np.abs(beam.power) for beam in found.equations.transport.beams)
    return np.maximum(found.solution.power, light / 4)


def _steerable(found: _Agreement, settings: Mapping[int, Setting], node: int) -> Array:
    """The points at which the loads can move a node's temperature enough to be worth a scan."""
    equations, solution = found.equations, found.solution
    row, steerable = equations.unknowns.temperature[node], np.zeros(equations.graph.size, bool)
    # An engine at one end of its range moves only one way.
    for sign in (-1, 1)[: 1 + bool(equations.unknowns.engines)]:
        premium = sign * tuning.PREMIUM * _stakes(found)
        biased = Equations(equations.transport, {**equations.premiums, node: premium})
        variables = operating_point(biased, settings, must=False).variables
        gain = np.abs(premium * (variables[row] - solution.variables[row])) / 2
        steerable |= ~(gain <= tuning.NEGLIGIBLE * solution.power)
    return np.flatnonzero(steerable & (solution.power > 0))


def _best_premium(
    found: _Agreement,
    settings: Mapping[int, Setting],
    premiums: Mapping[int, Array],
    node: int,
    points: Array,
) -> tuple[Array, Array]:
    """The premium on a node that gives the most true power at `points`, and its temperatures.

    The scans are ever finer. The first is dense about zero, and thins out towards its widest.
    """
    graph, columns = found.equations.graph.piece(points), np.arange(len(points))
    core = tuning.PREMIUM * _stakes(found)[points] / 3
    centre, width = np.zeros(len(points)), np.arcsinh(3 * tuning.WIDEST_PREMIUM)
    for count in tuning.SCANS:
        places = centre + width * np.linspace(-1, 1, count + 2)[1:-1, None]
        width, each = 2 * width / (count + 1), np.tile(points, count)
        tried = {n: premium[each] for n, premium in premiums.items()}
        tried[node] = np.ravel(core * np.sinh(places))
        # Each scan starts at the last one's best temperatures, and is as exact as it is fine.
        scanned, agreed = graph.piece(np.tile(columns, count)), max(width**2 / 100, tuning.AGREED)
        trial = _agree(scanned, at_points(settings, each), tried, must=False, agreed=agreed)
        power = np.where(trial.disagreed.any(axis=0), -np.inf, trial.solution.power)
        power = power.reshape(places.shape)
        best = np.where(np.isfinite(power.max(axis=0)), power.argmax(axis=0), count // 2)
        centre = places[best, columns]
        graph = trial.equations.graph.piece(best * len(points) + columns)
    gains, before = power.max(axis=0) > found.solution.power[points], found.equations.graph
    kelvin = np.where(gains, _assumed(graph), _assumed(before)[:, points])
    return core * np.sinh(centre) * gains, kelvin
