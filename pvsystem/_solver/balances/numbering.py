"""The numbering of a device's variables. Equation i belongs to variable i.

- A reservoir's coordinate has its balance of particles, and a joint potential's has its tie.
- A free node's temperature, which is a coordinate too, has the node's balance of energy.
- The heat that an engine draws from a node of fixed temperature has that node's balance of energy.
- The heat that a conductor carries between two free nodes has that conductor's law. So the rounding
  of a good conductor stays out of the nodes' balances, however faint their other flows are.
- The current in each branch of a fork has one of Kirchhoff's laws.
- What remains are the *loads*: the current that each circuit delivers, and the heat that an engine
  draws from a free node.

A load's equation is for the search to choose. A circuit's offers it the voltage at its terminals.
"""

from typing import NamedTuple

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._solver.balances.body import Body
from pvsystem._solver.transport.weights import AMBIENT, Transport
from pvsystem.constants import BOLTZMANN

PER_LOG_TEMPERATURE = 30.0
"""A temperature's coordinate is this times ln(T/ambient), so that a unit step changes thermal
emission about as much as a unit step in a potential's coordinate changes luminescence."""


class Engine(NamedTuple):
    """An engine on a free node, whose temperature is then the engine's to choose."""

    load: int
    """Its place among the loads."""
    hot: int
    """The coordinate of the node that it draws from."""
    cold: int | None
    """That of the node that it rejects to, if that is free too."""
    floor: Numbers
    """Otherwise the value of `hot` at which both sides have one temperature."""


class Numbering:
    """The bodies that have to be solved for, and the number of each variable."""

    def __init__(self, transport: Transport) -> None:
        self.graph = graph = transport.graph
        self.bodies: dict[int, Body] = {}
        self.carriers: dict[int, range] = {}
        """The coordinates of each body's potentials."""
        self.temperature: dict[int, int] = {}
        """The coordinate of each free node."""
        self.coordinates = 0
        for index in graph.order:
            if _takes_part(transport, index):
                with graph.blaming(index):
                    self.bodies[index] = body = Body(transport, index)
                self.carriers[index] = self._take(body.glow.coordinates)
                self._number_node(graph.netlist.heat.node_of[index])
        for node in range(len(graph.netlist.heat.nodes)):
            self._number_node(node)
        if self.temperature:
            optics = transport.optics
            graph.netlist.heat.check_outlets(
                lambda index: any(map(np.any, optics[index].emission.values()))
            )
        self.energy = dict(self.temperature)
        """The equation that is each node's balance of energy, if it has one."""
        self.heat: dict[int, int] = {}
        """The variable of each engine."""
        self.switched: list[int] = []
        """The engines on nodes of fixed temperature, which either take all its heat or idle."""
        self.engines: list[Engine] = []
        self.size = self.coordinates
        self.conducted: dict[int, int] = {}
        """The variable of each conductor between two free nodes."""
        self._number_conductors()
        controls = self._number_engines()
        self.first_circuit = len(controls)
        """The circuits are the loads from this one on."""
        self.currents: list[int] = []
        """For each circuit, the variable of its branch 0; the other branches follow it."""
        for circuit in graph.netlist.circuits:
            self.currents.append(self.size)
            controls[self.size] = {k: 1 for cell in circuit.cells for k in self._driven_by(cell)}
            self.size += circuit.branches
        self.loads = np.array(list(controls), int)
        """The variable of each load."""
        self.signs = list(controls.values())
        """For each load, the coordinates whose sum says where on its curve it works."""

    def terminal(self, cell: int) -> list[int]:
        """The reservoirs that a cell's current drains."""
        body = self.bodies[cell]
        return [self.carriers[cell][body.reservoirs.index(name)] for name in body.part.terminal]

    def kelvin(self, coordinate: Numbers) -> Numbers:
        """The temperature that a coordinate stands for."""
        return self.graph.ambient * np.exp(coordinate / PER_LOG_TEMPERATURE)

    def describe(self, row: int) -> str:
        """Words for one equation, which name its component."""
        netlist = self.graph.netlist
        for index, own in self.carriers.items():
            if row in own:
                body = self.bodies[index]
                reservoir = [*body.reservoirs[row - own.start :], "carriers"][0]
                return f"the balance of {reservoir} in {body.name}"
        for node, energy in self.energy.items():
            if row == energy:
                return f"the energy balance of {netlist.heat.nodes[node].name}"
        for link, variable in self.conducted.items():
            if row == variable:
                return f"the flow of heat through {netlist.names[link]}"
        for engine, variable in self.heat.items():
            if row == variable:
                return f"the load of {netlist.names[engine]}"
        number = int(np.searchsorted(self.currents, row, "right")) - 1
        return f"the load of {netlist.circuits[number].name}"

    def _take(self, count: int) -> range:
        self.coordinates += count
        return range(self.coordinates - count, self.coordinates)

    def _number_node(self, node: int) -> None:
        if self.graph.netlist.heat.nodes[node].free and node not in self.temperature:
            self.temperature[node] = self._take(1).start

    def _number_conductors(self) -> None:
        heat = self.graph.netlist.heat
        for link in heat.links:
            ends = {heat.source_of[link], heat.sink_of.get(link)}
            if link not in heat.engines and ends <= self.temperature.keys():
                self.conducted[link] = self.size
                self.size += 1

    def _number_engines(self) -> dict[int, dict[int, int]]:
        heat = self.graph.netlist.heat
        controls: dict[int, dict[int, int]] = {}
        for engine in heat.engines:
            variable = self.heat[engine] = self.size
            self.size += 1
            source, sink = heat.source_of[engine], heat.sink_of.get(engine)
            if source not in self.temperature:
                self.energy[source] = variable
                self.switched.append(engine)
                continue
            hot, cold = self.temperature[source], self.temperature.get(sink)  # type: ignore[arg-type]
            if engine in heat.links:  # a body's own contacts may also pump
                kelvin = self.graph.ambient if sink is None else self.graph.temperatures[sink]
                floor = PER_LOG_TEMPERATURE * np.log(kelvin / self.graph.ambient)
                self.engines.append(Engine(len(controls), hot, cold, floor))
            controls[variable] = {hot: 1} if cold is None else {hot: 1, cold: -1}
        return controls

    def _driven_by(self, cell: int) -> list[int]:
        """The coordinates that rise with a cell's voltage."""
        joints = self.carriers[cell][len(self.bodies[cell].reservoirs) :]
        return [*self.terminal(cell), *joints]

    def equilibrium(self, coordinates: Array) -> Array:
        """`coordinates` with every chemical potential at zero, and the temperatures as they are."""
        rested = coordinates.copy()
        for index, body in self.bodies.items():
            node, own = self.graph.netlist.heat.node_of[index], self.carriers[index]
            if own:
                kelvin = self.graph.temperatures[node]
                if node in self.temperature:
                    kelvin = self.kelvin(coordinates[self.temperature[node]])
                rested[own.start : own.stop] = body.glow.equilibrium(BOLTZMANN * kelvin)
        return rested


def _takes_part(transport: Transport, index: int) -> bool:
    """Whether a part does anything but stay in equilibrium with the surroundings."""
    heat, optics = transport.graph.netlist.heat, transport.optics[index]
    node = heat.node_of[index]
    return bool(
        optics.reservoirs
        or transport.graph.parts[index].terminal
        or heat.nodes[node].free
        or heat.nodes[node].holder is not None
        or node in heat.source_of.values()
        or any(transport.emitter[index, name] != AMBIENT for name in optics.transitions)
    )
