"""What an engine's conversion means: where it runs, either way, and where it *stalls*.

A negative conversion is work made of heat that flows back from a hotter sink. Or else it is how an
engine that needs some difference of temperature says that it has too little. Its size says neither:
whether an engine beats Carnot's is for the audit to judge.
"""

from typing import NamedTuple

import attrs
import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._contract import Component, State
from pvsystem._solver.balances.body import plain

_ROUNDING = 1e-14


class Conversion(NamedTuple):
    """An engine's work for each watt that it draws, and where it cannot run at all."""

    share: Numbers
    stalled: Numbers


def conversion_of(part: Component, state: State) -> Conversion:
    """That of an engine. Below a hotter sink, it stalls if it does at equal temperatures."""
    share = deciding = plain(part.conversion(state), "conversion")
    if np.any(colder := state.temperature < state.sink_temperature):
        level = part.conversion(attrs.evolve(state, temperature=state.sink_temperature))
        deciding = np.where(colder, level, share)
    return Conversion(share, np.less(deciding, -_ROUNDING))


def may_run(conversion: Conversion, heat: Array, state: State) -> Array:
    """Where an engine that draws `heat` needs no work, and neither pumps nor stalls.

    A positive conversion is taken at its word, and left for the audit to judge.
    """
    share, stalled = conversion
    downhill = (share > 0) | (heat * (state.temperature - state.sink_temperature) >= 0)
    return downhill & (share * heat >= 0) & ~stalled
