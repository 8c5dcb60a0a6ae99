"""`IVCurve`: what `Device.iv` returns."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from pvsystem._audit.accounts import Accounts
from pvsystem._audit.ledger import Ledger
from pvsystem._bose import Array, Numbers
from pvsystem._device.display import plots
from pvsystem._device.flows import shaped
from pvsystem._errors import DataWarning, warn
from pvsystem._light.display import Shown
from pvsystem._solver.search.operating_point import Setting
from pvsystem._solver.wiring.graph import Graph
from pvsystem._solver.wiring.netlist import Netlist
from pvsystem._units import Floats, Quantity, quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes

NEARLY = 1 - 1e-6
"""The share of the open-circuit voltage at which a curve is checked to lead there."""

Terminal = Callable[[Setting], tuple[Numbers, Numbers]]
"""The voltage and the current of one circuit at a setting."""

_PROBES = np.array([0.9, 0.5, 0.1, 0.01])  # of the best current, at which a fold is looked for
_JUMP = 0.02  # of a temperature, or of the short-circuit current
_BEYOND = 1.1  # of the short-circuit current, so that a load's curve is seen to cross the cells'
_SAME_AREA = 1e-9  # as for the apertures of wired ports


@attrs.frozen(eq=False, repr=False)
class IVCurve(Shown):
    """Current against voltage. The curve is the first axis, before those of array parameters.

    It prints in mV and mA/cm². Its attributes are in V, A and W, and its densities in mA/cm².
    """

    voltage: Quantity
    """The terminal voltages."""
    current: Quantity
    """The current at each, positive in the direction of the photocurrent."""
    open_circuit_voltage: Quantity
    """The voltage at which no current flows."""
    short_circuit_current: Quantity
    """The current at zero voltage."""
    maximum_power: Quantity
    """This load's power when the device delivers the most, if that point is on the curve."""
    load_voltage: Quantity | None = None
    """If the circuit has a `Load`: the voltage that it needs at each `load_current`."""
    load_current: Quantity | None = None
    """From zero to a little beyond the short-circuit current."""
    area: Quantity | None = None
    """That of each of its cells, behind any concentrator; None if they differ in area."""

    @property
    def current_density(self) -> Quantity:
        """`current` over `area`."""
        return per_area(self.current, self.area, "this curve")

    @property
    def short_circuit_current_density(self) -> Quantity:
        """`short_circuit_current` over `area`."""
        return per_area(self.short_circuit_current, self.area, "this curve")

    @property
    def fill_factor(self) -> Floats:
        """The maximum power over Voc × Isc; zero in the dark. It may pass 1 if the curve folds."""
        corner = self.open_circuit_voltage.m * self.short_circuit_current.m
        return ratio(self.maximum_power.m, corner)

    def plot(self, ax: "Axes | None" = None, *, density: bool = False) -> "Axes":
        """Draw it with `plot.iv`, and return the axes."""
        return plots().iv(self, ax=ax, density=density)

    def __repr__(self) -> str:
        figures = (f"{name} {span(*figure)}" for name, figure in self._figures().items())
        return f"<IVCurve: {', '.join(figures)}>"

    def _at(self, point: int) -> "IVCurve":
        """The curve of one point of a batch, by its flat index."""
        at = np.unravel_index(point, self.current.shape[1:])
        fields = attrs.asdict(self, recurse=False).items()
        return attrs.evolve(self, **{name: v[..., *at] for name, v in fields if v is not None})

    def _figures(self) -> dict[str, tuple[Numbers, str]]:
        """What a paper would quote of it: by name, the numbers and their unit."""
        per, size = ("", 1.0) if self.area is None else ("/cm²", self.area.m_as("cm^2"))
        return {
            "Voc": customary(self.open_circuit_voltage.m, "V"),
            "Jsc" if per else "Isc": customary(self.short_circuit_current.m / size, f"A{per}"),
            "FF": (100 * self.fill_factor, "%"),
            "Pmax": customary(self.maximum_power.m / size, f"W{per}"),
        }


def bends_back(
    terminal: Terminal, best: tuple[Numbers, Numbers], open_circuit: Numbers, short_circuit: Numbers
) -> Numbers:
    """Where a curve passes its open-circuit voltage, between its `best` point and open circuit."""
    on_its_side = (best[0] * open_circuit > 0) & (best[1] * short_circuit > 0)
    if not np.any(on_its_side):
        return on_its_side
    probed = terminal(Setting(False, np.multiply.outer(_PROBES, best[1] * on_its_side)))[0]
    furthest = np.maximum(ratio(probed, open_circuit).max(axis=0), ratio(best[0], open_circuit))
    return on_its_side & (furthest * NEARLY > 1)


