"""`ComponentResult`: one component's share of a result."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pint

from pvsystem._audit.accounts import Accounts
from pvsystem._audit.ledger import Ledger
from pvsystem._audit.processes import ELECTRICAL, HEAT, LIGHT
from pvsystem._bose import Array
from pvsystem._device.flows import shaped, spectrum
from pvsystem._device.iv import cell_area, per_area, ratio
from pvsystem._device.reported import Reported
from pvsystem._errors import choices
from pvsystem._light.display import Shown
from pvsystem._units import Floats, Quantity, QuantityLike, describe, quantity
from pvsystem.constants import CHARGE


class ComponentResult(Reported, Shown):
    """The audit of one component, or of an assembly as a whole.

    Light is counted net of ambient light, at all its ports together. Whatever the component's
    own `Component.report` returns is an attribute too.
    """

    def __init__(self, ledger: Accounts, name: str) -> None:
        self.name = name
        """What the device calls it."""
        self._ledger, self._netlist = ledger, ledger.graph.netlist
        self._parts = self._netlist.members[name]

    @property
    def light_in(self) -> Quantity:
        """The power of the light that reaches it."""
        return self._sum(self._ledger.totals[self._flows[0], 1], "W")

    @property
    def light_out(self) -> Quantity:
        """The power of the light that leaves it."""
        return self._sum(self._ledger.totals[self._flows[1], 1], "W")

    @property
    def photons_in(self) -> Quantity:
        """The photons per second that reach it."""
        return self._sum(self._ledger.totals[self._flows[0], 0] / CHARGE, "1/s")

    @property
    def photons_out(self) -> Quantity:
        """The photons per second that leave it."""
        return self._sum(self._ledger.totals[self._flows[1], 0] / CHARGE, "1/s")

    @property
    def entropy_in(self) -> Quantity:
        """The entropy of the light that reaches it."""
        return self._sum(self._ledger.entropy.flows[self._flows[0]], "W/K")

    @property
    def entropy_out(self) -> Quantity:
        """The entropy of the light that leaves it."""
        return self._sum(self._ledger.entropy.flows[self._flows[1]], "W/K")

    @property
    def power(self) -> Quantity:
        """The work that it delivers; negative if it is driven."""
        circuits = self._netlist.circuits
        fed = [c.load for c in circuits if c.load in self._parts and c.cells[0] in self._parts]
        return self._sum(self._ledger.work[self._parts], "W") - self._sum(
            self._ledger.work_in[fed], "W"
        )

    @property
    def heat(self) -> Quantity:
        """The heat that it rejects or hands on by wire; negative if it draws heat."""
        return self._sum(self._ledger.heat[self._parts], "W") - self._heat_within

    @property
    def heat_in(self) -> Quantity:
        """The heat that it receives by wire, if it is an engine or a conductor."""
        return self._sum(self._ledger.heat_in[self._parts], "W") - self._heat_within

    @property
    def entropy_generation(self) -> Quantity:
        """Entropy out less entropy in, by light and by heat."""
        return self._sum(self._ledger.generation[self._parts], "W/K")

    @property
    def entropy_by_process(self) -> dict[str, Quantity]:
        """Its `entropy_generation`, process by process.

        The processes are ``"light"``, each cause among its `Component.losses`, ``"electrical"``
        and ``"heat"``. One that it does not have is zero.
        """
        return {name: self._sum(term[None], "W/K") for name, term in self._processes().items()}

    def entropy_spectrum(self, energy: QuantityLike | None = None) -> tuple[Quantity, Quantity]:
        """Photon energies, and the entropy that its process ``"light"`` generates per eV at each.

        By default the energies are the audit's own, as for `Flow.spectrum`. For a component that
        is not reciprocal only the integral means anything.
        """
        return spectrum(
            self._ledger,
            energy,
            lambda light: np.sum([*map(light.generation, self._parts)], axis=0),
            "W/K/eV",
        )

    @property
    def chemical_potentials(self) -> dict[str, Quantity]:
        """That of each of its reservoirs, by name; in an assembly, as "part.reservoir"."""
        found = {}
        for (index, reservoir), potential in self._ledger.potentials.items():
            if index in self._parts:
                name = f"{self._netlist.names[index]}.{reservoir}".removeprefix(f"{self.name}.")
                found[name] = self._sum(potential[None], "eV")
        return found

    @property
    def exergy_destroyed(self) -> Quantity:
        """The work that its irreversibility costs: ambient temperature × entropy generation."""
        return self._sum(self._ledger.graph.ambient * self._ledger.generation[self._parts], "W")

    @property
    def exergy_share(self) -> Floats:
        """Its share of all the exergy destroyed in the device; zero if none is destroyed."""
        generation, unlawful = self._ledger.generation, self._ledger.violating.any(axis=0)
        noise = np.maximum(-generation, 0).sum(axis=0)  # all that is negative, in a lawful device
        resolved = unlawful | (generation.sum(axis=0) > noise)
        return ratio(self.entropy_generation.m, self._sum(generation * resolved, "W/K").m)

    @property
    def temperature(self) -> Quantity:
        """Its temperature; for an engine that of its hot side, for a source the ambient one."""
        temperatures = self._ledger.temperature[self._parts]
        if (temperatures != temperatures[0]).any():
            raise AttributeError(f"the parts of {self.name} differ in temperature: ask one of them")
        return self._sum(temperatures[:1], "K")

    @property
    def voltage(self) -> Quantity:
        """The voltage at its terminal."""
        return self._sum(self._terminal()[:1], "V")

    @property
    def current(self) -> Quantity:
        """The current through its terminal."""
        return self._sum(self._terminal()[1:], "A")

    @property
    def current_density(self) -> Quantity:
        """`current` over the area of its cells, in mA/cm², unless its `report` has that name."""
        if "current_density" in self._report:
            return self._report["current_density"]
        return per_area(self.current, cell_area(self._ledger.graph, self._parts), self.name)

    if not TYPE_CHECKING:  # which would accept any misspelt name

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_"):
                raise AttributeError(name)
            if hasattr(type(self), name):  # a property failed: let its own error through
                return object.__getattribute__(self, name)
            if name not in self._report:
                valid = choices(name, (known for known in dir(self) if not known.startswith("_")))
                raise AttributeError(f"the result for {self.name} has no {name!r}; {valid}")
            return self._report[name]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._report})

    def __repr__(self) -> str:
        figures = (describe(v) for v in (self.power, self.heat, self.entropy_generation))
        return "<{}: power {}, heat {}, entropy generation {}>".format(self.name, *figures)

    @cached_property
    def _report(self) -> Mapping[str, Any]:
        if self._netlist.names[self._parts[0]] != self.name:
            return {}
        (index,) = self._parts

        def found(ledger: Ledger) -> Any:
            with ledger.graph.blaming(index):
                try:
                    report = ledger.graph.parts[index].report(ledger.view(index))
                except AttributeError as error:  # which __getattr__ would take for a missing result
                    raise RuntimeError(f"{self.name}: report() failed: {error}") from error
            return _mapped(
                report, lambda value: np.broadcast_to(np.ravel(value), ledger.graph.size)
            )

        return _mapped(
            self._ledger.each(found), lambda value: shaped(value, self._ledger.graph.shape)
        )

    @cached_property
    def _flows(self) -> tuple[list[int], list[int]]:
        """The flows that enter it and those that leave it."""
        flow, partner, parts = self._ledger.boundary.flow, self._netlist.partner, self._parts
        ends = [end for end in flow if end[0] in parts]
        outer = [end for end in ends if end not in partner or partner[end][0] not in parts]
        return [flow[partner[e]] for e in outer if e in partner], [flow[end] for end in outer]

    @property
    def _heat_within(self) -> Quantity:
        heat = self._netlist.heat
        inner = [link for link in heat.links if {link, heat.before[link]} <= set(self._parts)]
        return self._sum(self._ledger.heat_in[inner], "W")

    def _processes(self) -> dict[str, Array]:
        none = np.zeros(self._ledger.graph.size)
        terms = {LIGHT: none}
        for (index, name), term in self._ledger.entropy.processes.items():
            if index in self._parts:
                terms[name] = terms.get(name, none) + term
        last = {name: terms.pop(name, none) for name in (ELECTRICAL, HEAT)}
        return terms | last

    def _terminal(self) -> Array:
        """Its voltage and its current."""
        ledger, own = self._ledger, set(self._parts)
        if (group := self._netlist.wired_as.get(self.name)) is not None:
            return np.array(group.terminal(ledger.voltage, ledger.current, ledger.graph.flat))
        circuits = [(n, c) for n, c in enumerate(self._netlist.circuits) if own & c.parts]
        if len(circuits) == 1:
            ((number, circuit),) = circuits
            cells = [cell for cell in circuit.cells if cell in own] or self._parts
            if len(cells) > 1 and cells == circuit.cells:
                return ledger.terminals[number]
            if all(circuit.in_line(cells[0], cell) for cell in cells[1:]):
                return np.array([ledger.voltage[cells].sum(axis=0), ledger.current[cells[0]]])
        raise AttributeError(
            f"{self.name} has {len(circuits)} electrical loads, so no one voltage or current"
            if len(circuits) != 1
            else f"{self.name} is spread over a circuit's branches: ask one of its cells"
        )

    def _sum(self, rows: Array, unit: str) -> Quantity:
        return quantity(shaped(rows.sum(axis=0), self._ledger.graph.shape), unit)


if TYPE_CHECKING:

    class OpenResult(ComponentResult):
        """The result of a component whose `Component.report` type checkers cannot know."""

        def __getattr__(self, name: str) -> Any: ...


def _mapped(value: Any, change: Callable[[Any], Any]) -> Any:
    """A report, with the same `change` made to all its numbers."""
    if isinstance(value, Mapping):
        return {key: _mapped(item, change) for key, item in value.items()}
    if isinstance(value, pint.Quantity):
        return type(value)(change(value.magnitude), value.units)
    return change(value)
