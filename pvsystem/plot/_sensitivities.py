"""The slopes of a figure, as a tornado of bars."""

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from pvsystem._sensitivity.ranking import Sensitivities
from pvsystem._studies.options import whole
from pvsystem._units import describe
from pvsystem.plot._style import (
    BLUE,
    INK,
    LITERAL,
    ORANGE,
    axes,
    heading,
    legend,
    number,
    plain,
    require,
)

_SIDES = (("1 % lower", ORANGE), ("1 % higher", BLUE))


def sensitivities(slopes: Sensitivities, ax: Axes | None = None, *, count: int = 12) -> Axes:
    """Draw what the figure gains or loses when each parameter falls or rises by 1 %.

    A parameter at a bound has one bar. At a kink both bars may point the same way.

    Parameters
    ----------
    slopes
        What `sensitivities` returned.
    ax
        Where to draw; by default a new figure.
    count
        The most parameters to show, from the one that matters most.
    """
    require(slopes, Sensitivities, "sensitivities", "what pv.sensitivities returns")
    shown = [slope for slope in slopes._slopes.values() if slope.weight][: whole("count", count, 1)]
    factor, unit = slopes._shown
    ax = axes(ax, (8.0, 1.5 + 0.36 * max(len(shown), 2)))
    for side, (_, colour) in enumerate(_SIDES):
        changes = {row: slopes._changes(slope)[side] for row, slope in enumerate(shown)}
        bars = {row + 0.4 * side - 0.2: factor * c for row, c in changes.items() if c is not None}
        drawn = ax.barh(list(bars), list(bars.values()), 0.4, color=colour)
        ax.bar_label(drawn, list(map(number, bars.values())), padding=3, fontsize="x-small")
    ticks = (f"{p.name} = {describe(p.at(p.number))}" for p, *_ in shown)
    ax.set_yticks(range(len(shown)), [plain(tick, 44) for tick in ticks], **LITERAL)
    ax.set_ylim(max(len(shown), 1) - 0.4, -0.6)
    ax.axvline(0, color=INK, linewidth=0.8)
    ax.use_sticky_edges = False
    ax.margins(x=0.18)
    ax.set_xlabel(f"Change, to first order ({unit})" if unit else "Change, to first order")
    heading(ax, slopes._title)
    legend(ax, [Patch(color=colour) for _, colour in _SIDES], [label for label, _ in _SIDES])
    return ax
