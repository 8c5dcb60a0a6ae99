"""The file in which `explore` keeps its verdicts.

It is a `Journal` of the format ``"pvsystem explore"``, whose header has `identity` as ``"search"``
and `numbers` as ``"parameters"``. Each entry is ``{"stage": ..., "light": ..., "nodes": ...,
"loops": ..., "verdict": {...}}``, with the fields of `Wiring` and `Verdict`.
"""

from typing import Any, TypeAlias

import numpy as np

from pvsystem._device.evolving import parameters
from pvsystem._device.names import dotted
from pvsystem._exploring.judging import SURVEY, TRACE, UNSTEADY, Judge, Verdict
from pvsystem._exploring.wiring import Loop, Wiring
from pvsystem._files.chains import write_chains
from pvsystem._studies.journal import Journal, as_json

Verdicts: TypeAlias = dict[tuple[str, Wiring], Verdict]

_SAMPLE = 12
_AGREED = 1e-7


class Checkpoint:
    """The checkpoint of one search. Opening it creates the file, or refuses that of another."""

    def __init__(self, path: Any, judge: Judge) -> None:
        self._judge = judge
        search, given = identity(judge), numbers(judge)
        header = {"search": search, "parameters": given}
        self._file = Journal(path, "pvsystem explore", "search", header)
        theirs = self._file.header
        differing = [key for key, value in search.items() if theirs["search"].get(key) != value]
        # A later release may give a component more parameters.
        differing += [key for key, value in theirs["parameters"].items() if given.get(key) != value]
        if differing:
            raise self._file.refusal(f"they differ in {differing[0]}")

    def load(self) -> Verdicts:
        """The stored verdicts, of which some are reached again to see if they fit."""
        verdicts: Verdicts = {}
        for entry in self._file.entries():
            light, nodes, loops = (_tuples(entry[name]) for name in Wiring._fields)
            wiring = Wiring(light, nodes, tuple(Loop(*loop) for loop in loops))
            fields = {name: _tuples(value) for name, value in entry["verdict"].items()}
            verdicts[entry["stage"], wiring] = Verdict(**fields)
        self._check_sample({w: v for (stage, w), v in verdicts.items() if stage == SURVEY})
        # A digest rests on rounding, and so means nothing beside one of another machine.
        traced = [(w, v) for (stage, w), v in verdicts.items() if stage == TRACE and v.likeness]
        if any(self._judge.verdict(TRACE, wiring) != verdict for wiring, verdict in traced[-3:]):
            return {key: verdict for key, verdict in verdicts.items() if key[0] != TRACE}
        return verdicts

    def save(self, stage: str, wiring: Wiring, verdict: Verdict) -> None:
        """Append a verdict. Where the solver failed it is left out, and so tried again."""
        if verdict.reason == UNSTEADY:
            return
        fields = {name: value for name, value in verdict._asdict().items() if value}
        self._file.append({"stage": stage, **wiring._asdict(), "verdict": fields})

    def _check_sample(self, surveyed: dict[Wiring, Verdict]) -> None:
        """The best, the last of each kind of failure, and some from all over."""
        order = sorted(surveyed, key=lambda wiring: -surveyed[wiring].efficiency)
        kinds = {verdict.reason: wiring for wiring, verdict in surveyed.items()}
        evenly = order[:: max(len(order) // _SAMPLE, 1)]
        for wiring in dict.fromkeys([*order[:3], *kinds.values(), *evenly]):
            then, now = surveyed[wiring], self._judge.verdict(SURVEY, wiring)
            agreed = np.isclose(then.efficiency, now.efficiency, rtol=_AGREED, atol=1e-12)
            if then.reason != now.reason or not agreed:
                raise self._file.refusal(f"{wiring.text(self._judge.kit)} now has another result")


def identity(judge: Judge) -> dict[str, Any]:
    """What must be the same for verdicts to carry over. This is part of the stored format."""
    kit, bounds = judge.kit, judge.ranges.bounds
    names = {id(item.part): item.name for item in kit.items}
    return {
        "their source": write_chains(Wiring().layout(kit), names),
        "their parts or the order of those": [[i.name, type(i.part).__name__] for i in kit.items],
        "vary": [
            [dotted(steps), b.low, b.high, b.step, "" if b.unit is None else f"{b.unit:D}"]
            for steps, b in bounds.items()
        ],
        "seed": judge.seed if bounds else None,
        "require": judge.require is not None,
        "ambient": as_json(judge.ambient),
    }


def numbers(judge: Judge) -> dict[str, Any]:
    """The parts' single numbers and words, by their dotted names."""
    return {
        dotted(steps): as_json(value)
        for item in judge.kit.items
        for steps, value, _ in parameters(item.part, (item.name,))
        if isinstance(getattr(value, "magnitude", value), str | int | float | None)
    }


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value
