"""`Result`: a device at its operating point, audited."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np

from pvsystem._audit.accounts import Accounts
from pvsystem._audit.scrutiny import Doubts, misspellings
from pvsystem._bose import Array, Numbers
from pvsystem._contract import Component, Spectrum
from pvsystem._contract.circuits import Circuit
from pvsystem._contract.wiring import Port
from pvsystem._device.display import plots
from pvsystem._device.flows import Flow, WireResult, shaped
from pvsystem._device.frame import data_frame
from pvsystem._device.iv import ratio
from pvsystem._device.part_result import ComponentResult
from pvsystem._device.reported import OwnReport
from pvsystem._device.table import audit_table
from pvsystem._errors import SecondLawError, UnknownNameError, choices
from pvsystem._light.display import Shown
from pvsystem._units import Floats, Quantity, describe, quantity

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from pvsystem._device.device import Device
    from pvsystem._device.part_result import OpenResult


class Budget(NamedTuple):
    """Where a device's energy or exergy comes from and goes, net of ambient light.

    incoming = work + heat + escaping + destroyed + residual.
    """

    incoming: Quantity
    """With the sources' light."""
    work: Quantity
    heat: Quantity
    """With the heat rejected, less that drawn."""
    escaping: Quantity
    """With the light that goes to the surroundings or back to a source."""
    destroyed: Quantity
    """Ambient temperature × entropy generation for exergy, and zero for energy."""
    residual: Quantity
    """What the other terms fail to account for."""

    def __str__(self) -> str:
        return ", ".join(f"{name} {describe(term)}" for name, term in self._asdict().items())


class CircuitResult(NamedTuple):
    """One circuit at its terminals."""

    name: str
    """Its cells, with + for a series connection and ∥ for a parallel one."""
    voltage: Quantity
    current: Quantity
    power: Quantity


