"""The photon energies at which components generate entropy."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from pvsystem._audit.processes import LIGHT
from pvsystem._audit.spectra import Spectra, energies
from pvsystem._contract import Component
from pvsystem._device.result import Result
from pvsystem._errors import InputError
from pvsystem.plot._point import Point
from pvsystem.plot._spectra import first_view, size_for, without_stairs
from pvsystem.plot._style import (
    MOST_CURVES,
    axes,
    heading,
    legend,
    line_style,
    plain,
    prefix,
    require,
    with_unit,
)

_TAIL = 0.004  # of a curve's area, beyond each end of the first view


def entropy_spectrum(
    result: Result,
    components: Component | str | Sequence[Component | str] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the entropy that light generates in components, per eV of photon energy.

    The area under a curve is that component's process ``"light"``, which the legend gives. As in
    `spectra`, the first view leaves out far tails and the tips of narrow lines.

    Parameters
    ----------
    result
        With array parameters, its most efficient point is drawn.
    components
        One or several, which may be assemblies. By default all whose light generates entropy, or
        the 14 that generate the most.
    ax
        Where to draw; by default a new figure.
    """
    require(result, Result, "entropy_spectrum", "a Result, from device.solve()")
    point = Point(result)
    totals = {
        name: point.of(result[name].entropy_by_process[LIGHT]) for name in _names(point, components)
    }
    ledger, place = point.ledger.at(point.index)
    energy = energies(ledger.light, place)
    light, members = Spectra(ledger.light, energy, place), point.netlist.members
    sums = (sum(map(light.generation, members[name]), 0 * energy) for name in totals)
    edges = ledger.light.edges[:, place]
    curves = np.reshape([without_stairs(energy, c, edges) for c in sums], (-1, len(energy)))
    factor, letter = prefix(np.abs(curves).max(initial=0))

    labels = []
    for name, total in totals.items():
        one_way = not all(ledger.graph.parts[index].reciprocal for index in members[name])
        labels.append(f"{plain(name, 30)}\n{with_unit(total, 'W/K')}" + ", one-way" * one_way)
    ax = axes(ax, size_for(labels))
    lines = [
        ax.plot(energy, curve / factor, linewidth=1.1, **line_style(n))[0]
        for n, curve in enumerate(curves)
    ]
    across, up = first_view(energy, curves / factor, _TAIL) or ((0, 4), (0, 1))
    ax.set(xlabel="Photon energy (eV)", ylabel=f"Entropy generation ({letter}W/K/eV)")
    ax.set(xlim=across, ylim=up)
    if lines:
        legend(ax, lines, labels)
    heading(ax, point.note)
    return ax


def _names(point: Point, components: object) -> list[str]:
    if components is None:
        names = enumerate(point.netlist.names)
        sizes = {name: abs(point.processes(index).get(LIGHT, 0)) for index, name in names}
        largest = sorted(sizes, key=sizes.__getitem__)[-MOST_CURVES:]
        return [name for name, size in sizes.items() if size and name in largest]
    listed = components if isinstance(components, list | tuple) else [components]
    if not listed:
        raise InputError("plot.entropy_spectrum got an empty list: name a component, or none")
    return [point.netlist.name_of(component) for component in listed]
