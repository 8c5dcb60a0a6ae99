"""Cutting a large batch into pieces that are each solved within bounded memory."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from pvsystem._solver.search import tuning
from pvsystem._solver.wiring.graph import Graph

WORKING_MEMORY = 128e6
"""In bytes, for one piece."""

_FEW_EMITTERS = 12  # in one band of one flow; a large device keeps no others
_PER_LINE = 40  # the numbers that a line of a glow needs while it is differentiated


def pieces(graph: Graph) -> list[slice]:
    """The points of each piece."""
    if graph.size == 1:
        return [slice(0, 1)]
    ways = min(math.ceil(graph.size * bytes_per_point(graph) / WORKING_MEMORY), graph.size)
    cuts = (graph.size * n // ways for n in range(ways + 1))
    return [slice(*ends) for ends in pairwise(cuts)]


def bytes_per_point(graph: Graph) -> int:
    """About the memory that solving takes: that of the flows, and that of the search."""
    netlist, bands, cones, emitters = graph.netlist, 1, 1, 3
    twinned = sky = False
    for index in graph.order:
        part = graph.parts[index]
        with graph.blaming(index):
            bands += sum(_rows(edges, graph.size) for edges in part.edges())
            cones += len(part.cones(graph.entrance(index)))
            for beam in part.beams():
                twinned, sky = twinned or bool(beam.spread), sky or beam.surroundings
        emitters += max(len(part.terminal), 1)
    sizes = {np.asarray(face.etendue).item(0) for face in set(graph.apertures.values())}
    zones = (cones + len(sizes)) * (1 + twinned)
    flows = 3 * len(graph.apertures) * min(emitters, _FEW_EMITTERS) * bands * zones
    free = sum(node.free for node in netlist.heat.nodes)
    loads = len(netlist.circuits) + len(netlist.heat.engines)
    fed = any(circuit.load is not None for circuit in netlist.circuits)
    held = any(node.holder is not None for node in netlist.heat.nodes)
    cooled = sky and any(
        node.free and not any(graph.parts[body].terminal for body in node.bodies)
        for node in netlist.heat.nodes
    )
    several = held or cooled or ((loads > 1 or fed) and (free or netlist.heat.engines))
    trials = min(2**loads, tuning.MOST_STARTS) + 5 if several else 1
    return 8 * (flows + trials * (_PER_LINE * bands + 10 * (emitters + loads + free) ** 2))


def _rows(edges: Any, points: int) -> int:
    shape = getattr(edges, "shape", ())
    return math.prod(shape[:-1] if shape[-1:] == (points,) else shape)
