"""Which starts a search has: for each trial, how each load begins."""

from collections.abc import Sequence
from enum import IntEnum
from itertools import product

import numpy as np

from pvsystem._bose import Array
from pvsystem._solver.balances.unknowns import Unknowns
from pvsystem._solver.search import tuning
from pvsystem._solver.search.peaks import Doubt, may_have_several_peaks
from pvsystem._whole import anywhere


class Begin(IntEnum):
    """How one load begins."""

    USUAL = 0
    """A circuit near its own maximum, and an engine level with its sink."""
    LAMP = 1
    """A circuit that is driven."""
    IDLE = 1
    """An engine that draws no heat. It is to an engine what `LAMP` is to a circuit."""
    AT_CEILING = 2
    REVERSED = 3
    GENTLE = 4
    """A lamp so faint that no body overheats."""
    CHILLED = 5
    """An engine whose body is far colder than its sink."""


def trials(
    unknowns: Unknowns, free: Sequence[int], laws: list[int], doubt: Doubt, again: bool
) -> Array | None:
    """For each trial, how the `free` loads begin, then the `laws` and the switched engines.

    It is None if the usual start is enough, which it is not for a point that is searched `again`.
    """
    varied = [*free, *laws]
    if may_have_several_peaks(unknowns, varied) or (varied and (again or doubt is Doubt.PEAKS)):
        return _many(unknowns, varied, doubt)
    # A cell that is too hot to start its load may yet be cool enough to keep it running.
    if doubt or (laws and anywhere(unknowns.warming[laws])):
        return np.full((2, len(varied)), Begin.USUAL)
    return None


def _many(unknowns: Unknowns, varied: Sequence[int], doubt: Doubt) -> Array:
    """The combinations of two ways for each load, then trials that treat all circuits or all
    engines alike. The `shorted` ones come last."""
    count = len(varied) + len(unknowns.switched)
    if 2**count <= tuning.MOST_STARTS:
        combined = np.array([*product((Begin.USUAL, Begin.LAMP), repeat=count)])
    else:
        combined = np.random.default_rng(0).integers(2, size=(tuning.MOST_STARTS, count))
        combined[:2] = [[Begin.USUAL], [Begin.LAMP]]
    circuits, last = np.zeros(count, bool), shorted(unknowns, varied)
    circuits[: len(varied)] = [load >= unknowns.first_circuit for load in varied]
    alike = []
    if anywhere(circuits):
        alike += [*np.where(circuits, Begin.AT_CEILING, last), circuits * Begin.REVERSED]
    if unknowns.temperature and circuits.sum() > 1:
        alike.append(circuits * Begin.GENTLE)
    if doubt is Doubt.COLD_PEAK:
        engines = [engine.load for engine in unknowns.engines]
        alike.append(np.isin(range(count), engines) * Begin.CHILLED)
    return np.array([*combined, *alike, *last])


def shorted(unknowns: Unknowns, varied: Sequence[int]) -> list[list[Begin]]:
    """The trials that start from equilibrium itself, with every circuit shorted. Where there are
    engines too, one has them idle, and so comes upon the peaks from the hot side."""
    usual = [Begin.USUAL] * (len(varied) + len(unknowns.switched))
    idle = [Begin.IDLE if load < unknowns.first_circuit else Begin.USUAL for load in varied]
    return [idle + usual[len(idle) :], usual] if unknowns.engines and unknowns.currents else [usual]
