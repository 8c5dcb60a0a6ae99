"""Sweeps as curves and as maps."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pint
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from pvsystem._bose import Array
from pvsystem._errors import InputError, choices
from pvsystem._studies.figures import ENERGY, OWN
from pvsystem._studies.sweep_result import Sweep
from pvsystem._units import describe
from pvsystem.plot._style import (
    INK,
    LITERAL,
    MOST_CURVES,
    axes,
    choose,
    heading,
    legend,
    line_style,
    plain,
    require,
)

_FEW = 7  # values on the second axis, up to which curves read better than a map
_MOST_TICKS = 15
_STAR: dict[str, Any] = {"marker": "*", "ms": 14, "mfc": "white", "mec": INK, "linestyle": ""}


class _Scale:
    """One axis of a sweep, with its values in the order in which they are drawn."""

    def __init__(self, name: str, values: Any) -> None:
        self.name, self.values = name, values
        numbers = getattr(values, "magnitude", values)
        self.numeric = isinstance(numbers, np.ndarray) and bool(np.isfinite(numbers).all())
        self.positions = np.array(numbers if self.numeric else range(len(values)), float)
        self.order = np.argsort(self.positions, kind="stable")
        rising = self.positions[self.order]
        wide = self.numeric and 0 < 50 * rising[0] <= rising[-1]
        self.logarithmic = wide and np.median(rising) < rising[-1] / 4

    def __len__(self) -> int:
        return len(self.positions)

    def spell(self, index: int) -> str:
        value = self.values[index]
        value = value.item() if isinstance(value, np.generic) else value
        text = value if isinstance(value, str) else describe(value)
        return text if len(text) <= 40 else f"{text[:39]}…"

    def edges(self) -> Array:
        """The borders of a map's cells, halfway between the values as the axis shows them."""
        at = self.positions[self.order]
        at = np.log(at) if self.logarithmic else at
        halves = np.diff(at) / 2 if len(at) > 1 else np.array([0.5])
        edges = np.array([at[0] - halves[0], *(at[:-1] + halves), at[-1] + halves[-1]])
        return np.exp(edges) if self.logarithmic else edges

    def dress(self, ax: Axes, which: str) -> None:
        axis = getattr(ax, f"{which}axis")
        axis.set_label_text(plain(_titled(self.name, self.values), 45), **LITERAL)
        if self.logarithmic:
            ax.set(**{f"{which}scale": "log"})
            axis.set_minor_formatter(NullFormatter())
        if not self.numeric:
            ticks = range(0, len(self), math.ceil(len(self) / _MOST_TICKS))
            labels = [plain(self.spell(index), 40) for index in ticks]
            crowded = which == "x" and len(labels) * max(map(len, labels)) > 36
            axis.set_ticks(ticks, labels, rotation=90 * crowded, **LITERAL)


def sweep(
    swept: Sweep,
    of: Any = "efficiency",
    ax: Axes | None = None,
    *,
    against: str | Sequence[str] | None = None,
    kind: str | None = None,
    label: str | None = None,
) -> Axes:
    """Draw a sweep as curves or as a map, with a star on its most efficient point.

    Failed points stay blank. Axes that are not drawn are held at the most efficient point, as the
    title then says. Values that are spread over decades get a logarithmic axis.

    Parameters
    ----------
    swept
        What `pvsystem.sweep` returns.
    of
        ``"efficiency"``, ``"power"``, ``"input_power"``, ``"entropy_generation"``, in a weather
        ``"energy"``, the name of a record, or any figure of the sweep's shape, such as
        ``swept["cell"].voltage``.
    ax
        Where to draw; by default a new figure.
    against
        The name of the axis along x, or two names. By default the first two axes that have
        several values.
    kind
        For two axes, ``"curves"`` or ``"map"``. By default it is curves if either has at most
        seven values.
    label
        What to call the figure drawn. Its unit is added.
    """
    require(swept, Sweep, "sweep", "what pv.sweep returns")
    if kind is not None:
        choose(kind, ("curves", "map"), "sweep", "kind")
    values, title = _figure(swept, of, label)
    scales = {name: _Scale(name, given) for name, given in swept.axes.items()}
    drawn = _drawn(scales, against, kind)
    if kind is None:
        kind = "map" if len(drawn) == 2 and len(drawn[1]) > _FEW else "curves"

    efficiency = np.ma.asarray(swept.efficiency)
    places = np.unravel_index(efficiency.argmax(), swept.shape)
    best = dict(zip(scales, map(int, places), strict=True))
    names = [scale.name for scale in drawn]
    values = np.moveaxis(values, [list(scales).index(name) for name in names], range(len(names)))
    values = values[(..., *(best[name] for name in scales if name not in names))]
    star = [scale.positions[best[scale.name]] for scale in drawn]
    if kind == "map":
        ax = _map(values, drawn, title, ax)
    else:
        star[1:] = [np.ma.filled(values, np.nan)[tuple(best[name] for name in names)]]
        ax = _curves(values, drawn, title, ax)
    ax.plot(*star, clip_on=False, zorder=3, **_STAR)

    def settings(wanted: Sequence[str]) -> str:
        return ", ".join(f"{name} = {scales[name].spell(best[name])}" for name in wanted)

    held = settings([name for name in scales if name not in names and len(scales[name]) > 1])
    lines = [f"Best efficiency {100 * efficiency.max():.2f} %", f"at {settings(names)}"]
    heading(ax, *(plain(line, 56) for line in lines + [f"Held at {held}"] * bool(held)))
    return ax


