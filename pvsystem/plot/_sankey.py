"""Sankey diagrams that run down the page, with a row for each component."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from pvsystem._bose import Array
from pvsystem._device.result import Result
from pvsystem.plot._point import Point, links
from pvsystem.plot._scene import Box, Scene, Words
from pvsystem.plot._style import GREY, INK, KINDS, choose, plain, require, with_unit

_FULL, _HAIR = 120.0, 0.6  # the widths of the greatest and the least flow
_GAP, _BAR, _BEND, _TIP = 14.0, 4.0, 5.0, 7.0
_WORDS = {
    "light": ("light", "light"),
    "work": ("work", "work in"),
    "heat": ("heat", "heat drawn"),
    "escaping": ("escaping light", "ambient light"),
    "destroyed": ("destroyed", "created: breaks the second law"),
}


class _Stream(NamedTuple):
    """A positive flow. An end that is None lies outside the diagram, as its label says."""

    giver: int | None
    taker: int | None
    kind: str
    power: float
    label: str = ""


def sankey(result: Result, of: str = "energy", ax: Axes | None = None) -> Axes:
    """Draw where the energy or the exergy goes.

    Each wire is one band as wide as its net flow, so recycled light does not count twice. What
    enters or leaves the device does so at the right, beside the component concerned. If net flows
    run in a circle, one of them is cut there and labelled at both ends.

    Parameters
    ----------
    result
        With array parameters, its most efficient point is drawn.
    of
        ``"energy"`` or ``"exergy"``.
    ax
        Where to draw; the text is scaled to fit. By default a new figure of the natural size.
    """
    require(result, Result, "sankey", "a Result, from device.solve()")
    choose(of, ("energy", "exergy"), "sankey", "of")
    point, scene = Point(result), Scene()
    order, flows = streams(point, of == "exergy")
    if flows:
        _draw(scene, point.netlist.names, order, flows)
    else:
        scene.write(0, 0, Words("Nothing flows: all is in equilibrium with the surroundings."))
    title = f"{of.capitalize()}, net of {point.ambient:g} K ambient light"
    scene.head([Words(title, 11, bold=True), Words(point.note, 8.5, GREY)])
    return scene.draw(ax)


def streams(point: Point, exergy: bool) -> tuple[list[int], list[_Stream]]:
    """The parts from top to bottom, and all flows into, between and out of them."""
    names, inner = point.netlist.names, []
    for link in links(point.netlist):
        forward, back = point.both_ways(link, exergy)
        ends = link.start[0], link.end[0]
        if forward != back and ends[0] != ends[1]:
            giver, taker = ends if forward > back else ends[::-1]
            inner.append(_Stream(giver, taker, link.kind, abs(forward - back)))
    order, flows = _downhill(len(names), inner), []
    for stream in inner:
        giver, taker = stream.giver or 0, stream.taker or 0
        if order.index(giver) < order.index(taker):
            flows.append(stream)
        else:
            flows.append(stream._replace(taker=None, label=f"to {names[taker]}"))
            flows.append(stream._replace(giver=None, label=f"from {names[giver]}"))
    for part in order:
        for kind, power in point.exchanges(part, exergy):
            label = _WORDS[kind][power < 0]
            if kind == "heat" and exergy:  # heat given to a cold body brings exergy in
                label = f"heat at {point.of(point.ledger.temperature[part]):.4g} K"
            if kind == "escaping" and point.shines(part):
                label = "returned light" if power > 0 else "ambient light"
            source, sink = (part, None) if power > 0 else (None, part)
            flows.append(_Stream(source, sink, kind, abs(power), label))
    return [part for part in order if any(part in flow[:2] for flow in flows)], flows


def _downhill(parts: int, inner: Sequence[_Stream]) -> list[int]:
    """Givers before takers, and depth first, so that few bands cross."""
    finished: list[int] = []
    seen: set[int] = set()

    def visit(part: int) -> None:
        if part not in seen:
            seen.add(part)
            for stream in inner:
                if stream.giver == part and stream.taker is not None:
                    visit(stream.taker)
            finished.append(part)

    fed = {stream.taker for stream in inner}
    for part in [*(p for p in reversed(range(parts)) if p not in fed), *range(parts)]:
        visit(part)
    return finished[::-1]


def _draw(scene: Scene, names: Sequence[str], order: list[int], flows: list[_Stream]) -> None:
    sides = (sum(f.power for f in flows if f[end] == part) for part in order for end in (0, 1))
    scale = _FULL / max(sides)
    width = [max(scale * flow.power, _HAIR) for flow in flows]

    def numbered(end: int, part: int, inner: bool) -> list[int]:
        return [n for n, f in enumerate(flows) if f[end] == part and (None not in f[:2]) == inner]

    def total(numbers: Sequence[int]) -> float:
        return sum(width[n] for n in numbers)

    # A part stands to the right of the bands that pass it, so its own can turn off freely.
    under_way: list[int] = []
    rows = []
    for part in order:
        arriving = [n for n in under_way if flows[n].taker == part]
        passing = [n for n in under_way if n not in arriving]
        onward = sorted(numbered(0, part, True), key=lambda n: -order.index(flows[n].taker or 0))
        inputs, outputs = numbered(1, part, False), numbered(0, part, False)
        left = total(passing) + _GAP * len(passing)
        right = left + max(total(arriving + inputs), total(onward + outputs))
        rows.append((part, passing, arriving, inputs, onward, outputs, left, right))
        under_way = passing + onward
    margin = max(row[-1] for row in rows) + 2 * _GAP

    def turn_off(numbers: list[int], x: float, y: float, down: int, clearance: float) -> float:
        """Draw the flows that turn to the margin from a bar; return the room they take."""
        reach = clearance + _BEND
        for n in reversed(numbers):
            words = _label(flows[n])
            room = max(width[n], words.height)
            middle = y + down * (reach + room / 2)
            x -= width[n]
            outline = _elbow(x, y, width[n], margin, middle)
            scene.polygon(outline, KINDS[flows[n].kind], alpha=0.85)
            scene.write(margin + _TIP + 4, middle - words.height / 2, words)
            reach += room + 2
        return reach

    y, tops = 0.0, dict[int, tuple[float, float]]()
    for part, passing, arriving, inputs, onward, outputs, left, right in rows:
        name = Words(plain(names[part]), 9.5, bold=True)
        targets = {n: total(passing[:i]) + _GAP * i for i, n in enumerate(passing)}
        targets |= {n: left + total(arriving[:i]) for i, n in enumerate(arriving)}
        shift = max((abs(x - tops[n][0]) for n, x in targets.items()), default=0.0)
        settled = y + _GAP + 0.6 * shift
        above = sum(max(width[n], _label(flows[n]).height) + 2 for n in inputs)
        clearance = name.height / 2
        bar = settled + above + clearance + _BEND * bool(inputs)
        for n, x in targets.items():
            outline = _band(*tops[n], x, y, settled, bar, width[n])
            scene.polygon(outline, KINDS[flows[n].kind], alpha=0.85)
            tops[n] = x, bar
        if part == order[0] and len(inputs) == 1:  # with nothing above, it can come straight down
            words, top = _label(flows[inputs[0]]), bar - clearance - _GAP - _TIP
            tail = [(left, top), ((left + right) / 2, top + _TIP), (right, top)]
            colour = KINDS[flows[inputs.pop()].kind]
            scene.polygon([*tail, (right, bar), (left, bar)], colour, alpha=0.85)
            scene.write(margin + _TIP + 4, bar - clearance - words.height - 2, words)
        turn_off(inputs, left + total(arriving + inputs), bar, -1, clearance)
        y = bar + turn_off(outputs, left + total(onward + outputs), bar, 1, clearance)
        tops |= {n: (left + total(onward[:i]), bar) for i, n in enumerate(onward)}
        scene.box(Box(left, bar - _BAR / 2, right, bar + _BAR / 2), INK, zorder=2)
        scene.box(Box(right, bar - 0.25, margin + _TIP, bar + 0.25), GREY)
        scene.write(margin + _TIP + 4, bar - clearance, name)


def _label(flow: _Stream) -> Words:
    return Words(plain(f"{with_unit(flow.power, 'W')} {flow.label}", 44))


def _band(
    x0: float, top: float, x1: float, start: float, stop: float, bottom: float, width: float
) -> Array:
    """The outline of a band that moves from `x0` to `x1` between the heights `start` and `stop`."""
    t = np.linspace(0, 1, 24 if x0 != x1 else 2)
    bend = np.column_stack([x0 + (x1 - x0) * t * t * (3 - 2 * t), start + (stop - start) * t])
    edge = np.array([(x0, top), *bend, (x1, bottom)])
    return np.concatenate([edge, edge[::-1] + np.array([width, 0])])


def _elbow(x: float, y: float, width: float, margin: float, middle: float) -> Array:
    """The outline of a band that starts upright at `y` and meets the margin level, at `middle`.

    Below `y` it ends in an arrow's head; above, it starts with an arrow's tail.
    """
    down = np.sign(middle - y)
    near, far = middle - down * width / 2, middle + down * width / 2
    radius = min(abs(near - y), _GAP)
    centre = np.array([x + width + radius, near - down * radius])
    angle = np.linspace(0, np.pi / 2, 20)
    arc = np.column_stack([-np.cos(angle), down * np.sin(angle)])
    if down > 0:
        end = [(margin, far), (margin, far + 2), (margin + _TIP, middle)]
        end += [(margin, near - 2), (margin, near)]
    else:
        end = [(margin + _TIP, far), (margin, middle), (margin + _TIP, near)]
    outer, inner = centre + (radius + width) * arc, centre + radius * arc
    return np.array([(x, y), *outer, *end, *inner[::-1], (x + width, y)])
