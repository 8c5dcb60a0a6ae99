"""Whether a device built from arrays holds, at one point, the device built for that point."""

import math
from collections.abc import Mapping
from functools import partial
from types import FunctionType
from typing import Any

import attrs
import numpy as np
import pint

from pvsystem._device.device import Device

_DEPTH = 12  # users' objects may hold cycles; what lies deeper counts as different
_NUMBER = (int, float, np.number)


def holds(many: Device, one: Device, place: int) -> bool:
    """Whether `many`, at `place` in its batch, has the wiring and the parameters of `one`."""

    def essence(device: Device) -> list[Any]:
        net = device._graph.netlist
        circuits = [(c.branch_of, c.forks, c.load) for c in net.circuits]
        return [net.names, net.partner, net.heat.wires, circuits]

    def numbers(device: Device) -> list[Any]:
        graph = device._graph
        strips = (graph.flat(circuit.strips) for circuit in graph.netlist.circuits)
        return [graph.ambient, *graph.parts, *strips]

    return essence(many) == essence(one) and same(numbers(many), numbers(one), place)


def same(many: Any, one: Any, place: int = 0, depth: int = _DEPTH) -> bool:
    """Whether two objects hold the same values. Of an array in `many`, `place` may be meant."""
    if many is one or not depth:
        return many is one
    if type(one) is str:
        return type(many) is str and many == one
    if isinstance(one, _NUMBER):
        if isinstance(many, np.ndarray) and many.ndim == 1 and place < len(many):
            many = many[place]
        # NumPy's functions may round an array's entries and a lone number differently.
        return isinstance(many, _NUMBER) and math.isclose(many, one, rel_tol=1e-12)
    if type(many) is not type(one):
        return False
    if isinstance(one, pint.Quantity):
        alike = many._units is one._units or many._units == one._units
        return alike and same(many.magnitude, one.magnitude, place, depth)
    if isinstance(one, np.ndarray):
        return np.array_equal(many, one, equal_nan=one.dtype.kind == "f")
    if isinstance(one, list | tuple):
        pairs = zip(many, one, strict=False)
        return len(many) == len(one) and all(
            a is b or same(a, b, place, depth - 1) for a, b in pairs
        )
    if isinstance(one, Mapping):
        return same(list(many.items()), list(one.items()), place, depth + 1)
    state = _state(one)
    return same(_state(many), state, place, depth) if state else bool(many == one)


def _state(value: Any) -> list[Any]:
    """What an object is made of, as far as that can be seen."""
    if isinstance(value, FunctionType):
        enclosed = (cell.cell_contents for cell in value.__closure__ or ())
        return [value.__code__, value.__defaults__, value.__kwdefaults__, *enclosed]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if attrs.has(type(value)):
        return [getattr(value, field.name) for field in attrs.fields(type(value))]
    return list(getattr(value, "__dict__", {}).values())
