"""Each part's accounts of energy and particles at the operating point, and the checks on them.

Heat is not taken as a remainder, which could never fail to balance. It comes from what a part
absorbs and emits, and for an insulated body it is just what its links take. The light at the
part's ports then has to agree.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from pvsystem._audit.accounts import Accounts, Boundary, Entropy
from pvsystem._audit.entropy import carried_off, entropy_flows
from pvsystem._audit.light import Light
from pvsystem._audit.processes import ELECTRICAL, HEAT, LIGHT, Processes
from pvsystem._audit.stiffness import check_heat_paths, check_transfers
from pvsystem._audit.view import View
from pvsystem._bose import Array, Numbers
from pvsystem._contract import State
from pvsystem._errors import ConvergenceError
from pvsystem._solver.balances.body import Body, no_glow
from pvsystem._solver.balances.conversion import conversion_of, may_run
from pvsystem._solver.balances.element import Element
from pvsystem._solver.balances.equations import FAINTEST, NO_VOLTAGE, Equations
from pvsystem._solver.balances.loads import Law
from pvsystem._solver.indices import run_of
from pvsystem._solver.search.operating_point import Solution

_BALANCE_TOLERANCE = 1e-8  # of the flows in a balance, ambient light included
_DEVICE_TOLERANCE = 1e-6  # of the light, heat and work that a device takes and gives
_ROUNDING = 1e-14  # of the light in a band; where it all comes back, that may dwarf the other bands


def _beyond(residual: Numbers, allowed: Array) -> list[int]:
    """The places along the first axis at which a `residual` is too large, or NaN."""
    return (~(np.abs(residual) <= allowed)).nonzero()[0].tolist()


class Ledger(Accounts):
    """The accounts of a batch that was solved at once, with all its light."""

    def __init__(self, equations: Equations, solution: Solution) -> None:
        self._variables, self._scale, replaced = solution[:3]
        self._unknowns = equations.unknowns
        self.graph, self.transport = graph, transport = equations.graph, equations.transport
        self.light = Light(equations, self._variables)
        self.totals = self.light.flux.sum(axis=(2, 3))
        self.boundary = Boundary(graph, transport.flow, {light.part for light in transport.beams})
        self.incident = np.zeros((2, graph.size))
        for light in transport.beams:
            self.incident[int(light.beam.surroundings)] += light.power
        accounts = np.zeros((11, len(graph.parts), graph.size))
        self.work, self.work_in, self.heat, self.heat_in, self.passed_on = accounts[:5]
        self.shed, self.thermostat, self.voltage, self.current = accounts[5:9]
        self._entropy_of_heat, self._turnover = accounts[9:]
        self.temperature = self.work + graph.ambient
        self.potentials = {}
        self._processes = Processes(graph)
        self._into_nodes = np.zeros((len(graph.netlist.heat.nodes), 2, graph.size))
        """The net heat that links bring to each node, and the sum of their sizes."""
        self._idle: dict[int, Array] = {}

        for index, state in self.light.states.items():
            self.temperature[index] = state.temperature
        for element in equations.elements:
            if element.current is not None:
                self.current[element.index] = self._variables[element.current] * element.strips
        for index in graph.order:
            if index not in self.boundary.sources:
                self._absorb(index)
        for element in equations.elements:
            self._convert(element)
        self._close_circuits()
        for law in equations.laws:
            if law.circuit not in replaced:
                self._drive(law)
        self._close_nodes()
        self._check_energy()

    def each(self, figure: "Callable[[Ledger], Any]") -> Any:
        return figure(self)

    def at(self, point: int) -> "tuple[Ledger, int]":
        return self, point

    @cached_property
    def entropy(self) -> Entropy:
        by_band = entropy_flows(self.light)
        flows, carried = by_band.sum(axis=1), carried_off(by_band, self.boundary.intake)
        sizes = self.boundary.touching @ np.abs(flows) + np.abs(self._entropy_of_heat)
        coldest = np.minimum(self.temperature, self.graph.ambient)
        generation = carried + self._entropy_of_heat
        floors = (
            energy / coldest
            for energy in (self._ambient_power, np.abs(self._imbalance), self._allowed)
        )
        return Entropy(
            flows, generation, *self._processes.judged(generation, carried, sizes, *floors)
        )

    def view(self, index: int) -> View:
        """The operating point as one part sees it."""
        graph, heat = self.graph, self.graph.netlist.heat
        seen = index if index in self.transport.optics else heat.before.get(index, graph.order[0])
        modes = self.transport.optics[seen].modes
        if self.transport.grid.points < graph.size or modes.low.shape[-1] < graph.size:
            modes = self.transport.grid.modes(seen, full=True)
        state = self.light.states.get(index) or State(modes, graph.ambient, {}, no_glow)
        state = attrs.evolve(state, modes=modes)
        return View(self.light, index, state, self.current[index], self.work[index])

    def _absorb(self, index: int) -> None:
        """Enter the net light that a part's transitions take, and follow the carriers it makes."""
        light, optics = self.light, self.transport.optics[index]
        body = self._unknowns.bodies.get(index)
        carriers = np.zeros((0 if body is None else len(body.reservoirs), 2, self.graph.size))
        for name, transition in optics.transitions.items():
            glow = light.net[self.transport.emitter[index, name]].swapaxes(0, 1)
            emission, absorption = optics.emission[name], optics.absorption[name]
            taken = (absorption - emission) * light.ambient
            for port, share in transition.absorbs.items():
                if (flow := self.transport.arriving((index, port))) is not None:
                    taken += (share * light.flux[flow]).sum(axis=2)
            net = taken - emission * glow
            net *= np.abs(net) > _ROUNDING * np.abs(taken)
            self.heat[index] += net[1].sum(axis=0)
            if body is not None and transition.carriers:
                gross = np.abs(taken[0]) + emission * (np.abs(glow[0]) + light.ambient[0])
                both = np.array([net[0], gross])[:, :, None]
                for reservoir, count in transition.carriers.items():
                    carriers[body.reservoirs.index(reservoir)] += (count * both).sum(axis=(1, 2))
        thermalised = self.heat[index].copy()
        if body is not None and body.reservoirs:
            with self.graph.blaming(index):
                thermalised -= self._follow_carriers(body, carriers)
        self._processes.add(index, LIGHT, thermalised / self.temperature[index])

    def _follow_carriers(self, body: Body, carriers: Array) -> Array:
        """Enter a body's losses and check its balances of particles. `carriers` holds the net
        current that light makes in each reservoir and its gross size. Return their free energy."""
        index, state = body.index, self.light.states[body.index]
        rows, kelvin = self._unknowns.carriers[index], self.temperature[index]
        scale = self._scale[rows.start : rows.start + len(carriers)]
        potentials = np.array([state.potential(name)[0] for name in body.reservoirs])
        potentials *= np.abs(potentials) > NO_VOLTAGE
        self.potentials |= {
            (index, n): mu for n, mu in zip(body.reservoirs, potentials, strict=True)
        }
        stored = (potentials * carriers[:, 0]).sum(axis=0)
        light = carriers.copy()
        for row in self._unknowns.terminal(index):
            carriers[row - rows.start] += -self.current[index], np.abs(self.current[index])
        drains: dict[str, dict[int, Array]] = {}
        for cause, reservoir, drain in body.losses(state):
            drains.setdefault(cause, {})[reservoir] = drain = np.ravel(drain)
            carriers[reservoir, 0] -= drain
            carriers[reservoir, 1] += np.abs(drain)
            self._processes.add_flow(
                index, cause, drain, potentials[reservoir] / kelvin, scale[reservoir], 1 / kelvin
            )
        if len(carriers) > 1:  # in equilibrium no transfer is too fast
            driven = (np.abs(light[:, 0]) > _BALANCE_TOLERANCE * light[:, 1]) | (potentials != 0)
            flows = light[:, 1].sum(axis=0) + np.abs(self.current[index])
            check_transfers(self.graph, index, drains, scale * driven.any(axis=0), flows)
        allowed = _BALANCE_TOLERANCE * (carriers[:, 1] + scale) + 10 * FAINTEST
        self._turnover[index] = (scale * (np.abs(potentials) + state.kT)).sum(axis=0)
        for reservoir in _beyond(carriers[:, 0], allowed):
            what = self._unknowns.describe(rows[reservoir])
            self._require(carriers[reservoir, 0], allowed[reservoir], what, "A")
        return stored

    def _convert(self, element: Element) -> None:
        """Enter the work of an element's terminal and engines, and the heat that it conducts."""
        for index in element.parts:
            part, state = self.graph.parts[index], self.light.states[index]
            if index == element.index and element.current is not None:
                self._deliver(element, state)
            if (flow := part.conducted_heat(state)) is not None:
                self._pass_heat(index, element.node, state, self._conducted(index, flow), 0.0)
            if part.engine:
                drawn = self._variables[self._unknowns.heat[index]]
                conversion = conversion_of(part, state)
                work = np.ravel(conversion.share * drawn)
                # It idles rather than pump, which leaves the heat to a thermostat, if there is one.
                idle = (work < 0) | np.ravel(conversion.stalled)
                idle &= index in self.graph.netlist.heat.links
                if index in self._unknowns.switched:
                    idle = ~np.ravel(may_run(conversion, drawn, state))
                self._idle[element.node] = idle
                self._pass_heat(index, element.node, state, drawn * ~idle, work * ~idle)
                if part.terminal:  # its contacts are the engine
                    current = self.current[index]
                    np.divide(self.work[index], current, self.voltage[index], where=current != 0)

    def _conducted(self, index: int, flow: Numbers) -> Array:
        """The heat that a part conducts. The solver's figure, where it has one, is more precise
        than the `flow` that a difference of temperatures gives, and must agree with that."""
        if (row := self._unknowns.conducted.get(index)) is None:
            return np.ravel(flow)
        heat, allowed = self._variables[row], _BALANCE_TOLERANCE * self._scale[row]
        self._require(np.ravel(flow) - heat, allowed, self._unknowns.describe(row), "W")
        return heat

    def _deliver(self, element: Element, state: State) -> None:
        index, part = element.index, self.graph.parts[element.index]
        current, emf = self.current[index], np.ravel(part.voltage(state))
        voltage = emf * (np.abs(emf) > NO_VOLTAGE) - current * element.resistance
        self.voltage[index], self.work[index] = voltage, voltage * current
        self.heat[index] -= self.work[index]
        hot, cold = self.temperature[index], np.ravel(state.sink_temperature)
        force = (sum(self.potentials[index, r] for r in part.terminal) - voltage) / hot
        if (extracted := part.extracted_energy(state)) is not None:
            surplus = np.ravel(extracted) - voltage
            force = force + surplus * (1 / cold - 1 / hot)
            self._release(index, state, surplus * current)
        scale = self._scale[run_of(self._unknowns.terminal(index))].max(axis=0)
        coldest = np.minimum(hot, cold)
        self._processes.add_flow(index, ELECTRICAL, current, force, scale, 1 / coldest)

    def _pass_heat(self, index: int, node: int, state: State, drawn: Array, work: Numbers) -> None:
        """Enter heat that a part takes at its temperature, and gives up less `work` to its sink."""
        hot, cold = self.temperature[index], np.ravel(state.sink_temperature)
        self.work[index] += work
        if index in self.graph.netlist.heat.links:
            self.heat_in[index] += drawn
            self._entropy_of_heat[index] -= drawn / hot
            self._into_nodes[node, 0] -= drawn
            self._into_nodes[node, 1] += np.abs(drawn)
            self.heat[index] += drawn
        self.heat[index] -= work
        self._release(index, state, drawn - work)
        row = self._unknowns.energy.get(node)
        self._turnover[index] += np.abs(drawn) + (0.0 if row is None else self._scale[row])
        size = np.abs(drawn) / np.minimum(hot, cold)
        self._processes.add(index, HEAT, (drawn - work) / cold - drawn / hot, size)

    def _release(self, index: int, state: State, heat: Array) -> None:
        """Enter heat that leaves a part for its sink."""
        self.passed_on[index] += heat
        self._entropy_of_heat[index] += heat / np.ravel(state.sink_temperature)
        if (sink := self.graph.netlist.heat.sink_of.get(index)) is None:
            self.shed[index] += heat
        else:
            self._into_nodes[sink, 0] += heat
            self._into_nodes[sink, 1] += np.abs(heat)

    def _close_circuits(self) -> None:
        """Enter each circuit's terminals, and check that its parallel branches have one voltage."""
        graph = self.graph
        self.terminals = np.empty((len(graph.netlist.circuits), 2, graph.size))
        for number, circuit in enumerate(graph.netlist.circuits):
            sums = {
                branch: sum(graph.flat(count) * self.voltage[cell] for cell, count in path.items())
                for branch, path in {0: circuit.path, **circuit.loops}.items()
            }
            self.terminals[number] = sums.pop(0), self._variables[self._unknowns.currents[number]]
            for voltage in sums.values():
                allowed = _BALANCE_TOLERANCE * (1 + np.abs(self.voltage[circuit.cells]).sum(axis=0))
                self._require(voltage, allowed, f"the sum of the voltages in {circuit.name}", "V")

    def _drive(self, law: Law) -> None:
        """Enter the power that a `Load` takes, and the work and the heat that it makes of it."""
        index, (voltage, current) = law.index, self.terminals[law.circuit]
        self.voltage[index], self.current[index] = voltage, current
        self.work_in[index] = voltage * current
        needed, work = (figure[0] for figure in law.at(np.maximum(current, 0)[None]))
        self.work[index] = work * (current > 0)
        self.heat[index] = (needed * current - work) * (current > 0)
        gross = self._scale[law.reservoirs].max(axis=0)
        self._turnover[index] = (np.abs(voltage) + law.state.kT) * gross
        self._release(index, law.state, self.heat[index])
        wasted, kelvin = self.work_in[index] - self.work[index], self.graph.ambient
        self._processes.add(index, ELECTRICAL, wasted / kelvin, self._turnover[index] / kelvin)

    def _close_nodes(self) -> None:
        """Give what is left at each node to its thermostat. A free node has none: its first body
        is credited with what the rest leaves over, and the check of its energy judges that."""
        for number, node in enumerate(self.graph.netlist.heat.nodes):
            brought, gross = self._into_nodes[number]
            if not node.bodies:
                scale = self._scale[list(self._unknowns.energy.values())].max(axis=0)
                allowed = _BALANCE_TOLERANCE * (gross + scale) + 10 * FAINTEST
                self._require(brought, allowed, f"the energy balance of {node.name}", "W")
                continue
            first = node.bodies[0] if node.holder is None else node.holder
            left = brought + sum(self.heat[i] - self.passed_on[i] for i in node.bodies)
            if (row := self._unknowns.energy.get(number)) is None:
                self.thermostat[first] = left
                continue
            kept = left * (self._idle[number] & (not node.free)) if number in self._idle else 0.0
            self.thermostat[first] = kept
            others = sum(self.heat[i] - self.passed_on[i] for i in node.bodies if i != first)
            self.heat[first] = self.passed_on[first] + (kept - brought - others)
            self._turnover[first] += gross + self._scale[row]
        self._entropy_of_heat += (self.heat - self.passed_on) / self.temperature

    def _check_energy(self) -> None:
        intake = self.boundary.intake
        self._imbalance = (
            intake @ self.totals[:, 1] + self.heat_in + self.work_in - self.work - self.heat
        )
        ports = self.boundary.touching
        etendue, radiance = self.light.etendue.sum(axis=1), self.light.ambient[1].sum(axis=0)
        self._ambient_power = ports @ etendue * radiance
        light = ports @ np.abs(self.light.flux[:, 1]).sum(axis=(1, 2))
        self._allowed = _BALANCE_TOLERANCE * (
            light + self._ambient_power + self._turnover + np.abs(self.work) + np.abs(self.heat)
        )
        if self._unknowns.temperature:
            self._check_heat_paths(light.max(axis=0) + etendue.min(axis=0) * radiance)
        for index in _beyond(self._imbalance, self._allowed):
            what = f"the energy balance of {self.graph.netlist.names[index]}"
            self._require(self._imbalance[index], self._allowed[index], what, "W")

    def _check_heat_paths(self, light: Array) -> None:
        """Hold every balance of energy to a tolerance that no path of heat can widen. The
        `light` is the most that a part handles, with the ambient light of the narrowest port."""
        junctions = [not node.bodies for node in self.graph.netlist.heat.nodes]
        missing = np.abs([*self._imbalance, *self._into_nodes[junctions, 0]]).max(axis=0)
        exchanged = np.abs([*self.incident, *self.thermostat, *self.work]).sum(axis=0)
        allowed = _DEVICE_TOLERANCE * exchanged + _BALANCE_TOLERANCE * light
        check_heat_paths(self.graph, self.light.states, self._ambient_power, missing, allowed)

    def _require(self, residual: Numbers, allowed: Array, what: str, unit: str) -> None:
        for point in _beyond(residual, allowed):
            raise ConvergenceError(
                f"{what} does not close{self.graph.where(point)}: {residual[point]:.3g} {unit} is "
                "unaccounted for. If the component is your own, run pv.testing.check_component"
            )