def _figure(swept: Sweep, of: Any, label: str | None) -> tuple[Any, str]:
    """The numbers to draw, and their title with its unit."""
    name = "Value"
    if isinstance(of, str):
        own = [*OWN, *[ENERGY.name] * (ENERGY in swept._columns)]
        choose(of, [*own, *swept.records], "sweep", "of")
        if of == "efficiency":
            return 100 * swept.efficiency, f"{label or 'Efficiency'} (%)"
        name = of.replace("_", " ").capitalize() if of in own else of
        of = getattr(swept, of) if of in own else swept.records[of]
    values = np.asanyarray(getattr(of, "magnitude", of))
    if values.shape != swept.shape or values.dtype.kind not in "iuf":
        raise InputError(
            f"plot.sweep needs of= to be a name, or numbers of the sweep's shape {swept.shape}, "
            f"but got {values.dtype} of the shape {values.shape}"
        )
    return values.astype(float), _titled(label or name, of)


def _titled(name: str, values: Any) -> str:
    unit = f"{values.units:~P}" if isinstance(values, pint.Quantity) else ""
    return f"{name} ({unit})" if unit else name


def _drawn(
    scales: dict[str, _Scale], against: str | Sequence[str] | None, kind: str | None
) -> list[_Scale]:
    """The axis along x, and the one along y or in the legend."""
    if against is None:
        drawn = [scale for scale in scales.values() if len(scale) > 1][:2] or [*scales.values()][:1]
        if kind != "map" and min(map(len, drawn)) <= (MOST_CURVES if kind else _FEW):
            drawn.sort(key=lambda scale: (len(scale) <= _FEW and not scale.numeric, -len(scale)))
    else:
        names = list(against) if isinstance(against, list | tuple) else [against]
        for name in names:
            if not isinstance(name, str) or name not in scales:
                raise InputError(f"the sweep has no axis {name!r}; {choices(name, scales)}")
        if len(names) not in (1, 2) or len(set(names)) < len(names):
            raise InputError(f"against takes one axis or two different ones, but is {against!r}")
        drawn = [scales[str(name)] for name in names]
    if kind == "map" and len(drawn) < 2:
        raise InputError('kind="map" needs two axes to draw against: leave kind out, for a curve')
    if kind == "curves" and len(drawn) == 2 and len(drawn[1]) > MOST_CURVES:
        raise InputError(
            f"{drawn[1].name} has {len(drawn[1])} values, and {MOST_CURVES} curves are the most "
            'that can be told apart: use kind="map"'
        )
    return drawn


def _curves(values: Any, drawn: list[_Scale], title: str, ax: Axes | None) -> Axes:
    x, *rest = drawn
    ax = axes(ax, (7.6 if rest else 6.4, 4.4 if x.numeric else 5.6))
    lines = []
    for n, curve in enumerate(values.reshape(len(x), -1).T):
        look = line_style(n)
        if len(x) <= 25 or not x.numeric or np.ma.is_masked(curve):
            look |= {"marker": "os^vD<>"[n % 7], "markersize": 4 if len(x) <= 25 else 2}
        if not x.numeric:  # there is nothing between two names
            look["linestyle"] = ""
        lines += ax.plot(x.positions[x.order], curve[x.order], **look)
    x.dress(ax, "x")
    ax.set_ylabel(plain(title, 45), **LITERAL)
    for scale in rest:
        legend(ax, lines, [plain(f"{scale.name} = {scale.spell(n)}") for n in range(len(scale))])
    return ax


def _map(values: Any, drawn: list[_Scale], title: str, ax: Axes | None) -> Axes:
    x, y = drawn
    ax = axes(ax, (6.6 if y.numeric else 8.4, 5.0 if x.numeric else 6.8))
    grid = values[np.ix_(x.order, y.order)].T
    mesh = ax.pcolormesh(x.edges(), y.edges(), grid, cmap="viridis", rasterized=True)
    ax.figure.colorbar(mesh, ax=ax).set_label(plain(title, 45), **LITERAL)
    x.dress(ax, "x")
    y.dress(ax, "y")
    return ax