class Result(Shown):
    """A device at its operating point. Print it for the audit.

    ``result[component]`` or ``result["name"]`` is a `ComponentResult`, and iterating gives the
    components' names. ``result[circuit]`` is a `CircuitResult`. With array parameters every figure
    is an array of their shape.
    """

    def __init__(self, device: "Device", ledger: Accounts) -> None:
        self.device = device
        """The `Device` that was solved."""
        self._ledger, self._netlist = ledger, ledger.graph.netlist
        self._parts: dict[str, ComponentResult] = {}

    @property
    def efficiency(self) -> Floats:
        """`power` over `input_power`; zero if there is no input."""
        return ratio(self._shaped(self._ledger.power), self._shaped(self._ledger.input))

    @property
    def power(self) -> Quantity:
        """The work that all cells and engines deliver; with a `Load`, what that makes of it."""
        return quantity(self._shaped(self._ledger.power), "W")

    @property
    def input_power(self) -> Quantity:
        """The sources' light, plus the heat that heat sources such as a `HotBody` draw.

        If no source sends light, it is all the heat drawn by any component.
        """
        return quantity(self._shaped(self._ledger.input), "W")

    @property
    def entropy_generation(self) -> Quantity:
        """The entropy that all components generate."""
        return quantity(self._shaped(self._ledger.generation.sum(axis=0)), "W/K")

    @property
    def violations(self) -> list[str]:
        """The names of the components that destroy entropy, at any point of array parameters."""
        return [self._netlist.names[i] for i in np.flatnonzero(self._ledger.violating.any(axis=1))]

    @property
    def violating_processes(self) -> dict[str, list[str]]:
        """For each of the `violations`, the names of its processes that destroy entropy."""
        found: dict[str, list[str]] = {name: [] for name in self.violations}
        for name, process, _ in self._breaches():
            found[name].append(process)
        return found

    @property
    def energy(self) -> Budget:
        """The energy budget."""
        ledger = self._ledger
        budget = self._budget(ledger.totals[:, 1], ledger.rejected, np.zeros_like(ledger.work))
        # A sky that is colder than the surroundings takes light; it sends none.
        sky = quantity(self._shaped(ledger.incident[1]), "W")
        return budget._replace(incoming=budget.incoming - sky, escaping=budget.escaping - sky)

    @property
    def exergy(self) -> Budget:
        """The exergy budget."""
        ledger, ambient = self._ledger, self._ledger.graph.ambient
        return self._budget(ledger.exergy, ledger.heat_exergy, ambient * ledger.generation)

    @property
    def circuits(self) -> list[CircuitResult]:
        """Every circuit, with each cell that has a load of its own as one more."""
        found = []
        for circuit, (volts, amperes) in zip(
            self._netlist.circuits, self._ledger.terminals, strict=True
        ):
            figures = zip((volts, amperes, volts * amperes), "VAW", strict=True)
            found.append(
                CircuitResult(circuit.name, *(quantity(self._shaped(v), u) for v, u in figures))
            )
        return found

    @property
    def wires(self) -> list[WireResult]:
        """Both flows of every wire that carries light."""
        label, ledger = self._netlist.label, self._ledger
        return [
            WireResult(label(start), label(end), Flow(ledger, start), Flow(ledger, end))
            for start, end in self._netlist.wires
        ]

    @property
    def escaping(self) -> Mapping[str, Flow]:
        """The light that leaves the device, by the port that it leaves from."""
        return {label: self.flow(label) for label in self._ledger.boundary.escaping}

    def flow(self, port: Port | str) -> Flow:
        """The light that leaves a port, given as ``cell.back`` or as ``"cell.back"``."""
        if isinstance(port, Port):
            port = f"{self._netlist.name_of(port.component)}.{port.name}"
        ends = {
            f"{name}.{own}": end
            for name, ports in self._netlist.ports.items()
            for own, end in ports.items()
            if end in self._ledger.boundary.flow
        }
        if not isinstance(port, str) or port not in ends:
            raise UnknownNameError(f"no light leaves by a port {port!r}; {choices(port, ends)}")
        return Flow(self._ledger, ends[port])

    def to_pandas(self) -> "pd.DataFrame":
        """A DataFrame with a row for each component, and units in its headings.

        Its columns are the component's flows and state, its entropy by process, and its chemical
        potentials. What a component lacks is NaN, except that a process it lacks is zero. With
        array parameters the index has a further level for each of their axes.
        """
        return data_frame(self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the graph with its flows, by `plot.graph`, and return the axes."""
        return plots().graph(self, ax=ax)

    @overload
    def __getitem__(self, component: Circuit) -> CircuitResult: ...
    @overload
    def __getitem__(self, component: OwnReport | str) -> "OpenResult": ...
    @overload
    def __getitem__(self, component: Component | Spectrum) -> ComponentResult: ...
    def __getitem__(self, component: Any) -> Any:
        if isinstance(component, Circuit):
            return self.circuits[self._netlist.circuit_of(component)]
        name = self._netlist.name_of(component)
        if name not in self._parts:
            self._parts[name] = ComponentResult(self._ledger, name)
        return self._parts[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._netlist.names)

    def _ipython_key_completions_(self) -> list[str]:
        return list(self._netlist.members)

    def __contains__(self, component: object) -> bool:
        try:
            self._netlist.name_of(component)
        except UnknownNameError:
            return False
        return True

    def __str__(self) -> str:
        return audit_table(self)

    def __repr__(self) -> str:
        return f"<Result: efficiency {describe(self.efficiency)}, power {describe(self.power)}>"

    def _doubts(self) -> Doubts:
        """All that `Device.solve` warns of."""
        return {**misspellings(self._netlist), **self._ledger.doubts}

    def _shaped(self, values: Array) -> Numbers:
        return shaped(values, self._ledger.graph.shape)

    def _budget(self, light: Array, heat: Array, destroyed: Array) -> Budget:
        ledger = self._ledger
        rows = (
            light[ledger.boundary.sent],
            ledger.work - ledger.work_in,
            heat,
            light[list(ledger.boundary.escaping.values())],
            destroyed,
        )
        terms = [term.sum(axis=0) for term in rows]
        terms.append(terms[0] - sum(terms[1:]))
        return Budget(*(quantity(self._shaped(term), "W") for term in terms))

    def _breaches(self) -> list[tuple[str, str, str]]:
        """For each process that destroys entropy: its component, its name, and words on it."""
        ledger, found = self._ledger, []
        for (index, process), destroyed in ledger.entropy.violations.items():
            name, point = self._netlist.names[index], int(destroyed.argmin())
            words = (
                f"{name} generates {destroyed[point]:.4g} W/K of entropy in its process "
                f'"{process}"{ledger.graph.where(point)}'
            )
            found.append((name, process, words))
        return found

    def _culprits(self) -> str:
        """The `violations` with their processes, as in "cell (electrical)"."""
        named = self.violating_processes.items()
        return ", ".join(f"{name} ({', '.join(processes)})" for name, processes in named)

    def _second_law_error(self) -> SecondLawError:
        return SecondLawError(
            f"{'; '.join(words for *_, words in self._breaches())}: less than none, against the "
            "second law. To look into the result all the same, solve with strict=False"
        )
