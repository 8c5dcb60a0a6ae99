"""Paths so fast that their rounding drowns the flows beside them.

A balance is held to a share of its terms. With such a path among them it would close anywhere.
"""

from collections.abc import Mapping

import attrs
import numpy as np

from pvsystem._bose import Array
from pvsystem._contract import State
from pvsystem._errors import ConvergenceError
from pvsystem._solver.wiring.graph import Graph

_STIFFEST = 1e9  # times a body's other flows
_NUDGE = 1e-12  # of a temperature: more than the search ever takes for rounding


def check_transfers(
    graph: Graph, index: int, drains: Mapping[str, Mapping[int, Array]], scale: Array, flows: Array
) -> None:
    """Refuse a transfer between a body's reservoirs that is far faster than its other flows.

    Those are the `flows` of light and current, and the `drains` that each take from one reservoir.
    """
    transfers = {cause: list(own) for cause, own in drains.items() if len(own) > 1}
    lost = sum(np.abs(d) for own in drains.values() if len(own) == 1 for d in own.values())
    for cause, reservoirs in transfers.items():
        for point in np.flatnonzero(scale[reservoirs].min(axis=0) > _STIFFEST * (flows + lost)):
            raise ConvergenceError(
                f"{cause!r} of {graph.netlist.names[index]} is over {_STIFFEST:g} times faster "
                f"than its other flows{graph.where(point)}, which floating point cannot resolve. "
                "A far slower rate gives the same limit, and so does a single reservoir"
            )


def check_heat_paths(
    graph: Graph, states: Mapping[int, State], radiated: Array, missing: Array, allowed: Array
) -> None:
    """Refuse a path of heat whose rounding has left more of it `missing` than is `allowed`.

    That is a conductor, or a part that has `radiated` a vast power at the ambient temperature.
    """
    if not (suspect := missing > allowed).any():
        return
    noise = radiated * _NUDGE
    for index, state in states.items():
        if (heat := graph.parts[index].conducted_heat(state)) is not None:
            nudged = attrs.evolve(state, temperature=state.temperature * (1 + _NUDGE))
            noise[index] += np.ravel(np.abs(graph.parts[index].conducted_heat(nudged) - heat))
    for point in np.flatnonzero(suspect & (noise.max(axis=0) > allowed)):
        raise ConvergenceError(
            f"{graph.netlist.names[noise[:, point].argmax()]} passes heat so readily"
            f"{graph.where(point)} that floating point cannot resolve the difference of "
            f"temperature that drives it, and {missing[point]:.3g} W is unaccounted for. A far "
            "smaller conductance or étendue gives the same limit. For a perfect contact, write "
            "a.heat >> b.heat, or give the body a temperature"
        )
