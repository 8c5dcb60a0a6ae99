"""The figures that a study keeps of a result, and whether two sets of them agree."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pvsystem._bose import Array
from pvsystem._device.iv import ratio
from pvsystem._device.result import Result
from pvsystem._errors import InputError
from pvsystem._units import magnitude, split

Records: TypeAlias = Mapping[str, Callable[[Result], Any]]


class Key(NamedTuple):
    """What a figure is: whose (a component's name, or "" for the device's), which, and its unit."""

    owner: str
    name: str
    unit: str


Figures: TypeAlias = dict[Key, Array]
"""One value for each point of a batch. NaN stands for a point that has no such figure."""

EFFICIENCY = Key("", "efficiency", "")
POWER = Key("", "power", "W")
INPUT_POWER = Key("", "input_power", "W")
ENTROPY = Key("", "entropy_generation", "W/K")
OWN = tuple(key.name for key in (EFFICIENCY, POWER, INPUT_POWER, ENTROPY))
"""The figures of the whole device that any sweep may have."""
ENERGY = Key("", "energy", "kWh")
VIOLATION = "violation"
"""The name of a component's figure that is 1 where it breaks the second law."""
PROCESS = "entropy: "
"""What the name of a component's figure starts with, if it is the entropy of one process."""


def figures_of(result: Result, audit: bool, records: Records) -> Figures:
    """The figures of `result`, flat."""
    ledger, netlist = result._ledger, result._netlist
    work = ledger.power
    found = {EFFICIENCY: ratio(work, ledger.input), POWER: work, INPUT_POWER: ledger.input}
    if audit:
        found[ENTROPY] = ledger.generation.sum(axis=0)
    found |= recorded(result, records, ledger.graph.shape)
    for name, members in netlist.members.items():
        if netlist.names[index := members[0]] != name:
            found |= _of_assembly(result, name, audit)
            continue
        if netlist.parts[index].terminal or not netlist.parts[index].ports:
            found[Key(name, "voltage", "V")] = ledger.voltage[index]
            found[Key(name, "current", "A")] = ledger.current[index]
        found[Key(name, "temperature", "K")] = ledger.temperature[index]
        found[Key(name, "power", "W")] = ledger.work[index]
        found[Key(name, "heat", "W")] = ledger.heat[index]
        if audit:
            found[ENTROPY._replace(owner=name)] = ledger.generation[index]
    for number, circuit in enumerate(netlist.circuits):
        if not circuit.group.is_string:  # a string's figures are plain from those of its cells
            name, (volts, amperes) = f"circuit {number + 1}", ledger.terminals[number]
            found[Key(name, "voltage", "V")], found[Key(name, "current", "A")] = volts, amperes
            found[Key(name, "power", "W")] = volts * amperes
    if audit:
        found |= violations_of(result)
        for name in netlist.members:
            for process, term in result[name]._processes().items():
                found[Key(name, PROCESS + process, ENTROPY.unit)] = term
    return {key: np.ravel(values) for key, values in found.items()}


def is_process(key: Key) -> bool:
    """Whether a figure is the entropy of one process of a component."""
    return bool(key.owner) and key.name.startswith(PROCESS)


def recorded(result: Any, records: Records, shape: tuple[int, ...]) -> Figures:
    """The figures that the user's own functions take from a result of that `shape`."""
    found = {}
    for name, function in records.items():
        numbers, unit = split(value := function(result))
        if np.shape(numbers) != shape or not np.isfinite(numbers).all():
            raise InputError(f"{name} must be one finite number for each point, but is {value!r}")
        found[Key("", name, unit)] = numbers
    return found


def violations_of(result: Result) -> Figures:
    """Where each component breaks the second law, for those that do."""
    rows = zip(result._netlist.names, result._ledger.violating, strict=True)
    return {Key(name, VIOLATION, ""): np.where(row, 1.0, np.nan) for name, row in rows if row.any()}


def _of_assembly(result: Result, name: str, audit: bool) -> Figures:
    units = {"voltage": "V", "current": "A", "power": "W", "heat": "W"}
    if audit:
        units[ENTROPY.name] = ENTROPY.unit
    # It has a voltage and a current only if it has exactly one load.
    values = {figure: getattr(result[name], figure, None) for figure in units}
    return {Key(name, n, units[n]): value.m for n, value in values.items() if value is not None}


def agree(kept: Mapping[Key, float], fresh: Figures) -> bool:
    """Whether the figures kept for one point are those of a fresh solution, to its accuracy."""
    found = {key[:2]: (key.unit, values.item()) for key, values in fresh.items()}
    if {key.owner for key in kept} != {key.owner for key in fresh}:
        return False
    scale: dict[str, float] = {}
    for key, value in kept.items():
        scale[key.unit] = max(scale.get(key.unit, 0.0), abs(value))
    for key, value in kept.items():
        if key.name in (VIOLATION, ENTROPY.name) or is_process(key):
            continue
        if key[:2] not in found:
            return False
        unit, again = found[key[:2]]
        if unit != key.unit:
            again = float(magnitude(f"{again} {unit}", key.unit, key.name))
        # The efficiency is stationary at the operating point, and so surer than the state.
        allowed = 1e-7 * abs(value) if key == EFFICIENCY else 1e-5 * scale[key.unit]
        if abs(again - value) > allowed + 1e-9:
            return False
    return True