def traced(
    terminal: Terminal,
    best: tuple[Numbers, Numbers],
    open_circuit: Numbers,
    folded: Numbers,
    points: int,
) -> tuple[Array, Array]:
    """The voltages and currents from short to open circuit.

    A curve that is `folded` is followed by its voltage as far as its `best` point, and then by its
    current.
    """
    along = np.linspace(0, 1, points).reshape(-1, *[1] * np.ndim(open_circuit))
    # Facing a cold sky, the current dies away long before open circuit.
    knee = np.minimum(8 * np.abs(ratio(best[0], open_circuit)), 1)
    volts = (knee * along + (1 - knee) * along**30) * open_circuit
    turn = (points - 1) // 2
    volts = np.where(folded, np.minimum(along / along[max(turn, 1)], 1) * best[0], volts)
    # The last point is known, and may lie closer to the gap than a voltage can say.
    volts[-1] = open_circuit
    amperes = np.concatenate([terminal(Setting(True, volts[:-1]))[1], 0 * volts[:1]])
    if np.any(folded) and points > 3:
        back = slice(turn + 1, -1)
        currents = (1 - ((along[back] - along[turn]) / (1 - along[turn])) ** 2) * best[1] * folded
        volts[back] = np.where(folded, terminal(Setting(False, currents))[0], volts[back])
        amperes[back] = np.where(folded, currents, amperes[back])
    return volts, amperes


def has_other_loads(netlist: Netlist) -> bool:
    """Whether anything is left to choose while one circuit's curve is taken."""
    return len(netlist.circuits) + len(netlist.heat.engines) > 1


def warn_if_broken_off(
    circuit: int, shorted: Accounts, near: Accounts, opened: Accounts, folded: Numbers
) -> None:
    """Warn if the state that is `near` the open-circuit voltage is not that of open circuit, unless
    the curve is `folded`, and so leads there by another way."""
    graph, (volts, amperes) = opened.graph, near.terminals[circuit]
    jump = np.abs(np.log(opened.temperature / near.temperature))
    flowing = np.abs(amperes) > _JUMP * np.abs(shorted.terminals[circuit, 1])
    for point in np.flatnonzero(flowing & (jump.max(axis=0) > _JUMP) & ~np.ravel(folded))[:1]:
        part, name = jump[:, point].argmax(), graph.netlist.circuits[circuit].name
        warn(
            f"the curve of {name} does not lead to its open circuit{graph.where(point)}. With no "
            f"current, the other loads do best with {graph.netlist.names[part]} at "
            f"{opened.temperature[part, point]:.0f} K, which gives {volts[point]:.3g} V. Held at "
            f"that voltage, it gives {amperes[point]:.3g} A at {near.temperature[part, point]:.0f} "
            "K. So the curve is cut short, and its fill factor and maximum power mislead: choose "
            "the voltages with iv(voltage=...), or give the body a temperature",
            DataWarning,
        )


def customary(values: Numbers, unit: str) -> tuple[Numbers, str]:
    """`values` in thousandths of `unit`, as papers on cells have them, unless that is unwieldy."""
    largest = np.abs(values).max()
    if largest >= 10:
        return values, unit
    return (1e6 * values, f"µ{unit}") if 0 < largest < 1e-4 else (1e3 * values, f"m{unit}")


def span(values: Numbers, unit: str) -> str:
    """A number to four figures, or the range of an array, with its unit."""
    ends = dict.fromkeys(f"{float(f'{end:.4g}'):zg}" for end in (np.min(values), np.max(values)))
    return f"{' to '.join(ends)} {unit}".rstrip()


def cell_area(graph: Graph, parts: Iterable[int]) -> Quantity | None:
    """The area of the first port of the cells among `parts`, if it is the same for them all."""
    cells = (part for part in parts if graph.parts[part].terminal and graph.light_ports[part])
    areas = np.array([np.broadcast_to(graph.entrance(cell).area, graph.size) for cell in cells])
    if not areas.size or not np.allclose(areas, areas[0], rtol=_SAME_AREA, atol=0):
        return None
    return quantity(shaped(areas[0], graph.shape), "m^2")


def per_area(current: Quantity, area: Quantity | None, owner: str) -> Quantity:
    """A current density, if `owner` has an area."""
    if area is None:
        raise AttributeError(
            f"{owner} has no cells of one area, so no one current density: divide its current by "
            "the area that you mean"
        )
    return (current / area).to("mA/cm^2")


def load_curve(shorted: Accounts, circuit: int, points: int) -> tuple[Quantity | None, ...]:
    """From a circuit's short circuit: the voltages and currents of any `Load`, and its area."""
    wired = shorted.graph.netlist.circuits[circuit]
    area = cell_area(shorted.graph, wired.cells)
    if (load := wired.load) is None:
        return None, None, area
    along = _BEYOND * np.linspace(0, 1, points)[:, None] ** 3  # closely where kinetics bend it

    def found(ledger: Ledger) -> Array:
        currents = along * np.abs(ledger.terminals[circuit, 1])
        return np.array([needed_voltage(ledger, load, currents), currents])

    volts, amperes = shorted.each(found).reshape(2, points, *shorted.graph.shape)
    return quantity(volts, "V"), quantity(amperes, "A"), area


def needed_voltage(ledger: Ledger, load: int, currents: Array) -> Array:
    """The voltage that a `Load` needs at `currents`, which run over (sample, point)."""
    part: Any = ledger.graph.parts[load]
    with ledger.graph.blaming(load):
        return np.broadcast_to(part.voltage_at(currents, ledger.view(load).state), currents.shape)


def ratio(part: Numbers, whole: Numbers) -> Numbers:
    """`part` over `whole` as a plain float or array, and zero where the whole is nothing."""
    if isinstance(part, float) and isinstance(whole, float):
        return float(part / whole) if whole else 0.0
    share = np.where(whole != 0, part, 0.0) / np.where(whole != 0, whole, 1.0)
    return share if share.ndim else float(share)
