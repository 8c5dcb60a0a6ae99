"""Spectra, curves and materials on their own, against photon energy."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pvsystem._bose import Array
from pvsystem._fields import batch_shape, flattened
from pvsystem._light.curve import Curve
from pvsystem._light.materials.material import Material
from pvsystem._light.shapes import fine_rows
from pvsystem._light.share import held
from pvsystem._light.spectrum import Spectrum
from pvsystem.plot._spectra import first_view
from pvsystem.plot._style import BLUE, EV_NM, axes, heading, legend, line_style, prefix

_SIZE = (6.4, 3.6)
_MOST = 7  # curves of a batch: one of each colour
_BESIDE = 1e-11  # of a row's photon energy, so that a step there is drawn upright
_GLOW = np.geomspace(1e-2, 40, 400)  # in kT: all of a blackbody
_ROUND_WAVELENGTHS = np.outer(10.0 ** np.arange(7), [10, 20, 50, 30, 15, 40, 70, 25, 60, 80, 12])
_EVEN_WAVELENGTHS = 8
_TICK_ROOM = 0.1  # of the axis
_TITLES = {"eqe": "EQE", "iqe": "IQE", "n": "Refractive index"}
_FAR_ULTRAVIOLET = 6.5  # in eV; a table that runs on from the visible is cut off there


def some_points(shape: tuple[int, ...]) -> tuple[list[int], str]:
    """As many points of a batch as can be told apart, evenly spread, and words that say so."""
    size = int(np.prod(shape))
    points = np.linspace(0, size - 1, min(size, _MOST)).round().astype(int).tolist()
    return points, f"{len(points)} of {size} points" if size > _MOST else ""


def index_label(point: int, shape: tuple[int, ...]) -> str:
    """What a legend calls a point of a batch."""
    return f"at index {tuple(map(int, np.unravel_index(point, shape)))}"


def spectrum(light: Spectrum, ax: Axes) -> None:
    """Spectral irradiance; of a batch, some of its points. A relative spectrum peaks at 1."""
    shape = batch_shape({"spectrum": light})
    points, note = some_points(shape)
    flat = flattened(light, shape, points)
    rows, kT = flat._shape.rows, np.unique(flat._shape.kT)
    energy = np.append(np.outer(rows, [1 - _BESIDE, 1 + _BESIDE]), np.outer(kT, _GLOW))
    energy = np.unique(energy[energy > 0])
    scales = np.broadcast_to(flat._scale, len(points))
    y = np.array([s * energy * flat._shape.density(energy, n) for n, s in enumerate(scales)])
    if light._relative:
        factor, title = y.max() or 1.0, "Power per eV (relative)"
    else:
        factor, letter = prefix(y.max())
        title = f"Spectral irradiance ({letter}W/m²/eV)"
    ax = axes(ax, (7.6, _SIZE[1]) if shape else _SIZE)
    lines = [ax.plot(energy, c / factor, linewidth=1, **line_style(n))[0] for n, c in enumerate(y)]
    if view := first_view(energy, y / factor, 0.002):
        ax.set(xlim=view[0], ylim=view[1])
    if shape:
        legend(ax, lines, [index_label(point, shape) for point in points])
    heading(ax, note)
    _label(ax, title)


def curve(table: Curve, ax: Axes) -> None:
    """A curve's values, at its rows and between them."""
    ax, energy = axes(ax, _SIZE), fine_rows(table._axis)
    if table._kind == "coefficient":
        _coefficient(ax, energy, table.coefficient(energy))
        return
    index = table._kind == "index"
    values = table._axis.interpolate(table._table, energy) if index else table._between_rows(energy)
    ax.plot(energy, values, color=BLUE)
    if not index:
        ax.set_ylim(0, 1.05 * max(1, values.max()))
    name = held(table) or "share"
    _dress(ax, _TITLES.get(name, name.capitalize()))


def material(absorber: Material, ax: Axes) -> None:
    """A material's absorption coefficient, dashed where that is its fitted tail."""
    ax, energy = axes(ax, _SIZE), absorber._edge.energy
    alpha, known = absorber.coefficient(energy), energy >= absorber.known_range.m[0]
    tail = slice(int(known.argmax()) + 1)
    ax.plot(energy[tail], alpha[tail] / 100, "--", color=BLUE)
    _coefficient(ax, energy[known], alpha[known])


def _coefficient(ax: Axes, energy: Array, per_metre: Array) -> None:
    ax.plot(energy, per_metre / 100, **line_style(0))
    if per_metre.any():
        ax.set_yscale("log", nonpositive="mask")
    _dress(ax, "Absorption coefficient (1/cm)")


def _dress(ax: Axes, title: str) -> None:
    """Label a table's axes, and keep its far end from squeezing the rest."""
    first, last = ax.dataLim.intervalx
    if 2 * first < _FAR_ULTRAVIOLET < last:
        ax.set_xlim(0.9 * first, _FAR_ULTRAVIOLET)
    _label(ax, title)


def _label(ax: Axes, title: str) -> None:
    """Label the axes, with round wavelengths along the top wherever there is room for one."""
    ax.set(xlabel="Photon energy (eV)", ylabel=title)
    low, high = ax.get_xlim()
    ticks: dict[float, float] = {}
    wavelengths: Iterable[float] = _ROUND_WAVELENGTHS.T.ravel()
    if high < 2.5 * low:  # too narrow a view to hold many of those
        wavelengths = MaxNLocator(_EVEN_WAVELENGTHS, steps=[1, 2, 5]).tick_values(
            EV_NM / high, EV_NM / low
        )
    for wavelength in wavelengths:
        at = EV_NM / wavelength
        if low <= at <= high and all(
            abs(at - other) > _TICK_ROOM * (high - low) for other in ticks
        ):
            ticks[at] = wavelength
    top = ax.secondary_xaxis("top")
    top.set_xticks(list(ticks), [f"{wavelength:.8g}" for wavelength in ticks.values()])
    top.set_xlabel("Wavelength (nm)")
