"""The spectra of the light on wires."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from pvsystem._audit.accounts import Accounts
from pvsystem._audit.spectra import Spectra, energies
from pvsystem._bose import Array
from pvsystem._contract.wiring import Port
from pvsystem._device.flows import Flow
from pvsystem._device.result import Result
from pvsystem._errors import InputError
from pvsystem._solver.wiring.netlist import End, Netlist
from pvsystem.plot._point import Point
from pvsystem.plot._style import (
    EV_NM,
    axes,
    choose,
    heading,
    legend,
    line_style,
    plain,
    prefix,
    require,
)

_AXES = {"energy": ("Photon energy", "eV"), "wavelength": ("Wavelength", "nm")}
# The share of a flow's power that may lie beyond each end of the first view. Against wavelength,
# thermal light has a long tail.
_TAILS = {"energy": 0.004, "wavelength": 0.03}
_HEADROOM = 3.0
_RETURNING = (0, (2.0, 1.2))  # shorter dashes than those that follow the last colour
_NARROW = 0.03  # of its photon energy: a band that is one stair of a measured curve
_FAINT = 1e-3  # of the brightest flow's power: too little to see


def spectra(
    result: Result,
    ports: Port | str | Sequence[Port | str] | None = None,
    ax: Axes | None = None,
    *,
    against: str = "energy",
) -> Axes:
    """Draw the spectral power on wires, net of ambient light.

    The first view leaves out far tails, and the tip of any line that would dwarf all else. The
    curves hold everything, so ``ax.set_xlim`` and ``ax.set_ylim`` bring those back.

    Parameters
    ----------
    result
        With array parameters, its most efficient point is drawn.
    ports
        A port, such as ``cell.back`` or ``"cell.back"``, for the light that arrives there and the
        light that leaves. Or a list of ports, for the light that leaves each. By default every
        wire, and dashed in its colour the light that returns on it, if there is enough to see.
    ax
        Where to draw; by default a new figure.
    against
        ``"energy"`` for power per eV, or ``"wavelength"`` for power per nm.
    """
    require(result, Result, "spectra", "a Result, from device.solve()")
    choose(against, _AXES, "spectra", "against")
    point = Point(result)
    ends = _ends(result, ports)
    partner = point.netlist.partner
    back = {n: partner[end] for n, end in enumerate(ends)} if ports is None else {}
    return _draw(point.ledger, point.index, ends, back, ax, against, point.note)


def flow(light: Flow, ax: Axes) -> None:
    """The spectrum of one flow; with array parameters, where it is brightest."""
    power = np.abs(light.power.m)
    point = int(power.argmax())
    note = f"the brightest of {power.size} points,{light._ledger.graph.where(point)}"
    _draw(light._ledger, point, [light._end], {}, ax, "energy", note * (power.size > 1))


def _draw(
    accounts: Accounts,
    point: int,
    ends: list[End],
    back: dict[int, End],
    ax: Axes | None,
    against: str,
    note: str,
) -> Axes:
    """The light that leaves `ends`, and that which comes `back` to some of them, by number."""
    ledger, place = accounts.at(point)
    # Wires often carry the same light. Each curve is thinner than the last, so that all show.
    widths = np.linspace(min(0.7 + 0.4 * len(ends), 2.6), 0.8, len(ends))
    looks = [line_style(n) | {"linewidth": width} for n, width in enumerate(widths)]
    power = {
        end: abs(accounts.totals[ledger.boundary.flow[end], 1, point])
        for end in (*ends, *back.values())
    }
    back = {n: end for n, end in back.items() if power[end] > _FAINT * max(power.values())}
    looks += [looks[n] | {"linestyle": _RETURNING} for n in back]
    paired = np.argsort([*range(len(ends)), *back], kind="stable")
    ends = [*ends, *back.values()]
    energy = energies(ledger.light, place)
    light, edges = Spectra(ledger.light, energy, place), ledger.light.edges[:, place]
    curves = (light.power(ledger.boundary.flow[end]) for end in ends)
    x, y = energy, np.array([without_stairs(energy, curve, edges) for curve in curves])
    if against == "wavelength":
        x, y = EV_NM / energy[::-1], (y * energy**2 / EV_NM)[:, ::-1]
    factor, letter = prefix(np.abs(y).max())
    view = first_view(x, y / factor, _TAILS[against])

    labels = [_label(accounts.graph.netlist, end) for end in ends]
    ax = axes(ax, size_for(labels))
    lines = [ax.plot(x, c / factor, **look)[0] for c, look in zip(y, looks, strict=True)]
    name, unit = _AXES[against]
    ax.set(xlabel=f"{name} ({unit})", ylabel=f"Net spectral power ({letter}W/{unit})")
    if view is None:
        ax.set(xlim=(0, 4) if against == "energy" else (200, 4000), ylim=(0, 1))
    else:
        ax.set(xlim=view[0], ylim=view[1])
    legend(ax, [lines[n] for n in paired], [labels[n] for n in paired])
    heading(ax, note)
    return ax


def _ends(result: Result, ports: Port | str | Sequence[Port | str] | None) -> list[End]:
    """The ports whose outgoing light is wanted."""
    netlist = result._netlist
    if ports is None:
        ends = sorted((start for start, _ in netlist.wires), key=lambda end: end[0])
    elif isinstance(ports, list | tuple):
        ends = [result.flow(port)._end for port in ports]
    else:
        end = result.flow(ports)._end  # type: ignore[arg-type]
        ends = [netlist.partner[end], end] if end in netlist.partner else [end]
    if not ends:
        raise InputError('plot.spectra has nothing to draw: name a port, as in ports="cell.front"')
    return ends


def _label(netlist: Netlist, end: End) -> str:
    target = netlist.label(netlist.partner[end]) if end in netlist.partner else "surroundings"
    return f"{plain(netlist.label(end), 34)}\n→ {plain(target, 32)}"


def size_for(labels: Sequence[str]) -> tuple[float, float]:
    """The inches of a figure of spectra that is tall enough for its legend."""
    return 8.4, max(4.0, 0.8 + 0.18 * sum(text.count("\n") + 1.5 for text in labels))


def without_stairs(energy: Array, curve: Array, edges: Array) -> Array:
    """A spectrum whose steps between narrow bands are ramps from the middle of one to the next.

    The solver holds a measured curve constant between its `edges`, which makes a saw-tooth of a
    glow. A step beside a wide band stays upright, and so does one by a factor of over 2.
    """
    inner, widths = edges[1:-1], np.diff(edges)
    below, above = (np.interp(inner * (1 + side), energy, curve) for side in (-1e-10, 1e-10))
    is_stair = np.maximum(widths[:-1], widths[1:]) < _NARROW * inner
    is_stair &= np.abs(above - below) < np.minimum(np.abs(above), np.abs(below))
    slopes = np.pad(is_stair * (above - below) / (widths[:-1] + widths[1:]), 1)
    band = inner.searchsorted(energy, "right")
    from_low, to_high = energy - edges[band], edges[band + 1] - energy
    return curve + from_low * slopes[band + 1] - to_high * slopes[band]


def first_view(
    x: Array, y: Array, tail: float
) -> tuple[tuple[float, float], tuple[float, float]] | None:
    """Limits for both axes that show the bulk of the light, or None if there is none."""
    power = np.abs(y) * np.gradient(x)
    total = power.sum(axis=1)
    if not total.any():
        return None
    bright = total > _FAINT * total.max()
    shares = power[bright] / total[bright, None]
    upto = shares.cumsum(axis=1)
    inside = ((upto >= tail) & (upto - shares <= 1 - tail)).any(axis=0)
    first, last = x[inside][[0, -1]]
    pad = 0.05 * (last - first) or 0.01 * last
    low, high = max(first - pad, 0.0), last + pad
    # A line counts as narrow if it is under a fiftieth of the view.
    even = np.linspace(low, high, 1000)
    broad = max(np.quantile(np.abs(np.interp(even, x, curve)), 0.98) for curve in y)
    shown = y[:, (x >= low) & (x <= high)]
    if broad > 1e-3 * np.abs(shown).max():
        shown = shown.clip(-_HEADROOM * broad, _HEADROOM * broad)
    return (low, high), (1.05 * min(shown.min(), 0), 1.05 * max(shown.max(), 0))
