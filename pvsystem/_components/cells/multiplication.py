"""One photon making several carriers: the staircase, and the three models of a cell's emission.

Equation numbers are those of Abrams et al. 2012.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from pvsystem._contract import Array, InputError, Numbers, Transition

Faces = Mapping[str, Numbers]


def _highest(multiplicity: Numbers) -> int:
    return int(multiplicity if isinstance(multiplicity, float) else multiplicity.max())


def multiples(gap: Numbers, multiplicity: Numbers) -> list[Numbers]:
    """The photon energies at which the yield steps up."""
    return [m * gap for m in range(2, _highest(multiplicity) + 1)]


def check_levels(efficiency: Any, multiplicity: Numbers, name: str) -> None:
    """Require a mapping of efficiencies to have one for each splitting level."""
    levels = range(2, _highest(multiplicity) + 1)
    if isinstance(efficiency, Mapping) and set(efficiency) != set(levels):
        raise InputError(
            f"{name} needs one entry for each level up to the multiplicity, {list(levels)}, but "
            f"has {list(efficiency)}"
        )


def level_efficiencies(gaps: Numbers, multiplicity: Numbers, efficiency: Any) -> list[Array]:
    """For each level m from 2 up: fₘ where photons of `gaps` times the gap reach it, else zero."""
    reached = np.minimum(gaps, multiplicity)
    return [
        (reached >= m) * (efficiency[m] if isinstance(efficiency, Mapping) else efficiency)
        for m in range(2, _highest(multiplicity) + 1)
    ]


def pairs_per_photon(gaps: Array, multiplicity: Numbers, efficiency: Any) -> Numbers:
    """The mean yield 1 + Σ fₘ of Eq. 14, for photons of `gaps` times the gap."""
    return 1.0 + sum(level_efficiencies(gaps, multiplicity, efficiency))


def _brendel(absorbs: Faces, pairs: Numbers) -> dict[str, Transition]:
    """Eq. 20: m pairs recombine into one photon, so each band glows at m qV."""
    return {"interband": Transition(absorbs, {"pairs": pairs})}


def _werner(absorbs: Faces, pairs: Numbers, gain: Any = None) -> dict[str, Transition]:
    """Werner, Kolodinski and Queisser: the cell multiplies, but glows as a plain one."""
    return {
        "multiplication": Transition(absorbs, {"pairs": pairs}, emits={}),
        "interband": Transition({}, {"pairs": 1}, emits=absorbs, gain=gain),
    }


def _abrams(absorbs: Faces, pairs: Numbers) -> dict[str, Transition]:
    """Eq. 15: the plain cell's glow times Σ fₘ θₘ, the mean yield of the sources' light."""
    return _werner(absorbs, pairs, partial(_mean_yield, absorbs["front"], pairs))


def _mean_yield(absorptance: Array, pairs: Numbers, arriving: Array) -> Array:
    absorbed = absorptance * arriving
    extra = (absorbed * (pairs - 1)).sum(axis=0)
    return 1 + extra / np.maximum(absorbed.sum(axis=0), 1e-300)


MODELS: dict[str, Callable[[Faces, Numbers], dict[str, Transition]]] = {
    "abrams": _abrams,
    "brendel": _brendel,
    "werner": _werner,
}
