"""A second climb, for trials that may have ended on flat ground and not on a peak."""

import copy
from collections.abc import Sequence
from typing import Any

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._solver.indices import run_of
from pvsystem._solver.search import tuning
from pvsystem._solver.search.climb import Climb
from pvsystem._solver.search.walk import Walk, clearly_above
from pvsystem._whole import anywhere, most


def leave_ceilings(walk: Walk, free: Sequence[int]) -> None:
    """Climb once more from below, where a trial has ended with a cell at its ceiling.

    If that cell's glow all comes back, the power has no slope there that would lead to a peak.
    """
    unknowns = walk.equations.unknowns
    if most(walk.variables[: unknowns.coordinates]) <= tuning.CEILING:
        return
    cells = [k for load in free if load >= unknowns.first_circuit for k in unknowns.signs[load]]
    stranded: Any = walk.alive & (walk.variables[run_of(cells)] > tuning.CEILING)
    if anywhere(stranded):
        below = walk.variables.copy()
        below[cells] = np.where(stranded, tuning.CEILING - 2, below[cells])
        again = Walk(walk.equations, below, copy.copy(walk.conditions), stranded.any(axis=0))
        again.run(Climb(walk.equations, free))
        _adopt(walk, again, again.alive & clearly_above(again.height, walk.height))


def follow_ridges(walk: Walk, free: Sequence[int], crept: Array) -> Numbers:
    """Climb on where a trial has `crept`, and return how far each temperature creeps again.

    Along a narrow ridge no load gains much on its own, and yet a temperature may have far to go.
    """
    rows = walk.equations.unknowns.temperatures
    if not (len(rows) and anywhere(crept)):
        return 0.0
    again = Walk(walk.equations, walk.variables.copy(), copy.copy(walk.conditions), crept)
    again.run(climb := Climb(walk.equations, free))
    drift = np.where(again.alive & climb.crept, np.abs(again.variables - walk.variables)[rows], 0)
    _adopt(walk, again, again.alive & (again.height > walk.height))
    return drift


def _adopt(walk: Walk, again: Walk, columns: Array) -> None:
    for name in ("variables", "scale", "height"):
        setattr(walk, name, np.where(columns, getattr(again, name), getattr(walk, name)))
