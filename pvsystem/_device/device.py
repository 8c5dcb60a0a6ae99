"""`Device`: wired components, ready to solve."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeAlias

import attrs
import numpy as np

from pvsystem._audit.books import audited
from pvsystem._audit.scrutiny import misspellings, voice
from pvsystem._bose import Numbers
from pvsystem._contract import Component
from pvsystem._contract.circuits import Circuit, circuits_of
from pvsystem._contract.wiring import Layout, Wirable
from pvsystem._device.display import plots
from pvsystem._device.evolving import AMBIENT, by_steps, evolved
from pvsystem._device.iv import (
    NEARLY,
    IVCurve,
    bends_back,
    has_other_loads,
    load_curve,
    ratio,
    traced,
    warn_if_broken_off,
)
from pvsystem._device.result import Result
from pvsystem._device.settings import check_current, circuit_to_set, settings_of
from pvsystem._errors import ConvergenceError, InputError
from pvsystem._light.display import Shown
from pvsystem._solver.search.operating_point import BEST, OPEN, SHORT, Setting
from pvsystem._solver.wiring.graph import Graph
from pvsystem._solver.wiring.netlist import Netlist
from pvsystem._units import Quantity, QuantityLike, describe, magnitude, quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Settings: TypeAlias = QuantityLike | Mapping[Any, QuantityLike] | None
"""A voltage or a current: for the one load, or by a cell or the circuit of each."""


@attrs.frozen(eq=False, repr=False, slots=False, init=False)
class Device(Shown):
    """A graph of components through which light flows.

    Parameters
    ----------
    *chains
        The wiring, as expressions such as ``sun >> lens >> cell``. A component may stand in
        several. A port with no wire faces the surroundings.
    series
        Strings of cells that carry one current, as ``[(top, bottom)]``.
    circuits
        Any other way to connect cells: a `Series` or a `Parallel` for each load. A cell that is in
        no string and no circuit has a load of its own.
    ambient
        The temperature of the surroundings.
    """

    ambient: Quantity
    _layout: Layout
    _graph: Graph

    def __init__(
        self,
        *chains: Wirable,
        series: Sequence[Sequence[Component | str]] = (),
        circuits: Sequence[Circuit] = (),
        ambient: QuantityLike = "300 K",
    ) -> None:
        kelvin = magnitude(ambient, "K", "Device ambient", above=0)
        layout = Layout.of(chains, circuits_of(series, circuits), {})
        self.__attrs_init__(quantity(kelvin, "K"), layout, Graph(Netlist(layout), kelvin))

    @property
    def components(self) -> Mapping[str, Component]:
        """The components by name, with assemblies opened up."""
        return dict(zip(self._graph.netlist.names, self._graph.netlist.parts, strict=True))

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape that its array parameters broadcast to, and so that of its results."""
        return self._graph.shape

    def evolve(self, changes: Mapping[str, Any]) -> "Device":
        """A changed copy: ``device.evolve({"cell.bandgap": "1.2 eV"})``.

        Its results still know each component by the object that was first wired.

        Parameters
        ----------
        changes
            New values, which may be arrays, by the names of ``pvsystem audit --set``: such as
            ``"ambient"``, ``"up.front.low"``, ``"stack.cell_1.ere"`` or ``"strips.count"``.
        """
        named = by_steps(changes)
        ambient = named.pop((AMBIENT,), self.ambient)
        layout = evolved(self._layout, named)
        return Device(*layout.chains, circuits=layout.circuits, ambient=ambient)

    def solve(
        self, voltage: Settings = None, strict: bool = True, *, current: Settings = None
    ) -> Result:
        """Find the operating point, and audit it.

        Parameters
        ----------
        voltage
            None for the most total power. Otherwise the terminal voltage, ``"open"`` or
            ``"short"``. With several loads, a mapping from a circuit, or any of its cells, to its
            setting; the loads left out work at maximum power. A setting takes the place of a
            circuit's own `Load`.
        strict
            Whether a violation of the second law raises. If not, see `Result.violations`.
        current
            The current at the terminals, in place of a voltage; or a mapping as for `voltage`.

        Raises
        ------
        SecondLawError
            If a process of a component destroys entropy.
        ConvergenceError
            If a balance will not close.

        Warns
        -----
        ComponentWarning
            If a component has a misspelt hook, an undeclared edge or cone, or one-way optics
            while it claims to be reciprocal.
        """
        voice(misspellings(self._graph.netlist))
        settings = self._settings(voltage, current)
        try:
            result = self._operate(settings, entropy=True)
        except ConvergenceError:
            self._check_currents(settings)
            raise
        voice(result._ledger.doubts)
        if result._ledger.entropy.violations and strict:
            raise result._second_law_error()
        return result

    def iv(
        self,
        cell: Component | Circuit | str | None = None,
        voltage: QuantityLike | None = None,
        points: int = 200,
    ) -> IVCurve:
        """The current-voltage curve of one load, while any others work at maximum power.

        Its balances of energy and particles are checked; for the entropy at one of its points,
        call `solve` with that voltage.

        Parameters
        ----------
        cell
            The circuit in question or one of its cells, if there are several. A circuit's own
            `Load` is taken off, and its curve is given beside that of the cells.
        voltage
            The voltages to take it at, as a flat array. By default `points` of them, from short
            to open circuit. A cell that its current cools may pass that voltage and come back.

        Warns
        -----
        DataWarning
            If the other loads take the device to quite another temperature at open circuit, so
            that the curve does not lead there.
        """
        if not (cell is None or isinstance(cell, str | Component | Circuit)):
            raise InputError("iv takes a cell first: give voltages by name, as iv(voltage=...)")
        voice(misspellings(self._graph.netlist))
        circuit = circuit_to_set(self._graph.netlist, cell, "iv(cell)")
        if not isinstance(points, int | np.integer) or points < 2:
            raise InputError(f"points must be a whole number of 2 or more, but is {points!r}")

        def terminal(setting: Setting) -> tuple[Numbers, Numbers]:
            result = self._operate({circuit: setting})
            if setting is BEST:
                voice(result._ledger.doubts)
            voltage, current = map(result._shaped, result._ledger.terminals[circuit])
            return voltage, current

        shorted = self._operate({circuit: SHORT})
        opened = self._operate({circuit: OPEN})
        open_circuit = opened._shaped(opened._ledger.terminals[circuit, 0])
        short_circuit, best = shorted.circuits[circuit].current.m, terminal(BEST)
        warms = any(node.free for node in self._graph.netlist.heat.nodes)
        folded = warms and bends_back(terminal, best, open_circuit, short_circuit)
        if warms and has_other_loads(self._graph.netlist) and not np.all(folded):
            with suppress(InputError, ConvergenceError):  # then the curve does end there
                near = self._operate({circuit: Setting(True, open_circuit * NEARLY)})
                warn_if_broken_off(circuit, shorted._ledger, near._ledger, opened._ledger, folded)
        if voltage is None:
            volts, amperes = traced(terminal, best, open_circuit, folded, points)
        else:
            volts = np.reshape(magnitude(voltage, "V", "voltage"), (-1, *[1] * len(self.shape)))
            amperes = terminal(Setting(True, volts))[1]
        # Where the loads light each other, the device's best may lie off this curve's quadrant.
        on_curve = folded | (np.abs(ratio(best[0], open_circuit) - 0.5) <= 0.5)
        power = np.where(on_curve, best[0] * best[1], (volts * amperes).max(axis=0))[()]
        return IVCurve(
            quantity(np.broadcast_to(volts, amperes.shape), "V"),
            quantity(amperes, "A"),
            quantity(open_circuit, "V"),
            quantity(short_circuit, "A"),
            quantity(power, "W"),
            *load_curve(shorted._ledger, circuit, points),
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw its graph with `plot.graph`, and return the axes."""
        return plots().graph(self, ax=ax)

    def __repr__(self) -> str:
        shown = [repr(chain) for chain in self._layout.chains]
        netlist = self._graph.netlist
        if circuits := [c for c in netlist.circuits if not c.is_one_cell]:
            loads = ("" if c.load is None else f" → {netlist.parts[c.load]!r}" for c in circuits)
            words = (circuit.name + load for circuit, load in zip(circuits, loads, strict=True))
            shown.append(f"circuits=[{', '.join(words)}]")
        return f"Device({', '.join(shown)}, ambient={describe(self.ambient, True)})"

    def _operate(self, settings: Mapping[int, Setting], entropy: bool = False) -> Result:
        """The operating point. Unless `entropy`, that is computed only once somebody asks."""
        graph = self._graph
        values = {f"the setting of load {n + 1}": setting.value for n, setting in settings.items()}
        if any(isinstance(value, np.ndarray) for value in values.values()):
            graph = Graph(graph.netlist, self.ambient.m, **values)
        return Result(self, audited(graph, settings, entropy))

    def _check_currents(self, settings: Mapping[int, Setting]) -> None:
        """After a failure: blame a current that lies beyond that of short circuit, if one does."""
        asked = {n: s.value for n, s in settings.items() if not s.is_voltage and np.any(s.value)}
        if asked:
            shorted = self._operate({**settings, **dict.fromkeys(asked, SHORT)}).circuits
            for number, current in asked.items():
                check_current(current, shorted[number].current.m, shorted[number].name)

    def _settings(self, voltage: Any, current: Any = None) -> Mapping[int, Setting]:
        return settings_of(self._graph.netlist, voltage, current)
