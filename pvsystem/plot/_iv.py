"""Current against voltage."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from pvsystem._bose import Array
from pvsystem._device.iv import IVCurve, customary, span
from pvsystem._errors import InputError
from pvsystem.plot._style import (
    GREY,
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

_NEAR = 0.99
_FARTHEST = 1.1  # of the open-circuit voltage; a load's curve is cut off there


def iv(
    curves: IVCurve | Mapping[str, IVCurve], ax: Axes | None = None, *, density: bool = False
) -> Axes:
    """Draw current against voltage.

    A dot marks the sample of most power, if that comes within 1 % of the curve's maximum power.
    Facing a cold sky, the current dies away long before open circuit; that stretch is left out.
    A circuit's `Load` is a thin line, which crosses the curve where the circuit works.

    Parameters
    ----------
    curves
        What `Device.iv` returns, or a mapping from labels to several of those. Array parameters
        give a curve for each point, labelled with its index. There may be 14 curves in all.
    ax
        Where to draw; by default a new figure.
    density
        Whether to draw the current per area of the cells, in mA/cm² where that suits its size.
    """
    labelled = curves if isinstance(curves, Mapping) else {"": curves}
    for curve in labelled.values():
        require(curve, IVCurve, "iv", "an IVCurve from device.iv(), or a mapping of labels to them")
    each = [
        (f"{label} at index {at}".strip() if at else label, curve, at)
        for label, curve in labelled.items()
        for at in np.ndindex(curve.current.shape[1:])
    ]
    if not 0 < len(each) <= MOST_CURVES:
        raise InputError(
            f"plot.iv draws 1 to {MOST_CURVES} curves, but got {len(each)}: take fewer points "
            "of the array parameters, or plot curve.voltage and curve.current yourself"
        )
    if density and any(curve.area is None for curve in labelled.values()):
        raise InputError("plot.iv has no current density for cells of several areas: leave it out")
    sizes = [_square_centimetres(curve, at) if density else 1.0 for _, curve, at in each]
    peaks = (np.abs(curve.current.m[:, *at]).max() for _, curve, at in each)
    peak = max(most / size for most, size in zip(peaks, sizes, strict=True))
    if density:
        scaled, unit = customary(peak or 1.0, "A/cm²")
        factor, title = (peak or 1.0) / float(scaled), f"Current density ({unit})"
    else:
        factor, letter = prefix(peak)
        title = f"Current ({letter}A)"
    alone = len(each) == 1 and not isinstance(curves, Mapping)
    ax = axes(ax, (6.4, 4.2) if alone else (7.6, max(4.2, 0.5 + 0.4 * len(each))))
    ax.axhline(0, color=GREY, linewidth=0.6)
    lines, labels = [], []
    for n, (label, curve, at) in enumerate(each):
        volts, amperes = curve.voltage.m[:, *at], curve.current.m[:, *at]
        rising = np.argsort(volts)
        if volts[0] == amperes[-1] == 0:  # it is in order, and may bend back
            rising = np.arange(len(volts))[:: 1 if volts[-1] > 0 else -1]
        volts, amperes = _where_it_flows(volts[rising], amperes[rising])
        power = volts * amperes
        best = int(power.argmax())
        most, look = float(np.asarray(curve.maximum_power.m)[at]), line_style(n)
        if power[best] >= _NEAR * most > 0:
            look |= {"marker": "o", "markevery": [best]}
        lines += ax.plot(volts, amperes / sizes[n] / factor, **look)
        watts = span(*customary(most / sizes[n], "W/cm²")) if density else with_unit(most, "W")
        labels.append(f"{plain(label, 28)}\nat most {watts}")
        if curve.load_voltage is not None and curve.load_current is not None:
            needed, drawn = curve.load_voltage.m[:, *at], curve.load_current.m[:, *at]
            drawn = drawn / sizes[n] / factor
            shown = needed <= _FARTHEST * max(needed[0], volts[-1])
            ax.plot(needed[shown], drawn[shown], **line_style(n), linewidth=0.8)
            end = needed[shown][-1], drawn[shown][-1]
            if alone:
                ax.annotate("load", end, (-4, 0), textcoords="offset points", ha="right", va="top")
    ax.set(xlabel="Voltage (V)", ylabel=title)
    if alone:
        heading(ax, _summary(each[0][1], density))
    else:
        legend(ax, lines, labels)
    return ax


def _where_it_flows(volts: Array, amperes: Array) -> tuple[Array, Array]:
    """The curve without its dead tail in reverse bias, if that would fill most of the axis."""
    first = int(np.argmax(np.abs(amperes) >= 1e-3 * np.abs(amperes).max()))
    if (volts[0] + volts[-1]) / 2 < volts[first] < 0:
        return volts[first:], amperes[first:]
    return volts, amperes


def _square_centimetres(curve: IVCurve, at: tuple[int, ...]) -> float:
    assert curve.area is not None
    return float(np.asarray(curve.area.m_as("cm^2"))[at])


def _summary(curve: IVCurve, density: bool) -> str:
    if density:
        return ", ".join(f"{name} {span(*figure)}" for name, figure in curve._figures().items())
    volts, amperes, watts = (
        np.asarray(figure.m).item()
        for figure in (curve.open_circuit_voltage, curve.short_circuit_current, curve.maximum_power)
    )
    return (
        f"Voc {with_unit(volts, 'V')}, Isc {with_unit(amperes, 'A')}, "
        f"fill factor {np.asarray(curve.fill_factor).item():.3f}, at most {with_unit(watts, 'W')}"
    )
