"""The terms of a load that has a law of its own."""

from typing import Any

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._contract import State
from pvsystem._errors import InputError
from pvsystem._solver.balances.body import no_glow, plain
from pvsystem._solver.balances.unknowns import Unknowns
from pvsystem._solver.transport.weights import Transport
from pvsystem._whole import anywhere

_STEP = 1e-4  # of the current, for finite differences
_LEAST_STEP = 1e-9  # of the currents in the circuit's cells, where the load's own is about zero
_STRAIGHT = 1e-2  # the share by which a law's slope may change within a step
_SHORTER = (1e-3,) * 4  # the steps that are tried where it changes by more
_NOISE = 1e-12  # of a voltage
_SAMPLES = np.arange(3.0)[:, None, None]


class Law:
    """A `Load` in its circuit. The circuit's row becomes its voltage less the load's."""

    def __init__(self, transport: Transport, unknowns: Unknowns, circuit: int) -> None:
        self._graph = graph = transport.graph
        self.circuit, self.row = circuit, unknowns.currents[circuit]
        self.index: Any = graph.netlist.circuits[circuit].load
        self.state = State(transport.optics[graph.order[0]].modes, graph.ambient, {}, no_glow)
        self.connected = True
        """Whether it is there. A voltage or a current that is set takes its place."""
        cells = graph.netlist.circuits[circuit].cells
        self.reservoirs = [row for cell in cells for row in unknowns.terminal(cell)]

    def at(self, current: Array) -> tuple[Array, Array]:
        """The voltage across it and its work, at currents over (sample, point)."""
        part: Any = self._graph.parts[self.index]
        with self._graph.blaming(self.index):
            try:
                voltage = plain(part.voltage_at(current, self.state), "voltage_at")
            except NotImplementedError:
                raise InputError("a Load needs the method voltage_at(current, state)") from None
            work = plain(part.work_at(current, self.state), "work_at")
        return voltage + 0 * current, work + 0 * current

    def enter(
        self, variables: Array, value: Array, jacobian: Array, scale: Array
    ) -> tuple[Numbers, Numbers]:
        """Add its terms to a linearisation, and return their second derivatives.

        Below zero current, where it never ends up, its law goes on in a straight line.
        """
        if not self.connected:
            return 0.0, 0.0
        current = np.maximum(variables[self.row], 0)
        step = _STEP * current + _LEAST_STEP * scale[self.reservoirs].max(axis=0)
        step, samples, voltage, work = self._sampled(current, step)
        curvatures = []
        for row, term in ((self.row, -voltage), (-1, work - voltage * samples)):
            here, near, far = term.reshape(3, *current.shape)
            slope = (4 * (near - here) - (far - here)) / (2 * step)
            value[row] += here + slope * (variables[self.row] - current)
            jacobian[row, self.row] += slope
            curvatures.append((far - 2 * near + here) / step / step * (current > 0))
        return curvatures[0], curvatures[1]

    def _sampled(self, current: Array, step: Array) -> tuple[Array, Array, Array, Array]:
        """A step over which the law is nearly straight, and the currents, voltages and work at
        three such steps. Near zero current it may bend on a scale far below that of the cells."""
        for factor in (*_SHORTER, 1.0):
            samples = (current + step * _SAMPLES).reshape(-1, current.shape[-1])
            voltage, work = self.at(samples)
            here, near, far = voltage.reshape(3, *current.shape)
            allowed = _STRAIGHT * np.abs(near - here) + _NOISE * np.abs(here)
            if not anywhere(bent := np.abs(far - 2 * near + here) > allowed):
                break
            step = np.where(bent, step * factor, step)
        return step, samples, voltage, work
