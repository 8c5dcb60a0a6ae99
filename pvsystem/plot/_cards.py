"""The card that stands for a component in the graph."""

import re
from itertools import count
from textwrap import shorten

import attrs
import numpy as np
from matplotlib.colors import to_rgb

from pvsystem._contract import Component
from pvsystem._contract.wiring import HEAT
from pvsystem._fields import arguments
from pvsystem._solver.wiring.netlist import Netlist
from pvsystem._units import describe
from pvsystem.plot._point import Point
from pvsystem.plot._scene import Box, Scene, Words
from pvsystem.plot._style import (
    BLUE,
    GREEN,
    GREY,
    KINDS,
    ORANGE,
    RED,
    number,
    plain,
    prefix,
    with_unit,
)

_PAD, _KEY, _BAR, _NARROWEST = 8.0, 10.0, 4.0, 84.0
_LINE = 26  # characters
_WORDS = {
    "light": ("light", "light"),
    "work": ("work", "work in"),
    "heat": ("heat", "heat in"),
    "escaping": ("escapes", "light in"),
}


@attrs.define
class Card:
    """A name, some remarks, a small table, and a bar for the share of entropy generation."""

    colour: str
    name: Words
    remarks: list[Words]
    table: list[tuple[str, Words, Words]] = attrs.field(factory=list)
    share: float | None = None

    @property
    def size(self) -> tuple[float, float]:
        widths = [words.width for words in (self.name, *self.remarks)]
        widths += [2 * _KEY + label.width + value.width for _, label, value in self.table]
        height = sum(words.height for words in (self.name, *self.remarks))
        height += sum(label.height for _, label, _ in self.table)
        height += 0 if self.share is None else 2 * _BAR
        return max(*widths, _NARROWEST) + 2 * _PAD, height + 2.5 * _PAD

    def draw(self, scene: Scene, box: Box) -> None:
        left, right = box.left + _PAD, box.right - _PAD
        inner = Box(box.left + 1, box.top + 1, box.right - 1, box.bottom - 1)
        rule = box.top + self.name.height + _PAD
        scene.box(box, _tint(self.colour, 0.75), 6, zorder=2)
        scene.box(inner, "white", 5, zorder=2)
        scene.box(inner._replace(bottom=rule), _tint(self.colour, 0.2), 5, zorder=2)
        scene.box(inner._replace(top=rule - 6, bottom=rule), _tint(self.colour, 0.2), zorder=2)
        y = scene.write(left, box.top + 0.6 * _PAD, self.name) + _PAD
        for words in self.remarks:
            y = scene.write(left, y, words)
        for colour, label, value in self.table:
            middle = y + label.height / 2 - 0.5
            scene.box(Box(left, middle - 3, left + 6, middle + 3), colour, 3, zorder=2)
            scene.write(left + _KEY, y, label)
            y = scene.write(right, y, value, "right")
        if self.share is not None:
            bar = Box(left, box.bottom - _PAD - _BAR, right, box.bottom - _PAD)
            scene.box(bar, _tint(GREY, 0.15), zorder=2)
            scene.box(bar._replace(right=left + self.share * (right - left)), BLUE, zorder=2)


def card(netlist: Netlist, index: int, point: Point | None) -> Card:
    """A component's card: its parameters or, if the device is solved, its accounts."""
    part, name = netlist.parts[index], netlist.names[index]
    remarks = _parameters(part) if point is None else _main_parameter(index, point)
    circuits = circuit_names(netlist).items()
    remarks += [called for n, called in circuits if index in netlist.circuits[n].cells]
    made = Card(
        _colour(part),
        Words(plain(name, _LINE), 10, bold=True),
        [Words(plain(text, _LINE), 8.5, GREY) for text in remarks],
    )
    if point is not None:
        _add_accounts(made, index, point)
    return made


def circuit_names(netlist: Netlist) -> dict[int, str]:
    """What the graph calls each circuit of more than one whole cell, by its number."""
    names, strings = {}, count(1)
    for n, circuit in enumerate(netlist.circuits):
        if not circuit.group.is_string:
            names[n] = f"circuit {n + 1}"
        elif len(circuit.cells) > 1:
            names[n] = f"series string {next(strings)}"
    return names


def terminal(volts: float, amperes: float) -> str:
    """A voltage and a current."""
    return f"{number(volts)} V, {with_unit(amperes, 'A')}"


def _add_accounts(made: Card, index: int, point: Point) -> None:
    ledger, part = point.ledger, point.netlist.parts[index]
    if part.terminal or not part.ports:
        volts, amperes = point.of(ledger.voltage[index]), point.of(ledger.current[index])
        made.remarks.append(Words(terminal(volts, amperes)))
    if not part.ports and not point.of(ledger.current[index]):
        made.remarks.append(Words("makes nothing", colour=RED, bold=True))
    if (sides := point.temperatures(index)) != (point.ambient, None):
        kelvins = (f"{side:.{0 if side >= 100 else 1}f}" for side in sides if side is not None)
        made.remarks.append(Words(f"{' to '.join(kelvins)} K"))
    if ledger.violating[index, point.index]:
        made.remarks.append(Words("breaks the second law", colour=RED, bold=True))
    is_beam = point.shines(index)
    for kind, power in point.exchanges(index):
        label = "returned" if is_beam and kind == "escaping" else _WORDS[kind][power < 0]
        value = with_unit(power if label == "returned" else abs(power), "W")
        bold = kind == "work"
        made.table.append((KINDS[kind], Words(label, bold=bold), Words(value, bold=bold)))
    if not is_beam:
        generation = point.generation(index)
        total = sum(max(point.generation(part), 0) for part in range(len(point.netlist.parts)))
        # One unit for all cards, so that they compare.
        factor, letter = prefix(10 * total if total < 1 else total)
        value = f"{number(generation / factor)} {letter}W/K"
        made.table.append((BLUE, Words("entropy"), Words(value)))
        made.share = generation / total if generation > 0 else 0.0


def _parameters(part: Component) -> list[str]:
    """Its class and the first few arguments that it was made with."""
    given = [f"{key} {_spelt(value)}" for key, value in arguments(part).items() if key != "name"]
    lines = [shorten(text, 2 * _LINE, placeholder=" …") for text in given]
    return [type(part).__name__, *(lines if len(lines) <= 4 else [*lines[:3], "…"])]


def _main_parameter(index: int, point: Point) -> list[str]:
    """A part's first argument at this point, if that is brief. Its temperature shows anyway."""
    for key, value in arguments(point.ledger.graph.parts[index]).items():
        if isinstance(getattr(value, "magnitude", value), np.ndarray) and np.ndim(value) == 1:
            value = value[point.index]
        if key not in ("name", "temperature"):
            text = _spelt(value)
            return [f"{key} {text}"] if len(text) <= _LINE and "(" not in text else []
    return []


def _spelt(value: object) -> str:
    text = value if isinstance(value, str) else describe(value)
    return re.sub(r"^Spectrum\.standard\('(.*?)'\)", r"\1", text)


def _colour(part: Component) -> str:
    if part.source:
        return ORANGE
    if part.terminal or part.engine or not part.ports:
        return GREEN
    return RED if part.adiabatic or HEAT in part.ports else GREY


def _tint(colour: str, strength: float) -> tuple[float, ...]:
    return tuple(1 - strength * (1 - channel) for channel in to_rgb(colour))
