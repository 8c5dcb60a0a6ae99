"""What an engine's conversion means: where it runs, either way, and where it *stalls*.

A negative conversion is work made of heat that flows back from a hotter sink. Or else it is how an
engine that needs some difference of temperature says that it has too little.
"""

import attrs
import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._contract import Component, State
from pvsystem._solver.balances.body import plain

_ROUNDING = 1e-14
_PAST_CARNOT = 1e-9  # of a conversion: more than its rounding


def conversion_of(part: Component, state: State) -> Numbers:
    """That of an engine. One that stalls at equal temperatures also does below a hotter sink."""
    conversion = plain(part.conversion(state), "conversion")
    ratio = state.sink_temperature / state.temperature
    if np.any(ratio > 1):
        level = part.conversion(attrs.evolve(state, temperature=state.sink_temperature))
        conversion = np.where((ratio > 1) & (level < -_ROUNDING), -ratio, conversion)
    return conversion


def stalls(conversion: Numbers, sink_over_source: Numbers) -> Array:
    """Where a conversion is negative, and more so than Carnot's."""
    least = np.minimum(1 - sink_over_source, 0) * (1 + _PAST_CARNOT) - _ROUNDING
    return conversion < least


def may_run(conversion: Numbers, heat: Array, state: State) -> Array:
    """Where an engine that draws `heat` needs no work, and neither pumps nor stalls.

    A positive conversion is taken at its word, and left for the audit to judge.
    """
    ratio = state.sink_temperature / state.temperature
    downhill = (conversion > 0) | (heat * (1 - ratio) >= 0)
    return downhill & (conversion * heat >= 0) & ~stalls(conversion, ratio)
