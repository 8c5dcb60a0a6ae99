"""What the audit of a batch holds, whether it was solved at once or in pieces."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pvsystem._audit.scrutiny import Doubts, scrutinised
from pvsystem._bose import Array
from pvsystem._solver.wiring.graph import Graph
from pvsystem._solver.wiring.netlist import End
from pvsystem._whole import everywhere

if TYPE_CHECKING:
    from pvsystem._audit.ledger import Ledger

_ROUNDING = 1e-9  # of the largest flow of heat


class Boundary:
    """Which flows enter and leave each part, and which cross the border of the device."""

    def __init__(self, graph: Graph, flow: Mapping[End, int], sources: set[int]) -> None:
        self.flow = flow
        """The number of the flow that leaves each port."""
        self.sources = sources
        """The parts that send beams, and so are outside the audit."""
        self.intake = np.zeros((len(graph.parts), len(flow)))
        """1 where a flow enters a part, and −1 where it leaves one."""
        self.touching = np.zeros(self.intake.shape)
        """How often each flow does either."""
        self.sent: list[int] = []
        self.escaping: dict[str, int] = {}
        for end, number in flow.items():
            other = graph.netlist.partner.get(end)
            if end[0] in sources:
                self.sent.append(number)
            else:
                self.intake[end[0], number] -= 1
                self.touching[end[0], number] += 1
            if other is None or other[0] in sources:
                self.escaping[graph.netlist.label(end)] = number
            else:
                self.intake[other[0], number] += 1
                self.touching[other[0], number] += 1


class Entropy(NamedTuple):
    """The second law's side of the accounts, which is found only if it is asked for."""

    flows: Array
    """The net entropy of each flow."""
    generation: Array
    """What each part generates."""
    processes: dict[tuple[int, str], Array]
    """The same for each process of each part."""
    violations: dict[tuple[int, str], Array]
    """For each process that destroys entropy somewhere: how much, and zero at the other points."""


class Accounts:
    """The accounts of all parts. Arrays run over (part, point) unless they say otherwise."""

    graph: Graph
    boundary: Boundary

    totals: Array
    """Net photon current and power of each flow: (flow, 2, point)."""
    incident: Array
    """The power of the sources' light, and the net power of the sky's: (2, point)."""
    work: Array
    work_in: Array
    """The work that a part delivers, and the electrical power that a load takes."""
    heat: Array
    heat_in: Array
    """All the heat that leaves a part, and that which a conductor or an engine is given."""
    passed_on: Array
    """The share of `heat` that leaves by the port ``heat_out``, or for the surroundings."""
    shed: Array
    thermostat: Array
    """The heat that leaves the device: to the surroundings, and at the part's own temperature."""
    temperature: Array
    voltage: Array
    current: Array
    terminals: Array
    """The voltage and the current of each circuit: (circuit, 2, point)."""
    potentials: dict[tuple[int, str], Array]
    """The chemical potential of each reservoir of each part."""

    def each(self, figure: "Callable[[Ledger], Any]") -> Any:
        """A `figure` that takes the light itself, with one entry for each point of the batch."""
        raise NotImplementedError

    def at(self, point: int) -> "tuple[Ledger, int]":
        """The ledger that holds a point, and the point's number there."""
        raise NotImplementedError

    @cached_property
    def entropy(self) -> Entropy:
        """The entropy of the flows, and what the parts and their processes generate."""
        return self.each(lambda ledger: ledger.entropy)

    @cached_property
    def doubts(self) -> Doubts:
        """Where the optics of a part is not as it declares."""
        return scrutinised(self.at(0)[0])

    @property
    def power(self) -> Array:
        """The work that leaves the device, for each point."""
        return self.work.sum(axis=0) - self.work_in.sum(axis=0)

    @property
    def rejected(self) -> Array:
        """All the heat that leaves the device at each part."""
        return self.shed + self.thermostat

    @property
    def heat_exergy(self) -> Array:
        """The exergy of that heat."""
        return self.thermostat * (1 - self.graph.ambient / self.temperature)

    @property
    def exergy(self) -> Array:
        """The exergy of each flow: (flow, point)."""
        return self.totals[:, 1] - self.graph.ambient * self.entropy.flows

    @property
    def generation(self) -> Array:
        """The entropy that each part generates."""
        return self.entropy.generation

    @cached_property
    def violating(self) -> Array:
        """Whether a process of a part destroys entropy, beyond the accuracy of the audit."""
        found = np.zeros(self.work.shape, bool)
        for (index, _), destroyed in self.entropy.violations.items():
            found[index] |= destroyed != 0
        return found

    @cached_property
    def input(self) -> Array:
        """What efficiency is counted on: sources' light, and heat drawn from heat sources.

        Where no source sends any light, all heat drawn counts.
        """
        heat, parts = self.graph.netlist.heat, self.graph.parts
        if everywhere(self.incident[0]) and not any(part.heat_source for part in parts):
            return self.incident[0].copy()
        counted = np.zeros((len(parts), 1), bool)
        for node in heat.nodes:
            if any(parts[index].heat_source for index in node.bodies):
                counted[node.bodies] = True
        drawn = np.maximum(-self.rejected, 0) * (counted | (self.incident[0] == 0))
        # Work from a cold sink alone has no input, and the rounding of its heat is none either.
        drawn *= drawn > _ROUNDING * np.abs(self.rejected).max(axis=0)
        return self.incident[0] + drawn.sum(axis=0)
