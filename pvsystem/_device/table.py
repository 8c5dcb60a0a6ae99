"""The audit as a table of text."""

from typing import Any, NamedTuple

import numpy as np

from pvsystem._audit.accounts import Accounts
from pvsystem._device.remarks import remarks

_HEAD = ("component", "light in", "light out", "work", "heat", "entropy gen.", "share", "state")
_UNITS = ("", "W", "W", "W", "W", "W/K", "%", "")


class Audit(NamedTuple):
    """The words and figures of a printed audit, before they are laid out."""

    title: str
    rows: list[tuple[str, ...]]
    """Two rows of headings, then one for each component."""
    notes: list[tuple[str, str]]


def audit(result: Any) -> Audit:
    """The audit of a `Result`; with array parameters, of its most efficient point."""
    efficiency, ledger = np.ravel(result.efficiency), result._ledger
    point = int(efficiency.argmax())

    def value(figure: Any) -> float:
        return float(np.ravel(getattr(figure, "m", figure))[point])

    watts = max(abs(value(term)) for term in (result.input_power, *result.energy))
    ambient = float(np.broadcast_to(ledger.graph.ambient, efficiency.shape)[point])

    def shown(figure: Any, scale: float = watts) -> str:
        return f"{value(figure):.5g}" if abs(value(figure)) > 1e-9 * scale else "0"

    def terminal(part: Any) -> list[str]:
        return [f"{value(part.voltage):.4f} V", f"{value(part.current):.5g} A"]

    rows: list[tuple[str, ...]] = [_HEAD, _UNITS]
    for index, (name, component) in enumerate(result.device.components.items()):
        part = result[name]
        state = []
        if component.terminal or not component.ports:
            state += terminal(part)
        hot, cold = temperatures(ledger, index, point)
        if hot != ambient or cold is not None:
            state.append(f"{hot:.1f}{'' if cold is None else f' to {cold:.1f}'} K")
        if name in result.violations:
            state.append(f"BREAKS THE SECOND LAW ({', '.join(result.violating_processes[name])})")
        flows = (shown(f) for f in (part.light_in, part.light_out, part.power, part.heat))
        generation = shown(part.entropy_generation, watts / ambient)
        share = f"{100 * value(part.exergy_share):.1f}" if generation != "0" else "0"
        rows.append((name, *flows, generation, share, ", ".join(state)))

    notes = []
    for circuit, found in zip(result._netlist.circuits, result.circuits, strict=True):
        if not circuit.is_one_cell:
            into = "" if circuit.load is None else f" for {result._netlist.names[circuit.load]}"
            figures = ", ".join([*terminal(found), f"{shown(found.power)} W"])
            notes.append(("circuit", f"{found.name}{into}: {figures}"))
    for title, heat in (("energy", ledger.rejected), ("exergy", ledger.heat_exergy)):
        budget, drawn = getattr(result, title), np.maximum(-heat, 0).sum(axis=0)
        supplied = f"{shown(budget.incoming)} W in"
        supplied += "" if shown(drawn) == "0" else f" + {shown(drawn)} from heat"
        spent = budget._replace(heat=np.maximum(heat, 0).sum(axis=0))
        words = ("work", "heat", "escaping", "destroyed")[: 3 + (title == "exergy")]
        terms = " + ".join(f"{shown(getattr(spent, word))} {word}" for word in words)
        residual = f"residual {value(budget.residual):.1g} W"
        notes.append((title, f"{supplied} = {terms} ({residual})"))
    leaks = {port: shown(flow.power) for port, flow in result.escaping.items()}
    escaping = [f"{power} W at {port}" for port, power in leaks.items() if power != "0"]
    if (sky := shown(-ledger.incident[1])) != "0":
        escaping.append(f"{sky} W that the sky does not send back")
    if escaping:
        notes.append(("escaping", ", ".join(escaping)))
    notes += [("note", remark) for remark in remarks(ledger, point)]

    title = f"Efficiency {100 * efficiency[point]:z.2f} %: {shown(result.power)} W of work"
    title += f" from {shown(result.input_power)} W, net of {ambient:g} K ambient light"
    if efficiency.size > 1:
        title += f"\n(the best of {efficiency.size} points,{ledger.graph.where(point)})"
    return Audit(title, rows, notes)


def temperatures(accounts: Accounts, index: int, point: int) -> tuple[float, float | None]:
    """A part's temperature at one point, and that at its port ``heat_out`` if that is wired."""
    own = float(accounts.temperature[index, point])
    if index not in accounts.graph.netlist.heat.sink_of:
        return own, None
    ledger, place = accounts.at(point)
    sink = np.ravel(ledger.light.states[index].sink_temperature)
    return own, float(np.broadcast_to(sink, ledger.graph.size)[place])


def audit_table(result: Any) -> str:
    """What ``print(result)`` shows."""
    title, rows, notes = audit(result)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for name, *figures, state in rows:
        aligned = (text.rjust(width) for text, width in zip(figures, widths[1:], strict=False))
        lines.append("  ".join([name.ljust(widths[0]), *aligned, state]).rstrip())
    return "\n".join([title, "", *lines, "", *(f"{word:<9}{text}" for word, text in notes)])
